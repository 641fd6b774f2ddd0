"""No result changes with an unrelated column at any position, or with the way in which a table is saved."""

import csv
import io
import random
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from moo_owf.farm.ages import is_ages_column, read_ages
from moo_owf.farm.description import Component
from moo_owf.farm.file_kinds import kind_of
from moo_owf.farm.items import read_items
from moo_owf.farm.layout import read_layout
from moo_owf.farm.lives.records import read_records
from moo_owf.farm.power import read_power_curve
from moo_owf.farm.sources import AgesSource, CurveSource, LayoutSource, RecordsSource, Source, WeatherSource
from moo_owf.farm.weather.series import read_weather

ALWAYS = ["depth", "year", "section", "minimum", "owner", "min_depth_m", "Commissioning year", "row"]
NAMES = [
    *("Min water depth (m)", "Depth min", "Min. distance", "Maximum", "Second owner", "sector", "Install month"),
    *("Week", "string", "zone"),
    *("area", "country", "Remark", "source", "version", "Checked by", "temperature (°C)", "Pressure [hPa]", "side"),
    *("Length (m)", "Mass (t)", "level", "Cable length", "Water depth", "sheet", "Last edit", "Drawing no", "Lease"),
    *("month", "day", "Export date", "description", "category", "height", "weight", "operator", "price"),
]
CELLS = [
    lambda rng: str(rng.randint(0, 59)),
    lambda rng: f"{rng.uniform(0, 60):.2f}",
    lambda rng: str(rng.randint(2005, 2020)),
    lambda rng: rng.choice("NESW"),
    lambda rng: rng.choice("EW"),
    lambda rng: rng.choice(["North Sea Wind", "see note, page 2", "Ørsted", ""]),
    lambda rng: "1",
    lambda rng: "",
]


def rows(header, row, count):
    return [header.split(","), *(row(number).split(",") for number in range(count))]


def hourly(header, start):
    return rows(header, lambda n: f"{start(14 + n // 24, n % 24)},{5 + n % 7}.25,1.{n % 9}", 48)


def weather(path):
    found = read_weather(WeatherSource(file=path))
    return kind_of(Source(file=path)), found.seconds, found.wind.values, found.wind.height_m, found.wave.values


def curve(path):
    found = read_power_curve(CurveSource(file=path))
    return kind_of(Source(file=path)), found.speeds, found.megawatts


def layout(path):
    found = read_layout(LayoutSource(file=path))
    return kind_of(Source(file=path)), found.names, found.left_out, found.positions, found.centre


def ages(path):
    source, parts = AgesSource(file=path), ["gearbox", "blade"]
    table = source.table(Path(), "ages", lambda name: is_ages_column(name, parts))
    return read_ages(table, source, ["T0", "T1", "T2"], parts).days


def components(path):
    return read_items(Source(file=path), Path(), "components", Component, [])


def records(path):
    found = read_records(RecordsSource(file=path))
    return found.unit, found.by_component, found.upkeep


TABLES = {
    "weather": (weather, hourly("time,wind speed (m/s),Hs (m)", "2021-03-{} {:02}:00".format)),
    "weather by date and hour": (weather, hourly("Date,Hour,ws_100m,wave height", "{}.03.2021,{}".format)),
    "weather by parts": (weather, hourly("YY,MM,DD,hh,mm,WSPD,WVHT", "2021,03,{},{},50".format)),
    "weather from pandas": (weather, hourly(",windspeed,waveheight", "2021-03-{} {:02}:00:00".format)),
    "curve": (curve, rows("Wind speed (m/s),Power (kW)", lambda n: f"{3 + 2 * n},{min(900 * n, 5000)}", 12)),
    "curve in rows": (
        curve,
        [["Wind speed (m/s)", "4", "12", "25"], ["Power (kW)", "0", "3000", "3000"], ["Ct", "0.8", "0.5", "0.1"]],
    ),
    "layout in degrees": (layout, rows("turbine,latitude,longitude", lambda n: f"T{n},54.0{n},6.5{n % 2}", 5)),
    "layout in whole degrees": (layout, rows("turbine,longitude,latitude", lambda n: f"T{n},{n % 2},{54 + n}", 3)),
    "layout in minutes": (
        layout,
        rows("name,Lat deg,Lat min,N/S,Lon deg,Lon min,E/W", lambda n: f"T{n},53,1{n}.5,N,1,20,W", 4),
    ),
    "layout in metres": (layout, rows("id,name,x_m,y_m", lambda n: f"{n},{f'T{n}' if n else 'OSS'},{900 * n},0", 4)),
    "ages in columns": (ages, rows("turbine,gearbox_years,blade_years", lambda n: f"T{n},{n}.5,{n + 3}", 3)),
    "ages in rows": (
        ages,
        rows("turbine,component,age_years", lambda n: f"T{n // 2},{('gearbox', 'blade')[n % 2]},{n}", 6),
    ),
    "components": (components, rows("name,failures_per_year,corrective_hours", lambda n: f"part {n},0.{n + 1},8", 3)),
    "lives by age": (records, rows("time,event", lambda n: f"{10 + 7 * n},{min(n % 3, 1)}", 12)),
    "lives by duration": (
        records,
        rows("duration (h),status", lambda n: f"{900 + 70 * n},{('failed', 'running')[n % 2]}", 12),
    ),
    "lives by date": (
        records,
        rows("installation_date,failure_date", lambda n: f"2010-01-{n + 1:02},{f'201{n}-06-01' if n % 3 else ''}", 9),
    ),
    "logbook": (
        records,
        rows(
            "turbine,component,date,work type,repair hours",
            lambda n: f"T{n % 3},gearbox,201{n}-03-14,{('corrective', 'preventive')[n % 4 == 0]},{n + 2}",
            9,
        ),
    ),
    "short logbook": (records, rows("turbine,date", lambda n: f"T{n % 3},201{n}-03-14", 9)),
}


@pytest.mark.parametrize("kind", TABLES)
def test_an_unrelated_column_changes_nothing(write, kind):
    (read, table), rng = TABLES[kind], random.Random(kind)

    def result(cells, delimiter):
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(cells)
        return read(str(write("table.csv", text.getvalue())))

    expected = result(table, ",")
    for name in [*ALWAYS, *rng.sample(NAMES, 12)]:
        at, cell = rng.randint(0, len(table[0])), rng.choice(CELLS)
        added = [name, *(cell(rng) for _ in table[1:])]
        wider = [[*row[:at], new, *row[at:]] for row, new in zip(table, added, strict=True)]
        np.testing.assert_equal(result(wider, rng.choice(",;\t")), expected, str(wider[:3]))


def as_text(table, delimiter=",", encoding="utf-8", spelt=str):
    return "".join(delimiter.join(map(spelt, row)) + "\r\n" for row in table).encode(encoding)


def as_frame(table, method):
    frame = pd.read_csv(io.BytesIO(as_text(table))).set_axis(table[0], axis=1)
    getattr(frame, method)(buffer := io.BytesIO(), index=False)
    return buffer.getvalue()


def dated(style):
    return lambda cell: re.sub(r"\d{4}-\d\d-\d\d", lambda found: pd.Timestamp(found[0]).strftime(style), cell)


SAVED = {
    "UTF-16 with tabs": lambda table: as_text(table, "\t", "utf-16"),
    "Windows-1252 under a title": lambda table: as_text([["Übersicht"], *table], "|", "cp1252"),
    "decimal commas": lambda table: as_text(table, ";", spelt=lambda cell: re.sub(r"^(\d+)\.(\d+)$", r"\1,\2", cell)),
    "capitals": lambda table: as_text([[name.upper() for name in table[0]], *table[1:]]),
    "small letters": lambda table: as_text([[name.lower() for name in table[0]], *table[1:]]),
    "names of months": lambda table: as_text(table, spelt=dated("%d-%b-%Y")),
    "slashes": lambda table: as_text(table, spelt=dated("%Y/%m/%d")),
    "xlsx": lambda table: as_frame(table, "to_excel"),
    "Parquet": lambda table: as_frame(table, "to_parquet"),
}


@pytest.mark.parametrize("kind", TABLES)
def test_the_way_of_saving_changes_nothing(write, kind):
    read, table = TABLES[kind]
    expected = read(str(write("table", as_text(table))))
    for way, save in SAVED.items():
        np.testing.assert_equal(read(str(write("table", save(table)))), expected, way)
