from pytest import approx

from moo_owf.problems.next_pm.derive import from_farm


def test_every_field_is_in_months_and_the_farms_money(site, farm_of):
    site["components"][0]["value_loss_per_month"] = 40
    site["vessels"].append({"name": "crane", "day_rate": 19_000, "mobilisation_cost": 30_000})
    site["crews"]["corrective"]["vessel"] = "crane"
    data = from_farm(farm_of(site))
    assert (data["horizon"], data["corrective_setup_cost"], data["preventive_setup_cost"]) == (60, 30_000, 7_000)
    assert data["components"] == [
        {
            "name": "gear",
            "weibull_scale": approx(24),
            "weibull_shape": 3,
            "age": approx(12),
            "corrective_cost": approx(50_000 + 3 * (20_000 + 4_800)),
            "preventive_cost": approx(20_000 + 10_000 + 4_800),
            "value_loss": 40,
        }
    ]


def test_the_leading_turbine_is_the_likeliest_to_fail_and_not_the_oldest(site, farm_of):
    site["components"][0]["weibull_shape"] = 0.5
    site["ages"] = [{"turbine": "A", "gear_months": 30}, {"turbine": "B", "gear_months": 2}]
    assert from_farm(farm_of(site))["components"][0]["age"] == approx(2)
