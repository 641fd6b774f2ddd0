"""The choice, the sensitivity cases, the work list and the kit's size, each without any search."""

import pytest

from moo_owf.core.control import Control
from moo_owf.core.policy import Calendar, CalendarEntry, DatedOrders, Order, RunToFailure, Thresholds
from moo_owf.planning import contest
from moo_owf.planning.brief import Brief, PlanSettings
from moo_owf.planning.kit import sized_for
from moo_owf.planning.plan import Case, PolicyResult
from moo_owf.planning.sensitivity import at_the_same_ages, sensitivity
from moo_owf.planning.wording import summary
from moo_owf.planning.work import coming_work
from moo_owf.problems.logistics.report.measures import paired_saving
from moo_owf.simulation.decision import current_decision, parse_decision, thresholds_in_force
from moo_owf.simulation.simulator import Simulator
from tests.planning.farms import GEARBOX, TURBINES, write_farm


@pytest.fixture(scope="module")
def brief(tmp_path_factory):
    return Brief(write_farm(tmp_path_factory.mktemp("farm")), PlanSettings())


@pytest.fixture(scope="module")
def instance(brief):
    return brief.jobs["logistics"].instance


def played(instance, lifetimes, **changes):
    decisions = {name: parse_decision(instance, raw, name) for name, raw in {"current": {}, **changes}.items()}
    return decisions, contest.play(Simulator(instance), decisions, 0, lifetimes, Control(), "")


PREVENT = {"thresholds": {GEARBOX: {"psi1": 0.55}}}


def test_the_winner_is_chosen_on_one_set_and_only_vetoed_on_the_other(instance):
    choices = {"prevent": PREVENT, "same": {}, "dear": {"technicians": 30}}
    first, second = (played(instance, each, **choices)[1] for each in (contest.choice_lifetimes(40), range(40)))
    assert not set(contest.choice_lifetimes(20_000)) & set(range(20_000))
    assert contest.choose(first, second) == "prevent"
    assert contest.choose(first, {**second, "prevent": second["dear"], "dear": second["prevent"]}) == "current"
    assert contest.choose({**first, "prevent": first["same"]}, second) == "current"


def test_a_certain_but_trifling_saving_is_no_reason_to_change(instance):
    cheap_crew = instance.model_copy(update={"technicians": 13, "technician_year_cost": 1000})
    results = played(cheap_crew, range(20), fewer={"technicians": 12})[1]
    assert paired_saving(results["fewer"], results["current"]) == pytest.approx((1000, 0), abs=1e-3)
    assert contest.choose(results, results) == "current"


def test_a_policy_that_neglects_the_services_cannot_win(instance):
    service = instance.services[0]
    job = service.job.model_copy(update={"steps": (service.job.steps[0].model_copy(update={"hours": 600}),)})
    services = (service.model_copy(update={"job": job}),)
    busy = instance.model_copy(update={"services": services, "technicians": 6, "technician_year_cost": 5e6})
    results = played(busy, range(10), starve={"technicians": 2})[1]
    assert paired_saving(results["starve"], results["current"]).mean > 1e6
    assert contest.choose(results, results) == "current"


def test_a_race_drops_the_hopeless_and_gives_the_others_the_figures_of_a_full_contest(instance):
    near = {"thresholds": {GEARBOX: {"psi1": 0.56}}}
    decisions, full = played(instance, range(30), prevent=PREVENT, near=near, dear={"technicians": 30})
    raced = contest.race(Simulator(instance), decisions, 0, range(30), Control(), "")
    assert list(raced) == ["current", "prevent", "near"]
    assert all((raced[name].costs == full[name].costs).all() for name in raced)


def test_of_two_forms_of_a_policy_the_cheaper_that_can_be_followed_is_kept(instance):
    simulator, current, better = Simulator(instance), current_decision(instance), parse_decision(instance, PREVENT, "")
    assert contest.cheaper(simulator, current, better, 0) == contest.cheaper(simulator, better, current, 0) == better
    assert contest.cheaper(simulator, better.model_copy(update={"technicians": 0}), current, 0) == current


def test_repricing_equals_simulating_at_those_prices(instance):
    decisions, results = played(instance, range(20), prevent=PREVENT)
    cases = {each.name: each for each in sensitivity(Simulator(instance), decisions, results, "prevent", 0, Control())}
    assert len(cases) == 7 and "Cautious dispatch" in cases and all(each.holds for each in cases.values())
    vessels = tuple(each.model_copy(update={"day_rate": 0.75 * each.day_rate}) for each in instance.vessels)
    changes = {
        "Electricity price 25% higher": {"electricity_price": 100},
        "Vessel day rates 25% lower": {"vessels": vessels},
    }
    for name, update in changes.items():
        again = played(instance.model_copy(update=update), range(20), prevent=PREVENT)[1]
        expected = paired_saving(again["prevent"], again["current"])
        assert (cases[name].saving, cases[name].saving_standard_error) == pytest.approx(expected)
    doubted = sensitivity(Simulator(instance), decisions, results, "current", 0, Control())
    assert all(not case.holds and case.cheapest == "prevent" and case.regret > 0 for case in doubted)


@pytest.mark.parametrize("raw", [PREVENT, {"policy": Thresholds(psi1=0.55, zeta=0.3).model_dump()}])
def test_other_failure_rates_leave_the_replacement_age_alone(instance, raw):
    rates = {mode.name: 1.25 * mode.failures_per_year for mode in instance.failures}
    moved = at_the_same_ages(instance, parse_decision(instance, raw, ""), rates)
    years = thresholds_in_force(instance, moved)[GEARBOX].psi1 / rates[GEARBOX]
    assert years == pytest.approx(0.55 * instance.failures[0].mean_life_years)


def replacements(brief, policy):
    instance = brief.jobs["logistics"].instance
    items = coming_work(instance, current_decision(instance).playing(policy), brief.farm.site, 0)
    assert [item.due for item in items] == sorted(item.due for item in items)
    services = [(item.due, item.asset) for item in items if item.work == "Service: oil"]
    assert services == [(f"{year}-05-01", name) for year in (2027, 2028) for name in TURBINES]
    assert all(item.usually_done_by >= item.due for item in items if item.asset)
    return [item for item in items if item.vessel == "jack_up"]


def test_the_work_of_each_kind_of_policy_has_its_dates(brief, instance):
    assert replacements(brief, RunToFailure()) == []
    orders = (Order(day=92, turbine=2, component=GEARBOX), Order(day=800, turbine=0, component=GEARBOX))
    order, job = replacements(brief, DatedOrders(orders=orders, horizon_days=900))
    assert (order.due, order.work) == ("2027-05-02", "Order vessel for 1 June 2027")
    assert (job.due, job.asset, job.hours, job.technicians, job.material) == ("2027-06-01", "A3", 20, 6, 1e5)

    calendar = Calendar(entries=(CalendarEntry(component=GEARBOX, month=7, least_age_years=3),))
    assert {(job.due, job.asset) for job in replacements(brief, calendar) if job.asset} == {
        ("2028-07-01", name) for name in TURBINES
    }
    # The parts are two years old in March 2027, and ages are reviewed every 30 days.
    at_three_years = Thresholds(psi1=3 / instance.failures[0].mean_life_years)
    dates = [job.due for job in replacements(brief, at_three_years) if job.asset]
    assert len(dates) == 8 and all("2028-03-01" <= date <= "2028-04-01" for date in dates)


@pytest.mark.slow
def test_the_kit_follows_the_fleet_the_crew_and_the_replacements(tmp_path):
    stocked = {"part_volume_m3": 3, "holding_cost_per_day": 9}
    file = write_farm(tmp_path, stocked, repair_kit={"vessel": "boat", "hold_volume_m3": 4})
    brief = Brief(file, PlanSettings())
    instance, kit = brief.jobs["logistics"].instance, brief.jobs["repair_kit"].instance

    def fields(raw):
        return sized_for(brief.farm, kit, instance, parse_decision(instance, raw, "")).fields

    larger = fields({"technicians": 40, "vessels": {"boat": {"count": 3}}, **PREVENT})
    assert larger["hold_volume"] == 12 and "hold_volume" not in fields({})
    assert larger["jobs_per_day"] > 3 * fields({})["jobs_per_day"] > 0
    days = 0.55 * 365 * instance.failures[0].mean_life_years
    assert brief.job("repair_kit", larger).instance.parts[0].replace_at_days == pytest.approx(days)


def test_the_summary_says_where_the_advice_fails():
    def policy(name, total):
        values = {"profit_loss": total, "cost": total / 2, "availability": 0.95, "services_done": 1}
        return PolicyResult(
            name=name, values=values, standard_errors=values, saving=2e7 - total, saving_standard_error=5e4
        )

    cases = [
        Case(name="Failure rates 25% lower", saving=1e6, saving_standard_error=1e4, holds=True),
        Case(name="Cautious dispatch", saving=-2e6, saving_standard_error=9e4, holds=False),
    ]
    text = " ".join(summary(policy("logistics", 1.8e7), policy("current", 2e7), cases, 400, "€"))
    assert "save the farm 2.00 million € a year (95% interval 1.90 to 2.10 million €), or 10.0%" in text
    assert "1 of 2 cases tested, but not with cautious dispatch. With cautious dispatch it loses 2.00 ± 0.09" in text
