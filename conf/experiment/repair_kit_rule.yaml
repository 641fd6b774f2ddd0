# @package _global_
# Choose the kit and its reorder points together, for the cost that a crew without foresight would see.
defaults:
  - override /problem: repair_kit
  - override /algorithm: ga
problem:
  objective: rule_cost
