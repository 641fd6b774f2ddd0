"""Logs as farms export them: many files, rows to choose, codes to map, and alarms that are no repairs."""

import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.farm.layout import read_layout
from moo_owf.farm.lives.records import read_records
from moo_owf.farm.load import load_farm
from moo_owf.farm.sources import LayoutSource, RecordsSource

INPUTS = Path(__file__).parents[1] / "inputs"
HEADER = "Timestamp start,Timestamp end,Duration,Status,Code,Message,Comment,Service contract category,IEC category"
YEAR = {"commissioned": "2020-01-01", "observed_until": "2021-01-01"}


def read(path, fleet=(), **keys):
    return read_records(parse(RecordsSource, {"file": str(path), **keys}, "records"), fleet=fleet)


@pytest.fixture
def records(write):
    return lambda text, **keys: read(write("r.csv", text), **keys)


def jobs(found):
    return {name: each.corrective_jobs for name, each in found.upkeep.items()}


def said(found, pattern):
    return any(re.search(pattern, each) for each in found.warnings)


def status(turbine, year, *rows, header=HEADER):
    """Each row is a day of the year, a status, a category and an IEC category, for a stop of two hours."""
    lines = [
        f"{year}-{day} 10:00:00,{year}-{day} 12:00:00,02:00:00,{state},1,Trip,,{part},{iec}"
        for day, state, part, iec in rows
    ]
    interval = f"# Time interval: {year}-01-01 00:00:00 - {year + 1}-01-01 00:00:00 (365 days)"
    text = "\n".join([f"# Turbine: Reef {turbine}", "# Turbine type: X80", interval, "#", header, *lines])
    return {f"Status_Reef_{turbine}_{year}.csv": text}


def trip(day, part="Pitch (1)"):
    return day, "Stop", part, "Forced outage"


NOISE = ("02-01", "Warning", "Pitch (1)", "Forced outage"), ("02-02", "Stop", "Service (9)", "Scheduled Maintenance")
EXPORT = {
    **status(1, 2017, trip("01-11"), trip("01-11"), *NOISE),
    **status(1, 2018, trip("01-11", "Pitch  (1)"), trip("03-01", "")),
    **status(2, 2017, *NOISE),
    **status(2, 2018),
    **status(3, 2018, trip("01-21")),
    "Turbine_Data_Reef_1_2017.csv": "# Date and time,Wind\n2017-01-01 00:00:00,7\n",
}


def saved(files, folder, way="folder"):
    (folder := folder / "export").mkdir()
    for name, text in files.items():
        if way == "folder":
            (folder / name).write_text(text)
        else:
            with zipfile.ZipFile(folder / ("all.zip" if way == "zip" else f"{name[-8:-4]}.zip"), "a") as archive:
                archive.writestr(name, text)
    return folder / "all.zip" if way == "zip" else folder


@pytest.mark.parametrize("way", ["folder", "zip", "yearly zips"])
def test_a_status_export_needs_no_options(tmp_path, way):
    found = read(saved(EXPORT, tmp_path, way), fleet=[f"REEF {number}" for number in range(1, 6)])
    assert jobs(found) == {"Pitch (1)": 3, "no category": 1}
    assert found.turbines == ("REEF 1", "REEF 3", "REEF 2")
    assert found.upkeep["Pitch (1)"].turbine_years == pytest.approx(5, rel=1e-3)
    hours = 24 * found.by_component["Pitch (1)"].time
    assert sorted(hours) == pytest.approx([250, 490, 344.5 * 24, 354.5 * 24, 365 * 24 - 2, 730 * 24])
    assert sorted(found.without_jobs.time) == [365, 730, 730]
    assert said(found, "not of repairs") and said(found, "not read are 'Turbine_Data")


def test_a_file_that_is_there_twice_is_read_once(tmp_path):
    found = read(saved({"a.csv": "time\n1\n2\n", "a copy.csv": "time\n1\n2\n", "b.csv": "time\n3\n"}, tmp_path))
    assert found.by_component["all"].time.tolist() == [1, 2, 3] and said(found, "copies.*'a.csv'")


def test_a_missing_year_is_no_year_without_failures(tmp_path):
    found = read(saved(status(1, 2017, trip("01-11")) | status(1, 2019, trip("12-22")), tmp_path))
    lives = found.by_component["Pitch (1)"]
    assert (24 * lives.time).round().tolist() == [250, 354.5 * 24, 9.5 * 24]
    assert lives.failed.tolist() == [True, False, False]
    assert found.upkeep["Pitch (1)"].failures_per_year == pytest.approx(1, rel=1e-3)
    assert said(found, "lacks files for 'Reef 1 from 2018-01-01'")


def test_turbines_count_from_their_start_of_operation(tmp_path):
    static = "Title,Commercial Operations Date,\nReef 1,01/02/2017,\nReef 2,01/01/2018,\n,,\n"
    found = read(saved(EXPORT | {"Reef_WT_static.csv": static}, tmp_path))
    assert (jobs(found)["Pitch (1)"], sorted(found.without_jobs.time)) == (2, [365, 365, 699])


def test_the_keys_refine_a_status_export(tmp_path):
    folder = saved(EXPORT, tmp_path)
    assert read(folder, drop="Turbine=Reef 2").turbines == ("Reef 1", "Reef 3")
    assert jobs(read(folder, keep="Status=*", components="pitch=Pitch*")) == {"pitch": 5}
    assert jobs(read(folder, member="*_2018.csv", observed_until="2018-01-15"))["Pitch  (1)"] == 1
    assert jobs(read(folder, commissioned="2018-01-01"))["Pitch (1)"] == 2


def test_files_are_joined_by_their_columns_and_named_in_refusals(tmp_path):
    files = {"A.csv": "date,part\n2020-02-01,pump\n", "B.csv": "Part;cost;Date\npump;5;2020-03-01\n"}
    folder = saved(files, tmp_path)
    found = read(folder, turbine_column="file", **YEAR)
    assert (found.turbines, jobs(found), found.upkeep["pump"].corrective_cost) == (("A", "B"), {"pump": 2}, 5)
    (folder / "C.csv").write_text("date,part\n2020-02-01,pump\nsoon,pump\n")
    with pytest.raises(InputError, match=r"C\.csv, line 3.*'soon'"):
        read(folder, turbine_column="file")
    (folder / "C.csv").write_text("code,text\n1,pump\n")
    with pytest.raises(InputError, match=r"C\.csv is not laid out like.*--member"):
        read(folder, turbine_column="file")


CODES = """turbine,start,end,code,level,remote
A,2020-02-01 00:00,2020-02-01 09:00,3100,Stop,FALSE
A,2020-03-01 00:00,2020-03-01 00:10,3150,stop,TRUE
B,2020-04-01 00:00,2020-04-01 05:00,4100,Stop,FALSE
B,2020-05-01 00:00,,4100,,FALSE
C,2020-06-01 00:00,2020-06-01 05:00,77,Info [1],FALSE
"""


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"keep": {"level": "Stop", "remote": False}}, {"all": 2}),
        ({"keep": ["level=Stop", "level="]}, {"all": 4}),
        ({"drop": {"level": [None, "info [1]"], "code": 3100}}, {"all": 2}),
        ({"event_column": "level", "failure_words": "Stop", "ignored_words": "(empty),Info [1]"}, {"all": 3}),
        ({"component_column": "code", "components": {"pitch": "3100..3199", "yaw": [4100]}}, {"pitch": 2, "yaw": 2}),
        ({"component_column": "code", "components": ["pitch=31??", "other=*"]}, {"pitch": 2, "other": 3}),
        ({"min_hours": 5}, {"all": 4}),
        ({"min_hours": 6}, {"all": 2}),
    ],
)
def test_rows_are_chosen_and_mapped(records, keys, expected):
    assert jobs(records(CODES, **YEAR, **keys)) == expected


def test_a_turbine_dropped_by_name_is_not_one_without_failures(records):
    assert records(CODES, fleet="ABCD", drop="turbine=B").turbines == ("A", "C", "D")
    assert records(CODES, fleet="ABCD", drop="code=4100").turbines == ("A", "C", "B", "D")


def test_what_the_rules_miss_is_named(records):
    assert said(records(CODES, keep="level=Stop,Halt"), "'Halt', which no row has in 'level'. Its entries are")
    found = records(CODES, component_column="code", components="pitch=3100,3999")
    assert said(found, "never has '3999'") and said(found, r"does not list '3150', '4100', '77'.*\(4\)")
    assert found.turbines == ("A", "B", "C")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"keep": "level=Halt"}, r"(?s)no row in which 'level' is 'Halt'.*'Stop'"),
        ({"keep": "grade=Stop"}, "'grade' is not in the file"),
        ({"keep": "level"}, "NAME=a,b"),
        ({"components": "pitch=1"}, "--component-column"),
        ({"components": "pitch=1", "component_column": "code"}, "none of the entries.*'3100'"),
        ({"min_hours": 1, "end_column": "none"}, "how long a stop lasts"),
    ],
)
def test_bad_rules(records, keys, message):
    with pytest.raises(InputError, match=message):
        records(CODES, **keys)


def test_rules_apply_to_tables_of_lives(records):
    found = records("time,part,site\n1,a1,N\n2,a2,N\n3,b,N\n4,a1,S\n", keep="site=N", components="a=a?")
    assert {name: lives.time.tolist() for name, lives in found.by_component.items()} == {"a": [1, 2]}


def test_options_and_a_farm_file_give_the_same_life(cli, write, tmp_path):
    saved(EXPORT, tmp_path)
    options = ["--components", "pitch=Pitch*", "--keep", "Status=Stop", "--keep", "Code=1", "--min-hours", 2]
    (fit,) = json.loads(cli("fit", "export", *options, "--json").out)["components"]
    keys = {"file": "export", "components": {"pitch": "Pitch*"}, "keep": {"Code": 1}, "min_hours": 2}
    farm = load_farm(
        write("farm.json", json.dumps({"turbines": 3, "components": [{"name": "pitch"}], "records": keys}))
    )
    assert (fit["failures"], farm.lives["pitch"].shape) == (3, pytest.approx(fit["weibull_shape"]))


@pytest.mark.parametrize("seed", range(6))
def test_merged_stops_agree_with_a_count_of_minutes(records, seed):
    rng = np.random.default_rng(seed)
    starts, lengths = rng.integers(0, 9_000, 60), rng.integers(1, 200, 60)
    stopped = np.zeros(10_000, bool)
    for start, length in zip(starts, lengths, strict=True):
        stopped[start : start + length] = True
    minutes = np.flatnonzero(stopped)
    stops = [len(each) / 60 for each in np.split(minutes, np.flatnonzero(np.diff(minutes) > 61) + 1) if len(each) > 90]
    begins = pd.Timestamp("2020-03-01") + pd.to_timedelta(starts, "min")
    ends = {"end": begins + pd.to_timedelta(lengths, "min")}, {"Downtime (min)": lengths}
    for columns in (*ends, ends[0] | ends[1]):
        table = pd.DataFrame({"turbine": "A", "start": begins, **columns})
        text = pd.concat([table, table[:9]]).to_csv(index=False)
        upkeep = records(text, **YEAR, min_hours=1.51, merge_days=60.5 / 1440).upkeep["all"]
        assert (upkeep.corrective_jobs, upkeep.corrective_hours) == (len(stops), pytest.approx(np.mean(stops)))


def test_a_retrip_is_no_new_failure_and_a_repeated_row_costs_nothing(records):
    text = (
        "turbine,start,duration,cost\n"
        + "A,2020-02-01 08:00,0 days 00:30:00.000,5\n" * 2
        + "A,2020-02-01 09:15,1:00,2\n"
    )
    upkeep = records(text, **YEAR).upkeep["all"]
    assert (upkeep.corrective_jobs, upkeep.corrective_hours, upkeep.corrective_cost) == (1, 1.5, 7)
    assert jobs(records(text, **YEAR, merge_days=0)) == {"all": 2}


def test_one_date_far_from_the_others_is_named(records):
    text = "turbine,date\n" + "".join(f"A,2015-{month:02}-13\n" for month in range(1, 13))
    assert not said(records(text), "no row begins")
    assert said(records(text + "A,2019-01-13\n"), "line 14: no row begins.*--observed-until")
    assert said(records(text + "A,2005-01-13\n"), "line 14: no row begins.*--observed-from")


def test_stops_of_minutes_are_not_taken_for_repairs_in_silence(records):
    text = "turbine,date,duration\nA,2015-01-13 08:00,0:04\nA,2016-01-13 08:00,0:06\n"
    assert said(records(text), "not of repairs: half of its failures are over within 5 minutes")
    assert not said(records(text.replace(",0:0", ",7:0")), "not of repairs")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("turbine,date,hours", "A,{},35064"),
        ("turbine,date,duration", "A,{},5400"),
        ("DateTime,Time,Fault", "{},1421107200,GF"),
        ("DateTime,Time,Status", "{},1421107200,1"),
        ("DateTime,T,Status", "{},6,1"),
    ],
)
def test_a_number_in_a_dated_log_is_no_age(records, header, cells):
    text = "\n".join([header, *(cells.format(f"201{year}-01-13") for year in range(3))])
    with pytest.raises(InputError, match=r"looks like a log.*--time-column.*--form"):
        records(text)
    assert records(text, time_column=header.split(",")[2 if "turbine" in header else 1]).upkeep is None
    assert jobs(records(text, form="logbook", turbines=1)) == {"all": 3}


@pytest.mark.parametrize(("spelt", "options"), [("SF", []), ("Sandfield ", []), ("SF", ["--layout-column", "Title"])])
def test_a_log_may_use_any_of_a_layouts_names(cli, write, spelt, options):
    log = write("log.csv", (INPUTS / "s_log.csv").read_text().replace("SF", spelt))
    done = cli("fit", log, "--layout", INPUTS / "s_layout_title.csv", *options, "--json")
    (upkeep,) = json.loads(done.out)["upkeep"]
    assert upkeep["failures_per_year"] == pytest.approx(1.06, abs=0.005)
    assert list(upkeep["ages_years"]) == [f"{'Sandfield ' if options else 'SF'}{number}" for number in (1, 2, 4)]


@pytest.mark.parametrize(
    ("text", "centre", "is_warned"),
    [
        ("lat,lon,min\n54,6,30", (54, 6), True),
        ("lat,min,lon\n54,30,6.5", (54, 6.5), True),
        ("lat,min,lon,min\n54,30,6,15", (54.5, 6.25), False),
        ("lat,min,lat min,lon\n54,12,30,6", (54.5, 6), False),
    ],
)
def test_a_bare_min_is_minutes_only_if_both_angles_have_them(write, text, centre, is_warned):
    found = read_layout(LayoutSource(file=str(write("l.csv", text))))
    assert (found.centre, said(found, "'min' is not used")) == (centre, is_warned)
