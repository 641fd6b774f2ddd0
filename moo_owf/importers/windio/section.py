"""A mapping of a windIO file that knows which of its keys were used, so that the others can be listed."""

import difflib
from collections.abc import Iterator
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, shorten

_LARGEST = 1e15
_LONGEST_KEY = 100


class Section:
    """`source` is the file, and `key` the dotted keys that lead to the mapping."""

    def __init__(self, content: Any, source: str, key: str = "") -> None:
        self.source, self.key = source, key
        if not isinstance(content, dict):
            raise InputError(f"{source}: {key or 'the content'} must hold keys with values")
        self._content = content
        self._used: dict[str, Section | None] = {}

    def __contains__(self, key: str) -> bool:
        return self._content.get(key) is not None

    def __iter__(self) -> Iterator[str]:
        return iter(self._content)

    def path(self, key: str) -> str:
        key = key[:_LONGEST_KEY]
        return f"{self.key}.{key}" if self.key else key

    def error(self, key: str, reason: str) -> InputError:
        return InputError(f"{self.source}: {self.path(key)} {reason}")

    def take(self, key: str) -> Any:
        if key not in self:
            near = difflib.get_close_matches(key, [each for each in self if each != key], n=1, cutoff=0.8)
            raise self.error(key, f"is missing. Did you mean {key!r} for {near[0]!r}?" if near else "is missing")
        self._used.setdefault(key, None)
        return self._content[key]

    def section(self, key: str, content: Any = None) -> "Section":
        """The mapping under `key`, or `content` if only that part of it counts."""
        value = self.take(key)
        self._used[key] = inner = Section(value if content is None else content, self.source, self.path(key))
        return inner

    def numbers(self, key: str, gaps: bool = False) -> np.ndarray:
        """A number, nested lists of them, or such `data` beside its `dims`. With `gaps`, null and NaN may stand."""
        value = self.take(key)
        try:
            values = np.array(value.get("data") if isinstance(value, dict) else value, float)
        except (TypeError, ValueError, OverflowError):
            raise self.error(key, "must be numbers, in rows of equal length") from None
        if not values.size or np.isnan(values).all() or (np.abs(values) > _LARGEST).any():
            raise self.error(key, "must have finite numbers")
        if not gaps and np.isnan(values).any():
            raise self.error(key, "has an empty value")
        return values

    def number(self, key: str) -> float:
        values = self.numbers(key)
        if values.size != 1 or values.item() < 0:
            raise self.error(key, f"must be one number from 0, but is {shorten(values.squeeze().tolist())}")
        return values.item()

    def text(self, key: str) -> str:
        if not isinstance(value := self.take(key), str | int | float):
            raise self.error(key, "must be text")
        return str(value)

    def pair(self, first: str, second: str) -> tuple[np.ndarray, np.ndarray]:
        """Two lists of numbers that go together."""
        one, other = np.atleast_1d(self.numbers(first), self.numbers(second))
        if one.ndim != 1 or one.shape != other.shape:
            raise self.error(
                first, f"has {one.size} values and {second} has {other.size}; they must be lists that pair"
            )
        return one, other

    def unused(self) -> Iterator[str]:
        for key in self._content:
            if key not in self._used:
                yield self.path(key)
            elif (inner := self._used[key]) is not None:
                yield from inner.unused()
