import json
import re

import numpy as np
import pytest
from matplotlib import pyplot
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize
from pytest import approx

import moo_owf
from moo_owf.core.control import Control
from moo_owf.core.errors import InputError
from moo_owf.jobs.job import prepare
from moo_owf.jobs.run import execute
from moo_owf.problems.next_pm.report.plots import FIGURES
from moo_owf.results.dataset import decision_of, stored
from moo_owf.results.figures import png_and_points
from moo_owf.results.front import non_dominated
from moo_owf.results.store import summarise
from tests.problems.next_pm.oracle import instance, random_fields, seeds

ALL = ["rotor", "main_bearing", "gearbox", "generator"]


def solve(algorithm="exact", **keys):
    return moo_owf.solve("next_pm", algorithm=algorithm, **keys)


def test_the_command_line_writes_a_plan_that_evaluate_takes_back(cli, tmp_path):
    assert cli("+problem=next_pm", "hydra.run.dir=run").status == 0
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    (best,) = summary["solutions"]
    assert best["decision"] == {"month": 62, "replace": ALL}
    assert summary["proven"] and summary["bound"] == best["values"]["cost"]
    assert summary["proof"] == "Proven optimal for the planning score of one turbine's next visit."
    assert best["values"]["true_saving"] == approx(11.5, abs=0.4)
    assert set(best["standard_errors"]) == {"simulated_cost", "true_saving"}
    assert summary["units"]["cost"] == "k$/month"
    assert {"cost_by_month.png", "replacement_cost.png"} <= {path.name for path in (tmp_path / "run").iterdir()}
    again = solve("evaluate", decision=str(tmp_path / "run/summary.json"))
    assert summarise(again)["solutions"][0]["values"] == best["values"]


@pytest.mark.parametrize("algorithm", [{"name": "ga", "generations": 5}, "local_search"])
@pytest.mark.parametrize("seed", range(6))
def test_searches_reach_the_exact_plan(algorithm, seed):
    keys = {"instance": random_fields(seed, most_components=12, longest_horizon=200), "replications": 0}
    assert solve(algorithm, seed=seed, **keys)["cost"].item() == approx(solve(**keys)["cost"].item(), rel=1e-9)


@pytest.mark.slow
def test_nsga2_finds_the_whole_front_alike_for_any_n_jobs_and_evaluate_repeats_it():
    search = {"name": "nsga2", "generations": 20}
    front, spread = (solve(search, replications=600, n_jobs=n_jobs) for n_jobs in (1, 2))
    months = front.sel(month=front["eligible"])
    best = non_dominated(np.column_stack([months["cost_by_month"], months["failure_risk_by_month"]]))
    assert sorted(front["cost"].values) == sorted(months["cost_by_month"].values[best])
    assert summarise(spread)["solutions"] == summarise(front)["solutions"]
    alone = summarise(solve("evaluate", replications=600, decision=decision_of(front, 7)))["solutions"][0]
    assert alone["values"] == summarise(front)["solutions"][7]["values"]


def test_a_stock_pymoo_algorithm_finds_the_month():
    problem = moo_owf.make_problem("next_pm", objectives=1)
    found = minimize(problem, DE(pop_size=40), ("n_gen", 30), seed=1)
    assert problem.decision(found.X) == {"month": 62, "replace": ALL}


@pytest.mark.parametrize("seed", seeds(8, quick=4))
def test_repaired_rows_are_valid_decisions_that_never_beat_the_bound(seed):
    fields = random_fields(seed)
    problem = moo_owf.make_problem("next_pm", instance=fields, objectives=1)
    rows = problem.repair(np.random.default_rng(seed).uniform(problem.xl - 2, problem.xu + 2, (300, problem.n_var)))
    assert np.array_equal(problem.repair(rows), rows)
    rows = np.unique(rows, axis=0)
    scored = solve("evaluate", instance=fields, replications=0, decision=[problem.decision(row) for row in rows])
    assert scored["cost"].values.tolist() == problem.score(rows)["cost"].tolist()
    assert scored["cost"].min() >= solve(instance=fields).attrs["bound"] * (1 - 1e-11)


def test_the_papers_plan_scores_worse_and_a_needless_visit_is_remarked_on():
    visits = [
        {"month": 62, "replace": ALL},
        {"month": 62, "replace": ["gearbox", "rotor"]},
        {"month": 3, "replace": ALL},
    ]
    result = solve("evaluate", decision=visits, replications=0)
    assert result["cost"][0] < result["cost"][1] < result["cost"][2]
    assert decision_of(result, 1)["replace"] == ["rotor", "gearbox"]
    assert any("worth replacing in month 3" in note for note in stored(result, "notes"))
    assert "simulated_cost" not in result


@pytest.mark.slow
def test_a_policy_that_loses_money_is_said_to():
    parts = [{**instance().components[place % 4].model_dump(), "name": place} for place in range(200)]
    crowded, plain = solve(components=parts, replications=20), solve(replications=20)
    assert crowded["true_saving"] < 0 < plain["true_saving"]
    assert ["costs more than corrective" in each.attrs["notes"] for each in (crowded, plain)] == [True, False]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("experiment", "variable", "expected"),
    [
        ("next_pm_value_loss", "visit_month", {73, 77, 80}),
        ("next_pm_start", "visit_month", {64, 190}),
        ("next_pm_critical_age", "critical_age", {51, 61, 48, 42}),
    ],
)
def test_the_experiments_hold_the_papers_cases(cli, monkeypatch, experiment, variable, expected):
    monkeypatch.setattr("moo_owf.results.pictures._applying", lambda *_: [])
    assert cli(f"+experiment={experiment}", "problem.replications=0", "hydra.sweep.dir=study").status == 0
    results = map(moo_owf.load, moo_owf.load_sweep("study")["folder"].values.ravel())
    assert expected <= {result[variable].values[-1] for result in results}


def test_a_stopped_run_keeps_its_plan_and_says_what_it_left_out():
    control = Control()
    control.stop_requested = True
    fleet = [{"name": place, "ages": dict.fromkeys(ALL, 0)} for place in range(1000)]
    result = execute(prepare({"problem": {"name": "next_pm", "fleet": fleet}, "algorithm": {"name": "exact"}}), control)
    assert decision_of(result)["month"] == 62
    assert result.attrs["partial"] and "simulated_cost" not in result and "fleet_month" not in result
    assert sum("stopped" in note for note in stored(result, "notes")) == 2


@pytest.mark.parametrize(
    "keys",
    [
        {"start": 239},
        {"horizon": 1},
        {"components": {"rotor": {"age": 1e15, "weibull_shape": 100}, "gearbox": {"weibull_scale": 1e-9}}},
        {"components": {name: {"weibull_scale": 1e15, "weibull_shape": 100} for name in ALL}},
        {"corrective_setup_cost": 0, "components": {name: {"corrective_cost": 0} for name in ALL}},
        {"currency": "$", "components": {"rotor": {"name": r"_$\frac$"}}},
    ],
)
@pytest.mark.parametrize("figures", [pytest.param((), id="values"), pytest.param(FIGURES, marks=pytest.mark.slow)])
@pytest.mark.filterwarnings("error")
def test_odd_instances_give_finite_values_and_figures(keys, figures):
    result = solve(replications=20, **keys)
    assert all(np.isfinite(result[name]).all() for name in stored(result, "values"))
    assert all(png_and_points(view, result)[0] for view in figures if view.applies(result))


def test_figures_show_the_plan_and_the_critical_ages():
    result = solve(replications=0)
    (plan,) = moo_owf.plot(result, "cost_by_month").collections
    assert plan.get_offsets().tolist() == [[62, result["cost"].item()]]
    assert [dot.get_offsets()[0, 0] for dot in moo_owf.plot(result, "replacement_cost").collections] == [43, 43, 38, 51]
    pyplot.close("all")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"start": 240}, "start=240 leaves no month to plan; it must be below horizon=240"),
        ({"start": 300}, "start=300 leaves no month"),
        ({"components": {"rotor": {"age": -1}}}, "age=-1"),
        ({"components": {"rotor": {"name": "gearbox"}}}, "'gearbox' twice"),
        ({"horizon": 10**9}, "2400"),
        ({"replications": 2}, "at least 10"),
        ({"decision": {"month": 0, "replace": ["rotor"]}}, "must lie in 1..240"),
        ({"decision": {"month": 241, "replace": ["rotor"]}}, "must lie in 1..240"),
        ({"decision": {"month": 9, "replace": ["roter"]}}, "Did you mean 'rotor'?"),
        ({"decision": {"month": 9, "replace": ["rotor", "rotor"]}}, "twice"),
        ({"decision": {"month": 9}}, "replace is empty"),
        ({"decision": {"month": None, "replace": ["rotor"]}}, "must be empty"),
        ({"decision": {"replace": ["rotor"]}}, "month is missing"),
    ],
)
def test_bad_input_is_named(keys, message):
    with pytest.raises(InputError, match=re.escape(message)):
        solve("evaluate", **keys)


def test_a_run_says_beforehand_what_comes_on_top_of_its_time_limit():
    def on_top(objectives=1, **keys):
        return moo_owf.make_problem("next_pm", objectives=objectives, **keys).beyond_time_limit()

    assert on_top() is None and on_top(2, replications=0) is None
    assert "simulating each solution" in on_top(2) and "simulating each solution" in on_top(replications=500_000)
    assert "1,100 turbines" in on_top(fleet=[{"name": place, "ages": dict.fromkeys(ALL, 0)} for place in range(1100)])


def test_components_and_horizon_are_limited_together():
    parts = [{**instance().components[0].model_dump(), "name": place} for place in range(51)]
    with pytest.raises(InputError, match="limit of 120,000"):
        instance(horizon=2400, components=parts)
