import pytest

from moo_owf.problems.repair_kit import reproduce
from moo_owf.problems.repair_kit.reproduce import Case


def test_the_preset_agrees_with_the_published_costs_of_fifty_turbines():
    """Table 6 has 7,715 without resupply and 124 with it."""
    for resupply, published in ((False, 7715.48), (True, 123.98)):
        costs = reproduce._solve_all([Case(resupply, 50, 200, weather) for weather in reproduce.WEATHER], 0)
        assert (costs["gap %"] == 0).all()
        assert costs["cost"].mean() == pytest.approx(published, abs=3 * (costs["cost variance"].mean() / 4) ** 0.5)


def test_three_jobs_a_day_force_more_downtime_than_the_published_cost():
    forced = [reproduce._forced_downtime(Case(True, 100, 200, weather, 3)) for weather in reproduce.WEATHER]
    assert sum(each["downtime forced by the job limit"] for each in forced) / 5 > 3 * 1131.77
