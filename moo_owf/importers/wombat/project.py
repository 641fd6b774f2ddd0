"""The files of a WOMBAT project, found by the names that its config gives."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel

from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.core.schema import parse
from moo_owf.files.structured import read_mapping
from moo_owf.importers.summary import Fate, Summary
from moo_owf.importers.wombat.schema import Config, Equipment, Keys, Subassembly, System

K = TypeVar("K", bound=Keys)
_SECTIONS = ("vessels", "turbines", "substations", "cables", "electrolyzers")
_DATA_SUFFIXES = (".yaml", ".yml", ".csv", ".pqt")
_LONGEST_KEY = 200


def not_modelled(source: object, feature: str, remedy: str) -> InputError:
    """The refusal of a feature of WOMBAT's, by its name."""
    return InputError(f"{source}: {feature} is not modelled. {remedy}")


class Project:
    """A config with the folders around it. Whatever is read through it has its unknown keys listed."""

    def __init__(self, path: Path, summary: Summary) -> None:
        self.path, self.summary = path, summary
        self.root = _root_of(path)
        self.config = self.checked(Config, read_mapping(path, summary.warn), str(path))
        self._used: set[tuple[str, str]] = set()

    def file(self, folder: str, name: str) -> Path:
        path = self.root / folder / name
        if not path.is_file():
            beside = [each.name for each in path.parent.glob("*.*") if each.suffix in _DATA_SUFFIXES]
            raise InputError(f"{self.path} needs {path}, but that file is missing. {suggest(name, beside[:40])}")
        return path

    def mapping(self, folder: str, name: Any, key: str) -> tuple[dict[Any, Any], str]:
        """The keys that the config's `key` holds or names as a file, and where they stand."""
        if isinstance(name, dict):
            return name, f"{self.path}: {key}"
        if not isinstance(name, str) or "\0" in name:
            raise InputError(f"{self.path}: {key}={shorten(name)} must be the name of a file in {folder}")
        path = self.file(folder, name)
        return read_mapping(path, self.summary.warn), str(path)

    def definition(self, section: str, name: str) -> tuple[dict[Any, Any], str]:
        """A name that ends in .yaml or .yml is a file of the folder `section`; any other is a key of the config."""
        if name.endswith((".yaml", ".yml")):
            return self.mapping(section, name, section)
        own = getattr(self.config, section) or {}
        if name not in own:
            raise InputError(
                f"{self.path}: {name!r} is not a key of {section}, and does not end in .yaml. {suggest(name, own)}"
            )
        self._used.add((section, name))
        return own[name], f"{self.path}: {section}.{name}"

    def checked(self, model: type[K], data: dict[Any, Any], source: str) -> K:
        keys = parse(model, data, source=source)
        self.summary.unknown_keys(self.short(source), _unknown_in(keys))
        return keys

    def list_idle(self, keys: Iterable[str]) -> None:
        """Name keys that stand where WOMBAT makes no use of them."""
        self.summary.add_each(Fate.LEFT_OUT, "Keys that do nothing in WOMBAT either, where they stand", keys)

    def vessel(self, name: str) -> Equipment:
        data, source = self.definition("vessels", name)
        vessel = self.checked(Equipment, data, source)
        if vessel.strategy == "downtime":
            raise not_modelled(source, "strategy: downtime", "Use strategy: requests, with a number of waiting jobs.")
        if vessel.method == "turbine":
            raise not_modelled(source, "method: turbine", "Use method: severity.")
        if vessel.speed_reduction_factor:
            raise not_modelled(source, "speed_reduction_factor", "Set it to 0, and lower the vessel's speed instead.")
        return vessel

    def system(self, section: str, name: str) -> tuple[System, dict[str, Subassembly]]:
        """A turbine or a substation, and its subassemblies by their keys."""
        data, source = self.definition(section, name)
        system = parse(System, data, source=source)
        unknown = [f"power_curve.{key}" for key in _unknown_in(system.power_curve)]
        parts = {}
        for key, value in (system.model_extra or {}).items():
            if len(key) > _LONGEST_KEY:
                raise InputError(f"{source}: the key {shorten(key)} passes the limit of {_LONGEST_KEY} characters")
            if isinstance(value, dict):
                parts[key] = parse(Subassembly, value, key, source)
                unknown += [f"{key}.{each}" for each in _unknown_in(parts[key])]
            else:
                unknown.append(key)
        self.summary.unknown_keys(self.short(source), unknown)
        return system, parts

    def list_unused(self) -> None:
        for section in _SECTIONS:
            for name in getattr(self.config, section) or ():
                if (section, name) not in self._used:
                    self.summary.add(Fate.LEFT_OUT, "Definitions that the scenario does not use", f"{section}.{name}")

    def short(self, source: object) -> str:
        """A file's name from the project's folder on, for the summary."""
        return str(source).removeprefix(str(self.root / "_")[:-1])


def _root_of(path: Path) -> Path:
    folder = path.resolve().parent
    if (folder.parent / "windfarm").is_dir() and not (folder.parent / "plant").is_dir():
        raise InputError(
            f"{path}: the folders from before WOMBAT 0.6 (config, windfarm, repair) are not read. Move the files "
            "into project/config, project/plant, turbines, substations, cables and vessels."
        )
    for root in (path.parent.parent.parent, folder.parent.parent, folder.parent, folder):
        if (root / "project" / "plant").is_dir() and root.resolve() in (folder, *folder.parents):
            return root
    raise InputError(f"{path} must lie in project/config of a WOMBAT project, but there is no project/plant near it.")


def _unknown_in(value: Any) -> Iterator[str]:
    if isinstance(value, BaseModel):
        yield from value.model_extra or ()
        for key in type(value).model_fields:
            yield from (f"{key}.{inner}" for inner in _unknown_in(getattr(value, key)))
    elif isinstance(value, tuple):
        for each in value:
            yield from _unknown_in(each)
