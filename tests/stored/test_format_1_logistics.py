"""What the first release with `logistics` and `plan` stored must open in every later one. It is never written again.

No test here depends on what the simulator computes today: that is for test_repeats.py.
"""

import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import moo_owf
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.search.checkpoint import SearchState
from moo_owf.search.problem import Context
from moo_owf.simulation.decision import Decision
from tests.stored.again import evaluated_again

STORED = Path(__file__).with_name("format_1_logistics")
RUN = STORED / "run"
# The decisions that the genes of the checkpoint stood for, as the release that wrote it decoded them.
PARENTS = STORED.with_name("format_1_logistics_parents.json")
SUMMARY, PLAN = (json.loads(file.read_bytes()) for file in (RUN / "summary.json", STORED / "plan" / "plan.json"))


def test_the_stored_run_opens_with_its_tables_and_figures():
    result = moo_owf.load(RUN)
    for name, value in SUMMARY["solutions"][0]["values"].items():
        assert moo_owf.table(result)[name][0] == value
    assert all(len(moo_owf.table(result, name)) for name in ("changes", "dispatch", "vessels", "spread", "events"))
    assert moo_owf.plot(result, "front").lines


@pytest.mark.parametrize("folder", ["run", "plan"])
def test_the_stored_decisions_are_still_played_on_the_stored_instance_or_farm(folder):
    for stored, again in evaluated_again(STORED / folder):
        assert np.isfinite([again[name] for name in stored["values"]]).all()
        for name in ("technician_cost", "fixed_cost"):  # which no operating rule can move
            assert again[name] == pytest.approx(stored["values"][name])


@pytest.mark.slow
def test_the_stored_checkpoint_resumes(cli, no_figures):
    shutil.copytree(RUN, "run")
    finished = cli("resume", "run", "algorithm.generations=3")
    assert finished.status == 0 and "after generation 2" in finished.err
    before, after = (moo_owf.load(folder)["simulations_so_far"].values for folder in (RUN, "run"))
    assert len(after) == 3 and np.array_equal(after[:2], before)
    assert cli("resume", "run", "algorithm.generations=4").status == 0
    again = moo_owf.load("run")
    assert again["rescored"].values[:3].tolist() == [0, 0, 1] and "keeps its default bounds" in again.attrs["notes"]


def test_the_stored_genes_keep_their_meaning():
    search = json.loads((RUN / "checkpoint.json").read_bytes())["search"]
    instance = moo_owf.make_problem("logistics", instance=RUN / "instance.json", n_jobs=1).instance
    problem = LogisticsProblem(instance, Context(checkpoints=SimpleNamespace(load=lambda: SearchState(**search))))
    assert np.array_equal(problem.admit(search["genes"]), search["genes"])
    meant = json.loads(PARENTS.read_bytes())
    assert [problem.decode(np.array(genes, int)) for genes in search["genes"]] == [Decision(**each) for each in meant]


def test_the_stored_plan_opens():
    plan = moo_owf.load(STORED / "plan")
    assert plan.attrs["recommended"] == PLAN["recommended"]
    assert plan["saving"].values.tolist() == [each["saving"] for each in PLAN["policies"]]
    assert all(len(moo_owf.table(plan, name)) for name in ("policies", "work", "sensitivity", "kit"))
