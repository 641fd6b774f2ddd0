"""Errors that a user can remedy, and the wording that they share."""

import difflib
import re
import shlex
import sys
from collections.abc import Iterable

_LONGEST_CHOICE = 200  # comparing two texts can take the square of their length


class InputError(ValueError):
    """Bad input. The message names the file or key, the value and the remedy."""


class EmptyTableError(InputError):
    """A header without rows, which is a valid answer where a table lists what is open."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them if none is near."""
    options = sorted(choice[:_LONGEST_CHOICE] for choice in choices)
    near = difflib.get_close_matches(word[:_LONGEST_CHOICE], options, n=1)
    if near:
        return f"Did you mean '{near[0]}'?"
    return f"Choose from: {', '.join(options)}." if options else ""


def shorten(value: object, width: int = 60) -> str:
    """A value as it is quoted in a message."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."


def shell_quoted(path: object) -> str:
    """A path as it is typed in a command. Windows' cmd.exe would keep single quotes as part of the name."""
    if sys.platform != "win32":
        return shlex.quote(str(path))
    return str(path) if re.fullmatch(r"[\w.:/\\-]+", str(path)) else f'"{path}"'
