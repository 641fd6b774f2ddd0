"""A small MILP over all kits, whose optimum is at most the least sum of the trips' tactical costs.

The kit n is written as binaries x[p][j], which are 1 if it has at most j units of part p. A trip k keeps three numbers
of its plan: its flights y, its turbine-days down `early`, before a flown part can be used, and those `late`. Its
penalty is r y + e (early + late), with r the cost of a flight and e that of a day down. Every plan satisfies

    early   >= the days for which the kit lacks a unit before then, and `late` likewise for parts that no flight takes,
    R y + ρ late >= Σ_p v_p (D_kp - n_p)+     what the kit lacks is flown in, or keeps a turbine down at the end,
    y + late >= x[p][D_kp - 1]                for each part p,
    penalty >= e × the queue that the job limit alone causes.

D is the demand, v a part's volume, R a flight's, and ρ the largest volume that one turbine needs. That y and `late`
are integers is what makes this tight. Holding is counted until the first failure that can use a unit.

It knows nothing of the days of flights, of packing them, or of room in the hold. `tighten` adds those as cuts, where a
kit shows that they matter (logic-based Benders decomposition; Hooker and Ottosson, 2003).
"""

import math
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.problems.repair_kit.model.arrays import KitVessel, Trips, pack_trips
from moo_owf.problems.repair_kit.model.milp import Milp, tolerance
from moo_owf.problems.repair_kit.model.tactical import bound_kernel
from moo_owf.problems.repair_kit.model.tactical.costs import CAREFUL_STEPS
from moo_owf.problems.repair_kit.model.tactical.formulation import useful_units

_Terms = list[tuple[int, float]]
MOST_FAILURES = 100_000
_GAP = 1e-3  # at which HiGHS may stop; the bound stays valid
_MOST_STEPS_TO_WIDEN, _MOST_STEPS_A_PART = 1e6, 2e8
_ROOMS_TRIED = 2.0 ** -np.arange(7)  # in loads of a flight


def relaxation_fits(trips: Trips) -> bool:
    """Whether the MILP, with a row for each part that fails on a trip, is small enough to build."""
    return len(trips.day) <= MOST_FAILURES


class Proposal(NamedTuple):
    """A lower bound on the mean cost, the kit that reaches it if one was found, and its penalty by trip."""

    bound: float
    kit: np.ndarray | None
    penalties: np.ndarray


class _TripColumns(NamedTuple):
    flights: int
    early: int
    late: int


class Relaxation:
    """Building it and `tighten` raise `Stopped` when time is up."""

    def __init__(self, vessel: KitVessel, trips: Trips, control: Control) -> None:
        self.vessel, self.trips, self.control, self._milp = vessel, trips, control, Milp()
        self._flyable = (vessel.volume <= min(vessel.flight_volume, vessel.hold)) & bool(vessel.landing_days)
        self._last_early_day = vessel.lead_days + 1 if self._flyable.any() else vessel.days
        self._has_room: dict[float, int] = {}
        self._known_cuts: set[tuple[object, ...]] = set()
        # By failure: its trip, and how many of the same part came before it there.
        self._trip = np.repeat(np.arange(trips.total), np.diff(trips.start))
        order, counts = np.lexsort((trips.part, self._trip)), trips.demand.ravel()
        self._unit = np.empty_like(order)
        self._unit[order] = np.arange(len(order)) - np.repeat(counts.cumsum() - counts, counts)
        self._add_kit()
        self._columns = [self._add_trip(trip) for trip in range(trips.total)]

    def solve(self, seconds: float, kit: np.ndarray | None = None, free: np.ndarray | None = None) -> Proposal:
        """Over all kits, or over those that differ from `kit` only in the parts that are `free`."""
        milp = self._milp
        is_free, fixed_at = np.ones(len(milp.costs), bool), np.zeros(len(milp.costs))
        if kit is not None and free is not None:
            is_free[self._kit], fixed_at[self._kit] = free, kit
        answer = milp.solve(self.control, seconds, None, is_free, fixed_at, _GAP)
        if answer.values is None:
            return Proposal(0.0, None, np.empty(0))
        prices = self.vessel.prices[[1, 2, 2]]
        units = np.rint(answer.values[self._kit]).astype(np.int64)
        return Proposal(answer.bound / self.trips.total, units, answer.values[np.array(self._columns)] @ prices)

    def tighten(self, kit: np.ndarray, penalties: np.ndarray | None = None) -> bool:
        """Add cuts for the trips whose penalty with this kit is above `penalties`, by default those without cuts.

        Returns whether a cut was new.
        """
        known = len(self._known_cuts)
        for trip, assumed in enumerate((self._plain_penalties(kit) if penalties is None else penalties).tolist()):
            self._check_time()
            penalty = _penalty_bound(self.vessel, self.trips, trip, kit)
            if penalty is not None and penalty <= assumed + tolerance(assumed):
                continue
            short = self.trips.demand[trip] > kit
            self._cut_for_waits(trip, short)
            self._cut_for_flight_days(trip, kit)
            for part in np.flatnonzero(short).tolist():
                self._cut_for_part(trip, part, kit[part], assumed)
                self._cut_for_hold(trip, part, kit[part])
            if penalty is not None:
                self._cut_for_kit(trip, kit, penalty)
        return len(self._known_cuts) > known

    def _plain_penalties(self, kit: np.ndarray) -> np.ndarray:
        """About what the rows without cuts charge each trip for this kit."""
        vessel, trips = self.vessel, self.trips
        missing = vessel.volume_of(np.maximum(trips.demand - kit, 0) * self._flyable)
        flights = np.ceil(missing / vessel.flight_volume) if vessel.flight_volume else 0
        usable_on = np.where(self._flyable, self._last_early_day, vessel.days) + 1
        waits = np.maximum(usable_on[trips.part] - trips.day, 0) * (self._unit >= kit[trips.part])
        return vessel.flight_cost * flights + vessel.downtime_cost * np.bincount(self._trip, waits, trips.total)

    def _check_time(self) -> None:
        if self.control.should_stop():
            raise Stopped

    def _is_new(self, *cut: object) -> bool:
        known = len(self._known_cuts)
        self._known_cuts.add(cut)
        return len(self._known_cuts) > known

    def _add_kit(self) -> None:
        vessel, trips, milp, most = self.vessel, self.trips, self._milp, useful_units(self.vessel, self.trips)
        self._kit: list[int] = []
        self._lacks: list[list[int]] = []  # x, by part and unit
        for part, needed in enumerate(trips.demand.max(axis=0).tolist()):
            own = trips.part == part
            days_saved = np.bincount(self._unit[own], vessel.days + 1 - trips.day[own], needed)
            # Each unit is charged as if held throughout, and gets back the days after its use unless it is lacking.
            self._kit.append(milp.column(vessel.holding[part] * vessel.days * trips.total, most[part]))
            milp.column(-vessel.holding[part] * days_saved.sum(), 1, lower=1)
            lacks = [
                milp.column(vessel.holding[part] * saved, 1, True, lower=j >= most[part])
                for j, saved in enumerate(days_saved)
            ]
            for fewer, more in pairwise(lacks):
                milp.row([(fewer, 1), (more, -1)], most=0)
            milp.row([(column, 1) for column in (self._kit[part], *lacks)], needed, needed)
            self._lacks.append(lacks)
        self._room = milp.column()  # what the kit leaves free
        milp.row([*zip(self._kit, vessel.volume, strict=True), (self._room, 1)], most=vessel.hold)

    def _add_trip(self, trip: int) -> _TripColumns:
        self._check_time()
        vessel, milp, demand = self.vessel, self._milp, self.trips.demand[trip]
        own = _TripColumns(
            milp.column(vessel.flight_cost, len(vessel.landing_days), True),
            milp.column(vessel.downtime_cost),
            milp.column(vessel.downtime_cost, integer=True),
        )
        self._require_waits(own, trip, demand > 0)
        if queue := bound_kernel.job_queue(vessel, self.trips, trip).sum():
            milp.row([(own.early, 1), (own.late, 1)], least=queue)
        if flown := np.flatnonzero(demand * self._flyable).tolist():
            supply = [(own.flights, -vessel.flight_volume), (own.late, -self._largest_need(trip))]
            milp.row([*self._missing_volume(demand), *supply], most=0)
            for part in flown:
                milp.row([(self._lacks[part][demand[part] - 1], 1), (own.flights, -1), (own.late, -1)], most=0)
        return own

    def _missing_volume(self, demand: np.ndarray) -> _Terms:
        parts = np.flatnonzero(demand * self._flyable).tolist()
        return [(lack, self.vessel.volume[part]) for part in parts for lack in self._lacks[part][: demand[part]]]

    def _largest_need(self, trip: int) -> float:
        _, turbines, parts = self.trips.failures(trip).T
        return float(np.bincount(turbines, (self.vessel.volume * self._flyable)[parts], 1).max())

    def _require_waits(self, own: _TripColumns, trip: int, counted: np.ndarray) -> None:
        """The days down that no flight can prevent, from the failures of the `counted` parts.

        On each day, a turbine's failures so far share a weight of 1. The turbines down are then at least the weight of
        the open failures, and a part that lacks b units leaves open at least its b lightest.
        """
        failures = self.trips.failures(trip)
        failures = failures[counted[failures[:, 2]]].tolist()
        waits: dict[int, dict[int, float]] = {own.early: defaultdict(float), own.late: defaultdict(float)}
        for day in range(1, 1 + (self._last_early_day if self._flyable.all() else self.vessel.days)):
            is_early = day <= self._last_early_day
            so_far = [each for each in failures if each[0] <= day and (is_early or not self._flyable[each[2]])]
            sharing, weights = Counter(turbine for _, turbine, _ in so_far), defaultdict(list)
            for _, turbine, part in so_far:
                weights[part].append(1 / sharing[turbine])
            for part, of_part in weights.items():
                for lack, weight in zip(self._lacks[part], sorted(of_part, reverse=True), strict=False):
                    waits[own.early if is_early else own.late][lack] += weight
        for column, terms in waits.items():
            if terms:
                self._milp.row([*terms.items(), (column, -1)], most=0)

    def _penalty(self, trip: int, factor: float) -> _Terms:
        return list(zip(self._columns[trip], factor * self.vessel.prices[[1, 2, 2]], strict=True))

    def _cut_for_waits(self, trip: int, short: np.ndarray) -> None:
        """Parts that are not short take no share of a turbine's weight."""
        if self._is_new("waits", trip, short.tobytes()):
            self._require_waits(self._columns[trip], trip, short)

    def _cut_for_flight_days(self, trip: int, kit: np.ndarray) -> None:
        """One flight lands a day. Summed over the days on which that is too little, the rest keeps turbines down."""
        vessel, (days, _, parts) = self.vessel, self.trips.failures(trip).T
        terms: _Terms = []
        crowded: list[int] = []
        supply = 0.0
        for day in range(self._last_early_day + 1, vessel.days + 1):
            demand = np.bincount(parts[days <= day], minlength=len(kit))
            landed = vessel.flight_volume * (day - self._last_early_day)
            if vessel.volume_of(np.maximum(demand - kit, 0) * self._flyable) > landed:
                terms, supply, crowded = terms + self._missing_volume(demand), supply + landed, [*crowded, day]
        if crowded and self._is_new("flight days", trip, *crowded):
            self._milp.row([*terms, (self._columns[trip].late, -self._largest_need(trip))], most=supply)

    def _cut_for_part(self, trip: int, part: int, units: int, assumed: float) -> None:
        """Dropping failures never raises a trip's penalty, so it is at least that of one part's failures alone."""
        alone = _penalties_alone(self.vessel, self.trips, trip, part)
        if alone[units] > assumed + tolerance(assumed) and self._is_new("part", trip, part):
            steps = zip(self._lacks[part], (alone[:-1] - alone[1:]) / alone[0], strict=False)
            self._milp.row([*steps, *self._penalty(trip, -1 / alone[0])], most=-alone[-1] / alone[0])

    def _cut_for_hold(self, trip: int, part: int, units: int) -> None:
        """A flight that must land early carries no more than the room that the kit left and repairs have made."""
        vessel, own, (days, _, parts) = self.vessel, self._columns[trip], self.trips.failures(trip).T
        freed = np.bincount(days, vessel.volume[parts], vessel.days + 1).cumsum()
        unused = np.maximum(
            vessel.flight_volume - freed[np.clip(days[parts == part] - 1, self._last_early_day, None)], 0
        )
        if self._flyable[part] and unused[units] > 0 and self._is_new("hold", trip, part):
            lost = zip(self._lacks[part], -np.diff(unused, append=0), strict=False)
            supply = [(own.flights, -vessel.flight_volume), (own.late, -self._largest_need(trip) - unused[0])]
            self._milp.row([*self._missing_volume(self.trips.demand[trip]), *lost, *supply, (self._room, -1)], most=0)

    def _cut_for_kit(self, trip: int, kit: np.ndarray, penalty: float) -> None:
        """The penalty holds for every kit with no more of the short parts, and no more room left in the hold."""
        most, room = _widest_cause(self.vessel, self.trips, trip, kit, penalty)
        if self._is_new("kit", trip, most.tobytes(), room):
            short = np.flatnonzero(self.trips.demand[trip] > most).tolist()
            terms = [(self._lacks[part][most[part]], -1.0) for part in short]
            if math.isfinite(room):
                terms.append((self._leaves_more_than(room), 1))
            self._milp.row([*self._penalty(trip, 1 / penalty), *terms], least=1 - len(short))

    def _leaves_more_than(self, room: float) -> int:
        """A binary that can be 1 only if the kit leaves at least `room` m³ free."""
        if room not in self._has_room:
            self._has_room[room] = self._milp.binary()
            self._milp.row([(self._has_room[room], room), (self._room, -1)], most=0)
        return self._has_room[room]


def _penalty_bound(
    vessel: KitVessel, trips: Trips, trip: int, kit: np.ndarray, steps: float = CAREFUL_STEPS
) -> float | None:
    """The bound of `bound_kernel` without holding, or None if it would take more than `steps`."""
    free, plans = vessel._replace(holding=0 * vessel.holding), np.zeros((1, vessel.days + 1, len(kit)), np.int16)
    bound = bound_kernel.bound_trips(free, trips, np.array([trip]), kit, steps, plans)[0]
    return float(bound) if bound >= 0 else None


def _penalties_alone(vessel: KitVessel, trips: Trips, trip: int, part: int) -> np.ndarray:
    """The bound by units of one part in the kit, from 0 to its demand, if no other part failed."""
    failures = trips.failures(trip)
    failures = failures[failures[:, 2] == part]
    alone = vessel._replace(hold=math.inf, volume=vessel.volume[[part]], holding=np.zeros(1))
    own, empty = pack_trips([failures * (1, 1, 0)], 1), np.zeros(1, np.int64)
    lattice = bound_kernel.lattice_of(alone, own.demand[0], empty)
    if bound_kernel.steps_of(alone, lattice) > _MOST_STEPS_A_PART:
        return np.zeros(len(failures) + 1)
    return bound_kernel.recurse(alone, own, 0, empty, lattice, np.empty((0, 0), np.int32))


def _widest_cause(
    vessel: KitVessel, trips: Trips, trip: int, kit: np.ndarray, penalty: float
) -> tuple[np.ndarray, float]:
    """Other kits that cannot avoid the `penalty` that `_penalty_bound` gives for this one.

    A plan for a kit also serves one with more of the parts that are short and no less free room: it leaves out the
    flown units that are already on board. So the room, and then each part, is raised while the bound stays.

    Returns
    -------
    Units by part, and a room in m³ that may be infinite. The penalty holds for every kit that leaves at most that room
    and has at most those units of each part whose demand is higher.
    """

    def holds(units: np.ndarray, room: float) -> bool:
        wider = vessel.with_hold(vessel.volume_of(units) + room)
        return (_penalty_bound(wider, trips, trip, units, _MOST_STEPS_TO_WIDEN) or 0) >= penalty - tolerance(penalty)

    left, most = float(vessel.hold - vessel.volume_of(kit)), np.minimum(kit, trips.demand[trip])
    rooms = [math.inf, *(room for room in (vessel.flight_volume * _ROOMS_TRIED).tolist() if room > left)]
    rooms.append(left + vessel.flight_volume * _ROOMS_TRIED[-1])
    room = next((room for room in rooms if holds(most, room)), left)
    for part in np.argsort(vessel.volume, kind="stable"):
        while most[part] < trips.demand[trip, part] and holds(most + (np.arange(len(kit)) == part), room):
            most[part] += 1
    return most, room
