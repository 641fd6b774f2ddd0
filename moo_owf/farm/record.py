"""A measured series as whole 365-day years of hourly wind and waves, with its gaps filled and counted."""

from dataclasses import dataclass

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_LENGTHS, MONTHS
from moo_owf.farm.climate import Climate

YEAR_HOURS = 24 * DAYS_PER_YEAR
LONGEST_INTERPOLATED_HOURS = 6
MAX_RECORD_YEARS = 100
_LONGEST_COPIED_DAYS = 7  # from the days beside a gap, if no year has its dates
_LEAST_KNOWN_SHARE = 0.5  # of a year that is worth keeping
_LEAP_DAY_HOUR = 24 * 59


@dataclass(frozen=True)
class HourlyWeather:
    """Wind at hub height in m/s and wave height in m, of shape (8760 × years,), from 1 January and without gaps."""

    wind: np.ndarray
    wave: np.ndarray | None  # None if the farm says nothing of waves
    source: str
    between_readings_share: float = 0  # of the hours: interpolated because the record's step is longer
    short_gap_share: float = 0  # interpolated across a gap
    long_gap_share: float = 0  # taken from other dates

    @property
    def years(self) -> int:
        return len(self.wind) // YEAR_HOURS

    @property
    def filled_share(self) -> float:
        """The share of the hours that lack a reading of wind or of waves."""
        return min(1, self.between_readings_share + self.short_gap_share + self.long_gap_share)

    def filling(self) -> str:
        """How much was filled and how, as a phrase; empty if nothing was."""
        parts = (
            (self.between_readings_share, "interpolated between readings"),
            (self.short_gap_share, f"interpolated across gaps of up to {LONGEST_INTERPOLATED_HOURS} hours"),
            (self.long_gap_share, "taken from the same dates of another year, or failing that from the days beside"),
        )
        return "; ".join(f"{100 * share:.3g}% of the hours {how}" for share, how in parts if share)


# Where an hour's value comes from, from best to worst.
_READ, _BETWEEN_READINGS, _SHORT_GAP, _UNKNOWN = range(4)


@dataclass(frozen=True)
class _Series:
    name: str
    hours: np.ndarray  # rising, and counted in years of 365 days from 1970
    values: np.ndarray
    origins: np.ndarray


def hourly_record(climate: Climate) -> HourlyWeather:
    """Turn a farm's weather files into the record that the simulator and the waiting times use.

    Readings within an hour are averaged, and 29 February is dropped. Years are counted from the first hour with both
    wind and waves, so that July to June makes one year. A last part of a year, and years that are more than half
    empty, serve only to fill gaps.

    Parameters
    ----------
    climate
        The files as read.

    Returns
    -------
    The record. An InputError says why there is none: steps too long to show windows, or dates that no year has.
    """
    weather, waves = climate.weather, climate.waves
    series = [_by_hour(f"the wind of {weather.name}", weather.seconds, climate.wind_at(None))]
    if waves.wave is not None:
        series.append(_by_hour(f"the waves of {waves.name}", waves.seconds, waves.wave.values))
    shared = np.intersect1d(series[0].hours, series[-1].hours, assume_unique=True)
    covered = shared if len(shared) >= _LEAST_KNOWN_SHARE * YEAR_HOURS else series[0].hours
    start, years = int(covered[0]), _years_to_keep(covered)
    filled = [_fill(each, start, years) for each in series]
    origins = np.max([origin for _, origin in filled], axis=0)
    shares = np.bincount(origins, minlength=4)[1:] / len(origins)
    wind, *wave = (np.roll(values, start % YEAR_HOURS) for values, _ in filled)
    names = " and ".join(dict.fromkeys(each.name.replace("\\", "/").rsplit("/", 1)[-1] for each in (weather, waves)))
    first = start + int(years[0]) * YEAR_HOURS
    source = f"{names}, {len(years)} year{'s' * (len(years) > 1)} from {_date(first)} {1970 + first // YEAR_HOURS}"
    return HourlyWeather(wind, wave[0] if wave else None, source, *shares.tolist())


def _by_hour(name: str, seconds: np.ndarray, values: np.ndarray) -> _Series:
    known = ~np.isnan(values)
    read, indices = np.unique((seconds[known] // 3600).astype(np.int64), return_inverse=True)
    if len(read) < 2:
        raise InputError(f"{name} covers no more than an hour")
    means = np.bincount(indices, values[known]) / np.bincount(indices)
    spacing = np.diff(read)
    step = int(np.quantile(spacing, 0.5, method="lower"))
    if step > LONGEST_INTERPOLATED_HOURS:
        kind = "daily values" if step == 24 else f"a value every {step} hours"
        raise InputError(
            f"{name} has {kind}, and steps over {LONGEST_INTERPOLATED_HOURS} hours hide the weather windows"
        )
    # Each reading is followed by the hours that can be interpolated up to the next; the last, by those of its step.
    spacing = np.append(spacing, step)
    lengths = np.where(spacing - 1 <= LONGEST_INTERPOLATED_HOURS, spacing, 1)
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    hours = np.repeat(read, lengths) + within
    origins = np.where(within == 0, _READ, np.where(np.repeat(spacing, lengths) <= step, _BETWEEN_READINGS, _SHORT_GAP))
    common, kept = _without_leap_days(hours)
    return _Series(name, common[kept], np.interp(hours, read, means)[kept], origins[kept])


def _without_leap_days(hours: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Hours since 1970 in years of 365 days, and whether each lies outside 29 February."""
    year = hours.astype("datetime64[h]").astype("datetime64[Y]")
    first, following = (each.astype("datetime64[h]").astype(np.int64) for each in (year, year + 1))
    hour = hours - first
    late = (following - first > YEAR_HOURS) & (hour >= _LEAP_DAY_HOUR)
    return year.astype(np.int64) * YEAR_HOURS + hour - 24 * late, ~(late & (hour < _LEAP_DAY_HOUR + 24))


def _years_to_keep(hours: np.ndarray) -> np.ndarray:
    """Counted from the first of `hours`. A last year counts if it lacks no more than a tenth at its end."""
    full_years = max(1, int((hours[-1] + 1 - hours[0]) / YEAR_HOURS + 0.1))
    known = np.bincount((hours - hours[0]) // YEAR_HOURS, minlength=full_years)[:full_years]
    return np.flatnonzero(known >= min(_LEAST_KNOWN_SHARE * YEAR_HOURS, known.max()))[-MAX_RECORD_YEARS:]


def _fill(series: _Series, start: int, years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The values of `years`, one after the other, and the origin of each."""
    year, hour = np.divmod(series.hours - start, YEAR_HOURS)
    listed = np.union1d(year, years)
    table = np.full((len(listed), YEAR_HOURS), np.nan)
    origins = np.full(table.shape, _UNKNOWN, np.int8)
    rows = np.searchsorted(listed, year)
    table[rows, hour], origins[rows, hour] = series.values, series.origins
    kept = np.searchsorted(listed, years)
    values = table[kept]
    for own, row in zip(values, kept, strict=True):
        by_nearness = np.argsort(np.abs(listed - listed[row]), kind="stable")
        for first, end in _gaps(own):
            gap, donors = own[first:end], table[by_nearness, first:end]
            # As much as possible from a single year, so that its storms stay whole.
            while (gains := (np.isnan(gap) & ~np.isnan(donors)).sum(axis=1)).any():
                np.copyto(gap, donors[gains.argmax()], where=np.isnan(gap))
    return _copy_days_before(values.ravel(), series.name, start), origins[kept].ravel()


def _copy_days_before(values: np.ndarray, name: str, start: int) -> np.ndarray:
    """Fill what no year has with the same hours of the days before."""
    for first, end in _gaps(values):
        if end - first > 24 * _LONGEST_COPIED_DAYS:
            raise InputError(
                f"{name} has no values from {_date(start + first)} to {_date(start + end - 1)} in any year"
            )
    for first, end in _gaps(values):
        hours, shift = np.arange(first, end), 0
        while np.isnan(values[hours]).any():
            shift += 24 * -(-(end - first) // 24)
            if shift > len(values):
                raise InputError(f"{name} has no values at some hours of the day")
            values[hours] = np.where(np.isnan(values[hours]), values[(hours - shift) % len(values)], values[hours])
    return values


def _gaps(values: np.ndarray) -> list[list[int]]:
    return np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).reshape(-1, 2).tolist()


def _date(hour: int) -> str:
    day, ends = hour % YEAR_HOURS // 24, np.cumsum(MONTH_LENGTHS)
    month = int(np.searchsorted(ends, day, side="right"))
    return f"{day - ends[month] + MONTH_LENGTHS[month] + 1} {MONTHS[month]}"
