"""Whole plans that are short because only some of their problems are solved."""

import pytest

import moo_owf
from moo_owf.core.control import Control
from moo_owf.core.errors import InputError
from moo_owf.jobs.run import execute
from moo_owf.planning.planner import make_plan
from moo_owf.results.dataset import ERROR_SUFFIX
from tests.planning.farms import inputs_of, write_farm


def plan_of(file, solved=("brp", "logistics"), broken=()):
    def solve(name, job):
        if name in broken:
            raise ZeroDivisionError("a bug")
        if name not in solved:
            raise InputError("It is left out.")
        return execute(job)

    plan = make_plan(inputs_of(file), solve, Control())
    return plan, {policy.name: policy for policy in plan.policies}


@pytest.fixture(scope="module")
def by_age(tmp_path_factory):
    """A farm that already replaces by age, though too late, so that today differs from running to failure."""
    file = write_farm(tmp_path_factory.mktemp("by_age"), {"replace_at_years": 4})
    return file, *plan_of(file)


def test_every_figure_is_that_of_evaluating_the_policys_decision(by_age):
    file, plan, _ = by_age
    decisions = [policy.decision for policy in plan.played]
    again = moo_owf.solve("logistics", farm=file, algorithm="evaluate", decision=decisions, replications=16, n_jobs=1)
    assert [policy.name for policy in plan.played] == ["current", "run_to_failure", "brp", "logistics"]
    for row, policy in enumerate(plan.played):
        for name, value in {**policy.values, "saving": policy.saving}.items():
            error = policy.standard_errors.get(name, policy.saving_standard_error)
            assert [value, error] == pytest.approx([again[name + end][row].item() for end in ("", ERROR_SUFFIX)]), name


def test_the_cheapest_policy_is_recommended(by_age):
    _, plan, policies = by_age
    assert plan.recommended == min(plan.played, key=lambda policy: policy.values["profit_loss"]).name != "current"
    assert " ".join(plan.instructions) == policies[plan.recommended].instruction


def test_a_models_simulated_saving_is_against_running_to_failure_like_its_forecast(by_age):
    policies = by_age[2]
    totals = {name: policies[name].values["profit_loss"] for name in ("current", "run_to_failure", "brp")}
    assert totals["current"] < 0.9 * totals["run_to_failure"]
    assert policies["brp"].forecast.simulated_saving == pytest.approx(totals["run_to_failure"] - totals["brp"])


def test_a_forecast_is_what_the_model_expects_to_save(by_age):
    forecast = by_age[2]["brp"].forecast
    assert forecast.saving == pytest.approx(forecast.simulated_saving, rel=0.3) and forecast.cost > 0


def test_each_point_of_the_front_has_the_figures_of_its_own_decision(by_age):
    file, plan, _ = by_age
    decisions = [point.decision for point in plan.front]
    again = moo_owf.solve("logistics", farm=file, algorithm="evaluate", decision=decisions, replications=16, n_jobs=1)
    assert len(decisions) > 1 and [point.values["cost"] for point in plan.front] == pytest.approx(again["cost"].values)


def test_an_unexpected_error_is_no_reason_and_keeps_its_traceback(tmp_path, caplog):
    plan, policies = plan_of(write_farm(tmp_path), solved=(), broken=("arp", "repair_kit"))
    assert plan.errors == dict.fromkeys(("arp", "repair_kit"), "ZeroDivisionError: a bug")
    assert policies["arp"].reason is plan.kit.reason is None and policies["brp"].reason == "It is left out."
    assert caplog.text.count("Traceback") == 2 and "in solve" in caplog.text
