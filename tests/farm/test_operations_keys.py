"""The keys for today's state, spares, contracts and money: how they are read, refused, shown and passed on."""

import json

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.jobs.registry import PROBLEMS, find_problem
from moo_owf.pricing.demand import without_stock
from moo_owf.pricing.jobs import Periods, campaign_cost, job_cost
from moo_owf.pricing.passed_over import keys_passed_over
from moo_owf.problems.instances import load_instance
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance

YEAR = Periods.of_year(1)
JOB = {"turbine": "B", "component": "gear"}


@pytest.fixture
def operated(site):
    site["components"][0] |= {"lead_days": 60, "stock": 2}
    site["vessels"][0] |= {"charter_days": 5, "longest_charter_days": 40, "no_orders_last_days": 200}
    site["vessels"][0]["booked"] = {"in_days": 12, "days": 9}
    return site | {
        "start_year": 2030,
        "electricity_price_from": {2032: 50},
        "energy_losses": 0.1,
        "discount_rate": 0.07,
        "technicians": 4,
        "technician_year_cost": 73_000,
        "heads_per_post": 2.25,
        "open_jobs": [JOB | {"days_open": 8, "part_due_days": 11}],
        "services": [{"name": "oil", "hours": 4, "months": 4, "due_within_days": 90}],
    }


def repair_cost(farm, periods=YEAR):
    return job_cost(farm, farm.description.components[0], "corrective", periods)


def test_each_key_reaches_the_simulator(operated, farm_of):
    operated["components"][0] |= {"prediction_error": 0.1, "replace_at_years": 1.5}
    operated["vessels"][0]["speed_knots"] = 160
    operated["logistics"] = {"constraints": {"availability": {"at_least": 0.9}}}
    found = parse(LogisticsInstance, from_farm(farm_of(operated)))
    assert found.constraints["availability"].at_least == 0.9
    (gear,), (ship,), (job,) = found.failures, found.vessels, found.open_jobs
    assert (found.energy_losses, found.discount_rate, found.heads_per_post) == (0.1, 0.07, 2.25)
    assert (found.electricity_price, dict(found.electricity_price_from)) == (100, {2032: 50})
    assert found.power_curve[-1] == (25, 5000) and found.technician_year_cost == 73_000
    assert job.model_dump() == operated["open_jobs"][0]
    assert (gear.stock, gear.holding_cost_per_day, gear.prediction_error, gear.basis) == (2, 3, 0.1, "age")
    assert (ship.longest_charter_days, ship.no_orders_last_days, ship.speed_knots) == (40, 200, 160)
    assert [(each.in_days, each.days) for each in ship.booked] == [(12, 9)]
    assert found.services[0].due_within_days == 90


def test_a_step_may_be_marked_as_in_port(operated, farm_of):
    del operated["components"][0]["corrective_hours"]
    operated["components"][0]["corrective_steps"] = [
        {"hours": 2},
        {"hours": 3},
        {"hours": 9, "in_port": True},
        {"hours": 3},
    ]
    steps = from_farm(farm_of(operated))["failures"][0]["repair"]["steps"]
    assert [step["in_port"] for step in steps] == [None, None, True, None]


def test_open_jobs_come_from_a_table_in_any_letter_case(site, farm_of, write):
    write("jobs.csv", "Open work\nWTG;Component;Days open;Part due (days);Remark\nb;GEAR;8;;noisy\nYard;fuse;;11;\n")
    site["components"].append({"name": "fuse", "asset": "yard", "failures_per_year": 1})
    farm = farm_of(site | {"open_jobs": "jobs.csv", "plant": [{"name": "yard"}]})
    assert farm.open_jobs == (("B", "gear", 8, 0), ("yard", "fuse", 0, 11))
    assert any("column 'Remark' is not used" in each for each in farm.warnings)
    assert farm.ages_days["gear"].tolist() == [365, 0]


@pytest.mark.parametrize("jobs", [[], None, "jobs.csv"])
def test_there_may_be_no_open_job(site, farm_of, write, jobs):
    write("jobs.csv", "turbine,component\n")
    farm = farm_of(site | {"open_jobs": jobs})
    assert farm.open_jobs == () and keys_passed_over(farm, "brp") == []


@pytest.mark.parametrize(
    ("section", "keys", "message"),
    [
        (None, {"open_jobs": [JOB | {"turbine": "C"}]}, "open_jobs, row 1.*'C': is not a turbine or plant item"),
        (None, {"open_jobs": JOB | {"component": "gears"}}, "'gears': is not a component.*gear"),
        (None, {"open_jobs": [JOB, JOB | {"turbine": "b"}]}, "row 2.*stands twice for 'B'"),
        (None, {"open_jobs": [JOB | {"turbine": "yard"}], "plant": [{"name": "yard"}]}, "but 'yard' is a yard"),
        (None, {"open_jobs": [JOB | {"days_opn": 1}]}, "'days_opn' is an unknown key.*days_open"),
        (None, {"open_jobs": [JOB | {"part_due_days": -3}]}, "'part_due_days'.*not whole days from 0"),
        (None, {"open_jobs": [JOB | {"days_open": 1.5}]}, "'days_open'.*not whole days"),
        (None, {"open_jobs": [JOB | {"part_due_days": "n/a"}]}, "'n/a': is not whole days"),
        (None, {"open_jobs": [{"turbine": "A"}]}, "open_jobs has no column 'component'"),
        (None, {"discount_rate": 7}, r"discount_rate=7.*for 7%, write 0\.07"),
        (None, {"energy_losses": 12}, r"energy_losses=12.*write 0\.12"),
        (None, {"heads_per_post": 0.5}, "heads_per_post=0.5"),
        (None, {"start_year": None}, "electricity_price_from.*needs start_year"),
        (None, {"electricity_price_from": {5: 50}}, "electricity_price_from.5"),
        ("vessels", {"booked": [{"in_days": 0, "days": 41}]}, "booked stay of 41 days, past longest_charter_days=40"),
        ("vessels", {"booked": [{"in_days": 4, "days": 9}, {"in_days": 0, "days": 5}]}, "in_days=4, before its stay"),
        ("vessels", {"charter_days": 41}, "charter_days of 41 days, past longest_charter_days=40"),
        ("vessels", {"campaigns": {"first_day": "1 May", "last_day": "30 Jun"}}, "a campaign of 61 days"),
        ("components", {"unbroken": True, "preventive_hours": 961}, "gear has 961 unbroken.*longest_charter_days=40"),
        ("services", {"unbroken": True, "hours": 961}, "services.oil has 961 unbroken"),
        ("components", {"kit_only": True}, "'gear': is kit_only"),
        ("components", {"corrective_hours": None, "corrective_steps": [{"hours": 1, "in_port": True}]}, "a tow before"),
    ],
)
def test_bad_input_is_refused_as_the_file_is_read(operated, farm_of, section, keys, message):
    (operated[section][0] if section else operated).update(keys)
    with pytest.raises(InputError, match=message):
        farm_of(operated)


@pytest.mark.parametrize(
    ("section", "keys", "doubt"),
    [
        (None, {"electricity_price_from": {2032: 0.05}}, "electricity_price_from.2032=0.05 looks like a price per kWh"),
        (None, {"electricity_price_from": {2030: 50}}, "electricity_price_per_mwh is never used"),
        (None, {"discount_rate": 0.5}, "is 50% a year"),
        (None, {"technician_year_cost": None}, "Give technician_year_cost"),
        ("components", {"lead_days": 0}, "stock saves no time"),
        ("components", {"holding_cost_per_day": None}, "stock costs nothing to keep"),
        ("vessels", {"booked": {"in_days": 2000, "days": 5}}, "begins after the farm's remaining_years"),
        ("vessels", {"no_orders_last_days": 2000}, "never ordered"),
    ],
)
def test_unlikely_input_is_warned_of(operated, farm_of, section, keys, doubt):
    before = farm_of(operated).warnings
    (operated[section][0] if section else operated).update(keys)
    (added,) = set(farm_of(operated).warnings) - set(before)
    assert doubt in added


def test_the_models_price_energy_net_of_losses_and_by_its_year(site, farm_of):
    site["vessels"][0]["max_wave_height_m"] = 2
    plain = repair_cost(farm_of(site)).lost_revenue
    farm = farm_of(site | {"start_year": 2030, "start_month": 7, "electricity_price_from": {2032: 50, 2034: 200}})
    assert farm.electricity_price() == pytest.approx((1.5 * 100 + 2 * 50 + 1.5 * 200) / 5)
    assert repair_cost(farm).lost_revenue == pytest.approx(1.1 * plain)
    years = Periods.from_start(farm, 365, 3)
    assert repair_cost(farm, years).lost_revenue == pytest.approx(np.array([1, 0.75, 0.5]) * plain)
    assert years.revenues(farm) == pytest.approx(np.array([1, 0.75, 0.5]) * 365 * 4_800)
    net = farm_of(site | {"energy_losses": 0.25})
    assert repair_cost(net).lost_revenue == pytest.approx(0.75 * plain)
    assert net.daily_revenue == pytest.approx(3_600)


@pytest.mark.parametrize(
    ("problem", "figure"),
    [
        ("strategy", lambda found: found.electricity_price * found.monthly_power_mw[0] * 24),
        ("brp", lambda found: found.waiting_cost[0] * 12 / 365),
        ("routes", lambda found: np.ravel(found.revenue_per_turbine_period)[0] / 28),
        ("repair_kit", lambda found: found.downtime_cost),
    ],
)
def test_a_turbines_daily_revenue_in_each_model(site, farm_of, problem, figure):
    farm = farm_of(site | {"start_year": 2030, "electricity_price_from": {2031: 50}, "energy_losses": 0.25})
    price = 100 if problem in ("routes", "repair_kit") else 60
    assert figure(load_instance(find_problem(problem), farm=farm)) == pytest.approx(36 * price)


def test_a_day_of_a_technician_is_that_of_a_post(operated, farm_of):
    assert farm_of(operated).technician_day_rate == 500
    assert farm_of(operated | {"technician_day_rate": None}).technician_day_rate == 450


@pytest.mark.parametrize(("stock", "waiting"), [(0, 2), (1, 1.1353), (2, 0.5413), (3, 0.2180)])
def test_the_wait_for_a_spare_follows_palms_theorem(site, farm_of, stock, waiting):
    keys = {"failures_per_year": 0.1, "corrective_cost": 0, "corrective_hours": 1, "lead_days": 3650, "stock": stock}
    farm = farm_of(site | {"components": [{"name": "gear", **keys}]})
    work = without_stock(farm, farm.work(farm.description.components[0], "corrective"))
    assert work.lead_days == pytest.approx(waiting / 0.2 * 365, abs=0.6)
    assert repair_cost(farm).downtime_days == pytest.approx(work.lead_days, abs=1)


def test_a_long_campaign_needs_several_stays(operated, farm_of):
    assert campaign_cost(farm_of(operated).vessel("ship"), [40, 41, 100]).tolist() == [7_000, 14_000, 21_000]


def test_a_run_says_what_it_passes_over(operated, site, farm_of):
    notes = []
    load_instance(find_problem("next_pm"), farm=farm_of(operated), warn=notes.append)
    assert (
        "next_pm passes over open_jobs, stock, discount_rate, booked, no_orders_last_days, due_within_days, "
        "longest_charter_days, heads_per_post, which logistics and plan follow."
    ) in " ".join(notes)
    farm = farm_of(operated | {"technician_day_rate": None, "discount_rate": 0})
    assert not {"heads_per_post", "discount_rate", "longest_charter_days"} & set(keys_passed_over(farm, "arp"))
    assert [name for name in PROBLEMS if not keys_passed_over(farm, name)] == ["logistics"]


def test_check_shows_them(operated, farm_of, cli):
    path = farm_of(operated).path
    text = " ".join(cli("check", path).out.split())
    for line in (
        "100 € per MWh, then 50 from 2032",
        "10% of the power above",
        "7% a year",
        "4 on duty every day, of 9 employed",
        "gear of B, open for 8 days; its part is due in 11 days",
        "2 × gear",
        "oil within 90 days",
        "ship: booked for 9 days from day 12; stays at most 40 days; not ordered for the last 200 days",
        "ready; passes over open_jobs",
    ):
        assert line in text
    facts = json.loads(cli("check", path, "--json").out)
    assert facts["open_jobs"] == operated["open_jobs"] and facts["monthly_power_mw"] == pytest.approx([2] * 12)
