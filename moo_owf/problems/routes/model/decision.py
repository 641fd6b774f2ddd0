"""A plan as users give and read it, and the checks on the way in."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.schema import Index, Parameters, Share, parse
from moo_owf.problems.routes.model.campaigns import CampaignModel
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Model, Plan
from moo_owf.problems.routes.model.thesis import ThesisModel


def model_for(instance: RoutesInstance) -> Model:
    """The costing that the instance asks for: by campaigns if it has their terms, and else as in the thesis."""
    return ThesisModel(instance) if instance.campaigns is None else CampaignModel(instance)


class Decision(Parameters):
    """A plan as plain lists, which leave out the last period."""

    routes: tuple[tuple[Index, ...], ...]  # [period]: the routes sailed
    actions: tuple[tuple[tuple[Share, ...], ...], ...]  # [turbine][component][period]: the factor, or 0


def report_plan(model: Model, plan: Plan) -> dict[str, Any]:
    """The plan as the plain data of a `Decision`, with factors in place of levels."""
    # As objects, so that a large plan shares a few numbers instead of holding a float for each entry.
    factors = np.array([0, *model.instance.factors], dtype=object)
    return {"routes": [np.flatnonzero(row).tolist() for row in plan.sailed], "actions": factors[plan.actions].tolist()}


def reported_plan(model: Model, decision: Mapping[str, Any]) -> Plan:
    """The inverse of `report_plan`. It checks nothing, which would take seconds on a large farm."""
    plan = model.no_work()
    for period, routes in enumerate(decision["routes"]):
        plan.sailed[period, routes] = True
    plan.actions[:] = np.searchsorted(model.factors, decision["actions"])
    return plan


def parse_plan(instance: RoutesInstance, raw: Any, key: str) -> Plan:
    """Check a decision that a user gave.

    Parameters
    ----------
    instance
        The instance that the decision is for.
    raw
        The plain data of a `Decision`.
    key
        The name of the decision in messages.

    Returns
    -------
    The plan. An InputError names the first entry that is malformed or the first constraint that is broken.
    """
    model, decision = model_for(instance), parse(Decision, raw, key)
    plan = Plan(_sailed(model, decision, f"{key}.routes"), _actions(model, decision, f"{key}.actions"))
    if violation := model.violation(plan):
        raise InputError(f"{key} is infeasible: {violation}")
    return plan


def _sailed(model: Model, decision: Decision, key: str) -> np.ndarray:
    count = len(model.route_turbines)
    sailed = np.zeros((model.steps, count), dtype=bool)
    _require_length(decision.routes, model.steps, key, "period but the last")
    for period, routes in enumerate(decision.routes):
        for route in routes:
            if route >= count:
                raise InputError(f"{key}.{period} has the index {route}, but routes count from 0 to {count - 1}")
            if sailed[period, route]:
                raise InputError(f"{key}.{period} has route {route} twice; list it once")
            sailed[period, route] = True
    return sailed


def _actions(model: Model, decision: Decision, key: str) -> np.ndarray:
    turbines, components = model.initial_ages.shape
    _require_length(decision.actions, turbines, key, "turbine")
    for turbine, rows in enumerate(decision.actions):
        _require_length(rows, components, f"{key}.{turbine}", "component")
        for component, row in enumerate(rows):
            _require_length(row, model.steps, f"{key}.{turbine}.{component}", "period but the last")
    factors = np.array(decision.actions)
    for index in np.argwhere(~np.isin(factors, model.factors))[:1]:
        raise InputError(
            f"{key}.{'.'.join(map(str, index))}={factors[tuple(index)]}: must be 0 or one of "
            f"rejuvenation_factors={list(model.instance.factors)}"
        )
    return np.searchsorted(model.factors, factors).astype(np.int8)


def _require_length(items: tuple[Any, ...], length: int, key: str, what: str) -> None:
    if len(items) != length:
        raise InputError(f"{key} has {len(items)} items; give {length}, one for each {what}")
