"""Weibull lives on whole months, and what follows from them without any planning."""

from collections.abc import Sequence

import numpy as np

from moo_owf.core.weibull import failure_chance
from moo_owf.problems.next_pm.model.instance import Component, NextPMInstance


def field_of(components: Sequence[Component], name: str) -> np.ndarray:
    """One attribute of every component, as an array of floats."""
    return np.array([getattr(component, name) for component in components], dtype=float)


def monthly_hazard(components: Sequence[Component], ages: np.ndarray) -> np.ndarray:
    """The chance of failing in the month that ends at each age. `ages` is [..., component, month]."""
    scale, shape = (field_of(components, name)[:, None] for name in ("weibull_scale", "weibull_shape"))
    return failure_chance(np.maximum(ages, 1.0) - 1, 1, scale, shape)


def hazard_ahead(instance: NextPMInstance, ages: np.ndarray) -> np.ndarray:
    """Hazards as [..., component, month] of components with these ages at the start; zero until then."""
    hazard = np.zeros((*ages.shape, instance.horizon + 1))
    later = ages[..., None] + np.arange(1, instance.months + 1)
    hazard[..., instance.start + 1 :] = monthly_hazard(instance.components, later)
    return hazard


def survival_of(hazard: np.ndarray) -> np.ndarray:
    """The chance of no failure up to the end of each month, from monthly hazards in the last axis."""
    return np.cumprod(1 - hazard, axis=-1)


def month_before(survival: np.ndarray) -> np.ndarray:
    """Survival up to the beginning of each month."""
    return np.concatenate([np.ones_like(survival[..., :1]), survival[..., :-1]], axis=-1)


def failure_chances(instance: NextPMInstance) -> np.ndarray:
    """Without preventive work, the chance that each component fails in each month after the start."""
    components, months = instance.components, np.arange(1.0, instance.months + 1)

    def first_failure(ages: np.ndarray) -> np.ndarray:
        hazard = monthly_hazard(components, ages[:, None] + months)
        return hazard * month_before(survival_of(hazard))

    # The renewal equation: a month's failure is the first one, or that of an earlier month's replacement.
    chances, life = first_failure(field_of(components, "age")), first_failure(np.zeros(len(components)))
    for month in range(1, instance.months):
        chances[:, month] += np.einsum("jk,jk->j", chances[:, :month], life[:, month - 1 :: -1])
    return chances


def corrective_only_cost(instance: NextPMInstance) -> float:
    """The exact expected cost per month of replacing at failures only. Failures of one month share a set-up."""
    chances = failure_chances(instance)
    with np.errstate(divide="ignore"):
        any_failure = -np.expm1(np.log1p(-np.minimum(chances, 1)).sum(axis=0))
    monthly = field_of(instance.components, "corrective_cost") @ chances + instance.corrective_setup_cost * any_failure
    return float(monthly.mean())
