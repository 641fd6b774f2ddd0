# @package _global_
# Experiment I of Tjøm's thesis, on imitated instances: its MIQLP until a gap of 5%.
defaults:
  - override /problem: routes
  - override /algorithm: miqlp
algorithm:
  gap: 0.05
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++instance: K20_Oj1_F1,K20_Oj2_F1,K20_Oj3_F1,K20_Oj4_F1,K50_Oj1_F1,K100_Oj1_F1,K200_Oj1_F1,K20_Oj1_F2,K20_Oj1_F3
