"""How good the logistics search's recommendation is, and what it costs.

LOGISTICS_FARM names a farm file to use instead of the bundled case, and LOGISTICS_SEEDS the number of seeds.
"""

import os
import time

import numpy as np

import moo_owf
from moo_owf.results.dataset import decision_of, labels_of
from moo_owf.results.front import hypervolumes

FARM = {"farm": os.environ["LOGISTICS_FARM"]} if "LOGISTICS_FARM" in os.environ else {}
SEEDS = range(int(os.environ.get("LOGISTICS_SEEDS", 3)))
JUDGE = {"seed": 2**31, "replications": 400}


def search(algorithm, seed):
    start = time.process_time()
    result = moo_owf.solve("logistics", algorithm=algorithm, seed=seed, n_jobs=1, **FARM)
    return result, time.process_time() - start


def compare(runs):
    """A row for each run. All recommendations are played on the same lifetimes, which no search has seen."""
    moo_owf.solve("logistics", algorithm="evaluate", decision="current", replications=2, **FARM)  # compiles
    results, seconds = zip(*(search(algorithm, seed) for algorithm, seed in runs), strict=True)
    chosen = [
        next(decision_of(each, row) for row in each["solution"].values if "recommended" in labels_of(each, row))
        for each in results
    ]
    judged = moo_owf.solve("logistics", algorithm="evaluate", decision=chosen, n_jobs=1, **JUDGE, **FARM)
    loss, current = judged["profit_loss"].values, float(judged["current_profit_loss"])
    volumes = hypervolumes([np.column_stack([each["cost"], each["production_loss"]]) for each in results])
    for row, ((algorithm, seed), result) in enumerate(zip(runs, results, strict=True)):
        saving, error = (float(judged[name][row]) for name in ("saving", "saving_standard_error"))
        yield {
            "search": " ".join(map(str, algorithm.values())),
            "seed": seed,
            "lifetimes": result.attrs["simulations"],
            "processor s": round(seconds[row]),
            "saving": f"{saving / current:.2%} ± {error / current:.2%}",
            "above the best": f"{loss[row] / loss.min() - 1:.2%}",
            "hypervolume": f"{volumes[row] / volumes.max():.3f}" if algorithm["name"] == "nsga2" else None,
            "recommendation": judged["description"].values[row],
        }


def bench_algorithms():
    """The default search in several seeds, and the other algorithms in one."""
    runs = [({"name": "nsga2"}, seed) for seed in SEEDS]
    return compare([*runs, ({"name": "ga"}, 0), ({"name": "local_search"}, 0)])


def bench_against_a_long_search():
    """The default search against one with twenty times the generations. Hypervolume is a share of the largest."""
    runs = [({"name": "nsga2"}, seed) for seed in SEEDS]
    return compare([*runs, ({"name": "nsga2", "generations": 1_000}, len(SEEDS))])
