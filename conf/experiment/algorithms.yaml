# @package _global_
# All algorithms for a front on the six problems, with ten seeds and equal budgets. MOEA/D takes no constraints, so it
# does not suit logistics. Without their closing steps, the problems leave all the work to the algorithm.
figures: false
algorithm:
  pop_size: 20
  evaluations: 400
  closing_search: false
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      benchmark: strategy,brp,routes,next_pm,repair_kit,logistics
      algorithm: nsga2,nsga3,sms_emoa,age_moea,moead
      ++seed: range(10)
