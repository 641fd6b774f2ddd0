"""Small seeded instances under the farm conventions, which mix all the rules."""

import numpy as np

from moo_owf.problems.strategy.model.instance import StrategyInstance


def random_fields(seed):
    rng = np.random.default_rng(seed)

    def some(**options):
        return {name: value for name, value in options.items() if rng.random() < 0.4}

    def between(low, high, size=None):
        return np.asarray(rng.uniform(low, high, size)).tolist()

    names, turbines = ["ship", "boat", "barge"][: rng.integers(1, 4)], int(rng.integers(1, 7))

    def vessel(name):
        share = (rng.uniform(0.3, 1, 12) * (rng.random(12) > 0.15)).tolist()
        return {"name": name, "day_rate": between(1, 50)} | some(
            **{"mobilisation_cost": between(1, 90), "mobilisation_days": between(1, 40), "workable_share": share},
            **{"count": 1, "teams": 2, "own_crew": True, "shift_hours": 24, "transfer_hours": between(0, 3)},
            **{"closed_days": [(int(rng.integers(365)), 50)], "charter_days": between(2, 20)},
            **{"extension_days": between(0, 20), "trigger_jobs": 2, "trigger_days": between(5, 90)},
        )

    def job():
        return some(
            **{"vessel": str(rng.choice(names)), "technicians": 3, "lead_days": between(0, 20), "unbroken": True},
            **{"stops": str(rng.choice(["never", "visits"])), "lost_workdays": between(-0.3, 3, 12)},
            **{"days_before_visit": between(0, 3, 12), "other_steps_days": between(0, 9), "other_steps_cost": 7},
        )

    def component(name):
        fields = {"name": name, "weibull_scale": between(200, 1500), "weibull_shape": rng.choice([0.8, 1, 2, 3.5])}
        for action, size in {"corrective": 200, "preventive": 60, "basic": 4}.items():
            fields |= {f"{action}_cost": between(0, size), f"{action}_hours": between(0, size)}
        fields |= {
            "major_hours": between(1, 30),
            **{f"{each}_job": job() for each in ("corrective", "preventive", "major")},
        }
        return fields | some(
            **{"age": between(0, 900, turbines), "prediction_error": between(0, 0.4), "output": between(0.2, 1)},
            **{"age_factor": between(0, 0.8), "major_cost": between(1, 30), "exposed_to_shocks": True},
            **{"basic_hours": 0, "repair_factor": between(0.2, 0.8)},
        )

    shocks = {"scale_months": 9, "shape": 1.3, "critical_probability": 0.1, "influential_probability": 0.4}
    actions = ("corrective", "preventive", "major", "basic")
    return {
        **{
            "conventions": "farm",
            "turbines": turbines,
            "years": between(3, 8),
            "start_month": int(rng.integers(1, 13)),
        },
        **{"decision_points": int(rng.integers(5, 40)), "electricity_price": 90, "shift_hours": between(8, 16)},
        **{"technician_day_rate": 0.5, "monthly_power_mw": between(1, 4, 12), "major_repairs": rng.random() < 0.5},
        **{"repair_factors": [0.5, 0.7], "cost_exponent": 2, "time_exponent": 1.5},
        "vessels": [vessel(name) for name in names],
        "components": [component(name) for name in ["gear", "pump", "blade"][: rng.integers(1, 4)]],
        "crews": {action: {"vessel": str(rng.choice(names)), "technicians": 4} for action in actions},
        **some(shocks=shocks | {"age_increase": [0.2, 0.15, 0.1, 0.05]}),
    }


def random_instance(seed, **changes):
    return StrategyInstance(**random_fields(seed) | changes)


def random_thresholds(seed):
    psi1, part, zeta = np.random.default_rng([seed, 1]).uniform([0.4, 0.3, 0], [1.2, 0.95, 0.5]).tolist()
    return {"psi1": psi1, "psi2": psi1 * part, "zeta": zeta}
