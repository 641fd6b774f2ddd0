# The turbine of Yu, Carlson and Sagitov (2023), Table 1 and section 7. Times are in months.
# The paper gives theta = 1e-6, 6.4e-5, 1.95e-6 and 8.26e-5; weibull_scale is theta^(-1/weibull_shape).
horizon: 240
start: 0
currency: k$
corrective_setup_cost: 100
preventive_setup_cost: 10
components:
  - {name: rotor, weibull_scale: 100, weibull_shape: 3, age: 0, corrective_cost: 162, preventive_cost: 65, value_loss: 0.5}
  - {name: main_bearing, weibull_scale: 125, weibull_shape: 2, age: 0, corrective_cost: 110, preventive_cost: 40, value_loss: 0.25}
  - {name: gearbox, weibull_scale: 80.04271223, weibull_shape: 3, age: 0, corrective_cost: 202, preventive_cost: 80, value_loss: 1}
  - {name: generator, weibull_scale: 110.02971203, weibull_shape: 2, age: 0, corrective_cost: 150, preventive_cost: 60, value_loss: 0.45}
