import numpy as np
import pytest

from moo_owf.core.weibull import mean_life
from moo_owf.problems.routes.model.renewals import Life, Outlook, follow


def simulated_failures(life, age, jobs, steps, runs=40_000):
    """In continuous time. The first job lapses after a failure, and the later ones go ahead."""
    rng = np.random.default_rng(0)

    def left(age):
        return life.scale * ((age / life.scale) ** life.shape + rng.exponential(size=runs)) ** (1 / life.shape) - age

    failure, counts = left(age), np.zeros(runs)
    for number, (time, factor) in enumerate([*jobs, (steps, 0)]):
        while (due := failure < time).any():
            counts, failure = counts + due, failure + due * left(0)
        failure = np.where((counts == 0) | (number > 0), time + left((age + time) * (1 - factor)), failure)
    return counts.mean(), counts.std() / runs**0.5


@pytest.mark.parametrize(("scale", "shape", "age"), [(20, 3, 18), (8, 2, 0), (40, 0.7, 5), (100, 3, 300), (6, 4, 2)])
@pytest.mark.parametrize("jobs", [[], [(3, 1)], [(4, 0.5), (15, 1)]])
def test_expected_failures_meet_a_simulation_in_continuous_time(scale, shape, age, jobs):
    factors = np.zeros((1, 24))
    for step, factor in jobs:
        factors[0, step] = factor
    history = follow(Life(scale, shape), np.array([age]), factors)
    mean, error = simulated_failures(Life(scale, shape), age, jobs, 24)
    # Putting each failure in the middle of its step is good to a percent for lives of several steps.
    assert history.failures.sum() == pytest.approx(mean, abs=4 * error + 0.01 * mean)
    assert history.end_chances.sum() == pytest.approx(1)


@pytest.mark.parametrize("rate", [1e-6, 0.01, 0.6, 30])
def test_failures_without_memory_are_counted_in_full(rate):
    history = follow(Life(1 / rate, 1), np.array([0.0, 77]), np.zeros((2, 5)))
    assert history.failures == pytest.approx(np.full((2, 5), rate), rel=1e-7)


@pytest.mark.parametrize(("scale", "shape"), [(0.3, 3), (2, 2), (5, 0.8)])
def test_the_long_run_rate_is_one_over_the_mean_life(scale, shape):
    failures = follow(Life(scale, shape), np.zeros(1), np.zeros((1, 400))).failures
    assert failures[0, -1] == pytest.approx(1 / mean_life(scale, shape))


def test_the_outlook_finds_the_textbook_age_and_cost():
    ages = np.linspace(0, 200, 20_001)[1:]
    survival = np.exp(-((ages / 96) ** 3))
    rates = (survival + 4 * (1 - survival)) / (np.cumsum(survival) * 0.01)
    short, long = (Outlook(Life(96, 3), np.full(steps, 4.0), np.ones(steps)) for steps in (1_000, 1_500))
    assert (long.cost_to_go(np.zeros(1)) - short.cost_to_go(np.zeros(1))) / 500 == pytest.approx(rates.min(), rel=0.005)
    assert long.replacement_step(10) == pytest.approx(ages[rates.argmin()] - 10, abs=1)
    assert Outlook(Life(96, 1), np.full(50, 4.0), np.zeros(50)).replacement_step(100) is None
