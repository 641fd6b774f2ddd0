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
    }
