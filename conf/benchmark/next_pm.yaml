# @package _global_
# Without the simulation of each solution, which its objectives do not need.
defaults:
  - override /problem: next_pm
problem:
  replications: 0
