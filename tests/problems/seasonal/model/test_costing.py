"""The cost of a given policy, against the joint chain written out and against simulation."""

import numpy as np
import pytest

import moo_owf
from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model import rates_kernel
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, gaps_before
from moo_owf.problems.seasonal.model.costing import cost_independently, cost_jointly
from moo_owf.problems.seasonal.model.policy import Policy
from moo_owf.problems.seasonal.model.single_component_kernel import greatest_age
from tests.problems.seasonal import oracle


def random_ages(rng, shape, greatest):
    return np.where(rng.random(shape) < 0.4, rng.integers(1, greatest + 1, shape), INFINITE_AGE)


@pytest.mark.parametrize("seed", range(18))
def test_marginal_chances_give_the_cost_of_the_joint_chain(seed):
    rng, wait = np.random.default_rng(seed), seed // 3 % 3
    instance = oracle.random_instance(seed, components=2 + (seed < 3), periods=2, years=2, max_wait=wait)
    model = oracle.build("arp", instance).model
    ages = random_ages(rng, model.preventive.shape, 1 if seed < 9 else 6)
    waits = rng.integers(0, wait + 1, ages.shape)
    expected = oracle.policy_cost(instance, ages, waits)
    assert cost_independently(model, ages, waits).cost(model) == pytest.approx(expected, rel=1e-7)
    assert rates_kernel.score(model, ages[None], waits[None])[0, 0] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_joint_repairs_match_the_linear_programme_and_beat_own_waits(seed):
    instance = oracle.random_instance(seed, max_wait=1 + seed % 2)
    model = oracle.build("brp", instance).model
    ages = random_ages(np.random.default_rng(seed), model.preventive.shape, 2)
    cost = cost_jointly(model, Policy(ages), Control()).cost(model)
    assert cost == pytest.approx(oracle.policy_cost(instance, ages), rel=1e-5)
    assert cost <= cost_independently(model, ages).cost(model) * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_a_single_components_own_waits_are_the_best(seed):
    instance = oracle.random_instance(seed, components=1, periods=5, max_wait=3)
    model = oracle.build("arp", instance).model
    ages = random_ages(np.random.default_rng(seed), model.preventive.shape, 3)
    assert cost_independently(model, ages).cost(model) == pytest.approx(oracle.policy_cost(instance, ages), rel=1e-5)


def assert_simulation_agrees(result, instance, decide):
    means, errors = oracle.simulate(instance, decide)
    assert (abs(means - [result["cost"][0], result["failures"][0]]) < 4 * errors).all()
    assert errors[0] < 0.005 * means[0]


@pytest.mark.parametrize(("name", "seed"), [("arp", 0), ("arp", 4), ("arp", 2), ("brp", 3), ("brp", 5)])
def test_the_stored_joint_policy_costs_what_is_reported_when_simulated(name, seed):
    instance = oracle.random_instance(seed, components=2 + (name == "arp"), periods=4, max_wait=2)
    result = moo_owf.solve(name, instance=instance)
    table = result["joint_policy"]

    def decide(t, ages):
        states = [table.indexes[f"state_{k}"] for k in range(len(ages))]
        places = [axis.get_indexer(np.minimum(age, axis.max())) for axis, age in zip(states, ages, strict=True)]
        return table.values[(t, *places)] >> np.arange(len(ages))[:, None] & 1 > 0

    assert_simulation_agrees(result, instance, decide)


@pytest.mark.parametrize(("name", "seed"), [("brp", 0), ("mbrp", 1), ("arp", 2)])
def test_a_heuristics_policy_for_many_components_costs_what_is_reported_when_simulated(name, seed):
    instance = oracle.random_instance(seed, components=7, periods=3, years=2, max_wait=2)
    result = moo_owf.solve(name, instance=instance, algorithm={"name": "local_search", "restarts": 0})
    critical = np.nan_to_num(result["critical_age"].values[0], nan=np.inf)
    waits = np.array([np.resize(row, 6) for row in oracle.decision(result)["waits"].values()])
    assert waits.any()
    assert_simulation_agrees(
        result, instance, lambda t, ages: np.where(ages > 0, ages >= critical[:, [t]], -ages >= waits[:, [t]])
    )


def test_a_policy_scores_the_same_whatever_stands_before_it():
    rng, model = np.random.default_rng(0), oracle.build("arp", oracle.random_instance(0, components=4)).model
    ages = np.repeat(random_ages(rng, (1, 4, 3), 4), 30, axis=0)
    ages[np.arange(30), rng.integers(4, size=30), rng.integers(3, size=30)] = rng.integers(1, 5, 30)
    waits = np.zeros_like(ages)
    alone = np.vstack([rates_kernel.score(model, ages[[row]], waits[[row]]) for row in range(30)])
    assert np.array_equal(rates_kernel.score(model, ages, waits), alone)


def test_a_part_that_cannot_fail_before_its_critical_age_costs_only_its_replacements():
    component = {"weibull_scale": 5000, "weibull_shape": 100}
    decision = {"critical_ages": {"component": [6] * 12}}
    result = moo_owf.solve("arp", algorithm="evaluate", decision=decision, components={"component": component})
    assert result["cost"].item() == pytest.approx(2 * 10)


def test_greatest_age_and_gaps_agree_with_counting():
    rng = np.random.default_rng(0)
    for _ in range(100):
        latest = random_ages(rng, 5, 14)
        counted = max(
            next((age for age in range(1, 40) if age >= latest[(s + age) % 5]), INFINITE_AGE) for s in range(5)
        )
        assert greatest_age(latest) == counted
        gaps = [next((gap for gap in range(1, 5) if latest[t - gap] < INFINITE_AGE), 5) for t in range(5)]
        assert gaps_before(latest < INFINITE_AGE).tolist() == gaps
