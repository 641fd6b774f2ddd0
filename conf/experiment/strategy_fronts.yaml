# @package _global_
# Figure 15 of Li et al.: the fronts with and without uncertainty, and the certain solutions scored under it.
# With uncertainty=none the two settings give the same front.
defaults:
  - override /problem: strategy
  - override /algorithm: nsga2
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      uncertainty: none,combined
      ++problem.search_ignores_uncertainty: false,true
