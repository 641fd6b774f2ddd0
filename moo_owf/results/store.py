"""result.nc and summary.json."""

import math
from pathlib import Path
from typing import Any

import xarray as xr

from moo_owf.core.errors import InputError
from moo_owf.files import atomic
from moo_owf.results.answer import answer_of
from moo_owf.results.dataset import ERROR_SUFFIX, RESULT_FORMAT, decision_of, labels_of, stored

RESULT_FILE = "result.nc"
_COMPRESS_FROM = 2_000


def write_result(result: xr.Dataset, folder: Path) -> None:
    """Store a result as result.nc in `folder`, with checksums on its arrays."""
    # The checksum makes a damaged array fail on reading instead of giving other numbers.
    encoding = {
        name: {"fletcher32": True, **({"zlib": True, "complevel": 1} if array.size > _COMPRESS_FROM else {})}
        for name, array in result.variables.items()
        if array.dtype.kind in "fiub" and array.ndim and array.size
    }
    # Built in memory, because HDF5 handles a full disk badly.
    atomic.write_bytes(folder / RESULT_FILE, bytes(result.to_netcdf(engine="h5netcdf", encoding=encoding)))


def read_result(path: Path) -> xr.Dataset:
    """The result in a run folder or a result.nc. A damaged file, or one of a later format, is refused."""
    file = path / RESULT_FILE if path.is_dir() else path
    if not file.is_file():
        raise InputError(f"{file}: no such file. Give the folder of a finished run.")
    try:
        result = xr.load_dataset(file, engine="h5netcdf", decode_times=False, decode_timedelta=False)
    except Exception as error:
        raise InputError(f"{file} is damaged or is not a result: {error}") from None
    found = result.attrs.get("format")
    if isinstance(found, str) or found is None:
        raise InputError(f"{file} is not a moo_owf result: it has no format version")
    if found > RESULT_FORMAT:
        raise InputError(f"{file} has format {found}, but this moo_owf reads up to {RESULT_FORMAT}. Upgrade it.")
    try:
        summarise(result)
    except (KeyError, ValueError, TypeError) as error:
        raise InputError(f"{file} is damaged: {error!r}") from None
    return result


def summarise(result: xr.Dataset) -> dict[str, Any]:
    """The content of summary.json."""
    attrs, names = result.attrs, stored(result, "values")
    values = {name: result[name].values for name in names}
    errors = {name: result[name + ERROR_SUFFIX].values for name in names if name + ERROR_SUFFIX in result}
    return {
        "format": RESULT_FORMAT,
        "problem": attrs["problem"],
        "algorithm": attrs["algorithm"],
        **{key: int(attrs[key]) for key in ("seed", "evaluations", "simulations")},
        "report_seed": int(attrs.get("report_seed", attrs["seed"])),
        **{key: int(attrs[key]) for key in ("search_evaluations", "search_simulations") if key in attrs},
        "objectives": stored(result, "objectives"),
        "constraints": stored(result, "constraints") if "constraints" in attrs else {},
        "seconds": round(float(attrs["seconds"]), 3),
        "bound": _number(attrs["bound"]),
        "proven": bool(attrs["proven"]),
        "proof": attrs.get("proof", ""),
        "partial": bool(attrs["partial"]),
        "answer": answer.model_dump(mode="json", exclude={"proposal"}) if (answer := answer_of(result)) else None,
        "notes": stored(result, "notes"),
        "units": {name: result[name].attrs["units"] for name in names},
        "solutions": [
            {
                "labels": labels_of(result, row),
                "description": str(result["description"].values[row]),
                "decision": decision_of(result, row),
                "feasible": bool(result["feasible"].values[row]) if "feasible" in result else True,
                "values": {name: _number(column[row]) for name, column in values.items()},
                "standard_errors": {name: _number(column[row]) for name, column in errors.items()},
            }
            for row in range(result.sizes["solution"])
        ],
    }


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
