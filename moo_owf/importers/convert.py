"""From a source to a farm folder that appears whole or not at all."""

import contextlib
import re
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from moo_owf.core.errors import InputError, shorten
from moo_owf.core.schema import parse
from moo_owf.core.wording import listed
from moo_owf.farm.load import load_farm
from moo_owf.farm.site import Farm
from moo_owf.files.atomic import write_text
from moo_owf.files.structured import MAX_JSON_BYTES, read_structured
from moo_owf.files.text import decode, read_bytes
from moo_owf.importers.draft import FARM_FILE, Draft
from moo_owf.importers.summary import Fate, Summary
from moo_owf.importers.windio.system import WINDIO_KEYS, draft_from_windio
from moo_owf.importers.wombat.charters import extend_short_charters
from moo_owf.importers.wombat.scenario import WOMBAT_KEYS, draft_from_wombat
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance

SUMMARY_FILE = "import_summary.txt"
# Found in the text, since WAVES writes Python's own tags, which are not read.
_WAVES_KEY = re.compile(r"""^wombat_config *:[ "']*([^"'#\r\n]*)""", re.MULTILINE)


class Imported(NamedTuple):
    """The farm as it reads back from its new folder, and what became of each part of the source."""

    farm: Farm
    summary: Summary


def import_farm(source: Path, folder: Path) -> Imported:
    """Write a farm folder from a WOMBAT project or a windIO file.

    Parameters
    ----------
    source
        A WOMBAT config, a WOMBAT project's folder with one config, or a windIO wind energy system or wind farm.
    folder
        Where to write. It must be new or empty, and an InputError leaves it as it was.

    Returns
    -------
    The farm and the summary, which is also saved in the folder.
    """
    try:
        _refuse_existing(folder)
        draft = _draft_of_project(source) if source.is_dir() else _draft_of(source)
        nearest = next(each for each in folder.absolute().parents if each.is_dir())
        with tempfile.TemporaryDirectory(prefix=".import-", dir=folder if folder.is_dir() else nearest) as scratch:
            staged = Path(scratch) / "farm"
            farm = _write_and_read_back(draft, staged, source)
            _move(staged, folder)
    except OSError as error:
        raise InputError(f"{source} cannot be imported into {folder}: {error.strerror}") from None
    return Imported(replace(farm, path=folder / FARM_FILE), draft.summary)


def _refuse_existing(folder: Path) -> None:
    if (folder.exists() or folder.is_symlink()) and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists already, and import overwrites nothing. Choose a new or empty folder.")


def _keys_of(path: Path) -> set[str]:
    if waves := _WAVES_KEY.search(decode(read_bytes(path, MAX_JSON_BYTES), path)):
        name = waves[1].strip()
        config = shorten(name) if name.endswith((".yaml", ".yml")) else "which must be saved as a file"
        raise InputError(f"{path} is the top file of a WAVES project. Import its wombat_config, {config}.")
    content = read_structured(path, includes=True)
    return set(content) if isinstance(content, dict) else set()


def _draft_of_project(project: Path) -> Draft:
    """The folder's one WOMBAT config. Other tools' files may lie beside it."""
    folders = (project / "project" / "config", project / "config", project)
    configs, unreadable = [], []
    for path in sorted(path for each in folders for pattern in ("*.yaml", "*.yml") for path in each.glob(pattern)):
        try:
            if _keys_of(path) & WOMBAT_KEYS:
                configs.append(path)
        except InputError as error:
            unreadable.append((path.name, error))
    if unreadable and not configs:
        raise unreadable[0][1]
    if len(configs) != 1:
        found = (
            f"the configs {listed([str(each.relative_to(project)) for each in configs])}" if configs else "no config"
        )
        raise InputError(f"{project} is a folder with {found}. Give one WOMBAT config or windIO file.")
    draft = draft_from_wombat(configs[0])
    draft.summary.add_each(Fate.LEFT_OUT, "Files that cannot be read as a config", (name for name, _ in unreadable))
    return draft


def _draft_of(source: Path) -> Draft:
    keys = _keys_of(source)
    if keys & WOMBAT_KEYS:
        return draft_from_wombat(source)
    if keys & WINDIO_KEYS:
        return draft_from_windio(source)
    raise InputError(
        f"{source} is neither a WOMBAT config, which has service_equipment and project_capacity and lies in "
        "project/config, nor a windIO file, which has wind_farm or layouts."
    )


def _write_and_read_back(draft: Draft, staged: Path, source: Path) -> Farm:
    def without_folder(text: str) -> str:
        return text.replace(str(staged / "_")[:-1], "")

    def read_back() -> Farm:
        try:
            return load_farm(staged)
        except InputError as error:
            raise InputError(f"{source} gives a farm that cannot be used. {without_folder(str(error))}") from None

    draft.write(staged)
    farm = read_back()
    site = farm.description
    names_by_table = {
        "layout.csv": farm.turbines,
        "components.csv": [each.name for each in site.components],
        "services.csv": [each.name for each in site.services],
    }
    for name, names in names_by_table.items():
        written = draft.tables[name].iloc[:, 0] if name in draft.tables else ()
        if lost := sorted(set(written) - set(names)):
            raise InputError(f"{source}: the name {lost[0]!r} would not be read back from {name} as it is. Rename it.")
    if site.vessels:
        try:
            instance = parse(LogisticsInstance, from_farm(farm))
        except InputError as error:
            draft.summary.add(Fate.OBSTACLE, without_folder(str(error)))
        else:
            if extend_short_charters(instance, draft):
                draft.write_farm_file(staged)
                farm = read_back()
    warnings = tuple(map(without_folder, farm.warnings))
    for warning in warnings:
        draft.summary.warn(warning)
    write_text(staged / SUMMARY_FILE, draft.summary.text())
    return replace(farm, warnings=warnings)


def _move(staged: Path, folder: Path) -> None:
    """An empty folder that exists is filled and not replaced, since a shell may stand in it."""
    if not folder.is_dir():
        folder.parent.mkdir(parents=True, exist_ok=True)
        staged.rename(folder)
        return
    if any(each.name != staged.parent.name for each in folder.iterdir()):
        _refuse_existing(folder)
    with contextlib.ExitStack() as undo:
        for file in list(staged.iterdir()):
            undo.callback((folder / file.name).unlink, missing_ok=True)
            shutil.move(file, folder / file.name)
        undo.pop_all()
