# @package _global_
# Section 6.4 of Li et al. at full size: 60 candidates, 50 generations and 5,000 lifetimes for each.
defaults:
  - override /problem: strategy
  - override /algorithm: nsga2
  - override /uncertainty: combined
problem:
  replications: 5000
