import datetime
import gzip
import zipfile

import numpy as np
import openpyxl
import pytest

from moo_owf.core.errors import InputError
from moo_owf.files import archives, sheets
from moo_owf.files.tables import read_table, table_from_rows

PLAIN = "turbine,age\nSüd 1,1.5\nB,2300.25\nC,\n"


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        path = tmp_path / "fleet.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, ["turbine", "age"], **options)

    return call


def workbook(path, **rows_by_sheet):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in rows_by_sheet.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


SPELLINGS = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "windows": PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
    "decomposed accent and no-break space": PLAIN.replace("ü", "u\u0308").replace(" ", "\u00a0"),
    "semicolons": "sep=;\nTURBINE;Age\nSüd 1;1,5\nB;2.300,25\nC;n/a\n",
    "tabs, reordered": "note\tage\tturbine\nx\t1.5\tSüd 1\ny, z\t2 300.25\tB\n\tNaN\tC",
    "quoted": '"turbine", "age"\n"Süd 1", "1.5"\n"B", "2,300.25"\n"C", ""\n',
    "title and empty rows": "Turbine age list, by turbine\n\n,\n" + PLAIN.replace("B,", "\n,\nB,"),
    "units, comments": "turbine,age\n-,years\nSüd 1,1.5\n# checked, twice\nB,23.0025e2\nC,-\n",
    "joined files": "turbine,age\nSüd 1,1.5\nturbine,age\nB,2300.25\nC,\n",
    "cell over two lines": 'turbine,age,note\nSüd 1,1.5,"one\ntwo"\nB,2300.25,\nC,,\n',
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_table(read, content):
    table = read(content)
    assert table.texts(table.column("turbine")) == ["Süd 1", "B", "C"]
    np.testing.assert_array_equal(table.numbers(table.column("age")), [1.5, 2300.25, np.nan])
    assert not table.warnings


@pytest.mark.parametrize(
    ("content", "ages"),
    [
        ("turbine,age\nA,1.234\n", [1.234]),
        ("turbine;age\nA;1.234\nB;0,5\n", [1234, 0.5]),
        ("turbine;age\nA;1.234\nB;0.5\n", [1.234, 0.5]),
        ("turbine;age;x\nA;1,234;0,5\n", [1.234]),
        ('turbine,age,x\nA,"1,234",0.5\n', [1234]),
    ],
)
def test_the_decimal_mark_comes_from_the_column_and_then_the_table(read, content, ages):
    assert read(content).numbers(1).tolist() == ages


def test_an_ambiguous_mark_is_refused_until_it_is_stated(read):
    with pytest.raises(InputError, match=r"line 2.*'1.234'.*decimals, or set DECIMAL"):
        read("turbine;age\nA;1.234\n", key=str.upper).numbers(1)
    with pytest.raises(InputError, match=r"more or fewer decimals$"):
        read("turbine;age\nA;1.234\n").numbers(1)
    assert read("turbine;age\nA;1.234\n", decimal=",").numbers(1).tolist() == [1234]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Title\n\nturbine,age\nA,1\n\nB,old\n", "fleet.csv, line 6, column 'age', value 'old': is not a number"),
        ("turbine,age\nA,inf\n", "not a number"),
        ("turbine,age\nA,1e999\n", "not a number"),
        ("turbine;age\nA;1.5\nB;2,5\nC;0.5\n", "line 3.*decimal mark '.'"),
        ("turbine,age\nA,1,5\n", "line 2: 3 cells.*semicolons"),
        ('turbine,age\n"A,1\nB,2\nC,3\n', "line 2: a quotation mark"),
        ("turbine,age\nA,\n", "a number is needed"),
        ("turbine,age,Age\nA,1,2\n", "'age' twice"),
        ("turbine,years\nA,1\n", "no column 'age'.*'turbine', 'years'"),
        ("turbine,age\n", "no rows"),
        ("\n\n", "empty"),
        (b"\xd0\xcf\x11\xe0old", "old or password-protected Excel"),
        (b"PK\x03\x04broken", "damaged"),
    ],
)
def test_errors_are_named(read, content, message):
    with pytest.raises(InputError, match=message):
        table = read(content)
        table.numbers(table.column("age"), required=True)


def test_totals_and_footnotes_are_left_out_with_a_warning(read):
    table = read("turbine,age\n#7,1\nB,2\nTotal,3\nFrom the annual report\n")
    assert table.texts(0) == ["#7", "B"]
    assert "line 4 and 1 more" in table.warnings[0]


def test_rows_and_lines_hold_across_blocks(read, monkeypatch):
    monkeypatch.setattr("moo_owf.files.rows.CELLS_PER_BLOCK", 6)
    table = read("turbine,age\n" + "".join(f"T{row},{row}\n" for row in range(20)))
    assert table.numbers(1).tolist() == list(range(20))
    assert "line 19, column 'turbine', value 'T17'" in str(table.error(17, 0, ""))


def test_a_workbook_is_searched_for_its_sheet(tmp_path):
    rows = [["Fleet"], [], [None, "Turbine", "Age"], [None, 7, 1.234], [None, "B", None], [None, "C", "2.5"]]
    path = workbook(tmp_path / "a.xlsx", Notes=[["made", datetime.date(2020, 1, 1)]], Fleet=rows)
    table = read_table(path, ["turbine", "age"])
    assert table.texts(table.column("turbine")) == ["7", "B", "C"]
    np.testing.assert_array_equal(table.numbers(table.column("age")), [1.234, np.nan, 2.5])
    assert "sheet 'Fleet', row 5" in table.location(1)


def test_two_fitting_sheets_need_the_key(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Old=[["age"], [1]], New=[["age"], [2]])
    with pytest.raises(InputError, match=r"'Old', 'New'.*or set SHEET"):
        read_table(path, ["age"], key=str.upper)
    assert read_table(path, ["age"], sheet="new").numbers(0).tolist() == [2]


def test_sizes_are_limited_unpacked_too(read, tmp_path, monkeypatch):
    long = PLAIN + "D,1\n" * 1000
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", long)
    assert len(read_table(tmp_path / "a.zip", ["age"])) == 1003
    with pytest.raises(InputError, match="line 2: longer than the limit"):
        read("turbine,age\n" + "x" * 200_000)
    monkeypatch.setattr(sheets, "MAX_ROWS", 500)
    with pytest.raises(InputError, match="more rows than the limit"):
        read(long)
    monkeypatch.setattr(archives, "MAX_TABLE_BYTES", 1000)
    for content in (long, gzip.compress(long.encode()), (tmp_path / "a.zip").read_bytes()):
        with pytest.raises(InputError, match="larger than the limit"):
            read(content)


def test_a_workbook_has_the_limits_on_characters_that_a_text_has(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="row 2: longer than the limit of 100,000"):
        read_table(workbook(tmp_path / "a.xlsx", A=[["age"], ["x" * 30_000] * 4]), ["age"])
    monkeypatch.setattr(sheets, "MAX_TABLE_BYTES", 1000)
    with pytest.raises(InputError, match="more characters than the limit of 1,000"):
        read_table(workbook(tmp_path / "a.xlsx", A=[["age"], *[["x" * 100]] * 11]), ["age"])


@pytest.mark.parametrize("other", ["d/.DS_Store", "Thumbs.db", "d/desktop.ini", "~$a.xlsx", "__MACOSX/d/._a.csv"])
def test_what_a_file_manager_adds_to_a_zip_is_passed_over(tmp_path, other):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(other, "x")
        archive.writestr("./d/a.csv", PLAIN)
    assert len(read_table(tmp_path / "a.zip", ["age"])) == 3


@pytest.mark.parametrize("title", ["", "Export, with a comma\n"])
@pytest.mark.parametrize("delimiter", ";\t|")
@pytest.mark.parametrize("row", ["2021-03-14 00:00/turbine/", "A/turbine/1,5", "1,5/2,5/3,5", "A/B/1,5"])
def test_unknown_names_are_still_the_header(read, title, delimiter, row):
    table = read((title + "Hvornår/Hvad/Install age\n" + f"{row}\n" * 3).replace("/", delimiter))
    assert (table.names, len(table)) == (("Hvornår", "Hvad", "Install age"), 3)


def test_a_row_of_heights_joins_the_names(read):
    text = "turbine;wind (kn);wind;pressure\nHeight [ft];10,5;90;0\nA;1;2;3\n"
    assert read(text + text).names == ("turbine", "wind at 10.5 ft (kn)", "wind at 90 ft", "pressure")
    assert read("wind;turbine\n90;height\n2;A\n").names == ("wind at 90 m", "turbine")
    with pytest.raises(InputError, match="line 5: 'wind' is at '80 ft' here, but at '90 ft' above"):
        read(text + text.replace("90", "80"))


def test_inline_rows():
    table = table_from_rows([{"turbine": "Total", "age": 1.234}, {"turbine": 2}], "ages")
    assert table.texts(0) == ["Total", "2"]
    with pytest.raises(InputError, match="ages, row 2, column 'age'"):
        table.numbers(1, required=True)


def test_the_header_can_be_given_by_its_line(read):
    text = "turbine,age\nsee,below\nunit,years\nA,1\n"
    assert read(text, header_line=3).names == ("unit", "years")
    with pytest.raises(InputError, match="nothing at header_line=9"):
        read(text, header_line=9)


def test_joined_files_are_matched_by_name_and_must_share_their_units(read):
    table = read("turbine,age\nA,1\nage,turbine\n2,B\n")
    assert (table.texts(0), table.numbers(1).tolist()) == (["A", "B"], [1, 2])
    with pytest.raises(InputError, match="line 5: 'age' is in 'months' here, but in 'years' above"):
        read("turbine,age\n-,years\nA,1\nturbine,age\n-,months\nB,2\n")
