"""Chosen objectives and constraints, against enumeration and on fresh lifetimes."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import moo_owf
from moo_owf.core.constraints import Limit
from moo_owf.jobs.registry import PROBLEMS
from moo_owf.jobs.run import judge
from moo_owf.results.solution import Quantity
from moo_owf.search.tails import terms
from tests.test_api import SHORT, SMALL

PAPERS = [name for name in PROBLEMS if name != "logistics"]
STRATEGY = {"turbines": 5, "replications": 100, "n_jobs": 1}
RULE = {"psi1": 0.9, "psi2": 0.5, "zeta": 0.05}


def subsets(items):
    return [list(each) for size in range(len(items) + 1) for each in itertools.combinations(items, size)]


def values_of_all(name, keys, decisions):
    """By `evaluate`, which knows nothing of genes."""
    return judge(moo_owf.solve(name, algorithm="evaluate", decision=decisions[-1], **keys), decisions, 0)


@pytest.fixture(scope="module")
def brp():
    keys = {"instance": "triple", "periods_per_year": 3, "cycle_years": 1, "seasonality": 0.3, "n_jobs": 1}
    names = moo_owf.make_problem("brp", **keys).instance.names
    blocks = itertools.product(subsets([1, 2, 3]), repeat=len(names))
    return "brp", keys, values_of_all("brp", keys, [{"blocks": dict(zip(names, each, strict=True))} for each in blocks])


@pytest.fixture(scope="module")
def next_pm():
    keys = {"horizon": 100, "replications": 20, "n_jobs": 1}
    problem = moo_owf.make_problem("next_pm", **keys)
    names, months = [each.name for each in problem.instance.components], np.flatnonzero(problem.planner.eligible[:-1])
    visits = [{"month": int(month), "replace": each} for month in months for each in subsets(names)[1:]]
    return "next_pm", keys, values_of_all("next_pm", keys, [{"month": None}, *visits])


def front_of(values, objectives):
    points = np.unique(values[objectives].to_array().values.T.round(9), axis=0)
    return np.array([point for point in points if (points <= point).all(axis=1).sum() == 1])


@pytest.mark.parametrize(
    ("case", "objectives", "limited", "algorithm"),
    [
        ("brp", ["cost", "failures", "setups"], None, "nsga2"),
        ("brp", ["cost", "failures"], "preventive_cost", "sms_emoa"),
        ("brp", ["failures"], "setup_cost", "ga"),
        ("next_pm", ["cost", "failure_risk"], "failure_risk", "nsga3"),
        ("next_pm", ["cost"], "failure_risk", "nsga2"),
    ],
)
def test_the_front_is_that_of_enumeration(case, objectives, limited, algorithm, request):
    name, keys, values = request.getfixturevalue(case)
    constraints = {limited: {"at_most": float(np.median(values[limited]))}} if limited else {}
    if limited:
        values = values.isel(solution=values[limited].values <= constraints[limited]["at_most"] + 1e-12)
    settings = {"name": algorithm, "pop_size": 80, "generations": 25}
    found = moo_owf.solve(name, algorithm=settings, objectives=objectives, constraints=constraints, **keys)
    np.testing.assert_allclose(front_of(found, objectives), front_of(values, objectives))
    assert found["feasible"].all()


@pytest.mark.slow
def test_a_front_of_three_with_a_simulated_value_is_that_of_enumeration_on_the_searchs_lifetimes(next_pm):
    name, keys, values = next_pm
    objectives = ["cost", "failure_risk", "simulated_cost"]
    problem = moo_owf.make_problem(name, objectives=objectives, **keys)
    rows = np.unique(problem.repair(np.array(list(itertools.product(range(1, 102), *[(0, 1)] * 4)))), axis=0)
    assert len(rows) == values.sizes["solution"]
    scores = xr.DataArray(problem.evaluate(rows), dims=("solution", "name"), coords={"name": objectives})
    found = moo_owf.solve(
        name, algorithm={"name": "nsga2", "pop_size": 200, "generations": 33}, objectives=objectives, **keys
    )
    last = found["anytime_values"].values[found["anytime_evaluations"] == found["anytime_evaluations"].max()]
    np.testing.assert_allclose(np.unique(last.round(9), axis=0), front_of(scores.to_dataset("name"), objectives))


@pytest.mark.parametrize("name", PAPERS)
def test_every_value_is_scored_as_it_is_reported(name):
    keys = {**SMALL.get(name, {}), "n_jobs": 1}
    plain = moo_owf.make_problem(name, **keys)
    names = [*sorted(plain.searchable()), *(f"{each}_cvar" for each in plain.sampled())]
    problem = moo_owf.make_problem(name, constraints={each: {"at_most": 1e15} for each in names}, **keys)
    row = problem.repair(problem.sample(3, np.random.default_rng(0)))[-1:]
    scores, (reported,) = problem.score(row), problem.assess([problem.decode(row[0])])
    for each in names:
        error = np.hypot(reported.standard_errors.get(each, 0), scores.get(f"{each}_standard_error", [0])[0])
        if not each.endswith("_worst"):
            assert scores[each][0] == pytest.approx(reported.values[each], abs=5 * error + 1e-9, rel=1e-9), each


def test_a_tail_is_the_mean_of_the_worst_tenth_whichever_way_is_better():
    samples = np.random.default_rng(0).gamma(2, size=(3, 200))
    for maximised, worst in ((False, slice(-20, None)), (True, slice(20))):
        found = terms("x_cvar", {"x": samples}, {"x": Quantity("x", "", maximised=maximised)})
        np.testing.assert_allclose(found.mean(axis=1), np.sort(samples)[:, worst].mean(axis=1))


def test_a_violation_is_a_share_of_the_bound():
    limit = Limit(at_least=-2, at_most=10)
    assert limit.violation([-3, 0, 10, 10 + 1e-13, 15, np.nan]).tolist() == [0.5, 0, 0, 0, 0.5, np.inf]
    assert limit.violation(9, margin=2) == 0.1 and Limit(at_most=0).violation(3) == 3


@pytest.mark.parametrize("seed", range(3))
def test_a_floor_that_binds_holds_on_other_lifetimes(seed):
    keys = {"algorithm": {"pop_size": 16, "generations": 6}, "objectives": "major_repairs", "seed": seed, **STRATEGY}
    free = moo_owf.solve("strategy", **keys)
    floor = float(free["availability"][0] + 0.3 * (1 - free["availability"][0]))
    held = moo_owf.solve("strategy", constraints={"availability": {"at_least": floor}}, **keys)
    assert held["availability"].maximised and held["saving"].maximised
    assert held["feasible"].all() and held["availability"][0] >= floor and held["major_repairs"] > free["major_repairs"]
    assert judge(held, list(held["decision"].values), report_seed=99)["availability"][0] >= floor


def test_five_objectives_with_tails_and_a_maximised_one(cli):
    objectives = "objectives=[cost,availability,profit_loss_cvar,failures,availability_cvar]"
    job = ("+problem=strategy", "problem.turbines=5", "problem.replications=20", "algorithm.generations=2")
    finished = cli(*job, objectives, "algorithm.pop_size=12", "constraints.cost.at_most=1e6", "hydra.run.dir=run")
    assert finished.status == 0 and "could not be made" not in finished.err
    result = moo_owf.load("run")
    assert (result["profit_loss_cvar"] > result["profit_loss"]).all()
    assert (result["availability_cvar"] < result["availability"]).all()
    assert "best availability" in result["labels"].values[result["availability"].values.argmax()]


def test_if_nothing_is_feasible_the_answer_says_so_and_shows_the_nearest(cli, brp):
    name, keys, values = brp
    fields = [f"{'' if key in ('instance', 'n_jobs') else 'problem.'}{key}={value}" for key, value in keys.items()]
    search = ("algorithm=nsga2", "algorithm.pop_size=20", "algorithm.generations=10", "figures=false")
    finished = cli(f"problem={name}", *fields, *search, "constraints.failures.at_most=1e-6", "hydra.run.dir=run")
    summary = json.loads(Path("run/summary.json").read_text())
    (nearest,) = summary["solutions"]
    assert not nearest["feasible"] and nearest["values"]["failures"] == pytest.approx(float(values["failures"].min()))
    assert summary["answer"]["instructions"][0].startswith("No solution was found that meets the constraints")
    assert "instead of at most 1e-06" in finished.out


def test_evaluate_keeps_every_decision_and_marks_the_infeasible():
    decisions = ["run_to_failure", RULE]
    keys = {"algorithm": "evaluate", "decision": decisions, "objectives": ["cost", "failures"], **STRATEGY}
    result = moo_owf.solve("strategy", constraints={"preventive_replacements": {"at_most": 0}}, **keys)
    assert result["feasible"].values.tolist() == [True, False] and result["labels"][1] == ""
    assert "break a constraint: 1" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("name", "value"), [("strategy", "cost"), ("next_pm", "simulated_cost"), ("repair_kit", "rule_cost")]
)
def test_report_seed_picks_the_reported_sample_and_leaves_the_search(name, value):
    keys = {**SMALL.get(name, {}), "n_jobs": 1}
    algorithm = {"name": "ga", **SHORT, "closing_search": False}
    own, other = (moo_owf.solve(name, algorithm=algorithm, seed=1, report_seed=each, **keys) for each in (None, 7))
    xr.testing.assert_equal(own["best_so_far"], other["best_so_far"])
    again = moo_owf.solve(name, algorithm="evaluate", decision=other, seed=7, **keys)
    assert own[value][0] != other[value][0] == again[value][0] == judge(own, other["decision"].values, 7)[value][0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("brp algorithm=nsga2 objectives=[cost,failure]", "'failure' is not a value of brp. Did you mean 'failures'"),
        ("brp algorithm=ga constraints.budget.at_most=1", "constraints.budget"),
        ("brp algorithm=ga constraints.cost.atmost=1", "Did you mean 'at_most'"),
        ("brp algorithm=ga constraints.cost.at_most=1 constraints.cost.at_least=2", "at_least=2 is above"),
        ("brp algorithm=ga objectives=[cost_cvar]", "simulated lifetime by lifetime"),
        ("brp algorithm=nsga2 objectives=[cost,cost]", "twice"),
        ("brp algorithm=nsga2 objectives=[a,b,c,d,e,f]", "1 to 5"),
        ("brp constraints.failures.at_most=1", "algorithm=exact works on cost alone"),
        ("brp objectives=2", "Use +algorithm=nsga2"),
        ("next_pm objectives=[failure_risk]", "nothing about failure_risk"),
        ("brp algorithm=de objectives=[cost,failures]", "algorithm=de takes one objective"),
        ("brp algorithm=sms_emoa objectives=[cost]", "needs two or more"),
        ("brp algorithm=moead constraints.failures.at_most=1", "algorithm=moead cannot take constraints"),
        ("routes algorithm=ga objectives=[availability]", "cannot be searched on for this instance"),
    ],
)
def test_goals_that_cannot_be_pursued_are_refused_by_name(cli, arguments, words):
    finished = cli(*f"problem={arguments}".split(), "hydra.run.dir=run")
    assert finished.status == 2 and words in finished.err and not Path("run").exists()
