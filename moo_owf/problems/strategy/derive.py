"""The strategy instance of a farm."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from moo_owf.core.units import DAYS_PER_YEAR, MONTH_OF_DAY
from moo_owf.farm.description import Component, Vessel
from moo_owf.farm.site import Farm
from moo_owf.farm.work import Action, Step, Work
from moo_owf.pricing.access import spans_of, unavailable_days, windows_of
from moo_owf.pricing.demand import without_stock
from moo_owf.pricing.jobs import price
from moo_owf.pricing.periods import Periods
from moo_owf.pricing.waiting import job_times, workable_days
from moo_owf.problems.strategy.model.work import ACTIONS

_THOUSAND = 1_000  # the instance's costs are in thousands
_DECIMALS = 4  # of what the weather comes to
_MAJOR_REPAIR_KEYS = {"repair_factors", "cost_exponent", "time_exponent"}
_MONTHS = Periods.of_year(12)
_MONTH_OF_DAY = np.array(MONTH_OF_DAY)


def from_farm(farm: Farm) -> dict[str, Any]:
    """Derive the instance, converting money to thousands.

    Parameters
    ----------
    farm
        The loaded farm. A key that is needed but missing raises an InputError.

    Returns
    -------
    The fields of a StrategyInstance, as plain data that overrides can still change.
    """
    site, options = farm.description, farm.description.strategy
    years = farm.need("remaining_years")
    return {
        "turbines": len(farm.turbines),
        "years": years,
        "decision_points": max(1, round(years * options.decisions_per_year)),
        "start_month": site.start_month,
        "currency": site.currency,
        "electricity_price": farm.electricity_price(),
        "shift_hours": site.shift.hours,
        **_power(farm),
        **options.model_dump(mode="json", include={*_MAJOR_REPAIR_KEYS, "shocks"}),
        **(_work_as_in_the_paper(farm) if options.conventions == "paper" else _work_as_on_a_farm(farm)),
    }


def _power(farm: Farm) -> dict[str, Any]:
    """A turbine and a wind given by parameters stay parameters, so that a run can override them."""
    turbine, wind = farm.description.turbine, farm.description.wind
    if turbine is None or wind is None or turbine.power_curve is not None or farm.description.energy_losses:
        return {"monthly_power_mw": farm.monthly_power_mw.tolist()}
    speeds = {key: getattr(turbine, f"{key}_ms") for key in ("cut_in_speed", "rated_speed", "cut_out_speed")}
    return {
        "turbine": {"rated_power_mw": turbine.rated_power_mw, **speeds},
        "wind": {"weibull_shape": list(wind.weibull_shape), "weibull_scale": list(wind.weibull_scale_ms)},
    }


def _life(farm: Farm, component: Component) -> dict[str, Any]:
    life, ages = farm.life(component), farm.ages_days[component.name].tolist()
    return {
        "name": component.name,
        "weibull_scale": life.scale_days,
        "weibull_shape": life.shape,
        "exposed_to_shocks": component.exposed_to_shocks,
        "age": ages if len(set(ages)) > 1 else ages[0],
    }


def _vessel(farm: Farm, vessel: Vessel) -> dict[str, Any]:
    return {
        "name": vessel.name,
        "day_rate": farm.need_of(vessel, "day_rate") / _THOUSAND,
        "mobilisation_cost": vessel.mobilisation_cost / _THOUSAND,
        "mobilisation_days": vessel.mobilisation_days,
        "workable_share": farm.workable_share(vessel).tolist(),
    }


def _work_as_in_the_paper(farm: Farm) -> dict[str, Any]:
    crews, actions = {action: farm.crew(action) for action in ACTIONS}, ("corrective", "preventive", "basic")
    return {
        "site": farm.site.model_dump(mode="json") if farm.description.name else None,
        "technician_day_rate": farm.technician_day_rate / _THOUSAND,
        "components": [
            {
                **_life(farm, each),
                **{f"{action}_cost": farm.need_of(each, f"{action}_cost") / _THOUSAND for action in actions},
                **{f"{action}_hours": farm.need_of(each, f"{action}_hours") for action in actions},
            }
            for each in farm.components(farm.description.strategy)
        ],
        "vessels": [_vessel(farm, each) for each in dict.fromkeys(vessel for _, vessel in crews.values())],
        "crews": {action: crew.model_dump() for action, (crew, _) in crews.items()},
    }


def _work_as_on_a_farm(farm: Farm) -> dict[str, Any]:
    options = farm.description.strategy
    by_bands = bool(_MAJOR_REPAIR_KEYS & options.model_fields_set)
    rows = [(each, _works(farm, each, by_bands)) for each in farm.components(options)]
    works = [work for _, own in rows for work in own.values()]
    crews = {action: _crew(farm, action, works) for action in ACTIONS}
    vessels = [*(farm.vessel(crew["vessel"]) for crew in crews.values()), *(work.vessel for work in works)]
    paid = any(work.technicians and not work.vessel.own_crew for work in works)
    return {
        "conventions": "farm",
        "site": farm.site.model_dump(mode="json"),
        "major_repairs": by_bands,
        "technician_day_rate": (farm.technician_day_rate if paid else 0) / _THOUSAND,
        "components": [_component(farm, each, own, crews) for each, own in rows],
        "vessels": [_vessel(farm, each) | _engagement(farm, each) for each in dict.fromkeys(vessels)],
        "crews": crews,
    }


def _works(farm: Farm, component: Component, by_bands: bool) -> dict[str, Work]:
    """The jobs that the file states. A major repair by bands is timed as one of the mean length."""
    actions: list[Action] = ["corrective", "preventive"]
    if component.basic_cost or component.basic_hours:
        actions.append("basic")
    if component.major_cost is None and by_bands:
        options = farm.description.strategy
        share = float(np.mean((1 - np.array(options.repair_factors)) ** options.time_exponent))
        hours = share * farm.work(component, "preventive").main_step.hours
        component = component.model_copy(update={"major_cost": 0, "major_hours": hours})
    if component.major_cost is not None:
        actions.append("major")
    return {action: without_stock(farm, farm.work(component, action)) for action in actions}


def _crew(farm: Farm, action: str, works: list[Work]) -> dict[str, Any]:
    """The stated crew, or else the team of the first such job. Without any such job it is never used."""
    own = [work for work in works if work.action == action]
    crew = getattr(farm.description.crews, action)
    if crew is not None and any(work.vessel.name == crew.vessel for work in own or works):
        return crew.model_dump()
    if crew is not None and not own and farm.vessel(crew.vessel).day_rate is not None:
        return crew.model_dump()
    work = (own or works)[0]
    return {"vessel": work.vessel.name, "technicians": work.technicians}


def _component(farm: Farm, component: Component, works: dict[str, Work], crews: dict[str, Any]) -> dict[str, Any]:
    fields = _life(farm, component) | {"basic_cost": 0, "basic_hours": 0}
    fields |= component.model_dump(include={"prediction_error", "output", "age_factor", "repair_factor"})
    for action, work in works.items():
        if action != "major" or component.major_cost is not None:
            fields |= {f"{action}_cost": work.material / _THOUSAND, f"{action}_hours": work.main_step.hours}
        if action != "basic":
            team = {"vessel": work.vessel.name, "technicians": work.technicians}
            own_team = {key: value for key, value in team.items() if value != crews[action][key]}
            fields[f"{action}_job"] = own_team | _job(farm, work)
    return fields


def _job(farm: Farm, work: Work) -> dict[str, Any]:
    """The job's main step queues for its vessel. Planned work is known ahead, so its parts are there."""
    fields = {"stops": work.stops, "unbroken": work.unbroken, **_weather(farm, work, work.main_step)}
    fields["lead_days"] = 0 if work.is_planned else work.steps[0].lead_days
    others = list(work.steps)
    others.remove(work.main_step)
    if others:
        if work.main_step is not work.steps[0]:
            others[0] = replace(others[0], lead_days=0)
        cost = price(farm, replace(work, steps=tuple(others), name=f"the other steps of {work.name}"), _MONTHS)
        fields["other_steps_days"] = float(cost.duration_days[cost.possible].mean())
        fields["other_steps_cost"] = float((cost.hire + cost.mobilisation)[cost.possible].mean()) / _THOUSAND
        if work.main_step is not work.steps[0] and not work.is_planned:
            fields["other_steps_days"] += work.main_step.lead_days
    return fields


def _weather(farm: Farm, work: Work, step: Step) -> dict[str, Any]:
    """What makes a job on its own last as long as it does in the hourly weather, for each month of its start."""
    times = job_times(farm, Work(work.name, "preventive", (step,), 0, "until_done"), _MONTHS)
    share = _open_share(farm, step.vessel)[_MONTH_OF_DAY] * ~unavailable_days(step.vessel)
    starts = np.arange(DAYS_PER_YEAR) + 0.5
    ends = starts + times.vessel_days[_MONTH_OF_DAY]
    in_season = times.possible[_MONTH_OF_DAY] & (_sum_between(share == 0, starts, ends) == 0)
    if not in_season.any():
        return {}
    lost = _sum_between(share, starts, ends) - step.hours / farm.description.shift_of(step.vessel).hours
    before = np.maximum(times.duration_days - times.downtime_days, 0)[_MONTH_OF_DAY]

    def by_month(values: np.ndarray) -> list[float]:
        chosen = (in_season & (month == _MONTH_OF_DAY) for month in range(12))
        return [round(float(values[days if days.any() else in_season].mean()), _DECIMALS) for days in chosen]

    return {"lost_workdays": by_month(lost), "days_before_visit": by_month(before)}


def _sum_between(daily: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    sums = np.r_[0, np.cumsum(daily)]
    years, days = np.divmod(np.array([starts, ends]), DAYS_PER_YEAR)
    return np.diff(years * sums[-1] + np.interp(days, np.arange(len(sums)), sums), axis=0)[0]


def _open_share(farm: Farm, vessel: Vessel) -> np.ndarray:
    """The share of a shift that a team works on an open day of each month, after weather, transits and transfers."""
    if not (vessel.has_limits or vessel.transfer_hours or windows_of(farm, vessel).transit):
        return farm.workable_share(vessel)
    open_days = np.bincount(_MONTH_OF_DAY, ~unavailable_days(vessel))
    return np.minimum(workable_days(farm, vessel) / np.maximum(open_days, 1), 1).round(_DECIMALS)


def _engagement(farm: Farm, vessel: Vessel) -> dict[str, Any]:
    planned = max(vessel.count) or max((each.count for each in vessel.campaigns), default=0)
    terms = {"teams", "own_crew", "shift_hours", "transfer_hours", "charter_days"}
    room = (vessel.longest_charter_days or math.inf) - (vessel.charter_days or 0)
    return {
        **vessel.model_dump(include={*terms, "trigger_jobs", "trigger_days"}),
        "extension_days": min(vessel.extension_days, room),
        "workable_share": _open_share(farm, vessel).tolist(),
        "closed_days": [*vessel.closed_spans, *spans_of(vessel.absent_days())],
        "count": 0 if vessel.is_called else planned,
    }
