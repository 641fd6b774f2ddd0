# One boat has more small faults than it can mend, and a rarer fault halves the output.
name: order_of_work
weather: weather.csv
service_equipment: [ctv]
layout: layout.csv
inflation_rate: 0
workday_start: 7
workday_end: 19
start_year: 2011
end_year: 2013
project_capacity: 160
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
    lamp:
      name: lamp
      maintenance: []
      failures:
      - {scale: 0.25, shape: 1, time: 10, materials: 500, service_equipment: CTV, operation_reduction: 0, level: 1,
        description: lamp}
    filter:
      name: filter
      maintenance: []
      failures:
      - {scale: 0.25, shape: 1, time: 12, materials: 500, service_equipment: CTV, operation_reduction: 0, level: 1,
        description: filter}
    seal:
      name: seal
      maintenance: []
      failures:
      - {scale: 0.25, shape: 1, time: 14, materials: 500, service_equipment: CTV, operation_reduction: 0, level: 1,
        description: seal}
    sensor:
      name: sensor
      maintenance: []
      failures:
      - {scale: 0.25, shape: 1, time: 16, materials: 500, service_equipment: CTV, operation_reduction: 0, level: 1,
        description: sensor}
    converter:
      name: converter
      maintenance: []
      failures:
      - {scale: 2, shape: 1, time: 30, materials: 500, service_equipment: CTV, operation_reduction: 0.5, level: 4,
        description: converter}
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
