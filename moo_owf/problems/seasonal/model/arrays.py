"""An instance as plain arrays, and the conventions that all kernels share.

The state is seen at the start of a period. A component of age a has survived a periods; a broken one failed in
the last period or waits since. Replacement is instant, at the prices of that period.

Every policy is two tables, component by period. A working component is replaced once it has reached that period's
`ages`, and a broken one once it has waited that period's `waits`. A block is thus a critical age of 1.
"""

from typing import Any, NamedTuple

import numpy as np

from moo_owf.problems.seasonal.model.instance import Component, SeasonalInstance
from moo_owf.problems.seasonal.model.lives import life_table

NEVER = 2**30  # a critical age that nothing reaches
MAX_RULE, SEPARATE_RULE, ONCE_RULE, CAMPAIGN_RULE = range(4)
_RULES = {"max": MAX_RULE, "separate": SEPARATE_RULE, "once": ONCE_RULE, "campaign": CAMPAIGN_RULE}
# What can happen to a component in a period, and the event axis of rates and of prices: the repair of a failure just
# found, a repair that was put off, a preventive replacement, or a period spent broken.
FRESH, LATE, PREVENTIVE, WAITING = range(4)
EVENTS = 4
# Costs that differ by a smaller share than this are equal. Proofs hold to this precision.
PRECISION = 1e-7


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
    """The critical ages of a table of blocks: 1 in a block, and `NEVER` elsewhere."""
    return np.where(blocks, 1, NEVER)


def gaps_before(blocks: np.ndarray) -> np.ndarray:
    """For each period along the last axis, the periods since the last block before it, at most the cycle."""
    periods = blocks.shape[-1]
    places = np.arange(2 * periods)
    last = np.maximum.accumulate(np.where(np.concatenate([blocks, blocks], axis=-1), places, -1), axis=-1)
    return np.minimum(places[periods:] - last[..., periods - 1 : -1], periods)
