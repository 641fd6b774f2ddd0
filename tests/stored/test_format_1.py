"""What format 1 stored must open in every later release. The folder beside this file is never written again.

No test here depends on what a model computes today: that is for test_repeats.py.
"""

import json
import math
import shutil
from pathlib import Path

import pytest

import moo_owf
from tests.stored.again import evaluated_again

STORED = Path(__file__).with_name("format_1")
# Written by the same release: a run of each problem on its example farm, whose farm file is in "format_1_farm".
RUNS = STORED.with_name("format_1_runs")


@pytest.mark.parametrize("job", ["0", "1"])
def test_a_stored_run_opens_and_resumes(job, cli):
    summary = json.loads((STORED / job / "summary.json").read_text(encoding="utf-8"))
    result = moo_owf.load(STORED / job)
    for name, value in summary["solutions"][0]["values"].items():
        assert moo_owf.table(result)[name][0] == value
    assert moo_owf.plot(result, "convergence").lines
    shutil.copytree(STORED / job, "run")
    assert cli("resume", "run", "algorithm.generations=3").status == 0
    assert list(moo_owf.load("run")["best_so_far"][:2].values) == list(result["best_so_far"].values)


def test_a_stored_sweep_opens():
    sweep = moo_owf.load_sweep(STORED)
    assert list(sweep["problem"].values) == ["strategy", "next_pm"] and (sweep["status"] == "finished").all()


def test_repeating_a_stored_sweeps_command_keeps_its_jobs(cli):
    shutil.copytree(STORED, "sweep")
    keys = ("algorithm=ga", "algorithm.pop_size=4", "algorithm.generations=2", "problem.replications=30")
    assert cli("-m", "+problem=strategy,next_pm", *keys, "hydra.sweep.dir=sweep").status == 0
    assert Path("sweep/1/result.nc").read_bytes() == (STORED / "1" / "result.nc").read_bytes()


@pytest.mark.slow
@pytest.mark.parametrize("run", sorted(RUNS.iterdir()), ids=lambda run: run.name)
def test_a_stored_instance_and_decision_are_still_evaluated(run):
    for _, again in evaluated_again(run):
        assert again and all(map(math.isfinite, again.values()))


def test_a_stored_farm_file_feeds_the_problems_that_it_fed(cli):
    finished = cli("check", STORED.with_name("format_1_farm") / "farm.yaml", "--json")
    assert finished.status == 0
    problems = json.loads(finished.out)["problems"]
    assert [problems[run.name] for run in RUNS.iterdir()] == [None] * 7  # nothing is lacking
