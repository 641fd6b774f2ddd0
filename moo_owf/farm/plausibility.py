"""Input that is allowed but unlikely to be meant: slips of a unit, and keys that contradict each other."""

import contextlib
from collections.abc import Iterator

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.core.weibull import cumulative_hazard, mean_life
from moo_owf.farm.description import TURBINE, Component, Vessel
from moo_owf.farm.site import Farm

_MOST_NAMED = 4
_LARGE_COST = 50_000  # of a part that needs a crane, in a currency like the euro
_USUAL_PRICE = 100
_LEAST_SURVIVAL = 1e-6
_MOST_FAILURES_A_YEAR = 50  # of one turbine; surveys find about ten, resets included


def doubts(farm: Farm) -> list[str]:
    """A sentence for each thing in a farm that a planner should look at again, with the key that settles it."""
    return [*_of_money(farm), *_of_components(farm), *_of_totals(farm), *_of_fleet(farm), *_of_weather(farm)]


def _of_money(farm: Farm) -> Iterator[str]:
    site = farm.description
    day, year = site.technician_day_rate, site.technician_year_cost
    later = {f"electricity_price_from.{year}": price for year, price in site.electricity_price_from.items()}
    for key, price in {"electricity_price_per_mwh": site.electricity_price_per_mwh, **later}.items():
        if price is not None and 0 < price < 1:
            yield f"{key}={price:g} looks like a price per kWh, which is {1000 * price:g} per MWh."
    if site.start_year and (early := [year for year in site.electricity_price_from if year <= site.start_year]):
        yield f"electricity_price_from.{max(early)} holds from the start, so electricity_price_per_mwh is never used."
    if site.discount_rate > 0.2:
        yield f"discount_rate={site.discount_rate:g} is {site.discount_rate:.0%} a year, after inflation."
    if site.heads_per_post > 1 and day and year is None:
        yield (
            f"heads_per_post={site.heads_per_post:g} people are each paid technician_day_rate on all 365 days. "
            "Give technician_year_cost."
        )
    if day is not None and 0 < day < 20:
        yield f"technician_day_rate={day:g} looks like thousands; money is in the currency itself."
    if year is not None and 0 < year < 5_000:
        yield f"technician_year_cost={year:g} looks like thousands or a day rate; it is one technician's whole year."
    elif day and year and not 20 <= year / day <= 1_000:
        yield f"technician_year_cost={year:g} is {year / day:.3g} times technician_day_rate={day:g}; check both."
    if site.remaining_years is not None and site.remaining_years > 50:
        yield f"remaining_years={site.remaining_years:g} is longer than a farm lasts; was it meant in months?"


def _of_components(farm: Farm) -> Iterator[str]:
    """Rows with the same doubt share one sentence, since a slip in a table runs down its whole column."""
    found: dict[str, list[str]] = {}
    for component in farm.description.components:
        for figure, doubt in (*_of_life(farm, component), *_of_work(farm, component)):
            found.setdefault(doubt, []).append(f"{component.name!r}" + (f" ({figure})" if figure else ""))
    for doubt, rows in found.items():
        more = f" and {len(rows) - _MOST_NAMED} more" if len(rows) > _MOST_NAMED else ""
        yield f"components {', '.join(rows[:_MOST_NAMED])}{more}: {doubt}"


def _of_life(farm: Farm, component: Component) -> Iterator[tuple[str, str]]:
    life = farm.lives.get(component.name)
    if life is None:
        return
    days, oldest = mean_life(life.scale_days, life.shape), float(farm.ages_days[component.name].max())
    is_large = (component.corrective_cost or 0) >= _large_cost(farm)
    if (component.weibull_scale_days or np.inf) < 60 or (component.weibull_scale_months and is_large and days < 730):
        yield f"a mean life of {days:.3g} days", "that is very short. Was the scale meant as weibull_scale_years?"
    elif is_large and days < DAYS_PER_YEAR:
        yield (
            f"{DAYS_PER_YEAR / days:.3g} failures a year",
            "that is very often for so dear a part. A rate is for one turbine, and is not a percentage or a life.",
        )
    elif life.shape > 1 and cumulative_hazard(oldest, life.scale_days, life.shape) > -np.log(_LEAST_SURVIVAL):
        yield (
            f"{oldest / DAYS_PER_YEAR:.3g} years old, with a mean life of {days / DAYS_PER_YEAR:.3g}",
            "hardly any part gets so old. Check the units, and that the age counts from the last replacement.",
        )
    if (component.weibull_scale_years or 0) > 300 and life.shape > 1:
        yield f"weibull_scale_years={component.weibull_scale_years:g}", "that is very long. Was it meant in days?"
    if life.shape > 10:
        yield f"weibull_shape={life.shape:.3g}", "wear gives shapes of 1.5 to 5. Are shape and scale swapped?"
    if life.shape <= 1 and component.replace_at_years is not None:
        yield "", "replace_at_years prevents nothing, since a weibull_shape of 1 or less means no wear."


def _of_work(farm: Farm, component: Component) -> Iterator[tuple[str, str]]:
    corrective, preventive, hours = component.corrective_cost, component.preventive_cost, component.corrective_hours
    if corrective is not None and preventive is not None and preventive > corrective:
        yield (
            f"{preventive:,.0f} against {corrective:,.0f}",
            "preventive_cost is above corrective_cost. Are they swapped?",
        )
    if component.major_cost is not None and preventive is not None and component.major_cost > preventive:
        yield "", "major_cost is above preventive_cost, so a new part is cheaper than a major repair."
    if hours is not None and 0 < hours < 8 and (corrective or 0) >= 2 * _large_cost(farm):
        yield f"corrective_hours={hours:g}", "that is quick for so dear a part. Were the hours meant as days?"
    if hours is not None and hours > 1_000:
        yield f"corrective_hours={hours:g}", "these are a team's hours at the turbine, not downtime or person-hours."
    if corrective and corrective < _large_cost(farm) / 50 and (hours or 0) >= 24 and _has_dear_vessel(farm, component):
        yield f"corrective_cost={corrective:g}", "that is little for a job with so dear a vessel. Is it in thousands?"
    if component.major_cost is None and {"major_hours", "repair_factor"} & component.model_fields_set:
        yield "", "major_hours and repair_factor are not used without a major_cost."
    if component.stock and not (
        component.lead_days or any(step.lead_days for step in component.corrective_steps or ())
    ):
        yield "", "stock saves no time, since without lead_days a part is there at once."
    elif component.stock and component.holding_cost_per_day is None:
        yield "", "stock costs nothing to keep, and the search leaves it as it is, without a holding_cost_per_day."
    if component.age_factor > 0 and component.is_replaceable:
        yield "", "only logistics follows age_factor; the other problems take a repair to renew the part."


def _has_dear_vessel(farm: Farm, component: Component) -> bool:
    with contextlib.suppress(InputError):
        return (farm.work(component, "corrective").vessel.day_rate or 0) >= _large_cost(farm)
    return False


def _large_cost(farm: Farm) -> float:
    """The price of electricity tells a currency of small units, such as the yen."""
    return _LARGE_COST * max(1, (farm.description.electricity_price_per_mwh or 0) / _USUAL_PRICE)


def _of_totals(farm: Farm) -> Iterator[str]:
    site = farm.description
    rates = {
        each: DAYS_PER_YEAR / mean_life(life.scale_days, life.shape)
        for each in site.components
        if each.asset == TURBINE and not each.kit_only and (life := farm.lives.get(each.name))
    }
    if (total := sum(rates.values())) > _MOST_FAILURES_A_YEAR:
        yield f"The components fail {total:,.0f} times a year on each turbine. Are the rates for the whole farm?"
    days = {}
    for component, rate in rates.items():
        with contextlib.suppress(InputError):
            work = farm.work(component, "corrective")
            days[component.name] = rate * work.lost_share * work.notice_days
    if (waiting := sum(days.values())) > DAYS_PER_YEAR / 4:
        yield (
            f"A turbine waits {waiting:,.0f} days for vessels and parts for each year that it runs, most of them for "
            f"{max(days, key=days.__getitem__)!r}. Check its vessel, and mobilisation_days and lead_days."
        )
    used = {row.asset for row in site.components} | {row.asset for row in site.services}
    for kind in dict.fromkeys(each.asset for each in site.plant if each.asset not in used):
        yield f"The plant {kind!r} never fails, since no component has `asset: {kind}`."


def _of_fleet(farm: Farm) -> Iterator[str]:
    for vessel in farm.description.vessels:
        yield from (f"vessels.{vessel.name}.{doubt}" for doubt in _of_vessel(farm, vessel))
    with contextlib.suppress(InputError):
        if (distance := farm.distance_km()) is not None and distance > 500:
            yield f"base is {distance:,.0f} km from the farm; check its unit, or the order of its coordinates."


def _of_vessel(farm: Farm, vessel: Vessel) -> Iterator[str]:
    if vessel.day_rate and vessel.day_rate < 300 and (vessel.has_limits or vessel.speed_knots):
        yield f"day_rate={vessel.day_rate:g} looks like thousands or an hourly rate; money is in the currency itself."
    if (vessel.max_wave_height_m or 0) > 6:
        yield f"max_wave_height_m={vessel.max_wave_height_m:g} limits nothing. Was it in feet or centimetres?"
    if (vessel.max_wind_speed_ms or 0) > 30:
        yield f"max_wind_speed_ms={vessel.max_wind_speed_ms:g} limits nothing. Was it in knots or km/h?"
    if vessel.transfer_hours >= 10:
        yield f"transfer_hours={vessel.transfer_hours:g} is spent at each visit. Was it meant in minutes?"
    if vessel.is_planned and vessel.teams == 1 and (vessel.seats or 0) >= 12 and "teams" not in vessel.model_fields_set:
        yield f"seats={vessel.seats}, but it serves one turbine at a time, since teams is 1 unless stated."
    if all(vessel.count) and vessel.charter_days is not None:
        yield "charter_days is never used: a vessel is called only on days when count is 0."
    life_days = (farm.description.remaining_years or np.inf) * DAYS_PER_YEAR
    if any(each.in_days >= life_days for each in vessel.booked):
        yield "booked has a stay that begins after the farm's remaining_years."
    if vessel.no_orders_last_days >= life_days:
        yield f"no_orders_last_days={vessel.no_orders_last_days} covers all remaining_years, so it is never ordered."
    sails = vessel.is_engaged and not vessel.stays_offshore and vessel.speed_knots
    if sails and farm.description.base is None and vessel.distance_km is None:
        yield "speed_knots gives no transit time, since base is missing."


def _of_weather(farm: Farm) -> Iterator[str]:
    """Only where a vessel's windows depend on it, so that a farm without limits is spared the work."""
    if not any(each.has_limits for each in farm.description.vessels) and farm.description.technicians is None:
        return
    record = farm.record
    if isinstance(record, InputError):
        yield f"Waiting times come from weather generated from the monthly means, because {record}."
    elif record is not None and (record.short_gap_share or record.long_gap_share):
        yield f"The hourly record ({record.source}) was filled: {record.filling()}."
