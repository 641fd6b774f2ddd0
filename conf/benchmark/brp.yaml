# @package _global_
# The default instance.
defaults:
  - override /problem: brp
