"""The choice of campaigns, routes and jobs as a mixed-integer linear programme, solved by HiGHS.

Parts of one kind on one route are interchangeable, and form a batch of n. The variables are

    x[batch, arc]    the parts that take an arc of job_graph.py, an integer;
    y[period, route] 1 if the route is sailed;
    z[s, e]          1 if a vessel has a campaign from period s to period e, in which it is hired for `head` days of s,
                     `tail` days of e, all days between the two, and `extra` days to fill the shortest charter;
    present[period]  the sum of z over the campaigns that cover the period, at most 1.

At most n parts leave TODAY, and as many leave each later node as enter it. A job needs its route, and a route needs
the vessel present. The days of jobs and sailing in a period are at most the days hired in it. The objective is the
cost of the arcs and routes, plus mobilisations, plus the day rate for the days hired less the days worked. For fixed
x and y its least value over z is what charters.py charges, so the optimum is that of the model.
With U the most days that whole jobs can fill of a period, two cuts hold for every plan: its job days are at most
U × present, and at most U within a campaign or the days hired at its ends.
Reference: Wolsey, Integer Programming (1998), on network flows with fixed charges.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Control
from moo_owf.problems.routes.encoding.booking_kernel import TODAY, JobGraph
from moo_owf.problems.routes.model.campaigns import DAY_TOLERANCE, CampaignModel
from moo_owf.problems.routes.model.charters import Charters
from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.solvers.programme import ScaledProgramme, Terms

_MOST_SUMS = 2_000


class Solved(NamedTuple):
    """The best plan that the solver found, if any, and the most that a plan can save against no planned work."""

    plan: Plan | None
    greatest_saving: float
    nodes: int


class _Batch(NamedTuple):
    turbines: list[int]
    component: int
    arcs: range
    first_column: int


class CampaignProgramme(ScaledProgramme):
    """The programme of one farm. Its cost is that beyond the plan without work."""

    def __init__(self, model: CampaignModel, graph: JobGraph) -> None:
        super().__init__()
        self._model, self._graph = model, graph
        self._sailing: dict[tuple[int, int], int] = {}  # the column of y, by period and route
        self._job_days: dict[tuple[int, int], Terms] = defaultdict(list)  # by period and route
        members = defaultdict(list)
        for turbine, component in np.ndindex(*graph.kind_of.shape):
            kind, route = graph.kind_of.item(turbine, component), graph.route_of.item(turbine, component)
            members[component, kind, route].append(turbine)
        self._batches = [self._add_batch(turbines, *key) for key, turbines in members.items()]
        for vessel, charters in enumerate(model.charters):
            self._add_vessel(vessel, charters)

    def solve(self, control: Control, offset: float, gap: float, nodes: int | None) -> Solved:
        """Search until the gap is at most the share `gap` of `offset` less the saving, or for that many `nodes`."""
        found = self.minimise(control, gap, offset, nodes)
        return Solved(None if found.values is None else self._plan(found.values), -found.bound, found.nodes)

    def _add_batch(self, turbines: list[int], component: int, kind: int, route: int) -> _Batch:
        graph, count = self._graph, len(turbines)
        arcs = range(graph.first_arc[kind], graph.first_arc[kind + 1])
        batch = _Batch(turbines, component, arcs, self.size)
        leaving, jobs = defaultdict(list), defaultdict(list)
        for arc in arcs:
            period = graph.period[arc]
            column = self.column(graph.cost[arc].sum() - graph.hire[component, period], count, integer=True)
            leaving[graph.tail[arc]].append((column, 1))
            leaving[graph.head[arc]].append((column, -1))
            jobs[period].append(column)
        for node, terms in leaving.items():
            if node == TODAY:
                self.row(terms, most=count)
            elif node < self._model.instance.periods:
                self.row(terms, least=0, most=0)
        for period, columns in jobs.items():
            days = graph.job_days[component, period]
            room = graph.open_days[period, graph.route_vessel[route]] - graph.route_days[period, route] + DAY_TOLERANCE
            most = count if count * days <= room else max(room, 0) // max(days, DAY_TOLERANCE)
            self.row([*((column, 1) for column in columns), (self._sailing_column(period, route), -most)], most=0)
            self._job_days[period, route] += [(column, days) for column in columns]
        return batch

    def _sailing_column(self, period: int, route: int) -> int:
        if (period, route) not in self._sailing:
            model = self._model
            hire = model.terms.vessels[model.route_vessel[route]].day_rate * model.route_days[period, route]
            self._sailing[period, route] = self.column(model.route_cost[period, route] - hire, 1, integer=True)
        return self._sailing[period, route]

    def _add_vessel(self, vessel: int, charters: Charters) -> None:
        routes = defaultdict(list)
        for period, route in sorted(self._sailing):
            if self._model.route_vessel[route] == vessel:
                routes[period].append(route)
        starting, ending, hired = self._add_campaigns(charters, list(routes))
        staying: Terms = []
        for period, own in routes.items():
            present, room = self.column(0, 1), charters.open_days[period]
            self.row([(present, -1), *staying, *((column, 1) for column in starting[period])], least=0, most=0)
            staying = [(present, 1), *((column, -1) for column in ending[period])]
            # A campaign that neither starts nor ends here has all of the period's days.
            interior = [(present, 1), *((column, -1) for column in {*starting[period], *ending[period]})]
            jobs: Terms = []
            sailings: Terms = []
            for route in own:
                sailing, sailing_days = self._sailing[period, route], self._model.route_days[period, route]
                self.row([(sailing, 1), (present, -1)], most=0)
                self.row([*self._job_days[period, route], (sailing, sailing_days - room)], most=0)
                jobs += self._job_days[period, route]
                sailings.append((sailing, sailing_days))
            ends = [(column, -1) for column in hired[period]]
            self.row([*jobs, *sailings, *ends, *((column, -sign * room) for column, sign in interior)], most=0)
            # Two cuts that show the relaxation the days which whole jobs must leave idle.
            fullest = _fullest({days for _, days in jobs}, room - min(days for _, days in sailings))
            self.row([*jobs, *ends, *((column, -sign * fullest) for column, sign in interior)], most=0)
            self.row([*jobs, (present, -fullest)], most=0)

    def _add_campaigns(self, charters: Charters, periods: list[int]) -> tuple[dict[int, list[int]], ...]:
        """By period: the columns of the campaigns that start and that end in it, and of the days that they hire."""
        vessel, rate = charters.vessel, charters.vessel.day_rate
        starting, ending, hired = (defaultdict(list) for _ in range(3))
        for index, first in enumerate(periods):
            for before, last in zip([first, *periods[index:]], periods[index:], strict=False):
                # Lying idle for longer than this costs more than a campaign of its own on either side.
                pause = max(charters.opens[last] - charters.closes[before], 0)
                if last > first and rate * pause >= vessel.mobilisation_cost + 2 * rate * vessel.charter_days:
                    break
                between = max(charters.opens[last] - charters.closes[first], 0)
                campaign = self.column(vessel.mobilisation_cost + rate * between, 1, integer=True)
                starting[first].append(campaign)
                ending[last].append(campaign)
                paid = []
                for period in dict.fromkeys((first, last)):
                    paid.append(self.column(rate, charters.open_days[period]))
                    hired[period].append(paid[-1])
                    self.row([(paid[-1], 1), (campaign, -charters.open_days[period])], most=0)
                if between < vessel.charter_days:
                    paid.append(self.column(rate, vessel.charter_days))
                    self.row([(campaign, vessel.charter_days - between), *((column, -1) for column in paid)], most=0)
        return starting, ending, hired

    def _plan(self, values: np.ndarray) -> Plan:
        """Follow the flow of each batch, one part at a time. Only routes with a job are sailed."""
        graph, plan = self._graph, self._model.no_work()
        for turbines, component, arcs, first_column in self._batches:
            left, tails = values[first_column : first_column + len(arcs)], graph.tail[arcs.start : arcs.stop]
            for turbine in turbines:
                node = TODAY
                while len(onward := np.flatnonzero((tails == node) & (left > 0))):
                    left[onward[0]] -= 1
                    arc = arcs[onward[0]]
                    plan.actions[turbine, component, graph.period[arc]] = graph.level[arc]
                    plan.sailed[graph.period[arc], graph.route_of[turbine, component]] = True
                    node = graph.head[arc]
        return plan


def _fullest(lengths: set[float], room: float) -> float:
    """The most days that whole jobs of these lengths can fill of `room`; all of it if there are too many ways."""
    sums = np.zeros(1)
    for length in sorted(lengths - {0}):
        if len(sums) * room > _MOST_SUMS * length:
            return room
        sums = (sums[:, None] + length * np.arange(max(room, 0) // length + 2)).ravel()
        sums = sums[sums <= max(room, 0) + DAY_TOLERANCE]
    return float(sums.max())
