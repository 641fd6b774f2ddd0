# Scores the decisions given as decision=.
name: evaluate
