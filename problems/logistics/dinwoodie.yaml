# The base case of Dinwoodie, Endrerud, Hofmann, Martin and Sperstad (2015), Wind Engineering 39(1). published.csv has
# each input's source. The weather, the dispatch rules, teams, transfers and triggers are our own choices.
format: 1
name: Dinwoodie et al. (2015), 80 x 3 MW
currency: £
electricity_price: 90
turbines: 80
years: 10
power_curve: [[3, 0], [4, 75], [5, 187], [6, 348], [7, 574], [8, 875], [9, 1257], [10, 1688], [11, 2118],
  [12, 2514], [13, 2817], [14, 2958], [15, 2994], [16, 2999], [17, 3000], [25, 3000]]
generated_weather: {like: orbit, years: 40, seed: 0}
distance_km: 50
shift_start_hour: 7
shift_hours: 12
technicians: 20
technician_year_cost: 80000
dispatch: cautious
# Our assumptions for the search: any charter can be extended by half a year, and services can move to any week.
bounds: {most_extension_days: 180, most_service_delay_days: 365}
failures:
  - {name: manual_reset, failures_per_year: 7.5, repair: {hours: 3, technicians: 2, vessels: ctv}}
  - {name: minor_repair, failures_per_year: 3, repair: {hours: 7.5, technicians: 2, vessels: ctv, material: 1000}}
  - {name: medium_repair, failures_per_year: 0.275, repair: {hours: 22, technicians: 3, vessels: ctv, material: 18500}}
  - {name: major_repair, failures_per_year: 0.04, repair: {hours: 26, technicians: 4, vessels: fsv, material: 73500}}
  - name: major_replacement
    failures_per_year: 0.08
    repair: {hours: 52, technicians: 5, vessels: hlv, material: 334500}
services:
  - {name: annual_service, days: [90], job: {hours: 60, technicians: 3, vessels: ctv, material: 18500}}
vessels:
  - {name: ctv, count: 3, day_rate: 1750, seats: 12, teams: 4, speed_knots: 20, transfer_hours: 0.5,
     max_wave_height_m: 1.5}
  - {name: fsv, charter: {days: 28}, day_rate: 9500, mobilisation_days: 21, stays_offshore: true, transfer_hours: 0.5,
     max_wave_height_m: 1.5}
  - {name: hlv, charter: {days: 28}, day_rate: 150000, mobilisation_days: 60, mobilisation_cost: 500000,
     stays_offshore: true, shift_hours: 24, transfer_hours: 0.5, max_wave_height_m: 2, max_wind_speed_ms: 10}
