# @package _global_
# Figures 10-13 of Li et al.: their three solutions found under certainty, scored under every case.
# comparison.csv has the average prediction error, which their figure 12 plots.
defaults:
  - override /problem: strategy
  - override /algorithm: evaluate
decision:
  - {psi1: 0.955, psi2: 0.571, zeta: 0.004}
  - {psi1: 0.939, psi2: 0.569, zeta: 0.004}
  - {psi1: 0.918, psi2: 0.559, zeta: 0.004}
hydra:
  mode: MULTIRUN
  sweeper:
    params:
      uncertainty: >-
        none,case1-1,case1-2,case1-3,case1-4,case1-5,case1-6,case1-7,case2-1,case2-2,case2-3,case2-4,case2-5,case2-6,
        case3-1,case3-2,case3-3,case3-4,case3-5,case3-6
