from pytest import approx

from moo_owf.problems.next_pm.derive import from_farm


def test_every_field_is_in_months_and_the_farms_money(site, farm_of):
    site["components"][0]["value_loss_per_month"] = 40
    site["vessels"][0] |= {"mobilisation_days": 40}
    site["vessels"].append({"name": "crane", "day_rate": 19_000, "mobilisation_cost": 30_000})
    site["crews"]["corrective"]["vessel"] = "crane"
    data = from_farm(farm_of(site))
    assert (data["horizon"], data["corrective_setup_cost"], data["preventive_setup_cost"]) == approx(
        (60, 30_000, 7_000)
    )
    assert data["campaigns"] == {"days_a_month": approx(365 / 12), "charter_days": 0, "day_rate": 9_000}
    assert (data["count_every_failure"], data["replace_at_repairs"]) == (True, False)
    assert data["components"] == [
        {
            "name": "gear",
            "weibull_scale": approx(24),
            "weibull_shape": 3,
            "age": approx(12),
            "corrective_cost": approx(50_000 + 3 * (20_000 + 4_800)),
            # The turbine runs until the crew is there, and so loses half a day.
            "preventive_cost": approx(20_000 + 10_000 + 2_400, rel=0.05),
            "value_loss": 40,
            "closed_months": [],
            "notice_months": 2,
            "vessel_days": approx(1),
            "downtime_days": approx(3),
            "run_to_failure": False,
        }
    ]


def test_a_part_with_its_own_vessel_pays_that_vessels_fee_itself(site, farm_of):
    site["vessels"].append({"name": "crane", "day_rate": 9_000, "mobilisation_cost": 30_000})
    site["components"].append({**site["components"][0], "name": "rotor", "vessel": "crane"})
    data = from_farm(farm_of(site))
    gear, rotor = data["components"]
    assert (data["preventive_setup_cost"], gear["vessel_days"]) == (30_000, None)
    assert gear["preventive_cost"] - rotor["preventive_cost"] == approx(7_000)
    assert rotor["corrective_cost"] - gear["corrective_cost"] == approx(23_000)


def test_the_leading_turbine_is_the_likeliest_to_fail_and_not_the_oldest(site, farm_of):
    site["components"][0]["weibull_shape"] = 0.5
    site["ages"] = [{"turbine": "A", "gear_months": 30}, {"turbine": "B", "gear_months": 2}]
    assert from_farm(farm_of(site))["components"][0]["age"] == approx(2)


def test_only_a_vessel_on_request_has_a_fee_and_a_shortest_charter(site, farm_of):
    site["vessels"][0]["charter_days"] = 5
    assert from_farm(farm_of(site))["campaigns"]["charter_days"] == 5
    site["vessels"][0] |= {"count": 2, "teams": 3}
    data = from_farm(farm_of(site))
    assert (data["preventive_setup_cost"], data["campaigns"]["charter_days"]) == (0, 0)
    assert data["campaigns"]["days_a_month"] == approx(6 * 365 / 12)
