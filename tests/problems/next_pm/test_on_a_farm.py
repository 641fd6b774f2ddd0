"""What any planner knows, on farms."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize

import moo_owf
from moo_owf.core.wording import money
from moo_owf.farm.example import write_example
from moo_owf.results.answer import answer_of
from moo_owf.results.dataset import decision_of, stored
from moo_owf.results.tables import status_line
from tests.problems.next_pm.farms import beside_the_simulator
from tests.problems.next_pm.oracle import seeds

CREW = {"vessel": "ship", "technicians": 4}
SHIP = {"name": "ship", "day_rate": 60_000}
SUMMER = [0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 0, 0]
GEARBOX = {
    "name": "gearbox",
    "weibull_shape": 3,
    "weibull_scale_years": 8,
    "corrective_cost": 600_000,
    "preventive_cost": 200_000,
    "corrective_hours": 48,
    "preventive_hours": 24,
}
FAULTS = {
    "name": "faults",
    "failures_per_year": 8,
    "corrective_cost": 500,
    "preventive_cost": 500,
    "corrective_hours": 8,
    "preventive_hours": 8,
}
FARM = {
    "electricity_price_per_mwh": 90,
    "remaining_years": 20,
    "turbines": 10,
    "turbine": {"type": "nrel_5mw"},
    "wind": {"weibull_shape": 2, "weibull_scale_ms": 10},
    "technician_day_rate": 500,
    "crews": {"corrective": CREW, "preventive": CREW},
    "vessels": [SHIP],
    "components": [GEARBOX],
}


@pytest.fixture
def solve(write):
    def call(ship=(), gearbox=(), keys=(), **changes):
        farm = {**FARM, "vessels": [{**SHIP, **dict(ship)}], "components": [{**GEARBOX, **dict(gearbox)}], **changes}
        path = write("farm.json", json.dumps(farm))
        return moo_owf.solve("next_pm", farm=path, n_jobs=1, **{"replications": 40, **dict(keys)})

    return call


def test_a_worn_gearbox_is_replaced_this_summer_at_the_summers_price(solve):
    result = solve({"workable_share": SUMMER}, {"age_years": 7}, start_month=7, start_year=2027)
    assert decision_of(result) == {"month": 1, "replace": ["gearbox"]}
    assert stored(result, "instance")["components"][0]["preventive_cost"][6] == approx(334_420, rel=0.02)
    answer = answer_of(result)
    assert answer.instructions[0].startswith("In July 2027, replace gearbox on turbines 1, 2, 3")
    assert [(each.day, each.turbine) for each in answer.proposal.policy.orders] == [(0, each) for each in range(10)]
    assert answer.proposal.run_to_failure_cost == approx(10 * 12 * result["corrective_only_cost"].item())
    assert answer.proposal.cost == approx(10 * 12 * result["simulated_cost"].item(), rel=0.05)


def test_in_november_it_waits_for_april_and_a_winter_visit_is_remarked_on(solve):
    winter = {"ship": {"workable_share": SUMMER}, "gearbox": {"age_years": 7}, "start_month": 11}
    assert decision_of(solve(**winter))["month"] == 6
    given = solve(**winter, keys={"algorithm": "evaluate", "decision": {"month": 2, "replace": ["gearbox"]}})
    assert any("cannot be replaced in month 2" in note for note in stored(given, "notes"))
    assert answer_of(given).instructions[0] == "In December of year 1, replace gearbox on turbine 1."


@pytest.mark.parametrize(
    ("ship", "gearbox", "month"), [({"mobilisation_days": 60}, {}, 3), ({}, {"lead_days": 100}, 5)]
)
def test_no_visit_comes_before_its_vessel_and_part(solve, ship, gearbox, month):
    result = solve(ship, {"age_years": 9, **gearbox}, start_month=7)
    assert result["fleet_month"].min() == decision_of(result)["month"] == month


def test_campaigns_are_called_proven_only_if_they_meet_their_own_bound(solve):
    searched = solve({"mobilisation_cost": 3e6, "charter_days": 14}, {"age_years": 7, "corrective_cost": 3e6})
    gap = 1 - searched["farm_score_bound"].item() / searched["farm_score"].item()
    assert gap > 0 and not searched.attrs["proven"]
    assert "Proven" not in status_line(searched) and f"up to {np.ceil(1e4 * gap) / 1e4:.2%}" in status_line(searched)
    idle = solve(gearbox={"preventive_cost": 5e6})
    assert idle.attrs["proven"] and "Proven optimal for the fleet's planning score" in status_line(idle)


def test_a_fleet_shares_a_mobilisation_that_one_turbine_cannot_bear(solve):
    dear = {"ship": {"mobilisation_cost": 3e6, "charter_days": 14}, "gearbox": {"age_years": 7, "corrective_cost": 3e6}}
    fleet, alone = solve(**dear, turbines=12), solve(**dear, turbines=12, keys={"campaigns": None})
    assert len(np.unique(fleet["fleet_month"])) == 1
    assert fleet["setup_share"] == approx(3e6 / 12, rel=0.1)
    assert fleet["simulated_cost"] < 0.7 * alone["simulated_cost"]
    assert 0.99 * fleet["farm_score"] < fleet["farm_score_bound"] <= fleet["farm_score"] < fleet["farm_no_visit_score"]
    # One round of replacements saves less than all those that twenty years of replanning bring.
    assert fleet["farm_cost"] < fleet["farm_orders_cost"] < fleet["farm_corrective_only_cost"]
    saving = money(12 * (fleet["farm_corrective_only_cost"] - fleet["farm_orders_cost"]).item(), "€")
    assert f"these replacements and no later ones saves {saving} a year" in answer_of(fleet).comparison


def test_one_wearing_part_has_the_textbook_age_and_cost(solve):
    result = solve(turbines=1)
    part = stored(result, "instance")["components"][0]

    def survival(months):
        return np.exp(-((months / 96) ** 3))

    def rate(age):
        cost = survival(age) * np.mean(part["preventive_cost"]) + (1 - survival(age)) * np.mean(part["corrective_cost"])
        return cost / integrate.quad(survival, 0, age)[0]

    best = optimize.minimize_scalar(rate, bounds=(12, 200))
    assert decision_of(result)["month"] == approx(best.x, rel=0.05)
    assert result["best_interval"].item() == approx(best.x, rel=0.05)
    assert result["long_run_cost"].item() == approx(best.fun, rel=0.02)


def test_eight_failures_a_year_cost_eight_repairs_and_their_downtime_is_warned_of(solve):
    result = solve({"mobilisation_days": 60}, components=[FAULTS])
    repair = np.mean(stored(result, "instance")["components"][0]["corrective_cost"])
    assert 12 * result["corrective_only_cost"].item() == approx(8 * repair)
    assert any("would stop a turbine" in note for note in stored(result, "notes"))


def test_frequent_small_faults_do_not_hide_a_worn_gearbox(solve):
    alone, both = solve(gearbox={"age_years": 3}), solve(components=[{**GEARBOX, "age_years": 3}, FAULTS])
    assert decision_of(both) == decision_of(alone)
    assert both["farm_cost"] - alone["farm_cost"] == approx(
        (both["farm_corrective_only_cost"] - alone["farm_corrective_only_cost"]).item(), rel=0.05
    )


def random_farm(seed):
    rng = np.random.default_rng(seed)
    closed = ((rng.integers(12) + np.arange(rng.integers(6))) % 12 + 1).tolist()
    ship = {
        "closed_months": closed,
        "mobilisation_cost": rng.uniform(0, 5e5),
        "mobilisation_days": int(rng.integers(90)),
    }
    turbines = int(rng.integers(2, 30))
    ages = [{"turbine": str(each + 1), "gearbox_years": rng.uniform(0, 10)} for each in range(turbines)]
    gearbox = {"weibull_shape": rng.uniform(2, 4), "preventive_hours": rng.uniform(12, 90), "corrective_hours": 90}
    return {
        "ship": ship,
        "gearbox": gearbox,
        "turbines": turbines,
        "ages": ages,
        "start_month": int(rng.integers(1, 13)),
    }


@pytest.mark.parametrize("seed", seeds(4, quick=2))
def test_every_campaign_can_be_sailed(solve, seed):
    farm = random_farm(seed)
    result = solve(**farm, keys={"algorithm": {"name": "nsga2", "pop_size": 10, "generations": 2}})
    months = np.r_[result["fleet_month"], result["visit_month"]]
    months = months[np.isfinite(months)]
    assert len(months)
    assert not np.isin((months + farm["start_month"] - 2) % 12 + 1, farm["ship"]["closed_months"]).any()
    assert min(each.day for each in answer_of(result).proposal.policy.orders) >= farm["ship"]["mobilisation_days"]
    assert moo_owf.table(result, "campaigns")["vessel_days"].max() <= 30.5


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", [0.7, 1])
def test_a_part_that_does_not_wear_is_never_replaced(solve, seed, shape):
    farm = random_farm(seed)
    result = solve(**{**farm, "gearbox": {"weibull_shape": shape, "preventive_cost": 0}})
    assert decision_of(result)["month"] is None
    assert answer_of(result).proposal.policy.orders == ()


@pytest.mark.parametrize("seed", seeds(3, quick=1))
def test_dearer_failures_never_bring_less_prevention(solve, seed):
    farm = random_farm(seed)
    cheap, dear = (solve(**{**farm, "gearbox": {**farm["gearbox"], "corrective_cost": cost}}) for cost in (6e5, 3e6))
    assert dear["best_interval"] <= cheap["best_interval"].fillna(np.inf)
    assert dear["fleet_month"].fillna(241).mean() <= cheap["fleet_month"].fillna(241).mean()


def test_splitting_a_job_in_two_changes_little(solve):
    halves = {"preventive_hours": None, "preventive_steps": [{"hours": 12}, {"hours": 12}]}
    whole, split = (solve({"mobilisation_cost": 2e5}, gearbox) for gearbox in ({}, halves))
    assert split["farm_cost"].item() == approx(whole["farm_cost"].item(), rel=0.02)


def test_the_stored_instance_gives_the_same_answer(solve):
    result = solve(**random_farm(1))
    again = moo_owf.solve(
        "next_pm", instance=stored(result, "instance"), algorithm="evaluate", decision=decision_of(result)
    )
    assert answer_of(again) == answer_of(result)


@pytest.mark.slow
def test_the_simulator_agrees_on_the_examples_failures_and_finds_that_the_orders_pay(tmp_path):
    result, (run_to_failure, planned) = beside_the_simulator(write_example(tmp_path)[0], lifetimes=20)
    assert answer_of(result).proposal.run_to_failure_cost == approx(run_to_failure, rel=0.25)
    assert 12 * result["farm_orders_cost"].item() == approx(planned, rel=0.25)
    assert planned < run_to_failure
