# @package _global_
# A small sample, which also caps the lifetimes of the search.
defaults:
  - override /problem: logistics
problem:
  replications: 8
