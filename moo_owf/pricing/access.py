"""A farm's vessels as the simulator sees them: their windows, their workable days, and a stopped turbine's loss."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_LENGTHS
from moo_owf.farm.description import Vessel
from moo_owf.farm.site import Farm, once_per_farm
from moo_owf.farm.work import Step
from moo_owf.simulation import windows
from moo_owf.simulation.clock import DAY, HOUR, YEAR_HOURS, rounded
from moo_owf.simulation.derive import vessel_fields, weather_fields
from moo_owf.simulation.fleet import MAX_VESSELS_OF_A_CLASS
from moo_owf.simulation.instance import LogisticsInstance, Switches
from moo_owf.simulation.record import WeatherRecord
from moo_owf.simulation.windows import Windows

_YEARS_OF_A_SHARE = 96  # over which a stated share closes days at random


def trial_instance(farm: Farm, vessels: Sequence[Vessel], **fields: Any) -> LogisticsInstance:
    """An instance that is made to price jobs, of any farm that the five models accept.

    Parameters
    ----------
    farm
        Gives the weather, the shift and the dispatch rules.
    vessels
        Those on request keep their charter rules. Any other is there on all its open days, with a team for every job.
    fields
        Further fields of the instance. Without them, it is a year of one turbine that never fails.

    Returns
    -------
    The instance. Its turbines make no power, since `energy_sums` values their stops.
    """
    site = farm.description
    limited, years = any(each.has_limits for each in vessels), years_of_weather(farm, vessels)
    data = {
        "electricity_price": 0,
        "power_curve": [(0, 0), (1, 0)],
        "turbines": 1,
        "years": 1,
        **_weather(farm, None if limited else years),
        "vessels": [_trial_vessel(farm, each) for each in vessels],
        "shift_hours": site.shift.hours,
        "shift_start_hour": site.shift.start_hour,
        **site.logistics.model_dump(include={"dispatch", "min_work_hours", *Switches._fields}),
    }
    return parse(LogisticsInstance, data | fields, source=f"{farm.path}, as its jobs are priced")


def is_chartered(vessel: Vessel) -> bool:
    """Whether it comes on request under charter rules, so that repairs share its stays."""
    return vessel.is_called and vessel.charter_days is not None


def years_of_weather(farm: Farm, vessels: Sequence[Vessel]) -> int:
    """The number of years in which the windows of `vessels` differ."""
    if any(each.has_limits for each in vessels):
        return farm.hourly_weather.years
    return _YEARS_OF_A_SHARE if any(0 < share < 1 for each in vessels for share in each.workable_share or ()) else 1


def unavailable_days(vessel: Vessel) -> np.ndarray:
    """For each of the year's 365 days, whether the vessel is out of season or away."""
    return vessel.closed_days() | vessel.absent_days()


@once_per_farm
def windows_of(farm: Farm, vessel: Vessel) -> Windows:
    """The vessel's windows under the farm's dispatch rules."""
    instance = trial_instance(farm, [vessel])
    return windows.windows_of(instance, instance.vessels[0])


def work_minutes(farm: Farm, step: Step) -> tuple[int, int]:
    """A step's minutes, and those for which a window must leave time before a team goes out."""
    minutes = max(rounded(HOUR * step.hours), int(step.hours > 0))
    return minutes, minutes if step.unbroken else min(minutes, _least_visit(farm))


def windows_for(farm: Farm, step: Step, job: str) -> Windows:
    """The windows of the step's vessel, or an InputError that names `job` if none is long enough for it."""
    vessel, found = step.vessel, windows_of(farm, step.vessel)
    longest = found.work.max(initial=0)
    if longest >= work_minutes(farm, step)[1]:
        return found
    if longest >= _least_visit(farm):
        raise InputError(
            f"{farm.path}: {job} is unbroken and takes {step.hours:g} hours, but the longest window of "
            f"{vessel.name!r} leaves {longest / HOUR:.4g}. Give the vessel a longer shift_hours or wider "
            "limits, or let the work pause."
        )
    raise InputError(
        f"{farm.path}: vessels.{vessel.name} never has time for {job}: its shift is "
        f"{farm.description.shift_of(vessel).hours:g} hours, the transit {found.transit / HOUR:.3g} "
        f"each way and the transfer {vessel.transfer_hours:g}. Check these and its limits, or set stays_offshore."
    )


@once_per_farm
def energy_sums(farm: Farm, hourly: bool) -> np.ndarray:
    """A turbine's MWh up to the start of each hour: from the `hourly` wind, or else at each month's mean power.

    The hourly wind matters for a vessel with limits, since it waits when turbines would make the most.
    """
    power = np.repeat(farm.monthly_power_mw, 24 * np.array(MONTH_LENGTHS))
    if hourly and farm.power_curve is not None:
        power = farm.power_curve(farm.hourly_weather.wind) * (1 - farm.description.energy_losses)
    return np.r_[0, np.cumsum(power)]


@once_per_farm
def working_minutes(farm: Farm, vessel: Vessel) -> np.ndarray:
    """The mean minutes of work that one team can do on each of the year's 365 days."""
    found, years = windows_of(farm, vessel), years_of_weather(farm, [vessel])
    if found.transfers_once:
        found = found._replace(transfer=0)
    kept = found.work >= _least_visit(farm)
    if not kept.any():
        return np.zeros(DAYS_PER_YEAR)
    # The first window may have opened in the round before, so it also closes this one.
    opens = np.r_[found.sails[kept], found.sails[kept][0] + found.period] + found.transit + found.transfer
    room = np.r_[found.work[kept], found.work[kept][0]]
    midnights = np.arange(years * DAYS_PER_YEAR + 1) * DAY
    latest = np.maximum(np.searchsorted(opens, midnights, side="right") - 1, 0)
    until = (np.cumsum(room) - room)[latest] + np.clip(midnights - opens[latest], 0, room[latest])
    return np.diff(until).reshape(years, DAYS_PER_YEAR).mean(axis=0)


def sum_until(sums: np.ndarray, step: float, times: np.ndarray) -> np.ndarray:
    """A running sum at each of `times`. It is given every `step` minutes, is linear between, and repeats."""
    rounds, within = np.divmod(times / step, len(sums) - 1)
    index = np.minimum(within.astype(np.int64), len(sums) - 2)
    return rounds * sums[-1] + sums[index] + (within - index) * (sums[index + 1] - sums[index])


def spans_of(days: np.ndarray) -> list[tuple[int, int]]:
    """The first day and the length of each run of marked days."""
    edges = np.flatnonzero(np.diff(days, prepend=False, append=False)).reshape(-1, 2).tolist()
    return [(first, end - first) for first, end in edges]


def _least_visit(farm: Farm) -> int:
    return max(1, rounded(HOUR * farm.description.logistics.min_work_hours))


@once_per_farm
def _weather(farm: Farm, calm_years: int | None) -> dict[str, Any]:
    """The farm's own, or calm years for vessels without limits."""
    if calm_years is None:
        return weather_fields(farm)
    calm = np.zeros(calm_years * YEAR_HOURS)
    return {"weather_record": WeatherRecord.of(calm, calm)}


def _trial_vessel(farm: Farm, vessel: Vessel) -> dict[str, Any]:
    fields = vessel_fields(farm, vessel) | {"own_crew": True, "count": 0, "campaigns": ()}
    fields |= {"booked": (), "no_orders_last_days": 0}  # a price holds for any year of the farm's life
    fields["closed"] = [{"first_day": first, "days": days} for first, days in spans_of(unavailable_days(vessel))]
    # One that is hired job by job stays at the farm, unless its `stays_offshore` is stated to be false.
    if vessel.stays_offshore or not (vessel.is_engaged or "stays_offshore" in vessel.model_fields_set):
        fields["speed_knots"] = None
    elif vessel.speed_knots:
        fields["distance_km"] = farm.distance_km(vessel) or 0
    if is_chartered(vessel):
        return fields
    return fields | {"count": MAX_VESSELS_OF_A_CLASS, "seats": None, "charter": None, "longest_charter_days": None}
