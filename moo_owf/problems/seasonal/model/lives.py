"""A Weibull life counted in whole periods: a part that fails in one is found broken at the start of the next."""

import math
from typing import NamedTuple

import numpy as np

from moo_owf.core import weibull
from moo_owf.problems.seasonal.model.instance import MAX_AGE, Component

# Ages with a survival below this share one state in value iteration.
_RARE_SURVIVAL = 1e-7
_MOST_COARSE_AGES = 300


class LifeTable(NamedTuple):
    """One component's row of the like-named fields of `Model`, in their order."""

    hazard: np.ndarray
    oldest: int
    oldest_hazard: float
    coarse_oldest: int
    coarse_hazard: float
    mean_life: float
    renewal: np.ndarray
    wrapped_life: np.ndarray


def life_table(component: Component, periods: int, ageless: bool = False) -> LifeTable:
    """What the kernels need to know of a component's life, for a cycle of so many `periods`.

    With survival S, a life is d periods with chance f(d) = S(d - 1) - S(d), and its mean is Σ S(a) over a >= 0.
    A position whose part is new at time 0, and is repaired at once, is found broken at time d with chance
    u(d) = Σ f(j) u(d - j) over j = 1..d, where u(0) = 1: the discrete renewal equation.

    An `ageless` component is not searched, so value iteration takes all its ages as one.
    """
    scale, shape = component.weibull_scale, component.weibull_shape
    ages = np.arange(MAX_AGE + periods + 2)
    survival = weibull.survival(ages, scale, shape)
    hazard = np.where(survival[:-1] > 0, weibull.failure_chance(ages[:-1], 1, scale, shape), 1.0)
    dying = survival[:-1] * hazard
    beyond = weibull.survival_sum_from(ages[-1], scale, shape)
    oldest = int(np.clip(np.count_nonzero(survival >= _RARE_SURVIVAL), 1, MAX_AGE))
    oldest = 1 if ageless else oldest
    wears = shape > 1 and survival[oldest] < 0.5
    coarse_oldest = oldest if wears else min(oldest, _MOST_COARSE_AGES, math.ceil(2 * scale))

    def hazard_from(age: int) -> float:
        """The constant hazard that gives a part of this age its mean remaining life."""
        return min(1.0, survival[age] / (survival[age:-1].sum() + beyond)) if survival[age] > 0 else 1.0

    renewal = np.ones(periods + 1)
    for d in range(1, periods + 1):
        renewal[d] = dying[:d] @ renewal[d - 1 :: -1]
    return LifeTable(
        hazard,
        oldest,
        hazard_from(oldest),
        coarse_oldest,
        hazard_from(coarse_oldest),
        survival[:-1].sum() + beyond,
        np.minimum(renewal, 1),
        np.bincount(ages[1:] % periods, dying, periods) + survival[-1] / periods,
    )
