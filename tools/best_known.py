"""Search for the best known fronts and store them: `python -m tools.best_known [NAME ...]`.

The stored decisions are judged again with the new ones, so a front follows its model and never loses ground.
"""

import argparse
import contextlib
import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

import moo_owf
from moo_owf.files import atomic
from moo_owf.files.structured import read_mapping
from moo_owf.jobs.choices import job_from_choices
from moo_owf.jobs.run import judge
from moo_owf.results.best_known import BEST_KNOWN_DIR, REPORT_SEED, fingerprint
from moo_owf.results.dataset import stored
from moo_owf.results.front import non_dominated
from moo_owf.results.judgement import thinned
from moo_owf.results.selection import minimised

_MOST_POINTS = 100
_ALGORITHMS = ("nsga2", "sms_emoa")
_FIRST_SEED = 100  # beyond those that a comparison is likely to use


@dataclass(frozen=True)
class Case:
    """An instance, and how long each search on it is."""

    problem: str
    generations: int
    single: str = "exact"  # the algorithm for the single objective, which finds one more point
    choices: dict[str, Any] = field(default_factory=dict)

    def task(self) -> xr.Dataset:
        """A result from which `judge` can take the instance and the pair of objectives."""
        algorithm = {"name": "nsga2", "pop_size": 4, "generations": 1, "closing_search": False}
        return moo_owf.solve(self.problem, algorithm=algorithm, **self.choices)


CASES = {
    "strategy": Case("strategy", 60, "ga"),
    "strategy_case2-3": Case("strategy", 60, "ga", {"uncertainty": "case2-3"}),
    "brp": Case("brp", 60),
    "arp": Case("arp", 150),
    "mbrp": Case("mbrp", 150),
    "routes": Case("routes", 200),
    "next_pm": Case("next_pm", 50),
    "repair_kit": Case("repair_kit", 60),
    "logistics": Case("logistics", 78, "ga"),
}


def regenerate(name: str, seeds: range) -> int:
    """Add the searches of these seeds to a case's front, and return its number of points."""
    case, file = CASES[name], BEST_KNOWN_DIR / f"{name}.json"
    searches = [
        ({"name": algorithm, "generations": case.generations}, seed) for seed in seeds for algorithm in _ALGORITHMS
    ]
    searches += [({"name": case.single}, seed) for seed in seeds[:1]]
    decisions = []
    for algorithm, seed in searches:
        decisions += list(
            moo_owf.solve(case.problem, algorithm=algorithm, seed=seed, **case.choices)["decision"].values
        )
    job = job_from_choices(case.problem, case.choices)
    for each in read_mapping(file)["solutions"] if file.exists() else ():
        with contextlib.suppress(moo_owf.InputError):  # The model may no longer allow it.
            job.definition.parse_decision(job.instance, each["decision"], "decision")
            decisions.append(json.dumps(each["decision"], ensure_ascii=False))
    task = case.task()
    objectives = stored(task, "objectives")
    judged = judge(task, list(dict.fromkeys(decisions)), REPORT_SEED, n_jobs=-1)
    judged = judged.isel(solution=judged["feasible"].values)
    points = minimised(judged, objectives)
    rows = non_dominated(points)
    rows = rows[thinned(points[rows], _MOST_POINTS)]
    solutions = [
        {
            "values": {each: float(judged[each][row]) for each in objectives},
            "decision": json.loads(judged["decision"].values[row]),
        }
        for row in rows[np.argsort(points[rows, 0])]
    ]
    head = {"problem": case.problem, "objectives": objectives, "fingerprint": fingerprint(job.instance)}
    lines = ",\n".join(json.dumps(each, separators=(",", ":")) for each in solutions)
    atomic.write_text(file, f'{json.dumps(head)[:-1]}, "solutions": [\n{lines}\n]}}\n')
    return len(solutions)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tools.best_known", description="Regenerate the best known fronts.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(CASES)}; by default all")
    parser.add_argument("--seeds", type=int, default=1, help="searches for each algorithm; 0 only judges again")
    options = parser.parse_args()
    if unknown := set(options.names) - set(CASES):
        parser.error(f"no front of {', '.join(sorted(unknown))}")
    for each in options.names or CASES:
        print(f"{each}: {regenerate(each, range(_FIRST_SEED, _FIRST_SEED + options.seeds))} points", flush=True)
