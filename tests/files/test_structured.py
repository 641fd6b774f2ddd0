import gzip

import pytest

from moo_owf import InputError
from moo_owf.files import structured
from moo_owf.files.text import MEGABYTE, read_bytes

TEXT = "name: Skagerrak Ø €\ncountry: NO\ncode: 010\nshift: 12:30\ncost: 1e3\nhome: ${oc.env:HOME}\nday: 2020-01-02\n"
EXPECTED = {
    "name": "Skagerrak Ø €",
    "country": "NO",
    "code": "010",
    "shift": "12:30",
    "cost": 1000.0,
    "home": "${oc.env:HOME}",
    "day": "2020-01-02",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end_gives_the_same_data(tmp_path, encoding, line_end):
    file = tmp_path / "farm.yaml"
    file.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert structured.read_mapping(file) == EXPECTED


def test_no_break_spaces_in_the_layout_are_spaces():
    assert structured.parse_structured("a:\n\u00a0\u00a0b:\u00a01\u00a0\n", "text") == {"a": {"b": 1}}


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 30))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.yaml", "a: 1\nb: 2\na: 3\n", "line 3.*'a' stands twice"),
        ("a.json", '{"a": 1, "a": 2}', "'a' stands twice"),
        ("a.json", '{"a": 1,\n}', "line 2: not valid JSON"),
        ("a.yaml", "a: [1, 2\nb: 3\n", "line 2: not valid YAML"),
        ("a.yaml", "a: !!python/object/apply:os.getcwd []", "not valid YAML"),
        ("a.yaml", "a:\n\tb: 1\n", "line 2.*not tabs"),
        ("a.yaml", "", "holds nothing"),
        ("a.yaml", "- 1", "holds a list"),
        ("a.yaml", BOMB, "aliases expand"),
        ("a.yaml", f"a: [&t {'x' * 10**5}{', *t' * 50}]", "aliases expand.*4 MB of text"),
        ("a.yaml", f"a: [&t [{'x' * 10**5}]{', *t' * 50}]", "aliases expand.*4 MB of text"),
        ("a.yaml", "a: &a [*a]", "its own anchor"),
        ("a.yaml", "a: " + "[" * 5000 + "]" * 5000, "nests deeper|nesting depth"),
        ("a.yaml", "a: " + "[" * 40 + "]" * 40, "nests deeper"),
        ("a.json", "[" * 100 + "]" * 100, "nests deeper"),
        ("a.json", "[" * 100_000, "nests deeper"),
        ("a.json", '{"a": ' + "9" * 5000 + "}", "not valid JSON"),
        ("a.yaml", "a: b\0\0\0\1", "not text|not valid"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_by_name(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=f"{name}.*({words})"):
        structured.read_mapping(tmp_path / name)


def test_the_size_limit_counts_unpacked_bytes(tmp_path):
    file = tmp_path / "big.gz"
    file.write_bytes(gzip.compress(b"0" * (2 * MEGABYTE)))
    assert len(read_bytes(file, 2 * MEGABYTE)) == 2 * MEGABYTE
    with pytest.raises(InputError, match="limit of 1 MB"):
        read_bytes(file, MEGABYTE)
