# @package _global_
# Tables 10.2 and 10.3 of Tjøm's thesis: the six cases, proven optimal and by the thesis's heuristic.
defaults:
  - override /problem: routes
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++instance: case1.1,case1.2,case1.3,case2.1,case2.2,case2.3
      algorithm: exact,remove_reduce
