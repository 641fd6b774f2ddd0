# Table 4 of Li et al.: a uniform start, intermediate crossover (0.67) and Gaussian mutation (0.17).
defaults: [nsga2, _self_]
operators: paper
