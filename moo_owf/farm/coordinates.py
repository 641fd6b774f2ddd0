"""The columns of a layout that give positions, and those positions in metres."""

import re
from dataclasses import replace
from itertools import product

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.sources import LayoutSource, setting
from moo_owf.files.degrees import KM_PER_DEGREE, read_degrees
from moo_owf.files.numbers import MISSING
from moo_owf.files.tables import Table, table_from_rows
from moo_owf.files.unit_names import LENGTHS, split_unit, words_of

_AXES = {
    "latitude": r"(y ?)?(lat|latitude|breite(ngrad)?|breedtegraad|breddegrad)|纬度",
    "longitude": r"(x ?)?(lon|long|lng|longitude|länge(ngrad)?|laenge|lengtegraad|længdegrad)|经度",
    "x": r"x|eastings?|east|rechtswert|ostwert|[xe](?:coord|pos|utm)|utm ?[xe]|e",
    "y": r"y|northings?|north|hochwert|nordwert|[yn](?:coord|pos|utm)|utm ?[yn]|n",
}
# Units, datums and projections, which may stand on either side of an axis' name.
_ASIDE = (
    r"(?:m|km|ft|met(?:er|re)s|deg(?:rees?)?|d{1,2}m{0,2}s{0,2}|dec(?:imal)?|[nesw]|north|east|south|west|in|of"
    r"|wgs|etrs|ed|nad|osgb|bng|rd|epsg|gk|utm|zone|grid|coord(?:inates?)?|pos(?:ition)?|point|turbine|wtg|centre|center"
    r"|geo|gps|as|built)"
)
_BOTH = re.compile(r"(wkt|geom(etry)?|the geom|position|location|coordinates?|lat(itude)? lon(g|gitude)?)( wgs 84)?")
_WKT_POINT = re.compile(r"POINT ?Z? ?\( ?(\S+) (\S+?)( \S+)? ?\)", re.I)
_PAIR = re.compile(r"(.*?[NS]|[NS][^EW]*|[-+0-9.]+)[,;/ ]+([EW].*|[-+0-9].*)")
_PAIRS = [("latitude", "longitude"), ("x", "y")]
_LEAST_EXTENT_M = 100
# What the name of a part of an angle says besides its axis: without the axis, and with it.
_PARTS = {
    "minutes": (r"(dec(imal)? |arc )?min(utes?|uten)?", r"m"),
    "seconds": (r"(dec(imal)? |arc )?(sec(onds?|s)?|sek(unden)?)", r"s"),
    "letter": (
        r"n( or)? ?s|e( or)? ?w|w ?e|north south|east west|hem(i|isphere)?|",
        r"dir(ection)?|ref|letter|compass",
    ),
}

Axes = dict[str, list[int]]  # by axis: its column, and then those of its minutes, seconds and compass letter


def axis_of(name: str) -> str | None:
    """The coordinate that a column holds: latitude, longitude, x, y or None."""
    # A number belongs to a datum or a zone. Without one, `E01` is a turbine.
    words = re.sub(r"\b(wgs|etrs|ed|nad|osgb|epsg|gk|utm|zone|rd)( [0-9.]+)+", r"\1", words_of(name[:80])).split()
    for start, length in product(range(len(words)), (2, 1)):
        own, others = " ".join(words[start : start + length]), words[:start] + words[start + length :]
        axis = next((axis for axis, pattern in _AXES.items() if re.fullmatch(pattern, own)), None)
        if axis and all(re.fullmatch(_ASIDE, each) for each in others) and (start == 0 or own not in ("e", "n")):
            return axis
    return None


def coordinate_columns(table: Table, source: LayoutSource, in_parts: bool) -> Axes:
    """Latitude and longitude, or else x and y, or one column with both. Of several columns for an axis, the first.

    With `in_parts`, an angle may have further columns for its minutes, seconds and compass letter.
    """
    found: Axes = {}
    for axis in _AXES:
        likely = [column for column, name in enumerate(table.names) if axis_of(name) == axis]
        are_split = in_parts and axis not in ("x", "y")
        parts = {column: _parts_after(table, column, axis) if are_split else [] for column in likely}
        likely = [column for column in likely if not any(column in each for each in parts.values())]
        likely.sort(key=lambda column: bool(parts[column]))
        if (column := source.column(table, "layout", axis, likely[:1])) is not None:
            found[axis] = [column, *(_parts_after(table, column, axis) if are_split else [])]
    in_minutes = [
        axis for axis, own in found.items() if any(_part_of(table.names[at], axis) == "minutes" for at in own[1:])
    ]
    if len(in_minutes) == 1 and _is_bare(table.names[(own := found[in_minutes[0]])[1]]):
        # One angle alone is seldom split, so its `min` may be any minimum.
        own[1:] = [column for column in own[1:] if _are_letters(table, column, "NSEW")]
    named = {axis for axis in found if getattr(source, f"{axis}_column")}
    pairs = [pair for pair in _PAIRS[::-1] if named & set(pair)] or _PAIRS
    for pair in pairs:
        if found.keys() >= set(pair):
            return {axis: found[axis] for axis in pair}
    for index, name in enumerate(table.names):
        if _BOTH.fullmatch(words_of(name)) and all(map(_split, table.distinct(index))):
            return {"position": [index]}
    raise InputError(
        f"{table.source} needs the columns latitude and longitude, or x_m and y_m. {table.listing()} "
        + source.remedy("layout", *(f"{axis}_column" for pair in pairs for axis in pair if axis not in found))
    )


def read_positions(
    table: Table, axes: Axes, turbine: np.ndarray, source: LayoutSource, warnings: list[str]
) -> tuple[np.ndarray, tuple[float, float] | None]:
    """Metres east and north of the rows where `turbine` holds, and their centre if they were given in degrees."""
    if "position" in axes:
        table, axes = _in_two_columns(table, axes["position"][0])
    if "x" in axes and all(_says_degrees(table, axes[axis][0]) for axis in "xy") and _are_small(table, axes["y"][0]):
        axes = {"latitude": axes["y"], "longitude": axes["x"]}

    def checked(values: np.ndarray, axis: str, limit: float, reason: str) -> np.ndarray:
        table.refuse(np.isnan(values) & turbine, axes[axis][0], "a number is needed here")
        table.refuse((np.abs(values) > limit) & turbine, axes[axis][0], reason)
        return values[turbine]

    if "latitude" in axes:
        advice = "is not in degrees. Call the columns x_m and y_m if they are in metres"
        north = checked(_degrees(table, axes["latitude"], "NS", warnings), "latitude", 90, advice)
        east = checked(_degrees(table, axes["longitude"], "EW", warnings), "longitude", 360, advice)
        east = east[0] + (east - east[0] + 180) % 360 - 180
        centre = float(north.mean()), float(east.mean())
        return project(north, east, centre), centre
    titles = (f"{table.names[axes[axis][0]]} {table.units[axes[axis][0]]}" for axis in "xy")
    units = [source.unit or split_unit(words_of(title), LENGTHS)[1] for title in titles]
    positions = np.column_stack([checked(table.numbers(axes[axis][0]), axis, 1e8, "is too large") for axis in "xy"])
    if None in units:
        if 0 < np.ptp(positions, axis=0).max() < _LEAST_EXTENT_M:
            raise InputError(
                f"{table.source}: x and y state no unit, and are too close together for metres. Set "
                f"{setting('layout', 'unit')}, or for degrees longitude_column and latitude_column."
            )
        warnings.append(
            f"{table.source}: x and y state no unit and were read in m; {setting('layout', 'unit')} settles it."
        )
    return positions * [LENGTHS[unit or "m"].factor for unit in units], None


def project(north: np.ndarray, east: np.ndarray, centre: tuple[float, float]) -> np.ndarray:
    """Metres on a plane that touches the earth at `centre`."""
    along = ((east - centre[1] + 180) % 360 - 180) * np.cos(np.radians((north + centre[0]) / 2))
    return 1000 * KM_PER_DEGREE * np.column_stack([along, north - centre[0]])


def _says_degrees(table: Table, column: int) -> bool:
    return bool(re.search(r"°|deg|wgs.?84\W*$|4326", f"{table.names[column]} {table.units[column]}", re.I))


def _are_small(table: Table, column: int) -> bool:
    return all(not re.match(r"-?[0-9]{3}", cell) for cell in table.distinct(column))


def _part_of(name: str, axis: str) -> str | None:
    """The part of an angle that a column is named for, if its name says nothing else."""
    words = words_of(name)
    rest = re.sub(rf"^({_AXES[axis]}) | ({_AXES[axis]})$", "", words)
    for part, (alone, beside_axis) in _PARTS.items():
        if re.fullmatch(alone, rest) or (
            rest != words and re.fullmatch(rf"{beside_axis}|({alone})( ({_ASIDE}|[0-9]+))+", rest)
        ):
            return part
    return None


def _is_bare(name: str) -> bool:
    """Whether a name says minutes, but not of which angle."""
    return bool(re.fullmatch(_PARTS["minutes"][0], words_of(name)))


def _parts_after(table: Table, degrees: int, axis: str) -> list[int]:
    """The columns of minutes, seconds and compass letter, from `degrees` up to the next coordinate."""
    found: dict[str, int] = {}
    has_own_minutes = any(_part_of(name, axis) == "minutes" and not _is_bare(name) for name in table.names)
    for column in range(degrees + 1, len(table.names)):
        if has_own_minutes and _is_bare(table.names[column]):
            continue
        part, last = _part_of(table.names[column], axis), found.get("minutes", degrees)
        if part is None and axis_of(table.names[column]):
            break
        is_next = part == ("seconds" if "minutes" in found else "minutes") and "letter" not in found
        if (part == "letter" and _are_letters(table, column, "NSEW")) or (is_next and _are_integers(table, last)):
            found.setdefault(part or "", column)
    return list(found.values())


def _are_integers(table: Table, column: int) -> bool:
    cells = (cell for cell in table.distinct(column) if cell.lower() not in MISSING)
    return all(re.fullmatch(r"[-+−NSEW]? ?[0-9]{1,3}([.,]0*)? ?['′°]?", cell) for cell in cells)


def _are_letters(table: Table, column: int, letters: str) -> bool:
    return set() < {cell.upper() for cell in table.distinct(column)} <= set(letters)


def _degrees(table: Table, columns: list[int], letters: str, warnings: list[str]) -> np.ndarray:
    """A name such as `Longitude (W)` says that the numbers count westwards."""
    degrees = read_degrees(table, columns[0], letters)
    south_or_west = re.search(rf"\b({letters[1].lower()}|south|west)$", words_of(table.names[columns[0]]))
    negative = np.signbit(degrees) | bool(south_or_west and not re.search(rf"{letters[0]} ?/", table.names[columns[0]]))
    size, per_degree = np.abs(degrees), 60
    for column in columns[1:]:
        if _are_letters(table, column, "NSEW"):
            sides = np.array([cell.upper() for cell in table.texts(column)])
            table.refuse(~np.isin(sides, [*letters, ""]), column, f"must be {letters[0]} or {letters[1]}")
            negative |= sides == letters[1]
        else:
            parts = np.nan_to_num(table.numbers(column, below_1000=True))
            table.refuse((parts < 0) | (parts >= 60), column, "must be from 0 to below 60")
            size, per_degree = size + parts / per_degree, 60 * per_degree
    if (after := columns[-1] + 1) < len(table.names) and _are_letters(table, after, letters):
        warnings.append(
            f"{table.source}: column {table.names[after]!r} is not used. If it has the compass letters of "
            f"{table.names[columns[0]]!r}, call it {letters[0]}/{letters[1]}."
        )
    if after < len(table.names) and _is_bare(table.names[after]) and not (size % 1 > 0).any():
        warnings.append(
            f"{table.source}: column {table.names[after]!r} is not used. If it has the minutes of "
            f"{table.names[columns[0]]!r}, call it {'Lat' if letters == 'NS' else 'Lon'} min."
        )
    return np.where(negative, -size, size)


def _split(cell: str) -> tuple[str, str] | None:
    """North and east, from `POINT (6.5 54.0)` or from a latitude with its longitude after it."""
    if len(cell) < 200 and (found := _WKT_POINT.fullmatch(cell)):
        return found[2], found[1]
    return (found[1], found[2]) if len(cell) < 100 and (found := _PAIR.fullmatch(cell.upper())) else None


def _in_two_columns(table: Table, column: int) -> tuple[Table, Axes]:
    pairs = [_split(cell) or ("", "") for cell in table.texts(column)]
    rows = [{f"{table.names[column]}, north": north, f"{table.names[column]}, east": east} for north, east in pairs]
    split = replace(table_from_rows(rows, table.source), lines=table.lines)
    return split, {"latitude": [0], "longitude": [1]} if _are_small(split, 0) else {"y": [0], "x": [1]}
