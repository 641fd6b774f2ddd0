"""From the figures to the words: each sentence is held to lifetimes that the test simulates itself."""

from functools import cache

import numpy as np
import pytest

import moo_owf
from moo_owf.core.wording import money
from moo_owf.problems.logistics.model.choices import read_decision
from moo_owf.results.answer import answer_of
from moo_owf.simulation.simulator import Simulator
from tests.problems.logistics.small_farm import farm, instance
from tests.problems.logistics.test_search import only, recommendation, search

LIFETIMES = 6
FARM = {"services": {"service": {"job": {"hours": 400}}}}  # which three technicians cannot all do
DECISIONS = {"now": "current", "lean": {"technicians": 3, "vessels": {"boat": {"count": 1}}}}


@cache
def played(name, preset="flexible"):
    small = instance(**FARM).under(preset)
    return Simulator(small).run(read_decision(small, DECISIONS[name], ""), 0, range(LIFETIMES))


def mean(name, value, preset="flexible"):
    return played(name, preset).yearly()[value].mean()


def with_error(sample):
    return money(sample.mean(), "€", sample.std(ddof=1) / np.sqrt(len(sample)))


def evaluate(decision, fields=FARM):
    keys = {"algorithm": "evaluate", "replications": LIFETIMES, "n_jobs": 1}
    return moo_owf.solve("logistics", instance=farm(**fields), decision=decision, **keys)


@pytest.fixture(scope="module")
def lean():
    return evaluate(DECISIONS["lean"])


def test_the_saving_is_worded_with_its_sign_its_share_and_the_other_preset(lean):
    def verdict(preset):
        saving = played("now", preset).yearly()["profit_loss"] - played("lean", preset).yearly()["profit_loss"]
        if abs(saving.mean()) < 2 * saving.std(ddof=1) / np.sqrt(LIFETIMES):
            return f"makes no difference beyond noise ({with_error(saving)} a year)"
        return f"saves {with_error(saving)} a year" if saving.mean() > 0 else f"loses {with_error(-saving)} a year"

    share = abs(1 - mean("lean", "profit_loss") / mean("now", "profit_loss"))
    assert answer_of(lean).comparison == (
        f"Against current practice, this {verdict('flexible')}, or {share:.1%} of direct cost and lost revenue. "
        f"It does {mean('lean', 'services_done'):.1%} of the services, against {mean('now', 'services_done'):.1%} "
        f"today. Under cautious dispatch, it {verdict('cautious')}, and does only "
        f"{mean('lean', 'services_done', 'cautious'):.0%} of the services."
    )


def test_each_effect_goes_from_today_s_figure_to_the_new_one(lean):
    cost, loss, up = (
        [mean(name, value) for name in DECISIONS] for value in ("cost", "production_loss", "availability")
    )
    peak = [money(played(name).cost_by_year.mean(axis=0).max(), "€") for name in DECISIONS]
    assert answer_of(lean).scope.startswith(
        f"Direct cost goes from {money(cost[0], '€')} to {money(cost[1], '€')} a year, lost energy from {loss[0]:,.0f} "
        f"to {loss[1]:,.0f} MWh, and availability from {up[0]:.1%} to {up[1]:.1%}. The dearest year's direct cost "
        f"goes from {peak[0]} to {peak[1]}, and a lifetime's longest "
        f"stop from {mean('now', 'longest_outage_days'):.0f} to {mean('lean', 'longest_outage_days'):.0f} days."
    )


def test_current_practice_is_worded_with_its_own_figures():
    now, other = played("now").yearly(), played("now", "cautious").yearly()
    assert answer_of(evaluate("current")).comparison == (
        f"Current practice costs {with_error(now['cost'])} a year and loses {now['production_loss'].mean():,.0f} MWh, "
        f"together {with_error(now['profit_loss'])}, at an availability of {now['availability'].mean():.1%}. Under "
        f"cautious dispatch, that is {with_error(other['profit_loss'])}, at {other['availability'].mean():.1%}."
    )


def test_the_table_of_vessels_has_each_decision_s_own_days(lean):
    boats = moo_owf.table(lean, "vessels").query("vessel == 'boat'")
    assert boats["decision"].tolist() == ["current practice", "this decision"]
    assert boats["days paid"].tolist() == [3 * 365, 365]
    used = [played(name).vessel_days_used[:, 0].mean() / 4 for name in DECISIONS]
    assert boats["days used"].tolist() == pytest.approx(used, abs=0.051)


def test_the_best_decision_given_is_the_cheapest_that_does_the_services():
    dear = {"services": {"service": {"job": {"hours": 400, "material": 2_000_000}}}}
    result = evaluate([{"technicians": 40}, DECISIONS["lean"], {"technicians": 14}, {"technicians": 30}], dear)
    assert result["profit_loss"].argmin("solution") == 1
    assert answer_of(result).comparison.startswith("Of the decisions given, solution 2 does best.")


def test_each_change_is_worth_what_two_evaluations_differ_by():
    result = search(bounds=only("boat", "technicians"), replications=LIFETIMES)
    advised = recommendation(result)
    taken_back = [advised | {"vessels": {}}, advised | {"technicians": 12}]
    full, *others = evaluate([advised, *taken_back], {})["profit_loss"].values
    assert ["boat" in each for each in result["instruction"].values] == [True, False]
    assert result["worth"].values == pytest.approx(np.array(others) - full) and (result["worth"] > 0).all()
    assert moo_owf.table(result, "changes").iloc[:, 1].tolist() == result["worth"].values.round().tolist()
