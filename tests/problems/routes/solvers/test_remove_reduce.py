import numpy as np
import pytest

import moo_owf
from moo_owf.results.dataset import decision_of
from tests.problems.routes import oracle


def test_remove_reduce_starts_with_everything_and_only_gains():
    def after(iterations):
        return moo_owf.solve(
            "routes", instance="case1.2", algorithm={"name": "remove_reduce", "iterations": iterations}
        )

    start, *later = map(after, (0, 100, 1000))
    assert decision_of(start) == {"routes": [list(range(12))] * 23, "actions": [[[1] * 23]] * 30}
    assert start["profit"].item() < later[0]["profit"].item() < later[1]["profit"].item()


@pytest.mark.parametrize("seed", range(4))
def test_remove_reduce_ends_where_no_action_is_worth_removing_or_reducing(seed):
    data = oracle.random_instance(seed, periods=6)
    decision = decision_of(moo_owf.solve("routes", instance=data, algorithm="remove_reduce"))
    profit, factors = oracle.check(data, decision)["profit"], [0, *sorted(data["rejuvenation_factors"])]
    for turbine, component, period in np.argwhere(decision["actions"]):
        row = decision["actions"][turbine][component]
        old = row[period]
        for row[period] in (0, factors[factors.index(old) - 1]):
            try:
                changed = oracle.check(data, decision)["profit"]
            except AssertionError:
                continue
            assert changed <= profit + 1e-9
        row[period] = old
