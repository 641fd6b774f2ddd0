"""What every problem promises through the shared frame."""

import json
import subprocess
import sys
from pathlib import Path

import hydra
import numpy as np
import pytest
import xarray as xr
import yaml
from hydra.core.global_hydra import GlobalHydra
from matplotlib.figure import Figure
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import moo_owf
from moo_owf.core.paths import CONFIG_DIR
from moo_owf.jobs.registry import PROBLEMS, find_problem

SMALL = {
    "strategy": {"turbines": 5, "replications": 20},
    "repair_kit": {"turbines": 10},
    "logistics": {"turbines": 8, "years": 2, "replications": 8, "generated_weather.years": 3},
}
SHORT = {"pop_size": 8, "generations": 3}


@pytest.mark.parametrize("name", PROBLEMS)
def test_other_pymoo_algorithms_find_decisions_that_evaluate_accepts(name):
    for objectives, algorithm in ((2, SMSEMOA(pop_size=8)), (1, DE(pop_size=8))):
        problem = moo_owf.make_problem(name, objectives=objectives, **SMALL.get(name, {}))
        found = minimize(problem, algorithm, ("n_gen", 3), seed=1)
        decision = json.loads(json.dumps(problem.decision(np.atleast_2d(found.X)[0])))
        result = moo_owf.solve(name, algorithm="evaluate", decision=decision, **SMALL.get(name, {}))
        assert all(np.isfinite(result[each]).all() for each in problem.objectives)


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("algorithm", ["nsga2", pytest.param("ga", marks=pytest.mark.slow)])
def test_an_extended_search_ends_like_an_uninterrupted_one(name, algorithm, cli, no_figures):
    fields = [f"problem.{key}={value}" for key, value in SMALL.get(name, {}).items()]
    search = (f"algorithm={algorithm}", "algorithm.pop_size=8", "algorithm.generations=2", "n_jobs=1")
    assert cli(f"problem={name}", *fields, *search, "hydra.run.dir=run").status == 0
    assert cli("resume", "run", "algorithm.generations=3").status == 0
    whole = moo_owf.solve(name, algorithm={"name": algorithm, **SHORT}, n_jobs=2, **SMALL.get(name, {}))
    names = ["decision", *json.loads(whole.attrs["headline"])]
    xr.testing.assert_equal(moo_owf.load("run")[names], whole[names])


def test_checking_a_job_imports_nothing_heavy():
    script = (
        "import sys, moo_owf.cli.app, moo_owf.cli.run_folder\n"
        "from moo_owf.jobs.compose import compose_groups\n"
        "from moo_owf.jobs.job import prepare\n"
        f"for name in {list(PROBLEMS)}: prepare(compose_groups(dict(problem=name)))\n"
        "print(*sorted({'numba', 'scipy', 'pandas', 'pymoo', 'xarray', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_algorithm_has_a_config_that_states_its_defaults(name):
    for algorithm, definition in find_problem(name).algorithms.items():
        keys = yaml.safe_load((CONFIG_DIR / "algorithm" / f"{algorithm}.yaml").read_text())
        assert keys.pop("name") == algorithm
        required = {key: keys[key] for key in keys.keys() & {"class"}}
        assert definition.settings(**keys) == definition.settings(**required)


def test_solve_writes_and_prints_nothing_and_works_inside_a_hydra_app(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with hydra.initialize_config_dir(str(tmp_path), version_base="1.3"):
        outer = GlobalHydra.instance()
        result = moo_owf.solve("strategy", algorithm=SHORT, **SMALL["strategy"])
        assert GlobalHydra.instance() is outer and outer.is_initialized()
    assert capsys.readouterr() == ("", "") and not list(tmp_path.iterdir())
    ax = Figure().add_subplot()
    assert moo_owf.plot(result, "front", ax) is ax
    with pytest.raises(moo_owf.InputError, match="Choose from: front"):
        moo_owf.plot(result, "calendar")


def test_a_guessed_code_page_is_pointed_out(tmp_path):
    file = tmp_path / "rotor.yaml"
    file.write_text("extends: rotor\ncurrency: k£\n", encoding="cp1252")
    result = moo_owf.solve("next_pm", instance=file, replications=0)
    assert result["cost"].units == "k£/month" and "read as Windows-1252" in result.attrs["notes"]


def test_uncertainty_belongs_to_strategy_alone():
    with pytest.raises(moo_owf.InputError, match="case2-3 does not apply to brp"):
        moo_owf.solve("brp", uncertainty="case2-3")


def test_a_result_stands_for_its_decisions_in_any_form(cli):
    search = ("algorithm=nsga2", "algorithm.pop_size=8", "algorithm.generations=2", "figures=false")
    assert cli("+problem=brp", *search, "hydra.run.dir=run").status == 0 and not list(Path("run").glob("*.png"))
    result = moo_owf.load("run")
    every, one = result["decision"], result["decision"][1]
    forms = [(result, every), ("run", every), (every, every), (list(every.values), every), (one, one)]
    for given, expected in [*forms, (result.isel(solution=1), one)]:
        found = moo_owf.solve("brp", algorithm="evaluate", decision=given)
        assert found["decision"].values.tolist() == np.atleast_1d(expected).tolist()
    assert len(moo_owf.table(result.isel(solution=1))) == 1


def test_a_results_config_runs_it_again():
    goals = {"objectives": ["cost", "failures"], "constraints": {"availability": {"at_least": 0.5}}, "report_seed": 5}
    result = moo_owf.solve("strategy", algorithm=SHORT, uncertainty="case2-3", seed=2, **goals, **SMALL["strategy"])
    again = moo_owf.solve(**json.loads(result.attrs["config"]))
    xr.testing.assert_equal(again, result)
    assert again.attrs["instance"] == result.attrs["instance"]


def test_make_problem_refuses_an_algorithm():
    with pytest.raises(moo_owf.InputError, match="takes no algorithm"):
        moo_owf.make_problem("strategy", algorithm="bogus")


def test_an_algorithm_file_without_a_name_is_told_what_to_write(cli):
    Path("my/algorithm").mkdir(parents=True)
    Path("my/algorithm/mine.yaml").write_text("_target_: pymoo.algorithms.moo.sms.SMSEMOA\n")
    assert "`name: pymoo` and `class:" in cli("--config-dir", "my", "+problem=brp", "+algorithm=mine").err
