# Made-up near-shore farm: 30 x 3 MW, in year 17 of 25, merchant price, two crew boats, worn gearboxes.
name: Old Sands (made up)
currency: £
electricity_price_per_mwh: 65
discount_rate: 0.08
energy_losses: 0.1
remaining_years: 8
start_year: 2027
start_month: 1
layout: old_layout.csv
base: {distance_km: 14}
turbine: {hub_height_m: 75, rated_power_mw: 3, cut_in_speed_ms: 3.5, rated_speed_ms: 14, cut_out_speed_ms: 25}
generated_weather: {like: horns_rev_3}
plant:
  - {name: array_cable, strings: [T01..T10, T11..T20, T21..T30]}
components:
  - {name: gearbox, weibull_shape: 2.8, weibull_scale_years: 14, corrective_cost: 380000, corrective_hours: 48,
     preventive_cost: 260000, preventive_hours: 36, vessel: jack_up, technicians: 6, lead_days: 30, preventive_lead_days: 30,
     holding_cost_per_day: 150}
  - {name: generator, weibull_shape: 2.2, weibull_scale_years: 22, age_years: 17, corrective_cost: 140000, corrective_hours: 30,
     preventive_cost: 100000, preventive_hours: 24, vessel: jack_up, technicians: 6, lead_days: 20, stock: 1, holding_cost_per_day: 60}
  - {name: blade, failures_per_year: 0.006, corrective_cost: 200000, corrective_hours: 30, vessel: jack_up, technicians: 6, lead_days: 90}
  - {name: reset, failures_per_year: 5, corrective_cost: 0, corrective_hours: 2}
  - {name: minor_repair, failures_per_year: 5, corrective_cost: 1000, corrective_hours: 6, part_volume_m3: 0.2, holding_cost_per_day: 1}
  - {name: major_repair, failures_per_year: 0.6, corrective_cost: 15000, corrective_hours: 20, technicians: 3, lead_days: 7}
  - {name: cable_fault, asset: array_cable, failures_per_year: 0.003, corrective_cost: 300000, corrective_hours: 60,
     vessel: cable_ship, technicians: 10}
services:
  - {name: annual_service, hours: 45, cost: 9000, technicians: 3, vessel: ctv, months: [4], due_within_days: 180}
ages: old_ages.csv
open_jobs:
  - {turbine: T01, component: gearbox, days_open: 70}
  - {turbine: T04, component: gearbox, days_open: 45}
  - {turbine: T13, component: gearbox, days_open: 10, part_due_days: 20}
vessels:
  - {name: ctv, count: 2, day_rate: 2200, speed_knots: 20, seats: 12, teams: 4, transfer_hours: 0.25, max_wave_height_m: 1.5}
  - {name: jack_up, speed_knots: 8, day_rate: 60000, mobilisation_cost: 300000, mobilisation_days: 60, charter_days: 10, trigger_jobs: 3,
     trigger_days: 120, extension_days: 20, finishes_jobs: true, stays_offshore: true, own_crew: true, shift_hours: 24,
     longest_charter_days: 60, booked: [{in_days: 31, days: 20}], transfer_hours: 4, max_wave_height_m: 1.5, max_wind_speed_ms: 11}
  - {name: cable_ship, day_rate: 60000, mobilisation_cost: 300000, mobilisation_days: 30, charter_days: 7, extension_days: 30,
     finishes_jobs: true, stays_offshore: true, own_crew: true, shift_hours: 24, max_wave_height_m: 1.5}
crews:
  corrective: {vessel: ctv, technicians: 2}
  preventive: {vessel: jack_up, technicians: 6}
technicians: 8
heads_per_post: 1.75
technician_year_cost: 70000
fixed_year_cost: 2500000
shift: {hours: 10, start_hour: 7}
repair_kit: {vessel: ctv, trip_days: 1, hold_volume_m3: 2}
