"""Tables whose names, legends, clocks and positions leave room for a wrong guess."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from moo_owf.core.errors import InputError
from moo_owf.farm.sources import WeatherSource
from moo_owf.farm.weather.channels import classify
from moo_owf.farm.weather.series import read_weather

HOURS = ["2021-03-14 00:00", "2021-03-14 01:00", "2021-03-14 02:00"]
KNOT = 1852 / 3600


@pytest.fixture
def read(write):
    return lambda content, **keys: read_weather(WeatherSource(file=str(write("w.csv", content)), **keys))


def table(header, *values, above=""):
    """Three hours with the same `values`."""
    return above + header + "\n" + "".join(",".join(map(str, [hour, *values])) + "\n" for hour in HOURS)


def start(weather):
    return str(np.datetime64(int(weather.seconds[0]), "s"))[:16]


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(f"{name}.csv", content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("whole", "parts"),
    [
        ("Hm0 (m)", ["Hmax (m)", "Tm02 (s)"]),
        ("Hm0_m", ["Hm0_windsea_m", "Hm0_swell_m"]),
        ("VHM0 (m)", ["VHM0_WW (m)", "VHM0_SW1 (m)"]),
        ("H1/3 [m]", ["H1/10 [m]", "Hrms [m]"]),
        ("Buoy2_Hs", ["Buoy2_Hs_swell"]),
        ("swh", ["shww", "shts"]),
        ("wave_height (m)", ["wind_wave_height (m)", "swell_wave_height (m)"]),
        ("Hs total sea (m)", ["Hs wind sea (m)", "Hs swell (m)"]),
        ("Hs_tot", ["Hs_sea", "Hs_p1"]),
        ("Significant height of combined wind waves and swell", ["Significant height of total swell"]),
        ("sea_surface_wave_significant_height", ["sea_surface_wind_wave_significant_height"]),
        ("Sig. wave height (m)", ["Max wave height (m)", "Highest wave height (m)"]),
    ],
)
def test_the_whole_sea_is_told_from_its_parts(read, whole, parts):
    weather = read(table(",".join(["time,ws", *parts, whole]), 8, *[1] * len(parts), 2))
    assert (weather.wave.columns, weather.wave.values[0], weather.unused_columns) == ((whole,), 2, tuple(parts))


def test_a_part_of_the_sea_is_read_only_by_its_key(read):
    text = table("time,ws,Hs swell (cm)", 8, 150)
    assert read(text).wave is None
    assert any("only a part of the sea state" in each and "wave_column" in each for each in read(text).warnings)
    assert read(text, wave_column="Hs swell").wave.values[0] == 1.5


def test_of_namesakes_the_highest_is_the_whole_sea(read):
    text = table("time,ws,HS,HS,HS", 8, 1.2, 1.6, 2)
    assert read(text).wave.values[0] == 2
    assert read(text, wave_column="column 3").wave.values[0] == 1.2


@pytest.mark.parametrize(("name", "said"), [("H (m)", "no waves were read"), ("ws_qc", "quality flags")])
def test_an_unused_column_that_may_matter_is_a_warning(read, name, said):
    assert any(said in each and name in each for each in read(table(f"time,wind (m/s),{name}", 8, 1)).warnings)


@pytest.mark.parametrize(
    ("name", "height"),
    [
        *(("K13 wind speed", None), ("T45_WS_avg", None), ("Turbine 17 windspeed (m/s)", None)),
        *(("62304 wind speed", None), ("wind speed 60 s mean", None), ("wind_speed_2019", None)),
        *(("WEA 11 Windgeschwindigkeit [m/s]", None), ("Wind speed WTG 30", None), ("wind speed sensor 12", None)),
        *(("FINO1_WS_100", 100), ("A15_WindSpeed_92.5m", 92.5), ("Spd80mN", 80), ("Spd80mS", 80), ("WS10", 10)),
        *(("M12 wind speed at 328 ft", 99.9744), ("Ch1_Anem_80.00m_N_Avg_m/s", 80), ("WS50M", 50)),
    ],
)
def test_only_some_numbers_are_heights(read, name, height):
    assert read(table(f"time,{name}", 8)).wind.height_m == (height and pytest.approx(height))


def test_a_doubtful_height_is_a_warning_and_a_run_of_them_a_refusal(read):
    assert any("taken for a height" in each for each in read(table("time,wind_speed_24", 8)).warnings)
    with pytest.raises(InputError, match=r"ambiguous.*wind_column"):
        read(table("time,ws_10,ws_11,ws_12", 7, 8, 9))
    with pytest.raises(InputError, match=r"750 m.*height_m"):
        read(table("time,wind_speed_750m", 8))


@pytest.mark.parametrize("aloft", ["wind_speed_100hPa (m/s)", "wind_speed_850 mb", "u850"])
def test_a_pressure_level_is_no_height(read, aloft):
    wind = read(table(f"time,wind_speed_10m (m/s),{aloft}", 7, 30)).wind
    assert (wind.values[0], wind.height_m) == (7, 10)


@pytest.mark.parametrize(
    "name", ["M(m/s)", "wdsp", "ff", "m/s", "V (m/s)", "U_100", "W10", "Vhub [m/s]", "风速", "WS_ms_Avg"]
)
def test_usual_names_of_the_wind(read, name):
    assert read(table(f"time,{name},D(deg)", 8, 200)).wind.values[0] == 8


def test_a_lone_component_is_no_speed(read):
    assert classify("eastward_wind").kind == "u"
    with pytest.raises(InputError, match="no wind speed"):
        read(table("time,eastward_wind (m/s)", 8))
    with pytest.raises(InputError, match="needs the other one"):
        read(table("time,u100", -8))


@pytest.mark.parametrize(
    ("above", "name", "speed", "height"),
    [
        ("wdsp: - Mean Wind Speed (knot)\nStation Height: 71 M\n", "wdsp", 10 * KNOT, None),
        ("# X7 = mean wind speed at 60 m, in km/h\n", "X7", 10 / 3.6, 60),
        ("-BEGIN HEADER-\nWS50M     MERRA-2 Wind Speed at 50 Meters (m/s)\n-END HEADER-\n", "WS50M", 10, 50),
        ("Wind speed in knots at 80 m\n", "wind", 10 * KNOT, 80),
        ("Anemometer height (m),4.1\nUnits: mph\n", "ws", 4.4704, 4.1),
        ("# Measurement height: 100 ft\n# Gusts in knots\n", "ws", 10, 30.48),
        ("# Height: 120 m\nUnits: F in knots, temp in C\n", "F", 10 * KNOT, 120),
        ("Wind speed, time, hourly mean, date and time, wave height\nSource: a model\n", "ws", 10, None),
        ("Hub height = 150\n", "ws_10m", 10, 10),
        ('# {"units": {"wind_speed": "km/h", "time": "UTC"}, "height": 120}\n', "wind_speed", 10 / 3.6, 120),
        ("Wind farm North, water depth at 30 m\n", "ws", 10, None),
    ],
)
def test_what_stands_above_the_header_is_believed(read, above, name, speed, height):
    wind = read(table(f"time,{name},temp", 10, 5, above=above)).wind
    assert (wind.values[0], wind.height_m) == (pytest.approx(speed), height and pytest.approx(height))


@pytest.mark.parametrize(
    ("above", "name", "keys", "first"),
    [
        ("", '"Date Time, GMT-05:00"', {}, "2021-03-14T05:00"),
        ("", "time_utc+0530", {}, "2021-03-13T18:30"),
        ("", "Zeit (MEZ)", {}, "2021-03-13T23:00"),
        ("", "time (Asia/Taipei)", {}, "2021-03-13T16:00"),
        ("Time zone: UTC+9\n", "time", {}, "2021-03-13T15:00"),
        ("# All times are in UTC-3\n", "time", {}, "2021-03-14T03:00"),
        ("Site time zone: UTC+9\n", "time", {}, "2021-03-14T00:00"),
        ("", "time (UTC+8)", {"time_zone": "Europe/Oslo"}, "2021-03-13T23:00"),
        ("", "time", {"time_zone": -4}, "2021-03-14T04:00"),
    ],
)
def test_stated_time_zones(read, above, name, keys, first):
    assert start(read(table(f"{name},ws", 8, above=above), **keys)) == first


def test_a_region_has_summer_time(read):
    weather = read("time,ws\n2021-03-28 01:00,5\n2021-03-28 03:00,6\n", time_zone="Europe/Oslo")
    assert np.diff(weather.seconds).tolist() == [3600]


def test_open_meteo_clocks(read):
    above = "latitude,longitude,utc_offset_seconds\n24,120,28800\n\n"
    assert start(read(above + "time,wind_speed_100m (m/s)\n1609430400,8\n1609434000,6\n")) == "2020-12-31T16:00"
    two = (
        "location_id,latitude,longitude,utc_offset_seconds\n0,54,6,3600\n1,41,-70,-18000\n\n"
        "location_id,time,wind_speed_100m (m/s)\n0,2021-01-01T00:00,9\n1,2021-01-01T00:00,5\n"
    )
    assert [start(read(two, station=each)) for each in "01"] == ["2020-12-31T23:00", "2021-01-01T05:00"]


@pytest.mark.parametrize(
    ("header", "style"),
    [
        *(("time", each) for each in ("%Y-%m-%d-%H", "%Y-%m-%d-%H-%M", "%Y/%m/%d %H", "%d.%m.%Y %H", "%Y.%m.%d.%H")),
        *(("time", each) for each in ("%Y%m%d%H:%M", "%d%b%Y:%H:%M:%S", "%Y%m%d-%H%M", "%Y_%m_%d_%H", "%Y-%m-%d %Hh")),
        ("时间", "%Y年%m月%d日 %H时"),
        ("observed", "%Y-%m-%d %H:%M"),
        ("Y,M,D,H", "%Y,%m,%d,%H"),
        ("YYYY,M,D,H,M", "%Y,%m,%d,%H,%M"),
        ("Jahr,Monat,Tag,Stunde", "%Y,%m,%d,%H"),
        ("YEAR,DOY,HR", "%Y,%j,%H"),
        ("YEAR,MO,DY,HR", "%Y,%m,%d,%H"),
        ("Date,HrMn", "%Y%m%d,%H%M"),
    ],
)
def test_ways_to_write_the_time(read, header, style):
    times = pd.date_range("2021-03-14 22:00", periods=4, freq="h")
    weather = read(f"{header},ws\n" + "".join(f"{each.strftime(style)},8\n" for each in times))
    np.testing.assert_array_equal(weather.seconds.astype("datetime64[s]"), times.values)


def test_unix_times_that_start_like_a_year(read):
    assert start(read("time,ws\n1830297600,8\n1830301200,8\n1830304800,8\n")) == "2028-01-01T00:00"


def test_a_loggers_maximum_is_not_its_mean(read):
    text = (
        '"TOA5","Wind mast","CR1000","1","CR1000.Std.32","CPU:wind speed.CR1","1","Ten"\n'
        '"TIMESTAMP","RECORD","WS(1)","WS(2)"\n"TS","RN","knots","meters/second"\n"","","Max","Avg"\n'
        '"2021-03-14 00:00:00",0,30,8\n"2021-03-14 00:10:00",1,30,"NAN"\n"2021-03-14 00:20:00",2,30,-7999\n'
    )
    np.testing.assert_array_equal(read(text).wind.values, [8, np.nan, np.nan])


NDBC_YEARS = {
    1998: "YY MM DD hh WD WSPD GST WVHT VIS\n98 12 31 23 180 1.0 9.0 1.50 99.0\n",
    2000: (
        "YYYY MM DD hh WD WSPD GST WVHT VIS TIDE\n"
        "2000 01 01 00 180 2.0 9.0 1.5 99\n2000 01 01 01 180 3.0 9.0 1.5 99 99\n"
    ),
    2005: "YYYY MM DD hh mm WD WSPD GST WVHT VIS TIDE\n2005 01 01 00 50 180 4.0 9.0 1.5 99 99\n",
    2007: (
        "#YY MM DD hh mm WDIR WSPD GST WVHT VIS TIDE\n#yr mo dy hr mn degT m/s m/s m nmi ft\n"
        + "".join(f"2007 01 01 0{hour} 50 180 5.0 9.0 1.5 99 99\n" for hour in range(5))
    ),
}


@pytest.mark.parametrize("years", [[2000], [1998, 2000, 2005, 2007], [2007, 2005, 2000, 1998]])
def test_ndbc_years_joined_across_changes_of_the_header(read, years):
    weather = read("".join(NDBC_YEARS[year] for year in years))
    assert weather.wind.values.tolist() == ([2, 3] if len(years) == 1 else [1, 2, 3, 4, 5, 5, 5, 5, 5])
    assert not weather.warnings


def test_era5_rows_of_final_and_preliminary_values(read):
    rows = "".join(
        f"{hour},{each},{'3,4' if (each == 1) == (hour < HOURS[2]) else ','}\n" for hour in HOURS for each in (1, 5)
    )
    weather = read("time,expver,u100,v100\n" + rows)
    assert (weather.wind.values.tolist(), weather.warnings) == ([5, 5, 5], ())


def fixes(*sites):
    """A day at each site, of fixes that wander by some metres or are missing. The wind is the site's latitude - 45."""
    rng, rows = np.random.default_rng(0), []
    for hour in range(24):
        for north, east in sites:
            fix = (
                ","
                if hour == 5 and len(sites) == 1
                else f"{north + rng.integers(5) / 1e5},{east + rng.integers(5) / 1e5}"
            )
            rows.append(f"2021-03-14 {hour:02}:00,{fix},{north - 45}\n")
    return "time,Latitude (deg),Longitude (deg),ws\n" + "".join(rows)


def test_buoys_keep_all_their_fixes(read):
    assert len(read(fixes((53, 1)), latitude=53.1, longitude=1).seconds) == 24
    assert "km from the site" in read(fixes((53, 1)), latitude=56, longitude=1).warnings[0]
    assert read(fixes((53, 1), (54, 2)), latitude=54, longitude=2).wind.values.tolist() == [9] * 24


def test_a_grid_point_on_land_gives_way_to_the_nearest_with_values(read):
    rows = "".join(
        f"{hour},52.5,{east},{east},{wave}\n" for hour in HOURS for east, wave in ((4, 3), (4.25, 2), (4.5, ""))
    )
    weather = read("time,lat,lon,ws (m/s),swh (m)\n" + rows, latitude=52.5, longitude=4.5)
    assert (weather.wind.values[0], weather.wave.values[0]) == (4.5, 2)
    assert "52.5, 4.25, 17 km away" in weather.warnings[0]


def test_waves_alone_are_no_weather_and_empty_waves_are_named(read):
    with pytest.raises(InputError, match="Give it as waves"):
        read(table("time,Hs (m)", 2))
    assert "'Hs (m)' is empty" in read(table("time,ws (m/s),Hs (m)", 8, "")).warnings[0]


def test_a_zip_of_wind_and_of_waves_at_a_longer_step(read):
    wind = "time,speed_a (m/s)\n" + "".join(f"2021-03-14 0{hour}:00,{hour}\n" for hour in range(7))
    content = zipped(a=wind, b="time,Hs (m)\n2021-03-14 00:00,1\n2021-03-14 03:00,2\n", readme="Made up.\nBy us.\n")
    weather = read(content, wind_column="speed_a")
    assert weather.wind.values.tolist() == list(range(7))
    np.testing.assert_array_equal(weather.wave.values, [1, 1, 1, 2, 2, 2, np.nan])
    assert "readme.csv" in weather.unused_columns


def test_a_zip_with_two_winds_needs_the_member(read):
    content = zipped(a=table("time,ws", 7), b=table("time,ws", 9))
    with pytest.raises(InputError, match=r"wind in several.*weather\.member"):
        read(content)
    assert read(content, member="b.csv").wind.values[0] == 9


@pytest.mark.parametrize("zone", [None, "Asia/Taipei"])
def test_parquet_with_typed_columns(read, zone):
    times = pd.date_range("2021-03-14", periods=3, freq="h", tz=zone)
    frame = pd.DataFrame({"windspeed": np.float32([1.234, np.nan, 9]), "waveheight": [1, 2, 3], "x": [[1]] * 3}, times)
    weather = read(frame.to_parquet())
    np.testing.assert_array_equal(weather.wind.values, [1.234, np.nan, 9])
    assert start(weather) == ("2021-03-13T16:00" if zone else "2021-03-14T00:00")


def test_steps_above_a_day_are_refused(read):
    with pytest.raises(InputError, match=r"every 28 days.*Weibull"):
        read("valid_time,u100,v100\n2002-01-01,3,0\n2002-02-01,3,0\n2002-03-01,3,0\n")


def test_a_dead_sensor_is_no_calm(read):
    hours = np.arange(2000)
    frame = pd.DataFrame(
        {"ws (m/s)": 13.0 + hours % 5, "Hs (m)": 2.0 + hours % 3}, pd.date_range("2021", periods=2000, freq="h")
    )
    frame.loc["2021-01-11":"2021-01-31"] = 0, 2.5
    frame.iloc[1000:1020, 0] = 0
    weather = read(frame.to_csv())
    assert [int(np.isnan(each.values).sum()) for each in (weather.wind, weather.wave)] == [504, 0]
    assert ["504 equal readings" in each for each in weather.warnings] == [True, True]
    kept = read(frame.to_csv(), stuck_readings="keep")
    assert not np.isnan(kept.wind.values).any() and not kept.warnings
