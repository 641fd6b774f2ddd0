import json

import pytest

from moo_owf.farm.load import load_farm
from moo_owf.problems.routes.derive import from_farm
from moo_owf.problems.routes.model.instance import RoutesInstance
from tests.problems.routes.farms import round_farm


def test_every_derived_field_agrees_with_arithmetic(tmp_path):
    site = round_farm() | {"routes": {"periods": 3}}
    site["vessels"][0]["workable_share"] = 0.5
    (tmp_path / "farm.json").write_text(json.dumps(site))
    instance = RoutesInstance(**from_farm(load_farm(tmp_path / "farm.json")))
    (gear,) = instance.components
    assert instance.revenue_per_turbine_period[0] == pytest.approx([28 * 4_800] * 3, rel=1e-4)
    assert (gear.weibull_shape, gear.weibull_scale_days) == (3, 730)
    assert instance.initial_ages == ((14,), (14,))  # 13.7 periods
    assert gear.replacement_cost == pytest.approx([20_000 + 2 * 14_800] * 3, rel=1e-4)
    assert instance.all_routes[0].cost[0] == pytest.approx(7_000 + 2 * 10_000 * 22 / (18.52 * 12))
