"""What a reader must know before trusting a result: input that had no effect, and limits that the run has met."""

from collections.abc import Iterator, Sequence

from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.results.solution import Solution

# Below it, the paper's conventions overstate the time lost by more than about a tenth.
_LEAST_SOUND_AVAILABILITY = 0.9
_LEAST_PLAUSIBLE_AVAILABILITY = 0.8


def cautions(instance: StrategyInstance, solutions: Sequence[Solution]) -> Iterator[str]:
    """The notes of a run, each a sentence or two that name the key which changes the matter."""
    lowest = min((each.values["availability"] for each in solutions), default=1)
    if instance.conventions == "paper":
        if lowest < _LEAST_SOUND_AVAILABILITY:
            yield (
                f"At an availability of {lowest:.0%} this model does not apply: the paper's conventions let stopped "
                "turbines age and count overlapping stops twice, so losses are overstated and can exceed the farm's "
                "output. Use problem.conventions=farm."
            )
        return
    if lowest < _LEAST_PLAUSIBLE_AVAILABILITY:
        yield (
            f"An availability of {lowest:.0%} is far below that of a real farm. Check the units of the lives, and "
            "whether small repairs wait for a vessel that is slow to come or has too few teams."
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
