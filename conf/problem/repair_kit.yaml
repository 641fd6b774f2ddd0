# @package _global_
defaults:
  - override /algorithm: exact
problem:
  name: repair_kit
