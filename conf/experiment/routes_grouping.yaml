# @package _global_
# What tours through neighbouring turbines gain over the thesis's random groups, by the size of a tour.
defaults:
  - override /problem: routes
instance: neighbours
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++problem.generator.grouping: neighbours,random
      ++problem.generator.turbines_per_route: 3,5,6,10
