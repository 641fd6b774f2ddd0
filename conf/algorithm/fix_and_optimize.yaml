# For repair_kit: the search of Neves-Moreira et al., which frees a few days, turbines or scenarios at a time.
name: fix_and_optimize
time_limit: 60
decompositions: [period, turbine, scenario]
patience: 30
subproblem_seconds: 5
