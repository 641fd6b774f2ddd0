# @package _global_
# A small sample. The closing steps would hide the algorithm.
defaults:
  - override /problem: logistics
problem:
  replications: 8
