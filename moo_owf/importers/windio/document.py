"""A windIO file with the files that it includes, within limits on their number, depth and expanded size."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.farm.weather.cf import seconds_since_1970, unpacked
from moo_owf.farm.weather.netcdf import errors_named, open_dataset
from moo_owf.files.archives import MAX_TABLE_BYTES
from moo_owf.files.structured import Include, read_structured
from moo_owf.files.text import read_bytes

MAX_FILES = 100
MAX_INCLUDE_DEPTH = 10
MAX_VALUES = 20_000_000


def read_document(path: Path, warn: Callable[[str], None]) -> Any:
    """Plain data, with each `!include` replaced. A NetCDF file gives each variable's `data`, `dims` and `units`."""
    return _Reader(warn).read(path, ())[0]


class _Reader:
    """Reads each file once, and counts its values as often as it is included."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self.warn = warn
        self.files: dict[Path, tuple[Any, int]] = {}

    def read(self, path: Path, chain: tuple[Path, ...]) -> tuple[Any, int]:
        """A file's content, and the number of values and characters that it expands to."""
        try:
            real = path.resolve()
        except (RuntimeError, ValueError):
            raise InputError(f"{chain[-1]}: !include {path.name!r} does not lead to a file") from None
        if real in chain:
            names = " -> ".join(each.name for each in (*chain[chain.index(real) :], real))
            raise InputError(f"{chain[0]}: !include forms a cycle: {names}. Remove one of them.")
        if real not in self.files:
            if len(chain) > MAX_INCLUDE_DEPTH or len(self.files) >= MAX_FILES:
                raise InputError(
                    f"{chain[0]}: !include passes the limit of {MAX_FILES} files or {MAX_INCLUDE_DEPTH} levels"
                )
            if path.suffix.lower() == ".nc":
                self.files[real] = _read_netcdf(path)
            else:
                content = read_structured(path, self.warn, includes=True)
                self.files[real] = self._expand(content, path, (*chain, real))
        return self.files[real]

    def _expand(self, value: Any, path: Path, chain: tuple[Path, ...]) -> tuple[Any, int]:
        if isinstance(value, Include):
            return self.read(path.parent / value.name, chain)
        if not isinstance(value, dict | list):
            return value, len(value) + 1 if isinstance(value, str) else 1
        items, size = [], 1 + (sum(len(str(key)) for key in value) if isinstance(value, dict) else 0)
        for item in value.values() if isinstance(value, dict) else value:
            item, values = self._expand(item, path, chain)
            items.append(item)
            size += values
            if size > MAX_VALUES:
                raise InputError(f"{path}: !include expands past the limit of {MAX_VALUES:,} values and characters")
        return dict(zip(map(str, value), items, strict=True)) if isinstance(value, dict) else items, size


def _read_netcdf(path: Path) -> tuple[dict[str, Any], int]:
    content: dict[str, Any] = {}
    with errors_named(str(path)):
        variables = open_dataset(read_bytes(path, MAX_TABLE_BYTES), str(path)).variables
        if (size := sum(max(each.size, each.nbytes // 8) for each in variables.values())) > MAX_VALUES:
            raise InputError(f"{path} has {size:,} values, past the limit of {MAX_VALUES:,}; cut it to the site")
        for key, variable in variables.items():
            data = variable.values
            if data.dtype.kind in "fiu":
                data = unpacked(data, variable.attrs)
                if " since " in str(variable.attrs.get("units", "")):
                    data = np.round(seconds_since_1970(data, variable.attrs, f"{path}: {key}")).astype("datetime64[s]")
            content[str(key)] = {"data": data, "dims": [str(each) for each in variable.dims]}
            if "units" in variable.attrs:
                content[str(key)]["units"] = str(variable.attrs["units"])
    return content, size
