"""A job from Python's keywords, as the command line would compose it."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from moo_owf.jobs.compose import compose_groups
from moo_owf.jobs.job import Config, Job, prepare
from moo_owf.problems.instances import merge

if TYPE_CHECKING:
    from moo_owf.farm.site import Farm


def job_from_choices(problem: str, choices: Mapping[str, Any], farm: "Farm | None" = None) -> Job:
    """Compose and check a job.

    Parameters
    ----------
    problem
        The problem's name.
    choices
        The keywords of `moo_owf.solve`.
    farm
        The farm that `choices` names, if it has been read already.
    """
    keys = dict(choices)
    algorithm, uncertainty = keys.pop("algorithm", None), keys.pop("uncertainty", None)
    settings = dict(algorithm) if isinstance(algorithm, Mapping) else {"name": algorithm}
    groups = {"problem": problem, "algorithm": settings.pop("name", None), "uncertainty": uncertainty}
    config = merge(compose_groups({group: name for group, name in groups.items() if name}), {"algorithm": settings}, "")
    for key, value in keys.items():
        steps = key.split(".")
        if steps[0] not in Config.model_fields:
            steps.insert(0, "problem")
        place = config
        for step in steps[:-1]:
            if not isinstance(place.get(step), dict):
                place[step] = {}
            place = place[step]
        place[steps[-1]] = _plain(value)
    return prepare(config, farm)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
