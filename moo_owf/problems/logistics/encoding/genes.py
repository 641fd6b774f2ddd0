"""The genes of a farm: each is one setting of a decision, with the short list of levels that a search may try."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.problems.logistics.model.bounds import (
    NEVER,
    WEEKS,
    Range,
    most_extension_days,
    service_delay_days,
    week_of,
)
from moo_owf.problems.logistics.model.choices import CREW, POLICY, Subject, is_preventable
from moo_owf.simulation.bounds import ThresholdBounds, VesselBounds
from moo_owf.simulation.fleet import MAX_VESSELS_OF_A_CLASS, Vessel
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.limits import MAX_YEARS
from moo_owf.simulation.work import FailureMode, Service

# Raise it when a stored row would stand for another decision, and let `in_genes_format` bring back the old genes.
GENES_FORMAT = 2
CHARTER_SETTINGS = ("trigger_jobs", "trigger_days", "charter_days", "extension_days")
_JOBS = (1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 70, 100, 150, 200)
_WAITS = (7, 14, 21, 30, 45, 60, 90, 120, 150, 180, 240, 300)
_STAYS = (1, 2, 3, 5, 7, 10, 14, 21, 28, 35, 42, 56, 70, 90, 120, 180, 270, 365)
_EXTENSIONS = (0, 3, 7, 14, 21, 30, 45, 60, 90, 180)
_MONITORED_SHARES = (0.3, 0.4, 0.5, 0.6, 0.65, 0.7, 0.75, 0.8, 0.83, 0.86, 0.88, 0.9, 0.92, 0.94, 0.96, 0.98, 1.0)
_AGE_STEPS_YEARS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2)
_LONGEST_CHARTER_DAYS = 90
_MOST_COUNT_LEVELS, _MOST_SPARES = 60, 1_000


class Key(NamedTuple):
    """One setting of one subject, such as the `trigger_jobs` of the jack-up."""

    subject: Subject
    setting: str


Settings = Mapping[Key, float]


@dataclass(frozen=True)
class Gene:
    """A row holds the index of a level. Levels rise, and end with NEVER where that is allowed."""

    key: Key
    levels: tuple[float, ...]
    cyclic: bool = False  # the last level lies next to the first, as weeks and months do

    def index_of(self, value: float) -> int:
        """The index of the level nearest to `value`."""
        return int(np.abs(np.minimum(self.levels, 1e12) - min(value, 1e12)).argmin())

    def where(self, allowed: Callable[[float], bool]) -> "Gene":
        """The gene with only the allowed levels, if it has any."""
        return replace(self, levels=tuple(filter(allowed, self.levels)) or self.levels)


def in_genes_format(instance: LogisticsInstance, genes_format: int) -> LogisticsInstance:
    """The farm with the default bounds of a format of the genes, so that stored rows stand for the same decisions.

    Format 1 tried any extension and any week for a service. Its farms have no spares and no choice of a basis.
    """
    if genes_format > GENES_FORMAT:
        raise InputError(f"the checkpoint has genes of format {genes_format}, from a later moo_owf. Upgrade it.")
    if genes_format == GENES_FORMAT:
        return instance
    wide = {"most_extension_days": MAX_YEARS * DAYS_PER_YEAR, "most_service_delay_days": DAYS_PER_YEAR}
    return instance.model_copy(update={"bounds": instance.bounds.model_copy(update=wide)})


def list_genes(instance: LogisticsInstance, known: Sequence[Settings], policies: int) -> list[Gene]:
    """The genes of a farm, within its bounds.

    Parameters
    ----------
    known
        The settings of current practice, then of the starting decisions. Each is a level if the bounds allow it.
    policies
        How many plain policies may take the place of the thresholds.
    """
    _check_names(instance, known[0])
    maker = _GeneMaker(instance, known)
    genes = [maker.crew()]
    for vessel in instance.vessels:
        genes += maker.vessel(vessel)
    genes += [maker.service(service) for service in instance.services if service.has_season]
    for mode in instance.failures:
        genes += maker.thresholds(mode) if mode.replace or mode.major else []
    genes += [maker.stock(mode) for mode in instance.failures if mode.stock or mode.can_be_stocked]
    return [*genes, Gene(Key(POLICY, "policy"), tuple(range(policies + 1)))]


class _GeneMaker:
    def __init__(self, instance: LogisticsInstance, known: Sequence[Settings]) -> None:
        self.instance, self.bounds, self.known, self.current = instance, instance.bounds, known, known[0]

    def crew(self) -> Gene:
        now = self.instance.technicians
        usual = self.bounds.technicians or (0, min(100_000, max(2 * now, now + 12)))
        # What costs nothing would be taken without limit.
        held = not self.instance.technician_year_cost
        return self._gene(Key(CREW, "technicians"), _counts(usual), self.bounds.technicians, held)

    def vessel(self, vessel: Vessel) -> Iterator[Gene]:
        subject, bounds = Subject("vessels", vessel.name), self.bounds.vessels.get(vessel.name, VesselBounds())
        free = not (vessel.day_rate or vessel.mobilisation_cost)
        hired = bool(vessel.charter or vessel.campaigns)
        longest = vessel.longest_charter_days or NEVER
        resident = (any(vessel.count) or not hired) and longest == NEVER
        most = min(MAX_VESSELS_OF_A_CLASS, max(2 * max(vessel.count), max(vessel.count) + 2))
        stays = [vessel.least_charter_days, *_STAYS, min(longest, _STAYS[-1])]
        _check_vessel(vessel, bounds)

        def gene(setting: str, ladder: Iterable[float], usual: bool, most: float = NEVER) -> Gene:
            given = getattr(bounds, setting)
            levels = [level for level in ladder if given or level <= most or level == NEVER]
            return self._gene(Key(subject, setting), levels, given, held=free or not usual)

        def in_contract(days: float) -> bool:
            return vessel.least_charter_days <= days <= longest

        yield gene("count", _counts(bounds.count or (0, most)), resident)
        yield gene("summer_extra", _counts(bounds.summer_extra or (0, max(2, most // 2))), resident)
        if vessel.charter:
            yield gene("trigger_jobs", (*_JOBS, NEVER), True, max(4, self.instance.turbines / 2))
            yield gene("trigger_days", (*_WAITS, NEVER), True)
            yield gene("charter_days", stays, True, max(_LONGEST_CHARTER_DAYS, 2 * vessel.charter.days)).where(
                in_contract
            )
            # Repair shortens an extension that the length of the charter leaves no room for.
            lengths = (vessel.least_charter_days, vessel.charter.days)
            ends = [most_extension_days(self.instance, vessel, days) for days in lengths]
            extensions = gene("extension_days", (*_EXTENSIONS, *(min(end, _EXTENSIONS[-1]) for end in ends)), True)
            yield extensions if bounds.extension_days else extensions.where(lambda days: days <= ends[0])
        campaigns = gene("campaign_days", (0, *stays), hired, DAYS_PER_YEAR)
        yield campaigns.where(lambda days: days == 0 or (in_contract(days) and days <= DAYS_PER_YEAR))
        yield self._weeks(Key(subject, "campaign_week"), bounds.campaign_week)

    def service(self, service: Service) -> Gene:
        key, given = Key(Subject("services", service.name), "week"), self.bounds.services.get(service.name)
        weeks, today = self._weeks(key, given.week if given else None), int(self.current[key])
        if given and given.week:
            return weeks
        most = self.bounds.most_service_delay_days
        return weeks.where(lambda day: service_delay_days(self.instance, service, today, int(day)) <= most)

    def thresholds(self, mode: FailureMode) -> Iterator[Gene]:
        subject, bounds = Subject("thresholds", mode.name), self.bounds.thresholds.get(mode.name, ThresholdBounds())
        # A monitored part goes by its condition, or else by its age if it does so today or in a start.
        basis = self._gene(Key(subject, "by_age"), [0], None)
        has_basis = mode.prediction_error is not None and 1 in basis.levels
        shares = [*(_MONITORED_SHARES if mode.prediction_error is not None and is_preventable(mode) else ()), NEVER]
        if mode.prediction_error is None or has_basis:
            shares += self._round_ages(mode)
        for setting, job, work in (("psi1", mode.replace, "replacement"), ("psi2", mode.major, "major repair")):
            key, given = Key(subject, setting), getattr(bounds, setting)
            if (job and is_preventable(mode)) or (mode.name in self.bounds.keep and not given):
                yield self._gene(key, shares, given)
            elif given:
                cause = "neither wears out nor is monitored" if job else f"has no preventive {work}"
                raise InputError(f"bounds.thresholds.{mode.name}.{setting}={list(given)}: it {cause}; leave that out")
            else:
                yield Gene(key, (NEVER,))
        for setting in ("first_month", "months"):
            gene = self._gene(Key(subject, setting), range(1, 13), None, held=bool(bounds.months))
            yield Gene(gene.key, gene.levels, cyclic=setting == "first_month")
        if has_basis:
            yield basis

    def stock(self, mode: FailureMode) -> Gene:
        """Parts on order are Poisson (Palm, 1938). The most covers them even while a wave of wear doubles the rate."""
        given, assets = self.bounds.stock.get(mode.name), len(self.instance.assets_of(mode))
        on_order = 2 * assets * mode.failures_per_year * mode.lead_days / DAYS_PER_YEAR
        most = min(max(2 * mode.stock, math.ceil(on_order + 3 * math.sqrt(on_order)) + 1), _MOST_SPARES)
        levels = _counts(given or (0, most))
        return self._gene(Key(Subject("stock", mode.name), "count"), levels, given, held=not mode.can_be_stocked)

    def _round_ages(self, mode: FailureMode) -> list[float]:
        """Those that some part can reach, as shares of the mean life."""
        if not is_preventable(mode):
            return []
        life = mode.mean_life_years
        oldest = min(1.6 * life, max(mode.age_years) + self.instance.years)
        step = next((step for step in _AGE_STEPS_YEARS if oldest / step <= 30), 5)
        return [round(age / life, 9) for age in np.arange(step, oldest, step).tolist() if age >= 0.1 * life]

    def _weeks(self, key: Key, given: Range | None) -> Gene:
        """Levels are days of the year, a whole number of weeks from the current one."""
        days = {*range(int(self.current[key]) % 7, 7 * WEEKS, 7), *(each[key] for each in self.known)}
        if given:
            days = {day for day in days if given[0] <= week_of(int(day)) <= given[1]}
        elif key.subject.name in self.bounds.keep:
            days = {self.current[key]}
        return Gene(key, tuple(sorted(days)), cyclic=not given)

    def _gene(self, key: Key, ladder: Iterable[float], given: Range | None, held: bool = False) -> Gene:
        levels = {*ladder, *(each[key] for each in self.known)}
        if given:
            levels = {level for level in (*levels, *given) if given[0] <= level <= given[1]}
        elif held or (key.subject.name or key.subject.field) in self.bounds.keep:
            levels = {self.current[key]}
        return Gene(key, tuple(sorted(levels)))


def _counts(limits: Range) -> range:
    least, most = map(int, limits)
    return range(least, most + 1, 1 + (most - least) // _MOST_COUNT_LEVELS)


def _check_names(instance: LogisticsInstance, current: Settings) -> None:
    subjects = {key.subject for key in current}
    for mode in instance.failures:
        if mode.name in instance.bounds.stock and not (mode.can_be_stocked or (mode.stock and mode.lead_days)):
            lack = "holding_cost_per_day" if mode.lead_days else "lead_days"
            raise InputError(f"bounds.stock.{mode.name}: a stock cannot be chosen without its {lack}; state that")
    for field in ("vessels", "services", "stock", "thresholds"):
        names = [subject.name for subject in subjects if subject.field == field]
        for name in getattr(instance.bounds, field):
            if name not in names:
                raise InputError(f"bounds.{field}.{name}: the farm has no such choice. {suggest(name, names)}")
    names = [subject.name or subject.field for subject in subjects - {POLICY}]
    for name in instance.bounds.keep:
        if name not in names:
            raise InputError(f"bounds.keep has {name!r}, but the farm has no such choice. {suggest(name, names)}")


def _check_vessel(vessel: Vessel, bounds: VesselBounds) -> None:
    key, least = f"bounds.vessels.{vessel.name}", vessel.least_charter_days
    for setting in CHARTER_SETTINGS:
        if (given := getattr(bounds, setting)) and not vessel.charter:
            raise InputError(f"{key}.{setting}={list(given)}: the farm states no charter terms for it; leave that out")
    for setting in ("charter_days", "campaign_days"):
        given = getattr(bounds, setting)
        if given and given[0] < least and (given[0] or setting == "charter_days"):
            raise InputError(
                f"{key}.{setting}={list(given)} starts below the contract's minimum of {least} days; "
                "raise it, or lower the vessel's shortest_charter_days"
            )
        if given and given[0] > (vessel.longest_charter_days or NEVER):
            raise InputError(
                f"{key}.{setting}={list(given)} starts above the vessel's longest_charter_days="
                f"{vessel.longest_charter_days}; lower it, or raise that"
            )
