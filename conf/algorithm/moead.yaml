# MOEA/D (Zhang and Li, 2007): a subproblem for each direction. It takes no constraints.
name: moead
pop_size: 60
generations: null  # 50, unless there is a budget
evaluations: null
simulations: null
time_limit: null
operators: tuned
