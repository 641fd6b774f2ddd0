"""Columns that change a fit are used or named, and jobs are never fitted as lives."""

import datetime

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.fit import fit_weibull
from moo_owf.farm.lives.records import read_records
from moo_owf.farm.sources import RecordsSource


@pytest.fixture
def records(write):
    return lambda text, **keys: read_records(RecordsSource(file=str(write("r.csv", text)), **keys))


def fitted(records):
    (lives,) = records.by_component.values()
    fit = fit_weibull(lives, "")
    return fit.lives, fit.failures, pytest.approx(fit.shape, rel=5e-5), pytest.approx(fit.scale, rel=5e-5)


GROUPED = "2,1,1\n4,1,2\n6,1,3\n8,1,4\n10,0,90\n"


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        *((f"time_years,event,{name}\n{GROUPED}", {}) for name in ("count", "n", "quantity", "No. of units", "Freq")),
        (f"time_years,event,how many\n{GROUPED}", {"count_column": "how many"}),
        ("age (years),failures,suspensions\n2,1,\n4,2,0\n6,3,0\n8,4,0\n10,0,90\n", {}),
    ],
)
def test_a_row_may_stand_for_several_lives(records, text, keys):
    found = records(text, **keys)
    assert (fitted(found), found.warnings) == ((100, 10, 1.7580, 35.854), ())


def test_a_column_that_numbers_the_rows_is_no_count(records):
    assert fitted(records("n,time,event\n1,2,1\n2,4,1\n3,7,1\n4,9,0\n"))[0] == 4
    assert fitted(records(f"time,event,count\n{GROUPED}", count_column="none"))[0] == 5


@pytest.mark.parametrize("name", ["how many", "Manufacturer", "weight", "Bauart"])
def test_an_unused_column_that_varies_is_a_warning(records, name):
    found = records(f"time,event,{name},Serial no,Site\n2,1,5,a,N\n4,1,7,b,N\n")
    assert found.reading.unused == (name, "Serial no", "Site")
    assert [f"{name!r} is not used" in each for each in found.warnings] == [True]


@pytest.mark.parametrize(
    ("header", "rows", "keys"),
    [
        ("start,stop,event", "1,2,1 0,3,0", {}),
        ("Age at start,Operating hours,State", "1,2,F 0,3,S", {}),
        ("entry,TTF,result", "1,2,failed 0,3,suspended", {}),
        ("a,b,c", "1,2,x 0,3,y", {"entry_column": "a", "time_column": "b", "event_column": "c"}),
    ],
)
def test_other_names_and_words(records, header, rows, keys):
    found = records("\n".join([header, *rows.split()]), **keys, failure_words="x", survivor_words=["y"])
    assert [each.tolist() for each in found.by_component["all"]] == [[2, 3], [True, False], [1, 0]]


def test_a_start_beside_a_duration_is_no_entry(records):
    found = records("start,duration,event\n1,2,1\n0,3,0\n")
    assert not found.by_component["all"].entry.any()
    assert "'start' is not used" in found.warnings[0]


@pytest.mark.parametrize("name", ["System", "Component Description", "Equipment", "Sub-system", "Part name"])
def test_other_names_of_the_component(records, name):
    assert list(records(f"{name},time\npump,1\npump,2\ngear,3\ngear,4\n").by_component) == ["pump", "gear"]


FAILURES = "installation_date,failure_date\n" + "".join(f"2010-01-01,{year}-01-01\n" for year in (2014, 2016, 2018))


@pytest.mark.parametrize(
    "open_ended", ["9999-12-31", "2099-12-31", "2999-01-01", "1900-01-01", "1970-01-01", "0000-00-00"]
)
def test_a_placeholder_date_is_no_failure(records, open_ended):
    assert fitted(records(FAILURES + f"2010-01-01,{open_ended}\n" * 2)) == (5, 3, 3.5698, 3036.7)


def test_a_failure_in_the_future_is_refused(records):
    with pytest.raises(InputError, match=r"line 5.*in the future.*observed_until"):
        records(FAILURES + "2010-01-01,2079-06-06\n")


def test_a_formula_without_a_value_is_no_survivor(tmp_path):
    book, start = openpyxl.Workbook(), datetime.date(2010, 1, 1)
    book.active.append(["installation_date", "failure_date", "note"])
    for row in range(2, 6):
        book.active.append([start, start + datetime.timedelta(400 * row), "=1+1"])
    book.save(tmp_path / "a.xlsx")
    assert fitted(read_records(RecordsSource(file=str(tmp_path / "a.xlsx"))))[1] == 4
    book.active.append([start, "=A6+400"])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"cell B6.*recalculate and save"):
        read_records(RecordsSource(file=str(tmp_path / "a.xlsx")))


def test_bare_days_in_a_workbook_that_counts_from_1904(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904
    book.active.append(["installation_date", "failure_date"])
    book.active.append([42735, datetime.date(2021, 1, 11)])
    book.save(tmp_path / "a.xlsx")
    assert read_records(RecordsSource(file=str(tmp_path / "a.xlsx"))).by_component["all"].time.tolist() == [10]


@pytest.mark.parametrize(
    "text",
    [
        "Start,End,Event\n2015-02-04,2015-02-11,1\n2017-05-13,2017-05-31,1\n2019-07-22,2019-07-28,0\n",
        "Date,Duration (days),event\n2015-02-04,4,1\n2017-02-04,9,1\n2020-02-04,6,0\n",
        "Duration (h),Status\n92,Corrective\n27,Preventive\n156,Corrective\n",
    ],
)
def test_jobs_without_their_turbine_are_refused(records, text):
    with pytest.raises(InputError, match=r"lists jobs, not lives.*records\.form"):
        records(text)
    assert fitted(records(text, form="lives"))[:2] == (3, 2)


@pytest.mark.parametrize(
    "text",
    [
        "Turbine,Start date,End date,Event\nA,2010-01-01,2014-01-01,Corrective\nA,2014-01-01,2019-01-01,Preventive\n",
        "Turbine,Date,Operating hours,event\nA,2014-01-01,35064,1\nA,2019-01-01,43824,0\n",
        "Turbine,Installed,Failure date\nA,2010-01-01,2014-01-01\nA,2014-01-01,\n",
    ],
)
def test_lives_with_a_turbine_and_dates_stay_lives(records, text):
    found = records(text, **({"observed_until": "2019-01-01"} if "Installed" in text else {}), time_unit="days")
    assert (found.upkeep, found.by_component["all"].time.tolist()) == (None, [1461, 1826])


def test_parts_side_by_side_are_told_from_failures_in_a_row(records):
    def blades(*ends):
        return "Turbine,Installed,Failed\n" + "".join(f"{end[0]},2010-01-01,{end[1:]}\n" for end in ends)

    assert records(blades("A2012-01-01", "A", "A", "B2013-01-01", "B2014-01-01", "B")).upkeep is None
    in_a_row = records(blades("A2012-01-01", "A2013-01-01", "B"), observed_until="2014-01-01")
    np.testing.assert_array_equal(in_a_row.by_component["all"].time, [730, 366, 365, 1461])
    with pytest.raises(InputError, match=r"overlap.*records\.form"):
        records(blades("A2012-01-01", "A", "A", "B2013-01-01"))
