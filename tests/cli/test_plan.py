from pathlib import Path

import pytest

import moo_owf
from tests.planning.farms import write_farm


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--seed", "-1"], "seed=-1"), (["--lifetimes", "1"], "lifetimes=1"), (["--n-jobs", "0"], "n_jobs=0")],
)
def test_bad_settings_are_refused_before_any_folder_is_made(cli, tmp_path, arguments, words):
    finished = cli("plan", write_farm(tmp_path), *arguments)
    assert finished.status == 2 and words in finished.err and not Path("plans").exists()


def test_a_farm_that_supports_nothing_gets_each_problems_reason(cli):
    Path("farm.yaml").write_text("turbines: 3\n")
    finished = cli("plan", "farm.yaml")
    assert finished.status == 2 and finished.err.count("is missing") == 8


def test_a_users_own_files_are_never_overwritten(cli, tmp_path):
    Path("report.html").write_text("mine")
    finished = cli("plan", write_farm(tmp_path), "--out", ".")
    assert finished.status == 2 and "report.html" in finished.err and Path("report.html").read_text() == "mine"


@pytest.mark.parametrize(("text", "words"), [('{"format": 2}', "has format 2"), ('{"format": 1}', "is damaged")])
def test_a_later_or_damaged_plan_is_refused(tmp_path, text, words):
    (tmp_path / "plan.json").write_text(text)
    with pytest.raises(moo_owf.InputError, match=words):
        moo_owf.load(tmp_path)
