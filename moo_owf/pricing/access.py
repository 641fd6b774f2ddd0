"""A farm's vessels in its weather: their windows, their workable days, and the power that a stopped turbine misses."""

import math
from collections.abc import Iterable

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.streams import Stream, generator
from moo_owf.core.units import DAYS_PER_YEAR, KM_PER_NAUTICAL_MILE, MONTH_LENGTHS
from moo_owf.farm.description import Vessel
from moo_owf.farm.site import Farm, once_per_farm
from moo_owf.farm.work import Step
from moo_owf.pricing.windows import DAY, HOUR, Windows, find_windows

YEAR = DAYS_PER_YEAR * DAY
_YEARS_OF_A_SHARE = 120  # over which a stated share closes days at random


def transit_minutes(farm: Farm, vessel: Vessel) -> int:
    """From port to the farm, at the start of each run of workable hours.

    A vessel that is hired job by job stays at the farm, unless its `stays_offshore` is stated to be false.
    """
    sails = not vessel.stays_offshore and (vessel.is_engaged or "stays_offshore" in vessel.model_fields_set)
    if not sails or vessel.speed_knots is None:
        return 0
    return math.floor(HOUR * (farm.distance_km(vessel) or 0) / (vessel.speed_knots * KM_PER_NAUTICAL_MILE) + 0.5)


def years_of_weather(farm: Farm, vessels: Iterable[Vessel]) -> int:
    """The number of years in which the windows of `vessels` differ."""
    return max(
        farm.hourly_weather.years if each.has_limits else _YEARS_OF_A_SHARE if _closes_at_random(each) else 1
        for each in vessels
    )


def unavailable_days(vessel: Vessel) -> np.ndarray:
    """For each of the year's 365 days, whether the vessel is out of season or away."""
    return vessel.closed_days() | vessel.absent_days()


@once_per_farm
def windows_of(farm: Farm, vessel: Vessel) -> Windows:
    """The vessel's windows under the farm's dispatch rules."""
    shift, options = farm.description.shift_of(vessel), farm.description.logistics
    sails_daily = not vessel.stays_offshore and shift.hours < 24
    whole_shift = options.dispatch == "cautious" if options.whole_shift is None else options.whole_shift
    return find_windows(
        _workable_hours(farm, vessel),
        shift,
        transit=transit_minutes(farm, vessel),
        transfer=round(HOUR * vessel.transfer_hours),
        least_work=round(HOUR * options.min_work_hours),
        whole_shift=whole_shift and sails_daily,
        takes_late_jobs=bool(options.same_shift) or not sails_daily,
    )


def work_minutes(step: Step) -> float:
    """A step's hours in whole minutes, as the simulator counts them."""
    return float(max(math.floor(HOUR * step.hours + 0.5), step.hours > 0))


def windows_for(farm: Farm, step: Step, job: str) -> Windows:
    """The windows of the step's vessel, or an InputError that names `job` if none is long enough for it."""
    vessel, work = step.vessel, work_minutes(step)
    windows = windows_of(farm, vessel)
    if work == 0 or (windows.longest_work > 0 and windows.longest_work >= min(work, windows.least_work)):
        if not step.unbroken or windows.longest_work >= work:
            return windows
        raise InputError(
            f"{farm.path}: {job} is unbroken and takes {step.hours:g} hours, but the longest window of "
            f"{vessel.name!r} leaves {windows.longest_work / HOUR:.4g}. Give the vessel a longer shift_hours or wider "
            "limits, or let the work pause."
        )
    raise InputError(
        f"{farm.path}: vessels.{vessel.name} never has time for {job}: its shift is "
        f"{farm.description.shift_of(vessel).hours:g} hours, the transit {transit_minutes(farm, vessel) / HOUR:.3g} "
        f"each way and the transfer {vessel.transfer_hours:g}. Check these and its limits, or set stays_offshore."
    )


@once_per_farm
def energy_sums(farm: Farm, hourly: bool) -> np.ndarray:
    """A turbine's MWh up to the start of each hour: from the `hourly` wind, or else at each month's mean power.

    The hourly wind matters for a vessel with limits, since it waits when turbines would make the most.
    """
    power = np.repeat(farm.monthly_power_mw, 24 * np.array(MONTH_LENGTHS))
    if hourly and farm.power_curve is not None:
        power = farm.power_curve(farm.hourly_weather.wind)
    return np.r_[0, np.cumsum(power)]


@once_per_farm
def working_minutes(farm: Farm, vessel: Vessel) -> np.ndarray:
    """The mean minutes of work that one team can do on each of the year's 365 days."""
    windows, years = windows_of(farm, vessel), years_of_weather(farm, [vessel])
    room = windows.closes - windows.opens - windows.transfer
    kept = room >= windows.least_work
    if not kept.any():
        return np.zeros(DAYS_PER_YEAR)
    # The first window may have opened in the round before, so it also closes this one.
    opens = np.r_[windows.opens[kept], windows.opens[kept][0] + windows.period] + windows.transfer
    room = np.r_[room[kept], room[kept][0]]
    midnights = np.arange(years * DAYS_PER_YEAR + 1) * DAY
    latest = np.maximum(np.searchsorted(opens, midnights, side="right") - 1, 0)
    until = (np.cumsum(room) - room)[latest] + np.clip(midnights - opens[latest], 0, room[latest])
    return np.diff(until).reshape(years, DAYS_PER_YEAR).mean(axis=0)


def _closes_at_random(vessel: Vessel) -> bool:
    return any(0 < share < 1 for share in vessel.workable_share or ())


def _workable_hours(farm: Farm, vessel: Vessel) -> np.ndarray:
    farm.workable_share(vessel)  # raises if the weather lacks what the vessel limits
    years = years_of_weather(farm, [vessel])
    days = np.tile(~unavailable_days(vessel), (years, 1))
    if _closes_at_random(vessel):
        # Each date is open in just its share of the years, which leaves less noise than independent draws.
        rng = generator(0, Stream.CLOSED_DAYS)
        ranks = rng.permuted(np.tile(np.arange(years)[:, None], DAYS_PER_YEAR), axis=0) + rng.random(DAYS_PER_YEAR)
        days &= ranks < years * np.repeat(vessel.workable_share or (), MONTH_LENGTHS)
    hours = np.repeat(days.ravel(), 24)
    return hours & farm.within_limits(vessel) if vessel.has_limits else hours
