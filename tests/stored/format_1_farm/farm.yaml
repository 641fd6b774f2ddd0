# An example wind farm. Every figure here and in the files beside it is SYNTHETIC: replace them with your own.
#
#   python -m moo_owf check farm.yaml                    shows how this file is understood
#   python -m moo_owf +problem=strategy farm=farm.yaml   or brp, arp, mbrp, routes, next_pm, repair_kit
#
# Keys end in their unit. Money is in the currency itself, not in thousands. Files are found relative to this one,
# and any table may be a CSV file, an xlsx file or a list of rows. A problem that lacks a key names it.
format: 1
name: Example farm (synthetic)
currency: €
electricity_price_per_mwh: 90
remaining_years: 20
start_month: 1  # the month in which planning starts

# --- The site ---
layout: synthetic_layout.csv  # or only their number, as in `turbines: 24`, which serves all problems but routes
base: {distance_km: 35}       # from the middle of the farm; or x_m and y_m, or latitude and longitude

turbine:
  power_curve: synthetic_power_curve.csv  # or `type: nrel_5mw`, dtu_10mw or iea_15mw
  hub_height_m: 110

weather:
  file: synthetic_weather.csv  # also KNMI, NDBC, ERA5, Open-Meteo, WIND Toolkit, WOMBAT or ORBIT files, as they come
  shear_exponent: 0.14         # of the power law that scales the wind to hub height
  # Where a file leaves something open, `check` names the key: height_m, wind_unit, wind_column, date_order, ...

# --- What fails ---
# Survival is exp(-(age / scale)^shape). Costs are for material; vessels, crew and lost production are added.
# Corrective work follows a failure, preventive work replaces a working part, and basic work is a service.
components:
  - name: gearbox  # it states no life, so one is fitted to the records
    corrective_cost: 900000
    preventive_cost: 300000
    basic_cost: 3000
    corrective_hours: 70
    preventive_hours: 30
    basic_hours: 3
  - name: generator
    weibull_shape: 3
    weibull_scale_years: 11
    corrective_cost: 450000
    preventive_cost: 150000
    basic_cost: 2000
    corrective_hours: 60
    preventive_hours: 24
    basic_hours: 2
  - name: main_bearing
    weibull_shape: 3.5
    weibull_scale_years: 13
    corrective_cost: 500000
    preventive_cost: 140000
    basic_cost: 1000
    corrective_hours: 70
    preventive_hours: 30
    basic_hours: 1
  # Parts with a volume can go in the repair kit. With kit_only, the other problems leave them out.
  - {name: pitch_motor, kit_only: true, weibull_shape: 1.5, weibull_scale_years: 1.5, part_volume_m3: 1.5, holding_cost_per_day: 12}
  - {name: converter_module, kit_only: true, failures_per_year: 0.9, part_volume_m3: 2, holding_cost_per_day: 20}
  - {name: yaw_drive, kit_only: true, weibull_shape: 2, weibull_scale_years: 4, part_volume_m3: 3, holding_cost_per_day: 15}
  - {name: hydraulic_pump, kit_only: true, failures_per_year: 0.5, part_volume_m3: 1, holding_cost_per_day: 5}

ages: synthetic_ages.csv  # by turbine and component; or one `age_years` in each component
records: {file: synthetic_failures.csv, observed_until: 2024-12-31}

# --- Who repairs it ---
vessels:
  - name: jack_up
    day_rate: 60000
    mobilisation_cost: 150000
    mobilisation_days: 21
    speed_knots: 9
    max_wave_height_m: 2
    max_wind_speed_ms: 13  # at hub height, where the crane lifts
  - {name: service_vessel, day_rate: 25000, speed_knots: 12, max_wave_height_m: 2.5}
  - {name: crew_boat, day_rate: 3000, speed_knots: 22, max_wave_height_m: 1.5}
crews:
  corrective: {vessel: jack_up, technicians: 8}
  preventive: {vessel: jack_up, technicians: 6}
  major: {vessel: service_vessel, technicians: 4}  # repairs that make a component younger, in strategy
  basic: {vessel: crew_boat, technicians: 2}
technician_day_rate: 600
shift: {hours: 12, start_hour: 7}

# --- What each problem needs beyond the site ---
# Each of these also takes `components`, a list of the names that it should cover.
strategy:
  decisions_per_year: 6
seasonal:  # brp, arp and mbrp
  cycle_years: 6  # after which a block schedule repeats; the exact search slows down steeply as it grows
routes:
  periods: 24
  period_days: 28
  turbines_per_route: 8
  rejuvenation_factors: [0.3, 0.5, 1]  # the shares of its age that an action can take off a component
repair_kit:
  vessel: service_vessel
  trip_days: 14
  hold_volume_m3: 16
  resupply: {volume_m3: 4, lead_days: 2, cost: 6000}
