"""The sixteen cases of Dinwoodie et al. (2015) and that of IEA Wind Task 26: their farms, their figures and ours."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from moo_owf.core.workers import Workers
from moo_owf.problems.instances import load_instance
from moo_owf.problems.logistics.definition import LOGISTICS
from moo_owf.problems.published import Band
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.record import WeatherRecord
from moo_owf.simulation.simulator import Simulator

AVAILABILITY, COST = "time_availability_percent", "direct_cost_million_per_year"
_DAYS_DOWN = "downtime_days_per_turbine_year"
_BALANCE_OF_PLANT = ("scour_repair", "small_transformer", "large_transformer", "cable_replacement")


def cases(record: WeatherRecord | None = None) -> Iterator[tuple[str, LogisticsInstance]]:
    """Each published case by its name in published.csv: on its bundled weather, or all on `record`."""
    weather = {"generated_weather": None, "weather_record": record} if record else {}
    base = load_instance(LOGISTICS, "dinwoodie")
    rates = {mode.name: mode.failures_per_year for mode in base.failures}

    def scaled(factor: float, **others: float) -> dict[str, Any]:
        return {"failures": {name: {"failures_per_year": rates[name] * others.get(name, factor)} for name in rates}}

    no_limits = {"max_wave_height_m": None, "max_wind_speed_ms": None}
    changes: dict[str, dict[str, Any]] = {
        "base": {},
        "more_ctvs": {"vessels": {"ctv": {"count": 5}}, "technicians": 50},
        "fewer_ctvs": {"vessels": {"ctv": {"count": 1}}},
        "more_technicians": {"technicians": 30},
        "fewer_technicians": {"technicians": 10},
        "failures_down": scaled(0.5),
        "failures_up": scaled(2),
        "no_hlvs": scaled(1, major_repair=0, major_replacement=0),
        "no_weather_limits": {"vessels": {vessel.name: no_limits for vessel in base.vessels}},
        "historical_weather": {"years": 8},
        **{f"{name}s_only": scaled(0, **{name: 1}) | {"services": []} for name in rates},
        "annual_service_only": scaled(0),
    }
    for name, change in changes.items():
        yield f"dinwoodie_{name}", load_instance(LOGISTICS, "dinwoodie", change | weather)
    yield "iea26", load_instance(LOGISTICS, "iea26", weather)


def figures(
    instance: LogisticsInstance, lifetimes: int, workers: Workers | None = None, seed: int = 0
) -> dict[str, np.ndarray]:
    """Each lifetime's figures under current practice, by their names in published.csv."""
    played = Simulator(instance, workers).run(current_decision(instance), seed, range(lifetimes))
    yearly = played.yearly()
    money = {
        "direct_cost": yearly["cost"],
        **{name: yearly[name] for name in ("lost_revenue", "material_cost", "vessel_cost")},
        **{
            f"{v.name}_cost": paid / played.years
            for v, paid in zip(instance.vessels, played.vessel_costs.T, strict=True)
        },
    }
    by_mode = played.downtime_by_mode.T / (DAY * instance.turbines * played.years)
    days_down = {mode.name: days for mode, days in zip(instance.modes, by_mode, strict=True)}
    days_down["balance_of_plant"] = by_mode[[mode.name in _BALANCE_OF_PLANT for mode in instance.modes]].sum(axis=0)
    days_down["total"] = by_mode.sum(axis=0)
    return {
        AVAILABILITY: 100 * yearly["availability"],
        "energy_availability_percent": 100 * yearly["energy_availability"],
        **{f"{name}_million_per_year": amounts / 1e6 for name, amounts in money.items()},
        **{f"{_DAYS_DOWN}.{name}": days for name, days in days_down.items()},
    }


def published_results() -> pd.DataFrame:
    """The `value` of each `case`, `model` and `quantity` in the two comparisons. WOMBAT took no part in them."""
    table = pd.read_csv(LOGISTICS.data_dir / "published.csv")
    return table[~table["model"].isin(["input", "WOMBAT"])].astype({"value": float}).drop(columns="source")


def bands() -> dict[tuple[str, str], Band]:
    """By case and quantity, the span of the published simulators."""
    spans = published_results().groupby(["case", "quantity"], sort=False)["value"].agg(["min", "max"])
    return {key: Band(low, high) for key, low, high in spans.itertuples()}


def title_of(case: str) -> str:
    """What tables and figures call a case."""
    variant = case.partition("_")[2].replace("_", " ")
    return variant.replace("ctvs", "CTVs").replace("hlvs", "chartered vessels") or "reference farm"
