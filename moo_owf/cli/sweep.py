"""A sweep as its launching process sees it: claim the folder, pass on a stop, and compare at the end."""

from __future__ import annotations

import contextlib
import math
import sys
from pathlib import Path
from typing import Any, ClassVar, Self

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from moo_owf.cli.stopping import STOP_FILE, SignalWatch, exit_status
from moo_owf.core.errors import InputError, shell_quoted

MAX_JOBS = 100_000


class SweepStart(Callback):
    """Named in conf/config.yaml. Only a callback learns the sweep's folder before its jobs start."""

    def on_multirun_start(self, config: DictConfig, **_: Any) -> None:
        try:
            if Supervisor.current:
                Supervisor.current.begin(config)
        except InputError as error:
            # Hydra turns any Exception of a callback into a warning, and goes on.
            raise SystemExit from error


class Supervisor:
    """Watches over a sweep from the launching process. `SweepStart` finds it as `current`."""

    current: ClassVar[Supervisor | None] = None

    def __init__(self) -> None:
        self.folder: Path | None = None
        self._watch = SignalWatch(self._on_stop)
        self._exits = contextlib.ExitStack()

    def __enter__(self) -> Self:
        Supervisor.current = self
        return self

    def __exit__(self, *_: object) -> None:
        Supervisor.current = None
        self._exits.close()

    def begin(self, config: DictConfig) -> None:
        from moo_owf.files import atomic
        from moo_owf.results.manifest import SWEEP_FILE, SweepManifest, read_manifest

        folder = Path(config.hydra.sweep.dir).absolute()
        values = _values_by_key(config)
        manifest = SweepManifest(
            swept={key: each for key, each in values.items() if len(each) > 1},
            fixed={key: each[0] for key, each in values.items() if len(each) == 1 and key != "n_jobs"},
        )
        if (folder / SWEEP_FILE).exists() and read_manifest(SweepManifest, folder / SWEEP_FILE) != manifest:
            raise InputError(f"{folder} already holds another sweep. Choose another hydra.sweep.dir.")
        atomic.write_json(folder / SWEEP_FILE, manifest.model_dump(mode="json"))
        (folder / STOP_FILE).unlink(missing_ok=True)
        print(f"Sweep of {math.prod(map(len, values.values())):,} jobs in {folder}", file=sys.stderr, flush=True)
        self.folder = folder
        self._exits.enter_context(self._watch)

    def finish(self) -> int:
        """Compare the jobs, and return the exit status."""
        if self.folder is None:
            return 0
        from moo_owf.cli.sweep_summary import summarise_sweep

        stopped = (self.folder / STOP_FILE).exists()
        all_finished = summarise_sweep(self.folder, stopped)
        if stopped:
            folder = shell_quoted(self.folder)
            print(f"Stopped. The same command with hydra.sweep.dir={folder} continues the sweep.")
            return exit_status(int((self.folder / STOP_FILE).read_text() or 2))
        return 0 if all_finished else 1

    def _on_stop(self) -> None:
        # A file reaches the jobs under every launcher, on other machines too.
        assert self.folder
        with contextlib.suppress(OSError):
            (self.folder / STOP_FILE).write_text(str(self._watch.signals[0]))
        if self._watch.insisted():
            self._watch.exit_now()


def _values_by_key(config: DictConfig) -> dict[str, tuple[str, ...]]:
    """Each override's values, spelt as the sweeper will hand them to the jobs."""
    from_experiment = [f"{key}={value}" for key, value in (config.hydra.sweeper.get("params") or {}).items()]
    values: dict[str, tuple[str, ...]] = {}
    for override in OverridesParser.create().parse_overrides([*from_experiment, *config.hydra.overrides.task]):
        key = override.get_key_element().lstrip("+")
        if not override.is_sweep_override():
            values[key] = (override.get_value_element_as_str(),)
        elif override.is_discrete_sweep():
            choices = [choice for _, choice in zip(range(MAX_JOBS + 1), override.sweep_string_iterator(), strict=False)]
            if len(set(choices)) < len(choices):
                raise InputError(f"{override.input_line}: a value stands twice")
            values[key] = tuple(choices)
        else:
            raise InputError(f"{override.input_line}: give a list of values, or a range()")
    if math.prod(map(len, values.values())) > MAX_JOBS:
        raise InputError(f"this sweep has more than the limit of {MAX_JOBS:,} jobs")
    return values
