# @package _global_
# Table 2 of van Gelder, lower half: what delayed repair saves two components, under the age and block policies.
defaults:
  - override /algorithm: exact
instance: double_dear
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      problem: arp,brp
      ++problem.max_wait: 0,5
      ++problem.seasonality: 0,0.1,0.2,0.3,0.4,0.5
