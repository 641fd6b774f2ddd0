# @package _global_
# Any subclass of pymoo's Problem, by its dotted path. `options` are its keywords.
defaults:
  - override /algorithm: nsga2
problem:
  name: pymoo
  class: null
  options: {}
