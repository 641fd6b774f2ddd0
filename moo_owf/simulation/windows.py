"""The weather as the kernel needs it: each class's runs of workable hours, and the energy that a turbine could make."""

from dataclasses import dataclass
from functools import lru_cache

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
    wind, wave = hourly_weather(instance.weather)
    hours = len(wind) + 24 * (instance.start_day + instance.days)
    speeds, kilowatts = np.transpose(instance.power_curve)
    megawatts = np.interp(wind, speeds, kilowatts / 1_000, left=0, right=0)
    energy = np.concatenate([[0], np.cumsum(np.resize(megawatts, hours))])
    runs, longest = [], []
    for vessel in instance.vessels:
        workable = np.resize(_workable_hours(instance, vessel, wind, wave), hours)
        edges = HOUR * np.flatnonzero(np.diff(workable, prepend=False, append=False)).reshape(-1, 2)
        travel = 2 * instance.transit_minutes(vessel)
        edges = edges[edges[:, 1] - edges[:, 0] > travel]
        longest_run = min(int(np.diff(edges).max(initial=0)), instance.days * DAY)
        longest.append(max(0, longest_run - travel - rounded(vessel.transfer_hours * HOUR)))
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


def _workable_hours(instance: LogisticsInstance, vessel: Vessel, wind: np.ndarray, wave: np.ndarray) -> np.ndarray:
    fair = np.repeat(_open_days(vessel, len(wind) // YEAR_HOURS), 24)
    if vessel.max_wave_height_m is not None:
        fair &= wave <= vessel.max_wave_height_m
    if vessel.max_wind_speed_ms is not None:
        fair &= wind <= vessel.max_wind_speed_ms
    start, length = instance.shift_of(vessel)
    shifts = np.roll(fair, -start).reshape(-1, 24)
    shifts[:, length:] = False
    if instance.switches.whole_shift and instance.sails_daily(vessel):
        shifts[~shifts[:, :length].all(axis=1)] = False
    return np.roll(shifts.ravel(), start)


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
