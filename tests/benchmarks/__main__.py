"""Run benchmarks and print their tables: `python -m tests.benchmarks [MODULE[:FUNCTION] ...]`.

A benchmark is a function `bench_*` in a module of this folder. It returns or yields rows, each a dict of
columns. Each runs in a process of its own, so that the peak memory shown is its own.
"""

import importlib
import pkgutil
import platform
import resource
import subprocess
import sys
from pathlib import Path

import joblib
import pandas as pd

from moo_owf.results.tables import format_cell


def run_one(name):
    module, function = name.split(":")
    benchmark = getattr(importlib.import_module(f"tests.benchmarks.{module}"), function)
    table = pd.DataFrame(list(benchmark()), dtype=object)
    print(f"\n## {name}\n\n{' '.join((benchmark.__doc__ or '').split())}\n")
    for row in (table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)):
        print("| " + " | ".join(map(format_cell, row)) + " |")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"\nPeak memory: {peak:.0f} MB", flush=True)


def expand(name):
    if ":" in name:
        return [name]
    module = importlib.import_module(f"tests.benchmarks.{name}")
    return [f"{name}:{function}" for function in vars(module) if function.startswith("bench_")]


def main(arguments):
    if arguments[:1] == ["--one"]:
        return run_one(arguments[1])
    modules = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)]) if each.name != "__main__"]
    print(f"{platform.machine()}, {joblib.cpu_count()} cores, Python {platform.python_version()}", flush=True)
    names = [name for argument in arguments or modules for name in expand(argument)]
    command = [sys.executable, "-m", "tests.benchmarks", "--one"]
    failed = [name for name in names if subprocess.run([*command, name]).returncode]
    return f"failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
