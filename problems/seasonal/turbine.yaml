# An invented turbine with lives of 6 to 12 years, for trying the searches at a real farm's size.
# Lost production makes long repairs far dearer in winter, so most costs are tables by month.
cycle_years: 12
setup_cost: 120
currency: k€
waiting_cost: [95, 88, 78, 60, 50, 44, 42, 46, 60, 76, 88, 96]
components:
  - name: rotor
    weibull_scale: 110
    weibull_shape: 3
    preventive_cost: [150, 144, 132, 116, 106, 101, 100, 103, 116, 131, 143, 151]
    corrective_cost: [560, 535, 490, 425, 385, 365, 360, 375, 425, 485, 535, 565]
  - name: bearing
    weibull_scale: 144
    weibull_shape: 2
    preventive_cost: [78, 73, 64, 52, 45, 41, 40, 42, 52, 63, 72, 79]
    corrective_cost: [310, 290, 250, 200, 168, 154, 150, 160, 200, 248, 288, 314]
  - name: gearbox
    weibull_scale: 90
    weibull_shape: 3
    preventive_cost: [185, 178, 165, 148, 137, 131, 130, 133, 148, 164, 177, 186]
    corrective_cost: [680, 650, 595, 520, 470, 446, 440, 455, 520, 590, 648, 686]
  - name: generator
    weibull_scale: 120
    weibull_shape: 2
    preventive_cost: [85, 80, 72, 61, 55, 51, 50, 52, 61, 71, 80, 86]
    corrective_cost: [300, 283, 252, 212, 186, 173, 170, 178, 212, 250, 282, 303]
  - name: pitch
    weibull_scale: 72
    weibull_shape: 3
    preventive_cost: 12
    corrective_cost: [105, 97, 82, 63, 51, 46, 44, 48, 63, 81, 96, 106]
