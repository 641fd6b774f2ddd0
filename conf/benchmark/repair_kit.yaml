# @package _global_
# A smaller farm and fewer scenarios than the paper's, whose kits take long to cost exactly.
defaults:
  - override /problem: repair_kit
problem:
  turbines: 30
  scenarios: 50
