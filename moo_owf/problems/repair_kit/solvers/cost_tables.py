"""Bounds on the cost of every kit at once, from a table for each trip that leaves out the hold.

A trip's table is V_1 of `bound_kernel` from the empty kit, with an axis for each part, of length demand + 1.
Leaving out the hold only allows more plans, so the values stay lower bounds. For a kit n and the trip's demand D,

    L(n) = table[min(n, D)] + days × holding · (n - D)+.
"""

import math

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.core.workers import Workers
from moo_owf.problems.repair_kit.model.arrays import KitVessel, Trips
from moo_owf.problems.repair_kit.model.tactical import bound_kernel
from moo_owf.problems.repair_kit.model.tactical.formulation import useful_units

_MOST_KITS = 25_000_000
_MOST_STATES = 10_000_000
_MOST_STEPS_A_TRIP, _MOST_STEPS = 2e9, 4e10
_MOST_AXES = 24


def tables_fit(vessel: KitVessel, trips: Trips) -> bool:
    """Whether the tables, which grow as a product over the parts, are within the limits of memory and time."""
    if len(vessel.volume) > _MOST_AXES or np.prod(useful_units(vessel, trips) + 1.0) > _MOST_KITS:
        return False
    if np.prod(trips.demand + 1.0, axis=1).sum() > _MOST_STATES:
        return False
    empty = np.zeros(len(vessel.volume), np.int64)
    steps = [bound_kernel.steps_of(vessel, bound_kernel.lattice_of(vessel, each, empty)) for each in trips.demand]
    return max(steps) <= _MOST_STEPS_A_TRIP and sum(steps) <= _MOST_STEPS


class CostTables:
    """A trip's table is indexed by min(kit, demand). Each unit beyond its demand is held all trip."""

    def __init__(self, vessel: KitVessel, trips: Trips, workers: Workers, control: Control) -> None:
        self.vessel, self.trips = vessel, trips
        self.shape = tuple(useful_units(vessel, trips) + 1)
        roomy, empty = vessel.with_hold(math.inf), np.zeros(len(self.shape), np.int64)

        def table_of(trip: int) -> np.ndarray:
            if control.should_stop():
                raise Stopped
            lattice = bound_kernel.lattice_of(roomy, trips.demand[trip], empty)
            values = bound_kernel.recurse(roomy, trips, trip, empty, lattice, np.empty((0, 0), np.int32))
            return values.reshape(trips.demand[trip] + 1, order="F")[tuple(map(slice, self.shape))].copy()

        blocks = workers.map(lambda block: [table_of(trip) for trip in block], workers.split(trips.total, 1_000))
        self._tables = [table for block in blocks for table in block]

    def by_trip(self, kit: np.ndarray) -> np.ndarray:
        """The bound L of one kit for each trip."""
        needed = np.minimum(kit, self.trips.demand)
        values = [table.item(*index) for table, index in zip(self._tables, needed.tolist(), strict=True)]
        return values + self.vessel.days * (kit - needed) @ self.vessel.holding

    def lift(self, trip: int, kit: np.ndarray, penalty: float) -> bool:
        """No smaller kit pays less for flights and downtime, and each holds a part at least until it is needed.

        Returns whether the penalty alone is more than the table held for one of them.
        """
        smaller = self._tables[trip][tuple(map(slice, kit + 1))]
        days, _, parts = self.trips.failures(trip).T
        held = [np.r_[0, days[parts == part] - 1].cumsum()[:size] for part, size in enumerate(smaller.shape)]
        raised = penalty > smaller.min()
        np.maximum(smaller, penalty + _weighted_grid(held, self.vessel.holding), out=smaller)
        return bool(raised)

    def all_kits(self) -> np.ndarray:
        """The mean over trips, indexed by the kit; infinite where it does not fit in the hold."""
        # A table is constant beyond its edges, so its differences are zero there. Adding differences and
        # summing them up once takes the time of one grid, not of one for each trip.
        grid = np.zeros(self.shape)
        for table in self._tables:
            differences = table / self.trips.total
            for axis in range(grid.ndim):
                along = np.moveaxis(differences, axis, 0)
                along[1:] -= along[:-1].copy()
            grid[tuple(map(slice, table.shape))] += differences
        for axis in range(grid.ndim):
            np.cumsum(grid, axis, out=grid)
        units = [np.arange(size) for size in self.shape]
        surplus = [np.maximum(each[:, None] - self.trips.demand[:, part], 0).mean(1) for part, each in enumerate(units)]
        grid += _weighted_grid(surplus, self.vessel.days * self.vessel.holding)
        grid[_weighted_grid(units, self.vessel.volume) > self.vessel.hold] = np.inf
        return grid


def smallest(values: np.ndarray, count: int) -> np.ndarray:
    """The indices of up to `count` smallest finite values, in order."""
    finite = values[np.isfinite(values)]
    count = min(count, len(finite))
    if not count:
        return np.empty(0, np.int64)
    finite.partition(count - 1)
    largest = finite[count - 1]
    del finite
    indices = np.r_[np.flatnonzero(values < largest), np.flatnonzero(values == largest)[:count]]
    return indices[np.argsort(values[indices], kind="stable")[:count]]


def _weighted_grid(axes: list[np.ndarray], weights: np.ndarray) -> np.ndarray:
    total = np.zeros(())
    for values, weight in zip(axes, weights, strict=True):
        total = np.add.outer(total, weight * values)
    return total
