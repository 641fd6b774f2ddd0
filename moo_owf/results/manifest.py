"""job.json and sweep.json: what a folder was asked to hold, and how far that got."""

from pathlib import Path
from typing import Any, Literal, TypeVar

from moo_owf.core.errors import InputError
from moo_owf.core.schema import Parameters, parse
from moo_owf.files.structured import read_mapping

FOLDER_FORMAT = 1
JOB_FILE, SWEEP_FILE = "job.json", "sweep.json"

M = TypeVar("M", bound=Parameters)


class JobManifest(Parameters):
    """job.json: the resolved config of a run, its status, and the figures that it has written."""

    format: int = FOLDER_FORMAT
    status: Literal["running", "finished", "partial", "failed", "skipped"] = "running"
    error: str = ""
    overrides: dict[str, str] = {}  # noqa: RUF012
    config: dict[str, Any] | None = None  # None if it was refused
    instance_checksum: str = ""
    notes: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()


class SweepManifest(Parameters):
    """sweep.json: the overrides of a sweep as typed, split into those that vary and those that do not."""

    format: int = FOLDER_FORMAT
    swept: dict[str, tuple[str, ...]]
    fixed: dict[str, str]


def read_versioned(path: Path) -> dict[str, Any]:
    """The content of a stored JSON file. One without a format version, or with a later one, is refused."""
    data = read_mapping(path)
    found = data.get("format")
    if not isinstance(found, int):
        raise InputError(f"{path} is damaged: it has no format version")
    if found > FOLDER_FORMAT:
        raise InputError(f"{path} has format {found}, but this moo_owf reads up to {FOLDER_FORMAT}. Upgrade it.")
    return data


def read_manifest(model: type[M], path: Path) -> M:
    """A stored manifest of the class `model`. A damaged one is refused by its path."""
    return parse(model, read_versioned(path), source=f"{path} is damaged")
