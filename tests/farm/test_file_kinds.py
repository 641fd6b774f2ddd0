import pytest

from moo_owf.farm.file_kinds import is_farm_file, kind_of
from moo_owf.farm.sources import Source


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (
            "latitude,longitude,utc_offset_seconds\n24,120,28800\n\ntime,wind_speed_100m (m/s)\n1609430400,8\n",
            "weather",
        ),
        ("id,time,lat,lon,Hs\n1,2021-01-01,54,6,2\n2,2021-01-02,54,6,2\n", "weather"),
        ("time,wind speed,power\n2021-01-01,8,2000\n", "weather"),
        ("Name,Commissioning date,Rated wind speed,Lat,Lon\nA,2020-01-01,12,54,6\nB,2020-01-01,12,54.1,6\n", "layout"),
        ("Turbine,Power (MW),x,y\nA,8,0,0\n", "layout"),
        ("wind_speed,value\n3,0\n12,3000000\n", "power_curve"),
        ("v,P/Pn\n3,0\n12,1\n", "power_curve"),
        ("type,3,8,13\nX 7000,0,2800,7000\n", "power_curve"),
    ],
)
def test_the_content_tells_the_kind(write, text, kind):
    assert kind_of(Source(file=str(write("a.csv", text)))) == kind


def test_geojson_is_no_farm_file_whatever_its_name(write):
    assert not is_farm_file(write("a.json", '{"type": "FeatureCollection", "features": []}'))
    assert is_farm_file(write("a.json", '{"turbines": 3}'))
