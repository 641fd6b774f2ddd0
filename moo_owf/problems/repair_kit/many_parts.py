"""`exact` where the tables would not fit: a local search finds the kit, and a MILP bounds or proves it."""

import math
from contextlib import suppress
from itertools import pairwise

import numpy as np

from moo_owf.problems.repair_kit import bound_kernel
from moo_owf.problems.repair_kit.arrays import Trips, Vessel, pack_trips
from moo_owf.problems.repair_kit.costs import tolerance
from moo_owf.problems.repair_kit.milp import Answer, Milp
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.problems.repair_kit.stages import stage_of
from moo_owf.problems.repair_kit.tactical import TacticalModel, column_estimate, useful_units
from moo_owf.search.control import Control, Stopped
from moo_owf.search.local import local_search
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import LocalSearchSettings

_SEARCH_SHARE, _RELAXATION_SHARE = 0.45, 0.4  # of the time left
_MOST_COLUMNS = 40_000  # of the whole model
_MOST_RELAXED_FAILURES = 100_000
_MOST_STEPS_A_PART = 2e8


def search_and_bound(problem: RepairKitProblem) -> Outcome:
    control, vessel, trips = problem.control, problem.vessel, problem.trips
    kit = problem.moves.likely_kit()
    with stage_of(_SEARCH_SHARE * control.seconds_left(), control), suppress(Stopped):
        kit = problem.units_of(local_search(problem, LocalSearchSettings()).decisions[0].kit)
    control.progress("settling the cost", 0, 1)
    cost, bound = float(problem.costs.settled(kit, timed=True).upper.mean()), 0.0

    def consider(answer: Answer, columns: list[int]) -> None:
        nonlocal kit, cost, bound
        bound = max(bound, answer.bound / trips.total)
        if answer.values is not None:
            other = np.rint(answer.values[columns]).astype(np.int64)
            if problem.costs.bracket(other).lower.mean() < cost:
                other_cost = float(problem.costs.settled(other, timed=True).upper.mean())
                kit, cost = (other, other_cost) if other_cost < cost else (kit, cost)

    def is_open() -> bool:
        return bool(bound < cost - tolerance(cost))

    whole = column_estimate(vessel, trips, pooled=True) <= _MOST_COLUMNS
    with suppress(Stopped):
        control.progress("bounding", 0, 2)
        if len(trips.day) <= _MOST_RELAXED_FAILURES and is_open():
            milp, columns = relaxation(vessel, trips, control)
            consider(milp.solve(control, control.seconds_left() * (_RELAXATION_SHARE if whole else 0.9)), columns)
        control.progress("bounding", 1, 2)
        if whole and is_open() and not control.should_stop():
            model = TacticalModel(vessel, trips, range(trips.total))
            consider(model.milp.solve(control, 0.9 * control.seconds_left()), model.kit)
    if not is_open():
        return Outcome([problem.decode(kit)], cost, proven=True)
    note = "The cost tables would not fit in memory, so the kit comes from a search. Its bound is a loose one."
    return Outcome([problem.decode(kit)], bound, notes=[note])


def relaxation(vessel: Vessel, trips: Trips, control: Control) -> tuple[Milp, list[int]]:
    """A small MILP whose optimum is at most the sum of the trips' costs, and its columns of the kit.

    A trip pays for its flights and downtime at least what any one part would cost alone, what the job limit
    alone would, and the cheaper of flying its missing volume in or leaving the turbines for it down.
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
        for part in np.flatnonzero(trips.demand[trip]):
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
