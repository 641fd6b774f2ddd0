# Made-up floating farm: 30 x 15 MW semi-submersibles, 70 km out; large parts are changed at the quay after a tow.
name: Deep Float (made up)
currency: €
electricity_price_per_mwh: 140
electricity_price_from: {2040: 80}  # the fixed price ends
discount_rate: 0.06
energy_losses: 0.08
remaining_years: 23
start_year: 2027
start_month: 1
turbines: 30
base: {distance_km: 70}
turbine: {type: iea_15mw}
generated_weather: {like: horns_rev_3}
components:
  - {name: reset, failures_per_year: 3, corrective_cost: 0, corrective_hours: 2}
  - {name: minor_repair, failures_per_year: 4, corrective_cost: 2500, corrective_hours: 7, technicians: 3}
  - {name: major_repair, failures_per_year: 0.5, corrective_cost: 35000, corrective_hours: 22, technicians: 4, lead_days: 5}
  - {name: main_bearing, weibull_shape: 3, weibull_scale_years: 24, age_years: 2, corrective_cost: 1600000, corrective_hours: 120,
     preventive_cost: 1100000, preventive_hours: 100, vessel: quay, technicians: 10, tow_vessel: tugs, tow_hours: 36, lead_days: 45,
     holding_cost_per_day: 650}
  - {name: generator, weibull_shape: 2.5, weibull_scale_years: 28, age_years: 2, corrective_cost: 2500000, corrective_hours: 100,
     preventive_cost: 1800000, preventive_hours: 90, vessel: quay, technicians: 10, tow_vessel: tugs, tow_hours: 36, lead_days: 60,
     holding_cost_per_day: 1000}
  - {name: mooring_line, failures_per_year: 0.012, corrective_cost: 600000, corrective_hours: 40, vessel: tugs, technicians: 8, lead_days: 14,
     stock: 1, holding_cost_per_day: 250}
services:
  - {name: annual_service, hours: 40, cost: 25000, technicians: 3, vessel: ctv, months: [5], due_within_days: 180}
  - {name: hull_and_mooring_survey, hours: 10, cost: 15000, technicians: 3, vessel: ctv, interval_years: 2, months: [6], stops: never}
vessels:
  - {name: ctv, count: 2, day_rate: 4500, speed_knots: 24, seats: 24, teams: 4, transfer_hours: 0.3, max_wave_height_m: 1.75}
  - {name: sov, count: 0, stands_in_for: ctv, day_rate: 32000, mobilisation_cost: 150000, stays_offshore: true, seats: 40, teams: 8,
     transfer_hours: 0.5, max_wave_height_m: 3}
  - {name: tugs, day_rate: 95000, mobilisation_cost: 300000, mobilisation_days: 14, charter_days: 7, extension_days: 30,
     longest_charter_days: 60,
     finishes_jobs: true, stays_offshore: true, own_crew: true, shift_hours: 24, max_wave_height_m: 2, max_wind_speed_ms: 14}
  - {name: quay, day_rate: 45000, mobilisation_cost: 900000, mobilisation_days: 45, charter_days: 14, extension_days: 30,
     longest_charter_days: 120,
     finishes_jobs: true, stays_offshore: true, own_crew: true, teams: 1, shift_hours: 24, max_wind_speed_ms: 12}  # berth and ring crane
crews:
  corrective: {vessel: ctv, technicians: 2}
technicians: 11
heads_per_post: 1.8
technician_year_cost: 100000
fixed_year_cost: 12000000
shift: {hours: 12, start_hour: 7}
