"""A run's folder: who may write to it, and the files that let its search continue."""

import contextlib
import math
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from moo_owf.core.checksum import checksum
from moo_owf.core.errors import InputError, shell_quoted
from moo_owf.core.schema import parse
from moo_owf.files import atomic
from moo_owf.jobs.job import Config, Job
from moo_owf.problems.instances import INSTANCE_FORMAT, load_instance
from moo_owf.results.manifest import FOLDER_FORMAT, JOB_FILE, JobManifest, read_manifest, read_versioned
from moo_owf.search.checkpoint import SearchState

INSTANCE_FILE, CHECKPOINT_FILE = "instance.json", "checkpoint.json"
_LOCK_FILE = ".lock"
_UNBOUNDED = ("crowding", "objectives", "violations")
_RESULT_FILES = ("result.nc", "summary.json", "solutions.csv", "report.html", CHECKPOINT_FILE)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keep other runs out of a folder. The system drops the lock when its process dies."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        file = (folder / _LOCK_FILE).open("a")
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None
    with file:
        if not atomic.try_lock(file):
            raise InputError(f"{folder} is in use by a run that is still going")
        yield


class RunFolder:
    """The folder of one job. It keeps the manifest, and is the `Checkpoints` of a population search."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.manifest = JobManifest()
        self.earlier_seconds = 0.0
        self._opened_at = time.perf_counter()

    def stored_manifest(self) -> JobManifest | None:
        file = self.path / JOB_FILE
        return read_manifest(JobManifest, file) if file.exists() else None

    def is_taken(self) -> bool:
        # Without a manifest, an instance.json is the user's own.
        names = _RESULT_FILES if (self.path / JOB_FILE).exists() else (*_RESULT_FILES, INSTANCE_FILE)
        return any((self.path / name).exists() for name in names)

    def claim(self, job: Job, overrides: dict[str, str], may_continue: bool) -> None:
        """Take the folder for `job`. One that holds results is taken only to continue that very job."""
        instance = {"format": INSTANCE_FORMAT, **job.instance.model_dump(mode="json")}
        wanted = JobManifest(
            overrides=overrides, config=job.resolved_config(), instance_checksum=checksum(instance), notes=job.notes
        )
        if not self.is_taken():
            self.record(**dict(wanted))
            atomic.write_json(self.path / INSTANCE_FILE, instance)
            return
        stored = self.stored_manifest()
        if stored and may_continue and self._holds(job, stored):
            self.manifest = stored
            return
        remedy = "Choose another hydra.run.dir"
        if (self.path / CHECKPOINT_FILE).exists():
            remedy += f", or continue that run with: python -m moo_owf resume {shell_quoted(self.path)}"
        raise InputError(f"{self.path} already holds results or files that this run would overwrite. {remedy}")

    def _holds(self, job: Job, stored: JobManifest) -> bool:
        """Compared after parsing, because a later release spells the same job with more defaults."""
        try:
            config = parse(Config, stored.config)
            keys = dict(config.algorithm or {})
            instance = read_versioned(self.path / INSTANCE_FILE)
            return (
                checksum(instance) == stored.instance_checksum
                and (keys.pop("name", None), parse(type(job.settings), keys)) == (job.algorithm_name, job.settings)
                and _choices(config) == _choices(job.config)
                and load_instance(job.definition, instance).model_dump(mode="json")
                == job.instance.model_dump(mode="json")
            )
        except InputError:
            return False

    def record(self, **changes: Any) -> None:
        self.manifest = self.manifest.model_copy(update=changes)
        atomic.write_json(self.path / JOB_FILE, self.manifest.model_dump(mode="json"))

    def discard_if_unused(self) -> None:
        """Take back a claim on which no work followed, and remove the folder if that leaves it empty."""
        if not self.is_taken():
            for name in (JOB_FILE, INSTANCE_FILE, _LOCK_FILE):
                (self.path / name).unlink(missing_ok=True)
            with contextlib.suppress(OSError):
                self.path.rmdir()

    def remove_figures_except(self, current: list[str]) -> None:
        """Figures of an earlier stage of this run would contradict its new result."""
        for name in set(self.manifest.figures) - set(current):
            (self.path / Path(name).name).with_suffix(".png").unlink(missing_ok=True)

    def load(self) -> SearchState | None:
        file = self.path / CHECKPOINT_FILE
        if not file.exists():
            return None
        data = read_versioned(file)
        if data.pop("checksum", None) != checksum(data) or not isinstance(data.get("seconds"), float):
            raise InputError(f"{file} is damaged: its content does not match its checksum")
        if data.get("instance_checksum") != self.manifest.instance_checksum:
            raise InputError(f"{file} belongs to another run")
        self.earlier_seconds = data["seconds"]
        return parse(SearchState, data.get("search"), source=f"{file} is damaged")

    def save(self, state: SearchState) -> None:
        search = state.model_dump(exclude_none=True)
        for record, key in [*((search, key) for key in _UNBOUNDED), *((each, "front") for each in search["history"])]:
            record[key] = _infinity_as_text(record[key])
        data = {
            "format": FOLDER_FORMAT,
            "instance_checksum": self.manifest.instance_checksum,
            "seconds": self.earlier_seconds + time.perf_counter() - self._opened_at,
            "search": search,
        }
        atomic.write_json(self.path / CHECKPOINT_FILE, {**data, "checksum": checksum(data)}, indent=None)


def _infinity_as_text(values: Any) -> Any:
    """JSON has no infinity, which is the crowding distance of an end point, and may be the score of a user's model."""
    if isinstance(values, list):
        return [_infinity_as_text(each) for each in values]
    return values if math.isfinite(values) else str(values)


def _choices(config: Config) -> dict[str, Any]:
    return config.model_dump(mode="json", exclude={"algorithm", "n_jobs", "figures"})
