# @package _global_
# A fixed sample, so that equal evaluations are equal lifetimes.
defaults:
  - override /problem: strategy
problem:
  replications: 50
