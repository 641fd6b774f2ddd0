"""A turbine's power curve, from a table or from its rated power and three wind speeds."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.power import mean_power, share_of_rated_power
from moo_owf.farm.curve_files import CURVE_KEY, is_wide, is_wtg, wide_table, wtg_table
from moo_owf.farm.description import Turbine, Wind
from moo_owf.farm.sources import SHARES, CurveSource, setting
from moo_owf.farm.weather.channels import Channel, classify
from moo_owf.files.numbers import is_number
from moo_owf.files.reading import Reading
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import POWERS, SPEEDS, split_unit, words_of

_POWER_NAME = re.compile(
    r"(?!.*(coeff|factor|\bratio|reactive|std|\bmin|\bmax|\bcp\b|sound|noise|density))(.*(power|output|leistung).*|p)"
)
_SHARE_NAME = re.compile(
    r"\bp u\b|\bpu\b|per unit|normali[sz]ed|relative|fraction|share|of rated|capacity factor"
    r"|^(cf|p p ?(n|r|rated|nom))$"
)
_BARE_SPEEDS = [(name, unit) for name in ("", "velocity", "bin") for unit in SPEEDS]
_STEP_MS = 1  # a drop to zero within this is the cut-out, and a slower one is storm control
_RATING_TOLERANCE = 0.05
_POINTS = 2_001
_LOWEST_CUT_OUT = 20


@dataclass(frozen=True)
class PowerCurve:
    """Linear between its points, and zero outside them."""

    speeds: np.ndarray
    megawatts: np.ndarray
    warnings: tuple[str, ...] = ()
    reading: Reading | None = None  # of its table

    @property
    def rated_mw(self) -> float:
        return float(self.megawatts.max())

    def __call__(self, speed: np.ndarray) -> np.ndarray:
        return np.interp(speed, self.speeds, self.megawatts, left=0, right=0)

    def monthly_mean(self, wind: Wind) -> np.ndarray:
        edges = np.linspace(self.speeds[0], self.speeds[-1], _POINTS)
        return mean_power(self, edges, wind.weibull_scale_ms, wind.weibull_shape)


def power_curve_of(turbine: Turbine, folder: Path = Path()) -> PowerCurve:
    """The turbine's own table, or else the parabola from its cut-in speed to its rated speed."""
    if turbine.power_curve is not None:
        return read_power_curve(turbine.power_curve, folder, turbine.cut_out_speed_ms, turbine.rated_power_mw)
    low, high, end = turbine.cut_in_speed_ms, turbine.rated_speed_ms, turbine.cut_out_speed_ms
    assert low and high and end and turbine.rated_power_mw
    speeds = np.r_[np.linspace(low, high, _POINTS), end]
    return PowerCurve(speeds, turbine.rated_power_mw * share_of_rated_power(speeds, low, high))


def is_curve_column(name: str) -> bool:
    """Whether a name is that of a wind speed or a power, which tells the header from a title."""
    return is_speed_column(name) or is_power_column(name)


def is_power_column(name: str) -> bool:
    """Whether a name is that of the power itself, and not of a coefficient or a spread."""
    rest, unit = split_unit(words_of(name), POWERS)
    return bool(_POWER_NAME.fullmatch(rest) or (unit and not rest))


def is_speed_column(name: str) -> bool:
    """In a power curve, `u`, `v` and a bare `m/s` all mean the speed."""
    return classify(name).kind in ("speed", "u", "v", "perhaps") or split_unit(words_of(name), SPEEDS) in _BARE_SPEEDS


def read_power_curve(
    source: CurveSource, folder: Path = Path(), cut_out: float | None = None, rated_mw: float | None = None
) -> PowerCurve:
    """Read a curve into m/s and MW.

    Parameters
    ----------
    source
        The table or WAsP file, and the keys that settle what it leaves open.
    folder
        What the file's name is relative to.
    cut_out
        The speed in m/s at which the turbine stops. It cuts the curve short or extends it.
    rated_mw
        What a curve in shares is a share of. Beside any other curve it must agree with that curve.

    Returns
    -------
    The curve, with warnings of all that was assumed.
    """
    table, cut_in, stated_cut_out = _curve_table(source, folder)
    warnings = list(table.warnings)
    wind, power = _columns(table, source, warnings)
    speeds, output = _points(table, wind.column, power)
    speeds = speeds * _speed_factor(table, wind, speeds[-1], source, warnings)
    megawatts = output * _power_factor(table, power, output.max(), source, rated_mw, warnings)
    if cut_in and speeds[0] < cut_in < speeds[-1]:
        if megawatts[speeds < cut_in].any():
            warnings.append(f"{table.source}: the power below its cut-in speed of {cut_in:g} m/s is left out.")
        kept = speeds > cut_in
        speeds, megawatts = np.r_[cut_in, speeds[kept]], np.r_[np.interp(cut_in, speeds, megawatts), megawatts[kept]]
    if cut_out := cut_out or stated_cut_out:
        speeds, megawatts = _until(speeds, megawatts, cut_out, table.source, warnings)
    elif speeds[-1] < _LOWEST_CUT_OUT and megawatts[-1] > 0:
        warnings.append(
            f"{table.source} ends at {speeds[-1]:g} m/s, and the turbine is taken to stop there; "
            "turbine.cut_out_speed_ms extends it."
        )
    reading = Reading.of(table.source, table.names, {"wind speed": wind.column, "power": power})
    return PowerCurve(speeds, megawatts, tuple(warnings), reading)


def _curve_table(source: CurveSource, folder: Path) -> tuple[Table, float | None, float | None]:
    """The table, and the cut-in and cut-out speed if the file states them."""
    data = source.content(folder)
    if is_wtg(data):
        return wtg_table(data, str(source.path(folder)), source.curve)
    table = source.table(folder, CURVE_KEY, is_curve_column, data)
    if not is_wide(table) or any(map(is_power_column, table.names[1:])) or source.power_column:
        if source.curve:
            raise InputError(f"{table.source} has its curves in columns, so set {_key('power_column')} and not curve")
        return table, None, None
    if any(is_speed_column(name) and all(map(is_number, table.distinct(at))) for at, name in enumerate(table.names)):
        raise InputError(
            f"{table.source} holds several power curves, one to a column. {table.listing()} "
            f"Choose one with {_key('power_column')}."
        )
    return wide_table(table, source.curve), None, None


def _key(name: str) -> str:
    return setting(CURVE_KEY, name)


def _columns(table: Table, source: CurveSource, warnings: list[str]) -> tuple[Channel, int]:
    names = list(enumerate(table.names))
    likely = {
        "wind": [column for column, name in names if is_speed_column(name)],
        "power": [column for column, name in names if is_power_column(name)]
        or [column for column, name in names if _SHARE_NAME.search(words_of(name))],
    }
    if table.headless and len(names) == 2 and not (source.wind_column or source.power_column):
        likely = {"wind": [0], "power": [1]}
        warnings.append(f"{table.source} has no header, and its columns were taken for the wind speed and the power.")
    columns = []
    for role, options in likely.items():
        if (column := source.column(table, CURVE_KEY, role, options)) is None:
            remedy = source.remedy(CURVE_KEY, f"{role}_column")
            raise InputError(f"{table.source} has no column for the {role}. {table.listing()} {remedy}")
        columns.append(column)
    return classify(table.names[columns[0]], columns[0], table.units[columns[0]], "speed"), columns[1]


def _points(table: Table, wind: int, power: int) -> tuple[np.ndarray, np.ndarray]:
    """By rising speed. A speed may stand twice only where the curve steps up from zero or drops to it."""
    speeds, output = table.numbers(wind, below_1000=True), table.numbers(power)
    for column, own, other in ((wind, speeds, output), (power, output, speeds)):
        table.refuse(np.isnan(own) & ~np.isnan(other), column, "a number is needed here")
    table.refuse((speeds < 0) | (speeds > 1e6), wind, "must not be negative, or beyond any wind")
    rows = np.flatnonzero(~np.isnan(speeds))
    if len(rows) < 2 or output[rows].max() <= 0 or not np.ptp(speeds[rows]):
        raise InputError(f"{table.source}: a power curve needs two rows or more, and a power above zero")
    table.refuse(output < -0.05 * output[rows].max(), power, "must not be negative")
    output = np.maximum(output, 0)
    at_cut_in = speeds == speeds[output > 0].min()
    rows = rows[np.lexsort((np.where(at_cut_in, output, -output)[rows], speeds[rows]))]
    both_run = np.minimum(output[rows][1:], output[rows][:-1]) > 0
    twice = rows[1:][(np.diff(speeds[rows]) == 0) & (np.diff(output[rows]) != 0) & both_run]
    table.refuse(np.isin(np.arange(len(table)), twice), wind, "stands twice, with different powers")
    return speeds[rows], output[rows]


def _until(
    speeds: np.ndarray, megawatts: np.ndarray, cut_out: float, source: str, warnings: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The curve up to `cut_out`. Rows of zeros that only mark the table's own cut-out give way to it."""
    end = np.flatnonzero(megawatts)[-1] + 1
    if end < len(speeds) and speeds[end] - speeds[end - 1] > _STEP_MS:
        if cut_out > speeds[end]:
            warnings.append(f"{source} falls to zero at {speeds[end]:g} m/s, before the cut-out of {cut_out:g} m/s.")
    else:
        if end < len(speeds) and cut_out > speeds[end]:
            warnings.append(
                f"{source} stops at {speeds[end - 1]:g} m/s, and was extended to the cut-out of {cut_out:g} m/s."
            )
        speeds, megawatts = speeds[:end], megawatts[:end]
    kept = speeds < cut_out
    if not kept.any() or not (last := np.interp(cut_out, speeds, megawatts)) + megawatts[kept].sum():
        raise InputError(f"turbine.cut_out_speed_ms={cut_out:g} leaves nothing of the curve in {source}")
    return np.r_[speeds[kept], cut_out], np.r_[megawatts[kept], last]


def _speed_factor(table: Table, wind: Channel, highest: float, source: CurveSource, warnings: list[str]) -> float:
    if unit := source.wind_unit or wind.unit:
        return SPEEDS[unit].factor
    unclear = f"{table.source}: column {wind.name!r} states no known unit"
    if highest > 42 or wind.strange_unit:
        raise InputError(f"{unclear} and reaches {highest:g}. Set {_key('wind_unit')}.")
    warnings.append(f"{unclear} and was read in m/s; {_key('wind_unit')} settles it.")
    return 1


def _power_factor(
    table: Table, index: int, highest: float, source: CurveSource, rated_mw: float | None, warnings: list[str]
) -> float:
    column, key = f"{table.source}: column {table.names[index]!r}", _key("power_unit")
    stated = _stated_unit(f"{table.names[index]} [{table.units[index]}]", highest)
    unit, remedy = source.power_unit or stated, source.remedy(CURVE_KEY, "power_unit")
    if stated and unit != stated:
        warnings.append(f"{column} is in {stated} by the file, but was read in {unit}, as {key} says.")
    if unit == stated == "share" and "%" in table.names[index] + table.units[index]:
        warnings.append(f"{column} reaches {highest:g}, so it was read in shares, as a spreadsheet stores 100%.")
    if unit is None:
        unit = _likely_unit(highest)
        if unit is None:
            raise InputError(f"{column} states no unit and reaches {highest:g}. Set {key}.")
        if rated_mw or unit not in SHARES:
            warnings.append(f"{column} states no unit and was read in {unit}; {key} settles it.")
    if unit in SHARES:
        if rated_mw is None:
            doubt = "" if source.power_unit or stated else f" If it is in kW or MW after all, set {key}."
            raise InputError(
                f"{column} reaches {highest:g}, so it is a share of the rated power, and needs "
                f"turbine.rated_power_mw (check --rated-power-mw).{doubt}"
            )
        if not 0.8 <= highest * SHARES[unit] <= 1.2:
            raise InputError(f"{column} reaches {highest:g}, which in {unit} is not the rated power. {remedy}")
        return SHARES[unit] * rated_mw
    if not 0.01 <= (reached := highest * POWERS[unit].factor) <= 100:
        raise InputError(f"{column} in {unit} gives a turbine of {reached:g} MW. {remedy}")
    if rated_mw and abs(reached / rated_mw - 1) > _RATING_TOLERANCE:
        raise InputError(
            f"{column} reaches {reached:g} MW, but turbine.rated_power_mw is {rated_mw:g}. "
            "The power_curve already gives rated_power_mw; leave it out."
        )
    return POWERS[unit].factor


def _stated_unit(title: str, highest: float) -> str | None:
    words = words_of(title)
    if "%" in title or re.search(r"per ?cent|\bpct\b", words):
        return "share" if highest < 2 else "percent"
    if re.search(r"[\[(] ?[-–1] ?[\])]|[kM]W ?/ ?[kM]W", title) or _SHARE_NAME.search(words):
        return split_unit(words, POWERS)[1] if highest > 120 else "share" if highest < 2 else "percent"
    return split_unit(words, POWERS)[1]


def _likely_unit(highest: float) -> str | None:
    """A curve that ends at 1 or at 100 is a share of the rated power."""
    shares = [unit for unit, factor in SHARES.items() if 0.9 <= highest * factor <= 1.1]
    fitting = [unit for unit, each in POWERS.items() if 1.1 < highest * each.factor < 50]
    return next(iter(shares or fitting), None)
