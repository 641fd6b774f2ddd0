import numpy as np
import pytest
from pytest import approx

from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.model.rolling_kernel import simulate
from moo_owf.problems.next_pm.report.rolling import RollingPolicy
from moo_owf.search.problem import Context
from tests.problems.next_pm.oracle import instance, random_fields, seasonal_fields
from tests.problems.next_pm.plain_simulation import PlainSimulation


def assert_lifetimes_are_the_plain_ones(case, lifetimes=20):
    planner = Planner(case)
    model, visit = planner.model, planner.best_visit()
    plan = planner.plan_of(planner.own, planner.month_index(visit), planner.replacements(visit))
    draws = np.random.default_rng(0).random((lifetimes, case.horizon + 1, len(case.components)))
    cost, surprise = simulate(model, RollingPolicy(planner, Context()).shortcuts, planner.outlook, plan, draws)
    plain_cost, plain_surprise = PlainSimulation(case, model.component_rate, model.turbine_rate).play(draws)
    assert cost == approx(plain_cost, rel=1e-10)
    assert surprise == approx(plain_surprise, abs=1e-7 * cost.mean())


@pytest.mark.parametrize("fields", [random_fields, seasonal_fields])
@pytest.mark.parametrize("seed", range(6))
def test_each_lifetime_is_that_of_planning_up_to_the_horizon_every_time(fields, seed):
    case = instance(fields(seed, most_components=9, longest_horizon=60), horizon=96 + seed % 3)
    assert_lifetimes_are_the_plain_ones(case)


@pytest.mark.parametrize(
    "rotor", [{}, {"weibull_shape": 0.7}, {"weibull_shape": 40, "weibull_scale": 30, "value_loss": 20}]
)
def test_so_it_is_for_the_papers_turbine_also_with_a_falling_hazard_or_a_certain_failure(rotor):
    assert_lifetimes_are_the_plain_ones(instance(components={"rotor": rotor}), lifetimes=30)
