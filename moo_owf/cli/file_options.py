"""Options of `check` and `fit` that mirror a farm file's keys for a data file."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from moo_owf.core.schema import Parameters


def file_parser(command: str, description: str, what: str, source: type[Parameters]) -> argparse.ArgumentParser:
    """A parser for one file, with an option for each key of `source` that has a description."""
    parser = argparse.ArgumentParser(prog=f"moo-owf {command}", description=description)
    parser.add_argument("file", type=lambda name: Path(name).expanduser(), help=what)
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")
    group = parser.add_argument_group("what the file leaves open (a farm file has the same keys, with _ for -)")
    for key, field in source.model_fields.items():
        if field.description:
            group.add_argument(f"--{key.replace('_', '-')}", metavar=key.split("_")[-1].upper(), help=field.description)
    return parser


def given_keys(options: argparse.Namespace, source: type[Parameters]) -> dict[str, Any]:
    """The options that were given, as the keys that a farm file would have for this file."""
    keys = {key: value for key, value in vars(options).items() if key in source.model_fields and value is not None}
    return {**keys, "file": str(options.file)}


def print_warnings(warnings: Iterable[str]) -> None:
    """Print on standard error, after all that went to standard output."""
    sys.stdout.flush()
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
