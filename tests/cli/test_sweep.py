import json
import os
import re
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from omegaconf import OmegaConf

import moo_owf
from moo_owf.cli import sweep_job
from moo_owf.core.paths import CONFIG_DIR
from moo_owf.jobs.compose import GROUPS
from tests.cli.processes import PATIENCE, saved_generation, started, wait_until

SMALL = ("-m", "+problem=strategy", "problem.replications=20", "algorithm.pop_size=8", "hydra.sweep.dir=sweep")
GRID = (*SMALL, "problem.turbines=5", "algorithm.generations=3", "+uncertainty=case2-1,[case1-3,case2-3]", "seed=0,1")


def test_a_sweep_is_one_dataset_with_its_keys_as_dimensions(cli, no_figures):
    finished = cli(*GRID)
    assert finished.status == 0 and "4 of 4 jobs finished" in finished.out and Path("sweep/comparison.png").exists()
    sweep = moo_owf.load_sweep("sweep")
    assert sweep["cost"].dims == ("uncertainty", "seed", "solution") and sweep["cost"].units == "k€/year"
    assert list(sweep["uncertainty"].values) == ["case2-1", "[case1-3,case2-3]"]
    job = sweep.sel(uncertainty="[case1-3,case2-3]", seed=1)
    algorithm = {"pop_size": 8, "generations": 3}
    alone = moo_owf.solve(
        "strategy", algorithm=algorithm, uncertainty=["case1-3", "case2-3"], seed=1, turbines=5, replications=20
    )
    assert np.array_equal(job["cost"].dropna("solution"), alone["cost"])
    assert job["solutions"] == alone.sizes["solution"]
    assert ((sweep["front_hypervolume"] > 0) & (sweep["front_hypervolume"] <= 1)).all()
    assert moo_owf.plot(sweep.sel(seed=0), "fronts").get_xlabel() == "Cost (k€/year)"
    assert len(moo_owf.table(sweep)) == len(pd.read_csv("sweep/comparison.csv"))
    assert "another sweep" in cli(*GRID[:-1], "seed=2,3").err


@pytest.mark.slow
def test_all_seeds_are_judged_on_the_same_lifetimes(cli):
    keys = ("problem.turbines=5", "algorithm=nsga2,sms_emoa", "algorithm.generations=3", "seed=1,2", "figures=false")
    finished = cli(*SMALL, *keys)
    assert finished.status == 0 and "mean_rank" in finished.out and "warning" not in finished.err
    sweep = moo_owf.load_sweep("sweep")
    job = sweep.sel(algorithm="sms_emoa", seed=2).dropna("solution", subset=["cost"])
    decisions = [json.loads(text) for text in job["decision"].values]
    again = moo_owf.solve("strategy", algorithm="evaluate", decision=decisions, turbines=5, replications=20, seed=0)
    assert np.array_equal(job["judged_cost"], again["cost"]) and not np.array_equal(job["cost"], again["cost"])
    assert list(job["anytime_evaluations"].values) == [8, 16, 24]
    assert job["anytime_hypervolume"][-1] == job["front_hypervolume"]
    assert len(pd.read_csv("sweep/tests.csv")) == 2

    # As for a sweep that an earlier release stored.
    for file in (files := list(Path("sweep").glob("*/judged.json"))):
        file.unlink()
    xr.testing.assert_equal(sweep, moo_owf.load_sweep("sweep"))
    assert len(files) == 4 and not any(file.exists() for file in files)


@pytest.mark.slow
def test_the_experiment_on_algorithms_skips_what_does_not_suit(cli):
    keys = ("+benchmark=brp,logistics", "algorithm=nsga3,moead", "seed=0", "algorithm.evaluations=40")
    finished = cli("+experiment=algorithms", *keys, "hydra.sweep.dir=sweep")
    assert finished.status == 0 and "3 of 4 jobs finished, and 1 skipped" in finished.out
    assert moo_owf.load_sweep("sweep")["status"].sel(benchmark="logistics", algorithm="moead") == "skipped"


@pytest.mark.slow
@pytest.mark.parametrize("launcher", ["joblib", "submitit_local"])
def test_every_launcher_gives_the_same_solutions(cli, launcher):
    grid = (*SMALL, "problem.turbines=5,0", "algorithm.generations=3")
    assert cli(*grid).status == 1
    with started(*grid, f"hydra/launcher={launcher}", "hydra.sweep.dir=other") as process:
        output = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 1 and "problem.turbines=0" in output, output
    basic, other = (moo_owf.load_sweep(name).drop_vars(["seconds", "folder"]) for name in ("sweep", "other"))
    xr.testing.assert_equal(basic, other)
    assert json.loads(Path("other/0/job.json").read_text())["config"]["n_jobs"] == 1


@pytest.mark.slow
def test_a_failing_job_leaves_the_others_and_a_repeat_fills_it_in(cli, monkeypatch):
    grid = (*SMALL, "problem.turbines=4,5,6", "algorithm.generations=2", "algorithm=ga")
    real = sweep_job.run_job
    monkeypatch.setattr(
        sweep_job, "run_job", lambda job, *rest: real(job, *rest) if job.instance.turbines != 5 else 1 / 0
    )
    finished = cli(*grid)
    assert finished.status == 1 and "turbines=5 failed: ZeroDivisionError" in finished.err
    assert "Traceback" in Path("sweep/1/moo_owf.log").read_text()
    sweep = moo_owf.load_sweep("sweep")
    assert list(sweep["status"].values) == ["finished", "failed", "finished"]
    assert list(sweep["cost"].isnull().values.ravel()) == [False, True, False]

    monkeypatch.setattr(sweep_job, "run_job", real)
    written = Path("sweep/0/result.nc").stat().st_mtime_ns
    assert cli(*grid).status == 0 and Path("sweep/0/result.nc").stat().st_mtime_ns == written
    Path("sweep/2/result.nc").write_bytes(b"junk")
    assert "damaged" in moo_owf.load_sweep("sweep")["error"].values[2]


@pytest.mark.slow
def test_a_sweep_over_problems_and_algorithms(cli):
    keys = ("+problem=brp,next_pm", "algorithm=exact,nsga2", "algorithm.generations=3", "hydra.sweep.dir=sweep")
    finished = cli("-m", *keys)
    assert finished.status == 0 and "warning" not in finished.err
    sweep = moo_owf.load_sweep("sweep")
    assert sweep["proven"].sel(algorithm="exact").all()
    assert sweep["failures"].sel(problem="next_pm").isnull().all()
    assert len(set(sweep["cost_units"].values.ravel())) == 2


@pytest.mark.slow
@pytest.mark.parametrize(("launcher", "whole_group"), [("basic", True), ("joblib", True), ("joblib", False)])
def test_a_stopped_sweep_keeps_partial_results(cli, launcher, whole_group):
    limit = ["hydra.launcher.n_jobs=2"] if launcher == "joblib" else []
    keys = (*SMALL, "problem.turbines=5", "algorithm.generations=100000", "seed=0,1,2", f"hydra/launcher={launcher}")
    number = signal.SIGINT if whole_group else signal.SIGTERM
    with started(*keys, *limit) as process:
        wait_until(process, lambda: saved_generation("sweep/0") and (not limit or saved_generation("sweep/1")))
        (os.killpg if whole_group else os.kill)(process.pid, number)
        output = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 128 + number and "Traceback" not in output, output
    status = moo_owf.load_sweep("sweep")["status"].values
    assert (status[0], status[2]) == ("partial", "not run")


@pytest.mark.parametrize(
    ("launcher", "cores"),
    [
        ({"_target_": "BasicLauncher"}, 8),
        ({"n_jobs": -1}, 1),
        ({"n_jobs": 2}, 4),
        ({"cpus_per_task": None}, 1),
        ({"cpus_per_task": 3}, 3),
    ],
)
def test_a_job_takes_only_its_share_of_the_cores(monkeypatch, launcher, cores):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "8")
    assert sweep_job.cores_for_job(OmegaConf.create(launcher)) == cores


def test_a_swept_range_of_fractions_can_be_selected(cli, no_figures):
    assert cli("-m", "+problem=brp", "problem.seasonality=range(0.1,0.35,0.1)", "hydra.sweep.dir=sweep").status == 0
    assert moo_owf.load_sweep("sweep").sel({"problem.seasonality": 0.3})["proven"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("search", "starts"),
    [(("algorithm=local_search", "algorithm.restarts=1000000"), 1), (("algorithm.generations=100000",), 4)],
)
def test_a_launchers_time_warning_keeps_the_best_so_far(cli, search, starts):
    """submitit_local requeues three times."""

    def searching():
        logs = list(Path("sweep/.submitit").glob("*/*_log.err"))
        text = logs[0].read_text() if logs else ""
        return re.search(r"(local search|generations): [1-9][\d,]* of", text.split("] partial")[-1])

    launcher = ("hydra/launcher=submitit_local", "hydra.launcher.timeout_min=5")
    with started(*SMALL, "problem.turbines=5", *search, *launcher) as process:
        for _ in range(starts):
            wait_until(process, searching)
            (job,) = [each for each in psutil.Process(process.pid).children(recursive=True) if not each.children()]
            job.send_signal(signal.SIGUSR2)
            wait_until(process, lambda job=job: not job.is_running() or job.status() == psutil.STATUS_ZOMBIE)
        output = process.communicate(timeout=PATIENCE)[0]
    sweep = moo_owf.load_sweep("sweep")
    assert sweep["status"] == "partial" and sweep["solutions"] > 0, output


@pytest.mark.parametrize("file", sorted((CONFIG_DIR / "experiment").glob("*.yaml")), ids=lambda file: file.stem)
def test_the_command_line_can_replace_what_an_experiment_sweeps(file):
    """Hydra takes `seed` and `++seed` for two keys, and would run every job once for each value of the first."""
    for key in OmegaConf.select(OmegaConf.load(file), "hydra.sweeper.params") or ():
        assert key in GROUPS or key.startswith("++")
