"""`import SOURCE DIR`: write a farm folder from a WOMBAT project or a windIO file."""

import argparse
from pathlib import Path

from moo_owf.core.errors import shell_quoted


def main(arguments: list[str]) -> int:
    """Import the source that `arguments` name, print what became of it, and return the exit status."""
    description = "Write a farm folder from a WOMBAT project or a windIO file, with a summary of what became of it."
    parser = argparse.ArgumentParser(prog="moo-owf import", description=description)
    parser.add_argument("source", type=Path, help="a WOMBAT config, as in project/config/base.yaml, or a windIO file")
    parser.add_argument("folder", type=Path, help="a new or empty folder; nothing is overwritten")
    options = parser.parse_args(arguments)
    from moo_owf.cli.terminal import print_text
    from moo_owf.importers.convert import SUMMARY_FILE, import_farm
    from moo_owf.importers.summary import Fate

    farm, summary = import_farm(options.source.expanduser(), options.folder.expanduser())
    print_text(summary.title)
    for heading, remarks in summary.sections():
        print(f"\n{heading}:")
        for remark in remarks:
            print_text(remark, "- ")
    path = shell_quoted(farm.path)
    print(f"\nWrote {farm.path} and its tables. This summary is in {SUMMARY_FILE}. Next:")
    print(f"  python -m moo_owf check {path}")
    if farm.description.vessels and not summary.has(Fate.OBSTACLE):
        print(f"  python -m moo_owf +problem=logistics farm={path} +algorithm=evaluate decision=current")
    return 0
