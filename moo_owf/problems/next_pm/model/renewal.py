"""The long-run costs per month that plans are priced with, by the renewal-reward theorem.

A cycle starts with new components and ends at the first failure or at a visit after t months. The rate q_t is
its expected cost over its expected length, and the long-run cost is the least q_t, never visiting included. For one
component with survival S, corrective cost g, preventive cost h (both with their set-up) and value loss m,

    q_t = ((1 - S(t)) g + S(t) (h + m t)) / (S(0) + ... + S(t - 1)).

Reference: Yu, Carlson and Sagitov, Algorithms 16(7), 2023, equations 1 and 5.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.weibull import survival_sum_from
from moo_owf.problems.next_pm.model import kernel
from moo_owf.problems.next_pm.model.instance import NextPMInstance
from moo_owf.problems.next_pm.model.lives import field_of, month_before, monthly_hazard, survival_of

# Cycles are not bounded by the horizon: that would force a visit on a component that is best left to fail.
LONGEST_CYCLE = 6_000
_NEGLIGIBLE_SURVIVAL = 1e-16


class Cycles(NamedTuple):
    """Cycles of 1, 2, ... months, in the last axis."""

    cost: np.ndarray
    length: np.ndarray
    failure_cost: np.ndarray  # the part of `cost` that failures cause

    @property
    def rates(self) -> np.ndarray:
        return self.cost / self.length


class LongRun(NamedTuple):
    """Each component on its own, paying both set-up costs alone."""

    rates: np.ndarray  # q_t as [component, t - 1]
    corrective_rate: np.ndarray  # q_infinity
    rate: np.ndarray  # c_j
    interval: np.ndarray  # the best t; infinite where prevention never pays


def build_model(instance: NextPMInstance) -> tuple[kernel.Model, LongRun]:
    """Work out all that does not depend on the components' present ages.

    Parameters
    ----------
    instance
        The turbine. Its ages and fleet are not used.

    Returns
    -------
    The arrays that the kernels plan with, and each component's long-run costs.
    """
    components, horizon = instance.components, instance.horizon
    # Virtual costs at the end of the longest cycle look a horizon further.
    hazard = monthly_hazard(components, np.arange(LONGEST_CYCLE + horizon + 1.0))
    hazard[:, 0] = 0
    alone = _component_cycles(instance, hazard[:, 1 : LONGEST_CYCLE + 1])
    long_run = _long_run(instance, alone, survival_of(hazard[:, : LONGEST_CYCLE + 1])[:, -1])
    model = kernel.Model(
        start=instance.start,
        horizon=horizon,
        corrective_setup_cost=float(instance.corrective_setup_cost),
        preventive_setup_cost=float(instance.preventive_setup_cost),
        corrective_cost=field_of(components, "corrective_cost"),
        preventive_cost=field_of(components, "preventive_cost"),
        value_loss=field_of(components, "value_loss"),
        component_rate=long_run.rate,
        new_hazard=hazard,
        new_cost=_new_cost(alone, long_run.rate, horizon),
        turbine_rate=0.0,
    )
    return model._replace(turbine_rate=_turbine_rate(model)), long_run


def _cycles(hazard: np.ndarray, failure_cost: np.ndarray, visit_cost: np.ndarray) -> Cycles:
    """The arguments are by month and given survival so far, as in `kernel.Prices`."""
    survival = survival_of(hazard)
    reached = month_before(survival)
    failures = np.cumsum(reached * failure_cost, axis=-1)
    return Cycles(failures + survival * visit_cost, np.cumsum(reached, axis=-1), failures)


def _component_cycles(instance: NextPMInstance, hazard: np.ndarray) -> Cycles:
    corrective, preventive, value_loss = (
        field_of(instance.components, name)[:, None] for name in ("corrective_cost", "preventive_cost", "value_loss")
    )
    visit_cost = instance.preventive_setup_cost + preventive + value_loss * np.arange(1, LONGEST_CYCLE + 1)
    return _cycles(hazard, hazard * (instance.corrective_setup_cost + corrective), visit_cost)


def _long_run(instance: NextPMInstance, alone: Cycles, final_survival: np.ndarray) -> LongRun:
    mean_life = alone.length[:, -1].copy()
    for place in np.flatnonzero(final_survival > _NEGLIGIBLE_SURVIVAL):
        component = instance.components[place]
        mean_life[place] += survival_sum_from(LONGEST_CYCLE, component.weibull_scale, component.weibull_shape)
    corrective_rate = (instance.corrective_setup_cost + field_of(instance.components, "corrective_cost")) / mean_life
    rates = alone.rates
    pays = rates.min(axis=1) < corrective_rate * (1 - kernel.LEAST_GAIN)
    interval = np.where(pays, rates.argmin(axis=1) + 1, np.inf)
    return LongRun(rates, corrective_rate, np.where(pays, rates.min(axis=1), corrective_rate), interval)


def _new_cost(alone: Cycles, rate: np.ndarray, horizon: int) -> np.ndarray:
    """f*(t, 0) for every month at once. With r months left, a first cycle is followed by the long-run rate."""
    rate, left = rate[:, None], np.arange(1, horizon + 1)
    cost, length, failure_cost = (each[:, :horizon] for each in alone)
    with_visit = np.minimum.accumulate(cost - rate * length, axis=1)
    by_months_left = np.minimum(with_visit + rate * left, failure_cost + rate * (left - length))
    return np.ascontiguousarray(np.pad(by_months_left[:, ::-1], ((0, 0), (0, 1))))


def _turbine_rate(model: kernel.Model) -> float:
    """c of equation 5: every event renews all components, each at the lower of its real cost and b(0, a)."""
    hazard = model.new_hazard[:, : LONGEST_CYCLE + 1]
    survival = np.cumprod((1 - hazard).prod(axis=0))
    last = min(LONGEST_CYCLE, int(np.count_nonzero(survival > _NEGLIGIBLE_SURVIVAL)))
    virtual_cost = kernel.virtual_cost_by_age(model, 0, last)
    prices = kernel.empty_prices(last)
    kernel.price_months(model, kernel.Outlook(np.zeros(len(hazard)), model.new_hazard, virtual_cost), 0, 0.0, prices)
    # The last cycle stands for never visiting, so it pays for no set-up.
    prices.visit_cost[last] -= model.preventive_setup_cost
    return float(_cycles(prices.hazard[1:], prices.failure_cost[1:], prices.visit_cost[1:]).rates.min())
