"""Tell wind and waves from the other columns of a weather file, by their names."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from moo_owf.core.errors import InputError
from moo_owf.files.unit_names import LENGTHS, SPEEDS, split_unit, words_of

# Patterns are over the words of a name, as `words_of` gives them.
_OTHER_QUANTITIES = re.compile(
    r"dir|richt|gust|max|\bmin(imum)?\b|std|\bsd\b|deviation|sigma|turbulence|current|rotor|generator|period"
    r"|flag|quality|\bqc\b|status|chill|farm|power|vertical|shear|stress|friction|count|drift|neutral|\bdeg"
    r"|highest|crest|\brms\b|uncertain|error|anomal|water velocity|\bice\b|stokes|\bbö(e|en)?\b|\b(ti|mx)$"
    r"|\bvar\b|varian[cz]|skew|kurt|\brange\b|percentile|\brated|\bcut (in|out)|limit"
    r"|\b(min|var|sd)(wind|ws)|speed(min|var|sd)"
    r"|[0-9] (hpa|mb|mbar|pa)\b|^[uv] n$|最大|极大|风向"
)
# A lone "wind" or "wave" counts only with these beside it, for "wind bearing" and "wave length" are something else.
_ASIDE = r"( ?\b(mean|avg|average|sig|significant|total|hub|height|at|in|min|hs|[0-9]+)\b ?){0,5}"
_KINDS = {
    "wave": rf"wave ?(significant )?h(eigh|g)?t|height.* (waves?|swell|sea)|^{_ASIDE}waves?{_ASIDE}$"
    r"|\b(hs|h s|swh|wvht|hsign?|hstot|wavehs|vavh|shww|shts)\b|(swell|sea) height"
    r"|wellenhöhe|golfhoogte|bølgeh[øo]yde|bølgehøjde|hauteur.* vagues|altura.* ola|wysokość.* fal|dalga yüks|波高",
    "u": r"^(wind )?u( wind)?$|\bu component|(eastward|\bx|zonal) wind|^(uwnd|ugrd|uas)$",
    "v": r"^(wind )?v( wind)?$|\bv component|(northward|\by|meridional) wind|^(vwnd|vgrd|vas)$",
    "speed": rf"wind ?(speed|spd|velocity)|^{_ASIDE}(wind|speed|si){_ASIDE}$|^{_ASIDE}spd\b"
    r"|\b(ws|wspd|wsp|wdsp|wndspd|windsp|sfcwind)\b|^ff$"
    r"|windgeschwindigkeit|windsnelheid|vindhastighe|vitesse (du )?vent|velocidad.* vi?ento|prędkość wiatru"
    r"|rüzg[aâ]r h[ıi]z|风速|風速",
}
_PART_OF_SEA = re.compile(
    r"swell|\bwind|\bsea\b(?! (surface|state|wave))|\b(ww|ws|sw|shww|shts|primary|secondary|part(ition)?|p [0-9])\b"
    r"|dünung|deining"
)
_WHOLE_SEA = re.compile(r"total(?! swell| wind)|\btot\b|hstot|combined|wind (waves? |sea )?and swell")
_SIGNIFICANT = re.compile(r"(?<![a-z])(v?h[ _]?m[ _]?[0o]|h[ _]?1[ _/]?3)(?![0-9])", re.I)
_SHORT_FOR_SPEED = re.compile(rf"{_ASIDE}(w|m|f|fm|wv|vv|vel|velocity|[uv]hub|anem(o|ometer)?){_ASIDE}")
_WITH_UNIT = re.compile(r"\b(?:at )?([0-9.]+) (m|metres?|meters?|ft|feet)\b")
_NOT_A_DURATION = r"(?! (min|minutes?|s|sec|h|hr|hours?|hz)\b)"
_AFTER_THE_WIND = re.compile(
    r"(?:(?<=speed )|(?<=spd )|(?<=wind )|(?<=\bws )|(?<=\bwsp )|(?<=\b[uvwm] )|(?<=\bff )|(?<=\bsi )|(?<=\bat )"
    rf"|(?<=grd )|(?<=wnd )|(?<=height )|(?<=velocity )|(?<=keit )|(?<=avg )|(?<=mean )|^)([0-9.]+)\b{_NOT_A_DURATION}"
)
_BARE_HEIGHTS_M = 10, 300  # a smaller bare number counts sensors, and a larger one is a pressure level or a code


class Channel(NamedTuple):
    """A column or variable of a weather file, and what it is taken to hold."""

    name: str
    column: int  # among the file's columns or variables
    kind: str | None  # "speed", "u", "v", "wave", "part" of the sea state, or "perhaps" a speed
    height_m: float | None = None
    unit: str | None = None
    strange_unit: str | None = None  # stated, but not one that is known
    doubtful_height: bool = False  # a bare number that may as well count turbines or sensors


def classify(name: str, column: int = 0, stated_unit: str = "", kind: str | None = None) -> Channel:
    """What a column holds, by its name and the unit under it. `kind` is given where the user has named the column."""
    words = words_of(_SIGNIFICANT.sub(" hs ", name))
    bare, speed_unit = split_unit(words, SPEEDS)
    speed_unit = split_unit(words_of(stated_unit), SPEEDS)[1] or speed_unit
    bare, height, doubtful = _without_height(bare)
    bracketed = re.search(r"[\[(]([^\d\])]+)[\])]$", name[-100:])
    if kind is None and not is_other_quantity(words):
        bare = bare.removesuffix(words_of(bracketed[1]) if bracketed else "").strip()
        kind = _kind_of(bare, has_speed_unit=speed_unit is not None, has_height=height is not None)
    unit = speed_unit
    if kind in ("wave", "part"):
        height, unit = None, split_unit(words_of(stated_unit), LENGTHS)[1] or split_unit(words, LENGTHS)[1]
    strange = None if unit else stated_unit or (bracketed[1] if bracketed else None)
    return Channel(name, column, kind, height or None, unit, strange, doubtful)


def is_other_quantity(words: str) -> bool:
    """Whether a name speaks of a gust, a current, a pressure level or the like, whatever else it says."""
    return bool(_OTHER_QUANTITIES.search(re.sub(r"[0-9]+ min\b", "", words)) or re.fullmatch(r"[uv] [0-9]+ n", words))


def choose_wind(channels: Sequence[Channel], height_m: float, key: str, source: str) -> tuple[Channel, ...]:
    """A speed, or a pair of u and v, at the height nearest to `height_m`. Empty if there is no wind.

    A column that is only perhaps a speed, such as `M (m/s)` or a `U10` without its `V10`, is the last resort.
    """
    options: list[tuple[Channel, ...]] = [(each,) for each in channels if each.kind == "speed"]
    heights = {option[0].height_m for option in options}
    eastward = [each for each in channels if each.kind == "u" and each.height_m not in heights]
    options += [(u, v) for u in eastward for v in channels if v.kind == "v" and v.height_m == u.height_m]
    options = options or [(each._replace(kind="perhaps"),) for each in channels if _may_be_speed(each)]
    if not options:
        return ()
    stated = [height for option in options if (height := option[0].height_m)]
    # A column without a height may be the one at hub height, so it stays a rival. So does a doubtful height.
    nearest = min(stated, key=lambda height: (abs(height - height_m), -height), default=None)
    if not _numbered_like_turbines([option[0] for option in options]):
        options = [option for option in options if option[0].height_m in (nearest, None)]
    if len(options) > 1:
        raise ambiguous([option[0] for option in options], "wind speed", key, source)
    return options[0]


def wave_options(channels: Sequence[Channel]) -> list[Channel]:
    """The columns that may hold the significant height of the whole sea. One that says so has no rival."""
    options = [each for each in channels if each.kind == "wave"]
    options = [each for each in options if not words_of(each.name).startswith("mean wave h")] or options
    return [each for each in options if _WHOLE_SEA.search(words_of(each.name))] or options


def ambiguous(options: Sequence[Channel], quantity: str, key: str, source: str) -> InputError:
    """The refusal to choose among columns that could each hold `quantity`."""
    names = " and ".join(repr(each.name) for each in options[:6])
    return InputError(f"{source}: the {quantity} is ambiguous: the columns {names} could each hold it. Set {key}.")


def _without_height(words: str) -> tuple[str, float | None, bool]:
    """A number with a unit of length is a height. A bare number is one only beside the word for the wind."""
    found = _WITH_UNIT.search(words)
    if found:
        height, doubtful = float(found[1]) * (LENGTHS["ft"].factor if found[2][0] == "f" else 1), False
    else:
        low, high = _BARE_HEIGHTS_M
        found = next((each for each in _AFTER_THE_WIND.finditer(words) if low <= float(each[1]) <= high), None)
        if not found:
            return words, None, False
        height = float(found[1])
        doubtful = height % 10 != 0 or found.start() == 0
    return " ".join((words[: found.start()] + words[found.end() :]).split()), height, doubtful


def _kind_of(words: str, has_speed_unit: bool, has_height: bool) -> str | None:
    without_length = split_unit(words, LENGTHS)[0]
    kinds = (kind for kind, pattern in _KINDS.items() if re.search(pattern, without_length))
    kind = next((each for each in kinds if each != "wave" or not has_speed_unit), None)
    if kind == "wave" and _PART_OF_SEA.search(words) and not _WHOLE_SEA.search(words):
        return "part"
    if kind is None and has_speed_unit and not words:
        return "perhaps"
    if kind is None and (has_speed_unit or has_height) and (_SHORT_FOR_SPEED.fullmatch(words) or "anem" in words):
        return "perhaps"
    return kind


def _may_be_speed(channel: Channel) -> bool:
    """Engineers call the speed U or V. A component has a partner, or says that it is one."""
    lone_letter = channel.kind in ("u", "v") and bool(
        re.match(r"[uv]( [0-9]|( m s| ms| kn|$))", words_of(channel.name))
    )
    return channel.kind == "perhaps" or (lone_letter and bool(channel.unit or channel.height_m))


def _numbered_like_turbines(channels: Sequence[Channel]) -> bool:
    numbers = {each.height_m for each in channels if each.doubtful_height and each.height_m}
    return any(number + 1 in numbers for number in numbers)
