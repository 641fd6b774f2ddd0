# Case 1.2 with generated routes: short tours through neighbouring turbines instead of random groups.
extends: case1.2
name: neighbours
routes: null
generator: {grouping: neighbours, turbines_per_route: 8, cost_per_km: 200, cost_per_component: 200, cost_per_factor: 200}
