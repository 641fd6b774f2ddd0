"""What format 1 stored must open in every later release. The folder beside this file is never written again."""

import json
import shutil
from pathlib import Path

import pytest

import moo_owf

STORED = Path(__file__).with_name("format_1")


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
