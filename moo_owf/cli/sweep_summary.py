"""The table and figure with which a sweep ends."""

import sys
from pathlib import Path

from moo_owf.cli.terminal import print_table
from moo_owf.files import atomic
from moo_owf.jobs.judging import judge_fronts
from moo_owf.results.sweep import each_job, read_sweep
from moo_owf.results.sweep_table import SWEEP_TABLES, brief_comparisons

_MOST_ROWS = 60


def summarise_sweep(folder: Path, stopped: bool) -> bool:
    """Returns whether every job that suits its algorithm finished. After a stop, nothing is simulated or drawn."""
    sweep = read_sweep(folder, None if stopped else judge_fronts)
    tables = brief_comparisons(sweep)
    for table in tables:
        print_table(table, _MOST_ROWS // len(tables))
    for view in SWEEP_TABLES:
        if view.applies(sweep):
            atomic.write_csv(folder / f"{view.name}.csv", table := view.build(sweep))
            if view.in_terminal:
                print(view.caption)
                print_table(table, _MOST_ROWS)
    if not stopped and sweep["solutions"].any():
        try:
            from moo_owf.results.sweep_figures import render_comparison

            atomic.write_bytes(folder / "comparison.png", render_comparison(sweep))
        except Exception as error:
            print(f"warning: comparison.png could not be made ({error}). The results are saved.", file=sys.stderr)
    for name, job in each_job(sweep):
        if job["status"] == "failed":
            print(f"error: {name or 'the job'} failed: {job['error'].item()}", file=sys.stderr)
    finished, skipped = (int((sweep["status"] == status).sum()) for status in ("finished", "skipped"))
    unsuited = f", and {skipped} skipped where the algorithm does not suit the problem" if skipped else ""
    print(f"{finished} of {sweep['status'].size} jobs finished{unsuited}. Sweep folder: {folder}")
    return finished > 0 and finished + skipped == sweep["status"].size
