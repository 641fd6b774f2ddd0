"""The problem of the thesis. A gene says how a tour is sailed in a period; dynamic programming fills in the actions.

For a trade-off there is one more gene: how much an action's cost weighs against the revenue that it saves.
Without it, every plan would spend on actions just what is best for profit.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from moo_owf.problems.routes.encoding import action_kernel
from moo_owf.problems.routes.encoding.annealing import GroupSearch, random_move
from moo_owf.problems.routes.encoding.groups import CLOSED, WIDEST, Group, split_farm
from moo_owf.problems.routes.encoding.schedule import GENE, Schedule, empty_filling, fill, regular_genes, repaired
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.plan import Plan
from moo_owf.problems.routes.model.thesis import ThesisModel
from moo_owf.problems.routes.problem.base import PlanningProblem
from moo_owf.search.problem import Context

_ACTION_COST_WEIGHTS = 2 ** np.linspace(-6, 6, 49)
_GROUPS_MUTATED = 2
_RANDOM_NEIGHBOURS = 100
_STATES_PER_CALL = 20_000_000  # of a kernel, which cannot be stopped


class RoutesProblem(PlanningProblem):
    """Spend against lost revenue, or profit alone. A row holds the genes [period, tour] of each group in turn."""

    model: ThesisModel

    def __init__(self, instance: RoutesInstance, context: Context) -> None:
        self.model = ThesisModel(instance)
        self.weighted = self.trades_off(context)
        self.groups = split_farm(self.model)
        upper = [np.broadcast_to(group.variant_counts - 1, group.gene_shape).ravel() for group in self.groups]
        self._starts = np.cumsum([0, *map(len, upper)])
        self._scored: dict[bytes, tuple[np.ndarray, np.ndarray]] | None = None  # by genes: trimmed genes, actions
        highest = np.concatenate([*upper, [len(_ACTION_COST_WEIGHTS) - 1] * self.weighted])
        super().__init__(instance, context, np.zeros(len(highest)), highest, vtype=int)

    def score_objectives(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        revenue, spend = self.workers.map_rows(self._score_block, X).T
        return {"spend": spend, "lost_revenue": self.model.revenue.sum() - revenue, "profit": revenue - spend}

    def _score_block(self, X: np.ndarray) -> np.ndarray:
        totals, weights, trimmed = np.zeros((len(X), 2)), self._action_cost_weights(X), np.zeros(X.shape, GENE)
        actions = np.empty((len(X), *self.model.initial_ages.shape, self.model.steps), np.int8)
        for (group, rows), (_, own_trimmed) in zip(self._parts(X), self._parts(trimmed), strict=True):
            # Equal rows side by side are planned once.
            order, filling = np.lexsort((*rows.reshape(len(X), -1).T, weights)), empty_filling(group)
            for some in np.array_split(order, min(len(X), 1 + len(X) * group.states // _STATES_PER_CALL)):
                self.give_up_if_due()
                filling.allowed.fill(0)
                scores, own_trimmed[some], actions[np.ix_(some, group.turbines)] = action_kernel.score_rows(
                    group.arrays, rows[some].astype(GENE), weights[some], filling
                )
                totals[some] += scores
        if self._scored is not None:
            for genes, own_genes, own_actions in zip(X, trimmed, actions, strict=True):
                self._scored[genes.astype(GENE).tobytes()] = own_genes.copy(), own_actions.copy()
        return totals

    def meet_rivals(self, X: np.ndarray, objectives: np.ndarray) -> None:
        """Keep the plans of a front's population, so that a stopped search need not work them out again."""
        if self.weighted:
            scored, keys = self._scored or {}, (genes.astype(GENE).tobytes() for genes in X)
            self._scored = {key: scored[key] for key in keys if key in scored}

    def decode(self, genes: np.ndarray) -> Plan:
        if kept := (self._scored or {}).get(genes.astype(GENE).tobytes()):
            (trimmed, actions), plan = kept, self.model.no_work()
            for group, rows in self._parts(trimmed[None]):
                group.write(rows[0], actions[group.turbines], plan)
            return plan
        action_cost_weight = self._action_cost_weights(genes[None])[0]
        return self.join([fill(group, rows[0], action_cost_weight) for group, rows in self._parts(genes[None])])

    def join(self, schedules: Sequence[Schedule]) -> Plan:
        """The plan of the farm, from a schedule for each group."""
        plan = self.model.no_work()
        for schedule in schedules:
            schedule.group.write(schedule.filling.trimmed, schedule.filling.actions, plan)
        return plan

    def repair(self, X: np.ndarray) -> np.ndarray:
        X = super().repair(X)
        for group, rows in self._parts(X):
            rows[:] = repaired(group, rows)
        return X

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Regular visits at intervals from one period to the whole horizon, most of them a little disturbed."""
        self.require_room_for(count)
        X = np.zeros((count, self.n_var), dtype=int)
        spacing = np.linspace(0, 1, count)
        intervals = np.rint(self.model.steps**spacing)
        disturbed = rng.choice([0, 0.03, 0.1], count)[:, None, None]
        for group, rows in self._parts(X):
            rows[:] = regular_genes(group, intervals)
            flipped = rng.random(rows.shape) < disturbed
            rows[flipped] = np.where(rows[flipped], CLOSED, WIDEST)
        if self.weighted:
            # Few visits go with few actions.
            X[:, -1] = (spacing + rng.normal(0, 0.1, count)) * len(_ACTION_COST_WEIGHTS)
        return self.repair(X)

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Each group from one parent, or its early periods from one and the late ones from the other."""
        children = first.copy()
        steps = self.model.steps
        for (_, own), (_, other) in zip(self._parts(children), self._parts(second), strict=True):
            cut = rng.integers(-steps, 2 * steps, (len(own), 1))
            late = np.arange(steps) >= cut
            own[late] = other[late]
        return children

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        parts = list(self._parts(X))
        for row in range(len(X)):
            for index in rng.integers(len(parts), size=rng.integers(1, _GROUPS_MUTATED + 1)):
                group, rows = parts[index]
                rows[row] = random_move(group, rows[row], rng)
        if self.weighted:
            X[:, -1] += rng.integers(-3, 4, len(X)) * (rng.random(len(X)) < 0.5)
        return X

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """One row, in which every group has taken its gainful moves. Groups are independent, so the gains add up.

        That holds for profit alone. For other goals the neighbours are random moves.
        """
        if self.weighted:
            return self.mutate(np.tile(genes, (_RANDOM_NEIGHBOURS, 1)), rng)
        X = genes[None].copy()
        parts = list(self._parts(X))
        searches = [GroupSearch(fill(group, rows[0]), self.control, rng) for group, rows in parts]
        self.workers.map(GroupSearch.descend, searches, shared=True)
        for (_, rows), search in zip(parts, searches, strict=True):
            rows[0] = search.best.genes
            self.evaluations += search.evaluations
        return X

    def _parts(self, X: np.ndarray) -> Iterator[tuple[Group, np.ndarray]]:
        """Each group with its genes, as a view [row, period, tour] of `X`."""
        for group, start, end in zip(self.groups, self._starts, self._starts[1:], strict=False):
            yield group, X[:, start:end].reshape(len(X), *group.gene_shape)

    def _action_cost_weights(self, X: np.ndarray) -> np.ndarray:
        return _ACTION_COST_WEIGHTS[X[:, -1].astype(int)] if self.weighted else np.ones(len(X))
