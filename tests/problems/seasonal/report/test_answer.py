"""The answer in words and as a plain policy, and the forecast for a farm's remaining life."""

import numpy as np
import pytest

import moo_owf
from moo_owf.core.policy import CalendarEntry
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE
from moo_owf.problems.seasonal.model.costing import cost_independently
from moo_owf.problems.seasonal.report.remaining_life import remaining_life_costs
from moo_owf.results.answer import answer_of
from tests.problems.seasonal import oracle

SITE = {"name": "Reef", "start_year": 2030, "start_month": 9}


def answer(name, decision, **fields):
    return answer_of(moo_owf.solve(name, instance="double", algorithm="evaluate", decision=decision, **fields))


def test_blocks_are_dated_from_the_plans_beginning():
    found = answer("brp", {"blocks": {"first": [7, 31], "second": []}}, cycle_years=4, site=SITE, turbines=8)
    assert found.instructions == (
        'In July 2032, and again every 2 years, replace every part "first".',
        "Run second to failure.",
    )
    assert (found.subject, "one turbine of 8" in found.scope, "September 2030" in found.scope) == ("Reef", True, True)
    entries = tuple(CalendarEntry(component="first", month=7, year=year, cycle_years=4) for year in (1, 3))
    assert found.proposal.policy.entries == entries


def test_ages_have_their_unit_and_the_forecast_is_for_the_farm():
    decision = {"critical_ages": {"first": [None] * 6 + [9] + [None] * 5, "second": [None] * 6 + [27] + [None] * 5}}
    result = moo_owf.solve(
        "arp", instance="double", algorithm="evaluate", decision=decision, max_age=None, site=SITE, turbines=8
    )
    found = answer_of(result)
    assert found.instructions == (
        'Each July, replace every part "first" that is at least 9 months old '
        'and every part "second" that is at least 2 years 3 months old.',
    )
    assert [(entry.month, entry.least_age_years) for entry in found.proposal.policy.entries] == [(7, 0.75), (7, 2.25)]
    assert found.proposal.cost == pytest.approx(8 * result["cost"].item())
    assert found.proposal.run_to_failure_cost == pytest.approx(8 * result["baseline_cost"].values[0])


def test_a_joint_policy_is_told_by_its_two_sets_of_ages():
    result = moo_owf.solve("arp", instance="double_dear")
    alone, together = answer_of(result).instructions
    ages = [int(result[name].values[0, 0, 0]) for name in ("critical_age", "opportunity_age")]
    assert f'every part "first" that is at least {ages[0]} months old' in alone
    assert f'every part "first" that is at least {ages[1]} months old' in together
    assert moo_owf.table(result, "opportunities")["Jan"][0] == f"{ages[1]}+"
    assert answer_of(result).proposal is None


@pytest.mark.parametrize("seed", range(3))
def test_the_forecast_agrees_with_a_simulation_from_todays_ages(seed):
    instance = oracle.random_instance(seed, periods=4, years=2, remaining_years=3, site={"start_month": 7})
    for part in instance["components"]:
        part["ages"] = [3, 1]
    problem, rng = oracle.build("arp", instance), np.random.default_rng(seed)
    critical = np.where(rng.random((2, 8)) < 0.5, rng.integers(1, 4, (2, 8)), INFINITE_AGE)
    ages, totals = rng.choice([3, 1], (2, 40_000)), np.zeros(40_000)
    for step in range(2, 15):
        replace = (ages == 0) | (ages >= critical[:, [step % 8]]) & (step < 14)
        totals += oracle.period_cost(instance, step, ages, replace) / 3
        ages = np.where(replace, 0, ages)
        for row, part in zip(ages, instance["components"], strict=True):
            row[:] = (row + 1) * (rng.random(len(row)) * oracle.survival(part, row) < oracle.survival(part, row + 1))
    (forecast,) = remaining_life_costs(problem.instance, problem.model, critical[None])
    assert forecast == pytest.approx(totals.mean(), abs=4 * totals.std() / 200)


def test_the_forecast_for_a_long_life_is_the_long_run():
    fields = {"setup_rule": "campaign", "turbines": 7, "repeat_failures": True, "remaining_years": 400}
    problem, ages = (
        oracle.build("arp", oracle.random_instance(0, **fields)),
        np.array([[2, INFINITE_AGE, INFINITE_AGE]] * 2),
    )
    long_run = cost_independently(problem.model, ages).cost(problem.model)
    assert remaining_life_costs(problem.instance, problem.model, ages[None])[0] == pytest.approx(long_run, rel=3e-3)
