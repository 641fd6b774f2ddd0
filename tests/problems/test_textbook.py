"""On one wearing component without monitoring, three models must find the textbook's age and cost."""

import json
import math

import numpy as np
import pytest
from scipy import integrate, optimize

import moo_owf
from tests.problems.strategy.farms import GEARBOX, SHIP, write_farm

POWER_MW, PRICE, TEAM_RATE = 2.5, 90, 4 * 500
# The textbook's cost is a rate for ever. `strategy` plays the farm's years, so it gets many.
YEARS = 200


def textbook(part):
    """The best age in months and its cost a year: Barlow and Proschan's formula, with jobs priced by hand."""
    hourly = (SHIP["day_rate"] + TEAM_RATE) / 24 + POWER_MW * PRICE
    planned, failure = (part[f"{each}_cost"] + hourly * part[f"{each}_hours"] for each in ("preventive", "corrective"))

    def survival(years):
        return math.exp(-((years / part["weibull_scale_years"]) ** part["weibull_shape"]))

    def rate(age):
        return (planned * survival(age) + failure * (1 - survival(age))) / integrate.quad(survival, 0, age)[0]

    best = optimize.minimize_scalar(rate, bounds=(0.5, 15))
    return 12 * best.x, best.fun


def by_strategy(farm, part):
    algorithm = {"name": "local_search", "restarts": 0}
    result = moo_owf.solve("strategy", farm=farm, algorithm=algorithm, replications=1_500, n_jobs=1)
    mean_months = 12 * part["weibull_scale_years"] * math.gamma(1 + 1 / part["weibull_shape"])
    # A part that has become due waits for the next check, on average half of their interval of two months.
    return json.loads(result["decision"].item())["psi1"] * mean_months + 1, 1000 * result["profit_loss"].item()


def by_arp(farm, part):
    result = moo_owf.solve("arp", farm=farm, n_jobs=1)
    return float(np.mean(result["critical_age"])), result["cost"].item()


def by_next_pm(farm, part):
    result = moo_owf.solve("next_pm", farm=farm, n_jobs=1)
    return result["visit_month"].item(), 12 * result["cost"].item()


@pytest.mark.slow
@pytest.mark.parametrize("model", [by_strategy, by_arp, by_next_pm])
@pytest.mark.parametrize("changes", [{}, {"weibull_shape": 4, "weibull_scale_years": 6, "corrective_cost": 1_500_000}])
def test_the_model_finds_the_textbook_age_and_cost(tmp_path, model, changes):
    curve = [{"wind_speed_ms": speed, "power_mw": POWER_MW} for speed in (0, 60)]
    years = YEARS if model is by_strategy else 50
    site = {"turbines": 1, "remaining_years": years, "shift": {"hours": 24}, "turbine": {"power_curve": curve}}
    found = model(write_farm(tmp_path, changes, **site), GEARBOX | changes)
    assert found == pytest.approx(textbook(GEARBOX | changes), rel=0.05)
