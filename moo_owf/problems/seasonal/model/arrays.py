"""An instance as plain arrays, and the conventions that all kernels share.

The state is seen at the start of a period. A component of age a has survived a periods; a broken one failed in
the last period or waits since. Replacement is instant, at the prices of that period.

Every policy is two tables, component by period. A working component is replaced once it has reached that period's
`ages`, and a broken one once it has waited that period's `waits`. A block is thus a critical age of 1.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from moo_owf.core import weibull
from moo_owf.problems.seasonal.model.instance import MAX_AGE, Component, SeasonalInstance

INFINITE_AGE = 2**30  # a critical age that nothing reaches
MAX_RULE, SEPARATE_RULE, ONCE_RULE, CAMPAIGN_RULE = range(4)
_RULES = {"max": MAX_RULE, "separate": SEPARATE_RULE, "once": ONCE_RULE, "campaign": CAMPAIGN_RULE}
# What can happen to a component in a period, and the event axis of rates and of prices: the repair of a failure just
# found, a repair that was put off, a preventive replacement, or a period spent broken.
FRESH, LATE, PREVENTIVE, WAITING = range(4)
EVENTS = 4
# Costs that differ by a smaller share than this are equal. Proofs hold to this precision.
PRECISION = 1e-7
# Ages with a survival below this share one state in value iteration.
_RARE_SURVIVAL = 1e-7
_MOST_COARSE_AGES = 300


class Model(NamedTuple):
    """An instance as arrays over the periods of the cycle, in a form that kernels accept."""

    preventive: np.ndarray  # [component, period], as are the next two
    corrective: np.ndarray
    waiting: np.ndarray
    setup: np.ndarray  # [period]; under the campaign rule a campaign's cost, and `corrective` holds a repair's own
    rule: int
    max_wait: int
    years: int
    may_run_to_failure: bool
    turbines: int  # that share a campaign
    in_campaign: np.ndarray  # [component]
    closed: np.ndarray  # [component, period]: no preventive work can be done
    plannable: np.ndarray  # [component, period]: a search may choose preventive work
    failure_weight: np.ndarray  # [component]: the failures that one found stands for; `corrective` includes it
    hazard: np.ndarray  # [component, age]: the chance to fail within the period, if left alone
    oldest: np.ndarray  # [component]: the age that stands for itself and all above
    oldest_hazard: np.ndarray  # [component]: the constant hazard from there on that keeps the mean life
    coarse_oldest: np.ndarray  # the same two for heuristics: far younger for parts that do not wear
    coarse_hazard: np.ndarray
    mean_life: np.ndarray  # [component], in whole periods
    renewal: np.ndarray  # [component, d]: the chance to be found broken d periods after a block
    wrapped_life: np.ndarray  # [component, d]: the chance that a life is d periods, modulo the cycle

    @property
    def searched(self) -> np.ndarray:
        """For each component, whether a search may give it any preventive work."""
        return np.asarray(self.plannable.any(axis=1))


def season_factor(instance: SeasonalInstance) -> np.ndarray:
    """What a cost given as a number is multiplied by, in each period of the year."""
    per_year = instance.periods_per_year
    return 1 + instance.seasonality * np.cos(2 * np.pi * np.arange(per_year) / per_year)


def build_model(instance: SeasonalInstance) -> Model:
    """The arrays of an instance.

    Parameters
    ----------
    instance
        Its costs may be numbers or tables.

    Returns
    -------
    A model whose costs are all tables, repeated for each year of the cycle.
    """
    per_year, years = instance.periods_per_year, instance.cycle_years
    season = season_factor(instance)

    def table(cost: float | tuple[float, ...] | None, factor: np.ndarray = season) -> np.ndarray:
        return np.tile(np.array(cost, dtype=float) if isinstance(cost, tuple) else (cost or 0.0) * factor, years)

    components = instance.components
    waiting = [instance.waiting_cost if each.waiting_cost is None else each.waiting_cost for each in components]
    left = np.array([each.run_to_failure and instance.allow_run_to_failure for each in components])
    lives = [life_table(each, instance.cycle_periods, ageless) for each, ageless in zip(components, left, strict=True)]
    # A failure is found half a period late on average, and meanwhile nothing fails. The weight makes up for that.
    weight = np.array([life.mean_life / each.mean_life for life, each in zip(lives, components, strict=True)])
    weight = weight if instance.repeat_failures else np.ones_like(weight)
    rule, setup = _RULES[instance.setup_rule], table(instance.setup_cost, np.ones(per_year))
    corrective = weight[:, None] * np.array([table(each.corrective_cost) for each in components])
    if rule == CAMPAIGN_RULE:
        corrective += weight[:, None] * setup
        setup = setup if instance.campaign_cost is None else table(instance.campaign_cost, np.ones(per_year))
    elif rule != ONCE_RULE:
        corrective += (weight[:, None] - 1) * setup
    closed = np.tile([np.isin(np.arange(per_year) + 1, each.closed_periods) for each in components], years)
    return Model(
        np.array([table(each.preventive_cost) for each in components]),
        corrective,
        np.array([table(cost) for cost in waiting]),
        setup,
        rule,
        instance.max_wait,
        years,
        instance.allow_run_to_failure,
        instance.turbines,
        np.array([each.in_campaign for each in components]),
        closed,
        ~closed & ~left[:, None],
        weight,
        *(np.array(field) for field in zip(*lives, strict=True)),
    )


def shortened(model: Model, years: int) -> Model:
    """The model with a cycle of so many `years`, which divide its own, for policies that repeat as often."""
    periods = len(model.setup) // model.years * years
    names = ("preventive", "corrective", "waiting", "setup", "closed", "plannable")
    tables = {name: getattr(model, name)[..., :periods].copy() for name in names}
    wrapped_life = model.wrapped_life.reshape(-1, model.years // years, periods).sum(axis=1)
    return model._replace(years=years, wrapped_life=wrapped_life, **tables)


def one_year(model: Model) -> Model:
    """The model for policies that repeat yearly."""
    return shortened(model, 1)


def coarse(model: Model) -> Model:
    """The model with fewer ages for parts that do not wear, for choices that are costed exactly afterwards."""
    return model._replace(oldest=model.coarse_oldest, oldest_hazard=model.coarse_hazard)


def repeats_yearly(table: np.ndarray, years: int) -> bool:
    """Whether all `years` along the last axis of a table over the cycle are alike."""
    by_year = table.reshape(*table.shape[:-1], years, -1)
    return bool((by_year == by_year[..., :1, :]).all())


def without_seasons(instance: SeasonalInstance) -> SeasonalInstance:
    """The instance with no closed period, and every cost at its mean over the periods in which it can be incurred."""

    def levelled(owner: SeasonalInstance | Component) -> dict[str, Any]:
        return {key: float(np.mean(value)) for key, value in owner if key.endswith("_cost") and value is not None}

    def opened(component: Component) -> Component:
        fields, closed = levelled(component), np.unique(np.array(component.closed_periods, int)) - 1
        if len(closed) == instance.periods_per_year:
            return component.model_copy(update=fields)
        if isinstance(component.preventive_cost, tuple):
            fields["preventive_cost"] = float(np.delete(component.preventive_cost, closed).mean())
        return component.model_copy(update={**fields, "closed_periods": ()})

    components = tuple(map(opened, instance.components))
    return instance.model_copy(update={**levelled(instance), "seasonality": 0.0, "components": components})


def has_seasons(model: Model) -> bool:
    """Whether any cost that a policy can incur, or whether work can be done, differs between periods."""
    tables = [model.preventive, model.corrective, model.setup, *([model.waiting] if model.max_wait else [])]
    return any((table != table[..., :1]).any() for table in [*tables, model.closed])


def block_ages(blocks: np.ndarray) -> np.ndarray:
    """The critical ages of a table of blocks: 1 in a block, and `INFINITE_AGE` elsewhere."""
    return np.where(blocks, 1, INFINITE_AGE)


def gaps_before(blocks: np.ndarray) -> np.ndarray:
    """For each period along the last axis, the periods since the last block before it, at most the cycle."""
    periods = blocks.shape[-1]
    indices = np.arange(2 * periods)
    last = np.maximum.accumulate(np.where(np.concatenate([blocks, blocks], axis=-1), indices, -1), axis=-1)
    return np.minimum(indices[periods:] - last[..., periods - 1 : -1], periods)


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

    Lives are counted in whole periods: a part that fails in one is found broken at the start of the next.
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
