# @package _global_
# The last row of Table 6 of Neves-Moreira et al.: 100 turbines and 200 scenarios under each weather.
defaults:
  - override /problem: repair_kit
  - override /algorithm: exact
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      ++problem.weather: normal,windy,rainy,hot,harsh
