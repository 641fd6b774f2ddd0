# @package _global_
# Section 7.1 of Yu et al.: how three costs move the generator's critical age. The grid holds the paper's four cases.
defaults:
  - override /problem: next_pm
  - override /algorithm: exact
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++problem.preventive_setup_cost: 5,10
      ++problem.components.generator.preventive_cost: 50,60,65
      ++problem.components.generator.value_loss: 0.3,0.45
