"""The tactical cost of a kit. A trip's cost is settled when a feasible plan meets the bound, or else by a MILP."""

import math
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.deadline import NO_DEADLINE, Deadline
from moo_owf.problems.repair_kit.model.arrays import KitVessel, Trips
from moo_owf.problems.repair_kit.model.milp import tolerance
from moo_owf.problems.repair_kit.model.tactical import bound_kernel
from moo_owf.problems.repair_kit.model.tactical.formulation import TacticalModel
from moo_owf.problems.repair_kit.model.tactical.replay_kernel import replay_trips

# Steps of the recursion allowed for one trip: in a search, among a solver's few candidates, and to settle a cost.
QUICK_STEPS, CAREFUL_STEPS, THOROUGH_STEPS = 5e4, 1e7, 1e8
_STEPS_AT_ONCE = 1e9
_PLAN_CELLS_AT_ONCE = 4_000_000
_LEAST_SECONDS = 0.1  # in which HiGHS usually finds a plan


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
    """What the MILPs have shown about a trip and a kit so far."""

    lower: float = 0
    upper: float = math.inf
    totals: np.ndarray = np.zeros(3)
    peak_volume: float = 0
    finished: bool = False

    def joined(self, other: "Solved") -> "Solved":
        best = other if other.upper < self.upper else self
        return best._replace(lower=max(self.lower, other.lower), finished=other.finished)


class TripCosts:
    """Work ends at the control's deadline, or at a nearer one, `until`. Results stay valid."""

    def __init__(self, vessel: KitVessel, trips: Trips, control: Control) -> None:
        self.vessel, self.trips, self.control = vessel, trips, control
        self._roomy = vessel.with_hold(math.inf)
        self._solved: dict[tuple[float, int, bytes, bool], Solved] = {}

    def bracket(self, kit: np.ndarray, steps: float = QUICK_STEPS, until: Deadline = NO_DEADLINE) -> Bracket:
        """Bound each trip's cost from both sides, without a MILP.

        Parameters
        ----------
        kit
            Units by part.
        steps
            The most steps of the recursion for a trip. A longer one gets a bound of 0 and a greedy plan.
        until
            From then on only quick recursions are run.

        Returns
        -------
        Arrays by trip; `totals` is [trip, 3].
        """
        vessel, trips = self.vessel, self.trips
        cells = (vessel.days + 1) * len(kit)
        block = max(1, int(min(_STEPS_AT_ONCE / steps, _PLAN_CELLS_AT_ONCE / cells)))
        lower, totals = np.empty(trips.total), np.empty((trips.total, 3))
        for first in range(0, trips.total, block):
            chosen = np.arange(first, min(first + block, trips.total))
            plans = np.zeros((len(chosen), vessel.days + 1, len(kit)), np.int16)
            allowed = steps if self.control.seconds_left(until) else min(steps, QUICK_STEPS)
            bounds = bound_kernel.bound_trips(vessel, trips, chosen, kit, allowed, plans)
            totals[chosen] = replay_trips(vessel, trips, chosen, kit, bounds, plans)
            lower[chosen] = np.maximum(bounds, 0)
        return Bracket(lower, (totals * vessel.prices).sum(axis=1), totals)

    def settled(self, kit: np.ndarray, until: Deadline = NO_DEADLINE) -> Bracket:
        """Every trip settled, if there is time. Each first gets a share of it, so that no hard one takes all."""
        bracket = self.bracket(kit, THOROUGH_STEPS, until)
        trips = bracket.open_trips()
        for done, trip in enumerate(trips):
            share = self.control.seconds_left(until) / (len(trips) - done)
            self.least_penalty(trip, kit, min(until, Deadline.after(max(share, _LEAST_SECONDS))))
        for trip in trips[::-1]:
            self.settle(bracket, trip, kit, until)
        return bracket

    def settle(self, bracket: Bracket, trip: int, kit: np.ndarray, until: Deadline = NO_DEADLINE) -> None:
        """Close one trip's gap. The hold seldom binds, and without it surplus parts only add their holding."""
        vessel, needed = self.vessel, np.minimum(kit, self.trips.demand[trip])
        surplus = kit - needed
        holding = vessel.days * float(surplus @ vessel.holding)
        found = self._cheapest(self._roomy, trip, needed, until)
        lower, upper, totals = found.lower + holding, found.upper + holding, found.totals + np.array([holding, 0, 0])
        known = bracket.upper[trip] - tolerance(bracket.upper[trip])
        if lower < known and found.peak_volume + surplus @ vessel.volume > vessel.hold + 1e-9:
            found = self._cheapest(vessel, trip, kit, until)
            lower, upper, totals = max(lower, found.lower), found.upper, found.totals
        if upper < known:
            bracket.upper[trip], bracket.totals[trip] = upper, totals
        bracket.lower[trip] = min(max(bracket.lower[trip], lower), bracket.upper[trip])

    def least_penalty(self, trip: int, kit: np.ndarray, until: Deadline = NO_DEADLINE) -> float:
        """A bound on the cost of flights and downtime with this kit or any smaller one."""
        return self._solve(self._roomy, trip, np.minimum(kit, self.trips.demand[trip]), None, until).lower

    def _cheapest(self, vessel: KitVessel, trip: int, kit: np.ndarray, until: Deadline) -> Solved:
        """HiGHS is several times faster when it settles flights and downtime first, and holding after them."""
        first = self._solve(vessel, trip, kit, None, until)
        if not (first.finished and vessel.holding.any()):
            return first
        return first.joined(self._solve(vessel, trip, kit, first, until))

    def _solve(self, vessel: KitVessel, trip: int, kit: np.ndarray, first: Solved | None, until: Deadline) -> Solved:
        """Without a `first` solution, holding is left out of the objective and of `lower`."""
        key = (vessel.hold, int(trip), kit.tobytes(), first is None)
        known = self._solved.get(key, Solved())
        if known.finished or not self.control.seconds_left(until):
            return known
        model = TacticalModel(vessel, self.trips, [trip], kit)
        if first:
            model.confine_penalty(first.lower, first.upper)
        else:
            model.ignore_holding()
        try:
            answer = model.milp.solve(self.control, self.control.seconds_left(until))
        except Stopped:
            return known
        found = Solved(answer.bound)
        if answer.values is not None:
            totals = model.totals(answer.values)
            holding, flights, downtime = (totals * vessel.prices).tolist()
            # From the rounded totals, which are free of the solver's tolerances.
            lower = flights + downtime + (holding if first else 0) if answer.optimal else answer.bound
            peak = model.peak_volume(answer.values)
            found = Solved(lower, holding + flights + downtime, totals, peak, answer.optimal)
        self._solved[key] = found if found.finished else known.joined(found)
        return self._solved[key]
