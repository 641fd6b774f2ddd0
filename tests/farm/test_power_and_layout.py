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
