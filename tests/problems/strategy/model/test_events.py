"""The event kernel against the plain simulator, lifetime by lifetime, and against what any planner knows."""

import numpy as np
import pytest

from moo_owf.problems.strategy.model.decision import RunToFailure, Strategy
from moo_owf.problems.strategy.model.event_simulator import EventSimulator
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.report import measures
from tests.problems.strategy.event_oracle import Lifetime
from tests.problems.strategy.random_farms import random_fields, random_instance, random_thresholds

NOT_IN_THE_ORACLE = ("weather_hours", "prediction_error", "predictions")


def play(fields, decision, lifetimes=200):
    return EventSimulator(StrategyInstance(**fields)).play([decision], 1, range(lifetimes))[:, 0]


def with_components(fields, **changes):
    return fields | {"components": [each | changes for each in fields["components"]]}


@pytest.mark.parametrize("seed", range(60))
def test_the_kernel_agrees_with_the_plain_simulator_in_every_figure(seed):
    instance, thresholds = random_instance(seed), random_thresholds(seed)
    fast = EventSimulator(instance).play([Strategy(**thresholds)], 7, range(2))[1, 0]
    plain = Lifetime(instance, thresholds, 7, 1).play()
    names = [name for name in fast.dtype.names if name not in NOT_IN_THE_ORACLE]
    assert {name: fast[name] for name in names} == pytest.approx({name: plain[name] for name in names}, abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_a_lifetime_does_not_depend_on_its_company(seed):
    simulator = EventSimulator(random_instance(seed))
    decisions = [RunToFailure(), *(Strategy(**random_thresholds(each)) for each in range(4))]
    assert np.array_equal(
        simulator.play(decisions, 3, range(9))[4:, 2], simulator.play(decisions[2:3], 3, range(4, 9))[:, 0]
    )


@pytest.mark.parametrize("seed", range(10))
def test_no_loss_exceeds_the_output_however_often_parts_fail(seed):
    fields = with_components(random_fields(seed), weibull_scale=3, age=0, age_factor=0) | {"monthly_power_mw": 2}
    totals, hours = play(fields, Strategy(**random_thresholds(seed)), 5), 8760 * fields["years"] * fields["turbines"]
    assert all((totals[name] >= 0).all() for name in totals.dtype.names)
    assert (2 * totals["stopped_hours"] <= totals["production_loss"] + 1e-6).all()
    assert (totals["production_loss"] <= 2 * hours + 1e-6).all()


@pytest.mark.parametrize("seed", range(10))
def test_a_memoryless_part_is_never_replaced_unless_it_is_monitored(seed):
    fields = with_components(random_fields(seed), weibull_shape=1, prediction_error=None)
    decision = Strategy(psi1=0.5, psi2=0.3, zeta=0)
    assert np.array_equal(play(fields, decision), play(fields, RunToFailure()))
    assert play(with_components(fields, prediction_error=0.1), decision)["preventive_replacements"].sum() > 0


@pytest.mark.parametrize("seed", range(10))
def test_splitting_a_service_in_two_changes_nothing(seed):
    fields = random_fields(seed)
    lasting = fields["components"][0] | {"weibull_scale": 1e12, "weibull_shape": 3, "exposed_to_shocks": False}

    def with_service(*hours):
        extra = [
            lasting | {"name": f"s{place}", "basic_hours": each, "basic_cost": each} for place, each in enumerate(hours)
        ]
        return play(fields | {"components": fields["components"] + extra}, RunToFailure(), 20)

    whole, split = with_service(12, 0), with_service(6, 6)
    assert all(split[name] == pytest.approx(whole[name]) for name in whole.dtype.names)


@pytest.mark.parametrize("seed", range(10))
def test_no_work_falls_in_a_closed_season(seed):
    fields = with_components(random_fields(seed), weibull_scale=60, age=0) | {"years": 0.4, "start_month": 11}
    fields["vessels"] = [each | {"closed_days": [(304, 151)], "workable_share": 1} for each in fields["vessels"]]
    totals = play(fields, Strategy(**random_thresholds(seed)))
    assert totals["failures"].any()
    assert not any(totals[name].any() for name in ("work_hours", "vessel_cost", "technician_cost", "mobilisation_cost"))


@pytest.mark.parametrize("uncertainty", [{"quality": {"variance": 0.05}}, {"effort": {"cost_exponent_deviation": 0.5}}])
def test_uncertain_repairs_cost_their_expectation(uncertainty):
    """A monitored part at a known share of a fixed life gets one major repair, on the first day."""
    fields = random_fields(0) | {"turbines": 1, "years": 0.1, "decision_points": 1, "shocks": None}
    part = {"name": "part", "weibull_scale": 1e4, "weibull_shape": 1, "prediction_error": 0, "age": 6e3}
    part |= {f"{action}_{what}": 0 for action in ("corrective", "preventive", "basic") for what in ("cost", "hours")}
    young = part | {"name": "young", "age": 0}
    fields |= {"components": [part | {"preventive_cost": 1}, young | {"age": 9.5e3}], "major_repairs": True}
    fields["vessels"] = [{"name": each["name"], "day_rate": 0} for each in fields["vessels"]]
    fields["uncertainty"] = uncertainty | {"lives": {"distribution": "uniform", "half_width": 1e-6}}
    cost = play(fields, Strategy(psi1=0.9, psi2=0.5, zeta=0), 20_000)["material_cost"]
    expected = 0.3**2 + 0.05 if "quality" in uncertainty else 0.3**2 * np.exp((0.5 * np.log(0.3)) ** 2 / 2)
    assert cost.mean() == pytest.approx(expected, abs=4 * cost.std() / np.sqrt(len(cost)))


def test_a_monitors_errors_have_their_stated_size():
    fields = with_components(random_fields(2), prediction_error=0)
    fields["uncertainty"] = {"prediction": {"deviation": 0.1}}
    totals = play(fields, Strategy(psi1=0.9, zeta=0), 500)
    values, _ = measures.figures(StrategyInstance(**fields), totals, totals, ["prediction_error"])
    assert values["prediction_error"] == pytest.approx(0.1 * np.sqrt(2 / np.pi), rel=0.02)
