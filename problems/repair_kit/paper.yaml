# The largest case of Neves-Moreira, Veldman and Teunter, Tables 1-4.
turbines: 100
days: 16
jobs_per_day: null  # the paper prints 3, but its costs can only be reached without a limit
hold_volume: 250
downtime_cost: 10000
resupply: {volume: 20, lead_days: 2, cost: 1000}
scenarios: 200
weather: normal
starting_wear: new

# Holding costs are Table 3's yearly figures divided by 365.
parts:
  - {name: pitch, volume: 10, holding_cost: 0.0225178, wear: {scale: 0.204, wind: 0.05}}
  - {name: generator, volume: 8, holding_cost: 0.003, wear: {scale: 0.156, rain: 0.05}}
  - {name: gearbox, volume: 9, holding_cost: 0.0075041, wear: {scale: 0.084, temperature: 0.05}}
  - {name: electrical, volume: 2, holding_cost: 0.0022521, wear: {scale: 0.072, wind: 0.025, rain: 0.025, temperature: 0.025}}
  - {name: converter, volume: 5, holding_cost: 0.0030027, wear: {scale: 0.036}}
