"""The cheapest solution in a planner's words: what to do, what it saves, and what that rests on."""

from collections.abc import Iterator

import numpy as np

from moo_owf.core.wording import counted, listed, money
from moo_owf.problems.seasonal.model.arrays import CAMPAIGN_RULE, Model
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.periods import period_unit, spoken_period
from moo_owf.problems.seasonal.model.policy import Costing, running_to_failure
from moo_owf.problems.seasonal.report.instructions import instructions, plain_policy
from moo_owf.problems.seasonal.report.measures import critical_ages, left_to_fail
from moo_owf.problems.seasonal.report.remaining_life import remaining_life_costs
from moo_owf.results.answer import Answer, Proposal

_SAME_COST = 5e-4  # a share that would be printed as 0.0%
_SETUP_RULES = {
    "max": "Each repair pays a set-up. Other work on the turbine joins a repair, or shares one set-up.",
    "separate": "Each repair pays a set-up, and all other work on the turbine in a period shares one more.",
    "once": "All work on the turbine in a period shares one set-up.",
}


def answer(instance: SeasonalInstance, model: Model, best: Costing, unmaintained: float) -> Answer:
    """State the cheapest solution.

    Parameters
    ----------
    instance, model
        The instance and its arrays.
    best
        The cheapest solution.
    unmaintained
        A turbine's yearly cost of running to failure, in the long run.

    Returns
    -------
    The words, and for a farm its calendar with the forecast for the remaining life, or else for the long run.
    """
    cost, ages = best.cost(model) + instance.fixed_cost, critical_ages(model, best)[0]
    idle = bool(left_to_fail(best).all())
    comparison = f"In the long run {_compared(instance, cost, unmaintained, 'a turbine', idle)}."
    forecast = instance.turbines * np.array([cost, unmaintained])
    if instance.remaining_years is not None:
        forecast = instance.turbines * remaining_life_costs(
            instance, model, np.array([ages, running_to_failure(model)])
        )
        comparison += (
            f" Over the remaining {counted(instance.remaining_years, 'year')}, from today's ages, "
            f"{_compared(instance, forecast[0], forecast[1], 'the farm', idle)}."
        )
    proposal = None
    if instance.site and (policy := plain_policy(instance, ages)):
        names = tuple(instance.names)
        proposal = Proposal(policy=policy, components=names, cost=forecast[0], run_to_failure_cost=forecast[1])
    return Answer(
        subject=(instance.site and instance.site.name) or "",
        instructions=tuple(instructions(instance, model, best)),
        comparison=comparison,
        scope=_scope(instance),
        assumptions=tuple(_assumptions(instance, model, best)),
        proposal=proposal,
    )


def _compared(instance: SeasonalInstance, cost: float, unmaintained: float, payer: str, idle: bool) -> str:
    costs = f"this costs {payer} {money(cost, instance.currency)} a year"
    if idle or not unmaintained:
        return costs
    if abs(change := cost / unmaintained - 1) < _SAME_COST:
        return f"{costs}, as much as running to failure"
    side = "less" if change < 0 else "more"
    return f"{costs}, {abs(change):.1%} {side} than running to failure ({money(unmaintained, instance.currency)})"


def _scope(instance: SeasonalInstance) -> str:
    fleet = f" of {instance.turbines:,}" if instance.turbines > 1 else ""
    scope = f"The values and tables are for one turbine{fleet} in the long run, and cover {listed(instance.names)}."
    return f"{scope} The plan begins in {instance.site.month(0)}." if instance.site else scope


def _assumptions(instance: SeasonalInstance, model: Model, best: Costing) -> Iterator[str]:
    per_year, unit = instance.periods_per_year, period_unit(instance.periods_per_year)
    yield "Only a part's age is known, and a repair or a replacement makes it as good as new."
    if instance.site:
        yield (
            "A job's cost holds material, vessel, crew and lost revenue, with the mean wait for weather at its time of "
            "year. A planned job is priced in a campaign of typical length. How jobs really queue, only the "
            "logistics simulator shows."
        )
    if instance.fixed_cost:
        yield (
            f"Repairs share charters, so {money(instance.fixed_cost, instance.currency)} a year of a turbine's cost of "
            "repairs stays however many failures are prevented."
        )
    if instance.remaining_years is not None:
        yield (
            "The policy is chosen for the long run, where parts are of all ages and the farm never closes. "
            "Today's ages and the farm's end count only in the figure for the remaining life"
            + (", and in the year in which the cycle starts." if model.years > 1 else ".")
        )
    if model.rule != CAMPAIGN_RULE:
        if model.setup.any():
            yield _SETUP_RULES[instance.setup_rule]
    elif model.setup.any() and model.searched.any():
        yield (
            f"The planned jobs of a {unit} on all turbines share one campaign, which costs "
            f"{money(model.setup.mean(), instance.currency)} beyond the jobs themselves."
        )
    if not instance.repeat_failures:
        yield f"A part fails at most once a {unit}."
    closures: dict[tuple[int, ...], list[str]] = {}
    for component in instance.components:
        closures.setdefault(tuple(sorted(set(component.closed_periods))), []).append(component.name)
    for closed, names in closures.items():
        if closed:
            periods = listed([spoken_period(period - 1, per_year) for period in closed], 12)
            yield f"No planned work on {listed(names)} can be done in {periods}; a part that comes due then waits."
    if idle := [name for name, left in zip(instance.names, left_to_fail(best) & ~model.searched, strict=True) if left]:
        reason = ", as replacing early cannot pay within the farm's life" if instance.site else ""
        yield f"The search leaves out {listed(idle)}{reason}. The failures still count."
