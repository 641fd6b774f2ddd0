import math

import numpy as np
import pytest
from pytest import approx

from moo_owf.problems.next_pm.model.instance import Visit
from moo_owf.problems.next_pm.model.lives import corrective_only_cost, monthly_hazard
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.curves import component_curves
from tests.problems.next_pm.oracle import Oracle, instance, random_fields, seasonal_fields, seeds


def rotor(**fields):
    return instance("rotor", components={"rotor": fields})


def every_component(**fields):
    return {str(place): fields for place in range(4)}


@pytest.mark.parametrize("fields", [random_fields, seasonal_fields])
@pytest.mark.parametrize("seed", seeds(30, quick=10))
def test_plans_agree_with_the_enumeration_of_failure_subsets(fields, seed):
    case = instance(fields(seed))
    planner, oracle = Planner(case), Oracle(case)
    assert planner.model.component_rate == approx([oracle.component_rate(part) for part in case.components])
    assert planner.model.turbine_rate == approx(oracle.rate, rel=1e-10)
    score, month, replace = oracle.best(case.start, oracle.ages)
    assert planner.score_of(planner.best_visit()) * case.months == approx(score, rel=1e-10)
    assert planner.plan(planner.ages[None]).score[0] == approx(score, rel=1e-10)
    if month and oracle.score(case.start, oracle.ages, month, replace)[1] < 0.999:
        assert planner.best_visit() == planner.visit(month, np.array(replace))

    rng = np.random.default_rng(seed)
    for month in [None, *rng.integers(case.start + 1, case.horizon + 1, 4).tolist()]:
        replace = rng.random(len(case.components)) < 0.5
        visit = planner.visit(month or planner.no_visit, replace)
        score, risk = oracle.score(case.start, oracle.ages, month, replace)
        assert planner.score_of(visit) * case.months == approx(score, rel=1e-10)
        assert planner.failure_risk(planner.month_index(visit)) == approx(risk, abs=1e-12)

    if fields is seasonal_fields:
        return
    virtual = [[oracle.virtual_cost(part, case.start, age) for age in range(12)] for part in case.components]
    assert component_curves(planner)["virtual_cost"].values[:, :12] == approx(np.array(virtual), abs=1e-9)


def test_a_falling_hazard_beside_rising_ones_agrees_with_the_oracle():
    parts = random_fields(3)
    early = {"name": "early", "weibull_scale": 3, "weibull_shape": 0.75, "corrective_cost": 50, "preventive_cost": 1}
    case = instance({**parts, "start": 0, "components": [*parts["components"], early]})
    planner, oracle = Planner(case), Oracle(case)
    assert planner.score_of(planner.best_visit()) * case.months == approx(oracle.best(0, oracle.ages)[0], rel=1e-10)
    assert "early" not in planner.best_visit().replace


@pytest.mark.parametrize("fields", [random_fields, seasonal_fields])
@pytest.mark.parametrize("seed", range(6))
def test_corrective_cost_agrees_with_a_recursion_over_all_ages(fields, seed):
    case = instance(fields(seed, most_components=3, longest_horizon=12))
    oracle = Oracle(case)
    assert corrective_only_cost(case) * case.months == approx(oracle.corrective_cost(case.start, oracle.ages))


def test_long_run_costs_and_critical_ages_of_the_papers_turbine():
    planner = Planner(instance())
    assert planner.model.turbine_rate == approx(9.891662, abs=1e-6)
    assert planner.long_run.rate == approx([2.3705, 1.6611, 3.6915, 2.4234], abs=1e-4)
    assert component_curves(planner)["critical_age"].values.tolist() == [43, 43, 38, 51]


@pytest.mark.parametrize(
    ("setup", "costs", "age"),
    [(5, {"preventive_cost": 65}, 61), (10, {"value_loss": 0.3}, 48), (10, {"preventive_cost": 50}, 42)],
)
def test_critical_age_of_the_generator(setup, costs, age):
    planner = Planner(instance(preventive_setup_cost=setup, components={"generator": costs}))
    assert component_curves(planner)["critical_age"].sel(component="generator") == age


@pytest.mark.parametrize(("value_loss", "month"), [(0.5, 64), (1.02, 73), (1.15, 77), (1.21, 80), (1.22, None)])
def test_prevention_ends_at_the_critical_value_loss(value_loss, month):
    assert Planner(rotor(value_loss=value_loss)).best_visit().month == month


@pytest.mark.parametrize("seed", range(10))
def test_waiting_without_a_failure_leaves_the_plan_as_it_is(seed):
    fields = {**random_fields(seed), "start": 0}
    first = Planner(instance(fields))
    visit = first.best_visit()
    waited = (visit.month or first.instance.horizon) - 1
    assert Planner(instance(fields, first.ages + waited, start=waited)).best_visit() == visit


@pytest.mark.parametrize("seed", range(5))
def test_the_unit_of_money_and_the_order_of_components_do_not_matter(seed):
    fields = random_fields(seed)

    def in_millionths(record):
        return {key: value * 1e6 if key.endswith(("cost", "loss")) else value for key, value in record.items()}

    scaled = {**in_millionths(fields), "components": [in_millionths(part) for part in fields["components"][::-1]]}
    plain, other = Planner(instance(fields)), Planner(instance(scaled))
    assert other.best_visit().month == plain.best_visit().month
    assert other.best_visit().replace == plain.best_visit().replace[::-1]
    assert other.score_of(other.best_visit()) == approx(1e6 * plain.score_of(plain.best_visit()))


@pytest.mark.parametrize("age", [600, 1e4, 1e15])
def test_a_very_old_component_is_replaced_at_once_or_fails_for_certain(age):
    planner = Planner(rotor(age=age, value_loss=0))
    assert planner.best_visit() == Visit(month=1, replace=("rotor",))
    risk = 1 - math.exp(-(3 * age**2 + 3 * age + 1) / 100**3)
    expected = risk * 262 + (1 - risk) * 75 + 239 * planner.model.turbine_rate
    assert planner.score_of(planner.best_visit()) == approx(expected / 240)


def test_a_component_too_dear_to_replace_is_left_to_fail():
    planner = Planner(rotor(age=1e15))
    assert planner.best_visit().month is None
    assert planner.score_of(planner.best_visit()) == approx((262 + 239 * planner.model.turbine_rate) / 240)


def test_a_constant_hazard_stays_constant_at_any_age():
    hazard = monthly_hazard(rotor(weibull_shape=1).components, np.array([1, 7.5, 1e9, 1e15]))
    assert hazard == approx(-math.expm1(-0.01), rel=1e-12)


def test_in_the_last_month_only_failures_cost_anything():
    case = instance(ages=(90, 90, 90, 90), start=239)
    planner = Planner(case)
    assert planner.best_visit().month is None
    assert planner.score_of(planner.best_visit()) == approx(corrective_only_cost(case))


@pytest.mark.parametrize(
    "fields",
    [
        {"weibull_shape": 1},
        {"weibull_shape": 1, "preventive_cost": 0, "value_loss": 0},
        {"weibull_shape": 0.5},
        {"weibull_shape": 0.1},
        {"preventive_cost": 1000},
        {"value_loss": 1e4},
        {"weibull_scale": 1e15},
    ],
)
@pytest.mark.parametrize("setup", [0, 10])
def test_no_visit_is_planned_where_prevention_never_pays(fields, setup):
    planner = Planner(instance(preventive_setup_cost=setup, components=every_component(age=20, **fields)))
    assert planner.best_visit().month is None
    assert 0 <= planner.score_of(planner.best_visit()) < math.inf


@pytest.mark.parametrize(("scale", "shape"), [(100, 3), (100, 1), (5000, 1), (600, 0.7), (20_000, 2)])
def test_without_prevention_the_long_run_cost_is_a_failure_per_mean_life(scale, shape):
    long_run = Planner(rotor(weibull_scale=scale, weibull_shape=shape, value_loss=1e6)).long_run
    mean_life = np.exp(-((np.arange(500_000) / scale) ** shape)).sum()
    assert long_run.rate[0] == approx(262 / mean_life, rel=1e-7)
    assert long_run.interval[0] == math.inf


def test_a_short_horizon_leaves_a_components_long_run_cost_alone():
    assert Planner(instance(horizon=12)).long_run.rate == approx(Planner(instance()).long_run.rate)


def test_never_visiting_pays_no_set_up_where_lives_outlast_the_longest_cycle():
    planner = Planner(rotor(weibull_scale=20_000, weibull_shape=1))
    assert planner.model.turbine_rate == approx(262 * -math.expm1(-1 / 20_000), rel=1e-6)


@pytest.mark.parametrize("per_year", [1, 6, 8, 12, 100])
def test_frequent_failures_are_counted_in_full_each_with_its_set_up(per_year):
    life = {"weibull_shape": 1, "weibull_scale": 12 / per_year}
    case = instance("rotor", components={"rotor": life}, count_every_failure=True)
    planner = Planner(case)
    assert corrective_only_cost(case) == approx(262 * per_year / 12)
    assert planner.score_of(planner.best_visit()) == approx(262 * per_year / 12)


@pytest.mark.parametrize("seed", range(4))
def test_a_part_left_to_fail_adds_its_cost_and_leaves_the_plan_alone(seed):
    fields = seasonal_fields(seed)
    fuse = {"name": "fuse", "weibull_scale": 2, "weibull_shape": 1.5, "corrective_cost": 500, "preventive_cost": 0}
    plain = Planner(instance(fields))
    both = Planner(instance({**fields, "components": [*fields["components"], {**fuse, "run_to_failure": True}]}))
    added = corrective_only_cost(instance({**fields, "components": [fuse]}))
    assert both.best_visit() == plain.best_visit()
    assert both.score_of(both.best_visit()) == approx(plain.score_of(plain.best_visit()) + added)
    assert corrective_only_cost(both.instance) == approx(corrective_only_cost(plain.instance) + added)
