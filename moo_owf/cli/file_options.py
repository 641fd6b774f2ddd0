"""Options of `check` and `fit` that mirror a farm file's keys for a data file."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, get_origin

from moo_owf.core.schema import Parameters
from moo_owf.farm.sources import CurveSource, LayoutSource, Source, WeatherSource

# For each kind of data file: its keys, and where they stand in a farm file.
FILE_KINDS: dict[str, tuple[type[Source], str]] = {
    "weather": (WeatherSource, "weather"),
    "power_curve": (CurveSource, "turbine.power_curve"),
    "layout": (LayoutSource, "layout"),
}


def file_parser(command: str, description: str, what: str) -> argparse.ArgumentParser:
    """A parser for one file, which `what` describes, and for `--json`."""
    epilog = (
        "A farm file has the same keys, with _ for -. A column is given by its name, or by its position as 'column 3'."
    )
    usage = "%(prog)s file [options]"
    parser = argparse.ArgumentParser(f"moo-owf {command}", usage, description, epilog)
    parser.add_argument("file", type=lambda name: Path(name).expanduser(), help=what)
    parser.add_argument("--json", action="store_true", help="print JSON for scripts")
    return parser


def add_keys(parser: argparse.ArgumentParser, source: type[Parameters], section: str) -> Any:
    """Add a group with an option for each key of `source` that has a description and no option yet, and return it."""
    group = parser.add_argument_group(f"what the file leaves open, as under {section} in a farm file")
    known = vars(parser.parse_args(["any"]))
    for key, field in source.model_fields.items():
        if field.description and key not in known:
            action, value = (
                ("append", "RULE") if get_origin(field.annotation) is dict else ("store", key.split("_")[-1])
            )
            group.add_argument(
                f"--{key.replace('_', '-')}", action=action, metavar=value.upper(), help=field.description
            )
    return group


def given_keys(options: argparse.Namespace, source: type[Parameters]) -> dict[str, Any]:
    """The options that were given, as the keys that a farm file would have for this file."""
    keys = {key: value for key, value in vars(options).items() if key in source.model_fields and value is not None}
    return {**keys, "file": str(options.file)}


def print_warnings(warnings: Iterable[str]) -> None:
    """Print on standard error, after all that went to standard output."""
    sys.stdout.flush()
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
