"""Booking jobs on given routes: part after part takes its cheapest path through the periods that still have room."""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel

Array = np.ndarray
TODAY = -1  # the tail of every first job's arc; the other nodes are periods, and the last is the horizon


class JobGraph(NamedTuple):
    """The arcs of job_graph.py, kind by kind and latest tail first, and the room that their jobs need."""

    kind_of: Array  # [turbine, component]
    route_of: Array  # [turbine, component]
    first_arc: Array  # [kind + 1]
    tail: Array  # [arc]
    head: Array  # [arc]
    period: Array  # [arc]: of its job
    level: Array  # [arc]
    cost: Array  # [arc, 3]: spend, lost revenue, and the cost after the horizon
    job_days: Array  # [component, period]
    hire: Array  # [component, period]
    route_vessel: Array  # [route]
    route_days: Array  # [period, route]
    open_days: Array  # [period, vessel]


class Booking(NamedTuple):
    """What `book` fills in; all zero before."""

    actions: Array  # [turbine, component, period]
    sailed: Array  # [period, route]: the routes that have a job
    days: Array  # [period, vessel]
    cost: Array  # [3]: the sum over the arcs taken


@kernel
def book(graph: JobGraph, order: Array, opened: Array, discount: Array, weight: float, booking: Booking) -> None:
    """Give each part the jobs that gain most. This is greedy, so no bound rests on it.

    Parameters
    ----------
    order
        [part, 2]: turbine and component, in the order in which they choose.
    opened
        [period, route]: the routes that may be sailed.
    discount
        [period, vessel]: the share of a job's hire that is overlooked, because the vessel would otherwise lie idle.
    weight
        Of lost revenue against money.
    """
    actions, sailed, days, total = booking
    nodes = len(opened) + 3  # TODAY is the last, and the horizon the one before
    to_horizon, best_arc = np.empty(nodes), np.empty(nodes, np.int64)
    for index in range(len(order)):
        turbine, component = order[index, 0], order[index, 1]
        kind, route = graph.kind_of[turbine, component], graph.route_of[turbine, component]
        vessel = graph.route_vessel[route]
        for node in range(nodes):
            to_horizon[node], best_arc[node] = 0.0 if node >= nodes - 2 else np.inf, -1
        for arc in range(graph.first_arc[kind], graph.first_arc[kind + 1]):
            period = graph.period[arc]
            if opened[period, route]:
                sailing = 0.0 if sailed[period, route] else graph.route_days[period, route]
                cost = graph.cost[arc, 0] + weight * graph.cost[arc, 1] + graph.cost[arc, 2]
                cost += to_horizon[graph.head[arc]] - discount[period, vessel] * graph.hire[component, period]
                room = graph.open_days[period, vessel] - days[period, vessel] - sailing
                if graph.job_days[component, period] <= room + 1e-9 and cost < to_horizon[graph.tail[arc]]:
                    to_horizon[graph.tail[arc]], best_arc[graph.tail[arc]] = cost, arc
        arc = best_arc[TODAY]
        while arc >= 0:
            period = graph.period[arc]
            sailing = 0.0 if sailed[period, route] else graph.route_days[period, route]
            days[period, vessel] += graph.job_days[component, period] + sailing
            actions[turbine, component, period], sailed[period, route] = graph.level[arc], True
            for measure in range(3):
                total[measure] += graph.cost[arc, measure]
            arc = best_arc[graph.head[arc]]
