import math

import numpy as np
import pytest
from scipy import integrate, stats

from moo_owf.core.estimates import estimate
from tests.simulation.farms import boat, calm_farm, job, mode, played

REPAIR_YEARS = 48 / 8760
# Lives of shape 3 and mean 0.5 years, whose replacements take no time to speak of.
WEARING = mode(failures_per_year=2, weibull_shape=3, repair=job(0, material=5), replace=job(0, material=1))
LIFE = stats.weibull_min(3, scale=0.5 / math.gamma(4 / 3))
# A sixteenth of the lifetimes has four times the noise.
SAMPLES = pytest.mark.parametrize(("lifetimes", "noise"), [(125, 4), pytest.param(2_000, 1, marks=pytest.mark.slow)])


def availability(lifetimes, **changes):
    return 100 * played(calm_farm(**changes), lifetimes).availability.mean()


@SAMPLES
def test_with_a_team_for_each_turbine_availability_is_mttf_over_mttf_plus_mttr(lifetimes, noise):
    assert availability(lifetimes) == pytest.approx(100 / (1 + 12 * REPAIR_YEARS), abs=0.03 * noise)


@SAMPLES
def test_so_it_is_for_lives_that_wear_out(lifetimes, noise):
    mean_life = 0.1 * math.gamma(4 / 3)
    ours = availability(lifetimes, failures=[mode(failures_per_year=1 / mean_life, weibull_shape=3)])
    assert ours == pytest.approx(100 * mean_life / (mean_life + REPAIR_YEARS), abs=0.03 * noise)


@SAMPLES
def test_with_one_team_it_is_that_of_takacs_machine_repair_queue(lifetimes, noise):
    load = 12 * REPAIR_YEARS
    terms = [math.comb(9, k) * math.prod(math.expm1(j * load) for j in range(1, k + 1)) for k in range(10)]
    busy = 1 - 1 / (1 + 10 * load * sum(terms))
    assert availability(lifetimes, vessels=[boat(teams=1)]) == pytest.approx(100 * busy / (10 * load), abs=0.04 * noise)


def late_cost_rate(**decision):
    """A turbine's material a year from the 10th year to the 50th, when its start as new no longer shows."""
    farms = (calm_farm(years=years, failures=[WEARING], review_days=1) for years in (10, 50))
    early, whole = (played(farm, 100, **decision).material[:, 0] for farm in farms)
    return estimate((whole - early) / 400)


def test_an_age_policy_meets_the_renewal_formula():
    # The daily review finds a part half a day after it reaches the age, on average.
    age = 0.3 + 0.5 / 365
    expected = (LIFE.sf(age) + 5 * LIFE.cdf(age)) / integrate.quad(LIFE.sf, 0, age)[0]
    mean, error = late_cost_rate(policy={"kind": "thresholds", "psi1": 0.6})
    assert error < 0.003 * expected
    assert mean == pytest.approx(expected, abs=4 * error)


def test_a_block_calendar_meets_the_renewal_function():
    days = np.diff(LIFE.cdf(np.arange(366 * 4) / 365 / 4))
    renewals = np.zeros(len(days))
    for step in range(len(days)):
        renewals[step] = days[step] + days[:step] @ renewals[:step][::-1]
    expected = 2 + 5 * (renewals[: 4 * 181].sum() + renewals[: 4 * 184].sum())
    entries = [{"component": "gearbox", "month": month} for month in (1, 7)]
    mean, error = late_cost_rate(policy={"kind": "calendar", "entries": entries})
    assert mean == pytest.approx(expected, abs=4 * error)


def test_minimal_repair_gives_the_cumulative_hazard_in_failures():
    farm = calm_farm(years=2, failures=[WEARING | {"age_factor": 1}])
    mean, error = estimate(played(farm, 400).failures / 10)
    assert mean == pytest.approx(-LIFE.logsf(2), abs=4 * error)


def test_a_first_life_is_drawn_given_the_age_at_the_start():
    farm = calm_farm(years=0.2, failures=[WEARING | {"age_years": 0.4, "repair": job(10_000)}])
    mean, error = estimate(played(farm, 1_000).failures / 10)
    assert mean == pytest.approx(1 - LIFE.sf(0.6) / LIFE.sf(0.4), abs=4 * error)
