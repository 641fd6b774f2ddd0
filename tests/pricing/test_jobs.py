"""The price of a job against arithmetic. In `site`, a turbine earns 4,800 a day, and ship and crew cost 10,000."""

import numpy as np
import pytest

from moo_owf.pricing.demand import failures_per_year
from moo_owf.pricing.jobs import Periods, campaign_cost, job_cost

YEAR = Periods.of_year(1)


@pytest.fixture
def cost_of(farm_of):
    def call(site, action="corrective"):
        farm = farm_of(site)
        return job_cost(farm, farm.description.components[0], action, YEAR)

    return call


def parts(cost):
    return np.concatenate([cost.material, cost.hire, cost.mobilisation, cost.lost_revenue])


def test_a_vessel_hired_for_the_job(site, cost_of):
    site["vessels"][0]["mobilisation_days"] = 10
    assert parts(cost_of(site)) == pytest.approx([50_000, 30_000, 7_000, 13 * 4_800])
    assert cost_of(site).total == pytest.approx(87_000 + 13 * 4_800)
    assert parts(cost_of(site, "preventive")) == pytest.approx([20_000, 10_000, 7_000, 2_400])
    assert cost_of(site, "basic").lost_revenue == pytest.approx(600)


def test_a_vessel_at_the_farm_is_shared_by_its_teams_and_never_mobilised(site, cost_of):
    site["vessels"][0] |= {"count": 1, "teams": 3, "mobilisation_days": 10, "speed_knots": None}
    assert parts(cost_of(site)) == pytest.approx([50_000, 3 * 4_000, 0, 3 * 4_800])
    site["vessels"][0]["own_crew"] = True
    assert cost_of(site).hire == pytest.approx(3 * 3_000)


@pytest.fixture
def chartered(site):
    terms = {"charter_days": 10, "mobilisation_days": 60, "extension_days": 100, "own_crew": True}
    site["vessels"][0] |= terms | {"stays_offshore": True, "shift_hours": 24}
    site["components"] = [{"name": "gear", "failures_per_year": 1e-4, "corrective_cost": 0, "corrective_hours": 12}]
    return site


def test_a_rare_failure_bears_a_whole_charter(chartered, cost_of):
    assert parts(cost_of(chartered)) == pytest.approx([0, 90_000, 7_000, 61 * 4_800], rel=0.005)


def test_frequent_failures_share_a_charter(chartered, cost_of):
    del chartered["layout"]
    chartered["components"][0]["failures_per_year"] = 0.002
    cost = cost_of(chartered | {"turbines": 5_000})
    # A charter serves the failure that called it, and those of the 70.5 days until it leaves.
    jobs = 1 + 10 / 365 * 70.5
    assert (cost.hire, cost.mobilisation) == pytest.approx((90_000 / jobs, 7_000 / jobs), rel=0.03)
    assert 30 < cost.downtime_days < 45


def test_a_trigger_that_is_never_met_gives_a_finite_price(chartered, cost_of):
    chartered["vessels"][0]["trigger_jobs"] = 50
    # It waits for the farm's five years, unless it follows another failure.
    assert 0.9 < cost_of(chartered).downtime_days / (5 * 365 + 61) < 1.001


def test_a_campaign_pays_for_the_shortest_charter(chartered, farm_of):
    assert campaign_cost(farm_of(chartered).vessel("ship"), [4, 12]).tolist() == [7_000 + 6 * 9_000, 7_000]


@pytest.mark.parametrize(("shape", "scale", "age"), [(3, 2, 1), (3, 20, 0), (0.7, 4, 3), (2, 8, 12)])
def test_the_failure_rate_equals_that_of_drawn_lives(site, farm_of, shape, scale, age):
    site["components"][0] |= {"weibull_shape": shape, "weibull_scale_years": scale, "age_years": age}
    rng = np.random.default_rng(0)
    lives = scale * rng.weibull(shape, (200_000, 15))
    lives[:, 0] = scale * ((age / scale) ** shape + rng.exponential(size=len(lives))) ** (1 / shape) - age
    farm = farm_of(site)
    drawn = 2 * (lives.cumsum(axis=1) < 5).sum(axis=1).mean() / 5
    assert failures_per_year(farm, farm.description.components[0]) == pytest.approx(drawn, rel=0.04)


def test_periods_average_the_calendars_days():
    days = np.arange(365.0)
    assert Periods.of_year(12).means(days)[[0, 1, 11]] == pytest.approx([15, 44.5, 349])
    assert Periods(300, 730, 2).means(days) == pytest.approx([182, 182])
    assert Periods(11 * 365 / 12, 365 / 6, 1).totals(np.arange(12.0) + 1) == pytest.approx(13 * 365 / 12)
