"""The cases of the paper's section 7, and the curves of its three sensitivity studies."""

from typing import Any

import numpy as np

from moo_owf.problems.instances import load_instance
from moo_owf.problems.next_pm.definition import NEXT_PM
from moo_owf.problems.next_pm.model.instance import NextPMInstance
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.curves import component_curves

TABLE_2_AGES = ((0, 0, 0, 0), (30, 30, 30, 30), (30, 30, 0, 30), (20, 60, 0, 30), (0, 0, 40, 0))
TABLE_3_SETUP_COSTS = (1, 5, 10)
FIGURE_4_INTERVALS = (70, 80, 90, 100)
# The text of section 7.1 says which cost falls in each case, but not how far.
GENERATOR_CASES: dict[str, tuple[float, dict[str, float]]] = {
    "base": (10, {}),
    "set-up 5 and preventive cost 65": (5, {"preventive_cost": 65}),
    "value loss 0.3": (10, {"value_loss": 0.3}),
    "preventive cost 50": (10, {"preventive_cost": 50}),
}
# The paper prices corrective work alone by a value loss so high that no replacement is ever planned.
PROHIBITIVE_VALUE_LOSS = 1e6


def table_2_case(ages: tuple[int, ...], **of_every_component: float) -> tuple[str, NextPMInstance]:
    """A row's name in published.csv, and the paper's turbine at those ages."""
    components = {str(index): {"age": age, **of_every_component} for index, age in enumerate(ages)}
    return f"ages {'/'.join(map(str, ages))}", _instance("four_components", components=components)


def table_3_case(setup_cost: float) -> NextPMInstance:
    """The turbine with preventive costs that ignore age, and one set-up cost for both kinds of work."""
    return _instance("constant_costs", corrective_setup_cost=setup_cost, preventive_setup_cost=setup_cost)


def generator_costs(case: str) -> tuple[np.ndarray, float]:
    """The lower of the generator's real and virtual cost at each age from 0, and its critical age."""
    setup, costs = GENERATOR_CASES[case]
    planner = Planner(_instance("four_components", preventive_setup_cost=setup, components={"generator": costs}))
    curves = component_curves(planner).sel(component="generator")
    return np.minimum(curves["real_cost"].values, curves["virtual_cost"].values), float(curves["critical_age"])


def rotor_rates(value_losses: np.ndarray) -> tuple[np.ndarray, float]:
    """The rotor's long-run cost as [value loss, interval - 1] up to the horizon, and that of never replacing it."""
    free, unit = (Planner(_instance("rotor", components={"rotor": {"value_loss": each}})) for each in (0, 1))
    at_zero, at_one = (each.long_run.rates[0, : each.instance.horizon] for each in (free, unit))
    # Each rate is linear in the value loss.
    return at_zero + np.outer(value_losses, at_one - at_zero), float(free.long_run.corrective_rate[0])


def rotor_visits() -> np.ndarray:
    """The month of a new rotor's visit for each start from 0; NaN for no visit."""
    rotor = _instance("rotor")
    planners = (Planner(rotor.model_copy(update={"start": start})) for start in range(rotor.horizon))
    return np.array([each.best_visit().month for each in planners], dtype=float)


def _instance(name: str, **fields: Any) -> NextPMInstance:
    instance: NextPMInstance = load_instance(NEXT_PM, name, fields)
    return instance
