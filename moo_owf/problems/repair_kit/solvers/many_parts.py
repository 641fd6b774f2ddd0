"""`exact` where the tables would not fit: a local search finds the kit, and a MILP bounds or proves it."""

import math
from contextlib import suppress
from itertools import pairwise

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.repair_kit.model.arrays import Trips, Vessel, pack_trips, units_of
from moo_owf.problems.repair_kit.model.milp import Milp, is_proven, tolerance
from moo_owf.problems.repair_kit.model.tactical import bound_kernel
from moo_owf.problems.repair_kit.model.tactical.formulation import TacticalModel, column_estimate, useful_units
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.search.local import best_of, descend, local_search
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import LocalSearchSettings

_SEARCH_SHARE, _RELAXATION_SHARE = 0.35, 0.45  # of the time left
_MOST_COLUMNS = 40_000  # of the whole model
_MOST_RELAXED_FAILURES = 100_000
_MOST_STEPS_A_PART = 2e8


def search_and_bound(problem: RepairKitProblem) -> Outcome:
    """Search for a kit, bound the optimum by `relaxation`, and give a small whole model the time that is left.

    Returns
    -------
    The best kit and the larger of the two bounds. It is proven only if that meets the kit's settled cost.
    """
    control, vessel, trips = problem.control, problem.vessel, problem.trips
    kit, bound = problem.moves.likely_kit(), 0.0
    with control.at_most(_SEARCH_SHARE * control.seconds_left()), suppress(Stopped):
        kit = units_of(problem.instance, local_search(problem, LocalSearchSettings()).decisions[0].kit)
    with control.at_most(_RELAXATION_SHARE * control.seconds_left()), suppress(Stopped):
        if len(trips.day) <= _MOST_RELAXED_FAILURES:
            control.progress("bounding", 0, 1)
            milp, columns = relaxation(vessel, trips, control)
            answer = milp.solve(control, control.seconds_left())
            bound = answer.bound / trips.total
            if answer.values is not None:
                other = best_of(problem, answer.values[columns][None])
                other = descend(problem, other, generator(problem.seed, Stream.CLOSING_SEARCH))
                kit = other.genes if other.objective < problem.costs.bracket(kit).upper.mean() else kit
    control.progress("settling the cost", 0, 1)
    cost = float(problem.costs.settled(kit).upper.mean())
    is_small = column_estimate(vessel, trips, pooled=True) <= _MOST_COLUMNS
    with suppress(Stopped):
        if is_small and not is_proven(bound, cost) and not control.should_stop():
            control.progress("the whole model", 0, 1)
            model = TacticalModel(vessel, trips, range(trips.total))
            answer = model.milp.solve(control, control.seconds_left())
            bound = max(bound, answer.bound / trips.total)
            if answer.values is not None and answer.cost / trips.total < cost - tolerance(cost):
                kit, cost = model.kit_in(answer.values), answer.cost / trips.total
    if is_proven(bound, cost):
        return Outcome([problem.decode(kit)], cost, proven=True)
    note = "The cost tables would not fit in memory, so the kit comes from a search. Its bound is a loose one."
    return Outcome([problem.decode(kit)], bound, notes=[note])


def relaxation(vessel: Vessel, trips: Trips, control: Control) -> tuple[Milp, list[int]]:
    """A small MILP whose optimum is at most the sum of the trips' costs, and its columns of the kit.

    It minimises the least holding of the kit n, where a unit is held until the first failure that can use it, plus a
    penalty y_k for the flights and downtime of each trip k. With D_k the trip's demand and v the volumes,

        y_k >= the downtime cost that the job limit alone forces,
        y_k >= the cost of trip k if only part j failed, given n_j, for each j,
        y_k >= ρ_k v · (D_k - n)+.

    Dropping failures never raises a trip's cost, which gives the second. For the third, each missing m³ is either flown
    in, at no less than a full flight's price per m³, or keeps a turbine down for a day at least; ρ_k is the lower of
    that price and a day's downtime over the largest volume that one turbine needs.
    """
    milp, most = Milp(), useful_units(vessel, trips)
    # lacks[part][k] is 1 if the kit has at most k units.
    lacks = [[milp.binary() for _ in range(units)] for units in most]
    always = milp.column(lower=1, upper=1)
    kit = [milp.column(0, units, True) for units in most]
    milp.row(zip(kit, vessel.volume, strict=True), most=vessel.hold)
    for column, units, steps in zip(kit, most, lacks, strict=True):
        milp.row([(column, 1), *((step, 1) for step in steps)], units, units)
        for fewer, more in pairwise(steps):
            milp.row([(fewer, 1), (more, -1)], most=0)

    def by_units(part: int, values: np.ndarray) -> list[tuple[int, float]]:
        """Terms that equal values[min(units in the kit, last)]."""
        values = values[: most[part] + 1]
        return [(always, values[-1]), *zip(lacks[part], values[:-1] - values[1:], strict=False)]

    for part, units in enumerate(most):
        used_after = [(vessel.days + 1 - each)[:units] for each in _failure_days(trips, part)]
        days_held = np.full(units, float(vessel.days * trips.total))
        for saved in used_after:
            days_held[: len(saved)] -= saved
        for column, factor in by_units(part, vessel.holding[part] * np.r_[0, days_held.cumsum()]):
            milp.costs[column] += factor
    for trip in range(trips.total):
        if control.should_stop():
            raise Stopped
        failures = trips.failures(trip)
        penalty = milp.column(1, lower=vessel.downtime_cost * bound_kernel.job_queue(vessel, trips, trip).sum())
        rate, missing = _price_of_missing_volume(vessel, failures), []
        for part in np.flatnonzero(trips.demand[trip]).tolist():
            alone = _penalties_alone(vessel, failures[failures[:, 2] == part], part)
            milp.row([*by_units(part, alone), (penalty, -1)], most=0)
            missing += by_units(part, rate * vessel.volume[part] * np.arange(trips.demand[trip, part], -1, -1))
        milp.row([*missing, (penalty, -1)], most=0)
    return milp, kit


def _failure_days(trips: Trips, part: int) -> list[np.ndarray]:
    return np.split(trips.day[trips.part == part], trips.demand[:-1, part].cumsum())


def _price_of_missing_volume(vessel: Vessel, failures: np.ndarray) -> float:
    largest = np.bincount(failures[:, 1], vessel.volume[failures[:, 2]], 1).max()
    left_down = vessel.downtime_cost / largest if largest else 0.0
    flown = vessel.flight_cost / vessel.flight_volume if vessel.flight_volume and vessel.landing_days else math.inf
    return min(left_down, flown)


def _penalties_alone(vessel: Vessel, failures: np.ndarray, part: int) -> np.ndarray:
    """Flights and downtime by units in the kit, if no other part failed."""
    alone = vessel._replace(hold=math.inf, volume=vessel.volume[[part]], holding=np.zeros(1))
    trip, empty = pack_trips([failures * (1, 1, 0)], 1), np.zeros(1, np.int64)
    lattice = bound_kernel.lattice_of(alone, trip.demand[0], empty)
    if bound_kernel.steps_of(alone, lattice) > _MOST_STEPS_A_PART:
        return np.zeros(len(failures) + 1)
    return bound_kernel.recurse(alone, trip, 0, empty, lattice, np.empty((0, 0), np.int32))
