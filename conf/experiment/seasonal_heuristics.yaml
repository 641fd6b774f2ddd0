# @package _global_
# Table 7 of van Gelder: the heuristics' true costs beside the proven optimum.
defaults:
  - override /problem: brp
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      algorithm: exact,ga,ga_paper,sequential
      ++instance: triple,quadruple
      ++problem.seasonality: 0,0.1,0.2,0.3,0.4,0.5
