"""`exact` where the tables would not fit: a local search finds a kit, and `Relaxation` bounds and improves it."""

from contextlib import suppress

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.repair_kit.model.arrays import units_of
from moo_owf.problems.repair_kit.model.milp import is_proven, tolerance
from moo_owf.problems.repair_kit.model.tactical.costs import CAREFUL_STEPS
from moo_owf.problems.repair_kit.model.tactical.formulation import TacticalModel, column_estimate
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.problems.repair_kit.solvers.relaxation import Relaxation, relaxation_fits
from moo_owf.search.local import local_search
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import LocalSearchSettings

_SHORT_SHARE, _LONG_SHARE = 0.25, 0.8  # of the time left
_MOST_COLUMNS = 40_000  # of the whole model
_NEIGHBOURS_CUT = 20
_CLOSE_ENOUGH = 0.005  # the gap at which the relaxation is tightened no further


def search_and_bound(problem: RepairKitProblem) -> Outcome:
    """Search for a kit, close in on the optimum by `Relaxation`, and let HiGHS try to prove a small whole model.

    Returns
    -------
    The best kit and the larger of the two bounds. It is proven only if that meets the kit's settled cost.
    """
    control, vessel, trips = problem.control, problem.vessel, problem.trips
    kit, bound = problem.moves.likely_kit(), 0.0
    with control.at_most_share(_SHORT_SHARE), suppress(Stopped):
        kit = units_of(problem.instance, local_search(problem, LocalSearchSettings(restarts=1)).decisions[0].kit)
    if relaxation_fits(trips):
        with control.at_most_share(_LONG_SHARE):
            kit, bound = _close_in(problem, kit)
    control.progress("settling the cost", 0, 1)
    cost = float(problem.costs.settled(kit).upper.mean())
    is_small = column_estimate(vessel, trips, pooled=True) <= _MOST_COLUMNS
    share = _SHORT_SHARE if bound >= (1 - _CLOSE_ENOUGH) * cost else _LONG_SHARE
    with control.at_most_share(share), suppress(Stopped):
        if is_small and not is_proven(bound, cost) and not control.should_stop():
            control.progress("the whole model", 0, 1)
            model = TacticalModel(vessel, trips, range(trips.total))
            answer = model.milp.solve(control, control.seconds_left())
            bound = max(bound, answer.bound / trips.total)
            if answer.values is not None and answer.cost / trips.total < cost - tolerance(cost):
                kit, cost = model.kit_in(answer.values), answer.cost / trips.total
    if is_proven(bound, cost):
        return problem.proven(kit, cost)
    note = "There are too many kits to prove the best one. No kit costs less than the bound on these scenarios."
    return Outcome([problem.decode(kit)], bound, notes=[note])


def _close_in(problem: RepairKitProblem, kit: np.ndarray) -> tuple[np.ndarray, float]:
    """Solve the relaxation and cut off its error, until it has none. Returns the best kit met, and the bound.

    A solve costs as much as the cuts of hundreds of kits, so those around each proposal are made in advance.
    """
    control, rng = problem.control, generator(problem.seed, Stream.CLOSING_SEARCH)
    bound, cost, centre = 0.0, problem.costs.bracket(kit, CAREFUL_STEPS).upper.mean(), kit
    with suppress(Stopped):
        relaxation = Relaxation(problem.vessel, problem.trips, control)
        while not control.should_stop():
            control.progress("bounding", bound, cost or 1)
            with control.at_most_share(_SHORT_SHARE), suppress(Stopped):
                relaxation.tighten(centre)
                for other in rng.permutation(problem.neighbours(centre, rng))[:_NEIGHBOURS_CUT]:
                    relaxation.tighten(other)
            proposal = relaxation.solve(control.seconds_left())
            bound = max(bound, proposal.bound)
            if proposal.kit is None:
                break
            centre, own_cost = proposal.kit, problem.costs.bracket(proposal.kit, CAREFUL_STEPS).upper.mean()
            if own_cost < cost:
                kit, cost = centre, own_cost
            if bound >= (1 - _CLOSE_ENOUGH) * cost or not relaxation.tighten(centre, proposal.penalties):
                break
    return kit, bound
