"""The iteration on replacement flows, against the chain of all periods and ages written out."""

import numpy as np
import pytest
from scipy import sparse

from moo_owf.problems.seasonal.model.arrays import FRESH, INFINITE_AGE, LATE, PREVENTIVE, WAITING
from moo_owf.problems.seasonal.model.rates_kernel import policy_rates
from tests.problems.seasonal import oracle


def chain_rates(scale, shape, ages, waits):
    """States are (period, age), with ages from 0 down for a part that waits."""
    periods, oldest = len(ages), int(scale * 36 ** (1 / shape)) + 2
    t, age = (each.ravel() for each in np.meshgrid(range(periods), range(-waits.max(), oldest + 1), indexing="ij"))
    replaced = np.where(age > 0, (age >= ages[t]) | (age == oldest), -age >= waits[t])
    kept, running = np.where(replaced, 0, age), replaced | (age > 0)
    fails = -np.expm1((np.maximum(kept, 0) / scale) ** shape - ((np.maximum(kept, 0) + 1) / scale) ** shape) * running
    broken = (t + 1) % periods * (len(t) // periods) + waits.max()
    targets = np.r_[broken, broken + np.where(running, kept + 1, age - 1)]
    moves = sparse.csr_array((np.r_[fails, 1 - fails], (targets, np.tile(np.arange(len(t)), 2))), (len(t),) * 2)
    balance = sparse.vstack([[t == 0], (moves - sparse.eye_array(len(t)))[1:]])
    chances = sparse.linalg.spsolve(sparse.csc_array(balance, dtype=float), np.arange(len(t)) == 0)
    events = {FRESH: replaced & (age == 0), LATE: replaced & (age < 0), PREVENTIVE: replaced & (age > 0)}
    events[WAITING] = ~running
    return np.array([np.bincount(t, chances * events[event], periods) for event in range(4)])


def assert_rates_agree(scale, shape, ages, waits):
    part = {"component": {"weibull_scale": scale, "weibull_shape": shape}}
    model = oracle.build("arp", "single", periods_per_year=len(ages), components=part).model
    found = policy_rates(model, ages[None], waits[None])[0]
    assert found == pytest.approx(chain_rates(scale, shape, ages, waits), abs=1e-10)


@pytest.mark.parametrize("seed", range(24))
def test_any_policy_has_the_chances_of_the_whole_chain(seed):
    rng, periods = np.random.default_rng(seed), (1, 5, 24, 60)[seed % 4]
    scale, share = rng.uniform(1, 25), (0.0, 0.1, 1.0)[seed % 3]
    ages = np.where(rng.random(periods) < share, rng.integers(2, 3 + 2 * scale, periods), INFINITE_AGE)
    assert_rates_agree(scale, rng.uniform(1.5, 5), ages, rng.integers(0, 1 + seed // 8 * 4, periods))


@pytest.mark.parametrize("age", [7, 20, 45])
def test_parts_that_seldom_fail_stay_together_for_many_cycles(age):
    ages = np.full(60, age)
    ages[13] -= 2
    assert_rates_agree(100, 4, ages, np.zeros(60, int))


@pytest.mark.parametrize("wait", [0, 1])
def test_a_nearly_certain_life_is_too_slow_to_iterate_and_still_exact(wait):
    ages, waits = np.full(12, INFINITE_AGE), np.zeros(12, int)
    ages[3], waits[8] = 7, wait
    assert_rates_agree(6.1, 60, ages, waits)
