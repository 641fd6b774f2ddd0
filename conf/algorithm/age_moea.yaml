# AGE-MOEA (Panichella, 2019): spreads a front by its estimated shape.
name: age_moea
pop_size: 60
generations: null  # 50, unless there is a budget
evaluations: null
simulations: null
time_limit: null
operators: tuned
