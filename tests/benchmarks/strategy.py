import re
from functools import partial

import numpy as np
import pandas as pd
from numba.core.caching import NullCache

import moo_owf
from moo_owf.problems.strategy.definition import STRATEGY
from moo_owf.problems.strategy.model.kernel import lifetime
from moo_owf.problems.strategy.report import measures
from tests.benchmarks.timing import timed
from tests.problems.strategy import oracle


def along_the_front(problem):
    """60 strategies between the paper's ends, as a search scores for most of its lifetimes."""
    return problem.repair(np.c_[np.linspace(0.89, 0.98, 60), np.linspace(0.43, 0.56, 60), 1 + (np.arange(60) < 10)])


def bench_speed():
    """Microseconds per lifetime on one core, draws included, against the plain simulator compiled with Numba."""
    for uncertainty in ("combined", "none"):
        problem = moo_owf.make_problem("strategy", uncertainty=uncertainty, replications=1000, n_jobs=1)
        model, front = oracle.model_of(problem.instance), along_the_front(problem)
        start = problem.sample(60, np.random.default_rng(0))
        for name, X in {"60 along the front": front, "60 starting candidates": start, "one": front[40:41]}.items():
            # In turns, so that a slow spell of the machine meets both.
            turns = [(timed(partial(_plain, model, X))[1], timed(partial(problem.score, X))[1]) for _ in range(6)]
            plain, tuned = np.min(turns, axis=0) / (600, 1000 * len(X))
            yield {
                "uncertainty": uncertainty,
                "strategies": name,
                "plain": round(1e6 * plain),
                "kernel": round(1e6 * tuned, 1),
                "ratio": round(plain / tuned),
            }


def _plain(model, X):
    return [oracle.simulate(model, *row, 600 // len(X), seed=0) for row in X]


def bench_two_workers():
    """Seconds to score 60 strategies on 5,000 lifetimes under `combined`."""
    seconds = {}
    for n_jobs in (1, 2):
        problem = moo_owf.make_problem("strategy", uncertainty="combined", replications=5000, n_jobs=n_jobs)
        seconds[n_jobs] = timed(partial(problem.score, along_the_front(problem)), 3)[1]
    yield {"one": round(seconds[1], 2), "two": round(seconds[2], 2), "ratio": round(seconds[1] / seconds[2], 2)}


def bench_vector_loops():
    """Innermost loops in the kernel's machine code that work on eight or more floats at a time (x86 only)."""
    lifetime.simulate._cache = NullCache()  # Cached code cannot be inspected.
    problem = moo_owf.make_problem("strategy", replications=2)
    problem.score(along_the_front(problem))
    assembly = next(iter(lifetime.simulate.inspect_asm().values()))
    loops = [body for _, body in re.findall(r"\n(\.LBB\w+):\n((?:\t[^j].*\n)+)\tj\w+\t\1\n", assembly)]
    wide = [body for body in loops if len(re.findall(r"%[yz]mm.*\n", body)) > body.count("\n") / 2]
    marks = {
        "random bits": "vpmulld",
        "normal draws": "vsqrtps",
        "repair outcomes": "vroundps",
        "is a cycle due": r"(?s)vfmadd.*vcmpleps.*vpsubd",
        "mark replacements": "vpackssdw",
        "repair bands": r"(?s)(vblendvps.*){3}",
        "quiet steps": "vpminsd",
    }
    for purpose, mark in marks.items():
        yield {"loop": purpose, "vectorised": any(re.search(mark, body) for body in wide)}


def bench_algorithms():
    """Default runs on two cores. Each end is set against the paper's on the same 20,000 further lifetimes."""
    published = pd.read_csv(STRATEGY.data_dir / "published.csv")
    for uncertainty, rows in published.groupby("uncertainty", sort=False):
        judge = moo_owf.make_problem("strategy", uncertainty=uncertainty)
        papers = np.c_[rows["psi1"], rows["psi2"], rows["zeta"] * 250]
        judge.score(papers)
        for algorithm, names in {"nsga2": judge.pair, "ga": [judge.single], "local_search": [judge.single]}.items():
            result, seconds = timed(partial(moo_owf.solve, "strategy", algorithm=algorithm, uncertainty=uncertainty))
            table = moo_owf.table(result)
            for name in names:
                ours = table.loc[table[name].idxmin(), ["psi1", "psi2", "zeta"]].to_numpy(float) * [1, 1, 250]
                yield {
                    "uncertainty": uncertainty,
                    "algorithm": algorithm,
                    "seconds": round(seconds, 1),
                    "objective": name,
                    **_against_the_paper(judge, ours, papers, name),
                }


def _against_the_paper(judge, ours, papers, name):
    totals = judge.simulator.run(np.vstack([ours, papers]).round(6), 12345, range(20_000))
    samples = measures.yearly_objectives(judge.instance, totals)[measures.OBJECTIVES.index(name)]
    theirs = samples[:, 1 + samples[:, 1:].mean(axis=0).argmin()]
    difference = samples[:, 0] - theirs
    return {
        "ours": round(samples[:, 0].mean(), 1),
        "the paper's best": round(theirs.mean(), 1),
        "difference": f"{difference.mean():+.1f} ± {difference.std() / np.sqrt(len(difference)):.1f}",
    }


def bench_scaling():
    """Time to score 60 strategies under `combined` on one core, over that of the paper's farm at 300 lifetimes."""
    sizes = {
        "the paper's farm": {},
        "turbines x 10": {"turbines": 500},
        "years x 10": {"years": 200, "decision_points": 1200, "shocks": {"scale_months": 270}},
        "replications x 10": {"replications": 3000},
    }
    base = None
    for name, fields in sizes.items():
        problem = moo_owf.make_problem("strategy", uncertainty="combined", n_jobs=1, **{"replications": 300, **fields})
        X = along_the_front(problem) * [1, 1, problem.instance.turbines / 50]
        seconds = timed(partial(problem.score, X), 3)[1]
        base = base or seconds
        totals = problem.simulator.run(X, 0, range(10))
        cycles = sum(totals[f"{cause}_cycles"].mean() for cause in ("failure", "incident", "ageing"))
        yield {"size": name, "seconds": round(seconds, 2), "ratio": round(seconds / base, 1), "cycles": round(cycles)}
