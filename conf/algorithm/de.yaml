# Differential evolution (Storn and Price, 1997) on one objective, closed by a neighbourhood search.
name: de
pop_size: 60
generations: null  # 50, unless there is a budget
evaluations: null
simulations: null
time_limit: null
operators: tuned
closing_search: true
