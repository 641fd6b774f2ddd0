"""Tell wind and waves from the other columns of a weather file, by their names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from moo_owf.core.errors import InputError, suggest
from moo_owf.files.header import column_key
from moo_owf.files.unit_names import LENGTHS, SPEEDS, split_unit, words_of

_OTHER_QUANTITIES = re.compile(
    r"dir|richt|gust|max|\bmin(imum)?\b|std|\bsd\b|deviation|sigma|turbulence|current|rotor|generator|period"
    r"|^(?!.*combined).*(swell|wind ?wave)"  # only a part of the sea state
    r"|flag|quality|\bqc\b|status|chill|farm|power|vertical|shear|stress|friction|count|drift|\bn$|neutral|\bdeg"
)
# A lone "wind" or "wave" counts only with these beside it, for "wind bearing" and "wave length" are something else.
_ASIDE = r"( ?\b(mean|avg|average|sig|significant|hub|height|at|in|min|hs|[0-9]+)\b ?){0,5}"
_KINDS = {
    "wave": rf"wave ?h(eigh|g)?t|height.* waves?|^{_ASIDE}waves?{_ASIDE}$|^{_ASIDE}(hs|h s|swh|wvht|hsig|v?hm 0)\b"
    r"|wellenhöhe|golfhoogte|bølgehøjde",
    "u": r"^(wind )?u( wind)?$|\bu component|eastward wind|^(uwnd|ugrd|uas)$",
    "v": r"^(wind )?v( wind)?$|\bv component|northward wind|^(vwnd|vgrd|vas)$",
    "speed": rf"\bwind ?(speed|spd|velocity)|^{_ASIDE}(wind|speed|si){_ASIDE}$|^{_ASIDE}(spd|ws|wspd|sfcwind)\b"
    r"|windgeschwindigkeit|windsnelheid|vindhastighe|vitesse (du )?vent",
}
_HEIGHT = re.compile(r"\b(?:at )?([0-9.]+)(?: (m|metres?|meters?|ft)\b|\b(?! min))")


class Channel(NamedTuple):
    """A column or variable of a weather file, and what it is taken to hold."""

    name: str
    place: int  # among the file's columns or variables
    kind: str | None  # "speed", "u", "v" or "wave"
    height_m: float | None = None
    unit: str | None = None
    strange_unit: str | None = None  # stated, but not one that is known


def classify(name: str, place: int = 0, stated_unit: str = "", kind: str | None = None) -> Channel:
    """What a column holds. `kind` is given where the user has named the column."""
    words = words_of(name)
    bare, unit = split_unit(words, SPEEDS)
    height = None
    for found in _HEIGHT.finditer(bare):
        if found[2] or float(found[1]) >= 10:  # a small bare number counts sensors
            height = float(found[1]) * (LENGTHS["ft"].factor if found[2] == "ft" else 1)
            bare = " ".join((bare[: found.start()] + bare[found.end() :]).split())
            break
    bracketed = re.search(r"[\[(]([^\d\])]+)[\])]$", name)
    if kind is None and not _OTHER_QUANTITIES.search(re.sub(r"[0-9]+ min\b", "", bare)):
        bare = split_unit(bare.removesuffix(words_of(bracketed[1]) if bracketed else "").strip(), LENGTHS)[0]
        kind = next((each for each, pattern in _KINDS.items() if re.search(pattern, bare)), None)
    units = LENGTHS if kind == "wave" else SPEEDS
    if kind == "wave":
        height, unit = None, split_unit(words, LENGTHS)[1]
    unit = unit or split_unit(words_of(stated_unit), units)[1]
    strange = None if unit else stated_unit or (bracketed[1] if bracketed else None)
    return Channel(name, place, kind, height if height and height <= 500 else None, unit, strange)


def find_named(names: Sequence[str], wanted: str, key: str, source: str) -> int:
    """The column that a key names, with or without the unit in brackets after it."""
    for spelling in (str, column_key, lambda name: column_key(re.sub(r"[\[(].*", "", name))):
        places = [place for place, name in enumerate(names) if spelling(name) == spelling(wanted)]
        if len(places) == 1:
            return places[0]
        if places:
            raise InputError(f"{source}: {key}={wanted!r} fits {len(places)} columns; rename all but one")
    raise InputError(f"{source}: {key}={wanted!r} is not in the file. {suggest(wanted, filter(None, names))}")


def choose_wind(channels: Sequence[Channel], height_m: float, key: str, source: str) -> tuple[Channel, ...]:
    """A speed, or a pair of u and v, at the height nearest to `height_m`. Empty if there is no wind."""
    options: list[tuple[Channel, ...]] = [(each,) for each in channels if each.kind == "speed"]
    heights = {option[0].height_m for option in options}
    eastward = [each for each in channels if each.kind == "u" and each.height_m not in heights]
    options += [(u, v) for u in eastward for v in channels if v.kind == "v" and v.height_m == u.height_m]
    if not options:
        return ()
    stated = [height for option in options if (height := option[0].height_m)]
    # A column without a height may be the one at hub height, so it stays a rival.
    nearest = min(stated, key=lambda height: (abs(height - height_m), -height), default=None)
    options = [option for option in options if option[0].height_m in (nearest, None)]
    if len(options) > 1:
        raise ambiguous([option[0] for option in options], "wind speed", key, source)
    return options[0]


def choose_wave(channels: Sequence[Channel], key: str, source: str) -> Channel | None:
    """The one column with the significant wave height, or None. `key` is the setting that settles a tie."""
    options = [each for each in channels if each.kind == "wave"]
    if len(options) > 1:
        raise ambiguous(options, "wave height", key, source)
    return options[0] if options else None


def ambiguous(options: Sequence[Channel], quantity: str, key: str, source: str) -> InputError:
    """The refusal to choose among columns that could each hold `quantity`."""
    names = " and ".join(repr(each.name) for each in options[:6])
    return InputError(f"{source}: the {quantity} is ambiguous: the columns {names} could each hold it. Set {key}.")
