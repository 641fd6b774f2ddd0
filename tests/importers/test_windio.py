"""windIO's layouts, turbines and wind resources, and the limits on what a file may include."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.farm.load import load_farm
from moo_owf.importers.convert import import_farm
from moo_owf.simulation.derive import from_farm


@pytest.fixture
def imported(system, tmp_path):
    def call(resource=None):
        if resource is not None:
            system["site"]["energy_resource"]["wind_resource"] = resource
        (tmp_path / "system.yaml").write_text(re.sub(r'"(!include [^"]+)"', r"\1 ", json.dumps(system)))
        farm, summary = import_farm(tmp_path / "system.yaml", tmp_path / "out")
        return farm, " ".join(summary.text().split())

    return call


def mean_wind(farm):
    wind = farm.description.wind
    return wind.weibull_scale_ms[0] * math.gamma(1 + 1 / wind.weibull_shape[0])


def test_layout_turbine_and_sectors(system, imported):
    system["attributes"] = {"analysis": "wakes"}
    farm, said = imported()
    wind = farm.description.wind
    assert farm.layout.positions.tolist() == [[0, 0], [900, 0], [1800, 500]]
    assert (farm.power_curve.rated_mw, wind.weibull_shape[0], wind.weibull_scale_ms[0]) == (8, 2, 10)
    for words in ("'attributes'", "'wind_farm.turbines.rotor_diameter'", "no failures", "no vessels", "Waves"):
        assert words in said


def test_the_pattern_at_the_end_of_the_file_completes_the_farm(imported):
    path = imported()[0].path
    head, _, pattern = path.read_text().partition("remove the #.\n")
    path.write_text(head + "\n" + re.sub(r"(?m)^# ", "", pattern))
    assert [mode["name"] for mode in from_farm(load_farm(path))["failures"]] == ["minor repair", "gearbox"]


def test_a_layout_of_version_1_with_names_and_indexed_types(system, imported):
    farm = system["wind_farm"]
    layout = {**farm["layouts"][0], "turbine_identifiers": ["port", "007", "=A1"], "turbine_types": [1, 1, 1]}
    farm["layouts"] = {"other": {"coordinates": {"x": [0], "y": [0]}}, "initial_layout": layout}
    farm["turbine_types"] = {0: {}, 1: farm.pop("turbines")}
    farm, said = imported()
    assert farm.turbines == ("port", "007", "=A1") and "All but the first of the 2" in said


@pytest.mark.parametrize(
    ("curve", "megawatts"),
    [
        ({"power_curve": {"power_wind_speeds": [3, 10, 25], "power_values": [0, 6e6, 6e6]}}, 6),
        ({"Cp_curve": {"Cp_wind_speeds": [3, 10, 25], "Cp_values": [0, 0.4, 0.02]}}, 0.6125 * math.pi * 4),
    ],
)
def test_power_in_watts_or_from_coefficients(system, imported, curve, megawatts):
    system["wind_farm"]["turbines"]["performance"] = curve
    assert imported()[0].power_curve(10) == pytest.approx(megawatts)


TABLE = {"data": [[1, 0], [0.5, 0.5]], "dims": ["wind_direction", "wind_speed"]}


@pytest.mark.parametrize(
    ("resource", "mean"),
    [
        ({"wind_speed": [6, 12], "probability": TABLE}, 7.5),
        ({"wind_speed": [6, 12], "probability": TABLE, "sector_probability": [0.2, 0.8]}, 8.4),
        ({"wind_speed": [9], "probability": [0.5, 0.5], "shear": {"alpha": 0.2, "h_ref": 60}}, 9 * 2**0.2),
        ({"time": [0, 1], "height": [10, 110], "wind_speed": {"data": [[1, 7], [2, 11]], "dims": [2, 2]}}, 9),
    ],
)
def test_the_mean_wind_is_kept(imported, resource, mean):
    assert mean_wind(imported(resource)[0]) == pytest.approx(mean, abs=0.002)


def test_a_year_in_netcdf_becomes_the_weather(imported, tmp_path):
    times = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h")
    speeds = np.random.default_rng(0).uniform(2, 20, len(times)).round(2)
    xr.Dataset({"wind_speed": ("time", speeds)}, {"time": times}).to_netcdf(tmp_path / "wind.nc", engine="h5netcdf")
    assert imported("!include wind.nc")[0].record.wind == pytest.approx(speeds)


def test_mixed_types_are_refused(system, imported):
    farm = system["wind_farm"]
    farm["layouts"][0]["turbine_types"], farm["turbine_types"] = [0, 1, 0], dict.fromkeys("01", farm["turbines"])
    with pytest.raises(InputError, match="mixed turbine types"):
        imported()


ALIASES = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"0": "a: !include 1.yaml", "1": "b: !include 0.yaml"}, "cycle: 0.yaml -> 1.yaml -> 0.yaml"),
        ({"0": ALIASES}, "aliases expand"),
        ({"8": "1", **{str(n): f"- !include {n + 1}.yaml\n" * 50 for n in range(8)}}, "expands past"),
        ({str(n): f"!include {n + 1}.yaml" for n in range(20)}, "10 levels"),
        ({"0": "!include [a]"}, "not valid YAML"),
        ({}, "no such file"),
    ],
)
def test_cycles_and_bombs_are_refused(imported, tmp_path, files, message):
    for name, text in files.items():
        (tmp_path / f"{name}.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        imported("!include 0.yaml")
    assert not (tmp_path / "out").exists()
