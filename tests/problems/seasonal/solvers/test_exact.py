"""The exact solvers and their bounds, against the thesis's LP and MILP and against brute force."""

import itertools

import numpy as np
import pytest

import moo_owf
from moo_owf.core.control import Control
from moo_owf.core.errors import InputError
from moo_owf.problems.seasonal.model import rates_kernel
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, block_ages, gaps_before
from moo_owf.problems.seasonal.model.costing import cost_independently, cost_policy
from moo_owf.problems.seasonal.model.incumbent import Incumbent
from moo_owf.problems.seasonal.model.policy import Policy
from moo_owf.problems.seasonal.solvers import branching, cycles
from moo_owf.problems.seasonal.solvers.bounds import age_bound, block_bound
from moo_owf.results.dataset import stored
from tests.problems.seasonal import oracle


def proven_cost(name, instance, **fields):
    result = moo_owf.solve(name, instance=instance, **fields)
    assert result.attrs["proven"]
    assert result.attrs["bound"] == pytest.approx(result["cost"].item())
    return result["cost"].item()


def all_block_schedules(model):
    shape = model.preventive.shape
    blocks = np.array(list(itertools.product((False, True), repeat=shape[0] * shape[1]))).reshape(-1, *shape)
    return block_ages(blocks if model.may_run_to_failure else blocks[blocks.any(axis=2).all(axis=1)])


def poor_incumbent(model):
    """A block in every period, so that the search under test has to find the optimum itself."""
    return Incumbent(model, cost_independently(model, np.ones(model.preventive.shape, int)))


def search_every_choice(model, search):
    best = poor_incumbent(model)
    for maintained in itertools.product((True, False)[: 1 + model.may_run_to_failure], repeat=len(model.oldest)):
        assert search(model, np.array(maintained), best, Control()) == np.inf
    return best.cost


@pytest.mark.parametrize("seed", range(12))
def test_the_age_policy_matches_the_linear_programme(seed):
    fields = {"max_wait": seed // 3 % 2 * 2, "max_age": 3 if seed >= 6 else None, "allow_run_to_failure": False}
    instance = oracle.random_instance(seed, components=(2, 1, 2, 2, 2, 2, 3, 3, 3, 2, 2, 1)[seed], **fields)
    assert proven_cost("arp", instance) == pytest.approx(oracle.best_age_policy(instance), rel=1e-5)


def test_max_age_binds_only_the_components_that_gain_from_preventive_work():
    instance = oracle.random_instance(3, max_age=2)
    instance["components"][1]["preventive_cost"] = 200
    result = moo_owf.solve("arp", instance=instance)
    costs = {left: oracle.best_age_policy(instance, left) for left in ((), (0,), (1,), (0, 1))}
    assert min(costs, key=costs.get) == (1,)
    assert result["cost"].item() == pytest.approx(costs[1,], rel=1e-5)
    assert "c1: run to failure" in result["description"].item()


@pytest.mark.parametrize("seed", range(6))
def test_the_block_policy_matches_the_mixed_integer_programme(seed):
    instance = oracle.random_instance(seed, max_wait=seed % 2)
    assert proven_cost("brp", instance) == pytest.approx(oracle.best_block_policy(instance), rel=1e-4)


@pytest.mark.parametrize("seed", range(36))
def test_the_cycle_search_and_its_bound_agree_with_brute_force(seed):
    sizes = ((1, 4, 3), (2, 3, 2), (3, 2, 2), (4, 3, 1), (2, 1, 6), (2, 7, 1))[seed // 3 % 6]
    instance = oracle.random_instance(seed, *sizes, allow_run_to_failure=seed < 18)
    model = oracle.build("brp", instance).model
    schedules = all_block_schedules(model)
    least = rates_kernel.score(model, schedules, np.zeros_like(schedules))[:, 0].min()
    assert search_every_choice(model, cycles.search_cycles) == pytest.approx(least, rel=1e-7)
    for bound in (block_bound(model, Control()), age_bound(model, None, Control())):
        assert 0.5 * least < bound.overall(model) <= least * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_branching_with_delay_and_its_bound_agree_with_brute_force(seed):
    instance = oracle.random_instance(seed, 2, *((2, 2), (3, 1))[seed % 2], max_wait=2, allow_run_to_failure=seed < 3)
    model = oracle.build("brp", instance).model
    least = min(cost_policy(model, Policy(ages), Control()).cost(model) for ages in all_block_schedules(model))
    assert search_every_choice(model, branching.search_delayed_blocks) == pytest.approx(least, rel=1e-6)
    assert 0.5 * least < age_bound(model, None, Control()).overall(model) <= least * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(9))
def test_the_modified_block_policy_agrees_with_brute_force(seed):
    instance = oracle.random_instance(seed, 1, 3, 2, max_wait=seed // 6, allow_run_to_failure=False)
    instance["components"][0]["weibull_scale"] += seed % 4
    model = oracle.build("mbrp", instance).model
    least = min(
        cost_independently(model, np.array([ages])).cost(model)
        for blocks in all_block_schedules(model)[:, 0] == 1
        for ages in itertools.product(
            *(
                range(1, gap + 1) if block else [INFINITE_AGE]
                for block, gap in zip(blocks, gaps_before(blocks), strict=True)
            )
        )
    )
    best = poor_incumbent(model)
    assert branching.search_modified_blocks(model, best, Control()) == np.inf
    assert best.cost == pytest.approx(least, rel=1e-6)
    assert proven_cost("mbrp", instance) == pytest.approx(least, rel=1e-6)


@pytest.mark.parametrize("name", ["brp", "arp", "mbrp"])
@pytest.mark.parametrize(
    "change",
    [{"weibull_shape": 1}, {"weibull_shape": 0.5}, {"corrective_cost": 10}, {"corrective_cost": 3}],
    ids=str,
)
def test_running_to_failure_wins_where_prevention_cannot_pay(name, change):
    result = moo_owf.solve(name, components={"component": change}, setup_cost=2)
    assert result["description"].item() == "run to failure"
    assert result.attrs["proven"]
    assert result["cost"].item() == pytest.approx(oracle.cost_of_running_to_failure(stored(result, "instance")))


def test_running_to_failure_beats_the_cell_of_table_5():
    assert proven_cost("brp", "double_separate") == pytest.approx(43.108, abs=5e-4)
    assert proven_cost("brp", "double_separate", allow_run_to_failure=False) == pytest.approx(43.48, abs=5e-3)


@pytest.mark.parametrize("name", ["brp", "arp", "mbrp"])
def test_a_table_of_the_cosine_gives_the_cosines_result(name):
    season = 1 + 0.4 * np.cos(2 * np.pi * np.arange(12) / 12)
    tables = {"component": {"preventive_cost": 10 * season, "corrective_cost": 50 * season}}
    assert proven_cost(name, "single", components=tables) == pytest.approx(proven_cost(name, "single", seasonality=0.4))


@pytest.mark.parametrize("name", ["brp", "arp", "mbrp"])
def test_costs_of_zero_are_answered(name):
    assert proven_cost(name, "single", components={"component": {"preventive_cost": 0, "corrective_cost": 0}}) == 0


@pytest.mark.parametrize("name", ["arp", "mbrp"])
def test_too_large_an_instance_names_the_algorithm_to_use(name):
    with pytest.raises(InputError, match=r"too large for algorithm=exact.*algorithm=ga"):
        moo_owf.solve(name, instance="turbine")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["arp", "mbrp"])
def test_on_request_too_large_an_instance_gets_a_heuristics_policy_and_a_bound(name):
    keys = {"instance": "turbine", "cycle_years": 4}
    result = moo_owf.solve(name, heuristic_if_too_large=True, **keys)
    assert "too large" in stored(result, "notes")[0]
    assert not result.attrs["proven"]
    assert 0 < result.attrs["bound"] < result["cost"].item() < moo_owf.solve("brp", **keys)["cost"].item()


@pytest.mark.parametrize("wait", [0, 1])
def test_too_large_a_block_instance_gets_a_schedule_and_a_bound(wait):
    instance = oracle.random_instance(0, components=12, periods=6, max_wait=wait)
    result = moo_owf.solve("brp", instance=instance)
    assert "too large" in stored(result, "notes")[0]
    assert not result.attrs["proven"]
    sequential = moo_owf.solve("brp", instance=instance, algorithm="sequential")
    assert 0.8 * result["cost"].item() < result.attrs["bound"] < result["cost"].item() <= sequential["cost"].item()


@pytest.mark.parametrize(
    ("name", "instance", "fields"),
    [
        ("brp", "triple", {"cycle_years": 2}),
        ("brp", "double_mixed_costs", {"max_wait": 2}),
        ("arp", "double", {}),
        pytest.param("mbrp", "single_long", {}, marks=pytest.mark.slow),
        ("mbrp", "single", {}),
    ],
)
def test_a_stop_at_any_point_leaves_a_policy_and_a_valid_bound(name, instance, fields):
    from moo_owf.jobs.choices import job_from_choices
    from moo_owf.jobs.run import execute

    job = job_from_choices(name, {"instance": instance, "seasonality": 0.2, **fields})
    optimum = execute(job)["cost"].item()
    for checks in (0, 3, 10, 30, 100, 300, 600, 1000):
        result = execute(job, oracle.StopsAfter(checks))
        assert result.attrs["bound"] <= optimum * (1 + 1e-7) <= result["cost"].item() * (1 + 2e-7)
        assert not result.attrs["proven"] or result["cost"].item() == pytest.approx(optimum)
