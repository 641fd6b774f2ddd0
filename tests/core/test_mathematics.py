import itertools
import math
import pickle
from decimal import Decimal

import numpy as np
import pytest
from scipy import integrate, stats

from moo_owf.core import weibull
from moo_owf.core.control import Control
from moo_owf.core.deadline import NO_DEADLINE, Deadline
from moo_owf.core.estimates import Estimate, estimate, is_beyond_noise, is_within_noise, quantile, standard_error
from moo_owf.core.power import mean_power, share_of_rated_power
from moo_owf.core.proofs import gap_is_closed
from moo_owf.core.streams import Stream, generator


@pytest.mark.parametrize("shape", [0.5, 1, 3.5])
def test_weibull_lives_agree_with_scipy(shape):
    law, ages = stats.weibull_min(shape, scale=40), np.array([0, 0.5, 12, 90])
    assert weibull.mean_life(40, shape) == pytest.approx(law.mean())
    assert weibull.survival(ages, 40, shape) == pytest.approx(law.sf(ages))
    assert weibull.failure_chance(ages, 3, 40, shape) == pytest.approx(1 - law.sf(ages + 3) / law.sf(ages))
    assert weibull.survival_sum_from(30, 40, shape) == pytest.approx(law.sf(np.arange(30, 10**5)).sum(), rel=1e-3)


def test_the_hazard_keeps_its_digits_at_a_great_age():
    exact = (Decimal(10**12 + 1) / 50) ** 2 - (Decimal(10**12) / 50) ** 2
    assert weibull.hazard_over(1e12, 1, 50, 2) == pytest.approx(float(exact), rel=1e-12)


def test_mean_power_agrees_with_quadrature():
    def curve(speed):
        return 3 * share_of_rated_power(np.asarray(speed), 3, 12)

    exact = integrate.quad(lambda v: curve(v) * stats.weibull_min.pdf(v, 2.2, scale=9), 3, 25, points=[12])[0]
    assert mean_power(curve, np.linspace(3, 25, 2001), [9], [2.2]) == pytest.approx([exact], rel=1e-4)


def test_standard_errors_of_values_and_of_batches():
    values = np.random.default_rng(0).gamma(2, size=60)
    assert estimate(values) == pytest.approx((values.mean(), stats.sem(values)))
    assert standard_error(values, fitted=2) == pytest.approx(stats.sem(values, ddof=2))
    assert standard_error(values, np.arange(60) // 10) == pytest.approx(stats.sem(values.reshape(6, 10).mean(axis=1)))
    assert math.isnan(standard_error(values[:1]))


def test_a_quantiles_error_is_the_scatter_between_samples():
    found = np.array([quantile(sample, 0.9) for sample in np.random.default_rng(1).normal(size=(400, 500))])
    assert found[:, 0].mean() == pytest.approx(stats.norm.ppf(0.9), abs=0.02)
    assert found[:, 1].mean() == pytest.approx(found[:, 0].std(), rel=0.1)


@pytest.mark.parametrize(
    ("lower", "upper", "closed"),
    [
        (100, 100, True),
        (100 - 1e-10, 100, True),
        (math.inf, 100, True),
        (100 - 1e-8, 100, False),
        (math.inf, math.inf, False),
        (-math.inf, -math.inf, False),
        (math.nan, 100, False),
        (100, math.nan, False),
    ],
)
def test_only_bounds_that_meet_close_a_gap(lower, upper, closed):
    assert gap_is_closed(lower, upper, 1e-9) is closed


def test_the_nearer_deadline_counts():
    control = Control()
    assert control.seconds_left() == math.inf and min(NO_DEADLINE, Deadline.after(5)) != NO_DEADLINE
    control.set_time_limit(1000)
    assert control.seconds_left(Deadline.after(-1)) == 0 and not control.should_stop()
    with control.at_most(0):
        assert control.should_stop()
    assert 0 < control.seconds_left() <= 1000


def test_the_searches_share_no_stream_with_a_sample():
    stored = {Stream.KIT_SCENARIOS: [0], Stream.KIT_TUNING_TRIPS: [1], Stream.KIT_FRESH_TRIPS: [2]}
    stored |= {Stream.KIT_SAILED_TRIPS: [3], Stream.NEXT_PM_LIFETIMES: []}
    for stream, prefix in stored.items():
        assert generator(7, stream, 4).random() == np.random.default_rng([7, *prefix, 4]).random()
    positions = [(), (0,), (1,), (2,), (1, 0)]
    samples = {generator(7, *each[:1], *each[1]).random() for each in itertools.product(stored, positions)}
    others = [generator(7, stream, *place).random() for stream in set(Stream) - set(stored) for place in positions]
    assert len(set(others)) == len(others) and not samples & set(others)


@pytest.mark.parametrize(
    "mean, error, beyond, within",
    [
        (2.1, 1, True, False),
        (2, 1, False, True),
        (-2, 1, False, True),
        (-2.1, 1, False, False),
        (0, 0, False, True),
        (5, float("nan"), False, False),
    ],
)
def test_noise_is_two_standard_errors(mean, error, beyond, within):
    assert (is_beyond_noise(Estimate(mean, error)), is_within_noise(Estimate(mean, error))) == (beyond, within)


def test_a_deadline_keeps_its_time_left_on_another_clock(monkeypatch):
    sent = pickle.dumps([Deadline.after(100), NO_DEADLINE])
    monkeypatch.setattr("time.monotonic", lambda: 1e12)
    assert [each.seconds_left() for each in pickle.loads(sent)] == [pytest.approx(100, abs=5), math.inf]
