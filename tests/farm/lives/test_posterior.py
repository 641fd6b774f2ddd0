import math

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import gamma

from moo_owf.farm.lives.fit import fit_weibull
from moo_owf.farm.lives.history import Forecast, contradictions
from moo_owf.farm.lives.posterior import Posterior
from moo_owf.farm.lives.prior import Evidence, Prior
from tests.simulation.hidden_truth import records


def log_likelihood(lives, rate, shape):
    """Life by life, for arrays of rates and shapes."""
    shape, scale = shape[:, None], (1 / rate / gamma(1 + 1 / shape))[:, None]
    at_failures = np.log(shape / scale * (lives.time[lives.failed] / scale) ** (shape - 1)).sum(axis=1)
    return at_failures - ((lives.time / scale) ** shape - (lives.entry / scale) ** shape).sum(axis=1)


@pytest.mark.parametrize(
    ("failures", "years", "own", "common"),
    [(0, 20, 0.6, 0), (7, 10, 0.35, 0.2), (30, 20, 0, 0.5), (40_000, 50_000, 0.35, 0.2), (900, 20, 0.1, 0.05)],
)
def test_faults_at_random_against_quadrature(failures, years, own, common):
    """Even where the records are 90 times the stated rate, and far outside the prior."""
    spread = math.hypot(own, common)
    logs = np.linspace(-8, 6, 400_001)
    density = failures * logs - years * np.exp(logs) + stats.norm.logpdf(logs, math.log(0.5) - spread**2 / 2, spread)
    weights = np.exp(density - density.max())
    mean = np.average(np.exp(logs), weights=weights)
    ends = np.exp(np.interp([0.1, 0.9], np.cumsum(weights) / weights.sum(), logs))
    prior = Prior("pump", 0.5, 1, own, 0, common, Evidence(failures=failures, years=years))
    rates, shapes = Posterior((prior,)).sample(0)
    assert rates.mean() == pytest.approx(mean, abs=0.005 * np.ptp(ends))
    assert np.quantile(rates, [0.1, 0.9]) == pytest.approx(ends, abs=0.01 * np.ptp(ends))
    assert (shapes == 1).all()


def test_wearing_modes_against_a_plain_sampler():
    """Worlds from the prior, weighed by the likelihood of each life. The third mode has no records."""
    rng, count = np.random.default_rng(1), 60_000
    logs = [records(0.15, 2.2, 5, rng, 20), records(0.02, 3, 3, rng, 20), None]
    assert [int(each.failed.sum()) > 0 for each in logs[:2]] == [True, False]
    stated = [(0.08, 3), (0.05, 2.5), (0.3, 2)]
    common, weights, drawn = rng.normal(size=count), np.zeros(count), []
    for (rate, shape), lives in zip(stated, logs, strict=True):
        rates = rate * np.exp(0.3 * common + 0.35 * rng.normal(size=count) - (0.3**2 + 0.35**2) / 2)
        shapes = shape * np.exp(0.25 * rng.normal(size=count))
        weights += log_likelihood(lives, rates, shapes) if lives else 0
        drawn += [rates, shapes]
    weights = np.exp(weights - weights.max())
    error = math.sqrt((weights**2).sum()) / weights.sum()  # of a mean, in standard deviations
    priors = [
        Prior("part", *life, 0.35, 0.25, 0.3, lives and Evidence.of(lives, False))
        for life, lives in zip(stated, logs, strict=True)
    ]
    posterior, normals = Posterior(tuple(priors)), rng.normal(size=(7, 100_000))
    ours = np.log(np.vstack([posterior.life(each, normals[[0, 1 + 2 * each, 2 + 2 * each]]) for each in range(3)]))
    covariance = np.cov(np.log(drawn), aweights=weights)
    deviations = np.sqrt(np.diag(covariance))
    assert error < 0.02
    assert abs((ours.mean(axis=1) - np.average(np.log(drawn), axis=1, weights=weights)) / deviations).max() < 3 * error
    assert abs((np.cov(ours) - covariance) / np.outer(deviations, deviations)).max() < 4 * error


@pytest.mark.parametrize("turbines", [150, 8_000])
def test_a_wide_prior_gives_the_fit_and_its_error(turbines):
    lives = records(0.1, 3, 15, np.random.default_rng(2), turbines)
    fit = fit_weibull(lives, "")
    rate = 1 / fit.scale / gamma(1 + 1 / fit.shape)
    prior = Prior("gear", rate, fit.shape, evidence=Evidence.of(lives, False), fitted=True).with_spreads(None, None)
    rates, shapes = Posterior((prior,)).sample(0)
    logs = np.log([shapes, 1 / rates / gamma(1 + 1 / shapes)])
    errors = np.sqrt(np.diag(fit.covariance))
    assert abs((np.median(logs, axis=1) - np.log([fit.shape, fit.scale])) / errors).max() < 0.15
    assert logs.std(axis=1) == pytest.approx(errors, rel=0.03)


def test_the_forecast_is_poisson_or_its_lognormal_mixture():
    certain = Prior("pump", 0.5, 1, evidence=Evidence(failures=3, years=40))
    assert Forecast(certain).range() == stats.poisson.ppf([0.025, 0.975], 20).tolist()
    mixed = integrate.quad(lambda z: stats.norm.pdf(z) * stats.poisson.cdf(12, 20 * np.exp(0.5 * z - 0.125)), -8, 8)[0]
    assert Forecast(certain._replace(rate_spread=0.3, common_spread=0.4)).at_most(12) == pytest.approx(mixed, abs=0.005)


@pytest.mark.parametrize(
    ("truth", "age", "expected"),
    [
        ((0.08, 3), 8, []),
        ((0.9, 3), 0, ["contradict the stated life of 'gear'"]),
        ((0.06, 0.7), 0, ["contradict the stated weibull_shape of 'gear'"]),
        ((0.08, 3), 22, ["today's ages of 'gear'"]),
    ],
)
def test_contradictions_are_named(truth, age, expected):
    lives = records(*truth, 8, np.random.default_rng(3), 200)
    prior = Prior("gear", 0.08, 3, 0.35, 0.25, 0.2, Evidence.of(lives, False))
    found = list(contradictions(Posterior((prior,)), {"gear": [age] * 50}))
    assert len(found) == len(expected) and all(part in text for part, text in zip(expected, found, strict=True)), found
