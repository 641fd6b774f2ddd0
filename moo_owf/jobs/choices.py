"""A job from Python's keywords, as the command line would compose it."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from moo_owf.core.errors import InputError, shorten
from moo_owf.jobs.compose import compose_groups
from moo_owf.jobs.job import Config, Job, prepare
from moo_owf.problems.instances import merge

if TYPE_CHECKING:
    from moo_owf.farm.site import Farm


def job_from_choices(problem: Any, choices: Mapping[str, Any], farm: "Farm | None" = None) -> Job:
    """Compose and check a job.

    Parameters
    ----------
    problem
        The problem's name, a mapping of its keys, or a pymoo problem.
    choices
        The keywords of `moo_owf.solve`.
    farm
        The farm that `choices` names, if it has been read already.
    """
    keys = dict(choices)
    groups = {"problem": _group_keys(problem), "algorithm": _group_keys(keys.pop("algorithm", None))}
    if "algorithm.class" in keys:
        groups["algorithm"].setdefault("name", "pymoo")
    names = {group: values.pop("name", None) for group, values in groups.items()}
    # A result's stored config has the content of its uncertainty cases, and not their names.
    if not isinstance(keys.get("uncertainty"), Mapping):
        names["uncertainty"] = keys.pop("uncertainty", None)
    config = compose_groups({group: name for group, name in names.items() if name})
    config = merge(config, {group: _plain(values) for group, values in groups.items()}, "")
    for key, value in keys.items():
        steps = key.split(".")
        if steps[0] not in Config.model_fields:
            steps.insert(0, "problem")
        node = config
        for step in steps[:-1]:
            if not isinstance(node.get(step), dict):
                node[step] = {}
            node = node[step]
        node[steps[-1]] = _plain(value)
    return prepare(config, farm)


def _group_keys(choice: Any) -> dict[str, Any]:
    """The keys that a name, a mapping, or a pymoo class in any form stands for."""
    if choice is None or (isinstance(choice, str) and "." not in choice):
        return {"name": choice} if choice else {}
    keys = dict(choice) if isinstance(choice, Mapping) else {"class": choice}
    return {"name": "pymoo", **keys} if "class" in keys else keys


def _plain(value: Any) -> Any:
    if isinstance(value, xr.Dataset):
        if "decision" not in value:
            raise InputError(f"a dataset stands for its variable `decision`, but this one has {shorten(list(value))}")
        return _plain(value["decision"])
    if isinstance(value, Mapping):
        # pymoo's classes want their arrays as they are.
        return {key: dict(each) if _are_options(key, each) else _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, np.ndarray | np.generic | xr.DataArray):
        return np.asarray(value).tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _are_options(key: Any, value: Any) -> bool:
    return key == "options" and isinstance(value, Mapping)
