"""NetCDF files whose attributes say what their names do not."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.io import netcdf_file

from moo_owf.core.errors import InputError
from moo_owf.farm.facts import weather_file_facts
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather.cf import seconds_since_1970, unpacked
from moo_owf.farm.weather.series import read_weather

WIND = {"standard_name": "wind_speed", "units": "m s-1"}
TIMES = pd.date_range("2021", periods=48, freq="h")


@pytest.fixture
def read(tmp_path):
    """Write exactly these variables and attributes, which xarray would not, and read them."""

    def call(series, scalars=None, dtype="f", **keys):
        with netcdf_file(tmp_path / "a.nc", "w") as file:
            file.createDimension("time", 48)
            clock = {"time": (np.arange(48), {"units": "hours since 2021-01-01"})}
            for dimensions, group in ((("time",), clock | series), ((), scalars or {})):
                for name, (value, attributes) in group.items():
                    variable = file.createVariable(name, dtype, dimensions)
                    variable.data[...] = value
                    for key, each in attributes.items():
                        setattr(variable, key, each)
        return read_weather(WeatherSource(file=str(tmp_path / "a.nc"), **keys))

    return call


@pytest.fixture
def read_dataset(write):
    def call(dataset, **keys):
        content = dataset if isinstance(dataset, bytes) else bytes(dataset.to_netcdf(engine="h5netcdf"))
        return read_weather(WeatherSource(file=str(write("a.nc", content)), **keys))

    return call


@pytest.mark.parametrize(
    ("own", "scalars", "height"),
    [
        ("height_2", {"height_2": (10, {"units": "m", "standard_name": "height"})}, 10),
        ("h", {"h": (328, {"units": "ft", "axis": "Z"})}, 99.9744),
        ("altitude", {"altitude": (3, {"standard_name": "surface_altitude"})}, None),
        ("z", {"z": (-4, {"positive": "down"})}, 4),
        ("level", {"level": (100, {"units": "hPa"})}, None),
        ("", {}, None),
        ("height", {}, None),
    ],
)
def test_a_height_belongs_to_the_variable_that_lists_it(read, own, scalars, height):
    series = {"tas": (280, {"coordinates": "height"}), "w": (8, {**WIND, "coordinates": own or "time"})}
    assert read(series, {"height": (2, {"units": "m"}), **scalars}).wind.height_m == (height and pytest.approx(height))


@pytest.mark.parametrize(
    ("name", "attributes", "wave"),
    [
        ("sea", {"standard_name": "sea_surface_wave_significant_height"}, 2),
        ("VHM0_WW", {"standard_name": "sea_surface_wind_wave_significant_height"}, None),
        ("hs", {"standard_name": "sea_surface_swell_wave_significant_height"}, None),
        ("hs", {"standard_name": "sea_surface_wave_maximum_height"}, None),
        ("swh", {"standard_name": "unknown", "long_name": "Significant height of combined wind waves and swell"}, 2),
        ("shts", {"standard_name": "unknown", "long_name": "Significant height of total swell"}, None),
    ],
)
def test_waves_by_their_attributes(read, name, attributes, wave):
    found = read({"w": (8, WIND), name: (2, {**attributes, "units": "m"})}).wave
    assert (found and found.values[0]) == wave


@pytest.mark.parametrize(
    "series",
    [
        {
            "u": (0.6, {"standard_name": "eastward_sea_water_velocity", "units": "m/s"}),
            "v": (0.8, {"standard_name": "northward_sea_water_velocity", "units": "m/s"}),
        },
        {"u": (0.6, {"long_name": "Eastward current", "units": "m/s"}), "v": (0.8, {"long_name": "Northward current"})},
        {"sfcWindmax": (14, {**WIND, "cell_methods": "time: maximum"})},
        {"ws": (14, {"standard_name": "wind_speed_of_gust", "units": "m/s"})},
        {"ws": (1, {"standard_name": "wind_speed standard_error", "units": "m/s"})},
    ],
)
def test_what_is_no_mean_wind_is_refused(read, series):
    with pytest.raises(InputError, match="no wind speed"):
        read(series)


@pytest.mark.parametrize(
    ("dtype", "good", "bad", "attributes"),
    [
        ("f", 8, 80, {"valid_range": np.float32([0, 60])}),
        ("f", 8, 80, {"valid_max": 60.0}),
        ("f", 8, 77.7, {"missing_value": np.float64(77.7)}),
        ("h", 8000, -32767, {"scale_factor": np.float64(0.001)}),
        ("h", 600, 7000, {"scale_factor": np.float64(0.01), "add_offset": 2.0, "valid_range": np.int16([0, 6000])}),
        ("h", 800, 7000, {"scale_factor": np.float64(0.01), "valid_range": np.float32([0, 60])}),
    ],
)
def test_unwritten_and_invalid_values_are_missing(read, dtype, good, bad, attributes):
    weather = read({"w": ([good] * 40 + [bad] * 8, {**WIND, **attributes})}, dtype=dtype)
    np.testing.assert_allclose(weather.wind.values, [8] * 40 + [np.nan] * 8)
    assert not weather.warnings


@pytest.mark.parametrize(
    ("count", "attributes", "moment"),
    [
        (17_067_072, {"units": "hours since 1-1-1 00:00:0.0"}, "1948-01-01T00:00:00"),
        (719_162, {"units": "days since 0001-01-01", "calendar": "proleptic_gregorian"}, "1970-01-01T00:00:00"),
        (90, {"units": "minutes since 2021-01-01T08:00:00+08:00"}, "2021-01-01T01:30:00"),
        (1, {"units": "Seconds since 1992-10-8 15:15:42 -6:00"}, "1992-10-08T21:15:43"),
        (1.5, {"units": "days since 2000-02-28 00:00:00 UTC"}, "2000-02-29T12:00:00"),
        (1, {"units": "hrs since 2000-1-1 0:00 1:00"}, "2000-01-01T00:00:00"),
        (1, {"units": "hours since 2000-01-01T00:00:00-0600"}, "2000-01-01T07:00:00"),
        (1, {"units": "hours since 2000-01-01 00:00:00."}, "2000-01-01T01:00:00"),
        (2, {"units": "h since 2000-01-01 3 CET"}, "2000-01-01T04:00:00"),
        (1.6e18, {"units": "nanoseconds since 1970-01-01"}, "2020-09-13T12:26:40"),
        (1500.0, {"units": "ms since 1970-01-01T00:00:00.5Z"}, "1970-01-01T00:00:02"),
    ],
)
def test_units_of_time(count, attributes, moment):
    assert str(np.datetime64(int(seconds_since_1970(np.array([count]), attributes, "time")[0]), "s")) == moment


@pytest.mark.parametrize(
    ("count", "units"),
    [
        *((1, "hours since 02-01-2018"), (1, "hours since 01-01-2018-00:00"), (1, "months since 2000-01-01")),
        *((1, "days since 2000-02-30"), (1, "days since 2000-01-01 00:00 XYZ"), (1e30, "days since 2000-01-01")),
    ],
)
def test_times_that_are_open_to_doubt_are_refused(count, units):
    with pytest.raises(InputError, match=f"time has the units '{units}'"):
        seconds_since_1970(np.array([count], float), {"units": units}, "time")


def test_a_signalling_nan_is_plainly_missing():
    values = unpacked(np.array([0x7FF0000000000001], "u8").view("f8"), {})
    with np.errstate(invalid="raise"):
        assert np.isnan(2 * values).all()


def test_days_in_single_precision_keep_their_hours(write):
    hours = np.arange(8760)
    series = {"ws100": ("time", np.full(8760, 8.0)), "swh": ("time", np.where(hours % 2, 2.5, 1.0))}
    for first, since in ((18628, 1970), (44195, 1900)):
        clock = {"time": ("time", (first + hours / 24).astype("f4"), {"units": f"days since {since}-01-01"})}
        path = write("a.nc", bytes(xr.Dataset(series, clock).to_netcdf(engine="scipy")))
        facts = weather_file_facts(WeatherSource(file=str(path)))
        assert (facts["step_hours"], facts["workable_share"]["waves up to 1.5 m"]) == (1, [0.5] * 12)


def grid(step, **values):
    axes = {"valid_time": TIMES, "latitude": np.arange(53, 53.6, step), "longitude": np.arange(4.5, 5.1, step)}
    shape = [len(each) for each in axes.values()]
    return xr.Dataset(
        {key: (list(axes), np.full(shape, value), {"units": unit}) for key, (value, unit) in values.items()}, axes
    )


@pytest.fixture
def era5():
    return grid(0.25, u100=(6.0, "m s**-1"), v100=(8.0, "m s**-1")), grid(0.5, swh=(2.0, "m"))


def test_waves_on_a_coarser_grid_come_from_their_nearest_point(read_dataset, era5):
    weather = read_dataset(xr.merge(era5, join="outer"), latitude=53.3, longitude=4.7)
    assert (weather.wind.values[0], weather.wave.values[0]) == (10, 2)
    assert "53.5, 4.5, 26 km away" in weather.warnings[0]


def test_era5s_zip_of_wind_and_waves(read_dataset, era5):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in zip(("oper", "wave", "accum"), (*era5, grid(0.25, tp=(0.0, "m"))), strict=True):
            archive.writestr(f"data_stream-{name}.nc", bytes(data.to_netcdf(engine="h5netcdf")))
    weather = read_dataset(buffer.getvalue(), latitude=53.3, longitude=4.7)
    assert (set(weather.wind.values), set(weather.wave.values), weather.warnings) == ({10}, {2}, ())


def test_waves_take_the_position_of_the_weather(write, farm_of, era5):
    wind, waves = era5
    write("wind.nc", bytes(wind.to_netcdf(engine="scipy")))
    write("waves.nc", bytes((waves + waves.latitude - 53).to_netcdf(engine="scipy")))
    farm = farm_of({"weather": {"file": "wind.nc", "latitude": 53.5, "longitude": 5}, "waves": "waves.nc"})
    assert farm.climate.waves.wave.values[0] == 2.5


@pytest.mark.parametrize("names", [["K13", "EPL"], np.array([b"K13", b"EPL"])])
def test_stations(read_dataset, names):
    position = {"lat": ("station", [53.2, 52.0]), "lon": ("station", [3.2, 3.3])}
    labels = {"id": ("station", names, {"cf_role": "timeseries_id"}), "time": TIMES}
    dataset = xr.Dataset({"w": (("station", "time"), np.outer([7, 9], np.ones(48)), WIND)}, position | labels)
    assert read_dataset(dataset, station="EPL").wind.values[0] == 9
    assert read_dataset(dataset, latitude=52, longitude=3).wind.values[0] == 9
    assert "weather.station" in read_dataset(dataset).warnings[0]
    with pytest.raises(InputError, match=r"no station 'EPK'.*'EPL'"):
        read_dataset(dataset, station="EPK")


def test_a_buoy_with_a_level_for_each_sensor(read_dataset):
    def on_levels(*values):
        return ("TIME", "DEPTH"), np.tile(values, (48, 1))

    series = {
        "WSPD": (*on_levels(8, np.nan), WIND),
        "VHM0": (*on_levels(np.nan, 2), {"units": "m"}),
        "DEPH": (*on_levels(-4.0, 0), {"standard_name": "depth", "positive": "down", "units": "m"}),
    }
    fixes = {"LATITUDE": 53 + np.arange(48) / 1e5, "LONGITUDE": 1 + np.arange(48) / 1e5}
    weather = read_dataset(xr.Dataset(series, {"TIME": TIMES, **fixes}))
    assert (weather.wind.height_m, weather.wind.values[0], weather.wave.values[0], weather.warnings) == (4, 8, 2, ())


def test_the_64_bit_data_format_is_named(read_dataset):
    with pytest.raises(InputError, match=r"CDF-5.*nccopy"):
        read_dataset(b"CDF\x05" + bytes(60))


def test_waves_stored_as_text_are_not_dropped_in_silence(read_dataset):
    series = {"wind_100m": ("time", np.full(48, 8.0), WIND), "swh": ("time", ["1.5"] * 48, {"units": "m"})}
    weather = read_dataset(xr.Dataset(series | {"operator": ("time", ["A"] * 48)}, {"time": TIMES}))
    (warning,) = weather.warnings
    assert weather.wave is None and "swh holds text" in warning
