"""How near the logistics simulator comes to `strategy`'s own, given only what a stored strategy instance holds."""

import math

import numpy as np

import moo_owf
from moo_owf.core.policy import RunToFailure, Thresholds
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator
from tests.benchmarks.inputs import farm_file

_LIFETIMES = 1_000
_DECISIONS = (
    "run_to_failure",
    {"psi1": 0.6, "zeta": 0.001},
    {"psi1": 0.6, "zeta": 0.1},
    {"psi1": 0.9, "zeta": 0.05},
)


def translated(stored):
    """For vessels on request, without shocks, uncertainty, major or basic repairs, which have no counterpart."""

    def job(part, action):
        own, (material, hours) = part.job(action), part.material_and_hours(action)
        vessel, _ = stored.team(own, action)
        # Storms are gone from the instance. The days that they cost can only be added to the work.
        hours += np.mean(own.lost_workdays) * (vessel.shift_hours or stored.shift_hours)
        return {"hours": hours, "material": 1000 * material, "vessels": vessel.name, "lead_days": round(own.lead_days)}

    failures = [
        {
            **part.model_dump(include={"name", "weibull_shape", "prediction_error", "output"}),
            "failures_per_year": DAYS_PER_YEAR / part.mean_life,
            "age_years": [age / DAYS_PER_YEAR for age in part.age],
            "repair": job(part, "corrective"),
            "replace": job(part, "preventive"),
        }
        for part in stored.components
    ]
    vessels = [
        {
            **each.model_dump(include={"name", "teams", "shift_hours", "workable_share", "mobilisation_days", "count"}),
            "day_rate": 1000 * each.day_rate * (not each.count),
            "mobilisation_cost": 1000 * each.mobilisation_cost,
            "stays_offshore": True,
            "finishes_jobs": True,
            "charter": {"days": math.ceil(each.charter_days or 1), "extension_days": each.extension_days},
        }
        for each in stored.vessels
    ]
    return LogisticsInstance(
        **stored.model_dump(include={"turbines", "years", "start_month", "electricity_price", "shift_hours"}),
        power_curve=[(0, 0), (100, 100_000)],  # a megawatt for each m/s
        generated_weather={"mean_wind_speed_ms": stored.monthly_power_mw, "mean_wave_height_m": 0, "wind_shape": 50},
        review_days=round(stored.years * DAYS_PER_YEAR / stored.decision_points),
        failures=failures,
        vessels=vessels,
    )


def long_translation():
    """The logistics simulator's values over `strategy`'s, less one, in per cent."""
    return compared(moo_owf.make_problem("strategy", farm=farm_file(), n_jobs=1).instance)


def compared(stored):
    instance = translated(stored)
    simulator, current = Simulator(instance), current_decision(instance)
    for decision in _DECISIONS:
        keys = {"decision": decision, "replications": _LIFETIMES, "n_jobs": 1}
        own = moo_owf.solve("strategy", instance=stored.model_dump(mode="json"), algorithm="evaluate", **keys)
        policy = RunToFailure() if isinstance(decision, str) else Thresholds(**decision)
        found = simulator.run(current.playing(policy), 0, range(_LIFETIMES)).yearly()
        scales = {"cost": 1000, "production_loss": 1, "profit_loss": 1000}
        errors = [found["profit_loss"].std() / _LIFETIMES**0.5, 1000 * own["profit_loss_standard_error"].item()]
        error = round(100 * math.hypot(*errors) / found["profit_loss"].mean(), 1)
        yield {"decision": str(decision), "standard error of profit_loss": error} | {
            name: round(100 * (found[name].mean() / scale / own[name].item() - 1), 1) for name, scale in scales.items()
        }
