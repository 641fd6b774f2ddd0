"""The options that a farm switches on, against brute force on chains that are written out."""

import itertools
import math

import numpy as np
import pytest

import moo_owf
from moo_owf.core.control import Control
from moo_owf.core.errors import InputError
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE
from moo_owf.problems.seasonal.model.policy import postponed
from moo_owf.problems.seasonal.solvers import block_choosers, exact
from tests.problems.seasonal import oracle

NAMES = ("brp", "arp", "mbrp")


def campaign_instance(seed, components, periods, years):
    rng, turbines = np.random.default_rng(seed), (1, 3, 40)[seed % 3]
    fields = {"setup_rule": "campaign", "turbines": turbines, "repeat_failures": seed % 2 == 1}
    instance = oracle.random_instance(seed, components, periods, years, **fields)
    instance["campaign_cost"] = rng.uniform(0.5, 4) * turbines
    instance["components"][0]["closed_periods"] = [1] if seed % 4 == 1 else []
    instance["components"][-1]["in_campaign"] = seed % 5 != 2
    instance["components"][-1]["run_to_failure"] = seed % 7 == 6
    if seed % 4 == 3:
        instance["seasonality"], instance["setup_cost"] = 0, 2
        for each in instance["components"]:
            each |= {key: float(np.mean(each[key])) for key in ("preventive_cost", "corrective_cost")}
    return instance


def all_rows(name, periods):
    if name == "arp":
        return list(itertools.product((*range(1, 8), math.inf), repeat=periods))
    rows = []
    for blocks in itertools.product((False, True), repeat=periods):
        gaps = [next((gap for gap in range(1, periods) if blocks[t - gap]), periods) for t in range(periods)]
        ages = [range(1, 2 if name == "brp" else gap + 1) for gap in gaps]
        rows += itertools.product(*(each if block else [math.inf] for block, each in zip(blocks, ages, strict=True)))
    return rows


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("name", "sizes"), [("brp", (3, 2, 2)), ("arp", (2, 2, 1)), ("mbrp", (2, 2, 2))])
def test_the_campaign_search_agrees_with_brute_force(name, sizes, seed, monkeypatch):
    instance = campaign_instance(seed, *sizes)
    instance["allow_run_to_failure"] = name == "arp" or seed < 8
    # The search has to find the optimum itself.
    monkeypatch.setattr(exact, "_improve", lambda *arguments: None)
    proof = exact.prove(oracle.build(name, instance))
    assert proof.closed
    rows = all_rows(name, sizes[1] * sizes[2])
    assert proof.best.cost == pytest.approx(oracle.best_campaign_cost(instance, rows), rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_the_ranking_of_modified_blocks_finds_the_best_of_a_longer_cycle(seed):
    instance = campaign_instance(seed, 1, 2, 3) | {"campaign_cost": 0}
    instance["components"][0]["weibull_scale"] += 2
    choose = block_choosers.modified_block_chooser(oracle.build("mbrp", instance).model, Control())
    least = oracle.best_campaign_cost(instance, all_rows("mbrp", 6))
    assert choose(0, np.zeros(6)).lower == pytest.approx(least, rel=1e-5)


def test_a_ranking_that_gives_up_proves_nothing_and_still_bounds(monkeypatch):
    fields = {"instance": "double_dear", "setup_rule": "campaign", "turbines": 5, "seasonality": 0.3}
    optimum = moo_owf.solve("mbrp", **fields)
    monkeypatch.setattr(block_choosers, "_MOST_COSTED", 1)
    proof = exact.prove(oracle.build("mbrp", fields.pop("instance"), **fields))
    assert optimum.attrs["proven"]
    assert not proof.closed
    assert 0.9 * optimum["cost"].item() < proof.open_bound < optimum["cost"].item()


@pytest.mark.parametrize("name", NAMES)
def test_a_stop_at_any_point_leaves_a_valid_bound(name):
    problem = oracle.build(name, "double_dear", setup_rule="campaign", turbines=3, setup_cost=9, seasonality=0.1)
    optimum = exact.prove(problem).best.cost
    for checks in (0, 5, 20, 60, 150):
        problem.control = oracle.StopsAfter(checks)
        proof = exact.prove(problem)
        assert min(proof.open_bound, proof.best.cost) <= optimum * (1 + 1e-7)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("wait", [0, 2])
def test_searches_and_delayed_repair_stay_above_the_bound_and_near_it(name, wait):
    fields = {"instance": campaign_instance(5, 3, 4, 1), "max_wait": wait}
    best = moo_owf.solve(name, **fields)
    found = moo_owf.solve(name, algorithm="local_search", **fields)["cost"].item()
    again = moo_owf.solve(name, algorithm="evaluate", decision=oracle.decision(best), **fields)
    assert best.attrs["bound"] <= found * (1 + 1e-7) < 1.02 * best["cost"].item()
    assert again["cost"].item() == pytest.approx(best["cost"].item())


def test_a_joint_decision_gives_campaigns_to_its_components_only():
    instance = campaign_instance(0, 2, 2, 1)
    result = moo_owf.solve("arp", instance=instance, algorithm="evaluate", decision={"joint": ["c0"]})
    instance["components"][1]["run_to_failure"] = True
    assert result["cost"].item() == pytest.approx(oracle.best_campaign_cost(instance, all_rows("arp", 2)), rel=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_closed_periods_bind_the_joint_age_policy_as_in_the_linear_programme(seed):
    instance = oracle.random_instance(seed, max_wait=seed % 2)
    instance["components"][0]["closed_periods"] = [1, 3]
    least = oracle.linear_programme(
        instance, lambda k, t, age: (False,) if age > 0 and k == 0 and t != 1 else (False, True)
    )
    assert moo_owf.solve("arp", instance=instance)["cost"].item() == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize(("name", "components", "wait"), [("brp", 2, 0), ("brp", 2, 1), ("mbrp", 1, 0)])
@pytest.mark.parametrize("seed", range(3))
def test_a_closed_period_is_one_that_is_too_dear(name, components, wait, seed):
    closed, dear = (oracle.random_instance(seed, components, max_wait=wait) for _ in range(2))
    closed["components"][0] |= {"preventive_cost": [0, 3, 0], "closed_periods": [1, 3]}
    dear["components"][0] |= {"preventive_cost": [1e5, 3, 1e5]}
    first, second = (exact.prove(oracle.build(name, each)) for each in (closed, dear))
    assert first.closed
    assert first.best.cost == pytest.approx(second.best.cost, rel=1e-6)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("fields", [{}, {"allow_run_to_failure": False, "max_age": 3}, {"setup_rule": "max"}], ids=str)
def test_no_row_of_genes_puts_work_in_a_closed_period(name, fields):
    instance = campaign_instance(1, 2, 3, 2) | fields
    problem, rng = moo_owf.make_problem(name, instance=instance), np.random.default_rng(0)
    X = np.vstack([rng.uniform(problem.xl, problem.xu, (6, problem.n_var)), problem.xl, problem.xu])
    X = np.vstack([X, problem.mutate(problem.sample(6, rng), rng)])
    result = moo_owf.solve(name, instance=instance, algorithm="evaluate", decision=[problem.decision(x) for x in X])
    assert not result["preventive_chance"].sel(component="c0", period=[1, 4]).any()
    assert problem.evaluate(X) == pytest.approx(np.column_stack([result["cost"], result["failures"]]), rel=1e-9)


def test_work_in_a_closed_period_is_refused_or_waits():
    instance = campaign_instance(1, 1, 3, 2)
    with pytest.raises(InputError, match=r"blocks.c0: no work can be done in period 4"):
        moo_owf.solve("brp", instance=instance, algorithm="evaluate", decision={"blocks": {"c0": [4]}})
    result = moo_owf.solve("arp", instance=instance, algorithm="evaluate", decision={"critical_ages": {"c0": [2] * 3}})
    assert oracle.decision(result) == {"critical_ages": {"c0": [None, 2, 2]}}
    moved = postponed(oracle.build("arp", instance).model, np.array([[2, 5, INFINITE_AGE, 1, INFINITE_AGE, 7]]))
    assert moved.tolist() == [[INFINITE_AGE, 2, INFINITE_AGE, INFINITE_AGE, 1, 7]]


@pytest.mark.parametrize(
    ("closed", "message"), [([13], "count from 1 to periods_per_year=12"), (list(range(1, 13)), "leaves no period")]
)
def test_bad_closed_periods_are_refused(closed, message):
    with pytest.raises(InputError, match=message):
        moo_owf.solve("brp", components={"component": {"closed_periods": closed}}, allow_run_to_failure=False)


@pytest.mark.parametrize("rule", ["max", "separate", "campaign"])
@pytest.mark.parametrize(("scale", "shape"), [(0.2, 1), (1.5, 1), (2, 3), (3, 0.7)])
def test_repeat_failures_give_the_true_rate_and_cost_of_running_to_failure(rule, scale, shape):
    part = {"component": {"weibull_scale": scale, "weibull_shape": shape, "run_to_failure": True}}
    result = moo_owf.solve("brp", components=part, setup_rule=rule, setup_cost=5, repeat_failures=True)
    rate = 12 / (scale * math.gamma(1 + 1 / shape))
    assert (result["failures"].item(), result["cost"].item()) == pytest.approx((rate, 55 * rate))


@pytest.mark.parametrize("name", NAMES)
def test_a_fixed_cost_adds_to_every_cost_and_changes_no_decision(name):
    plain, fixed = (moo_owf.solve(name, seasonality=0.3, fixed_cost=cost) for cost in (0, 7))
    assert oracle.decision(fixed) == oracle.decision(plain)
    for value in ("cost", "corrective_cost", "baseline_cost"):
        assert fixed[value].values == pytest.approx(plain[value].values + 7)
    assert fixed.attrs["bound"] == fixed["cost"].item()
    first, second = (moo_owf.make_problem(name, objectives=1, fixed_cost=cost) for cost in (0, 7))
    assert second.evaluate(second.xl) == pytest.approx(first.evaluate(first.xl) + 7)
