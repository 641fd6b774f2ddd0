# The case of Li et al. (2022), as a farm file.
electricity_price_per_mwh: 128
remaining_years: 20
turbines: 50
turbine: {rated_power_mw: 3, cut_in_speed_ms: 3, rated_speed_ms: 12, cut_out_speed_ms: 25}
wind:
  weibull_shape: [2.44, 2.48, 2.52, 2.43, 2.47, 2.42, 2.35, 2.36, 2.51, 2.52, 2.62, 2.33]
  weibull_scale_ms: [13.18, 12.61, 11.50, 9.99, 9.66, 9.75, 8.92, 9.23, 10.66, 12.03, 12.57, 12.70]
components:
  - {name: rotor, weibull_scale_days: 3000, weibull_shape: 3, corrective_cost: 185e3, preventive_cost: 60e3, basic_cost: 4e3,
     exposed_to_shocks: true, <<: &hours {corrective_hours: 70, preventive_hours: 50, basic_hours: 6}}
  - {name: bearing, weibull_scale_days: 3750, weibull_shape: 2, corrective_cost: 45e3, preventive_cost: 15e3, basic_cost: 1e3, <<: *hours}
  - {name: gearbox, weibull_scale_days: 2400, weibull_shape: 3, corrective_cost: 230e3, preventive_cost: 75e3, basic_cost: 5e3, <<: *hours}
  - {name: generator, weibull_scale_days: 3300, weibull_shape: 2, corrective_cost: 60e3, preventive_cost: 20e3, basic_cost: 1500, <<: *hours}
  - {name: pitch, weibull_scale_days: 1858, weibull_shape: 3, corrective_cost: 14e3, preventive_cost: 5e3, basic_cost: 500, <<: *hours}
vessels:
  - {name: heavy_lift, day_rate: 50e3, mobilisation_cost: 57e3}
  - {name: field_support, day_rate: 18e3}
  - {name: crew_transfer, day_rate: 8e3}
crews:
  corrective: {vessel: heavy_lift, technicians: 8}
  preventive: {vessel: heavy_lift, technicians: 6}
  major: {vessel: field_support, technicians: 4}
  basic: {vessel: crew_transfer, technicians: 2}
technician_day_rate: 600
strategy:
  conventions: paper
  shocks: {scale_months: 27, shape: 2, critical_probability: 0.0001, influential_probability: 0.03,
           age_increase: [0.15, 0.12, 0.09, 0.06]}
