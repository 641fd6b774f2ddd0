"""The next-visit instance of a farm. Month 1 is the farm's start_month."""

from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.units import DAYS_PER_MONTH
from moo_owf.core.weibull import hazard_over
from moo_owf.farm.description import Component
from moo_owf.farm.jobs import Periods, mobilisation_cost, replacement_cost
from moo_owf.farm.site import Farm


def from_farm(farm: Farm) -> dict[str, Any]:
    """The instance as plain data: lives and ages in months, and a fleet if the turbines' ages differ."""
    components = farm.components(farm.description.next_pm)
    names = [each.name for each in components]
    ages = np.column_stack([farm.ages_days[name] for name in names]) / DAYS_PER_MONTH
    own_ages = ages[_leading_turbine(farm, components)].tolist()
    data = {
        "horizon": round(12 * farm.need("remaining_years")),
        "currency": farm.description.currency,
        "corrective_setup_cost": mobilisation_cost(farm, "corrective"),
        "preventive_setup_cost": mobilisation_cost(farm, "preventive"),
        "components": [_component(farm, *each) for each in zip(components, own_ages, strict=True)],
    }
    if np.ptp(ages, axis=0).any():
        rows = zip(farm.turbines, ages.tolist(), strict=True)
        data["fleet"] = [{"name": turbine, "ages": dict(zip(names, row, strict=True))} for turbine, row in rows]
    return data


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


def _component(farm: Farm, component: Component, age: float) -> dict[str, Any]:
    life, months = farm.life(component), Periods.of_year(12)
    return {
        "name": component.name,
        "weibull_scale": life.scale_days / DAYS_PER_MONTH,
        "weibull_shape": life.shape,
        "age": age,
        # The model has no seasons, so it gets the year's mean.
        "corrective_cost": float(replacement_cost(farm, component, "corrective", months).mean()),
        "preventive_cost": float(replacement_cost(farm, component, "preventive", months).mean()),
        "value_loss": component.value_loss_per_month,
    }
