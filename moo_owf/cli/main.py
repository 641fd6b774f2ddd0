"""The entry point: a subcommand, or a Hydra run."""

import io
import os
import sys
import threading
from pkgutil import resolve_name

from moo_owf.errors import InputError, suggest

# Each is called with the arguments after its name and returns the exit status.
SUBCOMMANDS = {
    "init": "moo_owf.cli.init:main",
    "check": "moo_owf.cli.check:main",
    "fit": "moo_owf.cli.fit:main",
    "resume": "moo_owf.cli.resume:main",
    "reproduce": "moo_owf.cli.reproduce:main",
}
BAD_INPUT = 2
INTERRUPTED = 130


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    status = run(sys.argv[1:])
    if status == INTERRUPTED and threading.active_count() > 1:
        # An abandoned solver call would hold up the exit, or crash in it.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def run(arguments: list[str]) -> int:
    try:
        first = arguments[0] if arguments else "--help"
        if "=" in first or first.startswith(("-", "~")):
            return resolve_name("moo_owf.cli.app:launch")(arguments or [first])
        if first not in SUBCOMMANDS:
            raise InputError(
                f"{first!r} is not a subcommand. {suggest(first, SUBCOMMANDS)} A run starts with +problem=NAME."
            )
        return resolve_name(SUBCOMMANDS[first])(arguments[1:])
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
