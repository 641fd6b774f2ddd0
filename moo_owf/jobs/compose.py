"""Hydra's config groups for callers outside the command line."""

import threading
from collections.abc import Iterable, Sequence
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import Any

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.paths import CONFIG_DIR

GROUPS = ("problem", "algorithm", "uncertainty", "benchmark", "experiment")
_COMPOSING = threading.Lock()


def group_options(group: str, extra_dirs: Iterable[Path] = ()) -> set[str]:
    """The names of a config group's files, both bundled and in the user's `extra_dirs`."""
    return {path.stem for folder in (CONFIG_DIR, *extra_dirs) for path in (folder / group).glob("*.yaml")}


def check_option(group: str, option: str, extra_dirs: Iterable[Path] = ()) -> None:
    """Refuse an option that the config group lacks, and suggest the nearest."""
    options = group_options(group, extra_dirs)
    if option not in options:
        own = f" A pymoo class is run as {group}=pymoo {group}.class=MODULE.CLASS." if "pymoo" in options else ""
        raise InputError(f"{group}={option!r} is not known. {suggest(option, options)}{own}")


def compose_groups(choices: dict[str, str | Sequence[str]]) -> dict[str, Any]:
    """The config that these group choices give. Users' values are laid over it later, so they stay text."""
    overrides = []
    for group, choice in choices.items():
        options = [choice] if isinstance(choice, str) else list(choice)
        for option in options:
            check_option(group, option)
        overrides.append(f"{group}={choice if isinstance(choice, str) else '[' + ','.join(options) + ']'}")
    return deepcopy(_composed(tuple(overrides)))


@cache
def _composed(overrides: tuple[str, ...]) -> dict[str, Any]:
    """Hydra takes longer than many a small job."""
    from hydra import compose, initialize_config_dir
    from hydra.core.global_hydra import GlobalHydra
    from omegaconf import OmegaConf

    # Hydra composes through one global object. The caller may be a Hydra application, whose own is put back.
    with _COMPOSING:
        outer = GlobalHydra.instance()
        application = outer.hydra
        outer.clear()
        try:
            with initialize_config_dir(str(CONFIG_DIR), version_base="1.3"):
                config: Any = OmegaConf.to_container(compose("config", list(overrides)), resolve=True)
        finally:
            outer.clear()
            if application is not None:
                outer.initialize(application)
            GlobalHydra.set_instance(outer)
    return config
