import itertools

import numpy as np
from pytest import approx

import moo_owf
from moo_owf.problems.repair_kit.model import rule
from tests.problems.repair_kit.oracle import MINIMAL, NO_STUDIES, problem_of

PART = {**MINIMAL["parts"][0], "weibull_scale": 12, "weibull_shape": 1}
DRAWN = {**MINIMAL, **NO_STUDIES, "parts": [PART], "scenarios": 60, "fresh_trips": 60}


def test_scenarios_tuning_trips_and_reported_trips_all_differ():
    samples = problem_of(DRAWN).samples
    for one, other in itertools.combinations([samples.scenarios, samples.tuning, samples.fresh[0]], 2):
        assert not np.array_equal(one.demand, other.demand)


def test_the_reported_cost_is_not_that_of_the_trips_tuned_on():
    problem = problem_of(DRAWN)
    result = moo_owf.solve("repair_kit", instance=DRAWN, algorithm="evaluate", decision={"kit": [2]})
    kit, points = result["kit"].values[0], result["reorder_point"].values[0]
    fresh, tuning = (
        rule.rule_cost(problem.vessel, trips, kit, points)
        for trips in (problem.samples.fresh[0], problem.samples.tuning)
    )
    assert result["rule_cost"].item() == approx(fresh)
    assert fresh != approx(tuning)
