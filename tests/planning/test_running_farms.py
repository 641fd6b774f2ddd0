"""Three farms that state how they really run: far from shore, near their end, and floating."""

import pytest

from moo_owf.farm.load import load_farm
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator
from tests.planning.farms import INPUTS


@pytest.mark.parametrize(
    ("name", "vessel", "least_use"), [("far", "jack_up", 0.5), ("old", "jack_up", 0.6), ("floating", "tugs", 0.3)]
)
def test_current_practice_uses_the_days_that_it_pays_for(name, vessel, least_use):
    instance = LogisticsInstance(**from_farm(load_farm(INPUTS / f"{name}.yaml")))
    lifetimes = Simulator(instance).run(current_decision(instance), 0, range(10))
    index = [each.name for each in instance.vessels].index(vessel)
    assert lifetimes.vessel_days_used[:, index].sum() > least_use * lifetimes.vessel_days[:, index].sum()
    assert lifetimes.yearly()["services_done"].min() > 0.95 and lifetimes.backlog_warning() is None
