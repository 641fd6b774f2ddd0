"""What the lines above a table's header state: the meaning and unit of a column, a height, a time zone."""

import re
from typing import NamedTuple

from moo_owf.farm.weather.channels import Channel, classify, is_other_quantity
from moo_owf.files.header import column_key
from moo_owf.files.numbers import read_number
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import LENGTHS, SPEEDS, split_unit, words_of
from moo_owf.files.zones import Zone, fixed_zone, zone_in, zone_of

_LONGEST_LINE = 2_000
_IS = r"""["']?[ \t]*[:=,;\t][ \t"']*"""
# A station's own height is that of the ground, so a bare `height` counts only where no station is spoken of.
_HEIGHT = re.compile(
    r"""(?:(?:hub|measure?ment|measuring|anemometer|sensor|wind(?:[ _]speed)?|reference)[ _-]?height"""
    r"""|messhöhe|nabenhöhe|"height"""
    r"""|height[ _]above[ _](?:ground|sea|msl)(?:[ _]level)?)(?:_m| ?[\[(](?P<before>m|ft)[\])])?"""
    rf"(?:{_IS}| (?:of |is )?)(?P<height>[0-9]{{1,3}}(?:[.,][0-9]+)?)(?![0-9]) ?(?P<after>ft|feet)?",
    re.I,
)
_BARE_HEIGHT = re.compile(rf"\W*height(?: ?[\[(]m[\])])?{_IS}([0-9]{{1,3}}(?:\.[0-9]+)?) ?m?$", re.I)
_ZONE = re.compile(rf"(?:time[ _-]?zone|zeitzone|utc[ _]offset(?:[ _]hours| \(h\))?){_IS}([^,;\t\"']{{1,40}})", re.I)
_TIMES_ARE_IN = re.compile(r"\b(?:times?|time ?stamps?|dates?)(?: (?:are|is|given|shown))* in ([^,;]{1,40})", re.I)
_UNITS = re.compile(rf"^\W*units?{_IS}(.{{1,30}})", re.I)


class Legend(NamedTuple):
    """The lines above a header, and the names of the columns that they may speak of."""

    lines: list[str]
    delimiter: str
    names: tuple[str, ...]

    @classmethod
    def of(cls, table: Table) -> "Legend":
        delimiter = table.delimiter or ","
        lines = [line[:_LONGEST_LINE].strip(delimiter + " ") for line in table.preamble]
        return cls([line for line in lines if line], delimiter, table.names)

    def entry(self, name: str) -> str:
        """The words on one column, from a line such as `wdsp: mean wind speed (kt)` or from `"wdsp": "kt"`."""
        if not name:
            return ""
        own = re.escape(name)
        pattern = rf"""^[#\s"/%*-]*{own}"?(?:[ \t]*[:=,;\t]| +-| {{2}}| (?=[\[(]))[-\s:="]*(.+)|"{own}": ?"([^"]*)\""""
        pattern += rf"|(?:^|[#:,;] ){own} (in [^,;]+)"
        found = (re.search(pattern, line, re.I) for line in self.lines if name.lower() in line.lower())
        return next((each[1] or each[2] or each[3] or "" for each in found if each), "")[:200]

    def explain(self, channel: Channel) -> Channel:
        """A column with what its entry adds to its name."""
        if not (entry := self.entry(channel.name)):
            return channel
        kind = channel.kind if channel.kind != "perhaps" else None
        if kind is None and is_other_quantity(words_of(channel.name)):
            return channel
        stated = classify(entry.rstrip(' ".'), channel.column)
        if stated.kind is None and re.search(r"gust|current|maxim", entry, re.I):
            return channel._replace(kind=None)
        kind = "part" if (kind, stated.kind) == ("wave", "part") else kind or stated.kind or channel.kind
        kind = kind or classify(channel.name, stated_unit=entry).kind
        stated = classify(entry.rstrip(' ".'), channel.column, kind=kind or "speed")
        unit = channel.unit or stated.unit
        return channel._replace(
            kind=kind,
            unit=unit,
            strange_unit=None if unit else channel.strange_unit,
            height_m=channel.height_m or (None if stated.doubtful_height else stated.height_m),
        )

    def on_the_wind(self) -> tuple[float | None, str | None]:
        """The height and the unit that the lines give for the wind in general, if they give just one."""
        heights, units = set(), set()
        for line in self.lines:
            for found in _HEIGHT.finditer(line):
                feet = found["after"] or (found["before"] or "").lower() == "ft"
                heights.add(float(found["height"].replace(",", ".")) * (LENGTHS["ft"].factor if feet else 1))
            if found_units := _UNITS.search(line):
                units.add(split_unit(words_of(found_units[1]), SPEEDS)[1])
            elif len(line) < 200 and not any(self._is_entry(line, name) for name in self.names[:100]):
                for clause in re.split(r"[;,] ", line):
                    if re.search(r"wind(?! ?farm| ?park)", clause, re.I) and not re.search("gust|max", clause, re.I):
                        stated = classify(clause, kind="speed")
                        units.add(stated.unit)
                        if re.search(r"\b(at|in|@) [0-9.]+ ?(m|ft|met)", clause) and "depth" not in clause.lower():
                            heights.add(stated.height_m or 0)
        if not heights and not re.search("station|elevation|altitude|buoy", " ".join(self.lines), re.I):
            heights = {float(bare[1]) for line in self.lines if (bare := _BARE_HEIGHT.match(line))}
        heights, units = {each for each in heights if each >= 1}, units - {None}
        return heights.pop() if len(heights) == 1 else None, units.pop() if len(units) == 1 else None

    def zone(self, time_column: str, site: str | None) -> Zone | None:
        """The zone of the times. Open-Meteo gives an offset for each `site`, and the WIND Toolkit one for its data."""
        rows = [[cell.strip('" ') for cell in line.split(self.delimiter)] for line in self.lines]
        for index, row in enumerate(rows):
            keys = [column_key(cell) for cell in row]
            below = [each for each in rows[index + 1 :] if keys[0] != "location_id" or each[0] == site][:1]
            beneath, beside = dict(zip(keys, *below or [[]], strict=False)), dict(zip(keys, row[1:], strict=False))
            for cell, per_hour in ((beneath.get("utc_offset_seconds"), 3600), (beside.get("data_timezone"), 1)):
                if cell and (zone := fixed_zone(min(read_number(cell)) / per_hour)):
                    return zone
            if "local_time_zone" in keys and (zone := zone_of(beneath.get("time_zone", ""))):
                return zone
        if zone := zone_in(self.entry(time_column)):
            return zone
        for line in self.lines:
            for found in (*_ZONE.finditer(line), *_TIMES_ARE_IN.finditer(line)):
                is_the_sites = re.search(r"(site|local|station)[ _]$", line[: found.start()], re.I)
                if not is_the_sites and (zone := zone_of(found[1].split("  ")[0].strip())):
                    return zone
        return None

    @staticmethod
    def _is_entry(line: str, name: str) -> bool:
        return bool(name) and line.lstrip('# "').lower().startswith(name.lower() + ":")
