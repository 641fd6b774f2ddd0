"""The terms of a farm's campaigns: when each vessel can work, and what jobs and failures take and cost."""

import math
from typing import Any, NamedTuple

import numpy as np

from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR, KM_PER_NAUTICAL_MILE, MONTH_LENGTHS
from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.site import USUAL_YEARS, Farm
from moo_owf.farm.work import Step, Work
from moo_owf.pricing.access import unavailable_days
from moo_owf.pricing.jobs import Periods, campaign_cost, day_rate, job_cost, price
from moo_owf.pricing.waiting import job_times, workable_days

_DAYS_OF_A_LATER_CAMPAIGN = 60
_MONTHS = Periods.of_year(12)


class PlannedJob(NamedTuple):
    """One planned replacement within a campaign, in arrays [period]."""

    days: np.ndarray  # of the vessel's time; with several teams, one team's share
    cost: np.ndarray  # without the mobilisation of its main vessel, and without lost revenue
    lost_revenue: np.ndarray
    downtime_days: np.ndarray
    possible: np.ndarray


def campaign_terms(farm: Farm, components: list[Component], periods: Periods) -> dict[str, Any]:
    """The plain data of `CampaignTerms` for these components."""
    works = [farm.work(each, "preventive") for each in components]
    dearest = {work.vessel: work for work in sorted(works, key=lambda each: day_rate(farm, each))}
    days_after = (farm.description.remaining_years or USUAL_YEARS) * DAYS_PER_YEAR - periods.count * periods.days
    vessels = {each.name: _vessel(farm, dearest[each], periods) for each in farm.description.vessels if each in dearest}
    return {
        "vessels": list(vessels.values()),
        "components": [
            _component(farm, each, periods, vessels[work.vessel.name]["closed_days"])
            for each, work in zip(components, works, strict=True)
        ],
        "months_after": max(0, round(days_after / DAYS_PER_MONTH)),
    }


def planned_job(farm: Farm, component: Component, periods: Periods) -> PlannedJob:
    """A job takes its days in the weather, and at least its share of the period's workable shifts."""
    work = farm.work(component, "preventive")
    vessel, cost, times = work.vessel, price(farm, work, periods), job_times(farm, work, periods)
    own = [number for number, step in enumerate(work.steps) if step.vessel == vessel]
    held = times.step_days[own].sum(axis=0)
    shifts = sum(work.steps[number].hours for number in own) / farm.description.shift_of(vessel).hours
    days = np.maximum(held, shifts * _days_per_shift(farm, vessel, periods))
    other_fees = cost.mobilisation - vessel.mobilisation_cost * vessel.is_called
    money = cost.material + cost.hire + day_rate(farm, work) * (days - held) + np.maximum(other_fees, 0)
    return PlannedJob(days / _teams(farm, work), money, cost.lost_revenue, cost.downtime_days, cost.possible)


def sailing_days_per_km(farm: Farm, vessel: Vessel, periods: Periods) -> np.ndarray:
    """[period]: the vessel sails in its shifts, and only in weather in which it could work."""
    km_a_shift = farm.need_of(vessel, "speed_knots") * KM_PER_NAUTICAL_MILE * farm.description.shift_of(vessel).hours
    return _days_per_shift(farm, vessel, periods) / km_a_shift


def _days_per_shift(farm: Farm, vessel: Vessel, periods: Periods) -> np.ndarray:
    """The open days that give one shift of work. A period without any takes the wait for the next shift."""
    workable = workable_days(farm, vessel, periods)
    shift = Step(farm.description.shift_of(vessel).hours, 0, (vessel.name,), vessel, 0)
    waiting = job_times(farm, Work(vessel.name, "preventive", (shift,), 0, "never"), periods).vessel_days
    open_days = periods.days * periods.means(1.0 - unavailable_days(vessel))
    return np.divide(open_days, workable, out=waiting.copy(), where=workable > 1e-9)


def _teams(farm: Farm, work: Work) -> int:
    """The jobs that go on at once. A vessel that is called does one, as its jobs bear its whole day rate."""
    vessel = work.vessel
    if vessel.is_called:
        return 1
    count = min((each for each in vessel.count if each), default=1)
    people = min(count * (vessel.seats or math.inf), (not vessel.own_crew and farm.description.technicians) or math.inf)
    return max(1, int(min(count * vessel.teams, people / (work.technicians or 1))))


def _vessel(farm: Farm, work: Work, periods: Periods) -> dict[str, Any]:
    vessel = work.vessel
    rate = farm.need_of(vessel, "day_rate") * vessel.is_called
    closed, room = _open_stretches(farm, vessel, periods)
    teams = _teams(farm, work)
    return {
        "name": vessel.name,
        "closed_days": closed.tolist(),
        "open_days": (room * (workable_days(farm, vessel, periods) > 1e-9)).tolist(),
        "mobilisation_cost": vessel.mobilisation_cost * vessel.is_called,
        "mobilisation_days": vessel.mobilisation_days * vessel.is_called,
        "day_rate": rate,
        "charter_days": (vessel.charter_days or 0) * vessel.is_called,
        "sailing_days_per_km": (sailing_days_per_km(farm, vessel, periods) / teams).tolist(),
        "sailing_day_cost": (day_rate(farm, work) - rate) * teams,
    }


def _open_stretches(farm: Farm, vessel: Vessel, periods: Periods) -> tuple[np.ndarray, np.ndarray]:
    """For each period, its longest run of days on which the vessel can be at work: the days before it, and its own."""
    edges = periods.days * np.arange(periods.count + 1)
    days = np.arange(math.ceil(edges[-1]))
    first_day = sum(MONTH_LENGTHS[: farm.description.start_month - 1])
    is_open = ~unavailable_days(vessel)[(first_day + days) % DAYS_PER_YEAR]
    is_open &= days >= vessel.mobilisation_days * vessel.is_called
    runs = np.flatnonzero(np.diff(np.r_[False, is_open, False])).reshape(-1, 2)
    within = np.clip(np.vstack([[0, 0], runs])[:, :, None], edges[:-1], edges[1:])  # [run, start or end, period]
    start, end = within[np.diff(within, axis=1)[:, 0].argmax(axis=0), :, np.arange(periods.count)].T
    return start - edges[:-1], end - start


def _component(farm: Farm, component: Component, periods: Periods, closed_days: list[float]) -> dict[str, Any]:
    work, job = farm.work(component, "preventive"), planned_job(farm, component, periods)
    repair = job_cost(farm, component, "corrective", periods)
    too_soon = periods.days * np.arange(periods.count) + closed_days < work.steps[0].lead_days
    return {
        "name": component.name,
        "vessel": work.vessel.name,
        "job_days": job.days.tolist(),
        "closed_periods": np.flatnonzero(too_soon | ~job.possible).tolist(),
        "material_cost": work.material,
        "job_downtime_days": job.downtime_days.tolist(),
        "job_lost_revenue": job.lost_revenue.tolist(),
        "repair_cost": (repair.material + repair.hire + repair.mobilisation).tolist(),
        "repair_downtime_days": repair.downtime_days.tolist(),
        "repair_lost_revenue": repair.lost_revenue.tolist(),
        "later_repair_cost": job_cost(farm, component, "corrective", _MONTHS).total.tolist(),
        "later_job_cost": _later_job_cost(farm, component),
    }


def _later_job_cost(farm: Farm, component: Component) -> list[float | None]:
    """By month: the mean cost of a job in a campaign around that month.

    Parts of about one age come due together, and the vessel does them one after the other. So they cannot all have
    the weather of the best month. A campaign takes them all, and at least as many jobs as fit into two months.
    """
    work, job = farm.work(component, "preventive"), planned_job(farm, component, _MONTHS)
    days = np.maximum(job.days, 1e-3)
    room = job.possible * DAYS_PER_MONTH / days  # [month]: in jobs
    sailing_per_km, costs = sailing_days_per_km(farm, work.vessel, _MONTHS), []
    for month in range(12):
        wanted = max(_DAYS_OF_A_LATER_CAMPAIGN // days[month], _most_of_one_age(farm.ages_days[component.name]))
        jobs = _jobs_around(month, min(wanted, len(farm.turbines)), room)
        count = jobs.sum() or 1
        km = 2 * (farm.distance_km() or 0) * math.ceil(round(count / farm.description.routes.turbines_per_route, 9))
        sailing = km * (jobs @ sailing_per_km) / count
        shared = campaign_cost(work.vessel, jobs @ job.days + sailing) + day_rate(farm, work) * sailing
        costs.append(float((jobs @ (job.cost + job.lost_revenue) + shared) / count))
    return [cost if possible else None for cost, possible in zip(costs, job.possible, strict=True)]


def _most_of_one_age(ages_days: np.ndarray) -> int:
    """The most parts whose ages lie within a year of each other."""
    ages = np.sort(ages_days)
    return int((np.searchsorted(ages, ages + DAYS_PER_YEAR) - np.arange(len(ages))).max())


def _jobs_around(month: int, count: float, room: np.ndarray) -> np.ndarray:
    """[month]: `count` jobs, which fill the `room` of that month and then of the nearest, for a year at most."""
    distance = np.abs((np.arange(12) - month + 6) % 12 - 6)
    ring = np.bincount(distance, room)
    left = np.clip(count - (ring.cumsum() - ring), 0, ring)
    return room * np.divide(left, ring, out=np.zeros_like(ring), where=ring > 0)[distance]
