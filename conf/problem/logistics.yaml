# @package _global_
defaults:
  - override /algorithm: nsga2
problem:
  name: logistics
