"""A strategy in a planner's words, with the cautions that go with it, and as a policy for the hourly simulator."""

from collections.abc import Iterator

import numpy as np

from moo_owf.core.estimates import Estimate, is_within_noise
from moo_owf.core.policy import ComponentLimits, RunToFailure, Thresholds
from moo_owf.core.site import Site
from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.core.wording import counted, listed, money
from moo_owf.problems.strategy.model.decision import Decision, Strategy, covered_components, parse_decision
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.work import Component, Vessel
from moo_owf.results.answer import Answer, Proposal
from moo_owf.results.solution import Solution

_THOUSAND = 1_000
_ONLY_ON_FAILURE = "Replace parts only when they fail."
# Below it, the paper's conventions overstate the time lost by more than about a tenth.
_LEAST_SOUND_AVAILABILITY = 0.9
_LEAST_PLAUSIBLE_AVAILABILITY = 0.8
_MOST_PLAUSIBLE_HIRE = 0.7  # of the year, for a vessel that is called


def answer(instance: StrategyInstance, solution: Solution, baseline: float) -> Answer:
    """Put one solution into words.

    Parameters
    ----------
    instance, solution
        The instance, and the assessed solution to feature.
    baseline
        The loss of profit from running to failure, in thousands a year.

    Returns
    -------
    The answer, with a proposal if the instance comes from a farm file.
    """
    decision = parse_decision(instance, solution.decision, "decision")
    covered = covered_components(instance, decision)
    parts = [each for each in instance.components if each.name in covered]
    strategy = decision if isinstance(decision, Strategy) and parts else None
    site = instance.site or Site(start_month=instance.start_month)
    names = tuple(each.name for each in instance.components)
    proposal = Proposal(
        policy=_policy(instance, strategy, parts) if strategy else RunToFailure(),
        components=names,
        cost=_THOUSAND * solution.values["profit_loss"],
        run_to_failure_cost=_THOUSAND * baseline,
    )
    instructions = _instructions(instance, strategy, parts, site) if strategy else [_ONLY_ON_FAILURE]
    return Answer(
        subject=site.name or "",
        instructions=tuple(instructions),
        comparison=_comparison(instance, solution, baseline, strategy is not None),
        scope=f"Figures are for the whole farm of {counted(instance.turbines, 'turbine')}, as yearly means over "
        f"{counted(instance.years, 'year')} from {site.month(0)}. They cover {listed(names)}, and no other work.",
        assumptions=tuple(_farm_assumptions(instance) if instance.conventions == "farm" else _PAPER_ASSUMPTIONS),
        proposal=proposal if instance.site else None,
    )


def in_a_line(instance: StrategyInstance, decision: Decision) -> str:
    """A decision in one short line: in words on a farm, and in the paper's symbols under its conventions."""
    covered = covered_components(instance, decision)
    if not isinstance(decision, Strategy) or not covered:
        return "run to failure"
    count = decision.aged_count(instance.farm_components)
    if instance.conventions == "paper":
        return f"{decision} ({count} aged)"
    repairs = any(instance.has_major_repair(each) for each in instance.components if each.name in covered)
    repair = f", repair from {decision.psi2:.1%}" if repairs and decision.psi2 is not None else ""
    return f"replace from {decision.psi1:.1%} of life{repair}, campaign at {count:,} due"


def _policy(instance: StrategyInstance, strategy: Strategy, parts: list[Component]) -> Thresholds:
    limits = (
        ComponentLimits(
            component=each.name, psi1=strategy.psi1, psi2=strategy.psi2 if each.major_cost is not None else None
        )
        for each in parts
    )
    # The simulator takes zeta as a share of the parts that the policy covers.
    zeta = min(1, strategy.aged_count(instance.farm_components) / (instance.turbines * len(parts)))
    return Thresholds(zeta=zeta, limits=tuple(limits))


def _is_monitored(instance: StrategyInstance, component: Component) -> bool:
    return instance.conventions == "paper" or component.prediction_error is not None


def _span(days: float) -> str:
    if days >= 2 * DAYS_PER_YEAR:
        return counted(round(days / DAYS_PER_YEAR, 1), "year")
    if days >= DAYS_PER_MONTH:
        return counted(round(days / DAYS_PER_MONTH, 1), "month")
    return counted(float(f"{days:.2g}"), "day")


def _limits(instance: StrategyInstance, parts: list[Component], share: float) -> str:
    """Such as "each gearbox from an age of 6.1 years and each generator from an age of 8 years"."""
    watched = [each.name for each in parts if _is_monitored(instance, each)]
    phrases = [
        f"each {each.name} from an age of {_span(share * each.mean_life)}" for each in parts if each.name not in watched
    ]
    if watched:
        phrases.append(f"each {listed(watched)} once monitoring shows {100 * share:.3g}% of its life used")
    return listed(phrases, len(phrases))


def _is_reached(instance: StrategyInstance, component: Component, share: float) -> bool:
    oldest = max(component.age) + instance.years * DAYS_PER_YEAR
    return _is_monitored(instance, component) or share * component.mean_life < oldest


def _instructions(instance: StrategyInstance, strategy: Strategy, parts: list[Component], site: Site) -> Iterator[str]:
    count = strategy.aged_count(instance.farm_components)
    replaced = [each for each in parts if _is_reached(instance, each, strategy.psi1)]
    repaired = [
        each
        for each in parts
        if strategy.psi2 and instance.has_major_repair(each) and _is_reached(instance, each, strategy.psi2)
    ]
    yield f"Replace {_limits(instance, replaced, strategy.psi1)}." if replaced else _ONLY_ON_FAILURE
    if strategy.psi2 and repaired:
        yield f"Give a major repair to {_limits(instance, repaired, strategy.psi2)}, unless it is due for replacement."
    if not replaced and not repaired:
        return
    every = f"Check which parts are due every {_span(instance.years * DAYS_PER_YEAR / instance.decision_points)}"
    due = "any part is" if count == 1 else f"{count:,} parts are"
    alone = f"Start a campaign without a failure once {due} due."
    if count > instance.turbines * len(replaced):
        alone = "Start no campaign without a failure."
    if instance.conventions == "paper":
        yield f"{every}, and do all that work if any part has failed. {alone}"
        return
    yield f"{every}, and do that work on the occasion of a failure, while the vessel is there. {alone}"
    if others := [each.name for each in instance.components if each not in replaced + repaired]:
        yield f"Run {listed(others)} to failure."
    yield from _first_due(instance, strategy, parts, site)


def _first_due(instance: StrategyInstance, strategy: Strategy, parts: list[Component], site: Site) -> Iterator[str]:
    """By today's ages, which say nothing about monitored parts."""
    days = {
        each.name: strategy.psi1 * each.mean_life - np.broadcast_to(each.age, instance.turbines)
        for each in parts
        if each.prediction_error is None
    }
    for name, left in days.items():
        if due := [site.turbine(int(number)) for number in np.flatnonzero(left <= 0)]:
            yield f"Due in {site.month(0)}: {name} on turbine{'s' if len(due) > 1 else ''} {listed(due)}."
    count, order = strategy.aged_count(instance.farm_components), np.sort(np.ravel(list(days.values())))
    if len(days) == len(parts) and count <= len(order) and 0 < order[count - 1] < instance.years * DAYS_PER_YEAR:
        month = site.month(site.month_of(int(order[count - 1])))
        yield f"If nothing fails before, the first campaign falls due in {month}."


def _comparison(instance: StrategyInstance, solution: Solution, baseline: float, plans_work: bool) -> str:
    def amount(thousands: float, error: float = np.nan) -> str:
        return money(_THOUSAND * thousands, instance.currency, _THOUSAND * error)

    own = amount(solution.values["profit_loss"], solution.standard_errors["profit_loss"])
    costs = f"Work and lost production come to {own} a year"
    if not plans_work:
        return f"{costs}. This is running to failure, so no saving is claimed."
    saving, error = solution.values["saving"], solution.standard_errors["saving"]
    against = f"running every part to failure, at {amount(baseline)}"
    if is_within_noise(Estimate(saving, error)) or baseline <= 0:
        return f"{costs}. Within the noise of the simulation, that is the same as {against}."
    verdict = "less" if saving > 0 else "more"
    return f"{costs}. That is {amount(abs(saving), error)} ({abs(saving) / baseline:.0%}) {verdict} than {against}."


_PAPER_ASSUMPTIONS = (
    "Every part is monitored, so the share of its true life that it has used is known, apart from any stated error. "
    "Without monitoring the saving is far smaller.",
    "A failed turbine waits for the next check, also when running to failure.",
    "Stopped turbines go on ageing, and every job has a vessel and a stop of its own.",
    "In each cycle, every part without other work gets a basic repair, which does not lengthen its life.",
)


def _farm_assumptions(instance: StrategyInstance) -> Iterator[str]:
    watched = [each for each in instance.components if each.prediction_error is not None]
    if watched:
        errors = listed([f"{each.name} within {each.prediction_error:.0%}" for each in watched])
        yield f"Monitoring tells how much of its life a part has used: {errors}. Of others, only the age is known."
    else:
        yield "No part is monitored, so only its age is known. Parts do not age while their turbine is stopped."
    yield "Jobs queue for their vessel, failures first, and share its mobilisation, charter and wait for weather."
    yield (
        "Weather counts by its monthly means. Planned work avoids closed seasons, but does not wait for summer. "
        "Technicians are paid by the job, and never run short."
    )
    yield "A part's age is worth nothing at the end of the farm's life, and costs are not discounted."
    if any(each.basic_cost or each.basic_hours for each in instance.components):
        yield (
            "After a failure and in each campaign, every turbine gets the basic work of its parts, which prevents "
            "nothing. It counts in both costs here; the hourly simulator has only the farm's services."
        )


def cautions(instance: StrategyInstance, solution: Solution) -> Iterator[str]:
    """The notes of a run, each a sentence or two that name the key which changes the matter."""
    availability = solution.values["availability"]
    if instance.conventions == "paper":
        if availability < _LEAST_SOUND_AVAILABILITY:
            yield (
                f"At an availability of {availability:.0%} this model does not apply: the paper's conventions let "
                "stopped turbines age and count overlapping stops twice, so losses are overstated and can exceed the "
                "farm's output. Use problem.conventions=farm."
            )
        return
    if availability < _LEAST_PLAUSIBLE_AVAILABILITY:
        yield (
            f"An availability of {availability:.0%} is far below that of a real farm. Check the units of the lives, "
            "and whether small repairs wait for a vessel that is slow to come or has too few teams."
        )
    if (vessel := _overloaded_vessel(instance, solution)) is not None:
        yield (
            f"{vessel.name} is on hire for most of the year, so jobs wait long for it. The model calls one at a time; "
            "check its shift_hours, teams and weather limits."
        )
    if not any(instance.has_major_repair(each) for each in instance.components):
        yield (
            "There are no major repairs, so psi2 and crews.major have no effect. To have them, give a component's "
            "major_cost, or strategy.repair_factors, in the farm file; or set problem.major_repairs=true."
        )
    if random := [each.name for each in instance.components if not instance.failure_is_foreseeable(each)]:
        yield f"These always run to failure, as they neither wear out nor are monitored: {', '.join(random)}."
    monitored = any(each.prediction_error is not None for each in instance.components)
    if any(value for _, value in instance.uncertainty.prediction) and not monitored:
        yield "uncertainty.prediction has no effect, because no component has a prediction_error."


def _overloaded_vessel(instance: StrategyInstance, solution: Solution) -> Vessel | None:
    """The dearest vessel that is called, if the cost of hire is too high even with all others busy all year."""
    dearest = max((each for each in instance.vessels if not each.count), key=lambda each: each.day_rate, default=None)
    others = sum(each.day_rate * max(1, each.count) for each in instance.vessels if each is not dearest)
    own = solution.values["vessel_cost"] / DAYS_PER_YEAR - others
    return dearest if dearest and own > _MOST_PLAUSIBLE_HIRE * dearest.day_rate > 0 else None
