# Table 3 of van Gelder (2023).
extends: single
setup_cost: 5
components:
  - {name: first, weibull_scale: 12, weibull_shape: 2, preventive_cost: 5, corrective_cost: 15}
  - {name: second, weibull_scale: 12, weibull_shape: 2, preventive_cost: 5, corrective_cost: 45}
