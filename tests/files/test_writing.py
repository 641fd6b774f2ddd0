import csv
import errno
import io
import sys
from pathlib import PureWindowsPath
from types import SimpleNamespace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from moo_owf.core.errors import shell_quoted
from moo_owf.files import atomic
from moo_owf.files.tables import read_table
from moo_owf.files.workbook_writer import workbook_bytes

NAMES = ["=1+1", "@x", "-y", "a;=1+1;b", 'a;"=1+1";b', "a\t+1", "a\n=1", "a; -1", "a,=1", 'Süd "1"', "風", "it's"]


def test_a_plain_table_is_written_as_pandas_writes_it(tmp_path):
    table = pd.DataFrame(
        {
            "name": ["a, b", None, 'the "c"'],
            "count": [1, -2, 3],
            "cost": [0.1, np.nan, 1e22],
            "proven": [True, False, None],
            "days": pd.array([1, None, 3], "Int64"),
        }
    )
    for each in (table, table[["cost"]], table[:0]):
        atomic.write_csv(tmp_path / "a.csv", each)
        assert (tmp_path / "a.csv").read_text() == each.to_csv(index=False, lineterminator="\n")


@pytest.mark.parametrize("separator", ",;\t")
def test_no_separator_gives_a_formula(tmp_path, separator):
    atomic.write_csv(tmp_path / "a.csv", pd.DataFrame({"=first": NAMES, "n": 1, "last": NAMES}))
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert len(cells) > len(NAMES)
    assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]


def test_names_are_marked_as_utf8_and_read_back(tmp_path):
    atomic.write_csv(tmp_path / "a.csv", pd.DataFrame({"n": -1, "name": NAMES, "m": 2}))
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbfn,name,m\n-1,'=1+1,2\n")
    assert read_table(tmp_path / "a.csv", ["name"]).texts(1) == NAMES


def test_a_workbook_stays_valid_xml_whatever_the_names():
    names = [f"a{letter}b" for letter in "\0\x0b\ufffe\uffff"]
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(pd.DataFrame({"name": names}))))
    assert [cell.value for cell in book.active["A"]] == ["name", *["a b"] * 4]


def test_a_lock_holds_until_its_file_is_closed(tmp_path):
    with (tmp_path / "lock").open("a") as second:
        with (tmp_path / "lock").open("a") as first:
            assert (atomic.try_lock(first), atomic.try_lock(second)) == (True, False)
        assert atomic.try_lock(second)


@pytest.mark.parametrize(("code", "granted"), [(None, True), (errno.EACCES, False), (errno.EINVAL, True)])
def test_the_lock_on_windows(tmp_path, monkeypatch, code, granted):
    calls = []

    def locking(*arguments):
        calls.append(arguments)
        if code:
            raise OSError(code, "")

    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setattr(atomic, "sys", SimpleNamespace(platform="win32"))
    with (tmp_path / "lock").open("a") as file:
        assert atomic.try_lock(file) is granted
        assert calls == [(file.fileno(), 2, 1)]


@pytest.mark.parametrize(
    ("platform", "path", "typed"),
    [
        ("linux", "my farm/a.yaml", "'my farm/a.yaml'"),
        ("win32", PureWindowsPath("C:/Süd/a.yaml"), r"C:\Süd\a.yaml"),
        ("win32", PureWindowsPath("my farm/a.yaml"), r'"my farm\a.yaml"'),
        ("win32", "O&M", '"O&M"'),
    ],
)
def test_printed_paths_are_quoted_for_the_systems_shell(monkeypatch, platform, path, typed):
    monkeypatch.setattr("moo_owf.core.errors.sys", SimpleNamespace(platform=platform))
    assert shell_quoted(path) == typed
