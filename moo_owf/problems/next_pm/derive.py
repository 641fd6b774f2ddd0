"""The next-visit instance of a farm. Month 1 is the farm's start_month."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.core.weibull import hazard_over
from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.site import Farm
from moo_owf.pricing.jobs import Periods, campaign_cost, job_cost
from moo_owf.pricing.waiting import job_times

_MONTHS = Periods.of_year(12)


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance as plain data: lives in months, costs by calendar month, and a fleet that shares campaigns."""
    components = farm.components(farm.description.next_pm)
    names = [each.name for each in components]
    ages = np.column_stack([farm.ages_days[name] for name in names]) / DAYS_PER_MONTH
    # Without wear, age tells nothing. Frequent failures of such parts would end every plan for the others.
    wearing = [each for each in components if farm.life(each).shape > 1] or components
    own_ages = ages[_leading_turbine(farm, wearing)].tolist()
    # Campaigns are those of the vessel that is dearest to call.
    vessels = [farm.work(each, "preventive").vessel for each in wearing]
    vessel = max(vessels, key=lambda each: (float(campaign_cost(each, 0)), each.day_rate or 0))
    repair_fee = float(min(job_cost(farm, each, "corrective", _MONTHS).mobilisation.min() for each in components))
    rows = zip(farm.turbines, ages.tolist(), strict=True)
    return {
        "horizon": round(12 * farm.need("remaining_years")),
        "currency": farm.description.currency,
        "corrective_setup_cost": repair_fee,
        "preventive_setup_cost": vessel.mobilisation_cost * vessel.is_called,
        "components": [
            {**_component(farm, each, vessel, repair_fee), "age": age, "run_to_failure": each not in wearing}
            for each, age in zip(components, own_ages, strict=True)
        ],
        "fleet": [{"name": turbine, "ages": dict(zip(names, row, strict=True))} for turbine, row in rows],
        "campaigns": {
            "days_a_month": DAYS_PER_MONTH * max(1, *vessel.count) * (1 if vessel.is_called else vessel.teams),
            "charter_days": (vessel.charter_days or 0) * vessel.is_called,
            "day_rate": farm.need_of(vessel, "day_rate"),
        },
        "count_every_failure": True,
        "replace_at_repairs": all(farm.work(each, "corrective").vessel == vessel for each in wearing),
        "site": farm.site.model_dump(mode="json"),
    }


def _leading_turbine(farm: Farm, components: list[Component]) -> int:
    """The one that the farm file names, or else the one most likely to fail in the coming month."""
    if (name := farm.description.next_pm.turbine) is not None:
        if name not in farm.turbines:
            raise InputError(
                f"{farm.path}: next_pm.turbine={name!r} is not a turbine. {suggest(name, farm.turbines[:30])}"
            )
        return farm.turbines.index(name)
    hazards = []
    for each in components:
        (shape, scale, _), age = farm.life(each), farm.ages_days[each.name]
        hazards.append(hazard_over(age, DAYS_PER_MONTH, scale, shape))
    return int(np.argmax(np.sum(hazards, axis=0)))


def _component(farm: Farm, component: Component, campaign_vessel: Vessel, repair_fee: float) -> dict[str, Any]:
    life, work = farm.life(component), farm.work(component, "preventive")
    repair, planned = (job_cost(farm, component, action, _MONTHS) for action in ("corrective", "preventive"))
    days: dict[Vessel, np.ndarray] = defaultdict(lambda: np.zeros(12))
    for step, held in zip(work.steps, job_times(farm, work, _MONTHS).step_days, strict=True):
        days[step.vessel] += held
    own_calls = sum(campaign_cost(vessel, held) for vessel, held in days.items() if vessel != campaign_vessel)
    return {
        "name": component.name,
        "weibull_scale": life.scale_days / DAYS_PER_MONTH,
        "weibull_shape": life.shape,
        "corrective_cost": _monthly(repair.total - repair_fee),
        "preventive_cost": _monthly(planned.without_mobilisation + own_calls),
        "value_loss": component.value_loss_per_month,
        "closed_months": (np.flatnonzero(~planned.possible) + 1).tolist(),
        "notice_months": farm.site.month_of(math.ceil(work.notice_days) - 1) + 1,
        "vessel_days": _monthly(days[campaign_vessel]) if campaign_vessel in days else None,
        "downtime_days": float(repair.downtime_days.mean()),
    }


def _monthly(values: np.ndarray) -> float | list[float]:
    """One figure if the seasons make no difference."""
    return float(values.mean()) if np.allclose(values, values[0], rtol=1e-9) else values.tolist()
