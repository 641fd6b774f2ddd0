"""Each format holds the same four hours: winds of 5, 10, missing and 6 m/s, and waves of 1, 2, 3 m and missing."""

import gzip

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather import netcdf as weather_netcdf
from moo_owf.farm.weather.channels import classify
from moo_owf.farm.weather.series import read_weather

TIMES = pd.date_range("2020-03-14", periods=4, freq="h")
WIND, WAVE = np.array([5, 10, np.nan, 6]), np.array([1, 2, 3, np.nan])

FORMATS = {
    "ORBIT": "datetime,windspeed,waveheight\n3/14/20 0:00,5,1\n3/14/20 1:00,10,2\n3/14/20 2:00,,3\n3/14/20 3:00,6,\n",
    "spreadsheet": (
        "Messung Nord\n\nHs [cm];Uhrzeit;WINDGESCHWINDIGKEIT (km/h);Datum;Wind direction\n"
        ";03:00;21,6;14.03.2020;5\n300;02:00;-999;14.03.2020;5\n200;01:00;36;14.03.2020;5\n100;00:00;18;14.03.2020;5\n"
    ),
    "offsets": (
        "timestamp,ws,hs\n,m/s,m\n2020-03-14T01:00+01:00,5,1\n2020-03-14T03:00+02:00,10,2\n"
        "2020-03-14T02:00Z,NaN,3\n2020-03-13T22:00-05:00,6,99\n"
    ),
    "KNMI": (
        "BRON: KNMI\nWW = 1, 2, 3, 4, 5, 6, 7, 8\nFH = Uurgemiddelde windsnelheid (in 0.1 m/s), mean wind speed\n\n"
        "# STN,YYYYMMDD,   HH,   FF,   FH,U\n\n"
        "  260,20200314,    1,   70,   50,9\n  260,20200314,    2,   70,  100,9\n"
        "  260,20200314,    3,   70,     ,9\n  260,20200314,    4,   70,   60,9\n"
    ),
    "NDBC": (
        "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s     m\n"
        "2020 03 14 00 00 231  5.0  9.0  1.00\n"
        "2020 03 14 01 00 231 10.0 99.0  2.00\n2020 03 14 02 00 999 99.0 99.0  3.00\n"
        "2020 03 14 03 00 231  6.0  9.0 99.00\n"
    ),
    "NDBC live": (
        "#YY  MM DD hh mm WSPD WVHT\n#yr  mo dy hr mn  m/s    m\n2020 03 14 03 00  6.0   MM\n"
        "2020 03 14 02 00   MM  3.0\n2020 03 14 01 00 10.0  2.0\n2020 03 14 00 00  5.0  1.0\n"
    ),
    "ERA5": (
        "valid_time,u10,v10,u100,v100,swh,latitude,longitude\n2020-03-14 00:00:00,1,1,-3,4,1,55,7\n"
        "2020-03-14 01:00:00,1,1,6,-8,2,55,7\n2020-03-14 02:00:00,1,1,,2,3,55,7\n2020-03-14 03:00:00,1,1,0,6,,55,7\n"
    ),
    "Open-Meteo": (
        "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
        "54,6,0,3600,Europe/Berlin,CET\n\n"
        "time,wind_speed_10m (km/h),wind_speed_100m (km/h),wind_gusts_10m (km/h)\n2020-03-14T01:00,1,18,50\n"
        "2020-03-14T02:00,1,36,50\n2020-03-14T03:00,1,NaN,50\n2020-03-14T04:00,1,21.6,50\n\n"
        "time,wind_speed_10m_max (km/h)\n2020-03-14,50\n"
    ),
    "WIND Toolkit": (
        "SiteID,1,Site Timezone,-8,Data Timezone,-8,Longitude,-124,Latitude,43\n"
        "Year,Month,Day,Hour,Minute,wind speed at 80m (m/s),wind speed at 100m (m/s),wind direction at 100m (deg)\n"
        "2020,3,13,16,0,1,5,9\n2020,3,13,17,0,1,10,9\n2020,3,13,18,0,1,N/A,9\n2020,3,13,19,0,1,6,9\n"
    ),
}
WITHOUT_WAVES = ("KNMI", "Open-Meteo", "WIND Toolkit")


def read(path, height_m=100, **keys):
    return read_weather(WeatherSource(file=str(path), **keys), height_m=height_m)


def assert_the_four_hours(weather, waves=True):
    np.testing.assert_array_equal(weather.seconds.astype("datetime64[s]"), TIMES.values)
    np.testing.assert_allclose(weather.wind.values, WIND, rtol=1e-6)
    if waves:
        np.testing.assert_allclose(weather.wave.values, WAVE, rtol=1e-6)
    else:
        assert weather.wave is None


@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.replace("\n", "\r\n").encode("utf-16"))])
@pytest.mark.parametrize("name", FORMATS)
def test_text_formats(write, name, pack):
    assert_the_four_hours(read(write("weather.txt", pack(FORMATS[name]))), name not in WITHOUT_WAVES)


def test_xlsx(tmp_path):
    columns = {
        "Date": TIMES.normalize(),
        "Time": TIMES.time,
        "Wind (knots)": WIND * 3600 / 1852,
        "Hs (ft)": WAVE / 0.3048,
    }
    pd.DataFrame(columns).to_excel(tmp_path / "a.xlsx", index=False, startrow=2)
    assert_the_four_hours(read(tmp_path / "a.xlsx"))


def test_knmi_daily_and_its_stations(write):
    path = write(
        "a.txt", "# STN,YYYYMMDD,FHVEC,   FG,  FHX\n251,20200101,1,99,200\n251,20200102,1,,200\n260,20200101,1,,2\n"
    )
    with pytest.raises(InputError, match=r"2 stations.*weather\.station"):
        read(path)
    wind = read(path, station=251).wind
    np.testing.assert_allclose(wind.values, [9.9, np.nan])
    assert wind.height_m == 10
    with pytest.raises(InputError, match="'FG' is empty, so the file has no wind"):
        read(path, station=260)


@pytest.fixture
def era5():
    """The four hours at 55.5 N, 359 E, and a calm at the other points."""
    at_site = xr.DataArray([[0, 0], [0, 1]], {"latitude": [55.75, 55.5], "longitude": [358.75, 359]})
    wind, wave = (xr.DataArray(values, {"valid_time": TIMES}) * at_site for values in (WIND, WAVE))
    parts = {"u100": -0.6 * wind, "v100": 0.8 * wind, "u10": 0.3 * wind, "v10": 0.4 * wind}
    return xr.Dataset(
        {key: part.assign_attrs(units="m s**-1") for key, part in parts.items()} | {"swh": wave.assign_attrs(units="m")}
    )


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_era5_netcdf_packed_and_gzipped(era5, tmp_path, write, engine):
    packing = {key: {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -32767} for key in era5}
    era5.to_netcdf(tmp_path / "a.nc", engine=engine, encoding=packing)
    path = write("a.nc.gz", gzip.compress((tmp_path / "a.nc").read_bytes()))
    assert_the_four_hours(read(path, latitude=55.52, longitude=-1.01))
    assert read(path, 20, latitude=55.5, longitude=359).wind.values[0] == pytest.approx(2.5)
    assert "weather.latitude" in read(path).warnings[0]
    assert "km from the site" in read(path, latitude=50, longitude=0).warnings[0]


def test_era5_grid_as_csv(era5, write):
    assert_the_four_hours(read(write("a.csv", era5.to_dataframe().to_csv()), latitude=55.5, longitude=-1))


def test_era5_with_preliminary_values(era5, tmp_path):
    early = era5.valid_time < TIMES[1]
    xr.concat([era5.where(early), era5.where(~early)], "expver").to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    assert_the_four_hours(read(tmp_path / "a.nc", latitude=55.5, longitude=359))


def test_netcdf_with_levels(tmp_path):
    speed = xr.DataArray(np.outer(WIND, [0.5, 1]), {"time": TIMES, "height": [10, 120]}, attrs={"units": "m s-1"})
    speed.assign_attrs(standard_name="wind_speed").to_dataset(name="ff").to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    weather = read(tmp_path / "a.nc")
    assert_the_four_hours(weather, waves=False)
    assert weather.wind.height_m == 120


def test_damaged_and_oversized_netcdf(era5, tmp_path, write, monkeypatch):
    era5.to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    with pytest.raises(InputError, match="cannot be read as NetCDF"):
        read(write("cut.nc", (tmp_path / "a.nc").read_bytes()[:900]))
    monkeypatch.setattr(weather_netcdf, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="valid_time has 4 steps, more than the limit"):
        read(tmp_path / "a.nc")


@pytest.mark.parametrize(
    ("name", "kind", "height", "unit"),
    [
        ("WindSpeed100m [km/h]", "speed", 100, "km/h"),
        ("wind_speed_10m (mp/h)", "speed", 10, "mph"),
        ("wind_speed_10m (kn)", "speed", 10, "knots"),
        ("windspeed_ms", "speed", None, "m/s"),
        ("ws_120_mps", "speed", 120, "m/s"),
        ("Wind speed 10 min mean (m/s)", "speed", None, "m/s"),
        ("wind_speed_2", "speed", None, None),
        ("100m_u_component_of_wind", "u", 100, None),
        ("Significant wave height (m)", "wave", None, "m"),
        ("significant_height_of_combined_wind_waves_and_swell", "wave", None, None),
        ("VHM0", "wave", None, None),
    ],
)
def test_names_of_wind_and_waves(name, kind, height, unit):
    channel = classify(name)
    assert (channel.kind, channel.height_m, channel.unit) == (kind, height, unit)


@pytest.mark.parametrize(
    "name",
    [
        *(
            "wind_direction_100m",
            "wind_gusts_10m",
            "wind_speed_max",
            "waveheight_max",
            "wave_period",
            "wind_wave_height",
        ),
        *(
            "swell_wave_height",
            "current speed",
            "wind_speed_std",
            "u10n",
            "Wind farm",
            "wave_length",
            "wind_bearing",
            "wind_from (°)",
        ),
    ],
)
def test_names_of_other_quantities(name):
    assert classify(name).kind in (None, "part")


@pytest.mark.parametrize(
    ("header", "row", "key", "value", "mean"),
    [
        ("date,wind_speed_a,wind_speed_b", "7,8", "wind_column", "wind_speed_b", 8),
        ("date,anemometer", "7", "wind_column", "Anemometer", 7),
        ("date,windspeed", "36", "wind_unit", "kph", 10),
        ("date,wind (Bft)", "36", "wind_unit", "km/h", 10),
        ("date,wind,hs,wave height", "7,1,2", "wave_column", "hs", 7),
        ("when,sent,wind", "2020-05-05,7", "time_column", "when", 7),
    ],
)
def test_what_stays_open_names_the_key_that_settles_it(write, header, row, key, value, mean):
    path = write("a.csv", f"{header}\n2020-01-01,{row}\n2020-01-02,{row}\n")
    with pytest.raises(InputError, match=rf"weather\.{key}"):
        read(path)
    assert read(path, **{key: value}).wind.values.mean() == pytest.approx(mean)


def test_an_assumed_unit_is_a_warning(write):
    assert "weather.wind_unit" in read(write("a.csv", FORMATS["ORBIT"])).warnings[0]


def test_99_is_a_reading_only_where_it_is_possible(write):
    rows = "\n2020-01-01,99\n2020-01-02,9\n"
    assert read(write("a.csv", "date,wind (km/h)" + rows)).wind.values[0] == pytest.approx(27.5)
    assert np.isnan(read(write("a.csv", "date,wind (knots)" + rows)).wind.values[0])


def test_odd_rows_are_reported(write):
    rows = "2020-01-01,5\n2020-01-01,5\n2020-01-02,-1\n2020-01-03,6\n2020-01-03,7\n"
    weather = read(write("a.csv", "date,wind (m/s)\n" + rows))
    np.testing.assert_array_equal(weather.wind.values, [5, np.nan, 6, 7])
    assert [each.split("line ")[1][0] for each in weather.warnings] == ["4", "6", "3"]


def test_many_rows_at_one_time_are_refused(write):
    with pytest.raises(InputError, match="stands twice"):
        read(write("a.csv", "date,wind (m/s)\n" + "".join(f"2020-01-01,{speed}\n" for speed in range(9))))
