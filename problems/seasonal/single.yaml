# Table 1 of van Gelder (2023), upper half. The thesis varies seasonality from 0 to 0.5.
# Times are in periods, here months.
periods_per_year: 12
cycle_years: 1
seasonality: 0
setup_cost: 0
setup_rule: max
max_age: 50      # binds arp only
max_wait: 0      # the thesis's delayed repair is 5
waiting_cost: 4
currency: k$
components:
  - {name: component, weibull_scale: 12, weibull_shape: 2, preventive_cost: 10, corrective_cost: 50}
