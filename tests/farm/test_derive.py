"""Derivations against arithmetic. In `site`, a turbine earns 4,800 a day, and ship and crew cost 10,000."""

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.jobs.registry import find_problem


@pytest.fixture
def derive(farm_of):
    def call(name, data):
        definition = find_problem(name)
        return parse(definition.instance_type, definition.load_derive()(farm_of(data)))

    return call


def test_a_constant_share_and_a_mobilisation_delay(site, derive):
    site["vessels"][0] |= {"workable_share": 0.5, "mobilisation_days": 10}
    instance = derive("brp", site)
    (gear,) = instance.components
    assert gear.preventive_cost == pytest.approx([20_000 + 2 * 10_000 + 2_400] * 12, rel=0.03)
    assert gear.corrective_cost == pytest.approx([50_000 + 6 * 14_800 + 10 * 4_800] * 12, rel=0.03)
    assert instance.waiting_cost == pytest.approx([4_800 * 365 / 12] * 12)
    assert (instance.setup_cost, gear.weibull_scale) == pytest.approx((7_000, 24))


def test_a_dearer_vessel_adds_to_its_own_jobs(site, derive):
    site["vessels"].append({"name": "crane", "day_rate": 9_000, "mobilisation_cost": 30_000})
    site["crews"]["corrective"] = {"vessel": "crane", "technicians": 2}
    instance = derive("arp", site)
    assert instance.setup_cost + instance.components[0].corrective_cost[0] == pytest.approx(80_000 + 3 * 14_800)
    assert instance.setup_cost + instance.components[0].preventive_cost[0] == pytest.approx(27_000 + 10_000 + 2_400)


def test_strategy_is_in_thousands_and_days(site, steady, derive):
    steady(wave=lambda times: np.where(times.month == 1, 3, 1))
    site["vessels"][0] |= {"max_wave_height_m": 2, "mobilisation_days": 4}
    instance = derive("strategy", site)
    (gear,), (ship,) = instance.components, instance.vessels
    assert (gear.weibull_scale, gear.age, gear.corrective_cost, ship.day_rate) == (730, (365,), 50, 9)
    assert (ship.workable_share, ship.mobilisation_days) == ((0,) + (1,) * 11, 4)
    assert instance.monthly_power_mw == pytest.approx([2] * 12)
    assert (instance.turbines, instance.decision_points) == (2, 30)


def test_routes_follow_the_calendar_and_the_layout(site, steady, derive):
    steady(wind=lambda times: np.where(times.month == 1, 20, 10))
    options = {"periods": 3, "period_days": 365 / 12, "conventions": "paper"}
    instance = derive("routes", site | {"start_month": 12, "routes": options})
    assert instance.revenue_per_turbine_period[0] == pytest.approx([146_000, 292_000, 146_000])
    assert (instance.initial_ages, instance.turbine_names) == (((12,), (12,)), ("A", "B"))
    # From 10 km east of the middle: 22 km there and back, at 10 knots in shifts of 12 hours.
    assert instance.all_routes[0].cost[0] == pytest.approx(7_000 + 10_000 * 22 / (18.52 * 12))


def test_next_visits_start_from_each_turbines_ages(site, derive):
    site["ages"] = [{"turbine": "B", "gear_months": 20}]
    instance = derive("next_pm", site)
    assert [each.ages["gear"] for each in instance.fleet] == pytest.approx([12, 20])
    (gear,) = instance.components
    assert (instance.horizon, gear.age, gear.preventive_cost) == pytest.approx((60, 20, 32_400))
    assert derive("next_pm", site | {"next_pm": {"turbine": "A"}}).components[0].age == pytest.approx(12)


def test_the_kit_holds_the_parts_with_a_volume(site, derive):
    site["components"] += [
        {"name": "tower", "failures_per_year": 0.01},
        {"name": "fuse", "kit_only": True, "failures_per_year": 1, "part_volume_m3": 0.1, "holding_cost_per_day": 1},
    ]
    instance = derive("repair_kit", site)
    assert [(each.name, each.weibull_scale, each.age) for each in instance.parts] == [
        ("gear", 730, (365,)),
        ("fuse", 365, (0,)),
    ]
    assert instance.downtime_cost == pytest.approx(4_800)
    del site["components"][1]
    assert [each.name for each in derive("next_pm", site).components] == ["gear"]


@pytest.mark.parametrize(
    ("problem", "path", "key"),
    [
        ("strategy", ("remaining_years",), "remaining_years"),
        ("strategy", ("crews", "preventive"), "crews.preventive"),
        ("strategy", ("components", 0, "basic_hours"), "components.gear.basic_hours"),
        ("brp", ("weather",), "weather"),
        ("brp", ("electricity_price_per_mwh",), "electricity_price_per_mwh"),
        ("routes", ("layout",), "layout"),
        ("routes", ("base",), "base"),
        ("routes", ("vessels", 0, "speed_knots"), "vessels.ship.speed_knots"),
        ("next_pm", ("turbine",), "turbine"),
        ("repair_kit", ("repair_kit",), "repair_kit.hold_volume_m3"),
        ("repair_kit", ("components", 0, "part_volume_m3"), "part_volume_m3"),
    ],
)
def test_a_problem_names_the_field_that_it_lacks(site, derive, problem, path, key):
    holder = site
    for step in path[:-1]:
        holder = holder[step]
    del holder[path[-1]]
    with pytest.raises(InputError, match=f"{key} is missing"):
        derive(problem, site)
