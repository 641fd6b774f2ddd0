"""Time zones, as a column's name, a line above the header or a key states them."""

import datetime
import re
import zoneinfo
from typing import NamedTuple

import numpy as np

# Hours ahead of UTC. Letters with several meanings, such as CST, IST and AST, are left out.
ZONE_HOURS = {
    "z": 0, "utc": 0, "gmt": 0, "ut": 0, "cet": 1, "mez": 1, "bst": 1, "cest": 2, "mesz": 2, "eet": 2, "eest": 3,
    "hkt": 8, "awst": 8, "jst": 9, "kst": 9, "aest": 10, "aedt": 11, "nzst": 12, "edt": -4, "est": -5, "pdt": -7,
    "pst": -8,
}  # fmt: skip
_OFFSET = r"([-+]) ?(\d\d?(?:\.\d+)?)(?::?(\d\d))?(?!\d)"
_AHEAD_OF_UTC = re.compile(rf"(?:utc|gmt)[ _]?{_OFFSET}|(?:^|[(\[]){_OFFSET} ?h?(?:$|[)\]])")
_REGION = re.compile(r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|Etc|US)/[A-Za-z_/]+(?:[-+]\d\d?)?")


class Zone(NamedTuple):
    """A fixed offset from UTC, or a region with its summer time."""

    rule: datetime.tzinfo

    def ahead(self, seconds: np.ndarray) -> np.ndarray:
        """By how many seconds the clock is ahead of UTC, at each time on that clock."""
        if (fixed := self.rule.utcoffset(None)) is not None:
            return np.full(len(seconds), fixed.total_seconds())
        hours, columns = np.unique(np.clip(np.nan_to_num(seconds), -1e10, 1e11) // 3600, return_inverse=True)
        moments = hours.astype(np.int64).astype("datetime64[h]").tolist()
        return np.array([(self.rule.utcoffset(each) or datetime.timedelta()).total_seconds() for each in moments])[
            columns
        ]


def fixed_zone(hours: float) -> Zone | None:
    """The zone that is `hours` ahead of UTC, or None if no clock is."""
    return Zone(datetime.timezone(datetime.timedelta(hours=hours))) if abs(hours) <= 14 else None


def zone_in(text: str) -> Zone | None:
    """The zone that a text names, as in `Time (UTC+8)`, `date_cet` or `Europe/Oslo`."""
    if region := _REGION.search(text):
        try:
            return Zone(zoneinfo.ZoneInfo(region[0]))
        except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
            return None
    text = text.lower().replace("−", "-").strip()
    if found := _AHEAD_OF_UTC.search(text):
        sign, hours, minutes = found.groups()[:3] if found[1] else found.groups()[3:]
        return fixed_zone(float(sign + "1") * (float(hours) + float(minutes or 0) / 60))
    words = [word for word in re.findall(r"[a-z]+", text) if word in ZONE_HOURS and (len(word) > 2 or word == text)]
    words += re.findall(r"(utc|gmt)$", text)
    if {"cet", "cest"} <= set(words) or {"mez", "mesz"} <= set(words):
        return zone_in("Europe/Berlin")
    return fixed_zone(ZONE_HOURS[words[0]]) if words else None


def zone_of(value: str) -> Zone | None:
    """The zone that a setting gives: as `zone_in`, or a bare number of hours ahead of UTC."""
    return fixed_zone(float(value)) if re.fullmatch(r"[-+]?[0-9]{1,2}(\.[0-9]+)?", value) else zone_in(value)
