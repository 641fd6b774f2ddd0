# A crane is chartered for one day, and must wait for the weather.
name: short_charter
weather: weather.csv
service_equipment: [ctv, crane]
layout: layout.csv
inflation_rate: 0
workday_start: 7
workday_end: 19
start_year: 2011
end_year: 2013
project_capacity: 80
vessels:
  crane:
    name: Crane ship
    equipment_rate: 50000
    capability: LCN
    speed: 20
    strategy: requests
    strategy_threshold: 1
    charter_days: 1
    max_windspeed_transport: 99
    max_windspeed_repair: 99
    max_waveheight_transport: 1.5
    max_waveheight_repair: 1.5
    mobilization_cost: 600000
    mobilization_days: 0
    workday_start: 0
    workday_end: 24
    crew_transfer_time: 0.25
    n_crews: 1
    crew: {day_rate: 0, n_day_rate: 0, hourly_rate: 0, n_hourly_rate: 0}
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
    start_year: 2011
    end_year: 2013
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
      - {scale: 3, shape: 1, time: 20, materials: 500, service_equipment: LCN, operation_reduction: 1, level: 5,
        description: bearing}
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
