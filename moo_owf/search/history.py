"""How a population search improved, generation by generation."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from moo_owf.results.front import hypervolumes
from moo_owf.search.checkpoint import Generation
from moo_owf.search.problem import MaintenanceProblem


def history_dataset(problem: MaintenanceProblem, history: Sequence[Generation]) -> xr.Dataset:
    """The work done and the hypervolume or best score reached, along the dimension `generation`."""
    fronts = [np.array(each.front) for each in history]
    data = xr.Dataset(
        {
            "rescored": ("generation", np.array([each.rescored for each in history], np.int8)),
            "evaluations_so_far": ("generation", [each.evaluations for each in history]),
            "simulations_so_far": ("generation", [each.simulations for each in history]),
        },
        coords={"generation": np.arange(1, len(history) + 1)},
    )
    if problem.n_obj > 1:
        attrs = {"long_name": "Hypervolume", "units": "share of the reference box"}
        data["hypervolume"] = ("generation", hypervolumes(fronts), attrs)
    else:
        quantity = problem.quantities()[problem.objectives[0]]
        best = [quantity.sign * front.min() for front in fronts]
        data["best_so_far"] = ("generation", best, {"long_name": quantity.label, "units": quantity.unit})
    return data
