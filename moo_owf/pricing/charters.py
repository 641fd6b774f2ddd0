"""What a failure costs when its vessel comes on request, so that repairs share a mobilisation and a charter.

Failures of all the rows that need the vessel arrive at random, at their mean rates over the farm's remaining life.
They are played against the simulator's charter rules and the vessel's windows. Each charter's fee and days are shared
among the repairs that it finishes, by their hours. `finishes_jobs` and the vessel's planned months are not followed.
"""

import contextlib
import heapq
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.seasons import barred_arrivals
from moo_owf.core.streams import Stream, generator
from moo_owf.core.units import DAYS_PER_YEAR, MONTH_OF_DAY
from moo_owf.core.weibull import failure_chance, mean_life, survival
from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.site import Farm, once_per_farm
from moo_owf.farm.work import Work
from moo_owf.pricing.access import YEAR, energy_sums, windows_for, windows_of, work_minutes
from moo_owf.pricing.waiting import describe, lost_amount
from moo_owf.pricing.windows import DAY, HOUR, sum_until, work_through

_FAILURES_PLAYED = 12_000
_MOST_CHARTERS = 100_000
_LEAST_SAMPLE = 30  # a row with fewer failures takes the mean of all
_LEAST_RATE = 0.001  # a year, for the farm: rarer failures never meet, and would only cost digits
_RENEWAL_STEPS = 240
_USUAL_YEARS = 25


class CharterShare(NamedTuple):
    """The means for one failure, for each of the 365 days of the year on which it may happen."""

    mobilisations: np.ndarray
    charter_days: np.ndarray
    duration_days: np.ndarray
    downtime_days: np.ndarray
    lost_mwh: np.ndarray


def charter_share(farm: Farm, work: Work) -> CharterShare | None:
    """A repair's share of its vessel's charters; None unless it is one step by a vessel on request."""
    return _shares(farm, work.vessel).get(work.name) if _shares_charters(work) else None


def failures_per_year(farm: Farm, component: Component) -> float:
    """The expected failures of a row in the whole farm, as a yearly mean over the remaining life, without downtime.

    With f the chance of the first failure in each step of time, given the ages, and g that of a new part, the expected
    failures in step n are m(n) = f(n) + Σ m(k) g(n - k), summed over k < n. Without `remaining_years`, and for a life
    of only a few steps, the rate is one over the mean life.
    """
    (shape, scale, _), ages = farm.life(component), farm.ages_days[component.name]
    years, mean = farm.description.remaining_years, mean_life(scale, shape)
    step = (years or 0) * DAYS_PER_YEAR / _RENEWAL_STEPS
    if years is None or shape == 1 or mean < 10 * step:
        return len(ages) * DAYS_PER_YEAR / mean
    ends = step * np.arange(1, _RENEWAL_STEPS + 1)
    failures = np.diff(failure_chance(ages[:, None], ends, scale, shape).sum(axis=0), prepend=0)
    renewed = -np.diff(survival(ends - step / 2, scale, shape), prepend=1)  # from the middle of a step
    for now in range(_RENEWAL_STEPS):
        failures[now] = (failures[now] + failures[:now] @ renewed[now:0:-1]) / (1 - renewed[0])
    return float(failures.sum()) / years


def _shares_charters(work: Work) -> bool:
    vessel = work.vessel
    return not work.is_planned and len(work.steps) == 1 and vessel.is_called and vessel.charter_days is not None


@dataclass(slots=True)
class _Repair:
    row: int
    asset: tuple[str, int]
    opened: float
    ready: float
    work_left: float
    begun: float = math.inf
    end: float = math.inf
    minutes_in_visits: float = 0
    energy_in_visits: float = 0
    mobilisations: float = 0
    charter_days: float = 0


@once_per_farm
def _shares(farm: Farm, vessel: Vessel) -> dict[str, CharterShare]:
    _ = farm.turbines  # how many there are decides how much is shared
    rows: list[tuple[Component, Work]] = []
    for component in sorted(farm.description.components, key=lambda each: each.name):
        # A row that lacks a key is refused by the problems that cover it, and must not stop the others.
        with contextlib.suppress(InputError):
            work = farm.work(component, "corrective")
            if _shares_charters(work) and work.vessel == vessel and not component.kit_only and farm.life(component):
                windows_for(farm, work.steps[0], describe(work))
                rows.append((component, work))
    if not rows:
        return {}
    works = [work for _, work in rows]
    repairs = _Queue(farm, vessel, works, _draw_failures(farm, rows)).play()
    if not repairs:
        raise InputError(
            f"{farm.path}: vessels.{vessel.name} finishes no repair within charter_days={vessel.charter_days}; "
            "give it more, or extension_days"
        )
    return dict(
        zip((work.name for work in works), _averages(works, repairs, energy_sums(farm, vessel.has_limits)), strict=True)
    )


def _draw_failures(farm: Farm, rows: list[tuple[Component, Work]]) -> list[_Repair]:
    rates = np.array([failures_per_year(farm, component) for component, _ in rows]) + 1e-300
    rng = generator(0, Stream.SHARED_CHARTERS)
    times = np.cumsum(rng.exponential(YEAR / max(rates.sum(), _LEAST_RATE), _FAILURES_PLAYED)).round()
    drawn = rng.choice(len(rows), _FAILURES_PLAYED, p=rates / rates.sum())
    failures = []
    for time, row, place in zip(times.tolist(), drawn.tolist(), rng.random(_FAILURES_PLAYED).tolist(), strict=True):
        component, work = rows[row]
        ready = (math.ceil(time / DAY) + work.lead_days) * DAY if work.lead_days else time
        asset = component.asset, int(place * len(farm.ages_days[component.name]))
        failures.append(_Repair(row, asset, time, float(ready), work_minutes(work.steps[0])))
    return failures


class _Queue:
    """The repairs that wait for one vessel on request, and its charters one after the other."""

    def __init__(self, farm: Farm, vessel: Vessel, works: list[Work], failures: list[_Repair]) -> None:
        self.vessel, self.works, self.failures = vessel, works, failures
        self.windows, self.energy = windows_of(farm, vessel), energy_sums(farm, vessel.has_limits)
        self.ranks = [(work.lost_share < 1, work.hours, row) for row, work in enumerate(works)]
        # A trigger that is never met leaves a turbine standing for the rest of the farm's life, and no longer.
        life_days = (farm.description.remaining_years or _USUAL_YEARS) * DAYS_PER_YEAR
        self.patience = DAY * (life_days if vessel.trigger_days is None else vessel.trigger_days)
        closed = vessel.closed_days()
        self.days_to_arrival = _days_until(~barred_arrivals(closed, vessel.charter_days or 1))
        self.days_to_closing = _days_until(closed)
        self.coming = 0  # the next of `failures`
        self.waiting: dict[int, _Repair] = {}  # by their place in `failures`, so oldest first
        self.unready: list[tuple[float, int]] = []
        self.ready: list[tuple[tuple[bool, float, int], int]] = []
        self.latest: dict[tuple[tuple[str, int], int], _Repair] = {}

    def play(self) -> list[_Repair]:
        """The repairs that get done, each with its times and its share of the charters."""
        done: list[_Repair] = []
        now, charters, days = 0.0, 0, 0.0
        for _ in range(_MOST_CHARTERS):
            if self.coming == len(self.failures):
                break
            arrival = self._order(now) + math.floor(self.vessel.mobilisation_days + 0.5) * DAY
            arrival += self.days_to_arrival[int(arrival // DAY) % DAYS_PER_YEAR] * DAY
            finished, now = self._serve(arrival)
            charters, days = charters + 1, days + (now - arrival) / DAY
            if finished:
                weights = [self.works[each.row].hours + 1e-9 for each in finished]
                total = sum(weights)
                for repair, weight in zip(finished, weights, strict=True):
                    repair.mobilisations, repair.charter_days = charters * weight / total, days * weight / total
                done += finished
                charters, days = 0, 0.0
        return done

    def _next_failure(self) -> float:
        return self.failures[self.coming].opened if self.coming < len(self.failures) else math.inf

    def _admit(self, now: float) -> None:
        """A stopped turbine does not fail, and a part that has failed does not fail again."""
        while self._next_failure() <= now:
            repair = self.failures[self.coming]
            stopped, own = (repair.asset, -1), (repair.asset, repair.row)
            if not any(key in self.latest and self.latest[key].end > repair.opened for key in (stopped, own)):
                self.latest[stopped if self.works[repair.row].lost_share == 1 else own] = repair
                self.waiting[self.coming] = repair
                heapq.heappush(self.unready, (repair.ready, self.coming))
            self.coming += 1
        while self.unready and self.unready[0][0] <= now:
            self._queue(heapq.heappop(self.unready)[1])

    def _queue(self, place: int) -> None:
        heapq.heappush(self.ready, (self.ranks[self.failures[place].row], place))

    def _order(self, now: float) -> float:
        """The first midnight from `now` at which the trigger is met."""
        while True:
            self._admit(now)
            overdue = next(iter(self.waiting.values())).opened + self.patience if self.waiting else math.inf
            following = min(overdue, self._next_failure())
            if len(self.waiting) >= self.vessel.trigger_jobs or overdue <= now or following == math.inf:
                return now
            now = _midnight(following)

    def _serve(self, arrival: float) -> tuple[list[_Repair], float]:
        """The repairs that one charter finishes, and the midnight at which it is over."""
        leaves = arrival + (self.vessel.charter_days or 0) * DAY
        last = leaves + min(self.vessel.extension_days, self.days_to_closing[int(leaves // DAY) % DAYS_PER_YEAR]) * DAY
        teams = [arrival] * min(self.vessel.teams, 100)
        finished: list[_Repair] = []
        paused: list[int] = []
        now = arrival
        while (now := max(now, teams[0])) < last:
            self._admit(now)
            if not self.ready:
                if self.waiting and not paused:
                    leaves = max(leaves, min(last, _midnight(self.unready[0][0] + 1)))
                now = min(self._next_failure(), self.unready[0][0] if self.unready else math.inf)
                if now >= leaves:
                    break
                continue
            place = heapq.heappop(self.ready)[1]
            repair = self.failures[place]
            end = self._work_on(repair, now, last)
            if repair.work_left:
                paused.append(place)
                leaves = last
            else:
                repair.end = end
                finished.append(self.waiting.pop(place))
            heapq.heapreplace(teams, end)
            leaves = max(leaves, _midnight(end))
        for place in paused:
            self._queue(place)
        return finished, leaves

    def _work_on(self, repair: _Repair, now: float, until: float) -> float:
        unbroken = self.works[repair.row].steps[0].unbroken
        begun, end, repair.work_left, minutes, energy = work_through(
            self.windows, self.energy, repair.ready, now, until, repair.work_left, unbroken
        )
        repair.begun = min(repair.begun, begun)
        repair.minutes_in_visits += minutes
        repair.energy_in_visits += energy
        return end


def _days_until(marked: np.ndarray) -> list[float]:
    """From each day of the year to the next marked one, which may be itself; infinite if there is none."""
    days, ahead = np.arange(DAYS_PER_YEAR), np.r_[np.flatnonzero(np.tile(marked, 2)), math.inf]
    return (ahead[np.searchsorted(ahead, days)] - days).tolist()


def _midnight(time: float) -> float:
    return float(math.ceil(time / DAY) * DAY)


def _averages(works: list[Work], repairs: list[_Repair], energy: np.ndarray) -> list[CharterShare]:
    """Each row's own mean, times a factor for the month that all rows share, which keeps rare rows free of noise."""
    keys = ("row", "opened", "begun", "end", "minutes_in_visits", "energy_in_visits", "mobilisations", "charter_days")
    rows, opened, begun, end, minutes, mwh, *charter = np.array(
        [[getattr(each, key) for key in keys] for each in repairs]
    ).T
    begun = np.minimum(begun, end)
    at_end, at_opening, at_beginning = (sum_until(energy, HOUR, times) for times in (end, opened, begun))
    month_of_day = np.array(MONTH_OF_DAY)
    months = month_of_day[(opened // DAY % DAYS_PER_YEAR).astype(int)]
    in_month = np.bincount(months, minlength=12)
    shares = []
    for row, work in enumerate(works):
        own = rows == row if np.sum(rows == row) >= _LEAST_SAMPLE else np.ones(len(rows), bool)
        downtime = lost_amount(work, end - opened, end - begun, minutes) / DAY
        lost = lost_amount(work, at_end - at_opening, at_end - at_beginning, mwh)
        by_day = []
        for values in (*charter, (end - opened) / DAY, downtime, lost):
            season = np.ones(12)
            if values.any() and in_month.min() >= _LEAST_SAMPLE:
                season = np.bincount(months, values, 12) / in_month / values.mean()
            by_day.append(values[own].mean() * season[month_of_day])
        shares.append(CharterShare(*by_day))
    return shares
