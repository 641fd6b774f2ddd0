"""How a file was understood, as plain data. `check` prints these, and scripts read them as JSON."""

import contextlib
from pathlib import Path
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.climate import HOUR, Climate
from moo_owf.farm.description import Shift, Turbine, Vessel
from moo_owf.farm.layout import Layout
from moo_owf.farm.power import PowerCurve, power_curve_of
from moo_owf.farm.site import Farm
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather.measure import Measured
from moo_owf.farm.weather.series import Weather, read_weather
from moo_owf.files.reading import Reading

# What a weather file is judged by when it comes without a farm.
REFERENCE_TURBINE = Turbine.model_validate({"type": "nrel_5mw", "hub_height_m": 100})
REFERENCE_WAVE_LIMIT = Vessel(name="waves up to 1.5 m", max_wave_height_m=1.5)
REFERENCE_WIND_LIMIT = Vessel(name="wind up to 12 m/s", max_wind_speed_ms=12)
_WAVES_ALONE = "{} has no wind speed, so a farm file takes it as waves, beside a file with the wind as weather."
_CURVE_SPEEDS = (4, 6, 8, 10, 12, 16, 20, 24)


def weather_file_facts(source: WeatherSource) -> dict[str, Any]:
    """A weather file's span, gaps and means, and what they come to for the reference turbine and limits."""
    weather = read_weather(source, Path(), needs_wind=False)
    climate = Climate(weather, weather, source, REFERENCE_TURBINE.hub_height_m)
    curve = power_curve_of(REFERENCE_TURBINE)
    limits = ((REFERENCE_WAVE_LIMIT, weather.wave), (REFERENCE_WIND_LIMIT, weather.wind))
    vessels = [vessel for vessel, measured in limits if measured is not None]
    return {
        "kind": "weather",
        **_series_facts(weather),
        "reference_turbine": REFERENCE_TURBINE.type,
        **_climate_facts(climate),
        **_power_facts(climate.monthly_power(curve), curve),
        "workable_share": {each.name: _listed(climate.workable_share(each, Shift())) for each in vessels},
        "warnings": climate.warnings(Shift()) + ([_WAVES_ALONE.format(weather.name)] if weather.wind is None else []),
    }


def farm_facts(farm: Farm) -> dict[str, Any]:
    """What was read from each of a farm's files, and the monthly power and workable shares that follow."""
    site, climate, curve = farm.description, farm.climate, farm.power_curve
    facts: dict[str, Any] = {
        "kind": "farm",
        "file": str(farm.path),
        "name": site.name,
        "turbines": len(farm.turbine_names) if farm.turbine_names else None,
        "layout": layout_facts(farm.layout) if farm.layout else None,
        "power_curve": curve_facts(curve) if curve else None,
        "weather": _series_facts(climate.weather) if climate else None,
        "waves": _series_facts(climate.waves) if climate and site.waves else None,
        **{key: _table_facts(farm.readings.get(key)) for key in ("ages", "records")},
        **(_climate_facts(climate) if climate else {}),
    }
    # What cannot be worked out is named by the problems that need it, so here it only stays blank.
    if curve and (climate or site.wind or site.generated_weather):
        power = climate.monthly_power(curve) if climate else farm.gross_power_mw
        with contextlib.suppress(InputError):
            power = farm.gross_power_mw
        facts.update(_power_facts(power, curve))
    facts["workable_share"] = {}
    for vessel in site.vessels:
        shares = np.full(12, np.nan)
        with contextlib.suppress(InputError):
            if climate and vessel.has_limits:
                shares = climate.workable_share(vessel, site.shift_of(vessel))
            shares = farm.workable_share(vessel)
        facts["workable_share"][vessel.name] = _listed(shares)
    facts["components"] = [_component_facts(farm, each.name) for each in site.components]
    facts["uncertainty"], facts["lives"] = site.uncertainty.model_dump(), _life_facts(farm)
    return {**facts, **_operations_facts(farm), "warnings": list(farm.warnings)}


def _life_facts(farm: Farm) -> list[dict[str, Any]]:
    """For each mode that has records or a spread."""
    shown = [index for index, prior in enumerate(farm.priors.values()) if prior.evidence or not prior.is_certain]
    if not shown:
        return []
    from moo_owf.farm.lives.history import life_facts  # most farms need no SciPy

    return [life_facts(farm.posterior, index) for index in shown]


def _operations_facts(farm: Farm) -> dict[str, Any]:
    """The state in which planning starts, and the terms of money, people and contracts."""
    site = farm.description
    terms = {"booked", "longest_charter_days", "no_orders_last_days"}
    contracts = {each.name: each.model_dump(mode="json", include=terms, exclude_defaults=True) for each in site.vessels}
    money = {"currency", "electricity_price_per_mwh", "electricity_price_from", "energy_losses", "discount_rate"}
    return {
        **site.model_dump(mode="json", include={*money, "technicians", "heads_per_post"}),
        "open_jobs": [job._asdict() for job in farm.open_jobs],
        "stock": {each.name: each.stock for each in site.components if each.stock},
        "due_within_days": {each.name: each.due_within_days for each in site.services if each.due_within_days},
        "contracts": {name: stated for name, stated in contracts.items() if stated},
    }


def layout_facts(layout: Layout) -> dict[str, Any]:
    """The number of turbines, the structures left out, and the extent east and north."""
    return {
        "turbines": len(layout.names),
        "left_out": list(layout.left_out),
        "extent_km": None if layout.positions is None else (np.ptp(layout.positions, axis=0) / 1000).tolist(),
        "centre": layout.centre,
        **layout.reading.facts(),
    }


def curve_facts(curve: PowerCurve) -> dict[str, Any]:
    """The rated power, the last speed with power, and the power at some speeds to compare with a data sheet."""
    return {
        "rated_power_mw": curve.rated_mw,
        "cut_out_speed_ms": float(curve.speeds[curve.megawatts > 0][-1]),
        "power_kw_by_speed_ms": {str(speed): 1000 * float(curve(np.array(speed))) for speed in _CURVE_SPEEDS},
        **(curve.reading.facts() if curve.reading else {}),
    }


def _table_facts(reading: Reading | None) -> dict[str, Any] | None:
    return {"file": reading.source, **reading.facts()} if reading else None


def _series_facts(weather: Weather) -> dict[str, Any]:
    step, steps = weather.step_seconds, np.diff(weather.seconds)
    gaps = steps[steps > 1.5 * step]
    start, end = (str(np.datetime64(int(each), "s")) for each in weather.seconds[[0, -1]])
    return {
        "file": weather.name,
        "format": weather.format,
        "rows": len(weather.seconds),
        "start": start,
        "end": end,
        "step_hours": step / HOUR,
        "gaps": len(gaps),
        "absent_rows": int(np.rint(gaps / step - 1).sum()),
        "longest_gap_hours": float(gaps.max(initial=step) - step) / HOUR,
        **weather.details,
        **_measured_facts(weather.wind, "wind", "mean_wind_speed"),
        "height_m": weather.wind.height_m if weather.wind else None,
        **_measured_facts(weather.wave, "wave", "mean_wave_height"),
        "unused_columns": list(weather.unused_columns),
    }


def _measured_facts(measured: Measured | None, prefix: str, mean_key: str) -> dict[str, Any]:
    keys = (f"{prefix}_columns", f"{prefix}_unit", f"missing_{prefix}_values", mean_key)
    if measured is None:
        return dict.fromkeys(keys)
    values = (
        list(measured.columns),
        measured.unit,
        int(np.isnan(measured.values).sum()),
        float(np.nanmean(measured.values)),
    )
    return dict(zip(keys, values, strict=True))


def _climate_facts(climate: Climate) -> dict[str, Any]:
    return {
        "hub_height_m": climate.hub_height_m,
        "shear_exponent": climate.source.shear_exponent,
        "monthly_hub_wind_speed": _listed(climate.monthly_wind()),
        "monthly_wave_height": _listed(climate.monthly_wave()),
    }


def _power_facts(monthly: np.ndarray, curve: PowerCurve) -> dict[str, Any]:
    factor = None if np.isnan(monthly).all() else float(np.nanmean(monthly)) / curve.rated_mw
    return {"capacity_factor": factor, "monthly_power_mw": _listed(monthly)}


def _component_facts(farm: Farm, name: str) -> dict[str, Any]:
    life, ages = farm.lives.get(name), farm.ages_days[name] / DAYS_PER_YEAR
    return {
        "name": name,
        "weibull_shape": life.shape if life else None,
        "weibull_scale_years": life.scale_days / DAYS_PER_YEAR if life else None,
        "fitted_to_failures": life.fitted_failures if life else None,
        "youngest_years": float(ages.min()),
        "oldest_years": float(ages.max()),
    }


def _listed(monthly: np.ndarray) -> list[float | None]:
    return [None if np.isnan(value) else value for value in monthly.tolist()]
