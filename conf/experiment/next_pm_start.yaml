# @package _global_
# Section 7.3 of Yu et al.: a new rotor's visit follows the start by 64 months, until the horizon comes near.
defaults:
  - override /problem: next_pm
  - override /algorithm: exact
instance: rotor
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++problem.start: 0,25,50,75,100,126,127,150,176,200
