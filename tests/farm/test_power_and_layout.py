import json

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.farm.description import Base, Turbine, Wind
from moo_owf.farm.layout import read_layout
from moo_owf.farm.power import power_curve_of, read_power_curve
from moo_owf.farm.sources import CurveSource, LayoutSource
from moo_owf.jobs.registry import find_problem
from moo_owf.problems.instances import load_instance
from moo_owf.problems.strategy.model.calendar import monthly_power


@pytest.fixture
def curve(write):
    return lambda text, cut_out=None: read_power_curve(CurveSource(file=str(write("c.csv", text))), cut_out=cut_out)


@pytest.fixture
def layout(write):
    return lambda text, **keys: read_layout(LayoutSource(file=str(write("l.csv", text)), **keys))


@pytest.mark.parametrize(
    "text",
    [
        "\ufeffwindspeed_ms,power_kw\n0,0\n4,0\n12,3000\n25,3000\n26,0\n",
        "Wind Speed [m/s],Power [kW],Cp [-],Thrust [kN],,\n4,0,0.1,5,,\n12,3000,0.4,5,,\n25,3000,0.1,5,,\n",
        "P (MW);v (km/h)\n0;90\n3,0;90\n3,0;43,2\n0;14,4\n",
        "speed,power\n4,0\n12,3000000\n25,3000000\n",
    ],
)
def test_power_curves(curve, text):
    assert curve(text)(np.array([2, 8, 24, 27])) == pytest.approx([0, 1.5, 3, 0])


def test_a_curve_that_ends_early_is_flagged_and_can_be_extended(curve):
    text = "wind (m/s),power (MW)\n4,0\n12,3\n"
    assert "cut_out_speed_ms" in curve(text).warnings[0]
    assert curve(text, 25)(np.array([24, 26])).tolist() == [3, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("wind,power\n4,0\n12,1\n", "power_unit"),
        ("wind,power (MW)\n4,0\n12,3000\n", "3000 MW"),
        ("wind,power kW\n15,0\n90,3000\n", "wind_unit"),
        ("wind,power a,power b\n4,0,0\n12,3,3\n", "power_column"),
        ("wind,power kW\n4,0\n8,\n12,3000\n", "line 3.*a number is needed"),
        ("wind,power kW\n4,0\n12,2000\n12,3000\n", "stands twice"),
    ],
)
def test_bad_curves(curve, text, message):
    with pytest.raises(InputError, match=message):
        curve(text)


def test_a_turbine_by_parameters_makes_what_the_strategy_model_says():
    paper = load_instance(find_problem("strategy"))
    turbine = Turbine(rated_power_mw=3, cut_in_speed_ms=3, rated_speed_ms=12, cut_out_speed_ms=25)
    wind = Wind(weibull_shape=paper.wind.weibull_shape, weibull_scale_ms=paper.wind.weibull_scale)
    np.testing.assert_allclose(power_curve_of(turbine).monthly_mean(wind), monthly_power(paper), rtol=1e-5)


def test_degrees_become_metres_and_the_substation_is_left_out(layout):
    farm = layout("id,substation_id,Longitude,Latitude\nS,S,1.5,53.2\nA,S,1.3,53.2\nB,S,1.45,53.3\n")
    assert (farm.names, farm.left_out) == (("A", "B"), ("S",))
    south, north, east = np.radians([53.2, 53.3, 0.15])
    great_circle = 6_371_000 * np.arccos(np.sin(south) * np.sin(north) + np.cos(south) * np.cos(north) * np.cos(east))
    assert np.linalg.norm(np.diff(farm.positions, axis=0)) == pytest.approx(great_circle, rel=1e-4)
    assert farm.position_of(Base(latitude=53.2, longitude=1.3)) == pytest.approx(farm.positions[0])
    with pytest.raises(InputError, match="latitude and longitude"):
        farm.position_of(Base(x_m=0, y_m=0))


def test_a_layout_without_positions_still_counts_turbines(layout):
    farm = layout("id,type,longitude,latitude\nX,substation,0,0\nA,turbine,0,0\nB,turbine,0,0\n")
    assert farm.names == ("A", "B")
    assert farm.positions is None


def test_small_coordinates_need_their_unit(layout):
    with pytest.raises(InputError, match=r"layout\.unit"):
        layout("x,y\n0,0\n1.2,0\n")
    assert layout("x,y\n0,0\n1.2,0\n", unit="km").positions[1, 0] == 1200


@pytest.mark.parametrize(
    ("text", "message"),
    [("name,x_m,y_m\nA,0,0\nA,900,0\n", "line 3.*stands twice"), ("lat,lon\n6000000,400000\n", "not in degrees")],
)
def test_bad_layouts(layout, text, message):
    with pytest.raises(InputError, match=message):
        layout(text)


DROP = "wind_speed (m/s),power (kW)\n3,0\n12,6000\n25,6000\n"


@pytest.mark.parametrize("end", ["", "25,0\n", "25.5,0\n30,0\n"])
@pytest.mark.parametrize("cut_out", [22, 25, 28])
def test_a_stated_cut_out_is_a_drop_and_no_slope(curve, end, cut_out):
    found = curve(DROP + end, cut_out)
    assert found(np.array([20, cut_out, cut_out + 0.01])).tolist() == [6, 6, 0]
    assert bool(found.warnings) == bool(end and cut_out == 28)
    if cut_out == 25:
        assert found.monthly_mean(Wind(weibull_shape=2, weibull_scale_ms=11)) == pytest.approx(3.7146, abs=1e-4)


def test_a_step_at_cut_in_and_a_slope_in_storms_are_kept(curve):
    text = DROP.replace("3,0\n", "3,300\n3,0\n") + "31,0\n"
    assert curve(text, 28)(np.array([2.9, 3, 7.5, 28, 29])) == pytest.approx([0, 0.3, 3.15, 3, 0])


@pytest.mark.parametrize(
    ("name", "top"),
    [("Power (%)", 100), ("P [p.u.]", 1), ("Normalised power", 1), ("power", 1), ("power", 100), ("CF", 1)],
)
def test_a_curve_in_shares_needs_the_rated_power(write, name, top):
    source = CurveSource(file=str(write("c.csv", f"wind (m/s),{name}\n4,0\n12,{top}\n25,{top}\n")))
    with pytest.raises(InputError, match=r"share of the rated power.*rated_power_mw"):
        read_power_curve(source)
    assert read_power_curve(source, rated_mw=8)(np.array(8)) == pytest.approx(4)


def test_a_rated_power_must_agree_with_a_curve_in_kilowatts(write):
    source = CurveSource(file=str(write("c.csv", DROP)))
    assert read_power_curve(source, rated_mw=6).rated_mw == 6
    with pytest.raises(InputError, match="reaches 6 MW, but"):
        read_power_curve(source, rated_mw=8)


def wtg(*densities):
    tables = (
        f'<PerformanceTable AirDensity="{each}"><StartStopStrategy HighSpeedCutOut="25"/><DataTable>'
        f'<DataPoint WindSpeed="4" PowerOutput="0"/><DataPoint WindSpeed="12" PowerOutput="{each * 4e6}"/>'
        "</DataTable></PerformanceTable>"
        for each in densities
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<WindTurbineGenerator>{"".join(tables)}</WindTurbineGenerator>'


def test_of_a_wasp_files_curves_the_one_for_standard_air_is_read(curve, write):
    found = curve(wtg(1.1, 1.225, 1.3).encode("utf-16"))
    assert found(np.array([24, 26])) == pytest.approx([4.9, 0])
    assert "number 2" in found.warnings[0]
    assert read_power_curve(CurveSource(file=str(write("a.wtg", wtg(1.1, 1.225))), curve=1)).rated_mw == pytest.approx(
        4.4
    )


@pytest.mark.parametrize(
    "text",
    [
        "Wind speed (m/s),4,12,25\nPower (kW),0,3000,3000\nCt,0.8,0.5,0.1\n",
        "type,rotor,4.0,8.0,12.0,25.0\nX 3 MW,90,0,,3000000,3000000\n",
        "4 0\n12 3000\n25 3000\n",
        "# speed, power and thrust of a turbine\nv (m/s),Nominal power (kW)\n4,0\n12,3000\n25,3000\n",
    ],
)
def test_curves_in_rows_or_without_a_header(curve, text):
    assert curve(text)(np.array([8, 24])) == pytest.approx([1.5, 3])


@pytest.mark.parametrize(
    ("column", "rows", "left_out"),
    [
        ("Structure type", "A:Turbine B:Turbine Z:OSP M:Met_mast", "Z M"),
        ("Category", "A:WTG B:WTG Z:Converter_station", "Z"),
        ("Foundation type", "A:Gravity_base B:Tension_leg_platform OSS1:Jacket", "OSS1"),
        ("type", "Base_1:turbine Base_2:turbine Z:platform", "Z"),
        ("type", "A:Semi-submersible_platform B:Spar OSP-A:Jacket", "OSP-A"),
        ("Turbine type", "A:V164 B:V164 MetMast:", "MetMast"),
        ("note", "Port_North_1: Port_North_2: OHVS:", "OHVS"),
    ],
)
def test_turbines_are_told_from_other_structures(layout, column, rows, left_out):
    cells = [f"{row.replace(':', ',')},{1000 * place},0\n" for place, row in enumerate(rows.split())]
    found = layout(f"name,{column},x_m,y_m\n" + "".join(cells))
    assert (found.left_out, found.warnings) == (tuple(left_out.split()), ())


def test_keys_overrule_what_is_a_turbine(layout):
    text = "name,type,status,x_m,y_m\nA,WTG,built,0,0\nB,WTG,planned,900,0\nC,JB,built,0,900\nOSS,,built,9,9\n"
    assert ["'JB'" in layout(text).warnings[0], "'status' is not used" in layout(text).warnings[1]] == [True, True]
    assert layout(text, leave_out="JB,B", keep="oss").names == ("A", "OSS")
    assert layout(text, type_column="status", leave_out=["planned"]).names == ("A", "C")
    with pytest.raises(InputError, match=r"leave_out.*'JC'"):
        layout(text, leave_out="JC")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("lat;lon", "53°15'36\"N;1°21'36\"W"),
        ("lat;lon", "N 53 15.6;W 001 21.6"),
        ("lat;lon", "53° 15,600′ N;001° 21,600′ W"),
        ("lat;lon", "53-15.60N;001-21.60W"),
        ("lat;lon", "53°15'.60N;1°21'.60W"),
        ("lat;lon", "53.26N;1.36W"),
        ("lat;lon", "53:15:36;-1:21:36"),
        ("lat;lon", "5315.60N;00121.60W"),
        ("lat;lon", "531536N;0012136W"),
        ("Breite;Länge", "53,260;-1,360"),
        ("Latitude (°N);Longitude (°W)", "53.26;1.36"),
        ("WGS84 Lat (DD);WGS84 Long (DD)", "53.26;-1.36"),
        ("Lat deg;Lat min;N/S;Lon deg;Lon min;E/W", "53;15.6;N;1;21.6;W"),
        ("Lat D;Lat M;Lat S;Lat N/S;Lon D;Lon M;Lon S;Lon dir", "53;15;36;N;1;21;36;W"),
        ("Latitude;minutes;seconds;Longitude;min;sec", "53;15;36;-1;21;36"),
        ("Lat deg;Lat min (WGS84);North/South;Lon deg;Lon decimal minutes;East/West", "53;15.6;N;1;21.6;W"),
        ("lat;;lon;", "53.26;N;1.36;W"),
        ("lat;lat_min;lon;min;sec", "53.26;53;-1.36;20;1"),
        ("Y (deg);X (deg)", "53.26;-1.36"),
        ("Position", "53°15.600'N 001°21.600'W"),
        ("WKT", "POINT (-1.36 53.26)"),
    ],
)
def test_ways_to_write_a_position(layout, header, row):
    assert layout(f"name;{header}\nE01;{row}\n").centre == pytest.approx((53.26, -1.36))


@pytest.mark.parametrize("row", ["53°75'N,1°21'W", "1°21'W,53°15'N", "-53°15'N,1°21'W"])
def test_what_is_no_angle_is_refused(layout, row):
    with pytest.raises(InputError, match="is not an angle"):
        layout(f"lat,lon\n{row}\n")


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("POINT_X,POINT_Y", {}),
        ("E [m],N [m]", {}),
        ("UTM31N_Easting,UTM31N_Northing", {}),
        ("a,b", {"x_column": "a", "y_column": "b"}),
    ],
)
def test_names_of_eastings_and_northings(layout, header, keys):
    assert layout(f"{header}\n400000,6000000\n401000,6000000\n", **keys).positions[1].tolist() == [401_000, 6e6]


def features(points, crs=None):
    shapes = [{"type": "Point", "coordinates": each} for each in points] + [
        {"type": "LineString", "coordinates": points}
    ]
    rows = [
        {"type": "Feature", "geometry": each, "properties": {"Name": name}}
        for each, name in zip(shapes, ["A", "B", "OSS", "c"], strict=True)
    ]
    return json.dumps(
        {"type": "FeatureCollection", "features": rows} | ({"crs": {"properties": {"name": crs}}} if crs else {})
    )


@pytest.mark.parametrize(
    ("step", "north", "crs"),
    [
        (0.017986, 60, None),
        (1000, 6e6, "EPSG:25832"),
        (2002.2, 8_399_738, "urn:ogc:def:crs:EPSG::3857"),
        (2002.2, 8_399_738, "ESRI:102100"),
        (2002.2, 8_362_699, "EPSG:3395"),
    ],
)
def test_geojson_in_degrees_and_in_metres(layout, step, north, crs):
    found = layout(features([[step * place, north, 0] for place in range(3)], crs))
    assert (found.names, found.left_out) == (("A", "B"), ("OSS",))
    assert np.diff(found.positions, axis=0)[0] == pytest.approx([1000, 0], abs=0.1)
    assert "no points are left out (1)" in found.warnings[0]


def test_a_projection_that_is_not_known_to_be_true_to_scale_is_named(layout):
    points = [[1000 * number, 6e6] for number in range(3)]
    assert "EPSG:4087" in layout(features(points, "EPSG:4087")).warnings[1]
    assert "EPSG" not in str(layout(features(points, "EPSG:32631")).warnings)


def test_properties_never_change_a_geojson_position(layout):
    properties = {"min": 30, "N/S": "S", "style": {"colour": "red"}}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [6, 54]}, "properties": properties}
    found = layout(json.dumps(point))
    assert (found.centre, found.reading.unused) == ((54, 6), tuple(properties))


def test_a_named_coordinate_is_not_passed_over_for_the_other_pair(layout):
    with pytest.raises(InputError, match=r"Set layout.longitude_column \(check --longitude-column\)\.$"):
        layout("a,b,x_m,y_m\n54,6,0,0\n", latitude_column="a")
