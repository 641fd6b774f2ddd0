# Worn gearboxes that it would pay to replace, under bounds that keep everything as it is.
currency: £
electricity_price_per_mwh: 65
remaining_years: 8
start_year: 2027
turbines: 30
turbine: {type: nrel_5mw}
generated_weather: {like: horns_rev_3}
components:
  - {name: gearbox, weibull_shape: 3, weibull_scale_years: 16, age_years: 15, corrective_cost: 500000, corrective_hours: 48,
     preventive_cost: 260000, preventive_hours: 36, vessel: jack_up, technicians: 6}
vessels:
  - {name: jack_up, day_rate: 60000, mobilisation_cost: 300000, mobilisation_days: 60, charter_days: 10, extension_days: 0,
     stays_offshore: true, own_crew: true, shift_hours: 24, transfer_hours: 4, max_wave_height_m: 1.5, max_wind_speed_ms: 11}
technicians: 6
technician_year_cost: 70000
logistics:
  bounds:
    keep: [gearbox, jack_up, technicians]
