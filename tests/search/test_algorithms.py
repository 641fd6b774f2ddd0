"""Bundled algorithms and users' classes, their operators, budgets and resuming."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.rvea import RVEA
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.operators.mutation.pm import PM
from pymoo.optimize import minimize

import moo_owf
from moo_owf.jobs.registry import PROBLEMS
from moo_owf.problems.strategy import problem as strategy
from moo_owf.search.algorithms import reference_directions
from moo_owf.search.settings import PYMOO_CLASSES, RESUME_EXACTLY
from tests.cli.processes import PATIENCE, started
from tests.test_api import SHORT, SMALL

QUICK = {"replications": 0, "n_jobs": 1}
NEXT_PM = ("+problem=next_pm", "problem.replications=0", "algorithm.pop_size=8", "figures=false", "hydra.run.dir=run")
OWN_MODULE = """
from pathlib import Path
from pymoo.algorithms.moo.nsga2 import NSGA2

Path("imported").touch()

class Mine(NSGA2):
    def __init__(self, rate=0.5, **keywords):
        super().__init__(**keywords)
        Path("rate").write_text(str(rate))
"""


def notes(result):
    return " ".join(json.loads(result.attrs["notes"]))


def solutions(result):
    return result[["decision", *json.loads(result.attrs["headline"])]]


def pairs():
    for name in PYMOO_CLASSES:
        for problem in PROBLEMS:
            if (name, problem) != ("moead", "logistics"):
                quick = problem == "strategy" and name != "age_moea"
                yield pytest.param(name, problem, marks=() if quick else pytest.mark.slow)


@pytest.mark.parametrize(("name", "problem"), list(pairs()))
def test_each_algorithm_runs_on_each_problem_and_repeats(name, problem):
    keys = {"algorithm": {"name": name, **SHORT, "closing_search": False}, "n_jobs": 1, **SMALL.get(problem, {})}
    first, second = (moo_owf.solve(problem, **keys) for _ in range(2))
    xr.testing.assert_equal(first, second)
    assert first.attrs["algorithm"] == name and first.sizes["generation"] == 3
    assert len(json.loads(first.attrs["objectives"])) == (1 if name in ("ga", "de", "cma_es") else 2)


def test_a_name_a_path_a_class_and_an_object_are_the_same_run():
    given = SMSEMOA(pop_size=8)
    forms = [{"name": "sms_emoa", **SHORT}, {"class": PYMOO_CLASSES["sms_emoa"], **SHORT}, {"class": SMSEMOA, **SHORT}]
    results = [moo_owf.solve("next_pm", algorithm=each, **QUICK) for each in forms]
    results.append(moo_owf.solve("next_pm", algorithm=given, **{"algorithm.generations": 3}, **QUICK))
    for result in results[1:]:
        xr.testing.assert_equal(result, results[0])
        assert result.attrs["algorithm"] == "SMSEMOA" and "tuned sampling, crossover and mutation" in notes(result)
    assert given.problem is None


def test_minimize_with_the_problems_operators_is_the_bundled_search():
    problem = moo_owf.make_problem("brp", instance="triple")
    found = minimize(problem, NSGA2(pop_size=8, **problem.operators()), ("n_gen", 3), seed=4)
    result = moo_owf.solve("brp", instance="triple", algorithm={"name": "nsga2", **SHORT}, seed=4)
    np.testing.assert_allclose(
        np.unique(found.F.round(9), axis=0), result[["cost", "failures"]].to_array().T, atol=1e-8
    )
    assert len(problem.decision(found.X)) == len(found.X) > 1
    assert problem.decision(found.X[:1]) == problem.decision(found.X[0])


def test_operators_that_the_user_chose_are_kept():
    own = moo_owf.solve("next_pm", algorithm={"class": NSGA2(pop_size=8, mutation=PM()), "generations": 2}, **QUICK)
    stock = moo_owf.solve("next_pm", algorithm={"class": NSGA2, **SHORT, "operators": "stock"}, **QUICK)
    assert "tuned sampling and crossover." in notes(own) and "only its own operators" in notes(stock)


@pytest.mark.parametrize(("kind", "objectives"), [(RVEA, 2), (SPEA2, 2), (PSO, 1), (PatternSearch, 1)])
def test_other_classes_of_pymoo_run_on_the_objectives_that_suit_them(kind, objectives):
    result = moo_owf.solve("next_pm", algorithm={"class": kind, "pop_size": 8, "evaluations": 40}, **QUICK)
    assert len(json.loads(result.attrs["objectives"])) == objectives and result["feasible"].all()


def test_moead_spreads_over_objectives_of_unlike_size():
    algorithm = {"name": "moead", "pop_size": 20, "generations": 8}
    assert moo_owf.solve("next_pm", algorithm=algorithm, **QUICK).sizes["solution"] >= 8


def test_nsga3_repeats_among_infeasible_rows():
    keys = {"algorithm": {"name": "nsga3", **SHORT}, "constraints": {"setups": {"at_least": 1e3}}, "instance": "triple"}
    xr.testing.assert_equal(*(moo_owf.solve("brp", **keys) for _ in range(2)))


@pytest.mark.parametrize(("objectives", "count"), [(2, 60), (3, 55), (4, 56), (5, 35)])
def test_directions_are_the_finest_grid_that_fits(objectives, count):
    assert reference_directions(objectives, 60).shape == (count, objectives)


@pytest.mark.parametrize("name", ["nsga2", "moead", "de", "cma_es"])
@pytest.mark.parametrize(("key", "budget", "generation"), [("evaluations", 330, 6), ("simulations", 100, 6 * 4)])
def test_a_budget_is_kept_to_within_a_generation(name, key, budget, generation):
    algorithm = {"name": name, "pop_size": 6, key: budget}
    result = moo_owf.solve("strategy", algorithm=algorithm, turbines=2, years=5, replications=4, n_jobs=1)
    if "converged" not in notes(result):
        assert budget <= result.attrs[f"search_{key}"] < budget + generation
    assert result.attrs["simulations"] > result.attrs["search_simulations"] == 4 * result.attrs["search_evaluations"]


def test_a_budget_that_a_small_space_cannot_use_ends_the_search():
    result = moo_owf.solve(
        "next_pm", instance="rotor", horizon=5, algorithm={"name": "nsga2", "evaluations": 999}, **QUICK
    )
    assert result.attrs["search_evaluations"] < 999 and "no new candidates" in notes(result)


def test_the_kept_fronts_are_those_of_shorter_runs():
    keys = {"instance": "triple", "n_jobs": 1}
    long, short = (moo_owf.solve("brp", algorithm={"name": "nsga2", **SHORT, "generations": n}, **keys) for n in (5, 2))
    assert np.unique(long["anytime_evaluations"]).tolist() == long["evaluations_so_far"][[0, 1, 3]].values.tolist()
    kept = long["anytime_values"][long["anytime_evaluations"] == short.attrs["search_evaluations"]]
    np.testing.assert_allclose(kept, short[["cost", "failures"]].to_array().T)


@pytest.mark.parametrize(
    "name", [pytest.param(each, marks=[pytest.mark.slow] * (each == "age_moea")) for each in PYMOO_CLASSES]
)
def test_a_resumed_search_is_exact_or_says_that_it_is_not(name, cli, monkeypatch):
    monkeypatch.setattr(strategy, "SEARCH_LIFETIMES", {1: 4, 4: 8})
    monkeypatch.setattr(strategy, "REPORTED_LIFETIMES", 20)
    monkeypatch.setattr(strategy, "_LEAST_REPORTED_LIFETIMES", 20)
    job = ("+problem=strategy", "problem.turbines=3", f"algorithm={name}", "algorithm.pop_size=8", "figures=false")
    assert cli(*job, "algorithm.generations=2", "hydra.run.dir=run").status == 0
    assert cli("resume", "run", "algorithm.generations=6").status == 0
    resumed = moo_owf.load("run")
    assert resumed.sizes["generation"] == 6 and ("cannot resume exactly" in notes(resumed)) != (name in RESUME_EXACTLY)
    if name in RESUME_EXACTLY:
        whole = moo_owf.solve("strategy", turbines=3, algorithm={"name": name, "pop_size": 8, "generations": 6})
        xr.testing.assert_equal(resumed, whole)


def test_a_budget_can_be_raised(cli):
    assert cli(*NEXT_PM, "algorithm=nsga2", "algorithm.evaluations=16").status == 0
    assert "algorithm.evaluations=N" in cli("resume", "run").out
    assert cli("resume", "run", "algorithm.evaluations=40").status == 0
    whole = moo_owf.solve("next_pm", algorithm={"name": "nsga2", "pop_size": 8, "evaluations": 40}, **QUICK)
    xr.testing.assert_equal(solutions(moo_owf.load("run")), solutions(whole))


def test_resume_imports_a_class_only_if_it_is_named_again(cli, monkeypatch):

    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("own_algorithm.py").write_text(OWN_MODULE)
    own = ("+algorithm=pymoo", "algorithm.class=own_algorithm.Mine", "algorithm.options.rate=0.3")
    assert cli(*NEXT_PM, *own, "algorithm.generations=2").status == 0
    assert Path("rate").read_text() == "0.3" and moo_owf.load("run").attrs["algorithm"] == "Mine"
    del sys.modules["own_algorithm"]
    Path("imported").unlink()
    assert "Add algorithm.class=own_algorithm.Mine" in cli("resume", "run", "algorithm.generations=3").err
    assert "was run with 'own_algorithm.Mine'" in cli("resume", "run", "algorithm.class=own_algorithm.Other").err
    assert not Path("imported").exists()
    assert cli("resume", "run", "algorithm.generations=3", own[1]).status == 0
    assert moo_owf.load("run").sizes["generation"] == 3
    del sys.modules["own_algorithm"]


@pytest.mark.parametrize(
    ("algorithm", "words"),
    [
        ({"class": "no_such_module.Mine"}, "No module named 'no_such_module'"),
        ({"class": "pymoo.algorithms.moo.sms.SMSEMO"}, "Did you mean 'SMSEMOA'"),
        ({"class": "pathlib.Path"}, "not a subclass of pymoo.core.algorithm.Algorithm"),
        ({"class": "SMSEMOA"}, "not a dotted path"),
        ("pymoo", "needs algorithm.class"),
        ("spea2", "algorithm=pymoo algorithm.class="),
        ({"name": "nsga2", "class": SMSEMOA}, "not a key of nsga2"),
        ({"class": SMSEMOA, "options": {"normalise": False}}, "options.normalise.*Did you mean 'normalize'"),
        ({"name": "de", "options": {"Cr": 0.5}}, "options.Cr"),
        ({"name": "de", "options": {"seed": 1}}, "set seed instead"),
        ({"name": "de", "crossover_probability": 0.5}, "DE has no such operator"),
        ({"class": SMSEMOA(), "pop_size": 8}, "pop_size cannot change"),
        (SMSEMOA(termination=("n_gen", 5)), "termination of its own"),
        ({"name": "nsga2", "simulations": 1000}, "simulates nothing"),
    ],
)
def test_a_bad_algorithm_is_refused_by_name(algorithm, words):
    with pytest.raises(moo_owf.InputError, match=words):
        moo_owf.solve("next_pm", algorithm=algorithm)


@pytest.mark.slow
def test_every_algorithm_gives_the_same_under_the_joblib_launcher(cli):

    Path("my/algorithm").mkdir(parents=True)
    Path("my/algorithm/mine.yaml").write_text("name: pymoo\nclass: own_algorithm.Mine\n")
    Path("own_algorithm.py").write_text(OWN_MODULE)
    names = [*PYMOO_CLASSES, "mine"]
    sweep = ("-m", "--config-dir", "my", *NEXT_PM[:-1], f"algorithm={','.join(names)}", "algorithm.generations=3")
    with started(*sweep, "hydra/launcher=joblib", "hydra.launcher.n_jobs=2", "hydra.sweep.dir=sweep") as process:
        output = process.communicate(timeout=3 * PATIENCE)[0]
    assert process.returncode == 0, output
    for number, name in enumerate(names):
        direct = moo_owf.solve("next_pm", algorithm={"name": name.replace("mine", "nsga2"), **SHORT}, **QUICK)
        xr.testing.assert_equal(solutions(moo_owf.load(f"sweep/{number}")), solutions(direct))
