import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mixed import MixedVariableGA
from pymoo.core.problem import ElementwiseProblem, Problem
from pymoo.core.variable import Binary, Choice, Integer, Real
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.single.knapsack import create_random_knapsack_problem
from pymoo.util.ref_dirs import get_reference_directions

import moo_owf
from moo_owf.search.algorithms import algorithm_class
from moo_owf.search.settings import PYMOO_CLASSES

ZDT1 = ("+problem=pymoo", "problem.class=pymoo.problems.multi.ZDT1", "algorithm.pop_size=8")


class Mixed(ElementwiseProblem):
    def __init__(self):
        variables = {
            "n": Integer(bounds=(0, 5)),
            "r": Real(bounds=(0, 1)),
            "b": Binary(),
            "c": Choice(options=["x", "y"]),
        }
        super().__init__(vars=variables, n_obj=1)

    def _evaluate(self, x, out):
        out["F"] = abs(x["n"] - 3) + x["r"] + x["b"] + (x["c"] == "x")


class Cliff(Problem):
    def __init__(self, beyond=np.inf):
        super().__init__(n_var=2, n_obj=2, xl=0, xu=1)
        self.beyond = beyond

    def _evaluate(self, X, out):
        out["F"] = np.where(X[:, 1:] > 0.5, self.beyond, np.column_stack([X[:, 0], 1 - X[:, 0]]))


def assert_same_front(result, found):
    ours = result[json.loads(result.attrs["objectives"])].to_array().values.T
    np.testing.assert_array_equal(np.unique(ours, axis=0), np.unique(np.atleast_2d(found.F), axis=0))


@pytest.mark.parametrize("model", ["zdt1", "dtlz2", "bnh"])
@pytest.mark.parametrize(
    "name", ["nsga2", "nsga3", "sms_emoa", pytest.param("age_moea", marks=pytest.mark.slow), "moead"]
)
def test_the_front_is_that_of_pymoos_own_minimize(name, model):
    problem, settings = get_problem(model), {"name": name, "pop_size": 15, "generations": 8}
    if (name, model) == ("moead", "bnh"):
        with pytest.raises(moo_owf.InputError, match="cannot take constraints"):
            moo_owf.solve(problem, algorithm=settings)
        return
    directions = get_reference_directions("das-dennis", problem.n_obj, n_partitions=14 if problem.n_obj == 2 else 4)
    keywords = {"ref_dirs": directions} if name in ("nsga3", "moead") else {"pop_size": 15}
    found = minimize(problem, algorithm_class(PYMOO_CLASSES[name])(**keywords), ("n_gen", 8), seed=3)
    result = moo_owf.solve(problem, algorithm=settings, seed=3)
    assert_same_front(result, found)
    assert result.attrs["search_evaluations"] == found.algorithm.evaluator.n_eval


@pytest.mark.parametrize("name", ["ga", "de", "cma_es"])
def test_the_best_of_one_objective_is_that_of_minimize(name):
    problem = get_problem("ackley")
    found = minimize(problem, algorithm_class(PYMOO_CLASSES[name])(pop_size=10), ("n_gen", 8), seed=3)
    assert_same_front(moo_owf.solve(problem, algorithm={"name": name, "pop_size": 10, "generations": 8}, seed=3), found)


def test_a_binary_problem_keeps_the_users_operators():
    problem = create_random_knapsack_problem(12)
    operators = {"sampling": BinaryRandomSampling(), "crossover": TwoPointCrossover(), "mutation": BitflipMutation()}
    found = minimize(problem, NSGA2(pop_size=20, **operators), ("n_gen", 8), seed=0)
    assert_same_front(
        moo_owf.solve(problem, algorithm={"class": NSGA2(pop_size=20, **operators), "generations": 8}), found
    )


def test_mixed_variables_keep_their_names_and_kinds():
    result = moo_owf.solve(Mixed(), algorithm={"name": "ga", "pop_size": 20, "generations": 15})
    best = json.loads(result["decision"].item())["x"]
    assert best == {"n": 3, "r": pytest.approx(0, abs=0.05), "b": False, "c": "y"}
    assert moo_owf.solve(Mixed, algorithm="evaluate", decision=result)["f1"] == result["f1"]


def test_pymoos_mixed_variable_algorithm_runs_as_in_minimize_and_resumes(cli, monkeypatch):
    found = minimize(Mixed(), MixedVariableGA(pop_size=10), ("n_gen", 4), seed=0)
    assert_same_front(
        moo_owf.solve(Mixed, algorithm={"class": MixedVariableGA, "pop_size": 10, "generations": 4}), found
    )
    monkeypatch.setattr("pymoo.problems.Mixed", Mixed, raising=False)
    named = ("problem.class=pymoo.problems.Mixed", "algorithm.class=pymoo.core.mixed.MixedVariableGA")
    keys = ("algorithm.generations=1", "algorithm.pop_size=6", "figures=false", "hydra.run.dir=run")
    assert cli("+problem=pymoo", "+algorithm=pymoo", *named, *keys).status == 0
    assert cli("resume", "run", "algorithm.generations=2", *named).status == 0


def test_its_values_can_be_chosen_and_constrained():
    goals = {"objectives": ["f2"], "constraints": {"f1": {"at_most": 0.25}}}
    result = moo_owf.solve(get_problem("zdt1", n_var=2), algorithm="local_search", **goals)
    assert result["f1"].item() <= 0.25 and result["f2"].item() == pytest.approx(0.5, abs=0.01)


def test_a_run_has_its_folder_and_resumes_once_its_class_is_named_again(cli):
    finished = cli(*ZDT1, "problem.options.n_var=4", "algorithm.generations=2", "hydra.run.dir=run")
    assert finished.status == 0 and "could not be made" not in finished.err and Path("run/report.html").exists()
    assert f"Add {ZDT1[1]}" in cli("resume", "run", "algorithm.generations=4").err
    assert "needs problem.class" in cli("+problem=pymoo", "instance=run/instance.json").err
    assert cli("resume", "run", "algorithm.generations=4", ZDT1[1]).status == 0
    whole = moo_owf.solve(get_problem("zdt1", n_var=4), algorithm={"pop_size": 8, "generations": 4})
    xr.testing.assert_equal(moo_owf.load("run"), whole)


def test_a_bundled_problem_is_not_taken_for_a_plain_one():
    with pytest.raises(moo_owf.InputError, match="give 'next_pm' by its name"):
        moo_owf.solve(moo_owf.make_problem("next_pm"))


def test_infinite_scores_survive_a_checkpoint(cli, monkeypatch):
    monkeypatch.setattr("pymoo.problems.Cliff", Cliff, raising=False)
    named = "problem.class=pymoo.problems.Cliff"
    assert cli("+problem=pymoo", named, "algorithm.generations=1", "figures=false", "hydra.run.dir=run").status == 0
    assert cli("resume", "run", "algorithm.generations=2", named).status == 0
    assert np.isfinite(moo_owf.load("run")["f1"]).all()


@pytest.mark.parametrize(
    ("problem", "keys", "words"),
    [
        ("pymoo", {}, "needs problem.class"),
        (NSGA2(), {}, "not a subclass of pymoo.core.problem.Problem"),
        ("pymoo.problems.multi.ZDT1", {"options": {"nvar": 3}}, "problem.options.nvar.*Did you mean 'n_var'"),
        (Problem(n_var=2), {}, "finite bounds"),
        (Cliff(np.nan), {}, "Cliff gave f1=nan"),
        (Cliff(), {"algorithm": "ga"}, "takes one objective, not f1 and f2"),
        (Cliff(), {"objectives": ["f3"]}, "'f3' is not a value"),
        (Cliff(), {"farm": "farm.yaml"}, "farm"),
        (Cliff(), {"algorithm": "evaluate", "decision": {"x": [0.5, 2]}}, "within its bounds"),
    ],
)
def test_a_bad_problem_is_refused_by_name(problem, keys, words):
    with pytest.raises(moo_owf.InputError, match=words):
        moo_owf.solve(problem, **keys)
