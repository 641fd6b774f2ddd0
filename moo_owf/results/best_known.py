"""The best known fronts of bundled instances, which `python -m tools.best_known` writes."""

from collections.abc import Sequence

import numpy as np

from moo_owf.core.checksum import checksum
from moo_owf.core.paths import PROBLEM_DATA_DIR
from moo_owf.core.schema import Parameters
from moo_owf.files.structured import read_mapping

BEST_KNOWN_DIR = PROBLEM_DATA_DIR / "best_known"
REPORT_SEED = 0  # of the lifetimes on which simulated fronts were judged


def fingerprint(instance: Parameters) -> str:
    """What tells an instance from all others, whatever its sample. A new field with a default leaves it as it is."""
    return checksum(instance.model_dump(mode="json", exclude_defaults=True, exclude={"replications"}))


def best_known_front(problem: str, instance: Parameters, objectives: Sequence[str]) -> np.ndarray | None:
    """The front's values with their own signs, shape (points, objectives), or None if none is bundled."""
    for file in sorted(BEST_KNOWN_DIR.glob(f"{problem}*.json")):
        front = read_mapping(file)
        same = front["problem"] == problem and set(front["objectives"]) == set(objectives)
        if same and front["fingerprint"] == fingerprint(instance):
            return np.array([[each["values"][name] for name in objectives] for each in front["solutions"]])
    return None
