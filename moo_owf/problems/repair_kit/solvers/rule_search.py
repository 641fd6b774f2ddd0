"""The kit and reorder points with a low cost under the reorder rule. No bound is known for that cost."""

from contextlib import suppress

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.repair_kit.model import rule
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.search.local import best_of
from moo_owf.search.outcome import Outcome
from moo_owf.search.race import gain

# Work is counted in trips × days × parts, never timed, so that the kit depends on instance and seed alone.
_MOST_WORK = 5e9
# Below the two of a race: a false step costs little, but a refused one ends the descent.
_STANDARD_ERRORS_TO_MOVE = 1.5
_NOTE = (
    "No method proves a kit under the reorder rule, so this one comes from a search. "
    "problem.objective=cost proves the best kit for a crew that knows each trip's failures in advance."
)


def search_under_rule(problem: RepairKitProblem) -> Outcome:
    """Start from the best Poisson kit, and descend for as long as a step gains more than noise.

    The best of many neighbours always gains a little on the tuning trips, by dropping a unit that these happen not
    to need. So a step is taken only if its paired gain stands out from its standard error.

    Returns
    -------
    One kit with its reorder points, without a bound.
    """
    vessel, trips, control = problem.vessel, problem.samples.tuning, problem.control
    rng = generator(problem.seed, Stream.LOCAL_SEARCH)
    most_scores = _MOST_WORK / (trips.total * vessel.days * problem.parts)

    def by_trip(genes: np.ndarray) -> np.ndarray:
        return rule.trip_costs(vessel, trips, genes[: problem.parts].copy(), genes[problem.parts :].copy())

    best = problem.repair(problem.sample(1, rng))[0]
    with suppress(Stopped):
        control.progress("choosing the kit", 0, most_scores)
        best = problem.poisson_start().genes
        while problem.evaluations < most_scores and len(neighbours := problem.neighbours(best, rng)):
            control.progress("choosing the kit", problem.evaluations, most_scores)
            other = best_of(problem, neighbours).genes
            saving = gain(by_trip(other), over=by_trip(best))
            # Listed trips are all that can happen, so their gains are exact.
            noise = saving.standard_error if problem.instance.can_generate else 0
            if not saving.mean > _STANDARD_ERRORS_TO_MOVE * noise + 1e-9:
                break
            best = other
    notes = [_NOTE]
    if control.should_stop() and not control.stop_requested:
        notes.append("The search reached algorithm.time_limit; with more time it may find a cheaper kit.")
    return Outcome([problem.decode(best)], notes=notes)
