"""YAML and JSON files, read so that text stays text and `1e3` is a number."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from moo_owf.core.errors import InputError
from moo_owf.files.code_pages import first_accented_word
from moo_owf.files.text import MEGABYTE, decode, is_code_page, read_bytes

MAX_JSON_BYTES = 64 * MEGABYTE
MAX_YAML_CHARACTERS = 4 * MEGABYTE
MAX_DEPTH = 32
MAX_ALIASED_VALUES = 100_000

_NO_BREAK_LAYOUT = re.compile(r"^[ \u00a0]+|(?<=[:,\-])[ \u00a0]+|[ \u00a0]+(?=#|$)", re.MULTILINE)
_SafeLoader: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class _Loader(_SafeLoader):
    """Scalars as in YAML 1.2. PyYAML's own rules read `NO` as false, `010` as 8 and `12:30` as 750."""

    yaml_implicit_resolvers: dict[str, Any] = {}  # noqa: RUF012

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"the key '{key.value}' stands twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)


for _tag, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    # With a leading zero it is a label such as 007; a numeric field still reads that as 7.
    "int": r"[-+]?(0|[1-9][0-9]*)",
    "float": r"[-+]?(([0-9]+\.[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+|\.(inf|Inf|INF))"
    r"|\.(nan|NaN|NAN)",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(f"tag:yaml.org,2002:{_tag}", re.compile(rf"^(?:{_pattern})$"), None)


@dataclass(frozen=True)
class Include:
    """What stands for `!include NAME` where that tag is allowed. The file is not opened."""

    name: str


class _IncludingLoader(_Loader):
    pass


_IncludingLoader.add_constructor("!include", lambda loader, node: Include(loader.construct_scalar(node)))


def read_structured(path: Path, warn: Callable[[str], None] | None = None, includes: bool = False) -> Any:
    """The content of a YAML or JSON file as plain data. With `includes`, it may hold `Include`s."""
    data = read_bytes(path, MAX_JSON_BYTES)
    text = decode(data, path)
    if warn and is_code_page(data):
        word = first_accented_word(text)
        warn(f"{path} is not Unicode and was read as Windows-1252; if {word!r} looks wrong, save it as UTF-8.")
    return parse_structured(text, path, includes)


def read_mapping(path: Path, warn: Callable[[str], None] | None = None) -> dict[str, Any]:
    """As `read_structured`, for a file that must hold keys with values."""
    data = read_structured(path, warn)
    if not isinstance(data, dict):
        found = "nothing" if data is None else f"a {type(data).__name__}"
        raise InputError(f"{path} must hold keys with values, but holds {found}")
    return data


def parse_structured(text: str, source: object, includes: bool = False) -> Any:
    """JSON or YAML as plain data, within the limits on size and depth. `source` names it in messages."""
    if text.lstrip().startswith(("{", "[")):
        try:
            return parse_json(text, source)
        except _NotJsonError:
            if str(source).lower().endswith(".json"):
                raise
    if len(text) > MAX_YAML_CHARACTERS:
        raise InputError(f"{source} is larger than the limit of {MAX_YAML_CHARACTERS // MEGABYTE} MB for YAML")
    # Text pasted from a web page has no-break spaces, which YAML would take for part of a key.
    text = _NO_BREAK_LAYOUT.sub(lambda found: " " * len(found[0]), text) if "\u00a0" in text else text
    try:
        _check_yaml_size(text, source)
        return yaml.load(text, _IncludingLoader if includes else _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        reason = " ".join(part for part in (error.context, error.problem) if part)
        if re.search(r"^ *\t", text, re.MULTILINE):
            reason += ". Indent with spaces, not tabs."
        raise InputError(f"{source}{line}: not valid YAML: {reason}") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{source}: not valid YAML: {error}") from None


def _too_deep(source: object) -> InputError:
    return InputError(f"{source} nests deeper than the limit of {MAX_DEPTH} levels")


class _NotJsonError(InputError):
    """The text may still be YAML."""


def parse_json(text: str, source: object) -> Any:
    """JSON as plain data. A key that stands twice and deep nesting are refused."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for key, value in pairs:
            if key in mapping:
                raise InputError(f"{source}: the key '{key}' stands twice")
            mapping[key] = value
        return mapping

    try:
        data = json.loads(text, object_pairs_hook=without_repeats)
    except RecursionError:
        raise _too_deep(source) from None
    except json.JSONDecodeError as error:
        raise _NotJsonError(f"{source}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{source}: not valid JSON: a number has too many digits") from None
    level = [data]
    for _ in range(MAX_DEPTH):
        children = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for items in children for item in items if isinstance(item, dict | list)]
    if level:
        raise _too_deep(source)
    return data


def _check_yaml_size(text: str, source: object) -> None:
    """Count what aliases would expand to, without expanding them."""
    sizes: dict[str | None, tuple[int, int]] = {}  # by anchor: its values and its characters
    open_nodes: list[tuple[str | None, int, int]] = []
    values = characters = aliased = 0
    for event in yaml.parse(text, _Loader):
        if isinstance(event, yaml.AliasEvent):
            if any(node[0] == event.anchor for node in open_nodes):
                raise InputError(f"{source}: the alias *{event.anchor} stands inside its own anchor")
            count, length = sizes.get(event.anchor, (1, 0))
            values, characters, aliased = values + count, characters + length, aliased + count
            if aliased > MAX_ALIASED_VALUES or characters > MAX_YAML_CHARACTERS:
                limit = f"{MAX_ALIASED_VALUES:,} values or {MAX_YAML_CHARACTERS // MEGABYTE} MB of text"
                raise InputError(f"{source}: YAML aliases expand past the limit of {limit}")
        elif isinstance(event, yaml.CollectionStartEvent):
            open_nodes.append((event.anchor, values, characters))
            values += 1
            if len(open_nodes) > MAX_DEPTH:
                raise _too_deep(source)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, values_before, characters_before = open_nodes.pop()
            sizes[anchor] = values - values_before, characters - characters_before
        elif isinstance(event, yaml.ScalarEvent):
            values, characters = values + 1, characters + len(event.value)
            sizes[event.anchor] = 1, len(event.value)
