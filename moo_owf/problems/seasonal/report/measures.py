"""What a result holds about a policy: its figures, its arrays and a line that describes it."""

from typing import Any

import numpy as np
import xarray as xr

from moo_owf.problems.seasonal.model.arrays import (
    CAMPAIGN_RULE,
    INFINITE_AGE,
    PRECISION,
    PREVENTIVE,
    Model,
    repeats_yearly,
)
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.periods import duration, period_names, period_unit
from moo_owf.problems.seasonal.model.policy import Costing
from moo_owf.results.solution import Quantity, Solution

RUN_TO_FAILURE = "run to failure"
_MOST_NAMED = 4
_MOST_PERIODS_NAMED = 6
_MOST_MAIN_PERIODS = 4
_RARE_CHANCE = 1e-6
_GRID = ("component", "period")


def quantities(instance: SeasonalInstance) -> dict[str, Quantity]:
    """The label and unit of each value of a solution, the objectives first."""
    money, whose = f"{instance.currency}/year", " per turbine" if instance.site else ""
    return {
        "cost": Quantity(f"Cost{whose}", money, "lowest cost"),
        "failures": Quantity(f"Failures{whose}", "1/year", "fewest failures"),
        "preventive_cost": Quantity("Preventive replacements", money),
        "corrective_cost": Quantity("Corrective replacements", money),
        "setup_cost": Quantity("Set-ups", money),
        "waiting_cost": Quantity("Waiting for repair", money),
        "preventive_replacements": Quantity("Number of preventive replacements", "1/year"),
        "setups": Quantity("Number of set-ups", "1/year"),
    }


def values_of(instance: SeasonalInstance, model: Model, costing: Costing) -> dict[str, float]:
    """Each of `quantities` for a costed policy."""
    values = {
        "cost": costing.cost(model),
        "failures": costing.failures(model),
        **costing.cost_terms(model),
        "preventive_replacements": float(costing.rates[:, PREVENTIVE].sum()) / model.years,
        "setups": float(costing.setups.sum()) / model.years,
    }
    for name in ("cost", "corrective_cost"):
        values[name] += instance.fixed_cost
    return values


def solution(instance: SeasonalInstance, model: Model, costing: Costing, decision: dict[str, Any]) -> Solution:
    """A costed policy as a result holds it.

    Parameters
    ----------
    instance, model
        The instance and its arrays.
    costing, decision
        The policy with its chances, and the same as plain data.

    Returns
    -------
    Its yearly values, a line of description, and arrays by component and period.
    """
    alone, together = critical_ages(model, costing)
    unit = period_unit(instance.periods_per_year) + "s"
    arrays = {
        "critical_age": (alone, "Critical age", unit),
        "opportunity_age": (together, "Critical age beside other work", unit),
        "preventive_chance": (costing.rates[:, PREVENTIVE], "Chance of a preventive replacement", "1"),
        "repair_chance": (costing.repairs, "Chance of a corrective replacement", "1"),
    }
    details = xr.Dataset(
        {
            name: (
                _GRID,
                np.where(array < INFINITE_AGE, array, np.nan).astype(np.float32),
                {"long_name": label, "units": units},
            )
            for name, (array, label, units) in arrays.items()
        },
        coords={"component": np.array(instance.names, dtype=object), "period": np.arange(1, len(model.setup) + 1)},
    )
    return Solution(
        decision, _description(instance, costing, alone), values_of(instance, model, costing), details=details
    )


def left_to_fail(costing: Costing) -> np.ndarray:
    """Which components get no preventive work. A joint policy may allow it and yet never do it."""
    if costing.policy.earliest is None:
        return ~costing.policy.maintained
    return costing.rates[:, PREVENTIVE].sum(axis=1) <= PRECISION * costing.repairs.sum(axis=1)


def joint_policy(instance: SeasonalInstance, actions: np.ndarray) -> xr.Dataset:
    """The `actions` [period, state of each component] as a labelled array, with ages and waits on its axes."""
    wait = instance.max_wait
    meaning = "the age; 0 if just failed, and minus the periods waited since"
    axes = {
        f"state_{k}": (
            f"state_{k}",
            np.r_[-np.arange(wait + 1), 1 : size - wait],
            {"long_name": f"State of {name}", "comment": f"{meaning}. The last age stands for all above it."},
        )
        for k, (name, size) in enumerate(zip(instance.names, actions.shape[1:], strict=True))
    }
    periods = {"joint_period": np.arange(1, len(actions) + 1)}
    attrs = {"long_name": "Joint policy", "comment": "bit k is set if component k, counted from 0, is replaced"}
    return xr.Dataset({"joint_policy": ((*periods, *axes), actions, attrs)}, coords={**periods, **axes})


def critical_ages(model: Model, costing: Costing) -> tuple[np.ndarray, np.ndarray]:
    """The ages from which a component is replaced while the others are young, and in any state of theirs."""
    policy, actions = costing.policy, costing.actions
    if policy.earliest is None or actions is None:
        # Over a long cycle, ages that are hardly ever reached would hide the few that make up the plan.
        shows_all = repeats_yearly(policy.ages, model.years) and model.rule != CAMPAIGN_RULE
        shown = shows_all | (costing.rates[:, PREVENTIVE] >= _RARE_CHANCE)
        ages = np.where(shown, policy.ages, INFINITE_AGE)
        return ages, ages
    young, components = model.max_wait + 1, len(policy.ages)
    alone, together = np.full((2, components, len(actions)), INFINITE_AGE)
    for k in np.flatnonzero(~left_to_fail(costing)):
        for t, table in enumerate(actions):
            replaced = np.moveaxis(table >> int(k) & 1, k, -1)[..., young:]
            beside_young = replaced[(young,) * (components - 1)]
            for ages, when in ((alone, beside_young), (together, replaced.any(axis=tuple(range(components - 1))))):
                ages[k, t] = when.argmax() + 1 if when.any() else INFINITE_AGE
    return np.tile(alone, model.years), np.tile(together, model.years)


def _description(instance: SeasonalInstance, costing: Costing, ages: np.ndarray) -> str:
    left = left_to_fail(costing)
    if left.all():
        return RUN_TO_FAILURE
    plans: dict[str, list[str]] = {}
    for k, name in enumerate(instance.names):
        if left[k]:
            plan = RUN_TO_FAILURE
        elif costing.policy.earliest is not None:
            plan = "joint age policy"
        else:
            plan = _plan(instance.periods_per_year, ages[k], costing.rates[k, PREVENTIVE])
        plans.setdefault(plan, []).append(name)
    if len(plans) > _MOST_NAMED + 1:
        return f"preventive work on {np.count_nonzero(~left)} of {len(left)} components; see the calendar"
    return "; ".join(
        f"{', '.join(names) if len(names) <= _MOST_NAMED else f'{len(names)} components'}: {plan}"
        for plan, names in plans.items()
    )


def _plan(per_year: int, ages: np.ndarray, chances: np.ndarray) -> str:
    names = period_names(per_year)
    yearly = repeats_yearly(ages, len(ages) // per_year)
    used = np.flatnonzero(ages[: per_year if yearly else None] < INFINITE_AGE)

    def when(periods: np.ndarray) -> str:
        years: dict[tuple[int, int], list[str]] = {}
        for t in periods:
            years.setdefault((t % per_year, ages[t]), []).append(str(t // per_year + 1))
        return ", ".join(
            names[t]
            + ("" if yearly else f" of year{'s' if len(numbers) > 1 else ''} {'/'.join(numbers)}")
            + (f" from {duration(int(age), per_year)} old" if age > 1 else "")
            for (t, age), numbers in years.items()
        )

    if len(used) == 0:
        return "hardly any preventive work"
    if len(used) <= _MOST_PERIODS_NAMED:
        return when(used)
    if (ages == ages[0]).all():
        return f"at {duration(int(ages[0]), per_year)} old" if ages[0] > 1 else f"every {period_unit(per_year)}"
    if ages[used].max() == 1:
        return f"{len(used)} blocks a {'year' if yearly else 'cycle'}"
    chances = chances.reshape(-1, per_year).sum(axis=0) if yearly else chances
    return "mostly " + when(np.flatnonzero(chances >= chances.max() / 2)[:_MOST_MAIN_PERIODS])
