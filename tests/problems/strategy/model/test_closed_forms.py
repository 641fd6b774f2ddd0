import math

import numpy as np
import pytest
from scipy import stats

import moo_owf
from moo_owf.problems.strategy.model import calendar
from tests.problems.strategy import oracle

PART = {
    "name": "part",
    **{"corrective_cost": 100, "preventive_cost": 30, "basic_cost": 1},
    **{"corrective_hours": 72, "preventive_hours": 48, "basic_hours": 6},
}
CLOCKWORK = {"problem.uncertainty.lives": {"distribution": "uniform", "half_width": 1e-6}}


def evaluate(life, decision, lifetimes=2, **fields):
    """One turbine of one component whose mean life is `life` days, with a decision every 73 days and 2 MW."""
    farm = {"turbines": 1, "decision_points": 100, "shocks": None, "monthly_power_mw": 2}
    farm["components"] = [{**PART, "weibull_scale": life, "weibull_shape": 1}]
    decision = dict(zip(("psi1", "psi2", "zeta"), decision, strict=True))
    result = moo_owf.solve(
        "strategy", algorithm="evaluate", decision=decision, replications=lifetimes, **{**farm, **fields}
    )
    return {name: each.item() for name, each in result.data_vars.items() if each.size == 1}


def test_a_fixed_life_is_replaced_once_a_year():
    result = evaluate(400, (0.9, 0.8, 1), **CLOCKWORK)
    assert result["preventive_replacements"] == 1 and result["failures"] == 0
    assert result["cost"] == pytest.approx(30 + 57 + 4 * (50 + 6 * 0.6))
    assert result["production_loss"] == pytest.approx(4 * 24 * 2)
    assert result["availability"] == pytest.approx(1 - 4 / 365)


def test_a_fixed_life_that_ends_between_decisions_waits_for_the_next():
    result = evaluate(340, (0.9, 0.8, 1), **CLOCKWORK)
    assert result["cost"] == pytest.approx(100 + 57 + 6 * (50 + 8 * 0.6))
    assert result["waiting_hours"] == pytest.approx(25 * 24, rel=1e-4)
    assert result["production_loss"] == pytest.approx((25 + 6) * 24 * 2, rel=1e-4)


@pytest.mark.parametrize("share", [1, 0.5, 0.02])
def test_a_constant_workable_share_stretches_work_by_its_inverse(share):
    vessels = {"heavy_lift": {"workable_share": share, "mobilisation_days": 10}}
    result = evaluate(340, (0.9, 0.8, 1), vessels=vessels, **CLOCKWORK)
    days = 6 / share
    assert result["work_hours"] == pytest.approx(72)
    assert result["weather_hours"] == pytest.approx((days - 6) * 24)
    assert result["waiting_hours"] == pytest.approx((25 + 10) * 24, rel=1e-4)
    assert result["cost"] == pytest.approx(100 + 57 + days * (50 + 8 * 0.6))
    assert result["production_loss"] == pytest.approx((25 + 10 + days) * 24 * 2, rel=1e-4)
    assert result["availability"] == pytest.approx(1 - (25 + 10 + days) / 365, abs=1e-4)


def test_exponential_lives_fail_at_their_rate():
    result = evaluate(500, (1 - 1e-7, 0.5, 1), lifetimes=20_000)
    chance = 1 - math.exp(-73 / 500)
    for name, expected in {"failures": 5 * chance, "waiting_hours": 5 * 24 * (73 - 500 * chance)}.items():
        assert result[name] == pytest.approx(expected, abs=4 * result[f"{name}_standard_error"])


def test_critical_shocks_come_at_their_rate():
    shocks = {"scale_months": 27, "shape": 2, "critical_probability": 0.1, "influential_probability": 0}
    components = [{**PART, "weibull_scale": 1e12, "weibull_shape": 5, "exposed_to_shocks": True}]
    result = evaluate(1, (0.9, 0.5, 1), lifetimes=20_000, shocks=shocks, components=components)
    expected = (1 - np.exp(-0.1 * np.diff((np.linspace(0, 240, 101) / 27) ** 2))).sum() / 20
    assert result["incident_cycles"] == pytest.approx(expected, abs=4 * result["incident_cycles_standard_error"])


@pytest.mark.parametrize("score", [0.5, 2, 3, 4])
def test_prediction_errors_are_normal_far_into_the_tail(score):
    """Components that never age are replaced only when an error alone reaches psi1."""
    errors = {"problem.uncertainty.prediction": {"mean": 0.05, "deviation": 0.2}}
    psi1 = 0.05 + 0.2 * score
    result = evaluate(1e14, (psi1, psi1 - 1e-6, 0), lifetimes=2_000, turbines=200, **errors, **CLOCKWORK)
    expected = 5 * 200 * (stats.norm.sf(score) + stats.norm.sf(score + 0.5)) / 2
    error = result["preventive_replacements_standard_error"]
    assert result["preventive_replacements"] == pytest.approx(expected, abs=4 * error)


def test_expected_power_follows_the_printed_equations():
    instance = moo_owf.make_problem("strategy").instance
    assert calendar.monthly_power(instance) == pytest.approx(oracle.expected_power(instance), rel=1e-5)
