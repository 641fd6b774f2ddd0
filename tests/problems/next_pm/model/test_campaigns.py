import itertools
import math

import numpy as np
import pytest
from pytest import approx

from moo_owf.problems.next_pm.model.campaign_bound import score_bound
from moo_owf.problems.next_pm.model.campaign_kernel import Choices
from moo_owf.problems.next_pm.model.campaigns import book_months, fleet_score, plan_campaigns
from tests.problems.next_pm.oracle import instance


def random_choices(seed, turbines=5, months=4):
    rng = np.random.default_rng(seed)
    score, chance, days = (rng.uniform(*span, (turbines, months + 1)) for span in ((0, 100), (0.3, 1), (2, 16)))
    score[rng.random(score.shape) < 0.2] = np.inf
    score[:, -1], chance[:, -1], days[:, -1] = rng.uniform(60, 160, turbines), 0, 0
    return Choices(score, chance, days, float(rng.choice([0, 40, 150])), float(rng.choice([0, 5])), 14.0, 30.0)


def plain_score(choices, months):
    total = sum(choices.score[turbine, month] for turbine, month in enumerate(months))
    for month in set(months):
        visits = [
            (choices.chance[each, month], choices.days[each, month]) for each, own in enumerate(months) if own == month
        ]
        if sum(min(days, choices.room) for _, days in visits) > choices.room:
            return math.inf
        called = 1 - math.prod(1 - chance for chance, _ in visits)
        idle = called * choices.charter_days - sum(chance * days for chance, days in visits)
        total += called * choices.fee + choices.day_rate * max(0, idle)
    return total


@pytest.mark.parametrize("seed", range(20))
def test_the_months_of_a_small_fleet_are_the_best_of_all(seed):
    choices = random_choices(seed)
    bookings = book_months(choices)
    best = min(plain_score(choices, months) for months in itertools.product(range(5), repeat=5))
    assert plain_score(choices, bookings.month.tolist()) == approx(best)
    assert fleet_score(choices, bookings) == approx(best)
    # The score that guides the bound must not be what keeps it below the best.
    assert choices.score.min(axis=1).sum() <= score_bound(choices, 1.05 * best, lambda: False) <= best + 1e-9


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_holds_for_turbines_that_are_alike_and_jobs_that_take_no_time(seed):
    choices = random_choices(seed, months=3)
    score, chance, days = (each[[0, 0, 0, 0, 1]] for each in choices[:3])
    choices = choices._replace(score=score, chance=chance, days=days * (seed % 3))
    best = min(plain_score(choices, months) for months in itertools.product(range(4), repeat=5))
    assert 0.8 * best < score_bound(choices, 1.05 * best, lambda: False) <= best + 1e-9


def test_the_bound_comes_close_for_a_larger_fleet_and_stays_valid_when_it_is_stopped():
    choices = random_choices(1, turbines=40, months=12)._replace(fee=40.0)
    score = fleet_score(choices, book_months(choices))
    assert 0.95 * score < score_bound(choices, score, lambda: False) < score
    assert score_bound(choices, score, lambda: True) == approx(choices.score.min(axis=1).sum())


def test_a_visit_longer_than_the_month_has_it_to_itself():
    score, long_jobs = np.array([[0.0, 5, 100]] * 3), np.array([[45.0, 45, 0]] * 3)
    bookings = book_months(Choices(score, long_jobs / 45, long_jobs, 10.0, 0.0, 0.0, 30.0))
    assert sorted(bookings.month) == [0, 1, 2]


def test_visits_without_stated_days_still_pay_for_their_call():
    fleet = [{"name": name, "ages": {"rotor": 50}} for name in "AB"]
    case = instance("rotor", fleet=fleet, campaigns={})
    plan = plan_campaigns(case, case.campaigns)
    assert plan.month_index[0] == plan.month_index[1] != plan.planner.no_visit
    assert 5 < plan.planner.instance.preventive_setup_cost < 7  # half of 10, and more for the chance of going alone
