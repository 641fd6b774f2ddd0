"""What a reader must know before trusting a result: input that had no effect, and limits that the run has met."""

from collections.abc import Iterator

from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.work import Vessel
from moo_owf.results.solution import Solution

# Below it, the paper's conventions overstate the time lost by more than about a tenth.
_LEAST_SOUND_AVAILABILITY = 0.9
_LEAST_PLAUSIBLE_AVAILABILITY = 0.8
_MOST_PLAUSIBLE_HIRE = 0.7  # of the year, for a vessel that is called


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
