"""How a population search improved, generation by generation."""

import json
from collections.abc import Sequence

import numpy as np
import xarray as xr

from moo_owf.results.front import hypervolumes
from moo_owf.search.checkpoint import Generation
from moo_owf.search.problem import MaintenanceProblem


def history_dataset(problem: MaintenanceProblem, history: Sequence[Generation]) -> xr.Dataset:
    """The work done and the hypervolume or best score reached, along the dimension `generation`."""
    fronts = [np.array(each.front) for each in history]
    feasible = np.array([each.feasible for each in history])
    data = xr.Dataset(
        {
            "rescored": ("generation", np.array([each.rescored for each in history], np.int8)),
            "evaluations_so_far": ("generation", [each.evaluations for each in history]),
            "simulations_so_far": ("generation", [each.simulations for each in history]),
        },
        coords={"generation": np.arange(1, len(history) + 1)},
    )
    if problem.n_obj > 1:
        volumes = np.zeros(len(history))
        if feasible.any():
            volumes[feasible] = hypervolumes([fronts[index] for index in np.flatnonzero(feasible)])
        attrs = {"long_name": "Hypervolume", "units": "share of the reference box"}
        data["hypervolume"] = ("generation", volumes, attrs)
    else:
        quantity = problem.all_quantities()[problem.objectives[0]]
        best = np.where(feasible, [quantity.sign * front.min() for front in fronts], np.nan)
        data["best_so_far"] = ("generation", best, {"long_name": quantity.label, "units": quantity.unit})
    return data.merge(_anytime_dataset(problem, history))


def is_kept(generation: int) -> bool:
    """Whether a generation's front goes into the result: 1, 2, 4, 8 and so on, whatever the length of the run."""
    return generation.bit_count() == 1


def _anytime_dataset(problem: MaintenanceProblem, history: Sequence[Generation]) -> xr.Dataset:
    """The feasible fronts of the kept generations before the last, one after another along `anytime_point`.

    Exact scores compare as they are. Simulated ones come with their decisions, to be judged on other lifetimes.
    """
    kept = [
        each
        for generation, each in enumerate(history[:-1], 1)
        if is_kept(generation) and each.feasible and (each.genes or not problem.simulated)
    ]
    if not kept:
        return xr.Dataset()
    sizes, quantities = [len(each.front) for each in kept], problem.all_quantities()
    signs = [quantities[name].sign for name in problem.objectives]
    data = xr.Dataset(
        {
            "anytime_evaluations": ("anytime_point", np.repeat([each.evaluations for each in kept], sizes)),
            "anytime_simulations": ("anytime_point", np.repeat([each.simulations for each in kept], sizes)),
            "anytime_values": (("anytime_point", "objective"), np.vstack([each.front for each in kept]) * signs),
        },
        coords={"objective": np.array(problem.objectives, dtype=object)},
    )
    if problem.simulated:
        decisions = [problem.decision(np.array(row)) for each in kept for row in each.genes or ()]
        texts = [json.dumps(each, ensure_ascii=False) for each in decisions]
        data["anytime_decision"] = ("anytime_point", np.array(texts, dtype=object))
    return data
