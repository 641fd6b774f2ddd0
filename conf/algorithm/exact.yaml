# Proves the best solution. At the time limit it returns its best solution and a bound.
name: exact
time_limit: 60
