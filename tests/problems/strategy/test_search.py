import json

import numpy as np
import pytest
import xarray as xr

import moo_owf
from moo_owf.core.control import Stopped
from moo_owf.core.estimates import estimate
from moo_owf.problems.strategy.model.decision import Strategy
from moo_owf.problems.strategy.model.simulator import PaperSimulator
from moo_owf.problems.strategy.report import measures
from moo_owf.problems.strategy.reproduce import study

SMALL = {"turbines": 10, "replications": 60}


def short(name, **keys):
    return {"name": name, **({"restarts": 1} if name == "local_search" else {"pop_size": 12, "generations": 4}), **keys}


@pytest.mark.parametrize("algorithm", ["nsga2", "nsga2_paper", "ga", "local_search"])
def test_a_seed_gives_the_same_result_for_any_n_jobs(algorithm, monkeypatch):
    monkeypatch.setattr("moo_owf.problems.strategy.problem._EFFORT_PER_CALL", 3e6)
    first, second, other = (
        moo_owf.solve("strategy", algorithm=short(algorithm), uncertainty="combined", seed=seed, n_jobs=jobs, **SMALL)
        for seed, jobs in ((4, 1), (4, 3), (5, 1))
    )
    xr.testing.assert_equal(first, second)
    assert first["cost"][0] != other["cost"][0]


def test_a_front_is_sorted_labelled_and_can_be_evaluated_again():
    front = moo_owf.solve("strategy", algorithm=short("nsga2", generations=15), uncertainty="case2-3", **SMALL)
    assert (np.diff(front["cost"]) > 0).all() and (np.diff(front["production_loss"]) < 0).all()
    labels = list(front["labels"].values)
    assert "lowest cost" in labels[0] and "lowest loss" in labels[-1] and "knee" in ", ".join(labels)
    assert "most profitable" in labels[int(np.argmin(front["profit_loss"].values))]
    assert front["profit_loss"].values == pytest.approx(front["cost"] + 0.128 * front["production_loss"])
    decisions = [json.loads(each) for each in front["decision"].values]
    again = moo_owf.solve("strategy", algorithm="evaluate", decision=decisions, uncertainty="case2-3", **SMALL)
    assert np.array_equal(again["cost"], front["cost"])


def test_the_final_scores_come_from_other_lifetimes_than_the_search():
    problem = moo_owf.make_problem("strategy", **SMALL)
    row = np.array([[0.95, 0.5, 1]])
    assert problem.score(row)["cost"][0] != problem.assess([problem.decode(row[0])])[0].values["cost"]


def excess_over_the_paper(result, uncertainty, name):
    """Our best less the best of the paper's three solutions, as a share of theirs, on the same further lifetimes."""
    found = Strategy(**json.loads(result["decision"].values[np.argmin(result[name].values)]))
    instance, decisions = study.farm_under(uncertainty), [found, *study.strategies(uncertainty)]
    rows = np.array([[each.psi1, each.psi2, each.aged_count(250)] for each in decisions])
    totals = PaperSimulator(instance).run(rows, 1, range(15_000))
    ours, *papers = measures.yearly_objectives(instance, totals)[measures.OBJECTIVES.index(name)].T
    best = min(papers, key=np.mean)
    return estimate((ours - best) / best.mean())


@pytest.mark.parametrize("algorithm", [{"name": "ga", "pop_size": 20, "generations": 12}, "local_search"])
@pytest.mark.slow
def test_single_objective_searches_are_no_worse_than_the_papers_best_profit(algorithm):
    """Our gain is about 0.1%, so only the noise of paired lifetimes is allowed for, and that must be smaller."""
    excess = excess_over_the_paper(
        moo_owf.solve("strategy", algorithm=algorithm, replications=600), "none", "profit_loss"
    )
    assert excess.mean < 2 * excess.standard_error < 0.001


@pytest.mark.slow
def test_the_default_front_under_uncertainty_passes_both_ends_of_the_papers():
    front = moo_owf.solve("strategy", uncertainty="combined")
    for name in ("cost", "production_loss"):
        excess = excess_over_the_paper(front, "combined", name)
        assert -0.01 < excess.mean < -2 * excess.standard_error, name


def test_scoring_gives_up_at_the_time_limit_once_the_search_has_something():
    problem, X = moo_owf.make_problem("strategy", **SMALL), np.array([[0.95, 0.5, 1]])
    problem.control.set_time_limit(0)
    problem.minimised(X)
    with pytest.raises(Stopped):
        problem.minimised(X)
    assert problem.beyond_time_limit() is None
    assert "200,000 fresh lifetimes" in moo_owf.make_problem("strategy", replications=200_000).beyond_time_limit()


def test_a_search_on_the_tail_reports_it_above_the_mean():
    result = moo_owf.solve("strategy", algorithm=short("nsga2"), cvar_level=0.9, **SMALL)
    assert json.loads(result.attrs["objectives"]) == ["cost_cvar", "production_loss_cvar"]
    assert (np.diff(result["cost_cvar"]) > 0).all()
    assert (result["cost_cvar"] > result["cost_q85"]).all() and (result["cost_q85"] > result["cost"]).all()


def test_a_search_that_ignores_uncertainty_is_still_scored_under_it():
    keys = {"algorithm": short("ga"), **SMALL}
    certain = moo_owf.solve("strategy", **keys)
    misled = moo_owf.solve("strategy", uncertainty="combined", search_ignores_uncertainty=True, **keys)
    assert misled["decision"] == certain["decision"] and misled["cost"] > certain["cost"]


def test_all_cases_load_and_those_of_different_kinds_combine():
    cases = [f"case{kind}-{number}" for kind, last in ((1, 7), (2, 6), (3, 6)) for number in range(1, last + 1)]
    assert len({study.farm_under(case) for case in ["none", *cases]}) == 20
    listed = moo_owf.make_problem("strategy", uncertainty=["case1-3", "case2-3", "case3-2", "case3-5"])
    assert (
        listed.instance
        == moo_owf.make_problem("strategy", uncertainty="combined").instance
        == study.farm_under("combined")
    )
