"""The logistics simulator against WOMBAT 0.13.5, its growth, and the published cases on a measured record.

    python -m tests.benchmarks.logistics [--wombat-python PYTHON] [--weather FILE] [bench_NAME ...]

PYTHON is an interpreter that has WOMBAT, by default this one. FILE is a CSV table of whole years of `datetime`,
`windspeed` and `waveheight` by the hour, as ORBIT and WOMBAT ship them.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial

import pandas as pd

import moo_owf
from moo_owf.core.estimates import estimate
from moo_owf.core.schema import parse
from moo_owf.problems.instances import load_instance
from moo_owf.problems.logistics import reproduce
from moo_owf.problems.logistics.definition import LOGISTICS
from moo_owf.problems.logistics.model.decision import current_decision
from moo_owf.problems.logistics.model.instance import LogisticsInstance
from moo_owf.problems.logistics.model.record import WeatherRecord
from moo_owf.problems.logistics.model.simulator import Simulator
from moo_owf.search.workers import Workers
from tests.benchmarks.__main__ import main as run_benchmarks
from tests.benchmarks.timing import timed

# Each benchmark runs in a process of its own, which these variables reach.
WOMBAT_PYTHON, WEATHER = "MOO_OWF_WOMBAT_PYTHON", "MOO_OWF_WEATHER"
LIFETIMES = 2_000
# It works on a copy of the library, into which it writes its logs.
WOMBAT_EVENT_LOOP = """
import shutil, tempfile, time
import wombat
from wombat.core.library import DINWOODIE

with tempfile.TemporaryDirectory() as folder:
    simulation = wombat.Simulation(shutil.copytree(DINWOODIE, folder + "/library"), "base.yaml", random_seed=1)
    start = time.process_time()
    simulation.env.run()
    seconds = time.process_time() - start
    print(wombat.__version__, len(simulation.windfarm.turbine_id) * simulation.env.now / 8760 / seconds)
"""
FIRST_CALL = """
import time
from moo_owf.problems.logistics import reproduce

instance, start = next(reproduce.cases())[1], time.process_time()
reproduce.figures(instance, 1)
print(time.process_time() - start)
"""


def processor_seconds(work):
    start = time.process_time()
    return work(), time.process_time() - start


def bench_against_wombat():
    """Turbine-years per processor second on Dinwoodie's base case: WOMBAT's event loop alone, for one lifetime, against
    the whole of `evaluate` with one worker, before and after it. `evaluate` also plays the other preset."""
    evaluate = partial(moo_owf.solve, "logistics", algorithm="evaluate", decision="current", n_jobs=1)
    evaluate(replications=2)
    result, before = processor_seconds(partial(evaluate, replications=LIFETIMES))
    command = [os.environ.get(WOMBAT_PYTHON, sys.executable), "-c", WOMBAT_EVENT_LOOP]
    wombat = subprocess.run(command, capture_output=True, text=True)
    after = processor_seconds(partial(evaluate, replications=LIFETIMES))[1]
    for counted, lifetimes in (("all simulated", result.attrs["simulations"]), ("those asked for", LIFETIMES)):
        ours = 800 * lifetimes / ((before + after) / 2)
        row = {"lifetimes": counted, "ours": round(ours)}
        if wombat.returncode:
            yield row | {"WOMBAT": f"not run: {wombat.stderr.splitlines()[-1]}"}
        else:
            version, theirs = wombat.stdout.split()[-2:]
            yield row | {f"WOMBAT {version}": round(float(theirs), 1), "ratio": round(ours / float(theirs))}


def resized(turbines=80, years=10, copies=1, fleet=1.0, **changes):
    """The base case with its fleet and crew in proportion to the turbines, and each failure mode cut into copies."""
    data, factor = next(reproduce.cases())[1].model_dump(), fleet * turbines / 80
    data["failures"] = [
        mode | {"name": f"{mode['name']} {copy}", "failures_per_year": mode["failures_per_year"] / copies}
        for mode in data["failures"]
        for copy in range(copies)
    ]
    data["vessels"][0]["count"] = max(1, round(3 * factor))
    for chartered in data["vessels"][1:]:
        chartered["teams"] = max(1, round(factor))
    sizes = {"turbines": turbines, "years": years, "technicians": max(5, round(20 * factor))}
    return parse(LogisticsInstance, data | sizes | changes)


def bench_scaling():
    """Processor time on one core. An event is a failure or a visit. Fleet and crew grow with the turbines, except
    where they are cut to a quarter to leave a backlog."""
    farms = {
        "base case": resized(),
        "flexible": resized(dispatch="flexible"),
        "20 turbines": resized(20),
        "800 turbines": resized(800),
        "1,000 turbines": resized(1_000),
        "1,000 turbines, flexible": resized(1_000, dispatch="flexible"),
        "100 years": resized(years=100),
        "100 modes": resized(copies=20),
        "1,000 turbines, backlog": resized(1_000, fleet=0.25),
        "1,000 turbines, 100 modes, backlog, flexible": resized(1_000, copies=20, fleet=0.25, dispatch="flexible"),
        "IEA Task 26": dict(reproduce.cases())["iea26"],
    }
    plays = []
    for instance in farms.values():
        lifetimes = range(max(4, round(32_000 / instance.turbines / instance.years)))
        plays.append(partial(Simulator(instance).run, current_decision(instance), 0, lifetimes))
    # In turns, so that a slow spell of the machine meets them all.
    turns = [[processor_seconds(play) for play in plays] for _ in range(4)]
    for name, timings in zip(farms, zip(*turns, strict=True), strict=True):
        result, seconds = min(timings, key=lambda timing: timing[1])
        yield {
            "farm": name,
            "ms a lifetime": round(1e3 * seconds / len(result), 1),
            "ns an event": round(1e9 * seconds / (result.failures.sum() + result.visits.sum())),
            "jobs open at the end": round(result.backlog.sum() / len(result)),
        }


def bench_two_workers():
    """Wall seconds for 2,000 lifetimes of the base case."""
    instance = resized()
    plays = [partial(Simulator(instance, Workers(n_jobs)).run, current_decision(instance), 0) for n_jobs in (1, 2)]
    plays[0](range(1))
    one, two = (timed(partial(play, range(LIFETIMES)), 3)[1] for play in plays)
    yield {"one": round(one, 2), "two": round(two, 2), "ratio": round(one / two, 2)}


def bench_compilation():
    """Processor seconds for the first lifetime with an empty cache."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        first = subprocess.run([sys.executable, "-c", FIRST_CALL], env=environment, capture_output=True, check=True)
    yield {"seconds": round(float(first.stdout), 1)}


def bench_published_cases():
    """Means of 400 lifetimes with their standard errors, on the record of --weather or else on the bundled weather."""
    record, bands = None, reproduce.bands()
    if file := os.environ.get(WEATHER):
        table = pd.read_csv(file, parse_dates=["datetime"])
        table = table[table["datetime"].dt.strftime("%m-%d") != "02-29"]
        record = WeatherRecord.of(table["windspeed"].to_numpy(), table["waveheight"].to_numpy())
    for case, instance in reproduce.cases(record):
        figures, row = reproduce.figures(instance, 400), {"case": case}
        for name, quantity in (("availability", reproduce.AVAILABILITY), ("cost", reproduce.COST)):
            (mean, error), band = estimate(figures[quantity]), bands[case, quantity]
            row |= {
                f"{name} band": str(band),
                name: f"{mean:.2f} ± {error:.2f}{' outside' * bool(band.distance(mean))}",
            }
        yield row


def bench_conventions():
    """Availability in per cent of the base case with one change at a time, on 200 lifetimes of the bundled weather."""
    changes = {
        "none (cautious)": {},
        "flexible": {"dispatch": "flexible"},
        "whole_shift off": {"whole_shift": False},
        "second_jobs on": {"second_jobs": True},
        "started_first off": {"started_first": False},
        "same_shift on": {"same_shift": True},
        "one team a CTV": {"vessels": {"ctv": {"teams": 1}}},
        "transfers of an hour": {"vessels": {"ctv": {"transfer_hours": 1}}},
        "Horns Rev 3 weather": {"generated_weather": {"like": "horns_rev_3"}},
    }
    for name, change in changes.items():
        row = {"change": name}
        for technicians in (20, 10):
            instance = load_instance(LOGISTICS, "dinwoodie", change | {"technicians": technicians})
            row[f"{technicians} technicians"] = round(
                reproduce.figures(instance, 200)[reproduce.AVAILABILITY].mean(), 1
            )
        yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--wombat-python", default=os.environ.get(WOMBAT_PYTHON, sys.executable))
    parser.add_argument("--weather", default=os.environ.get(WEATHER, ""))
    parser.add_argument("names", nargs="*")
    options = parser.parse_args()
    os.environ |= {WOMBAT_PYTHON: options.wombat_python, WEATHER: options.weather}
    sys.exit(run_benchmarks([f"logistics:{name}" for name in options.names] or ["logistics"]))
