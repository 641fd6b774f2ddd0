"""What a run reports once: the operational check, a sample route, and cost against hold volume."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import xarray as xr

from moo_owf.core.control import Stopped
from moo_owf.problems.repair_kit import measures
from moo_owf.problems.repair_kit.operations import OPERATIONAL_TERMS, Simulator, Voyage, spread_sample
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.problems.repair_kit.rule import standard_error
from moo_owf.problems.repair_kit.stages import after_search
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Findings, Solution
from moo_owf.search.local import best_of, descend

_SHARE_OF_LIMIT, _LEAST_SECONDS = 0.15, 2  # for each of the two studies
_MOST_KITS_CHECKED = 4
_HOLD_FIGURES = ("cost", "rule_cost", "short_share", "flight_share")
_SAMPLING_STREAM = 3
_STARTS = 8


def find_out(problem: RepairKitProblem, solutions: Sequence[Solution]) -> Findings:
    notes, data = _notes(problem, solutions), _part_facts(problem)
    with after_search(_SHARE_OF_LIMIT, _LEAST_SECONDS, problem.control):
        data.update(_operational_check(problem, solutions, notes))
    with after_search(_SHARE_OF_LIMIT, _LEAST_SECONDS, problem.control):
        data.update(_hold_curve(problem, solutions, notes))
    return Findings(data, notes)


def _notes(problem: RepairKitProblem, solutions: Sequence[Solution]) -> list[str]:
    fresh, batch = problem.fresh
    where = f"{fresh.total:,} fresh trips" if batch is not None else "the listed trips, as the parts have no lives"
    notes = [
        "The tactical cost knows each trip's failures in advance. "
        f"Plan on the cost under the reorder rule, which is measured on {where}."
    ]
    gaps = [each.values["cost_gap"] for each in solutions if "cost_gap" in each.values]
    if gaps:
        notes.append(
            f"For {len(gaps)} of the kits some trips were left unsolved. Their tactical cost is that of feasible "
            f"plans, and at most {max(gaps):.4g} too high; see cost_gap. Raise algorithm.time_limit to close it."
        )
    too_large = [part.name for part in problem.instance.parts if part.volume > problem.vessel.hold]
    if too_large:
        notes.append(f"Larger than the hold, and so never on board: {', '.join(too_large)}.")
    if problem.instance.resupply and not problem.vessel.landing_days:
        notes.append("No flight can be used before the trip ends, given resupply.lead_days.")
    return notes


def _part_facts(problem: RepairKitProblem) -> xr.Dataset:
    return xr.Dataset(
        {
            "part_volume": ("part", problem.vessel.volume, {"units": "m³"}),
            "part_demand": ("part", problem.fresh[0].demand.mean(axis=0), {"units": "units/trip"}),
        },
        {"part": np.array(problem.instance.names, dtype=object)},
    )


def _operational_check(problem: RepairKitProblem, solutions: Sequence[Solution], notes: list[str]) -> xr.Dataset:
    """For the cheapest few solutions; of a front, for the cheapest and the knee."""
    instance, control, (fresh, batch) = problem.instance, problem.control, problem.fresh
    rows = sorted(range(len(solutions)), key=lambda row: solutions[row].values[problem.single])[:_MOST_KITS_CHECKED]
    if problem.context.front:
        rows = [row for row, each in enumerate(solutions) if row == 0 or "knee" in each.labels]
    rng = np.random.default_rng([problem.seed, _SAMPLING_STREAM])
    chosen = rng.permutation(spread_sample(fresh, instance.operations.trips, rng))
    simulator, kits = Simulator(instance, control), [problem.units_of(solutions[row].decision["kit"]) for row in rows]

    def sail_all_kits(place: int) -> list[Voyage]:
        control.progress("operational check", place, len(chosen))
        with suppress(Stopped):
            return [simulator.sail(kit, fresh.failures(chosen[place])) for kit in kits]
        return []

    sailed = [voyages for voyages in problem.workers.map(sail_all_kits, range(len(chosen))) if voyages]
    problem.simulations += len(sailed) * len(kits)
    if len(sailed) < len(chosen):
        notes.append(
            f"The operational check had time for {len(sailed)} of {len(chosen)} trips. "
            "Raise algorithm.time_limit for more."
        )
    if not sailed:
        return xr.Dataset()
    hard = sum(voyage.hard_windows for voyages in sailed for voyage in voyages)
    if hard:
        notes.append(f"Fix-and-optimise planned {hard} hard windows of the operational check.")
    is_sample = batch is not None or len(sailed) < fresh.total
    data = _operational_figures(sailed, is_sample, problem.quantities()["cost"].unit).assign_coords(checked=rows)
    busiest = max((voyages[0] for voyages in sailed), key=lambda voyage: (len(voyage.route), voyage.flights))
    return data.assign(_route(busiest, simulator.site.coordinates, instance.names))


def _operational_figures(sailed: list[list[Voyage]], is_sample: bool, money: str) -> xr.Dataset:
    by_trip = {term: np.array([[each.costs[term] for each in row] for row in sailed]) for term in OPERATIONAL_TERMS}
    by_trip["cost"] = np.sum(list(by_trip.values()), axis=0)
    by_trip["flight_share"] = np.array([[float(each.flights > 0) for each in row] for row in sailed])
    data = xr.Dataset({"operational_trips": len(sailed)})
    for name, values in by_trip.items():
        attrs = {"units": "share" if name == "flight_share" else money}
        errors = [standard_error(column) if is_sample else np.nan for column in values.T]
        data[f"operational_{name}"] = ("checked", values.mean(axis=0), attrs)
        data[f"operational_{name}{ERROR_SUFFIX}"] = ("checked", errors, attrs)
    return data


def _route(voyage: Voyage, coordinates: np.ndarray, names: list[str]) -> dict[str, tuple]:
    parts = [", ".join(names[part] for part in stop.parts) for stop in voyage.route]
    return {
        "route_day": ("stop", [stop.day for stop in voyage.route]),
        "route_turbine": ("stop", [stop.turbine for stop in voyage.route]),
        "route_parts": ("stop", np.array(parts, dtype=object)),
        "turbine_x": ("turbine", coordinates[:, 0], {"units": "m"}),
        "turbine_y": ("turbine", coordinates[:, 1], {"units": "m"}),
    }


def _hold_curve(problem: RepairKitProblem, solutions: Sequence[Solution], notes: list[str]) -> xr.Dataset:
    """The run's best kit at its own hold, and the kit of a local search at each other size."""
    instance, control = problem.instance, problem.control
    points = {instance.hold_volume: min(solutions, key=lambda each: each.values[problem.single])}
    volumes = [round(size * instance.hold_volume, 9) for size in instance.hold_sizes]
    volumes = [volume for volume in dict.fromkeys(volumes) if volume not in points]
    with suppress(Stopped):
        for done, volume in enumerate(volumes):
            control.progress("hold volumes", done, len(volumes))
            points[volume] = _best_with_hold(problem, volume)
    if len(points) <= len(volumes):
        notes.append(f"There was time for {len(points) - 1} of the {len(volumes)} other hold sizes.")
    if len(points) < 2:
        return xr.Dataset()
    quantities, volumes = problem.quantities(), sorted(points)
    data = xr.Dataset(coords={"hold_volume": ("hold_volume", volumes, {"long_name": "Hold volume", "units": "m³"})})
    found = [points[volume] for volume in volumes]
    data["hold_kit"] = (("hold_volume", "part"), [problem.units_of(each.decision["kit"]) for each in found])
    for name in _HOLD_FIGURES:
        attrs = {"long_name": quantities[name].label, "units": quantities[name].unit}
        data[f"hold_{name}"] = ("hold_volume", [each.values[name] for each in found], attrs)
        errors = [each.standard_errors.get(name, np.nan) for each in found]
        data[f"hold_{name}{ERROR_SUFFIX}"] = ("hold_volume", errors)
    return data


def _best_with_hold(problem: RepairKitProblem, volume: float) -> Solution:
    if problem.control.should_stop():
        raise Stopped
    instance = problem.instance.model_copy(update={"hold_volume": volume})
    other = RepairKitProblem(instance, replace(problem.context, front=False), like=problem)
    rng = np.random.default_rng(problem.seed)
    best = descend(other, best_of(other, other.sample(_STARTS, rng)), rng)
    solution = measures.assess_kit(other, other.decode(best.genes))
    if problem.control.should_stop():
        raise Stopped
    return solution
