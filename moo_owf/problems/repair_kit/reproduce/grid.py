"""Draws of the paper's grid of instances (its Table 5), each solved and sailed with and without resupply."""

import itertools
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from moo_owf.core.streams import Stream, generator
from moo_owf.core.workers import Workers
from moo_owf.problems.instances import load_instance
from moo_owf.problems.repair_kit.definition import REPAIR_KIT
from moo_owf.problems.repair_kit.model.arrays import KitVessel, units_of, vessel_of
from moo_owf.problems.repair_kit.model.instance import WEATHER, RepairKitInstance
from moo_owf.problems.repair_kit.model.operations.voyage import OPERATIONAL_TERMS, VoyageSimulator
from moo_owf.problems.repair_kit.model.scenarios import wear_history
from moo_owf.problems.repair_kit.model.tactical import bound_kernel
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.problems.repair_kit.solvers.exact import exact
from moo_owf.search.problem import Context
from moo_owf.search.settings import ExactSettings

SIZES, SCENARIO_COUNTS = range(10, 101, 10), (50, 100, 150, 200)
OPERATIONAL_DAYS, PRINTED_JOBS_A_DAY = 14, 3
VOYAGE_FIGURES = (
    *(f"operational {term}" for term in OPERATIONAL_TERMS),
    "trips with a flight %",
    "repairs",
    "repairs on trips with a flight",
    "units flown",
)
# It fills the paper's hold in about the proportions of the best kits. Any fixed kit leaves the estimates unbiased.
_REFERENCE_KIT = np.array([9, 8, 7, 7, 3])


class Case(NamedTuple):
    """One instance of the grid. Each `draw` of it has its own history of wear."""

    draw: int
    turbines: int
    scenarios: int
    weather: str


class Stratum(NamedTuple):
    """The trips of a history that a kit covers, or those that it does not, and the one of them that was sailed."""

    is_short: bool
    share: float  # of all trips
    mean: np.ndarray  # of `voyage_predictors`
    moments: np.ndarray  # the mean of their products
    sailed: np.ndarray  # the predictors of that trip
    figures: np.ndarray  # its VOYAGE_FIGURES


@cache
def _paper() -> RepairKitInstance:
    # A window ends at its count of nodes long before this time, so no figure depends on the machine.
    return load_instance(REPAIR_KIT, "paper", {"operations": {"days": OPERATIONAL_DAYS, "window_seconds": 120}})


def solve_grid(
    draws: Sequence[int], counts: Sequence[int] = SCENARIO_COUNTS, sizes: Sequence[int] = SIZES
) -> pd.DataFrame:
    """A row for each case and version of the model, with its proven kit's figures."""
    cases = [Case(*each) for each in itertools.product(draws, sizes, counts, WEATHER)]
    return pd.DataFrame([row for rows in Workers(-1).map(_solve_case, cases) for row in rows])


def mean_reference_costs(seed: int, histories: int, sizes: Sequence[int] = SIZES) -> pd.DataFrame:
    """The `mean` of `reference_costs` over further histories and its `error`, by resupply, turbines and weather."""
    paper, rows = _paper(), []
    for (number, weather), repeat in itertools.product(enumerate(WEATHER), range(histories)):
        instance = paper.model_copy(update={"weather": weather, "turbines": max(sizes)})
        history = wear_history(instance, generator(seed, Stream.KIT_FRESH_TRIPS, number, repeat))
        for size in sizes:
            demand = demand_so_far(history[history[:, 1] < size], paper.history_days, paper.days, len(paper.parts))
            costs = reference_costs(vessel_of(paper), demand).mean(axis=0)
            rows += [(bool(resupply), size, weather, cost) for resupply, cost in enumerate(costs)]
    keys = ["resupply", "turbines", "weather"]
    return pd.DataFrame(rows, columns=[*keys, "cost"]).groupby(keys)["cost"].agg(mean="mean", error="sem")


def _solve_case(case: Case) -> list[dict[str, Any]]:
    """As in the paper, scenarios and sailed trips are cut from the same history."""
    instance = _paper().model_copy(update={"turbines": case.turbines, "weather": case.weather})
    rng = generator(case.draw, Stream.KIT_SCENARIOS, case.turbines, case.scenarios, list(WEATHER).index(case.weather))
    history = wear_history(instance, rng)
    demand = demand_so_far(history, instance.history_days, instance.days, len(instance.parts))
    starts, reference = rng.integers(len(demand), size=case.scenarios), reference_costs(vessel_of(instance), demand)
    scenarios = [failures_from(history, start, instance.days) for start in starts]
    rows = []
    for resupply in (None, instance.resupply):
        problem = RepairKitProblem(
            instance.model_copy(update={"scenarios": scenarios, "resupply": resupply}), Context()
        )
        kit = units_of(instance, exact(problem, ExactSettings()).decisions[0].kit)
        own = reference[:, int(bool(resupply))]
        rows.append(
            {
                **case._asdict(),
                "resupply": bool(resupply),
                **_tactical_figures(problem, kit),
                "reference in scenarios": own[starts].mean(),
                "reference in history": own.mean(),
                "strata": _sail(problem, kit, history, demand[:, :OPERATIONAL_DAYS], rng),
            }
        )
    return rows


def _tactical_figures(problem: RepairKitProblem, kit: np.ndarray) -> dict[str, float]:
    vessel, trips = problem.vessel, problem.trips
    holding, flights, downtime = problem.costs.settled(kit).totals.mean(axis=0) * vessel.prices
    shares, limited = kit * vessel.holding / (kit @ vessel.holding), vessel._replace(jobs=PRINTED_JOBS_A_DAY)
    queues = [bound_kernel.job_queue(limited, trips, trip).sum() for trip in range(trips.total)]
    return {
        "holding": holding,
        "flights": flights,
        "downtime": downtime,
        "units": kit.sum(),
        "volume": float(vessel.volume_of(kit)),
        **{f"kit share of {name}": share for name, share in zip(problem.instance.names, shares, strict=True)},
        "failures": len(trips.day) / trips.total,
        "downtime forced by 3 jobs a day": vessel.downtime_cost * float(np.mean(queues)),
    }


def _sail(
    problem: RepairKitProblem, kit: np.ndarray, history: np.ndarray, demand: np.ndarray, rng: np.random.Generator
) -> list[Stratum]:
    predictors = voyage_predictors(problem.vessel, problem.instance.turbines, kit, demand)
    simulator, short, strata = VoyageSimulator(problem.instance, problem.control), predictors[:, 1] > 0, []
    for is_short in np.unique(short).tolist():
        own, start = predictors[short == is_short], rng.choice(np.flatnonzero(short == is_short))
        voyage = simulator.sail(kit, failures_from(history, start, OPERATIONAL_DAYS))
        flew, repairs = voyage.flights > 0, sum(len(stop.parts) for stop in voyage.route)
        figures = np.array([*voyage.costs.values(), 100 * flew, repairs, repairs * flew, voyage.units_flown])
        share, moments = len(own) / len(short), own.T @ own / len(own)
        strata.append(Stratum(is_short, share, own.mean(axis=0), moments, predictors[start].copy(), figures))
    return strata


def failures_from(history: np.ndarray, start: int, days: int) -> np.ndarray:
    """Rows of day, turbine and part for the trip that begins after `start` days of a `wear_history`."""
    begin, end = np.searchsorted(history[:, 0], [start, start + days], side="right")
    return history[begin:end] - (start, 0, 0)


def demand_so_far(history: np.ndarray, history_days: int, days: int, parts: int) -> np.ndarray:
    """As [start, day, part], the failures of every possible trip up to each of its evenings."""
    daily = np.bincount(history[:, 0] * parts + history[:, 2], minlength=(history_days + 1) * parts)
    total, starts = daily.reshape(-1, parts).cumsum(axis=0), np.arange(history_days - days + 1)[:, None]
    return total[starts + np.arange(1, days + 1)] - total[starts]


def reference_costs(vessel: KitVessel, demand: np.ndarray) -> np.ndarray:
    """As [start, 2], about what a fixed kit's shortages cost: in downtime without resupply, and in flights with it."""
    missing = np.maximum(demand - _REFERENCE_KIT, 0)
    flights = np.ceil(vessel.volume_of(missing[:, -1]) / vessel.flight_volume)
    return np.column_stack([vessel.downtime_cost * missing.sum(axis=(1, 2)), vessel.flight_cost * flights])


def voyage_predictors(vessel: KitVessel, turbines: int, kit: np.ndarray, demand: np.ndarray) -> np.ndarray:
    """As [start, 8], figures in which a sailed trip's costs are nearly linear. The second is the units missing."""
    missing, failures = np.maximum(demand - kit, 0), demand[:, -1].sum(axis=1)
    volume = vessel.volume_of(missing)
    flyable = vessel.flight_volume * np.maximum(np.arange(1, demand.shape[1] + 1) - vessel.lead_days, 0)
    return np.column_stack(
        [
            np.ones(len(demand)),
            missing[:, -1].sum(axis=1),
            volume[:, -1],
            missing.sum(axis=(1, 2)),
            np.maximum(volume - flyable, 0).sum(axis=1),
            failures,
            np.maximum(failures - 1, 0) * np.sqrt(turbines),
            np.maximum(kit - demand, 0).sum(axis=1) @ vessel.holding,
        ]
    )
