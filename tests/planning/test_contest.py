"""How the winner is chosen, without any search."""

import pytest

from moo_owf.planning.contest import choice_lifetimes, choose
from moo_owf.problems.logistics.report.measures import paired_saving, summarise
from tests.planning.farms import GEARBOX, PREVENT, contest_on, played, with_long_service


def chosen(instance, **changes):
    contest, decisions = contest_on(instance, **changes)
    return choose(contest.race(decisions, choice_lifetimes(10), ""), contest.play(decisions, range(10), ""))


def services(results):
    return {name: summarise(each, each).values["services_done"] for name, each in results.items()}


def test_the_winner_is_chosen_on_one_set_and_only_vetoed_on_the_other(instance):
    contest, decisions = contest_on(instance, same={}, dear={"technicians": 30}, prevent=PREVENT)
    first, second = contest.race(decisions, choice_lifetimes(40), ""), contest.play(decisions, range(40), "")
    assert not set(choice_lifetimes(20_000)) & set(range(20_000))
    assert choose(first, second) == "prevent"
    assert choose(first, {**second, "prevent": second["dear"], "dear": second["prevent"]}) == "current"
    assert choose({**first, "prevent": first["current"]}, second) == "current"


def test_a_certain_but_negligible_saving_is_no_reason_to_change(instance):
    cheap_crew = instance.model_copy(update={"technicians": 13, "technician_year_cost": 1000})
    results = played(cheap_crew, range(20), fewer={"technicians": 12})
    assert paired_saving(results["fewer"], results["current"]) == pytest.approx((1000, 0), abs=1e-3)
    assert chosen(cheap_crew, fewer={"technicians": 12}) == "current"


def test_a_policy_that_neglects_the_services_cannot_win(instance):
    busy = with_long_service(instance, 600, technicians=6, technician_year_cost=5e6)
    results = played(busy, range(10), starve={"technicians": 2})
    assert paired_saving(results["starve"], results["current"]).mean > 1e6
    assert chosen(busy, starve={"technicians": 2}) == "current"


def test_where_no_policy_does_the_services_the_cheapest_of_those_that_do_most_wins(instance):
    busy = with_long_service(instance, 2000, technician_year_cost=5e6)
    starve, more = {"technicians": 2}, {"technicians": 6}
    done = services(played(busy, range(10), starve=starve, more=more, prevent=PREVENT))
    assert done["starve"] + 0.1 < done["current"] < done["more"] - 0.1 < 0.8
    assert chosen(busy, starve=starve) == "current"
    assert chosen(busy, starve=starve, more=more) == "more"
    assert done["prevent"] == pytest.approx(done["current"], abs=0.01) and chosen(busy, prevent=PREVENT) == "prevent"


def test_a_race_drops_the_hopeless_and_gives_the_others_the_figures_of_a_full_contest(instance):
    near = {"thresholds": {GEARBOX: {"psi1": 0.56}}}
    contest, decisions = contest_on(instance, prevent=PREVENT, near=near, dear={"technicians": 30})
    raced, full = contest.race(decisions, range(30), ""), contest.play(decisions, range(30), "")
    assert set(raced) == {"current", "prevent", "near"} and list(raced)[-1] == "current"
    assert all((raced[name].costs == full[name].costs).all() for name in raced)
