# Table 2 of van Gelder (2023), lower half.
extends: single
setup_cost: 5
components:
  - {name: first, weibull_scale: 12, weibull_shape: 2, preventive_cost: 5, corrective_cost: 45}
  - {name: second, weibull_scale: 12, weibull_shape: 2, preventive_cost: 5, corrective_cost: 45}
