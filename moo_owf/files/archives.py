"""The bytes of a data file: out of its gzip or zip, within the size limit, and in a format that is read."""

import contextlib
import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from moo_owf.core.errors import InputError, suggest
from moo_owf.files.text import MEGABYTE, read_bytes

MAX_TABLE_BYTES = 200 * MEGABYTE
MAX_MEMBERS = 100
_MOST_WORKBOOK_PARTS = 10_000
# What file managers and Excel leave beside a user's files.
HIDDEN = re.compile(r"__MACOSX|(^|/)((\.|~\$)[^/]*|thumbs\.db|desktop\.ini)$", re.I)
_TO_CSV = "export its table as CSV"
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file; save it as plain xlsx or as CSV",
    b"GRIB": "a GRIB file; download it as NetCDF, or convert it with grib_to_netcdf",
    b"CDF\x05": "NetCDF in the 64-bit data format (CDF-5); convert it with `nccopy -k nc4`",
    b"\x00\x00\x27\x0a": "a shapefile; export it as GeoJSON or CSV",
    b"SQLite format 3": "a GeoPackage or SQLite database; export it as GeoJSON or CSV",
    b"%PDF": "a PDF; copy its table into a CSV file",
    b"MATLAB ": f"a MATLAB file; {_TO_CSV}",
    b"ARROW1": "an Arrow or Feather file; save it as Parquet or CSV",
    b"\x93NUMPY": f"a NumPy file; {_TO_CSV}",
    b"\x80\x04\x95": f"a Python pickle; {_TO_CSV}",
    b"\x80\x05\x95": f"a Python pickle; {_TO_CSV}",
    b'"TOB': "a logger's binary file; convert it to TOA5",
    b"7z\xbc\xaf": "a 7z archive; unpack it",
    b"\x1f\x8b": "packed twice; unpack it",
    b"Rar!": "a RAR archive; unpack it",
    b"\xfd7zXZ": "packed with xz; unpack it",
    b"\x28\xb5\x2f\xfd": "packed with Zstandard; unpack it",
    **{b"BZh%d1AY" % level: "packed with bzip2; unpack it" for level in range(1, 10)},
}
_OTHER_ARCHIVES = {
    ".shp": "a zipped shapefile; export it as GeoJSON or CSV",
    ".kml": "a KMZ file; export it as GeoJSON or CSV",
    "content.xml": "an OpenDocument file; save it as xlsx or CSV",
    "workbook.bin": "a binary Excel file (xlsb); save it as xlsx or CSV",
}


def read_members(path: Path, member: str | None = None) -> dict[str, bytes]:
    """The files in a zip archive by name, or only `member`. Any other file, xlsx too, is one member without a name."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    with unpacking(path):
        members = _unpack(data, path, member) if is_zip(data) else {"": data}
    if member is not None and "" in members:
        raise InputError(f"{path} is no zip archive, so member={member!r} does not apply")
    if len(members) == 1:
        refuse_other_formats(next(iter(members.values())), path)
    return members


def read_data(path: Path, member: str | None = None, or_set_member: str = "") -> bytes:
    """The content of a data file, or of one file in a zip archive."""
    members = read_members(path, member)
    if len(members) > 1:
        raise InputError(
            f"{path} is an archive of {len(members)} files ({', '.join(list(members)[:6])}); "
            f"give one table{or_set_member}"
        )
    return next(iter(members.values()))


def is_document(members: list[zipfile.ZipInfo]) -> bool:
    """Whether a zip archive is one file of some format, such as xlsx or ods, and no collection of files."""
    return _is_workbook(members) or any(each.filename.lower().endswith(tuple(_OTHER_ARCHIVES)) for each in members)


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: Path) -> bytes:
    """The content of one file in an open archive, which may itself be larger than any table."""
    source = f"{path}/{member.filename}"
    _check_packing([member], source)
    with unpacking(source):
        data = _content(archive, member)
    refuse_other_formats(data, source)
    return data


def refuse_other_formats(data: bytes, source: object) -> None:
    """Name a format that is not read, and the way out."""
    for mark, what in _OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"{source} is {what}")
    if data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{source} is a tar archive; unpack it")
    with unpacking(source):
        if is_zip(data) and not _is_workbook(_checked_members(zipfile.ZipFile(io.BytesIO(data)), source)):
            raise InputError(f"{source} is a zip archive inside another archive; unpack the outer one")


def is_zip(data: bytes) -> bool:
    """Whether the content is a zip archive, which after `read_data` means xlsx."""
    return data.startswith(b"PK\x03\x04")


def is_netcdf(data: bytes) -> bool:
    """Whether the content is NetCDF 3, or the HDF5 in which NetCDF 4 is stored."""
    return data.startswith((b"CDF\x01", b"CDF\x02", b"\x89HDF"))


@contextlib.contextmanager
def unpacking(source: object) -> Iterator[None]:
    """Turns any failure inside it into the refusal of a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # each way of packing fails with errors of its own
        raise InputError(f"{source} is damaged and cannot be unpacked: {error}") from None


def _unpack(data: bytes, path: Path, wanted: str | None) -> dict[str, bytes]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _is_workbook(archive.infolist()):
        return {"": data}
    members = [each for each in _checked_members(archive, path, wanted) if wanted or not HIDDEN.search(each.filename)]
    if not 0 < len(members) <= MAX_MEMBERS:
        raise InputError(f"{path} holds {len(members):,} files; the limit is {MAX_MEMBERS}, and one is needed")
    return {each.filename: _content(archive, each) for each in members}


def _is_workbook(members: list[zipfile.ZipInfo]) -> bool:
    return len(members) <= _MOST_WORKBOOK_PARTS and any(each.filename == "[Content_Types].xml" for each in members)


def _checked_members(archive: zipfile.ZipFile, source: object, wanted: str | None = None) -> list[zipfile.ZipInfo]:
    members = [each for each in archive.infolist() if not each.is_dir()]
    if wanted is not None:
        names = [each.filename for each in members]
        members = [each for each in members if wanted in (each.filename, PurePosixPath(each.filename).name)][:1]
        if not members:
            raise InputError(f"{source} has no member={wanted!r}. {suggest(wanted, names[:30])}")
    for ending, what in _OTHER_ARCHIVES.items():
        if any(each.filename.lower().endswith(ending) for each in members):
            raise InputError(f"{source} is {what}")
    _check_packing(members, source)
    return members


def _check_packing(members: list[zipfile.ZipInfo], source: object) -> None:
    if sum(each.file_size for each in members) > MAX_TABLE_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_TABLE_BYTES // MEGABYTE} MB (unpacked)")
    if any(each.compress_type == zipfile.ZIP_BZIP2 for each in members):  # which unpacks without a bound
        raise InputError(f"{source} is a zip archive packed with bzip2; unpack it")


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # In small pieces, so that a member that is larger than it claims is noticed before it is unpacked.
    with archive.open(member) as file:
        return b"".join(iter(lambda: file.read(4096), b""))
