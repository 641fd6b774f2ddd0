"""How often a row fails in the whole farm, and how long its repairs therefore wait for a spare."""

from dataclasses import replace

import numpy as np
from scipy.special import pdtrc

from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.core.weibull import failure_chance, mean_life, survival
from moo_owf.farm.description import Component
from moo_owf.farm.site import Farm
from moo_owf.farm.work import Work

_RENEWAL_STEPS = 240


def failures_per_year(farm: Farm, component: Component) -> float:
    """The expected failures of a row in the whole farm, as a yearly mean over the remaining life, without downtime.

    With f the chance of the first failure in each step of time, given the ages, and g that of a new part, the expected
    failures in step n are m(n) = f(n) + Σ m(k) g(n - k), summed over k < n. Without `remaining_years`, and for a life
    of only a few steps, the rate is one over the mean life.
    """
    (shape, scale, _), ages = farm.life(component), farm.ages_days[component.name]
    years, mean = farm.description.remaining_years, mean_life(scale, shape)
    step = (years or 0) * DAYS_PER_YEAR / _RENEWAL_STEPS
    if years is None or shape == 1 or mean < 10 * step:
        return len(ages) * DAYS_PER_YEAR / mean
    ends = step * np.arange(1, _RENEWAL_STEPS + 1)
    failures = np.diff(failure_chance(ages[:, None], ends, scale, shape).sum(axis=0), prepend=0)
    renewed = -np.diff(survival(ends - step / 2, scale, shape), prepend=1)  # from the middle of a step
    for now in range(_RENEWAL_STEPS):
        failures[now] = (failures[now] + failures[:now] @ renewed[now:0:-1]) / (1 - renewed[0])
    return float(failures.sum()) / years


def without_stock(farm: Farm, work: Work) -> Work:
    """The same job, with the mean wait for a spare in place of its stock S and its lead time L.

    By Palm's theorem the parts on order, N, are Poisson with mean λL. The jobs that wait number E[max(N - S, 0)] =
    λL P(N ≥ S) - S P(N > S), and by Little's law the mean wait is that over λ.
    """
    if not (work.stock and work.lead_days):
        return work
    steps, index = list(work.steps), next(index for index, step in enumerate(work.steps) if step.lead_days)
    lead = steps[index].lead_days
    component = next(each for each in farm.description.components if each.name == work.name)
    on_order = max(failures_per_year(farm, component) * lead / DAYS_PER_YEAR, 1e-12)
    share = float(pdtrc(work.stock - 1, on_order) - work.stock / on_order * pdtrc(work.stock, on_order))
    steps[index] = replace(steps[index], lead_days=round(share * lead))
    return replace(work, steps=tuple(steps), stock=0)
