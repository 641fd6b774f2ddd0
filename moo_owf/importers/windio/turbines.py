"""The turbines of a windIO wind farm: their positions and their power curve."""

import math
import re
from typing import Any

import numpy as np

from moo_owf.core.errors import shorten
from moo_owf.core.wording import counted
from moo_owf.farm.description import MAX_TURBINES
from moo_owf.files.geojson import from_mercator
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.windio.section import Section

_AIR_DENSITY = 1.225  # kg/m³
_SPEED_KEYS = {
    "cut_in_speed_ms": "cutin_wind_speed",
    "rated_speed_ms": "rated_wind_speed",
    "cut_out_speed_ms": "cutout_wind_speed",
}
_LEAST_WATTS = 50_000  # no turbine's rated power in kW reaches this
_CURVE_STEP_MS = 0.25
_LEAST_EXTENT_M = 100
# EPSG's geographic systems have the codes 4000 to 4999, but so do some projections.
_MAY_BE_DEGREES = re.compile(r"proj=(long?lat|latlong?)|epsg\D{1,3}4\d{3}\b|crs:?84|^geog|^wgs ?84$", re.IGNORECASE)
_OTHER_UNIT = re.compile(r"\+units=(?!m\b)\S+")


def add_layout(farm: Section, draft: Draft) -> Section:
    """Write the first layout, and return it. windIO 2 has one layout or a list, and windIO 1 a mapping by name."""
    layouts = farm.take("layouts")
    if isinstance(layouts, dict) and "coordinates" not in layouts:
        layouts = sorted(layouts.items(), key=lambda item: item[0] != "initial_layout")
        layouts = [layout for _, layout in layouts]
    layout = first_of(farm, "layouts", layouts, draft)
    coordinates = layout.section("coordinates")
    east, north = coordinates.pair("x", "y")
    if len(east) > MAX_TURBINES:
        raise coordinates.error("x", f"has {len(east):,} turbines; the limit is {MAX_TURBINES:,}")
    positions = _positions(coordinates, east, north, draft)
    names = [f"T{number + 1}" for number in range(len(east))]
    if "turbine_identifiers" in layout:
        names = [str(each).strip() for each in _one_a_turbine(layout, "turbine_identifiers", len(east))]
    rows = [{"turbine": name, "type": "turbine", **each} for name, each in zip(names, positions, strict=True)]
    draft.set("layout", draft.table("layout.csv", rows))
    draft.summary.add(Fate.MAPPED, f"The positions of {counted(len(rows), 'turbine')}.")
    return layout


def _positions(coordinates: Section, east: np.ndarray, north: np.ndarray, draft: Draft) -> list[dict[str, float]]:
    """x and y under the names of a layout's columns."""
    crs = coordinates.text("crs").strip() if "crs" in coordinates else ""
    if unit := _OTHER_UNIT.search(crs):
        raise coordinates.error("crs", f"has {shorten(unit[0])}; give the coordinates in metres")
    pairs = list(zip(east.tolist(), north.tolist(), strict=True))
    in_degrees = _MAY_BE_DEGREES.search(crs) and np.abs(east).max() <= 360 and np.abs(north).max() <= 90
    if degrees := pairs if in_degrees else from_mercator(crs, pairs):
        return [{"longitude": x, "latitude": y} for x, y in degrees]
    if 0 < max(np.ptp(east), np.ptp(north)) < _LEAST_EXTENT_M:
        raise coordinates.error(
            "x",
            "and y are too close together for metres. For longitudes and latitudes, set crs: EPSG:4326 beside them.",
        )
    if crs:
        draft.summary.add(Fate.APPROXIMATED, "x and y are taken as true metres, whatever the scale of their crs.")
    return [{"x_m": x, "y_m": y} for x, y in pairs]


def first_of(parent: Section, key: str, items: Any, draft: Draft) -> Section:
    """The mapping under `key`, or the first of a list of them."""
    if not isinstance(items, list):
        return parent.section(key, items)
    if not items:
        raise parent.error(key, "is empty")
    if len(items) > 1:
        draft.summary.add(Fate.LEFT_OUT, f"All but the first of the {len(items)} entries of {parent.path(key)}.")
    return parent.section(key, items[0])


def _one_a_turbine(layout: Section, key: str, count: int | None = None) -> list[Any]:
    values = layout.take(key)
    if not isinstance(values, list) or not values or not all(isinstance(each, str | int) for each in values):
        raise layout.error(key, "must be a list of names or whole numbers")
    if count not in (None, len(values)):
        raise layout.error(key, f"has {len(values)} values for {count} turbines")
    return values


def add_turbine(farm: Section, layout: Section, draft: Draft) -> float:
    """Write the farm's one type of turbine, and return its hub height."""
    turbine = _the_turbine(farm, layout)
    performance = turbine.section("performance")
    keys: dict[str, Any] = {"hub_height_m": turbine.number("hub_height")}
    if "power_curve" in performance:
        curve = performance.section("power_curve")
        speeds, watts = curve.pair("power_wind_speeds", "power_values")
        _require_watts(curve, "power_values", watts.max())
        draft.summary.add(Fate.MAPPED, "The hub height and the power curve, which windIO gives in watts.")
    elif "Cp_curve" in performance:
        speeds, watts = _from_coefficients(turbine, performance, draft)
    else:
        keys["rated_power_mw"] = _rated_watts(performance) / 1e6
        draft.set("turbine", keys | {key: performance.number(name) for key, name in _SPEED_KEYS.items()})
        draft.summary.add(Fate.MAPPED, "The hub height, rated power, and cut-in, rated and cut-out speeds.")
        draft.summary.add(
            Fate.APPROXIMATED, "The file has no power curve, so power rises as a parabola to rated speed."
        )
        return keys["hub_height_m"]
    if "cutin_wind_speed" in performance and (cut_in := performance.number("cutin_wind_speed")) > speeds.min():
        order, kept = np.argsort(speeds), speeds > cut_in
        at_cut_in = np.interp(cut_in, speeds[order], watts[order])
        speeds, watts = np.r_[cut_in, speeds[kept]], np.r_[at_cut_in, watts[kept]]
    rows = [{"wind_speed (m/s)": v, "power (kW)": round(p / 1000, 3)} for v, p in zip(speeds, watts, strict=True)]
    keys["power_curve"] = draft.table("power_curve.csv", rows)
    if "cutout_wind_speed" in performance:
        keys["cut_out_speed_ms"] = performance.number("cutout_wind_speed")
    draft.set("turbine", keys)
    return keys["hub_height_m"]


def _require_watts(section: Section, key: str, watts: float) -> float:
    if watts < _LEAST_WATTS:
        raise section.error(key, f"reaches only {watts:g}. windIO wants watts, so multiply kW by 1,000.")
    return watts


def _rated_watts(performance: Section) -> float:
    return _require_watts(performance, "rated_power", performance.number("rated_power"))


def _the_turbine(farm: Section, layout: Section) -> Section:
    used = set(map(str, _one_a_turbine(layout, "turbine_types"))) if "turbine_types" in layout else set()
    if len(used) < 2 and ("turbine_types" not in farm or ("turbines" in farm and not used)):
        return farm.section("turbines")
    if len(used := used or set(farm.section("turbine_types"))) != 1:
        raise layout.error(
            "turbine_types", f"has {len(used)} types, and a farm of mixed turbine types is not modelled. Keep one."
        )
    return farm.section("turbine_types").section(used.pop())


def _from_coefficients(turbine: Section, performance: Section, draft: Draft) -> tuple[np.ndarray, np.ndarray]:
    """P = ½ ρ A Cp v³ in watts, times the generator's efficiency and up to the rated power, where they are given."""
    curve = performance.section("Cp_curve")
    stated_speeds, stated = curve.pair("Cp_wind_speeds", "Cp_values")
    if stated.max() > 1:
        raise curve.error("Cp_values", f"reaches {stated.max():g}, but must be shares of the wind's power, up to 1")
    if (np.diff(stated_speeds) <= 0).any() or not 0 <= stated_speeds[0] < stated_speeds[-1] <= 100:
        raise curve.error("Cp_wind_speeds", "must rise, within 0 to 100 m/s")
    # Cp is linear between the stated speeds, and the power is not.
    steps = np.arange(math.ceil(stated_speeds[0] / _CURVE_STEP_MS), stated_speeds[-1] / _CURVE_STEP_MS)
    speeds = np.union1d(stated_speeds, steps * _CURVE_STEP_MS)
    coefficients = np.interp(speeds, stated_speeds, stated)
    area = math.pi * turbine.number("rotor_diameter") ** 2 / 4
    watts = _AIR_DENSITY / 2 * area * coefficients * speeds**3
    if "generator_efficiency" in performance:
        if (efficiency := performance.number("generator_efficiency")) > 1:
            raise performance.error("generator_efficiency", f"must be from 0 to 1, but is {efficiency:g}")
        watts *= efficiency
    if "rated_power" in performance:
        watts = np.minimum(watts, _rated_watts(performance))
    remark = f"The power curve comes from Cp_curve at {_AIR_DENSITY} kg/m³, and reaches {watts.max() / 1e6:.3g} MW."
    draft.summary.add(Fate.APPROXIMATED, remark)
    return speeds, watts
