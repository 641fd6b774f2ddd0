import numpy as np
import pytest
from pytest import approx

from moo_owf.problems.next_pm.model.campaigns import cost_of_orders, fleet_ages, plan_campaigns
from moo_owf.problems.next_pm.model.lives import corrective_costs
from tests.problems.next_pm.oracle import Costs, instance, seasonal_fields


def simulated_orders(case, ages, months, replace, lifetimes=20_000):
    rng, costs = np.random.default_rng(0), Costs(case)
    scale, shape = (
        np.array([getattr(part, key) for part in case.components]) for key in ("weibull_scale", "weibull_shape")
    )
    age, ordered, paid = np.tile(ages, (lifetimes, 1, 1)), np.tile(replace, (lifetimes, 1, 1)), np.zeros(lifetimes)
    for month in range(case.start + 1, case.horizon + 1):
        failed = rng.random(age.shape) > np.exp((age / scale) ** shape - ((age + 1) / scale) ** shape)
        ordered &= ~failed
        done, age = ordered & (months == month)[:, None], age + 1
        for place, part in enumerate(case.components):
            paid += (failed[..., place] * costs.in_month(part.corrective_cost, month)).sum(axis=1)
            paid += (done[..., place] * costs.stated_cost(part, month, age[..., place])).sum(axis=1)
        paid += case.corrective_setup_cost * failed.any(axis=2).sum(axis=1)
        paid += case.preventive_setup_cost * done.any(axis=(1, 2))
        age[failed | done] = 0
    return paid / case.months


@pytest.mark.parametrize("seed", range(3))
def test_the_cost_of_orders_is_that_of_playing_them(seed):
    fields, rng = seasonal_fields(seed, most_components=3, longest_horizon=20), np.random.default_rng(seed)
    fleet = [
        {"name": name, "ages": {part["name"]: rng.uniform(0, 3) for part in fields["components"]}} for name in "ABC"
    ]
    case = instance(fields, fleet=fleet, campaigns={}, start=seed, preventive_setup_cost=100)
    plan, ages = plan_campaigns(case, case.campaigns), fleet_ages(case)
    plan = plan._replace(bookings=plan.bookings._replace(month=np.array([2, 2, case.months])))
    replace = np.array([np.ones(ages.shape[1], bool), np.arange(ages.shape[1]) == 0, np.zeros(ages.shape[1], bool)])
    played = simulated_orders(case, ages, plan.month_index, replace)
    assert cost_of_orders(plan, ages, replace) == approx(played.mean(), abs=4 * played.std() / len(played) ** 0.5)
    assert cost_of_orders(plan, ages, replace & False) == approx(np.sum(corrective_costs(case, ages)))
