"""The keys of work, fleet and plant: their defaults, their tables, their refusals and their warnings."""

import pytest

from moo_owf.core.errors import InputError


def test_a_rows_own_keys_go_before_the_crews(site, farm_of):
    site["vessels"] += [{"name": "crane"}, {"name": "barge"}]
    site["components"][0] |= {"vessel": "crane", "technicians": 8, "preventive_vessel": "barge", "major_cost": 5}
    site["components"][0] |= {"output": 0.75, "lead_days": 20, "preventive_lead_days": 3}
    farm = farm_of(site)
    works = [farm.work(farm.description.components[0], each) for each in ("corrective", "preventive", "major", "basic")]
    assert [(w.vessel.name, w.technicians, w.hours, w.material, w.lead_days, w.lost_share) for w in works] == [
        ("crane", 8, 36, 50_000, 20, 0.25),
        ("barge", 8, 12, 20_000, 3, 0),
        ("ship", 2, 12, 5, 0, 0),
        ("ship", 2, 3, 500, 0, 0),
    ]


def test_a_stand_in_does_the_work_of_a_vessel_that_the_farm_lacks(site, farm_of):
    site["vessels"].append({"name": "hotel", "count": 1, "stands_in_for": "ship"})
    farm = farm_of(site)
    assert farm.work(farm.description.components[0], "corrective").vessel.name == "hotel"


def test_replacement_problems_cover_the_turbine_parts_with_a_preventive_cost(site, farm_of):
    site["plant"] = [{"name": "substation"}]
    site["components"] += [
        {"name": "reset"},
        {"name": "fuse", "kit_only": True, "preventive_cost": 1},
        {"name": "transformer", "asset": "substation", "preventive_cost": 1},
    ]
    farm = farm_of(site | {"routes": {"components": ["transformer"]}})
    assert [each.name for each in farm.components(farm.description.seasonal)] == ["gear"]
    with pytest.raises(InputError, match="covers parts of turbines"):
        farm.components(farm.description.routes)
    del site["components"][0]
    farm = farm_of(site)
    with pytest.raises(InputError, match=r"components\.reset\.preventive_cost is missing"):
        farm.components(farm.description.seasonal)


def test_the_keys_are_also_columns(site, farm_of, write):
    write(
        "parts.csv",
        "Name;Group;Vessel;Technicians;Output;Unbroken;Lead days;Stops;Preventive cost;Replace months\n"
        "gear;drive;ship, boat;4;0,5;yes;7;Until done;9;Jun Jul\nfuse;;;;;;;;;\n",
    )
    write("fleet.csv", "name,count,stays_offshore,stands_in_for\nship,2,no,\nboat,0 0 0 1 1 1 1 1 1 0 0 0,TRUE,ship\n")
    write("services.csv", 'service,hours,months\ncheck,8,"4,10"\n')
    gear = {"name": "gear", "group": "drive", "vessel": ["ship", "boat"], "technicians": 4, "output": 0.5}
    gear |= {"unbroken": True, "lead_days": 7, "stops": "until_done", "preventive_cost": 9, "replace_months": [6, 7]}
    boat = {"name": "boat", "count": [0] * 3 + [1] * 6 + [0] * 3, "stays_offshore": True, "stands_in_for": "ship"}
    inline = {
        "components": [gear, {"name": "fuse"}],
        "vessels": [{"name": "ship", "count": 2}, boat],
        "services": [{"name": "check", "hours": 8, "months": [4, 10]}],
    }
    tables = {"components": "parts.csv", "vessels": "fleet.csv", "services": "services.csv"}
    assert farm_of(site | tables).description.model_dump() == farm_of(site | inline).description.model_dump()


def changed(site, where, change):
    if where:
        site[where][0] |= change
        return site
    return site | change


@pytest.mark.parametrize(
    ("where", "change", "message"),
    [
        ("", {"components": {"gearbox": {"weibull_shape": 2}}}, "components must be a list.*`- name: gearbox`"),
        ("", {"vessels": {"name": "ship"}}, "vessels must be a list.*`- name: ship`"),
        ("", {"plant": {"hub": None}}, "plant must be a list"),
        (
            "",
            {"plant": [{"name": "cable", "strings": ["A..C"]}]},
            "plant.cable.strings has 'C', which is not a turbine",
        ),
        ("", {"plant": [{"name": "cable", "strings": ["A..B", "B"]}]}, "turbine 'B' twice"),
        ("", {"services": [{"name": "check", "hours": 1}]}, "'check' needs months"),
        ("", {"services": [{"name": "gear", "hours": 1, "months": 4}]}, "'gear' twice"),
        ("", {"services": [{"name": "s", "hours": 1, "dates": "04-01"}]}, "name of a month, as in 15 Nov"),
        ("", {"services": [{"name": "s", "hours": 1, "dates": "31 Apr"}]}, "from 1 to 30 of April"),
        ("", {"generated_weather": "orbitt"}, "Did you mean 'orbit'"),
        ("components", {"vessel": ["ship", "bote"]}, "components.gear.vessel='bote' is not among the vessels"),
        ("components", {"asset": "cable"}, "asset='cable' is not a kind of plant"),
        ("components", {"tow_hours": 4}, "tow_vessel is missing"),
        ("components", {"corrective_steps": [{"hours": 1}]}, "both corrective_steps and corrective_hours"),
        ("components", {"preventive_cost": None, "replace_at_years": 4}, "preventive_cost is missing"),
        ("vessels", {"count": [1, 2]}, "one number, or twelve"),
        ("vessels", {"trigger_jobs": 3}, "give it charter_days"),
        ("vessels", {"stands_in_for": "ship"}, "must name another vessel"),
    ],
)
def test_bad_keys_are_refused_with_a_remedy(site, farm_of, where, change, message):
    with pytest.raises(InputError, match=message):
        farm_of(changed(site, where, change))


NO_LIFE = {"weibull_scale_years": None, "weibull_shape": None}


@pytest.mark.parametrize(
    ("where", "change", "words"),
    [
        ("", {"electricity_price_per_mwh": 0.09}, "price per kWh, which is 90 per MWh"),
        ("", {"technician_day_rate": 0.5}, "looks like thousands"),
        ("", {"technician_year_cost": 110}, "looks like thousands or a day rate"),
        ("", {"remaining_years": 180}, "meant in months"),
        ("", {"base": {"distance_km": 4_000}}, "4,000 km from the farm"),
        ("", {"plant": [{"name": "hub"}]}, "'hub' never fails"),
        ("components", {"weibull_scale_years": None, "weibull_scale_days": 12}, "meant as weibull_scale_years"),
        ("components", {"weibull_scale_years": 2_900}, "meant in days"),
        ("components", {"weibull_shape": 12}, "shape and scale swapped"),
        ("components", {"age_years": 96}, "hardly any part gets so old"),
        ("components", NO_LIFE | {"failures_per_year": 7}, "very often for so dear a part"),
        ("components", NO_LIFE | {"failures_per_year": 90, "corrective_cost": 20_000}, "rates for the whole farm"),
        ("components", {"preventive_cost": 60_000}, "preventive_cost is above corrective_cost"),
        ("components", {"corrective_cost": 600_000, "corrective_hours": 3}, "hours meant as days"),
        ("components", {"repair_factor": 0.7}, "not used without a major_cost"),
        ("components", {"weibull_shape": 1, "replace_at_years": 1}, "prevents nothing"),
        ("vessels", {"mobilisation_days": 300}, "waits 168 days"),
        ("vessels", {"day_rate": 150}, "day_rate=150 looks like thousands"),
        ("vessels", {"max_wave_height_m": 150}, "feet or centimetres"),
        ("vessels", {"max_wind_speed_ms": 40}, "knots"),
        ("vessels", {"transfer_hours": 30}, "minutes"),
        ("vessels", {"count": 2, "seats": 12}, "one turbine at a time"),
        ("vessels", {"count": 1, "charter_days": 12}, "charter_days is never used"),
    ],
)
def test_a_likely_slip_gives_one_warning(site, farm_of, where, change, words):
    (warning,) = farm_of(changed(site, where, change)).warnings
    assert words in warning


def test_a_sound_farm_gives_no_warning_in_any_currency(site, farm_of):
    assert farm_of(site).warnings == ()
    site["components"][0] |= {"corrective_cost": 300_000, "preventive_cost": 100_000, "corrective_hours": 3}
    assert farm_of(site | {"currency": "¥", "electricity_price_per_mwh": 16_000}).warnings == ()


def test_a_slip_down_a_column_gives_one_warning(site, farm_of):
    site["components"] = [{"name": f"p{n}", "corrective_cost": 1, "preventive_cost": 2} for n in range(9)]
    (warning,) = farm_of(site).warnings
    assert "'p3' (2 against 1) and 5 more" in warning
