import json
import signal
from pathlib import Path

import pytest
import xarray as xr

import moo_owf
from moo_owf.problems.strategy import problem as strategy
from tests.cli.processes import PATIENCE, saved_generation, solutions, started, wait_until

SEARCH = ("+problem=strategy", "+uncertainty=case2-3", "problem.turbines=5", "algorithm.pop_size=8", "n_jobs=1")
QUICK = (*SEARCH, "problem.replications=30", "hydra.run.dir=run")
ENDLESS = "algorithm.generations=100000"


def uninterrupted(generations, name="nsga2", replications=30):
    algorithm = {"name": name, "pop_size": 8, "generations": generations}
    return moo_owf.solve("strategy", algorithm=algorithm, uncertainty="case2-3", turbines=5, replications=replications)


def assert_same(folder, expected):
    found = moo_owf.load(folder)
    xr.testing.assert_equal(found, expected)
    assert all(found.attrs[key] == expected.attrs[key] for key in ("evaluations", "simulations", "partial"))


@pytest.mark.slow
def test_a_run_killed_at_several_points_ends_like_an_uninterrupted_one(cli):
    with started(*QUICK, ENDLESS) as process:
        wait_until(process, Path("run/instance.json").exists)
    for _ in range(2):
        reached = saved_generation("run")
        with started("resume", "run") as process:
            wait_until(process, lambda reached=reached: saved_generation("run") > reached)
            assert "in use" in cli("resume", "run").err
    generations = saved_generation("run") + 3
    assert cli("resume", "run", f"algorithm.generations={generations}").status == 0
    assert_same("run", uninterrupted(generations))


@pytest.mark.slow
@pytest.mark.parametrize(("number", "name"), [(signal.SIGINT, "nsga2"), (signal.SIGTERM, "ga")])
def test_a_signal_saves_a_partial_result_that_resumes(cli, number, name):
    with started(*QUICK, f"algorithm={name}", ENDLESS) as process:
        wait_until(process, lambda: saved_generation("run"))
        process.send_signal(number)
        output = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 128 + number and "PARTIAL" in output and "Traceback" not in output
    assert json.loads(Path("run/summary.json").read_text())["partial"] and solutions("run")
    generations = saved_generation("run") + 2
    assert cli("resume", "run", f"algorithm.generations={generations}").status == 0
    assert_same("run", uninterrupted(generations, name))


@pytest.mark.slow
def test_a_signal_stops_a_users_class_and_shows_the_command_that_resumes_it(cli):
    named = "algorithm.class=pymoo.algorithms.moo.moead.MOEAD"
    with started(*QUICK, "algorithm=pymoo", named, ENDLESS) as process:
        wait_until(process, lambda: saved_generation("run"))
        process.send_signal(signal.SIGINT)
        output = process.communicate(timeout=PATIENCE)[0]
    assert process.returncode == 130 and f"run {named}\n" in output and solutions("run")
    assert cli("resume", "run", named, "algorithm.time_limit=0.2").status == 0
    assert "cannot resume exactly" in moo_owf.load("run").attrs["notes"]


@pytest.mark.parametrize("first_part", [2, 3, 4])
def test_extending_a_run_across_a_change_of_lifetimes(cli, monkeypatch, no_figures, first_part):
    monkeypatch.setattr(strategy, "SEARCH_LIFETIMES", {1: 8, 3: 16, 5: 40})
    monkeypatch.setattr(strategy, "REPORTED_LIFETIMES", 50)
    assert cli(*SEARCH, f"algorithm.generations={first_part}", "hydra.run.dir=run").status == 0
    assert "has finished" in cli("resume", "run").out
    assert cli("resume", "run", "algorithm.generations=6").status == 0
    assert_same("run", uninterrupted(6, replications=None))


def test_a_requeued_job_continues_by_itself(cli, monkeypatch):
    assert cli(*QUICK, "algorithm.generations=2").status == 0
    manifest = json.loads(Path("run/job.json").read_text())
    manifest["status"], manifest["config"]["algorithm"]["generations"] = "running", 4
    Path("run/job.json").write_text(json.dumps(manifest))
    assert "python -m moo_owf resume" in cli(*QUICK, "algorithm.generations=4").err
    monkeypatch.setenv("SLURM_RESTART_COUNT", "1")
    assert "generations: 2 of 4" in cli(*QUICK, "algorithm.generations=4").err
    assert_same("run", uninterrupted(4))


def test_what_cannot_be_resumed_is_refused_by_name(cli):
    assert "not a run folder" in cli("resume", ".").err
    assert cli(*QUICK, "algorithm.generations=3").status == 0
    assert "seed=1" in cli("resume", "run", "seed=1").err
    assert "below the 3" in cli("resume", "run", "algorithm.generations=2").err
    for name, old, new, words in [
        ("checkpoint.json", '"generation": 3', '"generation": 2', "checkpoint.json is damaged"),
        ("checkpoint.json", '"format": 1', '"format": 2', "checkpoint.json has format 2"),
        ("checkpoint.json", "}", "", "checkpoint.json, line"),
        ("instance.json", '"turbines": 5', '"turbines": 6', "instance.json has changed"),
    ]:
        file = Path("run", name)
        whole = file.read_text()
        file.write_text(whole.replace(old, new))
        assert words in cli("resume", "run", "algorithm.generations=5").err
        file.write_text(whole)
