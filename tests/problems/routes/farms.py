"""Instances of the kind that an operator brings, for tests and benchmarks."""

import math
from itertools import cycle, islice

import numpy as np

# Weibull shape, scale in days and replacement cost.
PARTS = ((3, 3000, 185_000), (2, 3750, 45_000), (3, 2400, 230_000), (2, 3300, 60_000), (3, 1858, 14_000))


def old_farm(turbines, components=5, periods=24, oldest=130, **generator):
    side = math.ceil(math.sqrt(turbines))
    return {
        "periods": periods,
        "period_days": 30.4,
        "revenue_per_turbine_period": (130_000 * (1 + 0.35 * np.cos(np.arange(periods) * np.pi / 6))).tolist(),
        "components": [
            {"name": f"part {index}", "weibull_shape": shape, "weibull_scale_days": scale, "replacement_cost": cost}
            for index, (shape, scale, cost) in enumerate(islice(cycle(PARTS), components))
        ],
        "initial_ages": np.random.default_rng(0).integers(0, oldest, (turbines, components)).tolist(),
        "rejuvenation_factors": [0.2, 0.6, 1.0],
        "cost_relation": "quadratic",
        "coordinates": [[1000 * (turbine // side), 1000 * (turbine % side)] for turbine in range(turbines)],
        "base": [40_000, 0],
        "generator": {"fixed_cost": 20_000, **generator},
    }
