"""Block schedules without delayed repair as paths through a deterministic graph.

A node is a period of the year and, for each component with blocks, the periods since its last block, less one.
An arc gives blocks to a set of components, and costs what that period is then expected to cost.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import INNER, kernel
from moo_owf.problems.seasonal.model.arrays import ONCE_RULE, SEPARATE_RULE


class Graph(NamedTuple):
    """The costs and chances from which the arcs out of any node are worked out."""

    broken: np.ndarray  # [component, node's coordinate]: the chance to be found broken
    preventive: np.ndarray  # [component, period]
    corrective: np.ndarray  # [component, period], with the set-up if each failure pays its own
    setup: np.ndarray  # [period]
    rule: int
    # Of the components without blocks: the cost of their repairs by period, and the chance that none is broken.
    other_repairs: np.ndarray
    others_working: float


class Arcs(NamedTuple):
    """Room for the arcs out of a node, indexed by the set of components with a block."""

    cost: np.ndarray  # without the set-up that blocks need
    all_broken: np.ndarray  # the chance that every component with a block is broken
    target: np.ndarray


@kernel(**INNER)
def _fill_arcs(graph: Graph, t: int, node: int, components: int, arcs: Arcs) -> float:
    """The arcs over the first `components` coordinates. Returns the chance that none of those is broken."""
    cycle = graph.broken.shape[1]
    arcs.cost[0], arcs.all_broken[0], arcs.target[0] = graph.other_repairs[t], 1.0, 0
    working, stride = graph.others_working, 1
    for bit in range(components):
        k = components - 1 - bit
        node, since = divmod(node, cycle)
        broken = graph.broken[k, since]
        working *= 1 - broken
        for blocks in range(1 << bit):
            with_k = blocks + (1 << bit)
            cost = arcs.cost[blocks] + broken * graph.corrective[k, t]
            arcs.cost[with_k] = cost + (1 - broken) * graph.preventive[k, t]
            arcs.all_broken[with_k], arcs.target[with_k] = arcs.all_broken[blocks] * broken, arcs.target[blocks]
            if since + 1 < cycle:
                arcs.cost[blocks] = cost
                arcs.target[blocks] += (since + 1) * stride
            else:
                arcs.cost[blocks] = np.inf
        stride *= cycle
    return working


@kernel(**INNER)
def _setups(rule: int, any_block: bool, working: float, all_broken: float) -> float:
    """Expected set-ups, beyond those that failures pay for themselves."""
    if rule == ONCE_RULE:
        return 1.0 if any_block else 1 - working
    if not any_block:
        return 0.0
    return 1 - all_broken if rule == SEPARATE_RULE else working


@kernel
def step_back(graph: Graph, t: int, later: np.ndarray, values: np.ndarray) -> None:
    """The cheapest arc plus `later` for every node. The last component's axis is done in vectorised loops."""
    last, cycle = len(graph.broken) - 1, graph.broken.shape[1]
    arcs = Arcs(np.empty(1 << last), np.empty(1 << last), np.empty(1 << last, np.int64))
    plane = len(values) // cycle
    ahead, here = later.reshape((plane, cycle)), values.reshape((plane, cycle))
    broken, setup, preventive = graph.broken[last], graph.setup[t], graph.preventive[last, t]
    for node in range(plane):
        working = _fill_arcs(graph, t, node, last, arcs)
        best = here[node]
        best[:] = np.inf
        for blocks in range(1 << last):
            cost, all_broken, row = arcs.cost[blocks], arcs.all_broken[blocks], ahead[arcs.target[blocks]]
            # Each cost is linear in the last component's chance to be broken, so its two ends give it.
            sound = cost + preventive + row[0] + setup * _setups(graph.rule, True, working, 0.0)
            slope = cost + row[0] + setup * _setups(graph.rule, True, 0.0, all_broken) - sound
            if cost < np.inf:
                for since in range(cycle):
                    best[since] = min(best[since], sound + slope * broken[since])
                sound = setup * _setups(graph.rule, blocks > 0, working, all_broken)
                slope = setup * _setups(graph.rule, blocks > 0, 0.0, all_broken) - sound
                for since in range(cycle - 1):
                    best[since] = min(best[since], cost + sound + slope * broken[since] + row[since + 1])
        for since in range(cycle):
            best[since] += broken[since] * graph.corrective[last, t]


class Frontier(NamedTuple):
    """The nodes that paths within the gap reach after a period, each [node]."""

    nodes: np.ndarray
    excess: np.ndarray  # the least sum of reduced costs on a path to each
    parents: np.ndarray  # indices into the frontier before


@kernel
def advance(
    graph: Graph, t: int, values: np.ndarray, frontier: Frontier, gap: float, positions: np.ndarray
) -> Frontier:
    """The next period's nodes that a path reaches with reduced costs below `gap`. `positions` starts and ends as -1."""
    components = len(graph.broken)
    sets = 1 << components
    arcs = Arcs(np.empty(sets), np.empty(sets), np.empty(sets, np.int64))
    room = min(values.shape[1], len(frontier.nodes) * sets)
    nodes, excess, parents = np.empty(room, np.int64), np.empty(room), np.empty(room, np.int64)
    count = 0
    for parent, node in enumerate(frontier.nodes):
        working = _fill_arcs(graph, t, node, components, arcs)
        for blocks in range(sets):
            target = arcs.target[blocks]
            cost = arcs.cost[blocks] + graph.setup[t] * _setups(
                graph.rule, blocks > 0, working, arcs.all_broken[blocks]
            )
            total = frontier.excess[parent] + cost + values[t + 1, target] - values[t, node]
            if total < gap:
                if positions[target] < 0:
                    positions[target], nodes[count], excess[count] = count, target, np.inf
                    count += 1
                if total < excess[positions[target]]:
                    excess[positions[target]], parents[positions[target]] = total, parent
    for index in range(count):
        positions[nodes[index]] = -1
    return Frontier(nodes[:count].copy(), excess[:count].copy(), parents[:count].copy())
