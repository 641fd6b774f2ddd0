"""A farm whose true lives are drawn from its prior and hidden, with the records that those lives would leave."""

import math

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.content import Lives
from moo_owf.farm.lives.fit import fit_weibull
from moo_owf.farm.lives.prior import Evidence
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.search.problem import Context
from moo_owf.simulation.decision import parse_decision
from moo_owf.simulation.simulator import Simulator
from tests.simulation.farms import calm_farm, job, mode

HANDBOOK = {"rate_spread": 0.35, "shape_spread": 0.25, "common_spread": 0.2}
STATED = {"gearbox": (0.08, 3.0), "blades": (0.05, 1.0)}  # rate and shape
TURBINES = 67
AGES = (4, 5, 6, 7, 8, 9.5, 11, 13, 16, None)  # at which the gearbox may be replaced


def true_lives(rng):
    """The prior's formula, written out."""
    common, offset = 0.2 * rng.normal(), (0.2**2 + 0.35**2) / 2
    lives = {}
    for name, (rate, shape) in STATED.items():
        a, b = rng.normal(size=2)
        lives[name] = rate * math.exp(common + 0.35 * a - offset), 1.0 if shape == 1 else shape * math.exp(0.25 * b)
    return lives


def records(rate, shape, years, rng, turbines=TURBINES):
    """Parts that are up to five years old when a log begins, and their successors."""
    scale, lives = 1 / rate / math.gamma(1 + 1 / shape), []
    for entry in rng.uniform(0, 5, turbines):
        left = years
        while (life := scale * ((entry / scale) ** shape + rng.exponential()) ** (1 / shape)) - entry < left:
            lives.append((life, True, entry))
            left, entry = left - (life - entry), 0
        lives.append((entry + left, False, entry))
    time, failed, entry = np.array(lives).T
    return Lives(time, failed == 1, entry)


def history(rate, shape, lives):
    evidence = Evidence.of(lives, shape == 1)
    rates = {"stated_rate": rate, "updated_rate": rate}
    return rates | {"stated_shape": shape, "updated_shape": shape, "evidence": evidence}


def farm(lives, logs=None, **changes):
    modes = [
        mode(
            name=name,
            failures_per_year=rate,
            weibull_shape=shape,
            age_years=np.linspace(0, 8, TURBINES).tolist(),
            repair=job(70, material=1_200_000),
            replace=job(30, material=350_000) if name == "gearbox" else None,
            history=logs and history(rate, shape, logs[name]),
        )
        for name, (rate, shape) in lives.items()
    ]
    return calm_farm(turbines=TURBINES, years=17, failures=modes, review_days=180, **changes)


def at_age(instance, years):
    share = years and years * instance.failures[0].failures_per_year
    return parse_decision(instance, {"thresholds": [{"name": "gearbox", "psi1": share}]}, "decision")


def losses(instance, ages, seed, lifetimes):
    played = Simulator(instance).run_many([at_age(instance, each) for each in ages], seed, range(lifetimes))
    return np.array([each.yearly()["profit_loss"].mean() for each in played])


def position_of_the_truth(seed, worlds=400):
    """-1, 0 or 1: the true saving of replacement at 8 years is below, in or above the range from a 4-year log."""
    rng = np.random.default_rng(seed)
    truth = true_lives(rng)
    logs = {name: records(*life, 4, rng) for name, life in truth.items()}
    instance = farm(STATED, logs, uncertainty=HANDBOOK, replications=worlds)
    values = LogisticsProblem(instance, Context(seed)).assess([at_age(instance, 8)])[0].values
    saving = np.subtract(*losses(farm(truth), (None, 8), 10**6 + seed, worlds))
    return int(saving > values["saving_high"]) - int(saving < values["saving_low"])


def best_age(instance, seed, lifetimes=64):
    return int(losses(instance, AGES, seed, lifetimes).argmin())


def regrets(seed, years_of_records, age_by_prior):
    """What each adviser's gearbox age loses a year in one true world, against the best of AGES there."""
    rng = np.random.default_rng(seed)
    truth = true_lives(rng)
    lost = losses(farm(truth), AGES, 10**6 + seed, 128)
    for years in years_of_records:
        logs = {name: records(*life, years, rng) for name, life in truth.items()}
        try:
            fit = fit_weibull(logs["gearbox"], "")
            rate = min(10, 1 / fit.scale / math.gamma(1 + 1 / fit.shape))
            by_fit = best_age(farm(STATED | {"gearbox": (rate, fit.shape)}), seed)
        except InputError:
            by_fit = age_by_prior  # with under two failures there is no fit
        by_posterior = best_age(farm(STATED, logs, uncertainty=HANDBOOK), seed)
        yield lost[[by_posterior, age_by_prior, by_fit]] - lost.min()
