"""When a policy counts as proven, and what the bound is when it does not."""

import math

import numpy as np
import pytest

import moo_owf
from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model.costing import cost_independently
from moo_owf.problems.seasonal.solvers import exact
from moo_owf.problems.seasonal.solvers.bounds import age_bound, block_bound
from moo_owf.problems.seasonal.solvers.incumbent import Incumbent, depth_first
from tests.problems.seasonal import oracle


@pytest.mark.parametrize(("gap", "proven"), [(5e-3, False), (1e-6, False), (1e-9, True)])
def test_only_a_gap_within_rounding_is_a_proof(monkeypatch, gap, proven):
    prove = exact.prove

    def leaving_a_gap(problem, quietly=False):
        best = prove(problem).best
        return exact.Proof(best, best.cost * (1 - gap))

    monkeypatch.setattr(exact, "prove", leaving_a_gap)
    result = moo_owf.solve("brp")
    assert result.attrs["proven"] == proven
    assert result.attrs["bound"] == pytest.approx(result["cost"].item() * (1 - gap * (not proven)), rel=1e-12)


def test_an_interrupted_search_is_bounded_by_its_weakest_open_node():
    model, control = oracle.build("brp", "single").model, Control()
    best = Incumbent(model, cost_independently(model, np.ones((1, 12), int)))

    def expand(depth):
        control.stop_requested = depth == 2
        return 1.0 + depth, [depth + 1, depth + 1]

    assert depth_first(0, expand, best, control) == 1.0
    assert depth_first(0, lambda node: (1.0, []), best, Control()) == math.inf


@pytest.mark.parametrize("seed", range(9))
def test_the_bounds_hold_where_set_ups_are_nearly_all_the_cost(seed):
    instance = oracle.random_instance(seed, components=3, periods=2, setup_cost=300, allow_run_to_failure=seed < 3)
    model = oracle.build("brp", instance).model
    blocks, ages = (moo_owf.solve(name, instance=instance)["cost"].item() for name in ("brp", "arp"))
    assert 0 < block_bound(model, Control()).overall(model) <= blocks * (1 + 1e-7)
    assert 0 < age_bound(model, None, Control()).overall(model) <= ages * (1 + 1e-7)
