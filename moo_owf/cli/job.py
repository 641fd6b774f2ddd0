"""One job on the command line: run it, write its folder and show the outcome."""

import signal
import sys
from pathlib import Path

from moo_owf.cli.progress import TerminalControl
from moo_owf.cli.run_folder import RunFolder
from moo_owf.cli.stopping import SignalWatch, exit_status
from moo_owf.cli.terminal import show_result
from moo_owf.core.control import Stopped
from moo_owf.jobs.job import Job
from moo_owf.jobs.run import execute
from moo_owf.results.export import write_data, write_views


def run_job(job: Job, folder: RunFolder, prefix: str = "", stop_file: Path | None = None) -> int:
    """Run a job in a folder that it has claimed, and return the exit status. A `prefix` keeps it brief."""
    control = TerminalControl(prefix)

    def on_stop() -> None:
        control.stop_requested = True
        if (control.in_first_compile and not watch.warned()) or watch.insisted():
            control.abandon("Stopped at once; nothing new was saved.")
            watch.exit_now()

    folder.record(status="running", error="")
    watch = SignalWatch(on_stop, stop_file)
    tables = job.definition.load_tables()
    try:
        with control, watch:
            result = execute(job, control, folder)
            write_data(result, folder.path)
            figures, warnings = write_views(
                result,
                folder.path,
                job.definition.load_figures,
                tables,
                lambda: control.stop_requested,
            )
    except Stopped:
        print(f"{prefix}Stopped before a first solution was found.", file=sys.stderr)
        folder.record(status="partial")
    else:
        folder.remove_figures_except(figures)
        folder.record(status="partial" if result.attrs["partial"] else "finished", figures=tuple(figures))
        for warning in warnings:
            print(f"{prefix}warning: {warning}", file=sys.stderr)
        if not prefix:
            show_result(result, tables, folder.path)
            if result.attrs["partial"] and job.algorithm.resumable:
                print(f"Continue with: python -m moo_owf resume {folder.path}")
    if not control.stop_requested:
        return 0
    return exit_status(watch.signals[0] if watch.signals else signal.SIGINT)
