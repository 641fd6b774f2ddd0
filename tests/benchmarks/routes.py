import json
import tempfile
import time
from pathlib import Path
from statistics import fmean

import numpy as np

import moo_owf
from moo_owf.problems.routes.definition import ROUTES
from moo_owf.problems.routes.reproduce import published
from tests.benchmarks.timing import timed
from tests.problems.routes.farms import gearbox_farm, old_farm

CASES = ("case1.1", "case1.2", "case1.3", "case2.1", "case2.2", "case2.3")
LARGE = ("K100_Oj4_F3", "K200_Oj4_F3")


def solve(instance, algorithm="exact", seed=0, **keys):
    """The best profit, the result and the seconds of the whole call, with loading and assessing."""
    settings = {"name": algorithm, **keys}
    result, seconds = timed(lambda: moo_owf.solve("routes", instance=instance, algorithm=settings, seed=seed))
    return float(result["profit"].max()), result, round(seconds, 2)


def warm_up():
    for algorithm in ("exact", "remove_reduce"):
        solve("case1.2", algorithm)
    solve("case2.1", "ga", generations=2)


def proof(profit, result, seconds):
    gap = result.attrs["bound"] - profit
    return {
        "profit (€)": profit,
        "gap to bound (€)": round(gap),
        "gap (%)": round(100 * gap / abs(profit), 4),
        "proven": bool(result.attrs["proven"]),
        "seconds": seconds,
    }


def bench_proofs():
    """exact on the thesis's cases (target: 2 s each) and on the large instances (0.1% in 60 s, under 1 GB).
    The thesis's solver stopped at a gap of 2%, on a 1.6 GHz laptop; its large instances are not ours."""
    warm_up()
    for case in (*CASES, *LARGE):
        row, (profit, result, seconds) = published()[case], solve(case)
        above = round(profit - max(row["miqlp_profit"], row["heuristic_best"])) if case in CASES else None
        thesis = {"above the thesis's best (€)": above, "thesis seconds": row.get("miqlp_seconds")}
        yield {"instance": case, **proof(profit, result, seconds), **thesis}


def bench_algorithms():
    """Each algorithm with its defaults: the mean shortfall from the proven optimum, over the six cases with seed 0.
    For nsga2 it is that of the front's most profitable plan. The thesis reports 34-71 s for its heuristic."""
    warm_up()
    optima = {case: published()[case]["independent_optimum"] for case in CASES}
    for algorithm in ("local_search", "ga", "nsga2", "remove_reduce"):
        runs = [solve(case, algorithm) for case in CASES]
        short = [max(0, optima[case] - profit) for case, (profit, _, _) in zip(CASES, runs, strict=True)]
        yield {
            "algorithm": algorithm,
            "mean shortfall (€)": round(fmean(short)),
            "worst (€)": round(max(short)),
            "optimal in": f"{sum(each < 1 for each in short)} of {len(CASES)}",
            "seconds per run": round(fmean(seconds for _, _, seconds in runs), 2),
        }


def bench_dear_routes():
    """The large instances with routes ten times dearer. remove_reduce gets 10,000 iterations, as in the thesis,
    and a million; exact gets 30 s."""
    warm_up()
    for case in LARGE:
        instance = json.loads((ROUTES.data_dir / f"{case}.json").read_text())
        instance["routes"] = [{**route, "cost": 10 * route["cost"]} for route in instance["routes"]]
        runs = {
            "exact": solve(instance, time_limit=30),
            "local_search, no restart": solve(instance, "local_search", restarts=0),
            "remove_reduce, 10,000": solve(instance, "remove_reduce", iterations=10_000),
            "remove_reduce, 1,000,000": solve(instance, "remove_reduce", iterations=1_000_000),
        }
        best, bound = runs["exact"][0], runs["exact"][1].attrs["bound"]
        for name, (profit, _, seconds) in runs.items():
            yield {
                "instance": case,
                "algorithm": name,
                "profit (€)": profit,
                "below exact (€)": round(best - profit),
                "below the bound (€)": round(bound - profit),
                "gap (%)": round(100 * (bound - profit) / abs(profit), 4),
                "seconds": seconds,
            }


def bench_old_farm():
    """exact with a limit of 20 s on farms with five components up to eleven years old and seasonal revenue."""
    warm_up()
    for turbines in (10, 100):
        yield {"turbines": turbines, **proof(*solve(old_farm(turbines), time_limit=20))}


def bench_scaling():
    """Scoring 60 plans for 80 turbines, 2 components, 24 periods and ages below 25, then at ten times each size."""
    base = {"turbines": 80, "components": 2, "periods": 24, "oldest": 25}
    first = None
    for name in (None, *base):
        sizes = {key: size * (10 if key == name else 1) for key, size in base.items()}
        problem = moo_owf.make_problem("routes", objectives=1, instance=old_farm(**sizes), n_jobs=1)
        X = problem.sample(60, np.random.default_rng(0))
        _, seconds = timed(lambda problem=problem, X=X: problem.evaluate(X), repeats=2)
        first = first or seconds
        yield {"ten times": name or "nothing", "seconds": round(seconds, 3), "ratio": round(seconds / first, 1)}


def bench_campaigns():
    """exact with its defaults on farms whose three components are 5 to 10 years old, served by a chartered ship
    that cannot work in winter (target: proven, or within 1% of spend, inside the time limit)."""
    for turbines in (24, 67, 200):
        site, rng = gearbox_farm(turbines), np.random.default_rng(0)
        site["vessels"][0] |= {"mobilisation_cost": 500_000, "charter_days": 14, "closed_months": [11, 12, 1, 2]}
        scales = {"gearbox": 12, "generator": 14, "bearing": 16}
        site["components"] = [site["components"][0] | {"name": a, "weibull_scale_years": b} for a, b in scales.items()]
        site["ages"] = [
            {"turbine": each["turbine"], **{f"{name}_years": rng.uniform(5, 10) for name in scales}}
            for each in site["layout"]
        ]
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder) / "farm.json").write_text(json.dumps(site))
            start = time.process_time()
            result = moo_owf.solve("routes", farm=path)
        yield {
            "turbines": turbines,
            "plan": result["description"].item(),
            "gap (% of spend)": round(
                100 * float(result.attrs["bound"] - result["profit"].item()) / result["spend"].item(), 2
            ),
            "processor seconds": round(time.process_time() - start, 1),
        }
