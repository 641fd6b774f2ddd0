import datetime

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from moo_owf.core.errors import InputError
from moo_owf.files.tables import read_table


@pytest.fixture
def read(tmp_path):
    def call(table, **options):
        pq.write_table(pa.table(table), tmp_path / "a.parquet", **options)
        return read_table(tmp_path / "a.parquet", [])

    return call


def test_a_named_range_is_a_column_in_every_block(read, monkeypatch):
    monkeypatch.setattr("moo_owf.files.parquet.CELLS_PER_BLOCK", 2)
    frame = pd.DataFrame({"x": range(5)}, pd.RangeIndex(110, 100, -2, name="turbine"))
    table = read(frame)
    assert (table.names, table.texts(0)) == (("turbine", "x"), ["110", "108", "106", "104", "102"])
    assert read(frame.rename_axis(None)).names == read(pa.table(frame).slice(1)).names == ("x",)


def test_columns_without_text_are_named_and_refused_where_they_are_needed(read):
    columns = {"list": [[1], [2]], "name": ["Süd".encode(), None], "wkb": [b"a", b"\xff"], "record": [{"a": 1}] * 2}
    table = read(columns | {"key": pa.array([b"ab"] * 2, pa.binary(2)), "n": [1, 2]})
    assert (table.names, table.texts(1), table.texts(5)) == ((*columns, "key", "n"), ["Süd", ""], ["1", "2"])
    assert "'list', 'wkb', 'record', 'key' hold lists" in table.warnings[0]
    with pytest.raises(InputError, match="column 'wkb' holds lists, records or bytes that are not UTF-8"):
        table.texts(2)


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
@pytest.mark.parametrize("kind", [pa.string(), pa.large_string(), pa.binary()])
def test_each_encoding_of_text(read, encoding, kind):
    columns = {"a": pa.array(["T1", None, "T12"], kind), "b": ["x", "y", "x"]}
    table = read(columns, use_dictionary=["b"], column_encoding={"a": encoding}, row_group_size=2)
    assert (table.texts(0), table.texts(1)) == (["T1", "", "T12"], ["x", "y", "x"])


@pytest.mark.parametrize(
    ("zone", "winter", "summer"),
    [
        ("Europe/Oslo", "13:00:00+01:00", "14:00:00+02:00"),
        ("-03:30", "08:30:00-03:30", "08:30:00-03:30"),
        ("Nowhere/Known", "12:00:00+00:00", "12:00:00+00:00"),  # as any zone is to Arrow without a zone database
    ],
)
def test_times_with_a_zone_need_no_database_of_the_system(read, zone, winter, summer):
    noons = [datetime.datetime(2021, month, 1, 12, tzinfo=datetime.UTC).timestamp() for month in (1, 7)]
    times = pa.array([int(1000 * noon) for noon in noons] + [None]).cast(pa.timestamp("ms", zone))
    assert read({"time": times}).texts(0) == [f"2021-01-01 {winter}", f"2021-07-01 {summer}", ""]


@pytest.mark.parametrize("arrow_knows_periods", [True, False])
def test_periods_are_dates_and_not_counts(tmp_path, arrow_knows_periods):
    days = pd.PeriodIndex(["2021-03-14", None], freq="D")
    frame = pd.DataFrame({"day": days, "month": days.asfreq("M"), "n": [1, 2]})
    frame.to_parquet(tmp_path / "a.parquet")
    period = pa.array(days).type
    if not arrow_knows_periods:  # as in a process that has not written one
        pa.unregister_extension_type(period.extension_name)
    try:
        table = read_table(tmp_path / "a.parquet", ["day"])
    finally:
        if not arrow_knows_periods:
            pa.register_extension_type(period)
    assert [table.texts(0), table.texts(1)] == [["2021-03-14 00:00:00", ""], ["2021-03-01 00:00:00", ""]]
