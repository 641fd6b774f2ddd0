"""Errors that a user can remedy, and the wording that they share."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the file or key, the value and the remedy."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them if none is near."""
    options = sorted(choices)
    near = difflib.get_close_matches(word, options, n=1)
    if near:
        return f"Did you mean '{near[0]}'?"
    return f"Choose from: {', '.join(options)}." if options else ""


def shorten(value: object, width: int = 60) -> str:
    """A value as it is quoted in a message."""
    text = repr(value)
    return text if len(text) <= width else text[: width - 3] + "..."
