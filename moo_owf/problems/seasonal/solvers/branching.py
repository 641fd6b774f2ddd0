"""Branch and bound on blocks.

A node fixes some periods as blocks or not, by a window on the critical ages. A period not yet decided is left to the
best age policy. Every schedule below the node is one of those age policies, so value iteration's lower bracket bounds
them all. The models are van Gelder's (2023) p-BRP with delay and p-MBRP, which he solves as MILPs.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.seasonal.model import joint, rates_kernel
from moo_owf.problems.seasonal.model.arrays import INFINITE_AGE, Model, block_ages, gaps_before
from moo_owf.problems.seasonal.model.costing import JOINT_REPAIR_STATE_PERIODS, cost_independently, cost_policy
from moo_owf.problems.seasonal.model.incumbent import Incumbent, depth_first
from moo_owf.problems.seasonal.model.policy import Policy, joint_age_policy
from moo_owf.problems.seasonal.model.single_component_kernel import respond

# A sweep then takes some 30 ms, and a search needs thousands.
MAX_DELAYED_STATE_PERIODS = 3_000_000


class Window(NamedTuple):
    """Critical ages lie from `earliest` to `latest`. A period is undecided while they are 1 and INFINITE_AGE."""

    earliest: np.ndarray
    latest: np.ndarray

    def narrowed(self, cell: int | tuple[int, int], earliest: int, latest: int) -> "Window":
        window = Window(self.earliest.copy(), self.latest.copy())
        window.earliest[cell], window.latest[cell] = earliest, latest
        return window

    @property
    def undecided(self) -> np.ndarray:
        return (self.earliest == 1) & (self.latest == INFINITE_AGE)


def search_delayed_blocks(model: Model, maintained: np.ndarray, best: Incumbent, control: Control) -> float:
    """Search the schedules that give blocks to just the `maintained` [component], with joint repairs.

    Better schedules are offered to `best`. Returns a bound on what is left unsearched, or infinity.
    """
    reach = [len(model.setup) if each else INFINITE_AGE for each in maintained]
    # A part that runs to failure gets older, so that some choices outgrow the size that the instance was let in at.
    if not joint.fits(model, reach, JOINT_REPAIR_STATE_PERIODS):
        return 0.0
    cheap_first = np.argsort(model.preventive.sum(axis=0) + model.setup, kind="stable")
    cells = [(int(k), int(t)) for t in cheap_first for k in np.flatnonzero(maintained & model.plannable[:, t])]
    unsettled = [np.inf]

    def expand(node: tuple[Window, int, np.ndarray | None]) -> tuple[float, list]:
        window, depth, values = node
        if ((window.earliest < INFINITE_AGE).any(axis=1) != maintained).any():
            return np.inf, []
        process = joint.JointProcess(model, Policy(window.latest, None, window.earliest), reach, control)
        if values is not None:
            process.values[:] = values
        process.iterate(best.cutoff, until_below=True)
        if process.lower >= best.cutoff:
            return process.lower, []
        if depth == len(cells):
            costing = cost_policy(model, Policy(window.latest), control)
            assert costing is not None
            best.offer(costing)
            if costing.actions is None and len(maintained) > 1:
                unsettled.append(process.lower)
            return process.lower, []
        return process.lower, [
            (window.narrowed(cells[depth], age, age), depth + 1, process.values) for age in (1, INFINITE_AGE)
        ]

    free = joint_age_policy(model, maintained, None)
    return min(depth_first((Window(free.allowed_from, free.ages), 0, None), expand, best, control), *unsettled)


def search_modified_blocks(model: Model, best: Incumbent, control: Control) -> float:
    """Search one component's blocks, and then their critical ages.

    Better policies are offered to `best`. Returns a bound on what is left unsearched, or infinity.
    """
    periods = len(model.setup)
    prices = rates_kernel.prices_among(model, 0, np.ones((3, periods)), 0.0)

    def expand(window: Window) -> tuple[float, Sequence[Window]]:
        blocks, undecided = window.latest < INFINITE_AGE, window.undecided
        window = window._replace(latest=np.where(blocks, np.minimum(window.latest, gaps_before(blocks)), INFINITE_AGE))
        response = respond(model, 0, prices, *window, best.cutoff)
        if response.lower >= best.cutoff:
            return response.lower, []
        wanted = np.where(undecided, response.ages, INFINITE_AGE)
        if blocks.any() and wanted.min() == INFINITE_AGE:
            best.offer(cost_independently(model, response.ages[None]))
        if undecided.any():
            t = int(wanted.argmin() if wanted.min() < INFINITE_AGE else undecided.argmax())
            return response.lower, [window.narrowed(t, INFINITE_AGE, INFINITE_AGE), window.narrowed(t, 1, periods)]
        t = int((window.latest - window.earliest).argmax())
        first, last = window.earliest[t], window.latest[t]
        middle = (first + last) // 2
        halves = [window.narrowed(t, first, middle), window.narrowed(t, middle + 1, last)]
        return response.lower, halves if first < last else []

    return depth_first(Window(block_ages(model.plannable[0]), np.full(periods, INFINITE_AGE)), expand, best, control)
