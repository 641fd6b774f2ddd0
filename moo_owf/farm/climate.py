"""What the weather comes to in each month of the year: power, and the share of shift time that is workable."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import MONTHS
from moo_owf.farm.description import Shift, Vessel
from moo_owf.farm.power import PowerCurve
from moo_owf.farm.sources import WeatherSource, setting
from moo_owf.farm.weather.series import Weather
from moo_owf.files.dates import DAY

HOUR = 3600
# A month with less is one that a series only grazes.
LEAST_DAYS = 3
_FAR_HOURS = 2  # between UTC and the site's clock, from which a shift is noticeably misplaced


@dataclass(frozen=True)
class Climate:
    """Monthly figures start with January, and are NaN for a month without data.

    Series are first averaged by the hour, so that each hour counts once however often it was sampled.
    """

    weather: Weather
    waves: Weather  # the same, unless they have a file of their own
    source: WeatherSource
    hub_height_m: float | None

    def wind_at(self, height_m: float | None) -> np.ndarray:
        """By the power law. A wind without a stated height is taken to be at hub height."""
        wind = self.weather.wind
        if wind is None:
            return np.full(len(self.weather.seconds), np.nan)
        measured = wind.height_m or self.hub_height_m
        height_m = height_m or self.hub_height_m
        return (
            wind.values * (height_m / measured) ** self.source.shear_exponent if height_m and measured else wind.values
        )

    def monthly_wind(self) -> np.ndarray:
        return _by_month(*_by_hour(self.weather, self.wind_at(None)))

    def monthly_wave(self) -> np.ndarray:
        return _by_month(*self._hourly_waves)

    def monthly_power(self, curve: PowerCurve) -> np.ndarray:
        return _by_month(*_by_hour(self.weather, curve(self.wind_at(None))))

    def workable_share(self, vessel: Vessel, shift: Shift) -> np.ndarray:
        """Of the shift hours for which everything that the vessel limits is known."""
        checks = []
        if vessel.max_wave_height_m is not None:
            checks.append((*self._hourly_waves, vessel.max_wave_height_m))
        if vessel.max_wind_speed_ms is not None:
            checks.append(
                (*_by_hour(self.weather, self.wind_at(vessel.max_wind_at_height_m)), vessel.max_wind_speed_ms)
            )
        hours = checks[0][0] if len(checks) == 1 else np.intersect1d(checks[0][0], checks[1][0], assume_unique=True)
        if len(checks) == 2 and not len(hours) and self.waves.wave is not None:
            raise InputError(
                f"{vessel.name!r} has limits on wind and on waves, but {self.weather.name} has no wind for the hours "
                f"in which {self.waves.name} has waves. Give series of the same years, or keep one limit."
            )
        within = [is_within(values[np.searchsorted(own, hours)], limit) for own, values, limit in checks]
        on_shift = shift.covers(hours + 0.5)
        return _by_month(hours[on_shift], np.all(within, axis=0)[on_shift], shift.hours)

    def complete(self, monthly: np.ndarray, what: str) -> np.ndarray:
        """`monthly` with a value for every month, or the error that says how to get one."""
        known = ~np.isnan(monthly)
        if known.all():
            return monthly
        if known.any() and self.source.missing_months == "interpolate":
            return np.interp(np.arange(12), np.flatnonzero(known), monthly[known], period=12)
        raise InputError(self.gap_message(monthly, what))

    def gap_message(self, monthly: np.ndarray, what: str) -> str:
        months = ", ".join(MONTHS[month] for month in np.flatnonzero(np.isnan(monthly)))
        gap = f"the weather has no data (under {LEAST_DAYS} days) on {what} in {months}."
        if np.isnan(monthly).all():
            return f"{gap} It is too short for a run; give a year or more."
        if self.source.missing_months == "interpolate":
            return f"{gap} Those months are interpolated from the others."
        return f"{gap} That is too short for a run; give a full year, or set weather.missing_months to interpolate."

    def warnings(self, shift: Shift | None = None) -> list[str]:
        """What was assumed or is missing. `shift` is given where weather limits are judged over one."""
        weather, wind = self.weather, self.weather.wind
        found = [*weather.warnings, *(self.waves.warnings if self.waves is not weather else ())]
        if wind and wind.height_m is None:
            buoy = " NDBC measures far lower: see the station's page." if weather.format == "NDBC" else ""
            found.append(
                f"{weather.name} does not state the height of its wind, which is taken to be at hub height; "
                f"{setting('weather', 'height_m')} settles it.{buoy}"
            )
        if weather.step_seconds >= DAY:
            found.append(
                f"{weather.name} has no more than a value a day. Means over a day hide storms and calms, so power "
                "and workable shares are rougher than from hourly data."
            )
        for what, monthly in (("wind", self.monthly_wind()), ("waves", self.monthly_wave())):
            if np.isnan(monthly).any() and (wind if what == "wind" else self.waves.wave):
                found.append(self.gap_message(monthly, what))
        if (
            self.waves.details.get("time_zone") != weather.details.get("time_zone")
            and abs(self._hours_ahead) >= _FAR_HOURS
        ):
            found.append(
                f"only one of {weather.name} and {self.waves.name} states its time zone, so their hours may not match; "
                "set time_zone for the other."
            )
        return found + self._shift_warning(shift)

    def _shift_warning(self, shift: Shift | None) -> list[str]:
        ahead, in_utc = self._hours_ahead, self.weather.details.get("time_zone") and self.weather.step_seconds < DAY
        if shift is None or "start_hour" in shift.model_fields_set or shift.hours == 24:
            return []
        if not in_utc or abs(ahead) < _FAR_HOURS:
            return []
        return [
            f"{self.weather.name} is read in UTC, and so is the shift, whose start at {shift.start_hour:g}:00 is about "
            f"{(shift.start_hour + round(ahead)) % 24:g}:00 at the site. For {shift.start_hour:g}:00 there, set "
            f"shift.start_hour to {(shift.start_hour - round(ahead)) % 24:g}."
        ]

    @property
    def _hours_ahead(self) -> float:
        """Of UTC at the site, by the files' own clocks or else by the sun."""
        details = (self.weather.details, self.waves.details)
        clocks, easts = (
            [value for each in details if isinstance(value := each.get(key), float) and value]
            for key in ("clock_hours_ahead", "longitude")
        )
        return clocks[0] if clocks else ((easts[0] + 180) % 360 - 180) / 15 if easts else 0

    @cached_property
    def _hourly_waves(self) -> tuple[np.ndarray, np.ndarray]:
        wave = self.waves.wave
        return _by_hour(self.waves, wave.values if wave else np.full(len(self.waves.seconds), np.nan))


def is_within(values: np.ndarray, limit: float) -> np.ndarray:
    """Whether each value is workable. One that equals its limit is, whatever averaging does to its last digit."""
    return values <= limit * (1 + 1e-7)


def _by_hour(weather: Weather, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The hours since 1970 that have a value, and their means. A longer step fills all its hours."""
    known = ~np.isnan(values)
    of_rows = weather.seconds[known].astype(np.int64) // HOUR
    is_new = np.diff(of_rows, prepend=of_rows[:1] - 1) > 0
    hours, indices = of_rows[is_new], np.cumsum(is_new) - 1
    means = np.bincount(indices, values[known]) / np.bincount(indices)
    step = int(min(weather.step_seconds, 31 * DAY) // HOUR)
    if step <= 1 or not len(hours):
        return hours, means
    lengths = np.minimum(np.diff(hours, append=hours[-1] + step), step)
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    return np.repeat(hours, lengths) + within, np.repeat(means, lengths)


def _by_month(hours: np.ndarray, values: np.ndarray, hours_a_day: float = 24) -> np.ndarray:
    months = hours.astype("datetime64[h]").astype("datetime64[M]").astype(np.int64) % 12
    counts = np.bincount(months, minlength=12)
    means = np.bincount(months, values, minlength=12) / np.maximum(counts, 1)
    return np.where(counts >= LEAST_DAYS * int(hours_a_day), means, np.nan)
