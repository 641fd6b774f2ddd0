"""Judge a stored run for a sweep's comparison."""

import numpy as np
import xarray as xr

from moo_owf.core.control import Control
from moo_owf.jobs.registry import OWN_PROBLEM, find_problem
from moo_owf.jobs.run import judge
from moo_owf.problems.instances import load_instance
from moo_owf.results.best_known import REPORT_SEED, best_known_front
from moo_owf.results.dataset import stored
from moo_owf.results.judgement import Judgement, fronts_by_budget, is_simulated
from moo_owf.results.selection import sign_of


def judge_fronts(result: xr.Dataset, report_seed: int, n_jobs: int = -1, control: Control | None = None) -> Judgement:
    """A run's fronts by budget, with the values that they have on the lifetimes of `report_seed`.

    `n_jobs` is the number of workers, and `control` may ask for a stop. Exact values are not computed again.
    """
    if not is_simulated(result):
        return Judgement(fronts_by_budget(result, None), _best_known(result))
    fronts = fronts_by_budget(result, lambda decisions: judge(result, decisions, report_seed, n_jobs, control))
    same_lifetimes = report_seed == REPORT_SEED and not stored(result, "instance").get("replications")
    return Judgement(fronts, _best_known(result) if same_lifetimes else None)


def _best_known(result: xr.Dataset) -> np.ndarray | None:
    """The bundled front of the run's instance, minimised."""
    name, objectives = result.attrs["problem"], stored(result, "objectives")
    if name == OWN_PROBLEM or len(objectives) < 2 or result.attrs.get("constraints", "{}") != "{}":
        return None
    front = best_known_front(name, load_instance(find_problem(name), stored(result, "instance")), objectives)
    return None if front is None else front * [sign_of(result[each]) for each in objectives]
