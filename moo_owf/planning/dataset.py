"""A plan as the dataset that `moo_owf.plan` returns."""

import json
import math

import numpy as np
import xarray as xr

from moo_owf.planning.plan import Plan
from moo_owf.problems.logistics.report.measures import quantities_in
from moo_owf.results.dataset import ERROR_SUFFIX


def plan_dataset(plan: Plan) -> xr.Dataset:
    """The policies along the dimension `policy`, with NaN for one not played. The attribute `plan` is plan.json."""
    data = xr.Dataset(coords={"policy": [policy.name for policy in plan.policies]})
    texts = {
        "instruction": [policy.instruction for policy in plan.policies],
        "reason": [policy.reason or "" for policy in plan.policies],
        "decision": [json.dumps(policy.decision, ensure_ascii=False) for policy in plan.policies],
    }
    for name, column in texts.items():
        data[name] = ("policy", np.array(column, object))
    values = [{**(policy.values or {}), "saving": policy.saving} for policy in plan.policies]
    errors = [{**(policy.standard_errors or {}), "saving": policy.saving_standard_error} for policy in plan.policies]
    for name, quantity in quantities_in(plan.currency).items():
        for suffix, figures in (("", values), (ERROR_SUFFIX, errors)):
            numbers = np.array([each.get(name, math.nan) for each in figures], float)
            data[name + suffix] = ("policy", numbers, {"long_name": quantity.label, "units": quantity.unit})
    return data.assign_attrs(
        format=plan.format,
        recommended=plan.recommended or "",
        lifetimes=plan.lifetimes,
        seed=plan.seed,
        summary=" ".join(plan.summary),
        plan=plan.model_dump_json(),
    )


def plan_of(data: xr.Dataset) -> Plan:
    """The whole plan that a dataset from `plan_dataset` holds."""
    return Plan.model_validate_json(data.attrs["plan"])
