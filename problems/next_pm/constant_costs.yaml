# Table 3 of Yu, Carlson and Sagitov (2023), with d = 10: cheap preventive work whose cost ignores age.
extends: four_components
corrective_setup_cost: 10
preventive_setup_cost: 10
components:
  rotor: {preventive_cost: 36.75, value_loss: 0}
  main_bearing: {preventive_cost: 23.75, value_loss: 0}
  gearbox: {preventive_cost: 46.75, value_loss: 0}
  generator: {preventive_cost: 33.75, value_loss: 0}
