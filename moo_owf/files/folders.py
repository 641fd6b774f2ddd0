"""The files of an export that comes as a folder, a zip archive or a folder of archives, unpacked one at a time."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from fnmatch import fnmatchcase
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from moo_owf.core.errors import InputError, suggest
from moo_owf.files.archives import HIDDEN, is_document, read_data, read_member, unpacking

MAX_FILES = 10_000
MAX_GIGABYTES = 4


class File(NamedTuple):
    """One file of an export."""

    path: Path  # in an archive, as if that were a folder
    size: int
    read: Callable[[], bytes]


@contextmanager
def files_in(path: Path, pattern: str | None = None) -> Iterator[list[File]]:
    """The files in `path` whose names fit `pattern`, without hidden ones. None at all if `path` is a plain file."""
    with ExitStack() as archives:
        if not path.is_dir():
            files = _members(path, archives) if path.is_file() and zipfile.is_zipfile(path) else []
        else:
            files = []
            for each in sorted(islice(path.rglob("*"), 10 * MAX_FILES)):
                if each.is_file() and not any(map(HIDDEN.search, each.relative_to(path).parts)):
                    members = _members(each, archives) if each.suffix.lower() == ".zip" else []
                    files += members or [File(each, each.stat().st_size, partial(read_data, each))]
            if not files:
                raise InputError(f"{path} is a folder without files")
        if len(files) > MAX_FILES:
            raise InputError(f"{path} holds more files than the limit of {MAX_FILES:,}")
        fitting = [each for each in files if pattern is None or _fits(each.path.relative_to(path), pattern)]
        if files and not fitting:
            names = [each.path.name for each in files[:30]]
            raise InputError(f"{path} has no member={pattern!r}. {suggest(pattern or '', names)}")
        yield fitting


def check_total_size(files: list[File], source: object) -> None:
    """Refuse files that together would take too long to read."""
    if sum(each.size for each in files) > MAX_GIGABYTES * 2**30:
        raise InputError(f"{source} is larger than the limit of {MAX_GIGABYTES} GB (unpacked)")


def _fits(path: Path, pattern: str) -> bool:
    return any(name == pattern or fnmatchcase(name, pattern) for name in (path.name, path.as_posix()))


def _members(path: Path, archives: ExitStack) -> list[File]:
    with unpacking(path):
        archive = archives.enter_context(zipfile.ZipFile(path))
    if is_document(archive.infolist()):
        return []
    return [
        File(path / each.filename.lstrip("/"), each.file_size, partial(read_member, archive, each, path))
        for each in sorted(archive.infolist(), key=lambda each: each.filename)
        if not each.is_dir() and not HIDDEN.search(each.filename)
    ]
