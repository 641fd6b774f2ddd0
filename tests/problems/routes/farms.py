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


def round_farm():
    """A farm file in round numbers: a turbine earns 4,800 a day, and ship and crew cost 10,000."""
    costs = {"corrective_cost": 50_000, "preventive_cost": 20_000, "corrective_hours": 36, "preventive_hours": 12}
    return {
        "electricity_price_per_mwh": 100,
        "remaining_years": 10,
        "layout": [{"turbine": "A", "x_km": 0, "y_km": 0}, {"turbine": "B", "x_km": 2, "y_km": 0}],
        "base": {"distance_km": 10},
        "turbine": {"power_curve": [{"wind m/s": 0, "MW": 2}, {"wind m/s": 40, "MW": 2}], "hub_height_m": 100},
        "wind": {"weibull_shape": 3, "weibull_scale_ms": 10},
        "components": [{"name": "gear", "weibull_shape": 3, "weibull_scale_years": 2, "age_years": 1.05, **costs}],
        "vessels": [{"name": "ship", "day_rate": 9_000, "mobilisation_cost": 7_000, "speed_knots": 10}],
        "crews": {action: {"vessel": "ship", "technicians": 2} for action in ("corrective", "preventive")},
        "technician_day_rate": 500,
    }
