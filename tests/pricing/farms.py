"""A farm as the five models see it, played in the simulator."""

from dataclasses import replace

from moo_owf.core.policy import RunToFailure
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator


def simulated_costs(farm, proposal, lifetimes):
    """Each lifetime's yearly cost of a proposal's components, when run to failure and under its policy.

    Other rows, services, the pool, planned vessels' hire and the keys that no model follows are left out.
    """
    site = farm.description
    keys = {"services": (), "discount_rate": 0, "fixed_year_cost": 0, "technician_year_cost": 0}
    keys["logistics"] = site.logistics.model_copy(update={"components": proposal.components, "bounds": None})
    data = from_farm(replace(farm, description=site.model_copy(update=keys), open_jobs=()))
    del data["uncertainty"]
    for vessel in data["vessels"]:
        vessel |= {"booked": (), "no_orders_last_days": 0} | ({} if "charter" in vessel else {"day_rate": 0})
    instance = LogisticsInstance(**data)
    decisions = [current_decision(instance).playing(each) for each in (RunToFailure(), proposal.policy)]
    found = Simulator(instance).run_many(decisions, 0, range(lifetimes))
    return [each.yearly()["profit_loss"] - each.yearly()["holding_cost"] for each in found]
