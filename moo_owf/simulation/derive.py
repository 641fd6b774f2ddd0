"""The logistics instance of a farm. The file's own fleet, crew and rules become its current practice."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.core.weibull import mean_life
from moo_owf.farm.description import Component, Service, Vessel
from moo_owf.farm.description.values import day_of_year, first_day_of
from moo_owf.farm.site import Farm
from moo_owf.farm.work import Work
from moo_owf.simulation.clock import rounded
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.feasibility import feasibility_error
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.record import WeatherRecord

_MOST_CURVE_POINTS = 201
_MONEY_KEYS = {"fixed_year_cost", "heads_per_post", "discount_rate", "electricity_price_from", "energy_losses"}
_VESSEL_KEYS = {
    *("name", "day_rate", "mobilisation_cost", "shortest_charter_days", "seats", "teams", "own_crew", "stays_offshore"),
    *("speed_knots", "distance_km", "transfer_hours", "max_wave_height_m", "workable_share", "stands_in_for", "count"),
    *("finishes_jobs", "shift_hours", "shift_start_hour", "booked", "longest_charter_days", "no_orders_last_days"),
}


def from_farm(farm: Farm) -> dict[str, Any]:
    """The fields of a LogisticsInstance.

    Parameters
    ----------
    farm
        All its rows that are not `kit_only` are simulated, unless `logistics.components` names some.

    Returns
    -------
    Plain data, checked: an InputError names what the farm lacks, or why its current practice cannot work.
    """
    site, options = farm.description, farm.description.logistics
    rows = [
        each
        for each in site.components
        if (each.name in options.components if options.components else not each.kit_only)
    ]
    if not rows and not site.services:
        raise farm.missing("components", "List at least one that is not kit_only.")
    jobs = {each.name: _jobs_of(farm, each) for each in rows}
    services = [farm.service_work(each) for each in site.services]
    _require_fleet(farm, [each["repair"] for each in jobs.values()] + services)
    works = [*(work for each in jobs.values() for work in each.values()), *services]
    vessels = _vessels_for(farm, works)
    if isinstance(farm.record, InputError):
        raise InputError(
            f"{farm.path}: {farm.record}. This problem needs a year or more of hourly weather. To use generated "
            "weather with the file's monthly means instead, add `generated_weather: {}`."
        )
    data = {
        "name": site.name,
        "currency": site.currency,
        "electricity_price": farm.need("electricity_price_per_mwh"),
        "turbines": len(farm.turbines),
        "turbine_names": list(farm.turbines),
        "power_curve": _power_curve(farm),
        "plant": [{**item._asdict(), "cuts": item.cuts and list(item.cuts)} for item in farm.plant],
        "years": farm.need("remaining_years"),
        "start_month": site.start_month,
        "start_year": site.start_year,
        **weather_fields(farm),
        "failures": [_failure_mode(farm, each, jobs[each.name]) for each in rows],
        "uncertainty": site.uncertainty.model_dump(),
        "services": [_service(farm, *each) for each in zip(site.services, services, strict=True)],
        "vessels": [
            vessel_fields(farm, each, vessels) | {"day_rate": farm.need_of(each, "day_rate")} for each in vessels
        ],
        **_crew(farm, works),
        **site.model_dump(mode="json", include=_MONEY_KEYS),
        "open_jobs": [job._asdict() for job in farm.open_jobs if job.component in jobs],
        "distance_km": _distance_km(farm, vessels),
        "shift_hours": site.shift.hours,
        "shift_start_hour": site.shift.start_hour,
        **options.model_dump(exclude={"components"}, exclude_none=True),
    }
    source = f"{farm.path}, as logistics reads it"
    instance = parse(LogisticsInstance, data, source=source)
    if error_message := feasibility_error(instance, current_decision(instance)):
        raise InputError(f"{farm.path}: {error_message}")
    return data


def _jobs_of(farm: Farm, component: Component) -> dict[str, Work]:
    jobs = {"repair": farm.work(component, "corrective")}
    if component.preventive_cost is not None:
        jobs["replace"] = farm.work(component, "preventive")
    if component.major_cost is not None:
        jobs["major"] = farm.work(component, "major")
    return jobs


def _require_fleet(farm: Farm, works: list[Work]) -> None:
    for work in works:
        for step in work.steps:
            if not step.vessel.is_engaged:
                raise InputError(
                    f"{farm.path}: vessels.{step.vessel.name}.count is missing, and this problem needs it for "
                    f"{work.name!r}. Give the number that the farm keeps, or charter_days for a vessel on request."
                )


def _vessels_for(farm: Farm, works: list[Work]) -> list[Vessel]:
    """Those that can do some job or that the farm pays for. One that serves only another problem is left out."""
    listed = {name for work in works for step in work.steps for name in step.vessels}
    return [
        each
        for each in farm.description.vessels
        if each.name in listed or each.stands_in_for in listed or each.is_planned or each.booked
    ]


def _crew(farm: Farm, works: list[Work]) -> dict[str, Any]:
    site = farm.description
    if site.technicians is None and any(s.technicians and not s.vessel.own_crew for work in works for s in work.steps):
        raise farm.missing("technicians", "Give the number in the farm's pool, or give each vessel its own_crew.")
    year_cost = site.technician_year_cost
    if year_cost is None and site.technician_day_rate is not None:
        year_cost = DAYS_PER_YEAR * site.technician_day_rate
    if year_cost is None and site.technicians:
        raise farm.missing("technician_year_cost", "Give it, or technician_day_rate.")
    return {"technicians": site.technicians or 0, "technician_year_cost": year_cost or 0}


def _distance_km(farm: Farm, vessels: list[Vessel]) -> float:
    """Only a class that sails from the base needs it. One without a speed has no transit."""
    if not any(not each.stays_offshore and each.speed_knots and each.distance_km is None for each in vessels):
        return 0
    return farm.distance_km() or 0


def _power_curve(farm: Farm) -> list[list[float]]:
    curve = farm.power_curve
    if curve is None:
        raise farm.missing("turbine", "Give its type or its power_curve.")
    points = np.column_stack([curve.speeds, 1000 * curve.megawatts])
    if farm.description.turbine and farm.description.turbine.power_curve is None:
        # A smooth curve from cut-in to rated speed, and then the cut-out.
        kept = np.linspace(0, len(points) - 2, _MOST_CURVE_POINTS).round().astype(int)
        points = points[np.r_[kept, -1]]
    return points.tolist()


def weather_fields(farm: Farm) -> dict[str, Any]:
    """The instance's weather: the farm's hourly record, or else its monthly figures."""
    record = farm.record
    if record is None or isinstance(record, InputError):
        return {"generated_weather": farm.weather_figures.model_dump(mode="json"), "weather_record": None}
    wave = np.zeros(len(record.wind)) if record.wave is None else record.wave
    source = "; ".join(filter(None, (record.source, record.filling())))
    packed = WeatherRecord.of(record.wind, wave, source, record.filled_share)
    return {"generated_weather": None, "weather_record": packed.model_dump(mode="json")}


def _failure_mode(farm: Farm, component: Component, jobs: dict[str, Work]) -> dict[str, Any]:
    life, ages = farm.life(component), (farm.ages_days[component.name] / DAYS_PER_YEAR).tolist()
    mean_years = mean_life(life.scale_days, life.shape) / DAYS_PER_YEAR
    prior = farm.priors[component.name]
    is_updated = not prior.is_certain and farm.posterior.is_updated(list(farm.priors).index(component.name))
    rate, history = 1 / mean_years if is_updated else prior.rate, None
    if is_updated or prior.evidence:
        history = {
            **{"stated_rate": prior.rate, "stated_shape": prior.shape, "fitted": prior.fitted},
            **{"updated_rate": rate, "updated_shape": life.shape},
            "evidence": prior.evidence and prior.evidence.model_dump(mode="json"),
        }
    by_age = component.replace_at_years is not None
    return {
        **component.model_dump(include={"name", "group", "asset", "output", "age_factor", "repair_factor"}),
        "failures_per_year": rate,
        "weibull_shape": life.shape,
        **component.model_dump(include={"rate_spread", "shape_spread"}),
        "history": history,
        "age_years": ages if len(set(ages)) > 1 else ages[:1],
        **{key: _job(farm, work) for key, work in jobs.items()},
        **component.model_dump(include={"prediction_error", "stock"}),
        "holding_cost_per_day": component.holding_cost_per_day or 0,
        "basis": "age" if by_age else None,
        "psi1": (component.replace_at_years or 0) / mean_years if by_age else component.replace_at_life_share,
        "psi2": component.major_at_life_share,
        "months": sorted(component.replace_months or range(1, 13)),
    }


def _job(farm: Farm, work: Work) -> dict[str, Any]:
    if fraction := next((step.technicians for step in work.steps if step.technicians % 1), None):
        raise InputError(
            f"{farm.path}: this problem needs a whole number for the technicians of {work.name!r}, which is "
            f"{fraction:g}. Round it."
        )
    steps = [
        {
            "hours": step.hours,
            "vessels": list(step.vessels),
            "technicians": int(step.technicians),
            "material": step.material,
            "unbroken": step.unbroken,
            "lead_days": step.lead_days,
            "in_port": step.in_port,
        }
        for step in work.steps
    ]
    return {"steps": steps, "stops": work.stops}


def _service(farm: Farm, service: Service, work: Work) -> dict[str, Any]:
    data = {**service.model_dump(include={"name", "group", "asset", "due_within_days"}), "job": _job(farm, work)}
    days = sorted({*map(first_day_of, service.months), *map(day_of_year, service.dates)})
    interval = service.interval_days or (service.interval_years or 0) * DAYS_PER_YEAR
    if not interval:
        return {**data, "days": days}
    first = service.first_after_days
    if days:
        # The last such date within the first interval, or failing that the first.
        first = (days[0] - first_day_of(farm.description.start_month)) % DAYS_PER_YEAR
        first += DAYS_PER_YEAR * max(0, math.ceil((interval - first) / DAYS_PER_YEAR) - 1)
    return {**data, "interval_days": interval, "first_after_days": first}


def vessel_fields(farm: Farm, vessel: Vessel, fleet: Sequence[Vessel] = ()) -> dict[str, Any]:
    """One of the instance's vessels, among those of `fleet`."""
    farm.workable_share(vessel)  # raises if the weather lacks what the vessel limits
    data = vessel.model_dump(mode="json", include=_VESSEL_KEYS, exclude_none=True)
    if all(each.name != vessel.stands_in_for for each in fleet):
        data.pop("stands_in_for", None)
    if vessel.charter_days is not None:
        terms = vessel.model_dump(include={"trigger_jobs", "trigger_days", "extension_days"})
        data["charter"] = {"days": vessel.charter_days, **terms}
    return {
        **data,
        "mobilisation_days": rounded(vessel.mobilisation_days),
        "max_wind_speed_ms": farm.hub_wind_limit(vessel),
        "closed": [{"first_day": first, "days": days} for first, days in vessel.closed_spans],
        "campaigns": [
            {"first_day": each.span[0], "days": each.span[1], "count": each.count, "years": list(each.years)}
            for each in vessel.campaigns
        ],
    }
