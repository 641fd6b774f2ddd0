from pytest import approx

from moo_owf.problems.repair_kit.derive import from_farm


def test_every_field_is_in_days_metres_and_the_farms_money(site, farm_of):
    site["currency"] = "DKK"
    site["components"][0]["corrective_hours"] = 6
    site["ages"] = [{"turbine": "B", "gear_days": 20}]
    site["repair_kit"] |= {
        "trip_days": 10,
        "jobs_per_day": 2,
        "travel_cost_per_km": 30,
        "vessel": "ship",
        "resupply": {"volume_m3": 4, "lead_days": 3, "cost": 900},
    }
    part = {"name": "gear", "volume": 2, "holding_cost": 3, "weibull_scale": 730, "weibull_shape": 3}
    assert from_farm(farm_of(site)) == {
        "turbines": 2,
        "days": 10,
        "jobs_per_day": 2,
        "hold_volume": 6,
        "downtime_cost": approx(4_800),
        "currency": "DKK",
        "parts": [{**part, "age": [365, 20], "service_days": 0.25}],
        "operations": {"travel_cost": approx(0.03), "speed": approx(18_520 / 3_600)},
        "resupply": {"volume": 4, "lead_days": 3, "cost": 900},
        "coordinates": [[0, 0], [2_000, 0]],
        "objective": "rule_cost",
        "tuning_trips": 16_000,
        "site": {"name": "farm.json", "start_year": None, "start_month": 1, "turbine_names": ["A", "B"]},
    }


def test_output_and_lead_time_count_and_plant_is_left_out(site, farm_of):
    site["components"][0] |= {"output": 0.75, "lead_days": 4}
    site["plant"] = [{"name": "substation"}]
    site["components"].append({"name": "breaker", "asset": "substation", "failures_per_year": 1, "part_volume_m3": 1})
    site["repair_kit"]["resupply"] = {"volume_m3": 4, "lead_days": 3, "cost": 900}
    (gear,) = from_farm(farm_of(site))["parts"]
    assert (gear["lost_share"], gear["can_be_flown"]) == (0.25, False)


def test_no_trip_sets_out_in_a_closed_season(site, farm_of):
    site["vessels"][0]["closed_months"] = [11, 12, 1, 2]
    site["repair_kit"]["vessel"] = "ship"
    dates = from_farm(farm_of(site | {"start_month": 11, "start_year": 2027}))["site"]
    assert (dates["start_month"], dates["start_year"]) == (3, 2028)
