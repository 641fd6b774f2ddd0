# The front of the problem's two objectives.
name: nsga2
pop_size: 60
generations: 50
time_limit: null
operators: tuned
