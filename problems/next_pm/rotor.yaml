# The rotor on its own, as in sections 7.2 and 7.3 of Yu, Carlson and Sagitov (2023).
extends: four_components
components:
  - {name: rotor, weibull_scale: 100, weibull_shape: 3, age: 0, corrective_cost: 162, preventive_cost: 65, value_loss: 0.5}
