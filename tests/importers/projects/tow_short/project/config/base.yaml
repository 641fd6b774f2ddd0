# Two tugs make tows of 15 hours within waves of 2.5 m, to a port that works by day.
name: tow_short
weather: repeated.csv
service_equipment: [ctv]
layout: layout.csv
inflation_rate: 0
workday_start: 7
workday_end: 19
start_year: 2010
end_year: 2013
project_capacity: 80
port:
  name: Harbour
  tugboats:
  - [tug, 2]
  n_crews: 2
  max_operations: 2
  workday_start: 6
  workday_end: 18
  annual_fee: 0
  site_distance: 135
  crew: {day_rate: 0, n_day_rate: 0, hourly_rate: 0, n_hourly_rate: 0}
  daily_use_fee: 50000
vessels:
  ctv:
    name: Boat
    equipment_rate: 2000
    capability: CTV
    speed: 40
    strategy: scheduled
    max_windspeed_transport: 99
    max_windspeed_repair: 99
    max_waveheight_transport: 1.5
    max_waveheight_repair: 1.5
    onsite: true
    mobilization_cost: 0
    mobilization_days: 0
    start_month: 1
    start_day: 1
    end_month: 12
    end_day: 31
    start_year: 2010
    end_year: 2013
    crew_transfer_time: 0.25
    n_crews: 1
    crew: {day_rate: 0, n_day_rate: 0, hourly_rate: 0, n_hourly_rate: 0}
  tug:
    name: Tug
    equipment_rate: 60000
    capability: [TOW]
    speed: 36
    tow_speed: 9
    strategy: requests
    strategy_threshold: 1
    charter_days: 10
    max_windspeed_transport: 20
    max_windspeed_repair: 20
    max_waveheight_transport: 2.5
    max_waveheight_repair: 2.5
    mobilization_cost: 250000
    mobilization_days: 0
    workday_start: -1
    workday_end: -1
    unmoor_hours: 2
    reconnection_hours: 4
    crew_transfer_time: 0.25
    n_crews: 1
    crew: {day_rate: 0, n_day_rate: 0, hourly_rate: 0, n_hourly_rate: 0}
turbines:
  turbine:
    capacity_kw: 8000
    capex_kw: 1000
    power_curve: {file: power_curve.csv, bin_width: 0.5}
    bearing:
      name: bearing
      maintenance: []
      failures:
      - {scale: 5, shape: 1, time: 100, materials: 500, service_equipment: TOW, operation_reduction: 1, level: 5,
        description: bearing}
    sensor:
      name: sensor
      maintenance: []
      failures:
      - {scale: 0.5, shape: 1, time: 6, materials: 500, service_equipment: CTV, operation_reduction: 0, level: 1,
        description: sensor}
substations:
  substation:
    capacity_kw: 32000
    capex_kw: 100
    transformer:
      name: transformer
      maintenance: []
      failures: []
cables:
  array:
    name: array
    maintenance: []
    failures: []
  export:
    name: export
    maintenance: []
    failures: []
