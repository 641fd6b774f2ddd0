import numpy as np
import pandas as pd
import pytest

from moo_owf.core.errors import InputError
from moo_owf.files.dates import read_times
from moo_owf.files.tables import table_from_rows


def read(cells, order=None, series=True):
    return read_times(table_from_rows([{"date": cell} for cell in cells], "t"), [0], order, "date_order", series)


def moments(cells, **options):
    return read(cells, **options).seconds[0].astype("datetime64[s]")


@pytest.mark.parametrize(
    "style",
    [
        *("%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%MZ", "%Y/%m/%d %H:%M", "%Y%m%d%H%M", "%Y%m%dT%H%M%S", "%Y%m%d %H:%M"),
        *("%d.%m.%Y %H:%M", "%d/%m/%y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%m-%d-%y %H:%M", "%d-%m-%Y %H.%M"),
        *("%d-%b-%y %H:%M", "%A, %B %d, %Y %H:%M", "%a %d %b %Y %H:%M:%S GMT", "%Y-%m-%d %H:%M:%S.000"),
    ],
)
def test_dates_written_by_strftime_read_back(style):
    rng = np.random.default_rng(1)
    truth = pd.Timestamp("1995-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 15_000_000, 300)), "min")
    np.testing.assert_array_equal(moments(truth.strftime(style)), truth.values)


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2020-06-01T12:00+02:00", "2020-06-01T10:00"),
        ("2020-06-01 12:00:00 -0330", "2020-06-01T15:30"),
        ("2020-06-01 12:00 CEST", "2020-06-01T10:00"),
        ("2020-06-01 24:00", "2020-06-02T00:00"),
        ("2020060112", "2020-06-01T12:00"),
        ("2020060112.0", "2020-06-01T12:00"),
        ("20200601,00", "2020-06-01T00:00"),
        ("1591012800.0", "2020-06-01T12:00"),
        ("3. März 2020", "2020-03-03T00:00"),
        ("43983.5", "2020-06-01T12:00"),
        ("1591012800", "2020-06-01T12:00"),
        ("1591012800000", "2020-06-01T12:00"),
    ],
)
def test_single_moments(cell, moment):
    assert moments([cell])[0] == np.datetime64(moment)


def test_one_late_row_settles_the_order_of_the_whole_column():
    assert moments(["01/02/2020", "01/03/2020", "01/13/2020"])[0] == np.datetime64("2020-01-02")
    assert moments(["01/02/2020", "01/03/2020", "13/03/2020"])[0] == np.datetime64("2020-02-01")


def test_an_open_order_names_its_key():
    cells = ["01/01/2020", "01/02/2020", "01/03/2020"]
    with pytest.raises(InputError, match=r"'01/02/2020'.*ambiguous.*date_order to dmy or mdy"):
        read(cells)
    assert moments(cells, order="mdy")[2] == np.datetime64("2020-01-03")


def test_hours_without_gaps_settle_the_order_with_a_warning():
    times = read(pd.date_range("2020-01-01", periods=72, freq="h").strftime("%m/%d/%Y %H:%M"))
    assert times.order == "mdy"
    assert "date_order" in times.warnings[0]


def test_a_short_year_comes_first_only_on_evidence():
    days = pd.date_range("2020-01-01", "2020-12-31")
    for style in ("%y-%m-%d", "%d-%m-%y"):
        np.testing.assert_array_equal(moments(days.strftime(style)), days.values)


@pytest.mark.parametrize("cells", [["13/01/2020", "01/13/2020"], ["2020-02-30"], ["2020-01-01 25:00"], ["12"], ["x"]])
def test_impossible_dates_are_refused(cells):
    with pytest.raises(InputError, match="is not a date"):
        read(cells)
