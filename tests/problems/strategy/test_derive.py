import json

import numpy as np
import pytest

from moo_owf.core.errors import InputError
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


def derive(tmp_path, overrides=None, component=None, vessel=None, **changes):
    farm = FARM | {"components": [FARM["components"][0] | (component or {})]}
    farm["vessels"] = [FARM["vessels"][0] | (vessel or {})]
    (tmp_path / "farm.yaml").write_text(json.dumps(farm | changes))
    return load_instance(STRATEGY, overrides=overrides, farm=str(tmp_path / "farm.yaml"))


@pytest.mark.parametrize("conventions", ["paper", "farm"])
def test_every_field_is_derived_in_thousands_and_days(tmp_path, conventions):
    instance = derive(tmp_path, strategy={"decisions_per_year": 4, "conventions": conventions})
    assert instance.conventions == conventions
    assert type(instance).model_validate_json(instance.model_dump_json()) == instance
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


@pytest.mark.parametrize(
    ("changes", "stated"),
    [
        ({}, False),
        ({"component": {"major_cost": 4000}}, True),
        *(({"strategy": {key: value}}, True) for key, value in {"repair_factors": [0.6], "cost_exponent": 2}.items()),
        ({"strategy": {"time_exponent": 1}}, True),
    ],
)
def test_there_are_major_repairs_only_if_the_file_states_them(tmp_path, changes, stated):
    instance = derive(tmp_path, **changes)
    assert instance.has_major_repair(instance.components[0]) == stated


def test_a_components_own_keys_and_a_vessels_terms_count(tmp_path):
    own = {"prediction_error": 0.2, "output": 0.6, "lead_days": 9, "technicians": 3, "age_factor": 0.1}
    own |= {"major_cost": 4000, "major_hours": 5, "repair_factor": 0.4, "basic_cost": None, "basic_hours": None}
    terms = {"charter_days": 14, "extension_days": 6, "trigger_jobs": 2, "trigger_days": 30, "teams": 2}
    instance = derive(
        tmp_path,
        component=own,
        vessel=terms | {"closed_months": [2]},
        crews={"preventive": FARM["crews"]["preventive"], "corrective": FARM["crews"]["corrective"]}
        | {"major": FARM["crews"]["major"]},
    )
    (gear,), (ship,) = instance.components, instance.vessels
    assert (gear.prediction_error, gear.output, gear.age_factor, gear.basic_hours) == (0.2, 0.6, 0.1, 0)
    assert (gear.major_cost, gear.major_hours, gear.repair_factor) == (4, 5, 0.4)
    assert (gear.corrective_job.lead_days, gear.preventive_job.lead_days) == (9, 0)
    assert instance.team(gear.corrective_job, "corrective") == (ship, 3)
    assert {key: getattr(ship, key) for key in terms} == terms
    assert np.flatnonzero(ship.daily_share() == 0).tolist() == list(range(31, 59))


def test_a_summer_vessel_is_closed_while_it_is_away(tmp_path):
    (ship,) = derive(tmp_path, vessel={"count": [0] * 5 + [2] + [0] * 6}).vessels
    assert ship.count == 2 and np.flatnonzero(ship.daily_share()).tolist() == list(range(151, 181))


def test_the_papers_conventions_refuse_what_they_would_ignore(tmp_path):
    with pytest.raises(InputError, match=r"needs conventions=farm.*strategy section"):
        derive(tmp_path, {"conventions": "paper"})
