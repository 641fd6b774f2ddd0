# An example wind farm. Every figure here and in the files beside it is SYNTHETIC: replace them with your own.
#
#   python -m moo_owf check farm.yaml                     shows how this file is understood
#   python -m moo_owf plan farm.yaml                      compares the policies of all problems, and recommends one
#   python -m moo_owf +problem=logistics farm=farm.yaml   or strategy, brp, arp, mbrp, routes, next_pm, repair_kit
#
# Keys end in their unit. Money is in the currency itself, not in thousands. Files are found relative to this one,
# and any table may be a CSV file, an xlsx file or a list of rows. A problem that lacks a key names it.
format: 1
name: Example farm (synthetic)
currency: €
electricity_price_per_mwh: 90
electricity_price_from: {2037: 75}  # from 1 January of that year, when its fixed price ends
energy_losses: 0.08                 # the share that wakes and cables take anyway
discount_rate: 0.05                 # real, a year
remaining_years: 20
start_year: 2027
start_month: 1  # planning starts on the first of this month, and the ages hold then

# --- The site ---
layout: synthetic_layout.csv  # or only their number, as in `turbines: 24`, which serves all problems but routes
base: {distance_km: 35}       # from the middle of the farm; or x_m and y_m, or latitude and longitude

turbine:
  power_curve: synthetic_power_curve.csv  # or `type: nrel_5mw`, dtu_10mw or iea_15mw
  hub_height_m: 110

# Without a record, give monthly means: `generated_weather: {mean_wind_speed_ms: [...], mean_wave_height_m: [...]}`.
weather:
  file: synthetic_weather.csv  # also KNMI, NDBC, ERA5, Open-Meteo, WIND Toolkit, WOMBAT or ORBIT files, as they come
  shear_exponent: 0.14         # of the power law that scales the wind to hub height
  # Where a file leaves something open, `check` names the key: height_m, wind_unit, wind_column, date_order, ...

plant:
  - {name: substation}  # it cuts off every turbine
  - {name: array_cable, strings: [A1..A6, B1..B6, C1..C6, D1..D6]}  # a section cuts off the turbines beyond it

# --- What fails ---
# A row is one way to fail. Survival is exp(-(age / scale)^shape); failures_per_year alone means failures at random.
# Costs are for material, and hours are a team's at the turbine. Vessels, waiting and lost production are added.
components:
  # Large parts that wear. A preventive_cost says that one can be replaced before it fails.
  - name: gearbox  # it states no life, so one is fitted to the records
    corrective_cost: 1200000  # a failure also destroys what could have been overhauled
    corrective_hours: 70
    preventive_cost: 350000
    preventive_hours: 30
    vessel: jack_up
    technicians: 8
    lead_days: 120  # for a new one to be delivered
    stock: 1        # spares on the shelf
    holding_cost_per_day: 300
  - name: generator
    weibull_shape: 3
    weibull_scale_years: 17
    corrective_cost: 600000
    corrective_hours: 60
    preventive_cost: 180000
    preventive_hours: 24
    vessel: jack_up
    technicians: 8
    lead_days: 90
    holding_cost_per_day: 150  # it has no spare, but with this price logistics may choose some
    # replace_at_years: 12     if that is your practice; without it, the part runs until it fails
    # prediction_error: 0.2    if it is monitored, and its remaining life is known that well
  - name: main_bearing
    weibull_shape: 3.5
    weibull_scale_years: 20
    corrective_cost: 700000
    corrective_hours: 70
    preventive_cost: 200000
    preventive_hours: 30
    vessel: jack_up
    technicians: 8

  # Small faults are only ever repaired, by crews.corrective. Parts with a volume can go in the repair kit.
  - {name: manual_reset, failures_per_year: 3, corrective_cost: 0, corrective_hours: 2}
  - {name: sensor, failures_per_year: 1, corrective_cost: 400, corrective_hours: 4, output: 0.8}  # it derates
  - {name: pitch_motor, weibull_shape: 1.5, weibull_scale_years: 1.5, corrective_cost: 9000, corrective_hours: 8,
     part_volume_m3: 1.5, holding_cost_per_day: 12}
  - {name: converter_module, failures_per_year: 0.9, corrective_cost: 14000, corrective_hours: 7,
     part_volume_m3: 2, holding_cost_per_day: 20}
  - {name: yaw_drive, weibull_shape: 2, weibull_scale_years: 4, corrective_cost: 12000, corrective_hours: 16,
     technicians: 3, part_volume_m3: 3, holding_cost_per_day: 15}
  - {name: hydraulic_pump, failures_per_year: 0.5, corrective_cost: 4000, corrective_hours: 6,
     part_volume_m3: 1, holding_cost_per_day: 5}

  # Plant. A cable's rate is for each section.
  - {name: switchgear, asset: substation, failures_per_year: 0.2, corrective_cost: 8000, corrective_hours: 8, output: 0.5}
  - {name: cable_fault, asset: array_cable, failures_per_year: 0.003, corrective_cost: 250000, corrective_hours: 48,
     vessel: cable_ship, technicians: 10}

services:
  - {name: yearly_service, hours: 40, cost: 18000, technicians: 3, vessel: crew_boat, months: [4],
     due_within_days: 210}
  - {name: substation_inspection, asset: substation, hours: 16, cost: 2000, technicians: 3, vessel: crew_boat,
     months: [3, 9], stops: never}

ages: synthetic_ages.csv  # by turbine and component; or one `age_years` in each component
records: {file: synthetic_failures.csv, observed_until: 2024-12-31}
# How far the stated lives may be off: each rate, each shape, and all rates together. 0.35 is about 35%, and a row may
# have its own first two. Records update such lives, and a saving gets its range and its chance to pay.
uncertainty: {rate_spread: 0.35, shape_spread: 0.25, common_spread: 0.2}
open_jobs:  # what is broken when planning starts
  - {turbine: B3, component: generator, days_open: 45, part_due_days: 45}

# --- Who repairs it ---
# The counts and charter rules here, the services' months and the stock are your current practice. Savings count from it.
vessels:
  - {name: crew_boat, count: 1, day_rate: 3000, speed_knots: 22, seats: 12, teams: 4, transfer_hours: 0.25,
     max_wave_height_m: 1.5}
  - name: service_vessel  # the farm has none, but logistics may choose one
    count: 0
    stands_in_for: crew_boat
    day_rate: 25000
    speed_knots: 12
    stays_offshore: true
    seats: 40
    teams: 8
    transfer_hours: 0.25
    max_wave_height_m: 2.5
  - name: jack_up
    day_rate: 110000
    mobilisation_cost: 400000
    mobilisation_days: 40
    charter_days: 7     # it comes on request, for at least this long
    trigger_jobs: 1     # and is called once this many jobs wait
    extension_days: 30  # it stays up to this much longer while jobs wait
    longest_charter_days: 90   # no stay is longer, whatever the policy
    no_orders_last_days: 365   # it is not ordered for the farm's last year
    booked: [{in_days: 45, days: 10}]  # a stay that is already ordered, here for B3
    speed_knots: 9
    stays_offshore: true
    own_crew: true
    shift_hours: 24
    transfer_hours: 3
    max_wave_height_m: 2
    max_wind_speed_ms: 12  # at hub height, where the crane lifts
  - {name: cable_ship, day_rate: 80000, mobilisation_cost: 300000, mobilisation_days: 30, charter_days: 7,
     extension_days: 30, stays_offshore: true, own_crew: true, shift_hours: 24, max_wave_height_m: 1.5}
crews:  # for rows that name no vessel or technicians of their own
  corrective: {vessel: crew_boat, technicians: 2}
  preventive: {vessel: jack_up, technicians: 8}
technicians: 10               # on duty every day
heads_per_post: 2.25          # people for each of those posts: a week on and a week off, with leave
technician_year_cost: 70000   # of one person
shift: {hours: 12, start_hour: 7}

# --- What each problem needs beyond the site ---
# Each of these also takes `components`, a list of the names that it should cover.
logistics:
  dispatch: flexible  # or cautious: boats sail only for a whole shift, and a team does one job a day
  bounds:  # the advice keeps within these, each [least, most]
    technicians: [6, 16]
    stock: {gearbox: [0, 3], generator: [0, 3]}
    vessels:
      crew_boat: {count: [0, 3]}
      jack_up: {trigger_jobs: [1, 4]}
strategy:
  decisions_per_year: 6
seasonal:  # brp, arp and mbrp
  cycle_years: 8  # after which a schedule repeats
routes:
  periods: 24
  period_days: 28
  turbines_per_route: 8
repair_kit:
  vessel: service_vessel
  trip_days: 14
  hold_volume_m3: 16
  resupply: {volume_m3: 4, lead_days: 2, cost: 6000}
