"""A turbine's power curve, from a table or from its rated power and three wind speeds."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.power import mean_power, share_of_rated_power
from moo_owf.farm.description import Turbine, Wind
from moo_owf.farm.sources import CurveSource
from moo_owf.farm.weather.channels import Channel, ambiguous, classify, find_named
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import POWERS, SPEEDS, split_unit, words_of

_KEY = "turbine.power_curve"
_POWER_NAME = re.compile(r"(?!.*(coefficient|factor|ratio|reactive|std|min|max))(.*(power|output|leistung).*|p)")
_BARE_SPEEDS = [(name, unit) for name in ("", "velocity", "bin") for unit in SPEEDS]
_POINTS = 2_001
_LOWEST_CUT_OUT = 20


@dataclass(frozen=True)
class PowerCurve:
    """Linear between its points, and zero outside them."""

    speeds: np.ndarray
    megawatts: np.ndarray
    warnings: tuple[str, ...] = ()

    @property
    def rated_mw(self) -> float:
        return float(self.megawatts.max())

    def __call__(self, speed: np.ndarray) -> np.ndarray:
        return np.interp(speed, self.speeds, self.megawatts, left=0, right=0)

    def monthly_mean(self, wind: Wind) -> np.ndarray:
        edges = np.linspace(self.speeds[0], self.speeds[-1], _POINTS)
        return mean_power(self, edges, wind.weibull_scale_ms, wind.weibull_shape)


def power_curve_of(turbine: Turbine, folder: Path = Path()) -> PowerCurve:
    """The turbine's own table, or else the cubic rise from its cut-in speed to its rated speed."""
    if turbine.power_curve is not None:
        return read_power_curve(turbine.power_curve, folder, turbine.cut_out_speed_ms)
    low, high, end = turbine.cut_in_speed_ms, turbine.rated_speed_ms, turbine.cut_out_speed_ms
    assert low and high and end and turbine.rated_power_mw
    speeds = np.r_[np.linspace(low, high, _POINTS), end]
    return PowerCurve(speeds, turbine.rated_power_mw * share_of_rated_power(speeds, low, high))


def is_curve_column(name: str) -> bool:
    """Whether a name is that of a wind speed or a power, which tells the header from a title."""
    return _is_speed(classify(name)) or is_power_column(name)


def read_power_curve(source: CurveSource, folder: Path = Path(), cut_out: float | None = None) -> PowerCurve:
    """Read a curve into m/s and MW. `cut_out`, in m/s, cuts it short or extends it."""
    named = (source.wind_column, source.power_column)
    table = source.table(folder, _KEY, lambda name: is_curve_column(name) or name in named)
    channels = [classify(name, place, table.units[place]) for place, name in enumerate(table.names)]
    wind = _choose(table, channels, [each for each in channels if _is_speed(each)], source.wind_column, "wind")
    power = _choose(
        table, channels, [each for each in channels if is_power_column(each.name)], source.power_column, "power"
    )
    speeds, output = table.numbers(wind.place), table.numbers(power.place)
    for column, own, other in ((wind.place, speeds, output), (power.place, output, speeds)):
        table.refuse(np.isnan(own) & ~np.isnan(other), column, "a number is needed here")
    table.refuse(speeds < 0, wind.place, "must not be negative")
    rows = np.flatnonzero(~np.isnan(speeds))
    if len(rows) < 2 or output[rows].max() <= 0:
        raise InputError(f"{table.source}: a power curve needs two rows or more, and a power above zero")
    table.refuse(output < -0.05 * output[rows].max(), power.place, "must not be negative")
    rows = rows[np.lexsort((-output[rows], speeds[rows]))]
    # A speed may stand twice only where the curve drops to zero.
    twice = rows[1:][(np.diff(speeds[rows]) == 0) & (np.diff(output[rows]) != 0) & (output[rows][1:] > 0)]
    table.refuse(np.isin(np.arange(len(table)), twice), wind.place, "stands twice, with different powers")
    warnings = list(table.warnings)
    speeds = speeds[rows] * _speed_factor(table, wind, speeds[rows].max(), source, warnings)
    megawatts = np.maximum(output[rows], 0) * _power_factor(table, power.place, output[rows].max(), source, warnings)
    if cut_out is not None:
        kept = speeds < cut_out
        speeds, megawatts = np.r_[speeds[kept], cut_out], np.r_[megawatts[kept], np.interp(cut_out, speeds, megawatts)]
        if not megawatts.any():
            raise InputError(f"turbine.cut_out_speed_ms={cut_out:g} leaves nothing of the curve in {table.source}")
    elif speeds[-1] < _LOWEST_CUT_OUT and megawatts[-1] > 0:
        warnings.append(
            f"{table.source} ends at {speeds[-1]:g} m/s, and the turbine is taken to stop there; "
            "turbine.cut_out_speed_ms extends it."
        )
    return PowerCurve(speeds, megawatts, tuple(warnings))


def _is_speed(channel: Channel) -> bool:
    """In a power curve, `u`, `v` and a bare `m/s` all mean the speed."""
    return channel.kind in ("speed", "u", "v") or split_unit(words_of(channel.name), SPEEDS) in _BARE_SPEEDS


def is_power_column(name: str) -> bool:
    """Whether a name is that of the power itself, and not of a coefficient or a spread."""
    rest, unit = split_unit(words_of(name), POWERS)
    return bool(_POWER_NAME.fullmatch(rest) or (unit and not rest))


def _choose(table: Table, channels: list[Channel], likely: list[Channel], wanted: str | None, what: str) -> Channel:
    key = f"{_KEY}.{what}_column"
    if wanted:
        return channels[find_named(table.names, wanted, key, table.source)]
    if len(likely) > 1:
        raise ambiguous(likely, what, key, table.source)
    if not likely:
        raise InputError(f"{table.source} has no column for the {what}. {table.listing()} Name it with {key}.")
    return likely[0]


def _speed_factor(table: Table, wind: Channel, highest: float, source: CurveSource, warnings: list[str]) -> float:
    if unit := source.wind_unit or wind.unit:
        return SPEEDS[unit].factor
    unclear = f"{table.source}: column {wind.name!r} states no known unit"
    if highest > 42 or wind.strange_unit:
        raise InputError(f"{unclear} and reaches {highest:g}. Set {_KEY}.wind_unit.")
    warnings.append(f"{unclear} and was read in m/s; {_KEY}.wind_unit settles it.")
    return 1


def _power_factor(table: Table, column: int, highest: float, source: CurveSource, warnings: list[str]) -> float:
    name, key = table.names[column], f"{_KEY}.power_unit"
    unit = source.power_unit or split_unit(words_of(f"{name} {table.units[column]}"), POWERS)[1]
    if unit is None:
        # A curve that ends at 1 or at 100 may be a share of the rated power.
        fitting = [each for each in POWERS if 1.1 < highest * POWERS[each].factor < 50]
        if not fitting:
            raise InputError(f"{table.source}: column {name!r} states no unit and reaches {highest:g}. Set {key}.")
        unit = fitting[0]
        warnings.append(f"{table.source}: column {name!r} states no unit and was read in {unit}; {key} settles it.")
    if not 0.01 <= (rated := highest * POWERS[unit].factor) <= 100:
        raise InputError(f"{table.source}: column {name!r} in {unit} gives a turbine of {rated:g} MW. Set {key}.")
    return POWERS[unit].factor
