"""The tactical cost of a kit. A trip's cost is settled when a feasible plan meets the bound, or else by a MILP."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from moo_owf.problems.repair_kit import bound_kernel, kernel
from moo_owf.problems.repair_kit.arrays import Trips, Vessel
from moo_owf.problems.repair_kit.tactical import TacticalModel
from moo_owf.search.control import Control, Stopped

# Steps of the recursion allowed for one trip: while a search scores kits, and when a cost is settled.
QUICK_STEPS, THOROUGH_STEPS = 5e4, 1e8
_STEPS_AT_ONCE = 1e9
_PLAN_CELLS_AT_ONCE = 4_000_000
# A limit in nodes, unlike one in seconds, gives the same answer on every run.
_MOST_NODES = 20_000


def tolerance(cost: np.ndarray | float) -> np.ndarray:
    """Differences below this are the solver's rounding. Holding can be a millionth of a cost, and still counts."""
    return 1e-6 + 1e-10 * np.abs(cost)


class Bracket(NamedTuple):
    """By trip: a bound on the cost, and the cost and totals of a feasible plan."""

    lower: np.ndarray
    upper: np.ndarray
    totals: np.ndarray

    def open_trips(self) -> np.ndarray:
        """The trips that are not settled, the widest gap first."""
        gaps = self.upper - self.lower
        trips = np.flatnonzero(gaps > tolerance(self.upper))
        return trips[np.argsort(-gaps[trips], kind="stable")]


class Solved(NamedTuple):
    lower: float
    upper: float = math.inf
    totals: np.ndarray = np.zeros(3)
    peak_volume: float = 0


class TripCosts:
    def __init__(self, vessel: Vessel, trips: Trips, control: Control) -> None:
        self.vessel, self.trips, self.control = vessel, trips, control
        self._roomy = vessel.with_hold(math.inf)
        self._solved: dict[tuple, Solved] = {}

    def bracket(self, kit: np.ndarray, steps: float = QUICK_STEPS) -> Bracket:
        """Without a MILP."""
        vessel, trips = self.vessel, self.trips
        cells = (vessel.days + 1) * len(kit)
        block = max(1, int(min(_STEPS_AT_ONCE / steps, _PLAN_CELLS_AT_ONCE / cells)))
        lower, totals = np.empty(trips.total), np.empty((trips.total, 3))
        for first in range(0, trips.total, block):
            chosen = np.arange(first, min(first + block, trips.total))
            plans = np.zeros((len(chosen), vessel.days + 1, len(kit)), np.int16)
            allowed = QUICK_STEPS if self.control.stop_requested else steps
            bounds = bound_kernel.bound_trips(vessel, trips, chosen, kit, allowed, plans)
            totals[chosen] = kernel.replay_trips(vessel, trips, chosen, kit, bounds, plans)
            lower[chosen] = np.maximum(bounds, 0)
        return Bracket(lower, (totals * vessel.prices).sum(axis=1), totals)

    def settled(self, kit: np.ndarray, timed: bool = False) -> Bracket:
        """Every trip settled, unless the run is stopped, a MILP runs out of nodes or, if `timed`, time is up."""
        bracket = self.bracket(kit, THOROUGH_STEPS)
        for trip in bracket.open_trips():
            with suppress(Stopped):
                self.settle(bracket, trip, kit, timed)
        return bracket

    def settle(self, bracket: Bracket, trip: int, kit: np.ndarray, timed: bool = False) -> None:
        """Close one trip's gap. The hold seldom binds, and without it surplus parts only add their holding."""
        vessel, needed = self.vessel, np.minimum(kit, self.trips.demand[trip])
        surplus = kit - needed
        holding = vessel.days * float(surplus @ vessel.holding)
        lower, upper, totals, peak = self._cheapest(self._roomy, trip, needed, timed)
        lower, upper, totals = lower + holding, upper + holding, totals + np.array([holding, 0, 0])
        known = bracket.upper[trip] - tolerance(bracket.upper[trip])
        if lower < known and peak + surplus @ vessel.volume > vessel.hold + 1e-9:
            within_hold, upper, totals, _ = self._cheapest(vessel, trip, kit, timed)
            lower = max(lower, within_hold)
        if upper < known:
            bracket.upper[trip], bracket.totals[trip] = upper, totals
        bracket.lower[trip] = min(max(bracket.lower[trip], lower), bracket.upper[trip])

    def least_penalty(self, trip: int, kit: np.ndarray) -> float:
        """A bound on the cost of flights and downtime with this kit or any smaller one, found within the deadline."""
        return self._solve(self._roomy, trip, np.minimum(kit, self.trips.demand[trip]), True, None).lower

    def _cheapest(self, vessel: Vessel, trip: int, kit: np.ndarray, timed: bool) -> Solved:
        """HiGHS is several times faster when it settles flights and downtime first, and holding after them."""
        first = self._solve(vessel, trip, kit, timed, None)
        if not vessel.holding.any() or math.isinf(first.upper):
            return first
        second = self._solve(vessel, trip, kit, timed, (first.lower, first.upper))
        return min(second, first, key=lambda each: each.upper)._replace(lower=max(first.lower, second.lower))

    def _solve(
        self, vessel: Vessel, trip: int, kit: np.ndarray, timed: bool, penalty: tuple[float, float] | None
    ) -> Solved:
        """Without a range for the penalty, holding is left out of the objective and of `lower`.

        Raises `Stopped` if the answer is not known and there is no time to find it.
        """
        key = (vessel.hold, int(trip), kit.tobytes(), penalty)
        if key in self._solved:
            return self._solved[key]
        if self.control.stop_requested or (timed and self.control.should_stop()):
            raise Stopped
        model = TacticalModel(vessel, self.trips, [trip], kit)
        if penalty is None:
            model.ignore_holding()
        else:
            model.confine_penalty(*penalty)
        seconds = self.control.seconds_left() + 0.05 if timed else math.inf
        answer = model.milp.solve(self.control, seconds, _MOST_NODES)
        if not answer.optimal and timed and self.control.should_stop():
            raise Stopped
        solved = Solved(answer.bound)
        if answer.values is not None:
            totals = model.totals(answer.values)
            holding, flights, downtime = (totals * vessel.prices).tolist()
            # From the rounded totals, which are free of the solver's tolerances.
            optimum = flights + downtime + (holding if penalty else 0)
            lower = optimum if answer.optimal else answer.bound
            solved = Solved(lower, holding + flights + downtime, totals, model.peak_volume(answer.values))
        self._solved[key] = solved
        return solved
