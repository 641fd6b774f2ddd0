"""The heuristics, and the problems as pymoo sees them."""

import itertools

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

import moo_owf
from moo_owf.core import workers
from moo_owf.problems.seasonal.encoding.masks import mask_neighbours, mask_of
from moo_owf.problems.seasonal.model import block_kernel, rates_kernel
from moo_owf.problems.seasonal.model.arrays import block_ages
from tests.problems.seasonal import oracle

NAMES = ("brp", "arp", "mbrp")
SHORT = {"pop_size": 12, "generations": 4}


@pytest.mark.parametrize("seed", range(9))
def test_a_components_blocks_are_the_best_inside_the_mask_given_the_others(seed):
    rng, model = np.random.default_rng(seed), oracle.build("brp", oracle.random_instance(seed, 3, 4, 2)).model
    mask, ages = rng.random(8) < 0.7, block_ages(rng.random((3, 8)) < 0.3)
    rows = np.array([row for row in itertools.product((False, True), repeat=8) if not (row & ~mask).any()])
    rivals = np.repeat(ages[None], len(rows), axis=0)
    rivals[:, 1] = block_ages(rows)
    quiet = rates_kernel.quiet_without_each(model, rates_kernel.policy_rates(model, ages, np.zeros_like(ages)))
    block_kernel.best_blocks(model, 1, rates_kernel.prices_among(model, 1, quiet[1], 0.0), mask, ages[1])
    least = rates_kernel.score(model, rivals, np.zeros_like(rivals))[:, 0].min()
    assert rates_kernel.score(model, ages[None], np.zeros_like(ages)[None])[0, 0] == pytest.approx(least)


def test_the_neighbourhood_holds_the_thesis_example():
    found = {tuple(np.flatnonzero(row) + 1) for row in mask_neighbours(mask_of(np.array([1, 6]), 12), 12)}
    assert found >= set(itertools.product((1, 2, 3), (6, 7, 8))) - {(2, 7)}


@pytest.mark.parametrize(("instance", "optimum"), [("triple", 100.373), ("quadruple", 45.367)])
def test_ga_reaches_the_proven_optimum(instance, optimum):
    result = moo_owf.solve("brp", algorithm="ga", instance=instance, cycle_years=3, seasonality=0.3)
    assert result["cost"].item() == pytest.approx(optimum, abs=5e-4)
    assert not result.attrs["proven"]


@pytest.mark.parametrize(("name", "optimum"), [("brp", 40.361), ("arp", 39.224), ("mbrp", 39.338)])
def test_local_search_reaches_table_1(name, optimum):
    result = moo_owf.solve(name, algorithm="local_search", seasonality=0.3)
    assert result["cost"].item() == pytest.approx(optimum, abs=5e-4)


@pytest.mark.parametrize("algorithm", ["sequential", "local_search", {"name": "ga", **SHORT}], ids=str)
def test_the_heuristics_reach_table_2_with_delayed_repair(algorithm):
    result = moo_owf.solve("brp", algorithm=algorithm, instance="double_dear", seasonality=0.3, max_wait=5)
    assert result["cost"].item() == pytest.approx(64.881, abs=5e-4)  # 71.866 without delay


def test_a_freer_policy_costs_no_more_on_a_turbine_with_long_lives():
    algorithm = {"name": "local_search", "restarts": 0}
    blocks, ages, modified = (
        moo_owf.solve(name, algorithm=algorithm, instance="turbine", cycle_years=4)["cost"].item() for name in NAMES
    )
    assert ages <= modified * (1 + 1e-6) < blocks


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("fields", [{}, {"max_wait": 2}, {"max_age": 3}, {"max_age": 4, "allow_run_to_failure": False}])
def test_any_row_is_a_valid_decision_that_evaluates_to_its_score(name, fields):
    instance = oracle.random_instance(1, components=2 + (name != "brp"), years=2, **fields)
    problem, rng = moo_owf.make_problem(name, instance=instance), np.random.default_rng(0)
    X = np.vstack([rng.uniform(problem.xl - 1, problem.xu + 1, (8, problem.n_var)), problem.xl, problem.xu])
    X = np.vstack([X, problem.mutate(problem.sample(8, rng), rng)])
    assert np.array_equal(problem.repair(problem.repair(X)), problem.repair(X))
    result = moo_owf.solve(name, instance=instance, algorithm="evaluate", decision=[problem.decision(x) for x in X])
    assert problem.evaluate(X) == pytest.approx(np.column_stack([result["cost"], result["failures"]]), rel=1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_the_front_runs_from_near_the_optimum_to_few_failures_for_any_n_jobs(name, monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_SPREADING_SECONDS", -1)
    algorithm = {"name": "nsga2", "pop_size": 30, "generations": 6}
    one, two = (moo_owf.solve(name, algorithm=algorithm, seasonality=0.3, n_jobs=n_jobs) for n_jobs in (1, 2))
    assert list(one["decision"].values) == list(two["decision"].values)
    assert one["cost"][0] < 1.01 * moo_owf.solve(name, seasonality=0.3)["cost"].item()
    assert (np.diff(one["failures"]) < 0).all()
    assert one["failures"][-1] < 0.3 * one["failures"][0]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("years", [1, 4])
def test_a_year_may_be_a_single_period(name, years):
    instance = oracle.random_instance(0, components=1, periods=1, years=years)
    found = moo_owf.solve(name, instance=instance, algorithm={"name": "ga", **SHORT})
    assert found["cost"].item() == pytest.approx(moo_owf.solve(name, instance=instance)["cost"].item())


@pytest.mark.parametrize("name", NAMES)
def test_parts_that_do_not_wear_run_to_failure_beside_those_that_do(name):
    changes = {"bearing": {"weibull_shape": 0.6}, "pitch": {"weibull_shape": 1}}
    algorithm = {"name": "local_search", "restarts": 0}
    result = moo_owf.solve(name, instance="turbine", cycle_years=4, components=changes, algorithm=algorithm)
    assert "bearing, pitch: run to failure" in result["description"].item()


@pytest.mark.parametrize("name", NAMES)
def test_a_stock_pymoo_algorithm_improves_on_its_start(name):
    problem = moo_owf.make_problem(name, objectives=1, instance="triple", seasonality=0.3)
    start, end = (minimize(problem, DE(pop_size=10), ("n_gen", count), seed=1).F[0] for count in (1, 20))
    assert end < start
