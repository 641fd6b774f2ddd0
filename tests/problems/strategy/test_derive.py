import json

import pytest

from moo_owf.problems.instances import load_instance
from moo_owf.problems.strategy.definition import STRATEGY

CREWS = {"corrective": 8, "preventive": 6, "major": 4, "basic": 2}
FARM = {
    "turbines": 3,
    "currency": "£",
    "remaining_years": 5,
    "start_month": 4,
    "electricity_price_per_mwh": 70,
    "turbine": {"rated_power_mw": 4, "cut_in_speed_ms": 3, "rated_speed_ms": 11, "cut_out_speed_ms": 24},
    "wind": {"weibull_shape": 2, "weibull_scale_ms": 9},
    "shift": {"hours": 10},
    "technician_day_rate": 400,
    "vessels": [
        {"name": "ship", "day_rate": 9000, "mobilisation_cost": 7000, "mobilisation_days": 4, "workable_share": 0.5}
    ],
    "crews": {action: {"vessel": "ship", "technicians": count} for action, count in CREWS.items()},
    "components": [
        {
            **{"name": "gear", "weibull_shape": 3, "weibull_scale_years": 2, "age_years": 1},
            **{"corrective_cost": 50_000, "preventive_cost": 20_000, "basic_cost": 500},
            **{"corrective_hours": 30, "preventive_hours": 20, "basic_hours": 2},
        }
    ],
    "strategy": {"decisions_per_year": 4},
}


def test_every_field_is_derived_in_thousands_and_days(tmp_path):
    (tmp_path / "farm.yaml").write_text(json.dumps(FARM))
    instance = load_instance(STRATEGY, farm=str(tmp_path / "farm.yaml"))
    (gear,), (ship,) = instance.components, instance.vessels
    assert (instance.turbines, instance.years, instance.decision_points, instance.start_month) == (3, 5, 20, 4)
    assert (instance.currency, instance.electricity_price) == ("£", 70)
    assert (instance.shift_hours, instance.technician_day_rate) == (10, 0.4)
    assert (gear.weibull_scale, gear.weibull_shape, gear.age) == (730, 3, (365,))
    assert (gear.corrective_cost, gear.preventive_cost, gear.basic_cost) == (50, 20, 0.5)
    assert (gear.corrective_hours, gear.preventive_hours, gear.basic_hours) == (30, 20, 2)
    assert (ship.day_rate, ship.mobilisation_cost, ship.mobilisation_days) == (9, 7, 4)
    assert ship.workable_share == pytest.approx([0.5] * 12)
    assert {action: crew.technicians for action, crew in instance.crews} == CREWS
    assert [value for _, value in instance.turbine] == [4, 3, 11, 24]
    assert (instance.wind.weibull_shape, instance.wind.weibull_scale) == ((2,) * 12, (9,) * 12)
