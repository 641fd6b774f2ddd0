"""From a bundled name, a file or a farm, and the user's overrides, to a checked instance."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.core.schema import parse
from moo_owf.files.structured import read_mapping
from moo_owf.problems.definition import ProblemDefinition

if TYPE_CHECKING:
    from moo_owf.farm.site import Farm

Warn = Callable[[str], None]

INSTANCE_FORMAT = 1
_SUFFIXES = (".yaml", ".yml", ".json")
_LONGEST_CHAIN = 10


def bundled_instances(definition: ProblemDefinition) -> dict[str, Path]:
    """The instance files that come with a problem, by the names that `instance=` takes."""
    return {path.stem: path for path in sorted(definition.data_dir.glob("*")) if path.suffix in _SUFFIXES}


def load_instance(
    definition: ProblemDefinition,
    instance: str | Mapping[str, Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    farm: "str | Farm | None" = None,
    warn: Warn = lambda text: None,
) -> Any:
    """Read or derive an instance, lay overrides over it, and check it.

    Parameters
    ----------
    definition
        The problem.
    instance
        A bundled name, a file, or a file's content. By default, the problem's default instance.
    overrides
        Fields that replace those of the instance; see `merge`.
    farm
        A farm, or its file, to derive the instance from, in place of `instance`.
    warn
        Called with each remark on how the files were read.

    Returns
    -------
    An object of the problem's `instance_type`.
    """
    if farm is not None and instance is not None:
        raise InputError(f"farm={farm!r} and instance={shorten(instance)} both give the instance; keep one")
    source = ""
    if farm is not None:
        from moo_owf.farm.load import load_farm
        from moo_owf.pricing.passed_over import passed_over_notes

        site = load_farm(Path(farm).expanduser()) if isinstance(farm, str) else farm
        data, source = definition.load_derive()(site), f"derived from {site.path}"
        for remark in (
            *map(site.without_folder, site.warnings),
            *site.files_read,
            *passed_over_notes(site, definition.name),
        ):
            warn(remark)
    elif isinstance(instance, Mapping):
        data = _resolve(definition, dict(instance), Path(), "instance", warn)
    elif (name := definition.default_instance if instance is None else instance) is None:
        data = {}
    else:
        data = _read(definition, name, Path(), warn)
        source = "" if name in bundled_instances(definition) else name
    data = merge(data, overrides or {}, "problem")
    checked = parse(definition.instance_type, data, "problem", source)
    for file in (data[key] for key in definition.path_fields if isinstance(data.get(key), str)):
        for warning in definition.file_warnings(checked, Path(file).expanduser()):
            warn(warning)
    return checked


def merge(base: Any, change: Any, key: str) -> Any:
    """`change` laid over `base`. A mapping addresses the items of a list by name, or else by position from 0."""
    if not isinstance(change, Mapping):
        return change
    if isinstance(base, Mapping):
        return {
            **base,
            **{name: merge(base.get(name), value, f"{key}.{name}") for name, value in change.items()},
        }
    if not isinstance(base, list | tuple):
        return dict(change)
    items = list(base)
    indices = {str(index): index for index in range(len(items))}
    names = {str(item.get("name")): index for index, item in enumerate(items) if isinstance(item, Mapping)}
    for name, value in change.items():
        index = names.get(str(name), indices.get(str(name)))
        if index is None:
            hint = suggest(str(name), set(names) - {"None"})
            raise InputError(f"{key}.{name}: no such item; the list has {len(items)}, counted from 0. {hint}")
        items[index] = merge(items[index], value, f"{key}.{name}")
    return items


def _read(definition: ProblemDefinition, name: str, folder: Path, warn: Warn, depth: int = 0) -> dict[str, Any]:
    bundled = bundled_instances(definition)
    path = bundled.get(name, folder / Path(name).expanduser())
    if not path.exists():
        raise InputError(
            f"instance={name!r} is neither a file nor a bundled instance of {definition.name}. "
            + suggest(name, bundled)
        )
    return _resolve(definition, read_mapping(path, warn), path.parent, path, warn, depth)


def _resolve(
    definition: ProblemDefinition, data: dict[str, Any], folder: Path, source: object, warn: Warn, depth: int = 0
) -> dict[str, Any]:
    version = data.pop("format", INSTANCE_FORMAT)
    if str(version) != str(INSTANCE_FORMAT):
        raise InputError(f"{source} has format {version!r}; this moo_owf reads {INSTANCE_FORMAT}. Upgrade it.")
    for key in definition.path_fields:
        if isinstance(data.get(key), str):
            data[key] = str(folder / Path(data[key]).expanduser())
    parent = data.pop("extends", None)
    if parent is None:
        return data
    if depth >= _LONGEST_CHAIN:
        raise InputError(f"{source}: extends={parent!r} goes round in a circle, or through too many files")
    return merge(_read(definition, str(parent), folder, warn, depth + 1), data, str(source))
