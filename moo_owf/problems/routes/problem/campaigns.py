"""The problem of campaigns. Genes say which routes may be sailed in each period, and a greedy booking adds the jobs.

A row holds, period by period, a gene for each route and then one for each vessel. The latter is a discount on the
vessel's hire, so that jobs can fill days which are paid for anyway. For a trade-off there is one more gene: how much
lost revenue weighs against money.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from moo_owf.problems.routes.encoding.booking_kernel import Booking, book
from moo_owf.problems.routes.encoding.job_graph import best_paths, build_graph
from moo_owf.problems.routes.model.campaigns import CampaignModel
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.problem.base import PlanningProblem
from moo_owf.search.problem import Context

FULL_DISCOUNT = 4
_LOSS_WEIGHTS = 2 ** np.linspace(-6, 6, 25)
_LONGEST_SAMPLED, _LONGEST_ADDED = 5, 3  # periods in a campaign
_PERIODS_PER_SAMPLED_CAMPAIGN = 12


class CampaignProblem(PlanningProblem):
    """Every row of genes gives a feasible plan, and a row of zeros gives the plan without work."""

    model: CampaignModel

    def __init__(self, instance: RoutesInstance, context: Context) -> None:
        self.model = model = CampaignModel(instance)
        self.weighted = self.trades_off(context)
        self.graph = graph = build_graph(model, _LOSS_WEIGHTS[[0, -1]].tolist() if self.weighted else [1.0])
        self.unplanned = model.values(model.no_work())
        self.path_costs = best_paths(graph)
        # The parts that gain most from a day of their vessel choose first.
        ranks = self.path_costs / np.maximum(model.job_days.mean(axis=1), 1e-3)
        self._order = np.argwhere(np.isfinite(ranks))[np.argsort(ranks[np.isfinite(ranks)], kind="stable")]
        self._routes = len(model.route_vessel)
        self._highest = np.zeros((model.steps, self._routes + len(model.charters)), int)
        for kind, route in set(zip(graph.kind_of.flat, graph.route_of.flat, strict=True)):
            periods = graph.period[graph.first_arc[kind] : graph.first_arc[kind + 1]]
            self._highest[periods, route] = 1
            self._highest[periods, self._routes + model.route_vessel[route]] = FULL_DISCOUNT
        highest = np.r_[self._highest.ravel(), [len(_LOSS_WEIGHTS) - 1] * self.weighted]
        super().__init__(instance, context, np.zeros(len(highest)), highest, vtype=int)

    def score_objectives(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        spend, lost, later = np.array([self._extra_costs(genes) for genes in X]).reshape(-1, 3).T
        return {
            "spend": self.unplanned["spend"] + spend,
            "lost_revenue": self.unplanned["lost_revenue"] + lost,
            "profit": self.unplanned["profit"] - spend - lost - later,
        }

    def decode(self, genes: np.ndarray) -> Plan:
        booking = self._book(genes)
        return Plan(booking.sailed, booking.actions)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """No work at all, every route open, and then a few campaigns at random."""
        self.require_room_for(count)
        X = np.zeros((count, self.n_var), int)
        X[1:2, : self._highest.size] = (self._highest == 1).ravel()
        for genes in X[2:]:
            for _ in range(1 + rng.poisson(self.model.steps / _PERIODS_PER_SAMPLED_CAMPAIGN)):
                first, vessel = self._draw_slot(rng)
                self._open(genes, slice(first, first + rng.integers(1, _LONGEST_SAMPLED + 1)), vessel, rng.integers(2))
        if self.weighted:
            X[:, -1] = rng.integers(len(_LOSS_WEIGHTS), size=count)
        return self.repair(X)

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The early periods from one parent, and the late ones from the other."""
        cuts = self._highest.shape[1] * rng.integers(self.model.steps + 1, size=(len(first), 1))
        return np.where(np.arange(self.n_var) < cuts, first, second)

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        for genes in X:
            moves = list(self._moves_at(genes, *self._draw_slot(rng)))
            genes[:] = moves[rng.integers(len(moves))]
        if self.weighted:
            X[:, -1] += rng.integers(-3, 4, len(X))
        return X

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Every small move, from the same row and from the row with its unused routes closed."""
        trimmed = genes.copy()
        self._grid(trimmed)[:, : self._routes] = self._book(genes).sailed
        slots = np.argwhere(self._highest[:, self._routes :])
        rows = [row for start in (genes, trimmed) for slot in slots for row in self._moves_at(start, *slot)]
        if self.weighted:
            rows += [np.r_[genes[:-1], genes[-1] + step] for step in (-3, -1, 1, 3)]
        distinct = {row.tobytes(): row for row in self.repair(np.array([trimmed, *rows]))}
        return np.array([*distinct.values()])

    def _moves_at(self, genes: np.ndarray, period: int, vessel: int) -> Iterator[np.ndarray]:
        """A campaign begun here; or, if the vessel works then, its work ended, moved, repriced or rerouted."""
        routes = np.flatnonzero(self.model.route_vessel == vessel)
        columns = np.r_[routes, self._routes + vessel]
        for length in range(1, _LONGEST_ADDED + 1):
            for discount in (0, FULL_DISCOUNT // 2):
                yield self._open(genes.copy(), slice(period, period + length), vessel, discount)
        own = self._grid(genes)[period]
        if not own[routes].any():
            return
        changes = [(columns, 0), *((route, 1 - own[route]) for route in routes)]
        for changed, value in (*changes, *((columns[-1], each) for each in range(FULL_DISCOUNT + 1))):
            self._grid(row := genes.copy())[period, changed] = value
            yield row
        working = self._grid(genes)[:, routes].sum(axis=1) > 0
        last = period + int(np.r_[working[period:], False].argmin()) - 1
        for low, high, shift in ((period - 1, last + 1, -1), (period, last + 2, 1)):
            if low >= 0:
                stretch = self._grid(row := genes.copy())[low:high]
                stretch[:, columns] = np.roll(stretch[:, columns], shift, axis=0)
                yield row

    def _draw_slot(self, rng: np.random.Generator) -> tuple[int, int]:
        slots = np.argwhere(self._highest[:, self._routes :])
        return tuple(slots[rng.integers(len(slots))]) if len(slots) else (0, 0)

    def _open(self, genes: np.ndarray, periods: slice, vessel: int, discount: int | np.integer) -> np.ndarray:
        self._grid(genes)[periods, np.flatnonzero(self.model.route_vessel == vessel)] = 1
        self._grid(genes)[periods, self._routes + vessel] = discount
        return genes

    def _grid(self, genes: np.ndarray) -> np.ndarray:
        """A view [period, route or vessel] of a row."""
        return genes[: self._highest.size].reshape(self._highest.shape)

    def _book(self, genes: np.ndarray) -> Booking:
        grid, plan = self._grid(genes), self.model.no_work()
        booking = Booking(plan.actions, plan.sailed, np.zeros_like(self.model.open_days), np.zeros(3))
        weight = _LOSS_WEIGHTS[int(genes[-1])] if self.weighted else 1.0
        opened, discount = grid[:, : self._routes] > 0, grid[:, self._routes :] / FULL_DISCOUNT
        book(self.graph, self._order, opened, discount, weight, booking)
        return booking

    def _extra_costs(self, genes: np.ndarray) -> np.ndarray:
        """Spend, lost revenue and the cost after the horizon, each beyond that of the plan without work."""
        self.give_up_if_due()
        booking = self._book(genes)
        booking.cost[0] += self.model.cost_of_routes(booking.sailed, booking.days)
        return booking.cost
