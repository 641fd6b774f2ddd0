# Tables 6 and 7 of van Gelder (2023).
extends: single
setup_cost: 5
cycle_years: 3
components:
  - {name: first, weibull_scale: 12, weibull_shape: 3, preventive_cost: 5, corrective_cost: 15}
  - {name: second, weibull_scale: 24, weibull_shape: 3, preventive_cost: 5, corrective_cost: 25}
  - {name: third, weibull_scale: 24, weibull_shape: 2, preventive_cost: 5, corrective_cost: 25}
  - {name: fourth, weibull_scale: 36, weibull_shape: 2, preventive_cost: 5, corrective_cost: 45}
