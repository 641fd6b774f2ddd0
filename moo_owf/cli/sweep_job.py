"""One job of a sweep. Its failure is recorded in its folder and never raised, so that the other jobs go on."""

import contextlib
import multiprocessing
import os
import signal
import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from moo_owf.cli.job import run_job
from moo_owf.cli.progress import TerminalControl
from moo_owf.cli.run_folder import CHECKPOINT_FILE, RunFolder, locked
from moo_owf.cli.stopping import STOP_FILE, SignalWatch, exit_at_once, exit_status, time_warnings
from moo_owf.cli.sweep import Supervisor
from moo_owf.core.control import Stopped
from moo_owf.core.errors import InputError
from moo_owf.core.workers import available_cores
from moo_owf.files import atomic
from moo_owf.jobs.goals import UnsuitedAlgorithmError
from moo_owf.jobs.job import Job, prepare
from moo_owf.jobs.judging import judge_fronts
from moo_owf.results.judgement import common_seed, read_judgement, write_judgement
from moo_owf.results.manifest import SWEEP_FILE, SweepManifest, read_manifest
from moo_owf.results.store import read_result

# Swept keys that leave the instance as it is.
_RIVAL_KEYS = ("algorithm", "seed", "report_seed")


def run_sweep_job(config: DictConfig, hydra: Any, path: Path) -> None:
    """Run one job of a sweep in the folder `path`. `hydra` is Hydra's own config for that job."""
    stop_file = Path(hydra.runtime.cwd) / hydra.sweep.dir / STOP_FILE
    if multiprocessing.parent_process():
        # Between jobs, Ctrl-C would kill a worker and with it the pool.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    if stop_file.exists():
        return
    prefix, folder = f"[job {hydra.job.num}] ", RunFolder(path)
    try:
        with locked(folder.path):
            status = _attempt(config, hydra, folder, prefix, stop_file)
    except InputError as error:
        print(f"{prefix}failed: {error}", file=sys.stderr, flush=True)
        return
    if status and Supervisor.current:
        # This job had the launching process's signals to itself.
        stop_file.write_text(str(status - exit_status(0)))
    elif status - exit_status(0) in time_warnings() and (path / CHECKPOINT_FILE).exists():
        # The launcher's own handler requeues the job, or raises if it has done so too often. Without a checkpoint
        # the job would only start from nothing and run out of time again, so it keeps its partial result.
        with contextlib.suppress(Exception):
            signal.raise_signal(status - exit_status(0))
    elif status == exit_status(signal.SIGTERM) and "SLURM_JOB_ID" in os.environ:
        # Slurm may be requeueing it. Returning would tell the launcher that the job is over.
        exit_at_once(status)


def _attempt(config: DictConfig, hydra: Any, folder: RunFolder, prefix: str, stop_file: Path) -> int:
    overrides = {key.lstrip("+"): value for key, _, value in (each.partition("=") for each in hydra.overrides.task)}
    owned = not folder.is_taken()
    try:
        raw: Any = OmegaConf.to_container(config, resolve=True)
        job = prepare(raw)
        granted = cores_for_job(hydra.launcher)
        n_jobs = min(granted, job.config.n_jobs) if job.config.n_jobs and job.config.n_jobs > 0 else granted
        job = replace(job, config=job.config.model_copy(update={"n_jobs": n_jobs}))
        folder.claim(job, overrides, may_continue=True)
        owned = True
        status = 0 if folder.manifest.status == "finished" else run_job(job, folder, prefix, stop_file)
        if not status and folder.manifest.status == "finished":
            status = _judge(job, folder.path, prefix, stop_file)
    except Exception as error:
        if isinstance(error, UnsuitedAlgorithmError) and "algorithm" in _manifest(stop_file).swept:
            folder.record(status="skipped", error=str(error), overrides=overrides)
            print(f"{prefix}skipped: {error}", file=sys.stderr, flush=True)
            return 0
        cause = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        if owned:
            with contextlib.suppress(InputError):
                folder.record(status="failed", error=cause, overrides=overrides)
                details = "" if isinstance(error, InputError) else traceback.format_exc()
                atomic.write_text(folder.path / "moo_owf.log", f"{details}{cause}\n")
        raise InputError(cause) from None
    print(f"{prefix}{folder.manifest.status}", file=sys.stderr, flush=True)
    return status


def _manifest(stop_file: Path) -> SweepManifest:
    return read_manifest(SweepManifest, stop_file.with_name(SWEEP_FILE))


def _judge(job: Job, path: Path, prefix: str, stop_file: Path) -> int:
    """Score a finished job's fronts on the sweep's common lifetimes, if it has rivals. Returns the exit status."""
    sweep = _manifest(stop_file)
    if job.algorithm_name == "evaluate" or not any(key.startswith(_RIVAL_KEYS) for key in sweep.swept):
        return 0
    result = read_result(path)
    seed = common_seed(sweep, result)
    if read_judgement(path, result, seed):
        return 0
    control = TerminalControl(prefix)
    watch = SignalWatch(lambda: control.stop(watch), stop_file)
    with contextlib.suppress(Stopped), control, watch:
        judgement = judge_fronts(result, seed, job.config.n_jobs or 1, control)
        # After a stop, the scores come from fewer lifetimes.
        if not control.stop_requested:
            write_judgement(path, result, seed, judgement)
    return watch.exit_status() if control.stop_requested else 0


def cores_for_job(launcher: Any) -> int:
    """The job's share of the machine: all of it under the basic launcher, which runs one job at a time."""
    cores = available_cores()
    if "cpus_per_task" in launcher:
        return min(cores, launcher.cpus_per_task or 1)
    if "n_jobs" in launcher:
        return max(1, cores // launcher.n_jobs) if launcher.n_jobs > 0 else 1
    return cores if launcher["_target_"].endswith("BasicLauncher") else 1
