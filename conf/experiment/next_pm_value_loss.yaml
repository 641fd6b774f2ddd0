# @package _global_
# Section 7.2 of Yu et al.: the rotor's visit comes later as its value loss grows, and from 1.22 on not at all.
defaults:
  - override /problem: next_pm
  - override /algorithm: exact
instance: rotor
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++problem.components.rotor.value_loss: 0.0,0.25,0.5,0.75,1.02,1.15,1.21,1.22,1.25,1.5
