# The 150 MW North Sea farm of Li et al. (2022), Tables 1-3 and section 6.1.
# Costs are in thousands of the currency, and lives in days.
turbines: 50
years: 20
decision_points: 120
currency: €
electricity_price: 128  # per MWh
shift_hours: 12
technician_day_rate: 0.6

components:
  - name: rotor
    weibull_scale: 3000
    weibull_shape: 3
    corrective_cost: 185
    preventive_cost: 60
    basic_cost: 4
    corrective_hours: 70
    preventive_hours: 50
    basic_hours: 6
    exposed_to_shocks: true
  - name: bearing
    weibull_scale: 3750
    weibull_shape: 2
    corrective_cost: 45
    preventive_cost: 15
    basic_cost: 1
    corrective_hours: 70
    preventive_hours: 50
    basic_hours: 6
  - name: gearbox
    weibull_scale: 2400
    weibull_shape: 3
    corrective_cost: 230
    preventive_cost: 75
    basic_cost: 5
    corrective_hours: 70
    preventive_hours: 50
    basic_hours: 6
  - name: generator
    weibull_scale: 3300
    weibull_shape: 2
    corrective_cost: 60
    preventive_cost: 20
    basic_cost: 1.5
    corrective_hours: 70
    preventive_hours: 50
    basic_hours: 6
  - name: pitch
    weibull_scale: 1858
    weibull_shape: 3
    corrective_cost: 14
    preventive_cost: 5
    basic_cost: 0.5
    corrective_hours: 70
    preventive_hours: 50
    basic_hours: 6

vessels:
  - {name: heavy_lift, day_rate: 50, mobilisation_cost: 57}
  - {name: field_support, day_rate: 18}
  - {name: crew_transfer, day_rate: 8}
crews:
  corrective: {vessel: heavy_lift, technicians: 8}
  preventive: {vessel: heavy_lift, technicians: 6}
  major: {vessel: field_support, technicians: 4}
  basic: {vessel: crew_transfer, technicians: 2}

repair_factors: [0.5, 0.7]  # the share of its age that a component keeps; the oldest band comes first
cost_exponent: 2
time_exponent: 2

shocks:
  scale_months: 27
  shape: 2
  critical_probability: 0.0001
  influential_probability: 0.03
  age_increase: [0.15, 0.12, 0.09, 0.06]

turbine: {rated_power_mw: 3, cut_in_speed: 3, rated_speed: 12, cut_out_speed: 25}
# The paper's wind series is not public. These are Weibull fits to hourly wind at Horns Rev 3, 1996-2015
# (the IEA Task 26 series distributed with WOMBAT), January first, in m/s.
wind:
  weibull_shape: [2.44, 2.48, 2.52, 2.43, 2.47, 2.42, 2.35, 2.36, 2.51, 2.52, 2.62, 2.33]
  weibull_scale: [13.18, 12.61, 11.50, 9.99, 9.66, 9.75, 8.92, 9.23, 10.66, 12.03, 12.57, 12.70]
