"""A farm's next visits, played in the hourly simulator."""

from dataclasses import replace

import numpy as np

import moo_owf
from moo_owf.farm.load import load_farm
from moo_owf.results.answer import answer_of
from moo_owf.simulation.derive import from_farm


def beside_the_simulator(path, lifetimes):
    """The result, and the simulated yearly cost of its components when run to failure and under its orders.

    Services and the other rows are left out, and so is the hire of vessels that are there anyway.
    """
    planned, farm = moo_owf.solve("next_pm", farm=path, n_jobs=1), load_farm(path)
    proposal, stated = answer_of(planned).proposal, farm.description
    covered = stated.logistics.model_copy(update={"components": proposal.components})
    instance = from_farm(replace(farm, description=stated.model_copy(update={"services": (), "logistics": covered})))
    del instance["uncertainty"]  # the model takes the lives as known
    decisions = ["run_to_failure", {"policy": proposal.policy.model_dump(mode="json")}]
    result = moo_owf.solve(
        "logistics", instance=instance, algorithm="evaluate", decision=decisions, replications=lifetimes, n_jobs=1
    )
    standing = sum(365 * each.day_rate * np.mean(each.count) for each in stated.vessels)
    lost = result["production_loss"] * stated.electricity_price_per_mwh
    return planned, (result["material_cost"] + result["vessel_cost"] - standing + lost).values
