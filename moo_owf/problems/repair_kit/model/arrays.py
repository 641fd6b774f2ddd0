"""The instance and its trips as plain arrays, for the kernels and the MILPs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.problems.repair_kit.model.instance import MAX_FAILURES_A_TRIP, RepairKitInstance

# The same allowance for rounding as in `instance.fits`.
_ROUNDING = 1 + 1e-12


class KitVessel(NamedTuple):
    """The limits and prices of a trip. Arrays are by part; room includes an allowance for rounding."""

    days: int
    jobs: int  # a day; without a limit, as many as a trip can have
    hold: float
    downtime_cost: float
    flight_volume: float
    flight_cost: float
    lead_days: int  # without resupply, the whole trip
    volume: np.ndarray
    holding: np.ndarray
    lost_share: np.ndarray
    can_be_flown: np.ndarray

    @property
    def limits_jobs(self) -> bool:
        return self.jobs < MAX_FAILURES_A_TRIP

    @property
    def landing_days(self) -> range:
        """The days on which a flight can land and still be of use."""
        return range(self.lead_days + 1, self.days)

    @property
    def prices(self) -> np.ndarray:
        """Of a trip's totals: holding cost, flights and turbine-days down."""
        return np.array([1, self.flight_cost, self.downtime_cost])

    def with_hold(self, volume: float) -> "KitVessel":
        return self._replace(hold=float(volume) * _ROUNDING)

    def volume_of(self, kits: np.ndarray) -> np.ndarray:
        """The volume of each kit in the last axis. Not a matrix product, whose rounding depends on the rows."""
        return (kits * self.volume).sum(axis=-1)

    def most_units(self, room: float) -> np.ndarray:
        """How many of each part, alone, fit in `room`."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            units = np.where(self.volume > 0, room / self.volume, np.inf)
        return np.minimum(units, 2**31).astype(np.int64)


def vessel_of(instance: RepairKitInstance) -> KitVessel:
    """An instance's limits and prices, with a missing job limit or helicopter put as numbers that never bind."""
    resupply = instance.resupply
    return KitVessel(
        days=instance.days,
        jobs=min(instance.jobs_per_day or MAX_FAILURES_A_TRIP, MAX_FAILURES_A_TRIP),
        hold=instance.hold_volume * _ROUNDING,
        downtime_cost=float(instance.downtime_cost),
        flight_volume=resupply.volume * _ROUNDING if resupply else 0.0,
        flight_cost=float(resupply.cost) if resupply else 0.0,
        lead_days=min(resupply.lead_days, instance.days) if resupply else instance.days,
        volume=np.array([part.volume for part in instance.parts], dtype=float),
        holding=np.array([part.holding_cost for part in instance.parts], dtype=float),
        lost_share=np.array([part.lost_share for part in instance.parts], dtype=float),
        can_be_flown=np.array([part.can_be_flown for part in instance.parts]),
    )


class Trips(NamedTuple):
    """The failures of all trips, in order of trip and day. Trip k has those from start[k] to start[k + 1]."""

    start: np.ndarray
    day: np.ndarray
    turbine: np.ndarray
    part: np.ndarray
    first: np.ndarray  # the first failure of the same turbine and trip
    following: np.ndarray  # the next such failure, or -1
    demand: np.ndarray  # by trip and part

    @property
    def total(self) -> int:
        return len(self.demand)

    def failures(self, trip: int) -> np.ndarray:
        """Rows of day, turbine and part."""
        own = slice(self.start[trip], self.start[trip + 1])
        return np.column_stack([self.day[own], self.turbine[own], self.part[own]])


def pack_trips(trips: Sequence[np.ndarray | Sequence[Sequence[int]]], parts: int) -> Trips:
    """From each trip's rows of day, turbine and part, in any order."""
    rows = np.concatenate([np.asarray(each, dtype=np.int64).reshape(-1, 3) for each in trips])
    sizes = [len(each) for each in trips]
    trip = np.repeat(np.arange(len(trips)), sizes)
    day, turbine, part = rows[np.lexsort((*rows.T[::-1], trip))].T.copy()
    by_turbine = np.lexsort((turbine, trip))
    repeats = (np.diff(turbine[by_turbine], prepend=-1) == 0) & (np.diff(trip[by_turbine], prepend=-1) == 0)
    first, following = np.empty(len(day), np.int64), np.full(len(day), -1, np.int64)
    first[by_turbine] = by_turbine[~repeats][np.cumsum(~repeats) - 1]
    following[by_turbine[np.flatnonzero(repeats) - 1]] = by_turbine[repeats]
    demand = np.bincount(trip * parts + part, minlength=len(trips) * parts).reshape(-1, parts).astype(np.int64)
    return Trips(np.cumsum([0, *sizes], dtype=np.int64), day, turbine, part, first, following, demand)


def units_of(instance: RepairKitInstance, by_name: Mapping[str, int]) -> np.ndarray:
    """A kit or its reorder points as an array in the order of the instance's parts."""
    return np.array([by_name[name] for name in instance.names], np.int64)
