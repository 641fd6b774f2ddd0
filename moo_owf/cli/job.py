"""One job on the command line: run it, write its folder and show the outcome."""

from pathlib import Path

from moo_owf.cli.progress import TerminalControl
from moo_owf.cli.terminal import show_result
from moo_owf.files import atomic
from moo_owf.job import Job
from moo_owf.problems.instances import INSTANCE_FORMAT
from moo_owf.results.export import write_data, write_views
from moo_owf.run import execute


def run_job(job: Job, folder: Path) -> None:
    atomic.write_json(folder / "instance.json", {"format": INSTANCE_FORMAT, **job.instance.model_dump(mode="json")})
    with TerminalControl() as control:
        result = execute(job, control)
        write_data(result, folder)
        tables = job.definition.part("tables:TABLES")
        warnings = write_views(
            result,
            folder,
            lambda: job.definition.part("plots:FIGURES"),
            tables,
            lambda: control.stop_requested,
        )
    show_result(result, tables, warnings, folder)
