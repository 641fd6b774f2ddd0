"""When each class of vessel can work, and the energy that a turbine could make. Prices use these windows too."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from moo_owf.core.streams import Stream, generator
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_LENGTHS, MONTH_STARTS
from moo_owf.farm.weather.generated import GeneratedWeather, generate
from moo_owf.simulation.arrays import RUN_RECORD, RUNS_IN_A_LEAP
from moo_owf.simulation.clock import DAY, HOUR, YEAR, YEAR_HOURS, rounded
from moo_owf.simulation.fleet import Vessel
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.record import WeatherRecord

_BEYOND_THE_WEATHER = 2**31 - 1
_FOR_EVER = 2**60


class Windows(NamedTuple):
    """A class's runs of workable time, in minutes from 1 January of the weather's first year.

    A run's window for work opens one transit after it `sails`, and closes one transit before it `returns`.
    """

    sails: np.ndarray  # shape (runs,), rising; the first is negative if its run spans the turn of the weather
    returns: np.ndarray
    period: int  # after which they repeat
    transit: int
    transfer: int  # at the start of each visit
    transfers_once: bool  # it stays at an asset until the job is done, so only the first visit has a transfer
    takes_late_jobs: bool  # those that become ready after it has sailed

    @property
    def work(self) -> np.ndarray:
        """The minutes of work that one visit can do in each run."""
        return np.maximum(self.returns - self.sails - 2 * self.transit - self.transfer, 0)

    def until(self, end: int) -> np.ndarray:
        """The runs from minute 0 to `end` that leave a window, as pairs of shape (runs, 2)."""
        rounds = self.period * np.arange(-(-end // self.period) + 1)
        runs = (rounds[:, None, None] + np.column_stack([self.sails, self.returns])).reshape(-1, 2).clip(0, end)
        return runs[runs[:, 1] - runs[:, 0] > 2 * self.transit]


@dataclass(frozen=True)
class Climate:
    """The weather's years, repeated for as long as a lifetime that starts in the last of them needs."""

    years: int
    energy: np.ndarray  # a turbine's MWh up to each hour
    runs: tuple[np.ndarray, ...]  # RUN_RECORD by class; each ends with runs that never come
    longest_work: tuple[int, ...]  # by class, the minutes that its longest window leaves after the transfer

    def offset(self, instance: LogisticsInstance, lifetimes: np.ndarray) -> np.ndarray:
        """The minute of the weather at which each of these lifetimes begins."""
        return lifetimes % self.years * YEAR + instance.start_day * DAY


def climate_of(instance: LogisticsInstance) -> Climate:
    """Work out the windows and the energy once, for all decisions and lifetimes."""
    wind, _ = hourly_weather(instance.weather)
    hours = len(wind) + 24 * (instance.start_day + instance.days)
    speeds, kilowatts = np.transpose(instance.power_curve)
    megawatts = (1 - instance.energy_losses) * np.interp(wind, speeds, kilowatts / 1_000, left=0, right=0)
    energy = np.concatenate([[0], np.cumsum(np.resize(megawatts, hours))])
    runs, longest = [], []
    for vessel in instance.vessels:
        windows = windows_of(instance, vessel)
        edges = windows.until(hours * HOUR)
        longest_run = min(int(np.diff(edges).max(initial=0)), instance.days * DAY)
        longest.append(max(0, longest_run - 2 * windows.transit - windows.transfer))
        runs.append(
            np.append(edges, [_BEYOND_THE_WEATHER] * 2 * (RUNS_IN_A_LEAP + 1)).astype(np.int32).view(RUN_RECORD)
        )
    return Climate(len(wind) // YEAR_HOURS, energy, tuple(runs), tuple(longest))


@lru_cache(maxsize=2)
def hourly_weather(source: GeneratedWeather | WeatherRecord) -> tuple[np.ndarray, np.ndarray]:
    """The wind in m/s and the wave height in m for each hour of whole years. They are shared, so read-only."""
    wind, wave = source.hourly() if isinstance(source, WeatherRecord) else generate(source)
    wind.flags.writeable = wave.flags.writeable = False
    return wind, wave


def windows_of(instance: LogisticsInstance, vessel: Vessel) -> Windows:
    """A run is an unbroken time on shift, on open days and within the class's limits."""
    fair = _fair_hours(vessel, *hourly_weather(instance.weather)).reshape(-1, 24)
    start, length = (rounded(hours * HOUR) for hours in instance.shift_of(vessel))
    # Whether it can work changes only on the hour, or as its shift starts or ends.
    changes = np.union1d(np.arange(0, DAY, HOUR), [start % DAY, (start + length) % DAY])
    able = (fair[:, changes // HOUR] & ((changes - start) % DAY < length)).ravel()
    days, indices = np.divmod(np.flatnonzero(able != np.roll(able, 1)), len(changes))
    edges, period = days * DAY + changes[indices], len(fair) * DAY
    if able.all():
        edges, period = np.array([-YEAR, _FOR_EVER - YEAR]), _FOR_EVER
    elif able[-1]:
        edges = np.r_[edges[-1] - period, edges[:-1]]
    sails, returns = edges.reshape(-1, 2).T
    sails_daily, switches = instance.sails_daily(vessel), instance.switches
    kept = returns - sails >= (length if switches.whole_shift and sails_daily else 0)
    transit, transfer = instance.transit_minutes(vessel), vessel.transfer_minutes
    transfers_once = vessel.stays_offshore and vessel.teams == 1
    takes_late_jobs = switches.same_shift or not sails_daily
    return Windows(sails[kept], returns[kept], period, transit, transfer, transfers_once, takes_late_jobs)


def _fair_hours(vessel: Vessel, wind: np.ndarray, wave: np.ndarray) -> np.ndarray:
    fair = np.repeat(_open_days(vessel, len(wind) // YEAR_HOURS), 24)
    if vessel.max_wave_height_m is not None:
        fair &= wave <= vessel.max_wave_height_m
    if vessel.max_wind_speed_ms is not None:
        fair &= wind <= vessel.max_wind_speed_ms
    return fair


def _open_days(vessel: Vessel, years: int) -> np.ndarray:
    is_open = np.ones((years, DAYS_PER_YEAR), bool)
    if min(vessel.workable_share) < 1:
        # One draw for all classes, as the weather that closes a day for a sturdy vessel does so for the others.
        roughness = generator(0, Stream.CLOSED_DAYS).random((years, DAYS_PER_YEAR))
        for first, days, share in zip(MONTH_STARTS, MONTH_LENGTHS, vessel.workable_share, strict=True):
            # The count is exact over the years, so that a short record adds no error of its own.
            counts = np.diff(np.floor(share * days * np.arange(years + 1) + 0.5))
            ranks = roughness[:, first : first + days].argsort(axis=1).argsort(axis=1)
            is_open[:, first : first + days] = ranks < counts[:, None]
    is_open[:, list(vessel.closed_days)] = False
    return is_open.ravel()
