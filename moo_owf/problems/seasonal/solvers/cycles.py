"""The best block schedule without delayed repair: the cheapest closed path that is one cycle long.

Value iteration gives a least cost for any year, and reduced costs of at least zero on all arcs. A schedule costs
that much more than the bound as its reduced costs add up to. Few nodes end a path that stays within the incumbent's
gap, and from each of those the cycle is closed.

For values V [period of the year, node] and g = min(TV - V) over a year's sweep T, an arc from x to y in period t has
the reduced cost c + V(t + 1, y) - V(t, x) >= 0. Round a closed path of m years the values cancel, which leaves its
cost less m g. This is the potential method for minimum mean cycles (Ahuja, Magnanti and Orlin, Network Flows, ch. 5).
"""

import math

import numpy as np

from moo_owf.core.control import Control, Stopped
from moo_owf.problems.seasonal.model.arrays import ONCE_RULE, PRECISION, Model, block_ages
from moo_owf.problems.seasonal.model.costing import cost_independently
from moo_owf.problems.seasonal.model.incumbent import Incumbent
from moo_owf.problems.seasonal.model.policy import running_to_failure
from moo_owf.problems.seasonal.solvers import cycle_kernel
from moo_owf.problems.seasonal.solvers.cycle_kernel import Frontier, Graph

MAX_NODES = 3_200_000  # in one period
MAX_VALUES = 45_000_000
MAX_ARCS = 200_000_000
# More sweeps leave fewer paths to try, so a small graph gets many.
_SWEEP_WORK = 1e9  # arcs over all sweeps
_FEWEST_SWEEPS, _MOST_SWEEPS = 5, 200
_DAMPING = 0.7
_PROHIBITIVE = 1e6  # a block in a closed period costs this many of the dearest jobs; infinity would give NaN


def graph_fits(model: Model, components: int) -> bool:
    """Whether the graph for so many components with blocks stays within the limits on memory and time."""
    periods = len(model.setup)
    nodes = periods**components
    return nodes <= MAX_NODES and nodes * (periods // model.years + 1) <= MAX_VALUES and nodes << components <= MAX_ARCS


def search_cycles(model: Model, maintained: np.ndarray, best: Incumbent, control: Control) -> float:
    """Search the schedules that give blocks to just these components. Returns a bound on what is left unsearched."""
    if not maintained.any():
        best.offer(cost_independently(model, running_to_failure(model)))
        return math.inf
    search = _CycleSearch(model, maintained, best, control)
    try:
        search.find_values()
        if search.gap > 0:
            search.close_cycles()
    except Stopped:
        return search.bound
    return math.inf


class _CycleSearch:
    def __init__(self, model: Model, maintained: np.ndarray, best: Incumbent, control: Control) -> None:
        self.model, self.maintained, self.best, self.control = model, maintained, best, control
        self.periods = len(model.setup)
        self.per_year = self.periods // model.years
        corrective = model.corrective + (model.rule != ONCE_RULE) * model.setup
        broken = 1 / model.mean_life[~maintained]
        prohibitive = _PROHIBITIVE * (corrective.max() + model.preventive.max() + model.setup.max() + 1)
        self.graph = Graph(
            np.ascontiguousarray(model.renewal[maintained, 1:]),
            np.where(model.plannable, model.preventive, prohibitive)[maintained],
            corrective[maintained],
            model.setup,
            model.rule,
            broken @ corrective[~maintained],
            float(np.prod(1 - broken)),
        )
        self.shape = (self.periods,) * int(maintained.sum())
        self.values = np.zeros((self.per_year + 1, math.prod(self.shape)))
        self.least_year = self.bound = 0.0

    @property
    def gap(self) -> float:
        return (self.best.cutoff - self.least_year) * self.model.years

    def find_values(self) -> None:
        values = self.values
        sweeps = np.clip(_SWEEP_WORK // (values.size << len(self.shape)), _FEWEST_SWEEPS, _MOST_SWEEPS)
        change = np.zeros(values.shape[1])
        for _ in range(int(sweeps)):
            values[-1] += _DAMPING * (change - change[0])
            for t in reversed(range(self.per_year)):
                self._check_time()
                cycle_kernel.step_back(self.graph, t, values[t + 1], values[t])
            change = values[0] - values[-1]
            self.least_year = float(change.min())
            self.bound = max(self.bound, self.least_year)
            if self.gap <= 0 or change.max() - self.least_year <= PRECISION * self.least_year:
                break
        # What a node gains over the least year now shows in the reduced costs of its first arcs.
        values[0] = values[-1] + self.least_year

    def close_cycles(self) -> None:
        positions = np.full(self.values.shape[1], -1, np.int32)
        ends = self._paths(np.arange(len(positions)), positions, keep=False)[-1]
        for done, index in enumerate(np.argsort(ends.excess, kind="stable")):
            if ends.excess[index] >= self.gap:
                break
            self.control.progress("closing cycles", done, len(ends.nodes))
            self.bound = max(self.bound, self.least_year + ends.excess[index] / self.model.years)
            frontiers = self._paths(ends.nodes[index : index + 1], positions, keep=True)
            for returned in np.flatnonzero(frontiers[-1].nodes == ends.nodes[index]):
                self.best.offer(cost_independently(self.model, self._schedule(frontiers, int(returned))))

    def _paths(self, starts: np.ndarray, positions: np.ndarray, keep: bool) -> list[Frontier]:
        """The nodes within the gap after each period of the cycle, or after the last alone."""
        frontier = Frontier(starts, np.zeros(len(starts)), starts)
        frontiers: list[Frontier] = []
        for t in range(self.periods):
            self._check_time()
            frontier = cycle_kernel.advance(self.graph, t % self.per_year, self.values, frontier, self.gap, positions)
            if len(frontier.nodes) == 0:
                return [frontier]
            frontiers = [*frontiers, frontier] if keep else [frontier]
        return frontiers

    def _schedule(self, frontiers: list[Frontier], index: int) -> np.ndarray:
        blocks = np.zeros(self.model.preventive.shape, bool)
        for t in reversed(range(self.periods)):
            blocks[self.maintained, t] = np.array(np.unravel_index(frontiers[t].nodes[index], self.shape)) == 0
            index = frontiers[t].parents[index]
        return block_ages(blocks & self.model.plannable)

    def _check_time(self) -> None:
        if self.control.should_stop():
            raise Stopped
