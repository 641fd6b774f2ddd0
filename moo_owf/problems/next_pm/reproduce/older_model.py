"""NextPM, the earlier model that Table 3 compares with, for new components and one set-up cost d.

Component j is given a month t, and fails and is repaired any number of times until then. A failure after a life of
u months costs g_j + d, but is credited the share (u / t)^λ of a planned replacement, which it has made less urgent:

    C_j(t) = h_j + E Σ (g_j + d - (u / t)^λ (h_j + d)),   over the failures up to month t.

The months minimise Σ_j C_j(t_j) / t_j plus d / t for each month t in use. A month is open to a component only if
C_j(t) and the failures after it cost no more than running to failure up to the horizon. The month after the horizon is
always open. The next visit is the earliest of the months.

This is a reconstruction. The 2023 paper gives only the model's inputs and results, and the formulas and λ have not been
checked against the text of the reference. Lives are in whole months, and any month up to the horizon may be chosen.

Reference: Yu, Patriksson and Sagitov, Wind Energy Science 6, 949-959, 2021, https://doi.org/10.5194/wes-6-949-2021.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moo_owf.problems.next_pm.model.instance import NextPMInstance, Visit
from moo_owf.problems.next_pm.model.lives import failure_chances, field_of, first_failure_chances

CREDIT_POWER = 3  # λ


class OlderPlan(NamedTuple):
    """The next visit, and the cost per month of the whole schedule that begins with it."""

    visit: Visit
    cost: float


def older_plan(instance: NextPMInstance) -> OlderPlan:
    """The model's optimum, found by trying every way to group the components into visits."""
    months = np.arange(1, instance.horizon + 2)
    rates, setup = _interval_costs(instance) / months, instance.preventive_setup_cost / months

    def best_month(group: list[int]) -> tuple[int, float, list[int]]:
        together = setup + rates[group].sum(axis=0)
        return int(months[together.argmin()]), float(together.min()), group

    schedules = ([best_month(group) for group in groups] for groups in _groupings(list(range(len(rates)))))
    schedule = min(schedules, key=lambda visits: sum(cost for _, cost, _ in visits))
    month = min(schedule)[0]
    indices = sorted(index for own, _, group in schedule if own == month for index in group)
    visit = Visit(month=month, replace=tuple(instance.component_names[index] for index in indices))
    return OlderPlan(visit if month <= instance.horizon else Visit(month=None), sum(cost for _, cost, _ in schedule))


def _interval_costs(instance: NextPMInstance) -> np.ndarray:
    """C as [component, month - 1], up to the month after the horizon; infinite where a month is not open."""
    horizon, setup, new = instance.horizon, instance.preventive_setup_cost, np.zeros(len(instance.components))
    longer, months = instance.model_copy(update={"horizon": horizon + 1}), np.arange(1.0, horizon + 2)
    failure = field_of(instance.components, "corrective_cost")[:, None] + setup
    planned = field_of(instance.components, "preventive_cost")[:, None]
    failures = np.pad(failure_chances(longer, new).cumsum(axis=1), ((0, 0), (1, 0)))  # up to month 0, 1, ...
    # A life of u months ends by month t for each part that was fitted by month t - u, the first one included.
    lives = first_failure_chances(longer, new) * months**CREDIT_POWER
    powers = np.array(
        [np.convolve(life, 1 + count)[: horizon + 1] for life, count in zip(lives, failures, strict=True)]
    )
    costs = planned + failure * failures[:, 1:] - (planned + setup) * powers / months**CREDIT_POWER
    avoided = failure * (failures[:, [horizon]] - failures[:, horizon - 1 :: -1])
    costs[:, :horizon][costs[:, :horizon] > avoided] = np.inf
    return costs


def _groupings(items: list[int]) -> Iterator[list[list[int]]]:
    if not items:
        yield []
        return
    for groups in _groupings(items[1:]):
        yield [[items[0]], *groups]
        for index, group in enumerate(groups):
            yield [*groups[:index], [items[0], *group], *groups[index + 1 :]]
