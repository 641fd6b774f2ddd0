"""`resume DIR`: continue or extend a population search."""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from moo_owf.cli.run_folder import INSTANCE_FILE, RunFolder, locked
from moo_owf.core.checksum import checksum
from moo_owf.core.errors import InputError, shell_quoted
from moo_owf.core.schema import parse
from moo_owf.core.wording import printable
from moo_owf.files.structured import parse_structured, read_mapping
from moo_owf.jobs.job import CLASS_GROUPS, Config, Job, prepare_stored
from moo_owf.problems.instances import merge
from moo_owf.results.manifest import JOB_FILE, SWEEP_FILE, JobManifest
from moo_owf.search.settings import PopulationSettings

_CLASS_KEYS = tuple(f"{group}.class" for group in CLASS_GROUPS)
_KEYS = ("algorithm.generations", "algorithm.evaluations", "algorithm.simulations", "algorithm.time_limit", "n_jobs")


def main(arguments: list[str]) -> int:
    """Continue the search in a run folder from its checkpoint, and return the exit status."""
    parser = argparse.ArgumentParser("moo-owf resume", description="Continue or extend a population search.")
    parser.add_argument("folder", type=Path, help="the run's folder")
    parser.add_argument(
        "changes",
        nargs="*",
        metavar="KEY=VALUE",
        help=f"any of {', '.join(_KEYS)}; and a run's own {' or '.join(_CLASS_KEYS)} again",
    )
    options = parser.parse_args(arguments)
    changes = _parse_changes(options.changes)
    folder = RunFolder(options.folder)
    if (folder.path / SWEEP_FILE).exists():
        typed = shell_quoted(folder.path)
        raise InputError(
            f"{folder.path} holds a sweep. Repeat its command with hydra.sweep.dir={typed} to continue it, "
            "or resume the folder of one job."
        )
    if not (folder.path / JOB_FILE).is_file():
        raise InputError(f"{folder.path} is not a run folder: it has no {JOB_FILE}")
    with locked(folder.path):
        stored = folder.stored_manifest()
        assert stored
        folder.manifest = stored
        job = _stored_job(folder.path, stored, changes)
        state, settings = folder.load(), job.settings
        assert isinstance(settings, PopulationSettings)
        if state and settings.generations and settings.generations < state.generation:
            raise InputError(
                f"algorithm.generations={settings.generations} is below the {state.generation} that this run has done"
            )
        if state and stored.status == "finished" and settings.is_reached(state.generation, state.history[-1]):
            key = "generations" if state.generation == settings.generations else "evaluations=N or .simulations"
            print(f"This run has finished its {state.generation} generations. Extend it with algorithm.{key}=N.")
            return 0
        folder.record(config=job.resolved_config())
        from moo_owf.cli.job import run_job

        return run_job(job, folder)


def _parse_changes(words: list[str]) -> dict[str, Any]:
    changes: dict[str, Any] = {"n_jobs": None, "algorithm": {}, "problem": {}}
    for word in words:
        key, _, text = word.lstrip("+").partition("=")
        if key not in (*_KEYS, *_CLASS_KEYS):
            raise InputError(f"{word}: a resumed run can only change {', '.join(_KEYS)}")
        group, _, name = key.rpartition(".")
        (changes[group] if group else changes)[name] = text if key in _CLASS_KEYS else parse_structured(text, key)
    return changes


def _stored_job(path: Path, manifest: JobManifest, changes: dict[str, Any]) -> Job:
    if manifest.config is None:
        raise InputError(f"{path} holds a job that never started: {manifest.error}")
    instance = read_mapping(path / INSTANCE_FILE)
    if checksum(instance) != manifest.instance_checksum:
        raise InputError(f"{path / INSTANCE_FILE} has changed since the run started; start a new run with it")
    stored = parse(Config, manifest.config, source=str(path / JOB_FILE))
    if "generations" not in (stored.algorithm or {}):
        name = (stored.algorithm or {}).get("name")
        raise InputError(f"{path} was run with algorithm={name}; only a population search can be resumed")
    for group in CLASS_GROUPS:
        # Importing runs code, and a run folder may come from anyone.
        wanted, named = (getattr(stored, group) or {}).get("class"), changes[group].get("class")
        if named is None and wanted is not None:
            word = shell_quoted(printable(f"{group}.class={wanted}"))
            raise InputError(f"{path} was run with a class that is imported only if you name it again. Add {word}")
        if named != wanted:
            raise InputError(f"{group}.class={named}: {path} was run with {'none' if wanted is None else repr(wanted)}")
    job = prepare_stored(merge(manifest.config, changes, "config"), instance)
    return replace(job, notes=manifest.notes)
