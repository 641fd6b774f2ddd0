import os
import resource
import subprocess
import sys
import tempfile
from functools import partial

from tests.benchmarks.timing import timed

SMALL_RUNS = {
    "strategy": ["problem.replications=50", "algorithm.generations=3"],
    "brp": [],
    "arp": [],
    "mbrp": [],
    "routes": [],
    "next_pm": [],
    "repair_kit": ["problem.turbines=10"],
}
TOO_LARGE = {
    "strategy": [
        "problem.turbines=1000000000",
        "problem.decision_points=1000000000",
        "problem.replications=1000000000",
    ],
    "brp": ["problem.periods_per_year=1000000000", "problem.cycle_years=1000000000"],
    "routes": ["problem.periods=1000000000"],
    "next_pm": ["problem.horizon=1000000000", "algorithm=ga algorithm.pop_size=1000000000"],
    "repair_kit": ["problem.turbines=1000000000", "problem.days=1000000000"],
}
MEMORY_CAP = 2**30


def run(*arguments, status=0, **options):
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "moo_owf", *arguments]
        finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    assert finished.returncode == status, finished.stderr
    return finished


def bench_refusals():
    """Seconds for the whole command, the best of three. The sizes are tried with address space capped at 1 GB."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))

    yield {"command": "--help", "seconds": round(timed(partial(run, "--help"), 3)[1], 2)}
    for problem, sizes in TOO_LARGE.items():
        for size in sizes:
            refuse = partial(run, f"+problem={problem}", *size.split(), status=2, preexec_fn=cap)
            finished, seconds = timed(refuse, 3)
            assert "1000000000" in finished.stderr
            yield {"command": f"+problem={problem} {size}", "seconds": round(seconds, 2)}


def bench_first_and_later_runs():
    """Seconds for a whole small run with its figures: with an empty Numba cache, then again."""
    for problem, keys in SMALL_RUNS.items():
        with tempfile.TemporaryDirectory() as cache:
            once = partial(run, f"+problem={problem}", *keys, env={**os.environ, "NUMBA_CACHE_DIR": cache})
            first, later = timed(once)[1], timed(once, 2)[1]
            compiled = sorted({name.rsplit("_", 1)[0] for name in os.listdir(cache)})  # noqa: PTH208
        yield {"problem": problem, "first": round(first, 1), "later": round(later, 1), "compiled": ", ".join(compiled)}
