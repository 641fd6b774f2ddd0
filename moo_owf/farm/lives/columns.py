"""Which column of failure records holds what."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import compress, islice

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.content import UNNAMED
from moo_owf.farm.lives.outcomes import NO, YES, Outcome, of_job, of_life
from moo_owf.farm.lives.rules import component_names, plain
from moo_owf.farm.sources import RecordsSource, setting
from moo_owf.files.dates import is_date
from moo_owf.files.numbers import MISSING, is_number
from moo_owf.files.reading import Reading, quoted
from moo_owf.files.tables import Table
from moo_owf.files.unit_names import DURATIONS, split_unit, words_of

MAX_KINDS = 200
UNLISTED = -2  # in place of a component's index, for a row whose entry the key `components` does not list
CALENDAR = "year|month|week|day|hour"  # beside a date, each is a part of that date and no length of time
_DATE = r"(date |time |time ?stamp |date ?time )?(of )?({})( (date|on|at|time|datetime|timestamp))*( utc| local)?"
_PART = r"(failed |main |major )?({})( (name|type|description|desc|group|class|category|affected))?"
# For each role, patterns over the words of a name without its unit of time. The first with a column counts.
_NAMES = {
    "turbine": (
        r"(wind )?(turbine|wtg|wt|wea|wec)( ?(id|name|no|nr|num|number|code))?",
        r"(asset|unit|machine|anlage|functional location|location)( ?(id|name|no|nr|num|number))?",
        r"station ?(id|name|no|nr|num|number)",
    ),
    "component": (
        "component",
        _PART.format("component|part|sub ?assembly|assembly|sub ?system|bauteil|komponente|baugruppe"),
        _PART.format("system|equipment|item|module") + "|(asset|equipment) type|failure mode",
    ),
    "time": (
        "time",
        r"duration|age|(service )?life ?(time|length)?|(age |time )?(at|to) (failure|event|exit)|ttf|survival time"
        r"|(operating|operation|running|run|service|failure)( time)?|(time )?in (service|operation)"
        r"|runtime|lebensdauer",
        r"stop|end|exit|(stop|end|exit) (time|age)|t|",
        CALENDAR,
    ),
    "event": (
        "event",
        r"status|failed|failure|observed|(event|failure) (observed|indicator|flag)|f (or )?s|state( f or s)?",
    ),
    "censored": (r"(is |right )?censored",),
    "entry": (r"entry( (time|age))?|(age|time) at (entry|start)|(left )?truncat(ion|ed)( (time|age))?|start age",),
    "count": (
        r"counts?|n|quantity|qty|freq(uency)?|weight|anzahl|(number|no|num|n) (of |in )?(units|items|parts|lives|state)"
        r"|units|number|amount",
    ),
    "failures": (r"((number|no|num|n) (of )?)?(failures|failed)",),
    "survivors": (r"((number|no|num|n) (of )?)?(survivors|suspensions|suspended|censored|survived|running)",),
    "installation": (
        _DATE.format("install(ed|ation)?"),
        _DATE.format("(turbine )?commission(ed|ing)|in service( since)?|cod|inbetriebnahme|start of operation"),
    ),
    "failure date": (_DATE.format("fail(ed|ure)?|fault|breakdown|ausfall(datum)?"),),
    "start": (_DATE.format("(actual |work |job |repair |downtime |outage )?(start(ed)?|begin)|from|beginn|time ?on"),),
    "date": (
        r"(event |work |job |log )?(date|datum|time ?stamp|date ?time|time)( utc| local)?",
        _DATE.format("opened|reported|created|raised|occurred|detected|notification|repair|maintenance|exchange"),
    ),
    "end": (
        _DATE.format("end(ed)?|remov(ed|al)|replace(d|ment)|observed until|observation end|last seen|censor(ing)?"),
        _DATE.format(
            "(actual |work |job |repair |downtime |outage )?(end|finish(ed)?|complet(ed|ion))|closed|stop|to|ende"
            "|repair(ed)?|restored|back in service|return to service|time ?off"
        ),
    ),
    "watched": (_DATE.format("observed from|observation start|entry"),),
    "hours": (
        r"(repair|work(ing)?|job|active|maintenance)( (time|duration))?|(time )?to repair|ttr",
        r"duration|dauer|time|",
        r"(down ?time|outage|stop(page)?)( (time|duration))?|stillstand",
    ),
    "cost": (
        r"(material|parts?|spares?|spare parts?) costs?( \w+)?",
        r"(total |repair )?(costs?|kosten)( eur| usd| gbp| dkk)?",
    ),
}
_KIND_OF_WORK = r"(.* )?(type|kind|category|class|art)( of .*)?|action|activity|maintenance|work|reason|planned"
_KEYS = {"failure date": "date", "start": "date", "watched": "entry"}  # the other roles are named like their keys
_HARMLESS = re.compile(
    r"(.* )?(id|no|nr|number|serial|sn|index|row|remarks?|notes?|comments?|description|text|order|wo|ticket|reference"
    r"|technician|position|turbine|wtg|name|unit)"
)
_SAMPLE = 200


def is_records_column(name: str) -> bool:
    """Whether a name is one that failure records use, which tells their header from a title."""
    bare = _bare(name)
    return bool(words_of(name)) and any(re.fullmatch(each, bare) for tiers in _NAMES.values() for each in tiers)


class Columns:
    """Finds each role's column by its key, or else by its name and content, and remembers those that were read."""

    def __init__(self, table: Table, source: RecordsSource, filtered: Sequence[int] = ()) -> None:
        self.table, self.source = table, source
        self.filtered = list(dict.fromkeys(filtered))  # the columns that chose the rows, which may have a role too
        self.taken: dict[str, int | None] = {}
        self._bare = [_bare(name) if words_of(name) else "?" for name in table.names]
        self._samples: dict[int, list[str]] = {}

    def take(self, role: str, column: int | None) -> int | None:
        """Note that `column` is read as `role`, which keeps it from the other roles."""
        self.taken[role] = column
        return column

    def find(self, role: str, fits: Callable[[int], bool] = lambda column: True) -> int | None:
        key = _KEYS.get(role, role)
        free = self._free()
        tiers = ([at for at in free if re.fullmatch(pattern, self._bare[at]) and fits(at)] for pattern in _NAMES[role])
        likely = next(filter(None, tiers), [])
        if not hasattr(self.source, f"{key}_column"):
            return next(iter(likely), None)
        return self.source.column(self.table, "records", key, likely)

    def dated(self, role: str) -> int | None:
        """A column of dates. One that is named for a date may be empty or have bad cells, but is no flag."""

        def fits(column: int) -> bool:
            name, cells = self._bare[column], self.sample(column)
            if name in ("fault", "failure") and cells and not any(is_date(cell, True) for cell in cells):
                return False  # it says what failed
            if role in ("installation", "failure date") and not self.unit_of(column):
                return not cells or not all(
                    of_life(cell) or (is_number(cell) and not is_date(cell, True)) for cell in cells
                )
            as_numbers = (
                name not in ("time", "stop") and not self.unit_of(column) and all(is_date(cell, True) for cell in cells)
            )
            return as_numbers or any(map(is_date, cells)) or "date" in name

        return self.find(role, fits)

    def numeric(self, role: str) -> int | None:
        """A column with numbers, or with nothing at all."""
        return self.find(role, lambda column: not (cells := self.sample(column)) or any(map(is_number, cells)))

    def life_events(self) -> int | None:
        """By name, or else the one column that has only words such as failed and running."""
        if (column := self.find("event")) is not None or self.source.event_column:
            return column
        worded = [at for at in self._free() if (cells := self.sample(at)) and all(map(self._is_life_word, cells))]
        return self.source.column(self.table, "records", "event", worded)

    def job_kinds(self) -> int | None:
        """Of the columns named like a kind of work, the one that best tells corrective from preventive."""
        if self.source.event_column:
            return self.source.column(self.table, "records", "event", [])
        told = {each.casefold() for each in (*self.source.failure_words, *self.source.survivor_words)}

        def worth(column: int) -> tuple[bool, float]:
            cells, name = self.sample(column), self._bare[column]
            is_event = any(re.fullmatch(pattern, name) for pattern in _NAMES["event"])
            words = [cell for cell in cells if is_event or not re.fullmatch(f"{YES}|{NO}", cell.lower())]
            kinds = [Outcome.FAILURE if cell.casefold() in told else of_job(cell) for cell in words]
            share = sum(kind is not None for kind in kinds) / max(len(cells), 1)
            is_named = is_event or re.fullmatch(_KIND_OF_WORK, name)
            if {Outcome.FAILURE, Outcome.PREVENTIVE}.isdisjoint(kinds) or not (
                is_named or (share == 1 and len(cells) < 10)
            ):
                return False, 0
            if not is_named and Outcome.PREVENTIVE not in kinds and Outcome.IGNORED not in kinds:
                return False, 0  # remarks such as `exchanged`
            return Outcome.PREVENTIVE in kinds, share

        component = self.source.column(self.table, "records", "component", [])
        best = max((column for column in self._free() if column != component), key=worth, default=None)
        return best if best is not None and worth(best)[1] else None

    def components(
        self, warnings: list[str], needed: np.ndarray | None = None, unnamed: str = ""
    ) -> tuple[list[str], np.ndarray]:
        """The components' names, and each row's index among them, or UNLISTED.

        An empty cell gives -1 where no component is `needed`. Elsewhere it is refused, unless `unnamed` names it.
        """
        strict = "|".join(_NAMES["component"][:2])

        def fits(index: int) -> bool:  # a `system` or `item` may also be one machine, or the same in every row
            cells = self.table.distinct(index)
            sorts = 1 < len(cells) <= len(self.table) / 2 or needed is not None
            return bool(re.fullmatch(strict, self._bare[index])) or (sorts and not any(map(is_number, cells)))

        if (column := self.take("component", self.find("component", fits))) is None:
            if self.source.components:
                raise InputError(
                    f"{self.table.source}: {setting('records', 'components')} needs the column with its entries. "
                    f"{self.table.listing()} {self.source.remedy('records', 'component_column')}"
                )
            return [UNNAMED], np.zeros(len(self.table), int)
        cells = self.table.texts(column)
        needed = np.ones(len(cells), bool) if needed is None else needed
        if self.source.components:
            counted = needed | np.array(list(map(bool, cells)))
            label = f"{self.table.source}, column {self.table.names[column]!r}"
            listed = component_names(list(compress(cells, counted)), self.source, label, warnings)
            names, kinds = grouped(
                [listed.get(cell, "") if own else "" for cell, own in zip(cells, counted, strict=True)]
            )
            kinds[counted & (kinds < 0)] = UNLISTED
        else:
            names, kinds = grouped([cell or (unnamed if own else "") for cell, own in zip(cells, needed, strict=True)])
            self.table.refuse((kinds < 0) & needed, column, "must not be empty")
        if len(names) > MAX_KINDS:
            raise InputError(
                f"{self.table.source} names {len(names):,} components in {self.table.names[column]!r}, more than the "
                f"limit of {MAX_KINDS}. Name another column with {setting('records', 'component_column')}, "
                "or group its entries with components."
            )
        return names, kinds

    def unit_of(self, column: int) -> str | None:
        return split_unit(words_of(f"{self.table.names[column]} {self.table.units[column]}"), DURATIONS)[1]

    def name_of(self, column: int) -> str:
        """A column's name in plain words, without its unit."""
        return self._bare[column]

    def sample(self, column: int) -> list[str]:
        if column not in self._samples:
            cells = dict.fromkeys(cell.strip() for cell in self.table.blocks[0][column].split("\0"))
            self._samples[column] = list(islice((cell for cell in cells if cell.lower() not in MISSING), _SAMPLE))
        return self._samples[column]

    def reading(self) -> Reading:
        return Reading.of(self.table.source, self.table.names, {**self.taken, "rows": self.filtered})

    def unused_warnings(self, keys: str) -> list[str]:
        """Of the unused columns that differ between rows and are no mere labels. `keys` are those that read one."""

        def matters(column: int) -> bool:
            cells, name = self.table.distinct(column), self._bare[column]
            if _HARMLESS.fullmatch(name) and name not in ("number", "description"):
                return False
            return len(cells) > 1 or any(is_number(cell) and cell not in ("0", "1") for cell in cells)

        unused = [column for column in self._free() if column not in self.filtered]
        names = [self.table.names[column] for column in unused if self.table.names[column] and matters(column)]
        warning = (
            f"{self.table.source}: {quoted(names)} {'is' if len(names) == 1 else 'are'} not used, and could change the "
            f"fit. To use a column, name it with {setting('records', 'component_column')}, {keys}."
        )
        return [warning] if names else []

    def _free(self) -> list[int]:
        return [column for column in range(len(self._bare)) if column not in self.taken.values()]

    def _is_life_word(self, cell: str) -> bool:
        told = (*self.source.failure_words, *self.source.survivor_words, *self.source.ignored_words)
        return cell.casefold() in map(str.casefold, told) or bool(
            of_life(cell) and not re.fullmatch(f"{YES}|{NO}", cell.lower())
        )


def grouped(cells: list[str]) -> tuple[list[str], np.ndarray]:
    """The different names as first spelt, and each cell's index among them; -1 if it is empty."""
    keys = {cell: plain(cell) for cell in set(cells)}
    firsts: dict[str, tuple[int, str]] = {}
    indices = [firsts.setdefault(keys[cell], (len(firsts), cell))[0] if cell else -1 for cell in cells]
    return [name for _, name in firsts.values()], np.array(indices)


def look_alike_warnings(names: list[str], source: str) -> list[str]:
    """Of names such as `T01` and `T-1`, or `main bearing` and `Mainbearing`, that may be one and the same."""
    alike = defaultdict(list)
    for name in names:
        alike[re.sub(r"\b0+(?=[0-9])|(?<![0-9]) | (?![0-9])", "", words_of(name))].append(name)
    twins = [name for each in alike.values() if len(each) > 1 for name in each]
    return [f"{source}: {quoted(twins)} count as different; spell them alike if they are not."] if twins else []


def _bare(name: str) -> str:
    if re.fullmatch(CALENDAR, words_of(name)):
        return words_of(name)
    return re.sub(r" (in|mins?|minutes)$| in min\w*$", "", split_unit(words_of(name), DURATIONS)[0])
