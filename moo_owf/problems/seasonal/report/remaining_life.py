"""What a policy costs over the farm's remaining life, from today's ages. The objective is the long run instead."""

import math

import numpy as np

from moo_owf.problems.seasonal.model.arrays import EVENTS, FRESH, INFINITE_AGE, PREVENTIVE, Model, repeats_yearly
from moo_owf.problems.seasonal.model.instance import MAX_AGE, SeasonalInstance
from moo_owf.problems.seasonal.model.rates_kernel import expected_setups

# Years of the cycle whose forecasts differ by a smaller share tie, and the earliest is kept.
_TIE = 1e-9


def remaining_life_costs(instance: SeasonalInstance, model: Model, ages: np.ndarray) -> np.ndarray:
    """Follow the chances of each part's age through the remaining years, with repairs done at once.

    Parameters
    ----------
    instance, model
        An instance with `remaining_years`, and its arrays. A component without `ages` starts new.
    ages
        Critical ages: [policy, component, period].

    Returns
    -------
    Each policy's mean yearly cost for a turbine. The parts that are left at the end have no value.
    """
    assert instance.remaining_years is not None
    count = max(1, round(instance.remaining_years * instance.periods_per_year))
    # The failures of the last period are found at the start of one more, which has no preventive work.
    periods = (instance.first_period + np.arange(count + 1)) % len(model.setup)
    critical = ages[:, :, periods]
    critical[:, :, -1] = INFINITE_AGE
    critical[critical == 1] = 0  # a block takes even a part that is new today
    rates = np.zeros((len(ages), len(instance.components), EVENTS, len(periods)))
    for k, component in enumerate(instance.components):
        alike = (critical[:, k] == critical[0, k]).all()
        rates[:, k, FRESH], rates[:, k, PREVENTIVE] = _follow(
            model.hazard[k], component.ages, critical[: 1 if alike else None, k]
        )
    jobs = rates[:, :, FRESH] * model.corrective[:, periods] + rates[:, :, PREVENTIVE] * model.preventive[:, periods]
    setups = np.array([expected_setups(model, each) for each in rates]) @ model.setup[periods]
    return (jobs.sum(axis=(1, 2)) + setups) * instance.periods_per_year / count + instance.fixed_cost


def best_turn(instance: SeasonalInstance, model: Model, ages: np.ndarray) -> int:
    """The periods, in whole years, by which to put off the critical `ages` [component, period] to suit today's ages.

    In the long run it is all the same in which year a cycle starts, so the remaining life decides.
    """
    if instance.remaining_years is None or repeats_yearly(ages, model.years):
        return 0
    turns = np.arange(model.years) * instance.periods_per_year
    tables = np.array([np.roll(ages, turn, axis=1) for turn in turns])
    costs = remaining_life_costs(instance, model, tables)
    too_soon = (instance.first_period + np.arange(math.ceil(min(instance.notice, len(model.setup))))) % len(model.setup)
    rushed = (tables[:, :, too_soon] < INFINITE_AGE).any(axis=(1, 2))
    costs = costs if rushed.all() else np.where(rushed, np.inf, costs)
    return int(turns[np.argmax(costs <= costs.min() * (1 + _TIE))])


def _follow(hazard: np.ndarray, today: tuple[float, ...], critical: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chances of a repair and of a preventive replacement under `critical` ages, all three [policy, period]."""
    start = np.minimum(np.rint(today or (0,)), MAX_AGE).astype(int)
    ages = np.arange(min(MAX_AGE, start.max() + critical.shape[1]) + 1)
    hazard = hazard[ages]
    working = np.tile(np.bincount(start, minlength=len(ages)) / len(start), (len(critical), 1))
    repaired, replaced = np.zeros((2, *critical.shape))
    broken = np.zeros(len(critical))
    for t in range(critical.shape[1]):
        due = ages >= critical[:, t, None]
        repaired[:, t], replaced[:, t] = broken, (working * due).sum(axis=1)
        working[due] = 0
        working[:, 0] += broken + replaced[:, t]
        broken, lasting = working @ hazard, working * (1 - hazard)
        working[:, 0], working[:, 1:] = 0, lasting[:, :-1]
        working[:, -1] += lasting[:, -1]
    return repaired, replaced
