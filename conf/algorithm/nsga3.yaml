# NSGA-III (Deb and Jain, 2014): spreads a front along reference directions, which suits three or more objectives.
name: nsga3
pop_size: 60
generations: null  # 50, unless there is a budget
evaluations: null
simulations: null
time_limit: null
operators: tuned
