import errno
import json
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import moo_owf
from moo_owf.results import figures

SMALL = ("+problem=strategy", "problem.turbines=5", "problem.replications=20", "hydra.run.dir=run")
SEARCH = (*SMALL, "algorithm.pop_size=8", "algorithm.generations=3")
EVALUATE = (*SMALL, "+algorithm=evaluate")
DECISION = "decision={psi1:0.9,psi2:0.5,zeta:0.04}"


def summary(folder="run"):
    return json.loads(Path(folder, "summary.json").read_text())


def test_the_main_job_writes_its_folder_and_matches_solve(cli):
    finished = cli(*SEARCH, "+uncertainty=case2-3", "seed=3")
    assert finished.status == 0
    assert "lowest cost" in finished.out and str(Path("run").absolute()) in finished.out
    assert "generations: 0 of 3" in finished.err and "\x1b" not in finished.err
    pictures = {"front", "hypervolume", "cost_breakdown", "cost_distribution", "loss_distribution"}
    assert {path.stem for path in Path("run").glob("*.png")} == pictures
    assert Path("run/report.html").read_text().count("data:image/png;base64,") == len(pictures)
    algorithm = {"pop_size": 8, "generations": 3}
    direct = moo_owf.solve("strategy", uncertainty="case2-3", algorithm=algorithm, seed=3, turbines=5, replications=20)
    xr.testing.assert_equal(moo_owf.load("run"), direct)
    assert list(pd.read_csv("run/solutions.csv")["cost"]) == pytest.approx(list(direct["cost"].values))
    facts = summary()
    assert (facts["format"], facts["evaluations"], facts["bound"], facts["proven"]) == (1, 24, None, False)
    assert facts["units"]["cost"] == "k€/year" and facts["solutions"][0]["standard_errors"]["cost"] > 0

    pasted = json.dumps(facts["solutions"][0]["decision"])
    for folder, decision in {"a b (1)": pasted, "second": "run/summary.json"}.items():
        again = ("problem=strategy", "algorithm=evaluate", "instance=run/instance.json", "seed=3")
        assert cli(*again, f"decision={decision}", f"hydra.run.dir={folder}").status == 0
        assert summary(folder)["solutions"][0]["values"] == facts["solutions"][0]["values"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["+uncertainty=case2-9"], ["uncertainty='case2-9'", "Did you mean"]),
        (["+uncertanty=case2-3"], ["uncertanty", "Did you mean 'uncertainty'"]),
        (["+uncertainty=[case2-1,case2-3]"], ["case2-1 and case2-3"]),
        (["+uncertainty=[combined,case1-1]"], ["case1-3 and case1-1"]),
        (["uncertainty=case1-1", "uncertainty=case2-1"], ["twice", "list"]),
        (["uncertainty.prediction.mean=0.1"], ["problem.uncertainty.prediction"]),
        (["problem.turbins=3"], ["problem.turbins=3", "Did you mean 'turbines'"]),
        (["problem.turbines=0"], ["problem.turbines=0"]),
        (["problem.turbines=true"], ["problem.turbines=True"]),
        (["problem.turbines=2.5"], ["problem.turbines=2.5"]),
        (["problem.turbines=1000000000"], ["problem.turbines=1000000000", "10000"]),
        (["problem.years=nan"], ["problem.years=nan"]),
        (["problem.components.gearbox.preventive_cost=-5"], ["components.2.preventive_cost=-5"]),
        (["problem.components.gerbox.age=5"], ["components.gerbox", "Did you mean 'gearbox'"]),
        (["problem.components.0.age=[1,2]"], ["rotor.age has 2 values"]),
        (["problem.uncertainty.quality.variance=0.22"], ["variance=0.22", "0.21"]),
        (["problem.crews.basic.vessel=ctv"], ["crews.basic.vessel='ctv'"]),
        (["algorithm.popsize=5"], ["algorithm.popsize=5", "Did you mean 'pop_size'"]),
        (["algorithm.generations=0"], ["algorithm.generations=0"]),
        (["algorithm=exact"], ["'exact' does not serve strategy"]),
        (["algorithm=evaluate"], ["needs decision="]),
        ([DECISION], ["only used by algorithm=evaluate"]),
        (["algorithm=evaluate", "decision={psi1:0.5,psi2:0.9,zeta:0.1}"], ["psi2=0.9", "psi1=0.5"]),
        (["algorithm=evaluate", "decision={psi1:0.5"], ["psi1"]),
        (["seed=abc"], ["seed='abc'"]),
        (["seed=1,2"], ["multirun"]),
        (["n_jobs=0"], ["n_jobs=0"]),
        (["instance=nowhere.yaml"], ["nowhere.yaml"]),
        (["stray"], ["'stray'"]),
    ],
)
def test_bad_input_is_refused_briefly_before_any_work(cli, arguments, words):
    finished = cli(*SMALL, *arguments)
    assert finished.status == 2 and len(finished.err.splitlines()) <= 6
    assert finished.err.startswith("error: ")
    assert all(word in finished.err for word in words), finished.err
    assert not Path("run").exists()


def test_a_missing_problem_and_an_unknown_subcommand_are_named(cli):
    assert "+problem=NAME" in cli("seed=1").err
    assert "Did you mean 'resume'" in cli("resum").err


def test_help_shows_examples(cli):
    finished = cli("--help")
    assert finished.status == 0 and "python -m moo_owf +problem=strategy +uncertainty=case2-3" in finished.out


def test_a_failing_figure_costs_neither_result_nor_report(cli, monkeypatch):
    monkeypatch.setattr(figures, "png_and_points", lambda view, result: 1 / 0)
    finished = cli(*EVALUATE, DECISION)
    assert finished.status == 0 and "cost_breakdown.png could not be made" in finished.err
    assert moo_owf.load("run")["cost"] > 0 and Path("run/report.html").exists()


def test_another_runs_results_and_a_users_files_are_never_overwritten(cli, no_figures):
    assert cli(*EVALUATE, DECISION).status == 0
    Path("mine").mkdir()
    Path("mine/instance.json").write_text("{}")
    before = {path: path.read_bytes() for path in Path().glob("*/[!.]*")}
    for change in ("seed=1", "seed=0", "hydra.run.dir=mine"):
        finished = cli(*EVALUATE, DECISION, change)
        assert finished.status == 2 and "already holds" in finished.err
    assert before == {path: path.read_bytes() for path in Path().glob("*/[!.]*")}


def test_a_full_disk_is_named_and_leaves_earlier_files_whole(cli, monkeypatch, no_figures):
    assert cli(*SEARCH).status == 0
    before = {path: path.read_bytes() for path in Path("run").iterdir()}

    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    finished = cli("resume", "run", "algorithm.generations=5")
    assert finished.status == 2 and "No space left on device" in finished.err
    assert before == {path: path.read_bytes() for path in Path("run").iterdir()}


def test_a_folder_that_cannot_be_made_is_named(cli):
    Path("file").write_text("")
    finished = cli(*SEARCH, "hydra.run.dir=file/run")
    assert finished.status == 2 and "file/run" in finished.err


def test_an_instance_file_extends_a_bundled_one_and_its_text_stays_text(cli):
    currency = "=$\\frac{ ${oc.env:HOME} <b>$"
    Path("my färm.yaml").write_text(f"extends: north_sea\ncurrency: '{currency}'\nyears: 1e1\n", encoding="utf-16")
    finished = cli(*EVALUATE, DECISION, "instance=my färm.yaml")
    assert finished.status == 0 and "warning" not in finished.err
    assert summary()["units"]["cost"] == f"k{currency}/year"
    assert "<b>" not in Path("run/report.html").read_text()
    assert json.loads(Path("run/instance.json").read_text())["years"] == 10
