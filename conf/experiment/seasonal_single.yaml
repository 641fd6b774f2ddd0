# @package _global_
# Table 1 of van Gelder: the three policies for one component, as the seasons grow stronger.
defaults:
  - override /algorithm: exact
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      problem: arp,brp,mbrp
      ++instance: single,single_long
      ++problem.seasonality: 0,0.1,0.2,0.3,0.4,0.5
