"""A damaged or hostile file gives a result or a clear error: no traceback, no warning of a library, and no hang."""

import gzip
import io
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.farm.facts import curve_facts, farm_facts, layout_facts, weather_file_facts
from moo_owf.farm.file_kinds import kind_of
from moo_owf.farm.layout import read_layout
from moo_owf.farm.lives.fit import fit_weibull
from moo_owf.farm.lives.records import read_records
from moo_owf.farm.load import load_farm
from moo_owf.farm.power import read_power_curve
from moo_owf.farm.sources import CurveSource, LayoutSource, RecordsSource, Source, WeatherSource
from moo_owf.files.archives import MAX_TABLE_BYTES

INPUTS = Path(__file__).with_name("inputs")
TOKENS = [
    *(
        b"",
        b"0",
        b"-1",
        b"1e308",
        b"-1e308",
        b"1e-320",
        b"9" * 30,
        b"nan",
        b"inf",
        b"9999-12-31",
        b"0001-01-01",
        b"24:00",
    ),
    *(b'"', b",", b";", b"\n", b" ", b"#", b"{", b"[", b"<", b"\0", b"\xff", b"time", b"none", b"1.234", b"1,5"),
    *(each.encode() for each in ("²", "٣", "°", "风", "\ufdd0")),
]


def damaged(data, rng):
    if b"\0" in data and rng.random() < 0.8:  # a binary file that changes its length fails at once
        changed = np.frombuffer(data, np.uint8).copy()
        changed[rng.integers(len(data), size=2)] = rng.choice([0, 1, 127, 255, rng.integers(256)])
        return changed.tobytes()
    for _ in range(rng.integers(1, 4)):
        at, way, token = int(rng.integers(len(data) + 1)), rng.integers(8), TOKENS[rng.integers(len(TOKENS))]
        lines, cells = data.split(b"\n"), re.split(rb'([,;\t\n "])', data)
        if way == 0:
            data = data[:at]
        elif way in (1, 2):
            data = data[:at] + (rng.bytes(1) if way == 1 else token) + data[at + 1 :]
        elif way == 3:
            data = b"\n".join(lines[place] for place in np.sort(rng.integers(len(lines), size=len(lines))))
        elif way == 4:  # one value everywhere, or a whole column
            old, column = cells[rng.integers(len(cells))], rng.integers(5)
            rows = [line.split(b",") for line in lines]
            filled = [lines[0], *(b",".join([*row[:column], token, *row[column + 1 :]]) for row in rows[1:])]
            data = data.replace(old or b"1", token) if rng.random() < 0.5 else b"\n".join(filled)
        else:
            cells[rng.integers(min(len(cells), 30 if way == 5 else len(cells)))] = token
            data = b"".join(cells)
    return data


def as_data_file(path):
    source, facts = {
        "weather": (WeatherSource, weather_file_facts),
        "power_curve": (CurveSource, lambda source: curve_facts(read_power_curve(source))),
        "layout": (LayoutSource, lambda source: layout_facts(read_layout(source))),
    }[kind_of(Source(file=str(path)))]
    return facts(source(file=str(path)))


def as_records(path):
    records = read_records(RecordsSource(file=str(path)))
    return [fit_weibull(lives, name).intervals(0.95).tolist() for name, lives in records.by_component.items()]


def as_ages(path):
    path.with_name("farm.yaml").write_text((INPUTS / "g_farm.yaml").read_text().replace("g_ages.csv", path.name))
    return farm_facts(load_farm(path.with_name("farm.yaml")))


def samples():
    workbook = io.BytesIO()
    pd.read_csv(INPUTS / "b_hm0.csv").to_excel(workbook, index=False)
    made = {
        "b.xlsx": workbook.getvalue(),
        "b.gz": gzip.compress((INPUTS / "b_hm0.csv").read_bytes(), mtime=0),
        "p4.nc": bytes(xr.load_dataset(INPUTS / "p_coast.nc").to_netcdf(engine="h5netcdf")),
    }
    return {path.name: path.read_bytes() for path in sorted(INPUTS.iterdir())} | made


def survives(name, data, folder, seed, rounds):
    """How many of the damaged files gave a result."""
    rng, results = np.random.default_rng([seed, *name.encode()]), 0
    read = as_records if re.match("[de]_|l_hours", name) else as_ages if name == "g_ages.csv" else as_data_file
    read = (lambda path: farm_facts(load_farm(path))) if name.endswith(".yaml") else read
    for _ in range(rounds):
        (folder / "damaged").write_bytes(damaged(data, rng))
        try:
            json.dumps(read(folder / "damaged"), allow_nan=False)
            results += 1
        except InputError as error:
            assert str(error)
    return results


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("seed", "rounds"), [(0, 5), pytest.param(1, 60, marks=pytest.mark.slow)])
def test_damage_gives_a_result_or_a_clear_error(tmp_path, seed, rounds):
    files = samples()
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    results = sum(survives(name, data, tmp_path, seed, rounds) for name, data in files.items())
    assert 0.05 < results / (rounds * len(files)) < 0.95


def archive(members, method=zipfile.ZIP_DEFLATED, claimed=None):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as file:
        for name, content in members.items():
            file.writestr(name, content)
            file.getinfo(name).file_size = claimed or len(content)
    return buffer.getvalue()


LAUGHS = '<!DOCTYPE a [<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12)) + "]>"


def workbook_with_entities():
    buffer = io.BytesIO()
    openpyxl.Workbook().save(buffer)
    parts = zipfile.ZipFile(buffer)
    return archive({name: parts.read(name) for name in parts.namelist()} | {"xl/workbook.xml": LAUGHS + "<a>&e12;</a>"})


def parquet(column, copies=1, **options):
    buffer, table = io.BytesIO(), pa.concat_tables([pa.table({"time": column})] * copies)
    pq.write_table(table, buffer, store_schema=False, dictionary_pagesize_limit=2**24, data_page_size=2**24, **options)
    return buffer.getvalue()


def multi_point(properties):
    geometry = {"type": "MultiPoint", "coordinates": [[6, 54]] * 20_000}
    return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})


def endless_heap():
    data = samples()["p4.nc"]
    first_object = data.index(b"GCOL") + 16
    return data[:first_object] + bytes(16) + data[first_object + 16 :]


REFUSED = {
    "NetCDF on which HDF5 never ends": (endless_heap, "cannot be read as NetCDF: it is damaged"),
    "zip that claims much": (lambda: archive({"a": "1", "b": "2"}, claimed=MAX_TABLE_BYTES), "limit of 200 MB"),
    "zip that claims little": (lambda: archive({"a": bytes(10**7)}, claimed=100), "damaged"),
    "zip of many files": (lambda: archive({str(name): "1" for name in range(101)}), "the limit is 100"),
    "zip with bzip2": (lambda: archive({"a": "1"}, zipfile.ZIP_BZIP2), "bzip2; unpack it"),
    "wtg with entities": (lambda: f"{LAUGHS}<WindTurbineGenerator>&e12;</WindTurbineGenerator>", "XML entities"),
    "long wtg": (lambda: "<WindTurbineGenerator>" + "<a>" * 2**22, "limit of 10 MB"),
    "xlsx with entities": (workbook_with_entities, "XML entities"),
    "deep GeoJSON": (lambda: '{"type": "Feature", "a": ' + "[" * 10**5, "nests deeper"),
    "long GeoJSON": (lambda: '{"type": "Feature"' + " " * 21 * 2**20, "limit of 20 MB"),
    "Parquet of many rows": (lambda: parquet(pa.nulls(5_000_001, pa.int8())), "more rows than the limit"),
    "Parquet of one long text": (
        lambda: parquet(pa.DictionaryArray.from_arrays(np.zeros(10**5, "i1"), ["x" * 10**6])),
        "more characters than the limit",
    ),
    "Parquet of one long text, in deltas": (
        lambda: parquet(["x" * 10**6] * 20, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY", copies=11),
        "more characters than the limit",
    ),
    "GeoJSON of many properties": (lambda: multi_point({f"p{n}": 0 for n in range(20_000)}), "more columns than"),
    "GeoJSON of many cells": (lambda: multi_point({f"p{n}": 0 for n in range(1_000)}), "more cells than"),
    "GeoJSON of a long property": (lambda: multi_point({"a": "x" * 10**6}), "row 1: longer than the limit"),
    "GeoJSON of a long property in many points": (lambda: multi_point({"a": "x" * 50_000}), "more characters than"),
    "zip in a zip": (lambda: archive({"a.zip": archive({"a.csv": "1"})}), "inside another archive"),
    "gzip in a zip": (lambda: archive({"a.gz": gzip.compress(b"1")}), "packed twice"),
    "large workbook in a zip": (
        lambda: archive({"a.xlsx": archive({"[Content_Types].xml": "1", "a": "1"}, claimed=MAX_TABLE_BYTES)}),
        "limit of 200 MB",
    ),
    "zip with a note": (
        lambda: archive({"a.csv": "x,y\n0,0", "note.txt": "a\nb"}),
        "holds 'a.csv', 'note.txt'.*member",
    ),
    "GRIB": (lambda: b"GRIB\0\0\0\2", "GRIB file; download it as NetCDF"),
    "shapefile": (lambda: archive({"a.shp": "1", "a.dbf": "1"}), "shapefile; export it as GeoJSON"),
    "OpenDocument": (lambda: archive({"mimetype": "1", "content.xml": "1"}), "OpenDocument file; save it as xlsx"),
    "KML": (lambda: '<?xml version="1.0"?>\n<kml></kml>', "KML, not a table"),
    "JSON": (lambda: '{"hourly": {"time": [1]}}', "JSON, not a table"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_bombs_and_other_formats_are_refused_by_name(write, name):
    content, message = REFUSED[name]
    with pytest.raises(InputError, match=message):
        as_data_file(write("file", content()))
