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


def test_a_coarse_cp_curve_follows_the_cube_of_the_wind(system, imported):
    curve = {"Cp_wind_speeds": [3, 25], "Cp_values": [0.45, 0.45]}
    performance = {"Cp_curve": curve, "rated_power": 1e7, "cutin_wind_speed": 4}
    system["wind_farm"]["turbines"].update(rotor_diameter=178, performance=performance)
    speeds = np.array([3.9, 4, 7.1, 11, 20])
    expected = np.minimum(0.6125 * math.pi * 89**2 * 0.45 * speeds**3 / 1e6, 10) * (speeds >= 4)
    assert imported()[0].power_curve(speeds) == pytest.approx(expected, rel=0.001)


@pytest.mark.parametrize("crs", ["EPSG:4258", "+proj=lonlat", "urn:ogc:def:crs:OGC:1.3:CRS84", "epsg::4326"])
def test_degrees_under_any_name(system, imported, crs):
    system["wind_farm"]["layouts"][0]["coordinates"] = {"x": [6.5, 6.52], "y": [54, 54], "crs": crs}
    assert np.ptp(imported()[0].layout.positions[:, 0]) == pytest.approx(1309, rel=0.005)


def test_a_projection_among_the_geographic_codes_stays_in_metres(system, imported):
    system["wind_farm"]["layouts"][0]["coordinates"] = {"x": [32.4e6, 32.401e6], "y": [6e6, 6e6], "crs": "EPSG:4647"}
    assert np.ptp(imported()[0].layout.positions[:, 0]) == 1000


def test_mercators_stretch_is_taken_out(system, imported):
    north = 6_378_137 * math.atanh(math.sin(math.radians(60)))
    system["wind_farm"]["layouts"][0]["coordinates"] = {"x": [0, 2000], "y": [north] * 2, "crs": "EPSG:3857"}
    assert np.ptp(imported()[0].layout.positions[:, 0]) == pytest.approx(1000, rel=0.005)


def by_height(heights, scales, **keys):
    scales = {"data": [[each] * 2 for each in scales], "dims": ["height", "wind_direction"]}
    return {"height": heights, "sector_probability": [0.5, 0.5], "weibull_a": scales, "weibull_k": [2, 2], **keys}


SHEAR, MEAN_PER_SCALE = {"alpha": 0.2, "h_ref": 10}, math.gamma(1.5)
TABLE = {"data": [[1, 0], [0.5, 0.5]], "dims": ["wind_direction", "wind_speed"]}


@pytest.mark.parametrize(
    ("resource", "mean"),
    [
        ({"wind_speed": [6, 12], "probability": TABLE}, 7.5),
        ({"wind_speed": [6, 12], "probability": TABLE, "sector_probability": [0.2, 0.8]}, 8.4),
        ({"wind_speed": [9], "probability": [0.5, 0.5], "shear": {"alpha": 0.2, "h_ref": 60}}, 9 * 2**0.2),
        ({"time": [0, 1], "height": [10, 120], "wind_speed": {"data": [[1, 7], [2, 11]], "dims": [2, 2]}}, 9),
        (by_height([30, 200], [7, 10.5]), 8.343),
        (by_height([30, 200], [7, 10.5], shear=SHEAR), 8.343),
        (by_height([90, 480, 100, 30], [7, 10.5, 8, 6]), 8 * 1.2 ** math.log(10.5 / 8, 4.8) * MEAN_PER_SCALE),
        (by_height([30, 60], [7, 8]), 64 / 7 * MEAN_PER_SCALE),
        (by_height([5, 10], [7, 8]), 8 * MEAN_PER_SCALE),
        (by_height([30, 60], [7, 8], shear=SHEAR), 8 * 2**0.2 * MEAN_PER_SCALE),
    ],
)
def test_the_mean_wind_is_kept(imported, resource, mean):
    assert mean_wind(imported(resource)[0]) == pytest.approx(mean, abs=0.002)


def test_a_year_in_netcdf_becomes_the_weather(imported, tmp_path):
    times = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="h")
    speeds = np.random.default_rng(0).uniform(2, 20, len(times)).round(2)
    xr.Dataset({"wind_speed": ("time", speeds)}, {"time": times}).to_netcdf(tmp_path / "wind.nc", engine="h5netcdf")
    assert imported("!include wind.nc")[0].record.wind == pytest.approx(speeds)


def test_a_year_at_two_heights_is_scaled_to_the_hub(imported):
    times = np.arange("2021-01-01", "2022-01-01", 3, "datetime64[h]").astype("datetime64[m]").astype(str).tolist()
    farm, _ = imported({"time": times, "height": [60, 240], "wind_speed": [[8, 12.5]] * len(times)})
    assert farm.record.wind == pytest.approx(10)


def performance_of(farm):
    return farm["turbines"]["performance"]


KILOWATTS = {"power_wind_speeds": [3, 12], "power_values": [0, 2100]}
PER_CENT = {"Cp_wind_speeds": [3, 12], "Cp_values": [0, 45]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda farm: farm["layouts"][0].update(turbine_types=[0, 1, 0]), "mixed turbine types"),
        (lambda farm: farm.update(turbine_types=dict.fromkeys("01", farm.pop("turbines"))), "mixed turbine types"),
        (lambda farm: farm.update(turbine=farm.pop("turbines")), "Did you mean 'turbines' for 'turbine'"),
        (lambda farm: performance_of(farm).update(power_curve=KILOWATTS), "power_values reaches only 2100.*watts"),
        (lambda farm: performance_of(farm).update(rated_power=15_000), "rated_power reaches only 15000.*watts"),
        (lambda farm: performance_of(farm).update(Cp_curve=PER_CENT), "Cp_values reaches 45"),
        (lambda farm: farm["layouts"][0]["coordinates"].update(x=[6, 6.1, 6.2], y=[54] * 3), "too close together"),
        (lambda farm: farm["layouts"][0]["coordinates"].update(crs=["a"]), "crs must be text"),
    ],
)
def test_refusals_name_their_cause(system, imported, change, message):
    change(system["wind_farm"])
    with pytest.raises(InputError, match=message):
        imported()


def test_wind_in_another_unit_is_refused(imported):
    with pytest.raises(InputError, match="wind_speed is in 'knots'"):
        imported({"time": [0, 1], "wind_speed": {"data": [15, 20], "dims": ["time"], "units": "knots"}})


ALIASES = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"0": "a: !include 1.yaml", "1": "b: !include 0.yaml"}, "cycle: 0.yaml -> 1.yaml -> 0.yaml"),
        ({"0": ALIASES}, "aliases expand"),
        ({"8": "1", **{str(n): f"- !include {n + 1}.yaml\n" * 50 for n in range(8)}}, "expands past"),
        ({"0": "- !include 1.yaml\n" * 300, "1": "a" * 100_000}, "values and characters"),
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
