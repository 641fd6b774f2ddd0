# NSGA-II (Deb et al., 2002): the front of the objectives, or the best of a single one.
name: nsga2
pop_size: 60
generations: null  # 50, unless there is a budget
evaluations: null
simulations: null
time_limit: null
operators: tuned
