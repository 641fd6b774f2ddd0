"""The table and figure with which a sweep ends."""

import sys
from pathlib import Path

from moo_owf.cli.terminal import print_table
from moo_owf.files import atomic
from moo_owf.results.sweep import each_job, read_sweep
from moo_owf.results.sweep_table import brief_comparison, comparison_table

_MOST_ROWS = 60


def summarise_sweep(folder: Path, draw: bool) -> bool:
    """Returns whether every job finished."""
    sweep = read_sweep(folder)
    atomic.write_csv(folder / "comparison.csv", comparison_table(sweep))
    print_table(brief_comparison(sweep), _MOST_ROWS)
    if draw and sweep["solutions"].any():
        try:
            from moo_owf.results.sweep_figures import render_comparison

            atomic.write_bytes(folder / "comparison.png", render_comparison(sweep))
        except Exception as error:
            print(f"warning: comparison.png could not be made ({error}). The results are saved.", file=sys.stderr)
    for name, job in each_job(sweep):
        if job["error"].item():
            print(f"error: {name or 'the job'} failed: {job['error'].item()}", file=sys.stderr)
    finished = sweep["status"] == "finished"
    print(f"{int(finished.sum())} of {finished.size} jobs finished. Sweep folder: {folder}")
    return bool(finished.all())
