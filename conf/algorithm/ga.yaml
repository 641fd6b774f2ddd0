# A genetic algorithm on the problem's single objective, closed by a neighbourhood search.
name: ga
pop_size: 60
generations: 50
time_limit: null
operators: tuned
closing_search: true
