import json
import re

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.farm.load import load_farm
from moo_owf.jobs.registry import find_problem
from moo_owf.problems.instances import load_instance


def test_tables_in_files_equal_tables_inline(site, farm_of, write):
    write("parts.csv", "Component;Weibull shape;Weibull scale (years);Kit only;Supplier\ngear;2,5;1.200,5;TRUE;x\n")
    write("ships.csv", "name,day_rate,Max wind speed [m/s]\nship,9e3,\n")
    farm = farm_of(site | {"components": "parts.csv", "vessels": {"file": "ships.csv"}})
    part = {"name": "gear", "weibull_shape": 2.5, "weibull_scale_years": 1200.5, "kit_only": True}
    assert (
        farm.description
        == farm_of(site | {"components": [part], "vessels": [{"name": "ship", "day_rate": 9000}]}).description
    )
    assert ["'Supplier' is not used" in each for each in farm.warnings if "column" in each] == [True]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_line_ends_and_exponents(write, encoding):
    farm = load_farm(write("farm.yaml", "name: Süd €\r\ntechnician_day_rate: 1e3\r\n".encode(encoding)))
    assert (farm.description.name, farm.description.technician_day_rate) == ("Süd €", 1000)
    assert bool(farm.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "ages",
    [
        [{"turbine": "b", "gear (months)": 6}],
        [{"turbine": "B", "component": "Gear", "age_years": 0.5}],
        {"rows": [{"turbine": "B", "gear": 182.5}, {"turbine": "A", "gear": None}], "unit": "days"},
    ],
)
def test_ages_by_turbine_fall_back_on_the_component(site, farm_of, ages):
    assert farm_of(site | {"ages": ages}).ages_days["gear"] == pytest.approx([365, 182.5])


def test_lives_from_records_and_from_rates(site, farm_of):
    rows = [{"component": "GEAR", "time_months": time} for time in (11, 19, 24, 30, 41)] + [
        {"component": "x", "time_months": 1}
    ]
    components = [{"name": "gear"}, {"name": "pump", "failures_per_year": 0.5, "weibull_shape": 2}]
    farm = farm_of(site | {"components": components, "records": rows})
    shape, scale, failures = farm.lives["gear"]
    assert np.mean((np.array([11, 19, 24, 30, 41]) * 365 / 12 / scale) ** shape) == pytest.approx(1)
    assert failures == 5
    assert farm.lives["pump"].scale_days * np.sqrt(np.pi) / 2 == pytest.approx(730)
    assert any("['x'] match no component" in each for each in farm.warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"wether": "a.csv"}, "unknown key. Did you mean 'weather'"),
        ({"weather": "absent.csv"}, "absent.csv: no such file"),
        ({"weather": {"file": "weather.csv", "wind_unit": "bft"}}, "wind_unit='bft'.*knots"),
        ({"format": 2}, "format 2"),
        ({"turbines": 3}, "turbines=3, but layout has 2"),
        ({"layout": None, "turbines": 10**9}, "turbines=1000000000"),
        ({"layout": []}, "layout has no cells"),
        ({"turbine": {"type": "nrel5mw"}}, "Did you mean 'nrel_5mw'"),
        ({"turbine": {"power_curve": [{"m/s": 0, "MW": 0}, {"m/s": 25, "MW": 5}]}}, "hub_height_m is missing"),
        ({"wind": {"weibull_shape": 2, "weibull_scale_ms": 10}}, "both give the wind"),
        ({"crews": {"basic": {"vessel": "shp", "technicians": 1}}}, "crews.basic.vessel='shp'.*'ship'"),
        ({"routes": {"components": ["gears"]}}, "routes.components: 'gears'"),
        ({"ages": [{"turbine": "C", "gear_years": 1}]}, "'C': is not a turbine"),
        ({"ages": [{"turbine": "A", "gear": 1}]}, r"ages\.unit"),
        ({"components": [{"name": "gear"}], "records": [{"time": 1}]}, r"records\.time_unit"),
        ({"components": [{"name": "gear", "weibull_scale_days": 5}]}, "weibull_shape is missing"),
    ],
)
def test_faults_name_their_key(site, farm_of, change, message):
    with pytest.raises(InputError, match=message):
        farm_of(site | change)


def test_nesting_and_aliases_are_limited(write):
    aliases = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
    for text, message in ((aliases, "aliases"), ("layout: " + "[" * 100 + "]" * 100, "nests deeper")):
        with pytest.raises(InputError, match=message):
            load_farm(write("farm.yaml", text))


def test_a_run_says_what_was_taken_for_what(site, steady, write):
    write("weather.csv", steady().read_text().replace("\n", ",x\n"))
    notes = []
    load_instance(find_problem("brp"), farm=str(write("farm.json", json.dumps(site))), warn=notes.append)
    assert re.search(r"wind in m/s at 100 m from 'wind_speed_100m \(m/s\)'.*Not used: 'x'", notes[0])


def test_ages_that_a_table_lacks_altogether_are_named(site, farm_of):
    site["components"] += [
        {"name": "pump", "failures_per_year": 1},
        {"name": "fan", "failures_per_year": 1, "age_years": 2},
    ]
    rows = [{"unit": turbine, "part": "gear", "years": 3} for turbine in "AB"]
    keys = {"turbine_column": "unit", "component_column": "part", "age_column": "years"}
    farm = farm_of(site | {"ages": {"rows": rows, **keys}})
    assert [each.split(",")[0] for each in farm.warnings if "no age" in each] == [
        "ages gives no age of 'pump' for 2 of 2 turbines"
    ]
