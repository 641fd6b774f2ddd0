"""Benchmarks of the repair kit."""

import numpy as np

import moo_owf
from moo_owf.problems.instances import load_instance
from moo_owf.problems.repair_kit.definition import REPAIR_KIT
from moo_owf.problems.repair_kit.model.instance import WEATHER
from moo_owf.results.tables import format_value
from tests.benchmarks.timing import timed
from tests.problems.repair_kit.oracle import MINIMAL, NO_STUDIES, many_parts, problem_of

SEARCH_ONLY = {**NO_STUDIES, "fresh_trips": 2}


def run(**keys):
    result, seconds = timed(lambda: moo_owf.solve("repair_kit", n_jobs=1, **keys))
    return result, round(seconds, 2)


def warm_up():
    run(instance=MINIMAL)
    run(turbines=5, **SEARCH_ONLY)


def gap_to_bound(result):
    return round(100 * (1 - result.attrs["bound"] / float(result["cost"][0])), 2)


def bench_exact():
    """100 turbines and 200 scenarios under the five weathers, on one core, scenarios included. The target with
    resupply is a mean of 10 s. The paper solved its own draws with CPLEX."""
    warm_up()
    for case, fields, paper in (
        ("resupply", {}, "3,600 s, 8.67% gap"),
        ("no resupply", {"resupply": None}, "6.4 s, 0.02% gap"),
        ("resupply, 3 jobs a day", {"jobs_per_day": 3}, ""),
    ):
        results, seconds = zip(*(run(weather=weather, **fields, **SEARCH_ONLY) for weather in WEATHER), strict=True)
        yield {
            "case": case,
            "proven": f"{sum(result.attrs['proven'] for result in results)} of 5",
            "mean cost": round(np.mean([result["cost"][0] for result in results])),
            "mean seconds": round(np.mean(seconds), 2),
            "worst seconds": max(seconds),
            "paper": paper,
        }


def bench_algorithms():
    """The default instance on one core: each algorithm's cheapest kit against the proven one. Fix-and-optimise
    gets 20 s."""
    warm_up()
    best = None
    for name in ("exact", "local_search", "ga", "nsga2", "fix_and_optimize"):
        limit = {"time_limit": 20} if name == "fix_and_optimize" else {}
        result, seconds = run(algorithm={"name": name, **limit}, **SEARCH_ONLY)
        best = best or float(result["cost"][0])
        gap = 100 * (float(result["cost"][0]) / best - 1)
        yield {"algorithm": name, "cost": float(result["cost"][0]), "gap %": round(gap, 3), "seconds": seconds}


def bench_reorder_rule():
    """The default instance: the proven tactical kit with a tuned rule, against kit and rule chosen together. The
    first row is the whole default run, with its operational check and hold sizes."""
    warm_up()
    for name, keys in (("exact", {}), ("ga", {"objective": "rule_cost", **NO_STUDIES})):
        result, seconds = run(algorithm=name, **keys)
        figures = {key: format_value(result, key, 0) for key in ("cost", "rule_cost", "short_share", "flight_share")}
        yield {"algorithm": name, "objective": keys.get("objective", "cost"), **figures, "seconds": seconds}


def bench_many_parts():
    """`exact` with a limit of 20 s where the tables do not fit, beside the kit of the units most likely to be used
    for their volume. 100 turbines, 200 scenarios, Weibull lives."""
    warm_up()
    for count, hold in ((20, 250), (50, 700)):
        data = many_parts(count, hold_volume=hold, **SEARCH_ONLY)
        result, seconds = run(instance=data, algorithm={"time_limit": 20})
        problem = problem_of(data)
        problem.control.set_time_limit(3)
        yield {
            "parts": count,
            "cost": round(float(result["cost"][0])),
            "gap to bound %": gap_to_bound(result),
            "rule of thumb": round(problem.costs.settled(problem.moves.likely_kit()).upper.mean()),
            "seconds": seconds,
        }


def bench_scaling():
    """Ten times each size, with the hold and helicopter in step: the time to draw the scenarios, to score a kit,
    and to run `exact` with a limit of 10 s."""
    warm_up()
    base = {"turbines": 30, "hold_volume": 90, **SEARCH_ONLY}
    for case, fields in (
        ("30 turbines", {}),
        ("300 turbines", {"turbines": 300, "hold_volume": 900, "resupply": {"volume": 200}}),
        ("2,000 scenarios", {"scenarios": 2000}),
        ("160 days", {"days": 160, "hold_volume": 900}),
    ):
        data = load_instance(REPAIR_KIT, None, {**base, **fields}).model_dump()
        problem, drawing = timed(lambda data=data: problem_of(data))
        kit = problem.moves.likely_kit()
        _, scoring = timed(lambda problem=problem, kit=kit: problem.costs.bracket(kit), 5)
        result, seconds = run(instance=data, algorithm={"time_limit": 10})
        yield {
            "case": case,
            "scenarios ms": round(1000 * drawing, 1),
            "score ms": round(1000 * scoring, 2),
            "exact seconds": seconds,
            "gap to bound %": gap_to_bound(result),
        }
