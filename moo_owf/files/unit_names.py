"""Units, and how column names state them."""

import re
import unicodedata
from typing import NamedTuple

from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR

_LONGEST_NAME = 300  # the rest is not looked at, so that no pattern over a name can take long


class Unit(NamedTuple):
    """A unit's size, and the ways in which people write it."""

    factor: float  # to the first unit of its kind
    spellings: str  # a pattern over the words of a name


SPEEDS = {
    "m/s": Unit(1, r"m s(ec)?( 1)?|ms( 1)?|mps|m(et(er|re)s?)? per s(ec(ond)?)?|met(er|re)s? s(ec(ond)?)?( 1)?"),
    "km/h": Unit(1 / 3.6, r"km [ut]( 1)?|kmh|kph|kmph|k(ilo)?m(et(er|re)s?)? (per )?h(r|our)?( 1)?"),
    "knots": Unit(1852 / 3600, r"kn|kts?|s?knts?|knots?|knoten|knopen"),
    "mph": Unit(0.44704, r"mph|mp h|mi(les)? (per )?h(r|our)?"),
    "0.1 m/s": Unit(0.1, r"0 1 m s"),
    "cm/s": Unit(0.01, r"(cm|centimet(er|re)s?) (per )?s(ec(ond)?)?( 1)?"),
    "ft/s": Unit(0.3048, r"(ft|feet) (per )?s(ec(ond)?)?( 1)?"),
}
LENGTHS = {
    "m": Unit(1, r"m|met(er|re)s?"),
    "km": Unit(1000, r"km|kilomet(er|re)s?"),
    "cm": Unit(0.01, r"cm"),
    "ft": Unit(0.3048, r"ft|feet"),
}
POWERS = {"MW": Unit(1, r"m ?we?"), "kW": Unit(1e-3, r"k ?we?"), "W": Unit(1e-6, r"w|watts?")}
DURATIONS = {
    "days": Unit(1, r"days?|d|tage"),
    "hours": Unit(1 / 24, r"hours?|hrs?|h|stunden"),
    "weeks": Unit(7, r"weeks?"),
    "months": Unit(DAYS_PER_MONTH, r"months?"),
    "years": Unit(DAYS_PER_YEAR, r"years?|yrs?|y|jahre"),
}


def words_of(name: str) -> str:
    """`WindSpeed100m [km/h]` becomes `windspeed 100 m km h`."""
    text = unicodedata.normalize("NFKC", name[:_LONGEST_NAME]).casefold()
    return " ".join(re.findall(r"[^\W\d_]+|[1-9][0-9]*\.[0-9]+|[0-9]+", text))


def split_unit(words: str, units: dict[str, Unit]) -> tuple[str, str | None]:
    """The words without the unit that they state, and that unit. The longest spelling wins."""
    found = [(match, name) for name, unit in units.items() for match in re.finditer(rf"\b({unit.spellings})\b", words)]
    if not found:
        return words, None
    match, name = max(found, key=lambda each: len(each[0][0]))
    return " ".join((words[: match.start()] + words[match.end() :]).split()), name
