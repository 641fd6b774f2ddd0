# Made-up far-shore farm: 100 x 14 MW, 120 km out, third year, fixed (CfD) price, one service operation vessel.
# Failure rates and hours are of the order published by Carroll et al. (2016), costs scaled up by guess.
name: Far Bank (made up)
currency: £
electricity_price_per_mwh: 55
electricity_price_from: {2039: 70}  # the fixed price ends
discount_rate: 0.06
energy_losses: 0.1
remaining_years: 27
start_year: 2027
start_month: 1
turbines: 100
base: {distance_km: 120}
turbine: {type: iea_15mw, rated_power_mw: 14}
generated_weather: {like: horns_rev_3}
plant:
  - {name: converter_station}
  - {name: export_cable}
components:
  - {name: reset, failures_per_year: 3, corrective_cost: 0, corrective_hours: 2}
  - {name: minor_repair, failures_per_year: 4, corrective_cost: 2500, corrective_hours: 7, technicians: 3,
     part_volume_m3: 0.3, holding_cost_per_day: 2}
  - {name: major_repair, failures_per_year: 0.5, corrective_cost: 35000, corrective_hours: 22, technicians: 4, lead_days: 5,
     part_volume_m3: 2, holding_cost_per_day: 20}
  - {name: main_bearing, weibull_shape: 3, weibull_scale_years: 35, age_years: 3, corrective_cost: 1500000, corrective_hours: 96,
     preventive_cost: 1100000, preventive_hours: 80, vessel: jack_up, technicians: 10, lead_days: 60, preventive_lead_days: 60,
     stock: 1, holding_cost_per_day: 600}
  - {name: generator, weibull_shape: 2, weibull_scale_years: 45, age_years: 3, corrective_cost: 2500000, corrective_hours: 80,
     preventive_cost: 2000000, preventive_hours: 70, vessel: jack_up, technicians: 10, lead_days: 90, preventive_lead_days: 90,
     holding_cost_per_day: 1000}
  - {name: blade, failures_per_year: 0.008, corrective_cost: 900000, corrective_hours: 40, vessel: jack_up, technicians: 10, lead_days: 60,
     holding_cost_per_day: 370}
  - {name: converter_trip, asset: converter_station, failures_per_year: 1, corrective_cost: 50000, corrective_hours: 12, technicians: 4}
  - {name: export_fault, asset: export_cable, failures_per_year: 0.05, corrective_cost: 5000000, corrective_hours: 240,
     vessel: cable_ship, technicians: 20}
open_jobs:
  - {turbine: 17, component: main_bearing, days_open: 20}
services:
  - {name: annual_service, hours: 36, cost: 25000, technicians: 4, vessel: sov, months: [4], due_within_days: 210}
  - {name: statutory_inspection, hours: 6, cost: 1500, technicians: 2, vessel: sov, months: [3, 9], due_within_days: 120}
vessels:
  - {name: sov, count: 1, speed_knots: 12, day_rate: 35000, mobilisation_cost: 150000, stays_offshore: true, seats: 40, teams: 8, transfer_hours: 0.5,
     max_wave_height_m: 3.0, max_wind_speed_ms: 20}
  - {name: ctv, count: 0, stands_in_for: sov, day_rate: 4500, speed_knots: 24, seats: 24, teams: 4, transfer_hours: 0.25,
     max_wave_height_m: 1.75}
  - {name: jack_up, day_rate: 250000, mobilisation_cost: 1500000, mobilisation_days: 90, charter_days: 20, trigger_jobs: 2,
     trigger_days: 60, extension_days: 20, longest_charter_days: 90,
     finishes_jobs: true, stays_offshore: true, own_crew: true, shift_hours: 24,
     transfer_hours: 8, max_wave_height_m: 2, max_wind_speed_ms: 12}
  - {name: cable_ship, day_rate: 120000, mobilisation_cost: 800000, mobilisation_days: 30, charter_days: 20, extension_days: 60,
     finishes_jobs: true, stays_offshore: true, own_crew: true, shift_hours: 24, max_wave_height_m: 2}
crews:
  corrective: {vessel: sov, technicians: 2}
  preventive: {vessel: jack_up, technicians: 10}
technicians: 27  # on board
heads_per_post: 2.25  # two weeks on and two off, with leave
technician_year_cost: 95000
fixed_year_cost: 25000000  # insurance, base and the turbine maker's fee
shift: {hours: 12, start_hour: 7}
repair_kit: {vessel: sov, trip_days: 14, hold_volume_m3: 60}
logistics:
  bounds:
    technicians: [20, 36]
    vessels: {jack_up: {trigger_days: [30, 120]}}
    keep: [statutory_inspection, cable_ship]
