from collections import Counter
from dataclasses import fields

import numpy as np
import pytest

from moo_owf.problems.logistics.model.decision import current_decision
from moo_owf.problems.logistics.model.results import EVENTS, Lifetimes
from moo_owf.problems.logistics.model.simulator import Simulator
from moo_owf.problems.logistics.model.windows import hourly_weather
from tests.problems.logistics.model.farms import boat, calm_farm, job, mode, random_farm
from tests.problems.logistics.oracle import Oracle

QUICK, ALL = 30, 330
MONEY_AND_ENERGY = {"costs", "vessel_costs", "material", "lost_energy", "potential_energy"}
RARER_RULES = {
    *EVENTS,
    *("displaced", "dropped", "extended", "bridged", "kept_for_planned_work", "called by trigger_days"),
    *(
        "planned by calendar",
        "planned by orders",
        "paid beyond its stay",
        "stood in",
        "cut off",
        "overstayed",
        "postponed",
    ),
}


def compare(instance, decision, seed, lifetime):
    """Every total and every event must agree. Returns how often each rule applied."""
    simulator = Simulator(instance)
    ours, log = simulator.run(decision, seed, range(lifetime, lifetime + 1)), simulator.events(decision, seed, lifetime)
    oracle = Oracle(instance, decision, seed, lifetime, *hourly_weather(instance.weather))
    expected = oracle.run()
    columns = (log.start, log.end, log.asset, log.mode, log.vessel, log.finished)
    events = zip([EVENTS[event] for event in log.event], *(column.tolist() for column in columns), strict=True)
    assert sorted(events, key=by_time) == sorted(oracle.log, key=by_time), f"seed {seed}"
    assert set(expected) == {field.name for field in fields(Lifetimes)} - {"instance"}
    for name, value in expected.items():
        relative, absolute = (1e-9, 1e-9) if name in MONEY_AND_ENERGY else (0, 0)
        np.testing.assert_allclose(getattr(ours, name)[0], value, relative, absolute, err_msg=f"{name}, seed {seed}")
    return oracle.seen + Counter(event[0] for event in oracle.log)


def by_time(event):
    return event[1], event


@pytest.mark.parametrize("seed", range(QUICK))
def test_the_kernel_equals_the_plain_simulator(seed):
    compare(*random_farm(seed), seed, lifetime=seed % 5)


@pytest.mark.slow
@pytest.mark.parametrize("first", range(QUICK, ALL, 100))
def test_they_agree_on_hundreds_of_farms_that_reach_every_rule(first):
    seen = sum((compare(*random_farm(seed), seed, seed % 5) for seed in range(first, first + 100)), Counter())
    assert set(seen) == RARER_RULES


def test_they_agree_beyond_one_word_of_steps_with_a_huge_seed_and_failures_in_one_minute():
    failures = [
        mode(name=f"mode {number}", failures_per_year=3, output=number % 3 / 2, repair=job(1 + number % 7))
        for number in range(140)
    ]
    worn_out = [mode(name=f"worn {number}", weibull_shape=8, age_years=1, repair=job(2)) for number in range(3)]
    instance = calm_farm(turbines=3, years=0.1, failures=failures + worn_out, vessels=[boat(teams=1, shift_hours=10)])
    assert compare(instance, current_decision(instance), 2**64 - 1, 5_000_000)["repair"] > 50
