"""The cheapest solution in a planner's words, with what it saves and rests on, and as a calendar for the simulator."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moo_owf.core.policy import MAX_CALENDAR_ENTRIES, Calendar, CalendarEntry, RunToFailure
from moo_owf.core.site import Site
from moo_owf.core.wording import counted, listed, money
from moo_owf.problems.seasonal.model.arrays import CAMPAIGN_RULE, INFINITE_AGE, PREVENTIVE, Model, repeats_yearly
from moo_owf.problems.seasonal.model.instance import SeasonalInstance
from moo_owf.problems.seasonal.model.periods import duration, period_unit, spoken_period
from moo_owf.problems.seasonal.model.policy import Costing, running_to_failure
from moo_owf.problems.seasonal.report.measures import critical_ages, left_to_fail
from moo_owf.problems.seasonal.report.remaining_life import remaining_life_costs
from moo_owf.results.answer import Answer, Proposal

_SAME_COST = 5e-4  # a share that would be printed as 0.0%
_SETUP_RULES = {
    "max": "Each repair pays a set-up. Other work on the turbine joins a repair, or shares one set-up.",
    "separate": "Each repair pays a set-up, and all other work on the turbine in a period shares one more.",
    "once": "All work on the turbine in a period shares one set-up.",
}
_MOST_CLAUSES = 4
_MOST_NAMED = 6
_MOST_AGE_YEARS = 1_000
_ORDINALS = ("first", "second", "third", "fourth")  # the thesis's components; "every second" would mean half of them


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


class _Rule(NamedTuple):
    """The periods of the cycle in which one component has one critical age."""

    component: str
    age: int
    periods: np.ndarray
    chance: float  # of a replacement under this rule, in a cycle


def instructions(instance: SeasonalInstance, model: Model, costing: Costing) -> Iterator[str]:
    """What to do under a costed policy of the instance, whose arrays are `model`. The first sentence stands alone."""
    left = left_to_fail(costing)
    if left.all():
        yield f"Replace nothing before it fails: run {listed(instance.names)} to failure."
        return
    alone, together = critical_ages(model, costing)
    if (alone < INFINITE_AGE).any() or not (together < INFINITE_AGE).any():
        sentence = _sentence(instance, costing, alone)
        yield sentence[0].upper() + sentence[1:]
    if not np.array_equal(alone, together):
        yield f"When the turbine has other work, go by the lower ages: {_sentence(instance, costing, together)}"
    if left.any():
        yield f"Run {listed([name for name, alone in zip(instance.names, left, strict=True) if alone])} to failure."
    if model.max_wait and (costing.policy.waits is None or costing.policy.waits.any()):
        table = "joint_policy in result.nc says" if costing.policy.waits is None else "the decision's waits say"
        yield f"Put some repairs off, by up to {duration(model.max_wait, instance.periods_per_year)}; {table} which."


def plain_policy(instance: SeasonalInstance, ages: np.ndarray) -> Calendar | RunToFailure | None:
    """The critical `ages` [component, period] by the month, or None if a calendar cannot hold so many entries."""
    per_year, entries = instance.periods_per_year, []
    for name, row in zip(instance.names, ages, strict=True):
        years = 1 if repeats_yearly(row, instance.cycle_years) else instance.cycle_years
        least: dict[int, int] = {}
        for t in np.flatnonzero(row[: years * per_year] < INFINITE_AGE).tolist():
            month = t * 12 // per_year
            least[month] = min(least.get(month, INFINITE_AGE), int(row[t]))
        for month, age in least.items():
            age_years = 0 if age == 1 else min(age / per_year, _MOST_AGE_YEARS)
            date = {"month": month % 12 + 1, "year": month // 12 + 1, "cycle_years": years}
            entries.append(CalendarEntry(component=name, least_age_years=age_years, **date))
    if len(entries) > MAX_CALENDAR_ENTRIES:
        return None
    return Calendar(entries=tuple(entries)) if entries else RunToFailure()


def _sentence(instance: SeasonalInstance, costing: Costing, ages: np.ndarray) -> str:
    """A clause for each time of work. If there are many, those that replace the most parts."""
    groups: dict[str, list[_Rule]] = {}
    for rule in _rules(instance, costing, ages):
        groups.setdefault(_when(instance, rule.periods), []).append(rule)
    if not groups:
        return "do hardly any preventive work."
    main = sorted(groups, key=lambda when: -sum(rule.chance for rule in groups[when]))[:_MOST_CLAUSES]
    main.sort(key=lambda when: _dates(instance, groups[when][0].periods)[0])
    clauses = [
        f"{when}, replace {listed([_parts(instance, rule) for rule in groups[when]], _MOST_NAMED)}" for when in main
    ]
    return "; ".join(clauses) + ("; the calendar has the rest." if len(groups) > len(main) else ".")


def _rules(instance: SeasonalInstance, costing: Costing, ages: np.ndarray) -> Iterator[_Rule]:
    for name, row, chances in zip(instance.names, ages, costing.rates[:, PREVENTIVE], strict=True):
        for age in np.unique(row[row < INFINITE_AGE]).tolist():
            yield _Rule(name, age, np.flatnonzero(row == age), float(chances[row == age].sum()))


def _parts(instance: SeasonalInstance, rule: _Rule) -> str:
    part = f'part "{rule.component}"' if rule.component in _ORDINALS else rule.component
    if rule.age == 1:
        return f"every {part}"
    return f"every {part} that is at least {duration(rule.age, instance.periods_per_year)} old"


def _dates(instance: SeasonalInstance, periods: np.ndarray) -> list[int]:
    """Periods of the cycle as they first come once the plan has begun, counted from the start of its first year."""
    return sorted(np.where(periods < instance.first_period, periods + instance.cycle_periods, periods).tolist())


def _when(instance: SeasonalInstance, periods: np.ndarray) -> str:
    per_year, site = instance.periods_per_year, instance.site or Site()
    marked = np.isin(np.arange(instance.cycle_periods), periods)
    if marked.all():
        return f"each {period_unit(per_year)}"
    years = next(
        count
        for count in range(1, instance.cycle_years + 1)
        if instance.cycle_years % count == 0 and repeats_yearly(marked, instance.cycle_years // count)
    )
    if years == 1:
        names = listed([spoken_period(t, per_year) for t in periods[periods < per_year].tolist()], 12)
        return f"each {names}" if per_year == 12 else f"in {names} of each year"
    link = " " if per_year == 12 and site.start_year else " of "
    dates = _dates(instance, periods)[: len(periods) * years // instance.cycle_years]
    names = listed(
        [f"{spoken_period(t % per_year, per_year)}{link}{site.year(t // per_year)}" for t in dates], _MOST_NAMED
    )
    return f"in {names}, and again every {counted(years, 'year')}"
