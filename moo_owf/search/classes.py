"""A user's class, given by its dotted path or as an object, and the keywords that it takes."""

import importlib
import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ConfigDict, Field, field_serializer

from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.core.schema import Parameters


class NamedClass(Parameters):
    """The keys `class` and `options`. In Python, `class` may also be the class itself, or an object of it."""

    model_config = ConfigDict(serialize_by_alias=True)

    source: Any = Field(alias="class")
    options: dict[str, Any] = Field(default_factory=dict)

    @field_serializer("source", "options", when_used="json")
    def _as_data(self, value: Any) -> Any:
        return as_data(value)


def as_data(value: Any) -> Any:
    """A value as JSON can store it. A class becomes its dotted path, and an object a text that only describes it."""
    if isinstance(value, Mapping):
        return {key: as_data(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [as_data(each) for each in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, type):
        return f"{value.__module__}.{value.__qualname__}"
    return value if isinstance(value, str | int | float | None) else f"<{as_data(type(value))} object>"


def find_class(source: Any, base: type, key: str) -> type:
    """The subclass of `base` that `source` names, is, or is an object of. `key` is its name in messages."""
    found = _imported(source, key) if isinstance(source, str) else source if isinstance(source, type) else type(source)
    if not (isinstance(found, type) and issubclass(found, base)):
        raise InputError(f"{key}={shorten(as_data(source), 120)} is not a subclass of {as_data(base)}")
    return found


def is_object(source: Any) -> bool:
    """Whether `source` has been built already."""
    return not isinstance(source, str | type)


def _imported(path: str, key: str) -> Any:
    module_name, _, name = path.rpartition(".")
    if not module_name or not all(part.isidentifier() for part in path.split(".")):
        raise InputError(f"{key}={shorten(path, 120)} is not a dotted path such as my_package.MyClass")
    # `python -m moo_owf` finds modules in the current folder, so `moo-owf` and the launchers' workers must too.
    if (folder := str(Path.cwd())) not in sys.path:
        sys.path.append(folder)
    try:
        module = importlib.import_module(module_name)
    except Exception as error:
        raise InputError(f"{key}={path!r} cannot be imported: {type(error).__name__}: {error}") from error
    if not hasattr(module, name):
        classes = [each for each, value in vars(module).items() if isinstance(value, type)]
        raise InputError(f"{key}={path!r}: {module_name} has no {name}. {suggest(name, classes)}")
    return getattr(module, name)


def constructors(kind: type) -> Iterator[tuple[type, dict[str, inspect.Parameter]]]:
    """The class and its bases with the keywords of each one's constructor, as far as `**kwargs` passes them on."""
    for each in kind.__mro__[:-1]:
        if "__init__" in vars(each):
            parameters = list(inspect.signature(vars(each)["__init__"]).parameters.values())[1:]
            yield each, {p.name: p for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
            if not any(p.kind is p.VAR_KEYWORD for p in parameters):
                return


def keywords_of(kind: type) -> set[str]:
    """The keywords that a class takes by name. pymoo's classes swallow any others in silence."""
    return {name for _, keywords in constructors(kind) for name in keywords}


def build(kind: type, keywords: Mapping[str, Any], group: str, also_known: Iterable[str] = ()) -> Any:
    """An object of the class. A keyword that it does not know, or a failure, is refused under `GROUP.options`."""
    known = {*keywords_of(kind), *also_known}
    for name, value in keywords.items():
        if name not in known:
            hint = suggest(name, known) or "It takes none."
            raise InputError(f"{group}.options.{name}={shorten(value)}: {kind.__name__} has no such option. {hint}")
    try:
        return kind(**keywords)
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        raise InputError(f"{kind.__name__} cannot be built from {group}.options: {reason}") from error
