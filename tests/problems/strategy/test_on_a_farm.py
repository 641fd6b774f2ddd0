"""Whole runs on farm files, against what a planner knows."""

import json
from pathlib import Path

import numpy as np
import pytest

import moo_owf
from moo_owf.core.errors import InputError
from moo_owf.farm.load import load_farm
from moo_owf.pricing.jobs import Periods, job_cost
from moo_owf.problems.strategy.model.calendar import monthly_power
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.results.answer import answer_of
from tests.pricing.farms import simulated_costs
from tests.problems.strategy.farms import GEARBOX, SHIP, write_farm

NEARLY_NEVER = {"psi1": 0.9999, "psi2": 0.9998, "zeta": 1}
FREE = {f"{action}_{what}": 0 for action in ("corrective", "preventive", "basic") for what in ("cost", "hours")}


def evaluate(farm, decision="run_to_failure", replications=200, **keys):
    keys |= {"decision": decision, "replications": replications}
    return moo_owf.solve("strategy", farm=farm, algorithm="evaluate", n_jobs=1, **keys)


def search(farm, **keys):
    algorithm = {"name": "local_search", "restarts": 0}
    return moo_owf.solve("strategy", farm=farm, algorithm=algorithm, replications=200, n_jobs=1, **keys)


@pytest.mark.parametrize("uncertainty", ["none", "case2-3"])
def test_nothing_is_saved_on_a_part_that_fails_at_random(tmp_path, uncertainty):
    result = search(write_farm(tmp_path, {"weibull_shape": 1}), uncertainty=uncertainty)
    assert json.loads(result["decision"].item()) == {"run_to_failure": True}
    assert result["saving"] == 0 and result["preventive_replacements"] == result["major_repairs"] == 0
    assert result["failures"].item() == pytest.approx(10 / 8, abs=3 * result["failures_standard_error"].item())
    assert "crews.major have no effect" in result.attrs["notes"]
    assert answer_of(result).proposal.policy.kind == "run_to_failure"


def test_a_front_of_parts_that_fail_at_random_is_one_point(tmp_path):
    farm, algorithm = write_farm(tmp_path, {"weibull_shape": 1}), {"name": "nsga2", "pop_size": 8, "generations": 3}
    result = moo_owf.solve("strategy", farm=farm, algorithm=algorithm, replications=20)
    assert result["description"].item() == "run to failure"


@pytest.mark.slow
def test_better_monitoring_saves_more(tmp_path):
    savings = [
        search(write_farm(tmp_path, {"prediction_error": error}))["saving"].item() for error in (None, 0.3, 0.02)
    ]
    assert 0 < savings[0] < savings[1] < savings[2]


@pytest.mark.slow
def test_dearer_failures_bring_more_prevention(tmp_path):
    runs = [search(write_farm(tmp_path, {"corrective_cost": cost})) for cost in (5e4, 6e5, 3e6)]
    assert (
        0
        == runs[0]["preventive_replacements"]
        < runs[1]["preventive_replacements"]
        < runs[2]["preventive_replacements"]
    )


def test_the_search_leaves_out_a_part_that_wears_but_is_as_cheap_to_repair(tmp_path):
    pump = GEARBOX | {"name": "pump", "corrective_cost": 200_000, "corrective_hours": 24}
    farm = write_farm(tmp_path, components=[GEARBOX, pump])
    result = search(farm)
    decision = json.loads(result["decision"].item())
    assert decision["components"] == ["gearbox"] and "Run pump to failure." in answer_of(result).instructions
    assert evaluate(farm, decision)["profit_loss"] == result["profit_loss"]


def test_turbines_that_wait_for_a_slow_ship_lose_less_than_their_output(tmp_path):
    """Without sharing the ship, a turbine would run for 46 days and then wait for 60."""
    faults = FREE | {"name": "faults", "failures_per_year": 8, "corrective_hours": 8}
    result = evaluate(write_farm(tmp_path, ship={"mobilisation_days": 60}, components=[faults]), NEARLY_NEVER, 50)
    output = 10 * 8760 * monthly_power(StrategyInstance.model_validate_json(result.attrs["instance"])).mean()
    availability = result["availability"].item()
    assert 46 / 106 < availability < 0.6 and "far below" in result.attrs["notes"]
    assert result["production_loss"].item() == pytest.approx((1 - availability) * output)
    assert result["failures"].item() == pytest.approx(80 * availability, rel=0.02)


def test_a_closed_season_is_not_charged_to_services(tmp_path):
    def serviced(jobs, share):
        parts = [FREE | {"name": f"part{n}", "failures_per_year": 1e-6, "basic_hours": 12 / jobs} for n in range(jobs)]
        crews = {action: {"vessel": "ship", "technicians": 0} for action in ("corrective", "preventive")}
        farm = write_farm(
            tmp_path,
            components=[FREE | {"name": "trigger", "failures_per_year": 2}, *parts],
            vessels=[SHIP, {"name": "boat", "day_rate": 3000, "workable_share": share}],
            crews=crews | {"basic": {"vessel": "boat", "technicians": 2}},
        )
        return evaluate(farm, NEARLY_NEVER, 50)

    one, six, always = serviced(1, [0, 0] + [1] * 10), serviced(6, [0, 0] + [1] * 10), serviced(1, 1)
    assert six["cost"].item() == pytest.approx(one["cost"].item(), rel=0.01)
    assert one["cost"] < always["cost"] == pytest.approx(10 * 4 * 6 * (1 - np.exp(-20 / 6)), rel=0.02)
    assert six["availability"] > 0.99


@pytest.mark.parametrize(("life", "repair"), [(100, 150), (500, 100), (500, 10)])
def test_availability_is_life_over_life_and_repair(life, repair):
    part = FREE | {"name": "a", "weibull_scale": life, "weibull_shape": 1, "corrective_hours": 12 * repair}
    fields = {"turbines": 1, "components": [part], "shocks": None, "years": 200}
    result = evaluate(None, conventions="farm", **fields)
    assert result["availability"].item() == pytest.approx(life / (life + repair), abs=0.003)
    as_in_the_paper = evaluate(None, replications=5, decision_points=7300, **fields)
    assert ("does not apply" in as_in_the_paper.attrs["notes"]) == (repair > 10)


def test_a_campaign_shares_one_mobilisation_and_fills_its_charter(tmp_path):
    old = {"weibull_shape": 100, "age_years": 5}
    ship = {"mobilisation_cost": 500_000, "mobilisation_days": 30, "charter_days": 25}
    result = evaluate(write_farm(tmp_path, old, ship, remaining_years=1), {"psi1": 0.5, "zeta": 1}, 2)
    figures = [result[name].item() for name in ("preventive_replacements", "mobilisation_cost", "vessel_cost")]
    assert figures == pytest.approx([10, 500, 25 * 60])
    assert result["availability"].item() == pytest.approx(1 - 2 / 365, abs=0.3 / 365)


@pytest.mark.parametrize(
    ("component", "ship"),
    [
        ({}, {"workable_share": 0.5, "mobilisation_days": 9, "mobilisation_cost": 1e5}),
        (
            {"unbroken": True, "corrective_hours": 30},
            {"max_wave_height_m": 1.2, "shift_hours": 24, "transfer_hours": 2},
        ),
        ({"output": 0.5, "lead_days": 20}, {"closed_months": [1, 2]}),
        ({"corrective_hours": None, "corrective_steps": [{"hours": 12, "vessel": "tug"}, {"hours": 48}]}, {}),
    ],
)
def test_a_lone_failure_costs_what_the_hourly_weather_gives(tmp_path, component, ship):
    vessels = [SHIP | ship, {"name": "tug", "day_rate": 20_000, "mobilisation_cost": 50_000}]
    part = component | {"weibull_shape": 1, "corrective_cost": 0, "preventive_hours": 8}
    site = {"turbines": 1, "remaining_years": 100, "vessels": vessels}
    if "max_wave_height_m" in ship:
        site |= {"wind": None, "generated_weather": {"like": "horns_rev_3"}}
    path = write_farm(tmp_path, part, **site)
    farm, result = load_farm(path), evaluate(path, replications=500)
    expected = job_cost(farm, farm.description.components[0], "corrective", Periods.of_year(12)).total.mean()
    assert 1000 * (result["profit_loss"] / result["failures"]).item() == pytest.approx(expected, rel=0.05)


def test_running_to_failure_is_the_baseline_under_any_name(tmp_path):
    decisions = ["run_to_failure", {"run_to_failure": True}, NEARLY_NEVER, {"psi1": 0.7, "zeta": 0}]
    result = evaluate(write_farm(tmp_path), decisions)
    savings = result["run_to_failure_profit_loss"].item() - result["profit_loss"].values
    assert result["saving"].values == pytest.approx(savings) and list(savings > 1e-6) == [False, False, False, True]


def test_the_papers_farm_can_run_to_failure_whatever_its_predictions():
    decisions = ["run_to_failure", {"psi1": 0.95, "psi2": 0.5, "zeta": 0}]
    result = evaluate(None, decisions, 20, uncertainty="case2-6", turbines=5)
    assert result["preventive_replacements"][0] == result["major_repairs"][0] == result["saving"][0] == 0
    assert result["failures"][0] > result["failures"][1]


@pytest.mark.parametrize(
    ("on_farm", "decision", "message"),
    [
        (True, {"psi1": 66, "zeta": 0}, "psi1=66: must be at most 3"),
        (True, {"psi1": 0.7, "zeta": 0, "components": ["gerbox"]}, "Did you mean 'gearbox'"),
        (False, {"psi1": 1.2, "psi2": 0.5, "zeta": 0}, "psi1=1.2: must be less than 1"),
        (False, {"psi1": 0.9, "zeta": 0}, "psi2 is missing"),
    ],
)
def test_a_bad_decision_is_refused(tmp_path, on_farm, decision, message):
    with pytest.raises(InputError, match=message):
        evaluate(write_farm(tmp_path) if on_farm else None, decision)


def test_the_answer_has_ages_names_dates_and_a_policy(tmp_path):
    ages = [{"turbine": "3", "gearbox_years": 6}]
    farm = write_farm(tmp_path, name="Quiet Bank", start_year=2030, start_month=4, ages=ages)
    result = evaluate(farm, {"psi1": 0.7, "psi2": 0.5, "zeta": 0.2})
    answer = answer_of(result)
    assert answer.subject == "Quiet Bank" and "10 turbines" in answer.scope
    assert answer.instructions[0] == "Replace each gearbox from an age of 5 years."
    assert answer.instructions[1].endswith("once 2 parts are due.")
    assert result["description"].item() == "replace from 70.0% of life, campaign at 2 due"
    assert answer_of(evaluate(farm, {"psi1": 3, "zeta": 0}, years=5)).instructions == (
        "Replace parts only when they fail.",
    )
    assert "Due in April 2030: gearbox on turbine 3." in answer.instructions and "April 2035" in answer.instructions[-1]
    (limits,) = answer.proposal.policy.limits
    assert (limits.component, limits.psi1, limits.psi2) == ("gearbox", 0.7, None)
    assert answer.proposal.run_to_failure_cost - answer.proposal.cost == pytest.approx(1000 * result["saving"].item())
    assert " less than running" in answer.comparison
    assert " more than running" in answer_of(evaluate(farm, {"psi1": 0.1, "zeta": 0})).comparison


@pytest.mark.slow
def test_running_the_example_to_failure_costs_what_the_hourly_simulator_finds(cli):
    assert cli("init", "farm").status == 0
    ours = evaluate("farm/farm.yaml")
    theirs, _ = simulated_costs(load_farm(Path("farm")), answer_of(ours).proposal, 100)
    assert 1000 * ours["profit_loss"].item() == pytest.approx(theirs.mean(), rel=0.1)
