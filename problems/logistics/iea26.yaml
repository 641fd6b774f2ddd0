# The reference farm of IEA Wind Task 26: Smart et al. (2016), NREL/TP-6A20-66262. published.csv has each input's source.
# The weather, the dispatch rules, teams, transfers, triggers, the price and what faults do to output are our own choices.
format: 1
name: IEA Wind Task 26, 100 x 4 MW
currency: €
electricity_price: 100
turbines: 100
years: 20
power_curve: [[2, 0], [3, 42], [4, 187], [5, 403], [6, 709], [7, 1127], [8, 1675], [9, 2372], [10, 3122],
  [11, 3799], [12, 4000], [25, 4000]]
generated_weather: {like: horns_rev_3, years: 40, seed: 0}
distance_km: 40
shift_start_hour: 7
shift_hours: 11
technicians: 30
technician_year_cost: 100000
dispatch: cautious
# Our assumptions for the search: any charter can be extended by half a year, and services can move to any week.
bounds: {most_extension_days: 180, most_service_delay_days: 365}
failures:
  - {name: remote_reset, failures_per_year: 7, repair: {hours: 2, vessels: remote}}
  - {name: manual_reset, failures_per_year: 5, repair: {hours: 3, technicians: 2, vessels: ctv, material: 238}}
  - {name: minor_repair, failures_per_year: 3, repair: {hours: 7.5, technicians: 3, vessels: ctv, material: 5279}}
  - {name: major_repair, failures_per_year: 0.3, repair: {hours: 29.5, technicians: 4, vessels: ctv, material: 29230}}
  - {name: major_replacement, failures_per_year: 0.11, repair: {hours: 41.5, vessels: hlv, material: 441373}}
  - {name: scour_repair, failures_per_year: 0.023, output: 1, repair: {hours: 8, vessels: dsv, material: 5000}}
  - name: small_transformer
    asset: substation
    failures_per_year: 0.9
    output: 1
    repair: {hours: 8, technicians: 3, vessels: ctv, material: 5000}
  - name: large_transformer
    asset: substation
    failures_per_year: 0.1
    output: 0.5
    repair: {hours: 48, technicians: 4, vessels: ctv, material: 250000}
  - name: cable_replacement
    asset: cable
    failures_per_year: 0.0004
    repair: {hours: 32, vessels: clv, material: 350000}
services:
  - {name: annual_service, days: [90], job: {hours: 50, technicians: 3, vessels: ctv, material: 4385}}
  - {name: structure_inspection, days: [90], job: {hours: 4, technicians: 2, vessels: ctv, stops: never}}
  - name: substation_inspection
    asset: substation
    days: [0, 91, 182, 273]
    job: {hours: 30, technicians: 3, vessels: ctv, stops: never}
vessels:
  - {name: ctv, count: 3, day_rate: 3500, seats: 12, teams: 4, speed_knots: 22, transfer_hours: 0.5,
     max_wave_height_m: 2, max_wind_speed_ms: 16}
  - {name: dsv, charter: {days: 4}, day_rate: 75000, mobilisation_days: 15, mobilisation_cost: 225000,
     stays_offshore: true, own_crew: true, transfer_hours: 0.5, max_wave_height_m: 2}
  - {name: hlv, charter: {days: 20}, day_rate: 140000, mobilisation_days: 60, mobilisation_cost: 500000,
     stays_offshore: true, own_crew: true, shift_hours: 24, transfer_hours: 0.5, max_wave_height_m: 2,
     max_wind_speed_ms: 10}
  - {name: clv, charter: {days: 10}, day_rate: 100000, mobilisation_days: 30, mobilisation_cost: 550000,
     stays_offshore: true, own_crew: true, transfer_hours: 0.5, max_wave_height_m: 1}
  - {name: remote, count: 1, teams: 100, stays_offshore: true, own_crew: true, shift_hours: 24}
# Strings of six turbines. Each cable section cuts its turbine and those beyond it.
plant:
  - {name: substation, kind: substation}
  - {name: cable_1, kind: cable, cuts: [0, 1, 2, 3, 4, 5]}
  - {name: cable_2, kind: cable, cuts: [1, 2, 3, 4, 5]}
  - {name: cable_3, kind: cable, cuts: [2, 3, 4, 5]}
  - {name: cable_4, kind: cable, cuts: [3, 4, 5]}
  - {name: cable_5, kind: cable, cuts: [4, 5]}
  - {name: cable_6, kind: cable, cuts: [5]}
  - {name: cable_7, kind: cable, cuts: [6, 7, 8, 9, 10, 11]}
  - {name: cable_8, kind: cable, cuts: [7, 8, 9, 10, 11]}
  - {name: cable_9, kind: cable, cuts: [8, 9, 10, 11]}
  - {name: cable_10, kind: cable, cuts: [9, 10, 11]}
  - {name: cable_11, kind: cable, cuts: [10, 11]}
  - {name: cable_12, kind: cable, cuts: [11]}
  - {name: cable_13, kind: cable, cuts: [12, 13, 14, 15, 16, 17]}
  - {name: cable_14, kind: cable, cuts: [13, 14, 15, 16, 17]}
  - {name: cable_15, kind: cable, cuts: [14, 15, 16, 17]}
  - {name: cable_16, kind: cable, cuts: [15, 16, 17]}
  - {name: cable_17, kind: cable, cuts: [16, 17]}
  - {name: cable_18, kind: cable, cuts: [17]}
  - {name: cable_19, kind: cable, cuts: [18, 19, 20, 21, 22, 23]}
  - {name: cable_20, kind: cable, cuts: [19, 20, 21, 22, 23]}
  - {name: cable_21, kind: cable, cuts: [20, 21, 22, 23]}
  - {name: cable_22, kind: cable, cuts: [21, 22, 23]}
  - {name: cable_23, kind: cable, cuts: [22, 23]}
  - {name: cable_24, kind: cable, cuts: [23]}
  - {name: cable_25, kind: cable, cuts: [24, 25, 26, 27, 28, 29]}
  - {name: cable_26, kind: cable, cuts: [25, 26, 27, 28, 29]}
  - {name: cable_27, kind: cable, cuts: [26, 27, 28, 29]}
  - {name: cable_28, kind: cable, cuts: [27, 28, 29]}
  - {name: cable_29, kind: cable, cuts: [28, 29]}
  - {name: cable_30, kind: cable, cuts: [29]}
  - {name: cable_31, kind: cable, cuts: [30, 31, 32, 33, 34, 35]}
  - {name: cable_32, kind: cable, cuts: [31, 32, 33, 34, 35]}
  - {name: cable_33, kind: cable, cuts: [32, 33, 34, 35]}
  - {name: cable_34, kind: cable, cuts: [33, 34, 35]}
  - {name: cable_35, kind: cable, cuts: [34, 35]}
  - {name: cable_36, kind: cable, cuts: [35]}
  - {name: cable_37, kind: cable, cuts: [36, 37, 38, 39, 40, 41]}
  - {name: cable_38, kind: cable, cuts: [37, 38, 39, 40, 41]}
  - {name: cable_39, kind: cable, cuts: [38, 39, 40, 41]}
  - {name: cable_40, kind: cable, cuts: [39, 40, 41]}
  - {name: cable_41, kind: cable, cuts: [40, 41]}
  - {name: cable_42, kind: cable, cuts: [41]}
  - {name: cable_43, kind: cable, cuts: [42, 43, 44, 45, 46, 47]}
  - {name: cable_44, kind: cable, cuts: [43, 44, 45, 46, 47]}
  - {name: cable_45, kind: cable, cuts: [44, 45, 46, 47]}
  - {name: cable_46, kind: cable, cuts: [45, 46, 47]}
  - {name: cable_47, kind: cable, cuts: [46, 47]}
  - {name: cable_48, kind: cable, cuts: [47]}
  - {name: cable_49, kind: cable, cuts: [48, 49, 50, 51, 52, 53]}
  - {name: cable_50, kind: cable, cuts: [49, 50, 51, 52, 53]}
  - {name: cable_51, kind: cable, cuts: [50, 51, 52, 53]}
  - {name: cable_52, kind: cable, cuts: [51, 52, 53]}
  - {name: cable_53, kind: cable, cuts: [52, 53]}
  - {name: cable_54, kind: cable, cuts: [53]}
  - {name: cable_55, kind: cable, cuts: [54, 55, 56, 57, 58, 59]}
  - {name: cable_56, kind: cable, cuts: [55, 56, 57, 58, 59]}
  - {name: cable_57, kind: cable, cuts: [56, 57, 58, 59]}
  - {name: cable_58, kind: cable, cuts: [57, 58, 59]}
  - {name: cable_59, kind: cable, cuts: [58, 59]}
  - {name: cable_60, kind: cable, cuts: [59]}
  - {name: cable_61, kind: cable, cuts: [60, 61, 62, 63, 64, 65]}
  - {name: cable_62, kind: cable, cuts: [61, 62, 63, 64, 65]}
  - {name: cable_63, kind: cable, cuts: [62, 63, 64, 65]}
  - {name: cable_64, kind: cable, cuts: [63, 64, 65]}
  - {name: cable_65, kind: cable, cuts: [64, 65]}
  - {name: cable_66, kind: cable, cuts: [65]}
  - {name: cable_67, kind: cable, cuts: [66, 67, 68, 69, 70, 71]}
  - {name: cable_68, kind: cable, cuts: [67, 68, 69, 70, 71]}
  - {name: cable_69, kind: cable, cuts: [68, 69, 70, 71]}
  - {name: cable_70, kind: cable, cuts: [69, 70, 71]}
  - {name: cable_71, kind: cable, cuts: [70, 71]}
  - {name: cable_72, kind: cable, cuts: [71]}
  - {name: cable_73, kind: cable, cuts: [72, 73, 74, 75, 76, 77]}
  - {name: cable_74, kind: cable, cuts: [73, 74, 75, 76, 77]}
  - {name: cable_75, kind: cable, cuts: [74, 75, 76, 77]}
  - {name: cable_76, kind: cable, cuts: [75, 76, 77]}
  - {name: cable_77, kind: cable, cuts: [76, 77]}
  - {name: cable_78, kind: cable, cuts: [77]}
  - {name: cable_79, kind: cable, cuts: [78, 79, 80, 81, 82, 83]}
  - {name: cable_80, kind: cable, cuts: [79, 80, 81, 82, 83]}
  - {name: cable_81, kind: cable, cuts: [80, 81, 82, 83]}
  - {name: cable_82, kind: cable, cuts: [81, 82, 83]}
  - {name: cable_83, kind: cable, cuts: [82, 83]}
  - {name: cable_84, kind: cable, cuts: [83]}
  - {name: cable_85, kind: cable, cuts: [84, 85, 86, 87, 88, 89]}
  - {name: cable_86, kind: cable, cuts: [85, 86, 87, 88, 89]}
  - {name: cable_87, kind: cable, cuts: [86, 87, 88, 89]}
  - {name: cable_88, kind: cable, cuts: [87, 88, 89]}
  - {name: cable_89, kind: cable, cuts: [88, 89]}
  - {name: cable_90, kind: cable, cuts: [89]}
  - {name: cable_91, kind: cable, cuts: [90, 91, 92, 93, 94, 95]}
  - {name: cable_92, kind: cable, cuts: [91, 92, 93, 94, 95]}
  - {name: cable_93, kind: cable, cuts: [92, 93, 94, 95]}
  - {name: cable_94, kind: cable, cuts: [93, 94, 95]}
  - {name: cable_95, kind: cable, cuts: [94, 95]}
  - {name: cable_96, kind: cable, cuts: [95]}
  - {name: cable_97, kind: cable, cuts: [96, 97, 98, 99]}
  - {name: cable_98, kind: cable, cuts: [97, 98, 99]}
  - {name: cable_99, kind: cable, cuts: [98, 99]}
  - {name: cable_100, kind: cable, cuts: [99]}
