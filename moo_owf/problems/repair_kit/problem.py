"""The pymoo problem. Its genes are the units of each part and, for the objective rule_cost, their reorder points."""

import time
from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.errors import InputError
from moo_owf.problems.repair_kit import measures, rule
from moo_owf.problems.repair_kit.arrays import Trips, vessel_of
from moo_owf.problems.repair_kit.costs import TripCosts
from moo_owf.problems.repair_kit.instance import Kit, RepairKitInstance
from moo_owf.problems.repair_kit.moves import KitMoves
from moo_owf.problems.repair_kit.scenarios import Stream, fresh_trips, scenario_trips
from moo_owf.problems.repair_kit.stages import after_search
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.problem import Context, MaintenanceProblem

# With so few pairs of a kit and a trip, a search can afford the MILPs that settle every score.
_FEW_KIT_TRIPS = 2_000
_SCORES_KEPT = 200_000
_SETTLING_SHARE, _LEAST_SETTLING_SECONDS = 0.25, 5


class RepairKitProblem(MaintenanceProblem[RepairKitInstance, Kit]):
    def __init__(self, instance: RepairKitInstance, context: Context, like: "RepairKitProblem | None" = None) -> None:
        """`like` is the same problem with another hold, whose trips are then shared."""
        self.single, self.pair = instance.objective, (instance.objective, "volume")
        self.instance, self.context, self._like = instance, context, like
        self.with_rule = instance.objective == "rule_cost"
        self.vessel, self.parts = vessel_of(instance), len(instance.parts)
        self.trips: Trips = like.trips if like else scenario_trips(instance, context.seed)
        self.costs = TripCosts(self.vessel, self.trips, context.control)
        self.moves = KitMoves(self.vessel, self.tuning if self.with_rule else self.trips)
        self._settles_scores = np.prod(self.moves.most + 1.0) * self.trips.total <= _FEW_KIT_TRIPS
        self._scores: dict[bytes, float] = {}
        upper = np.tile(self.moves.most, 1 + self.with_rule)
        super().__init__(instance, context, np.zeros(len(upper)), upper, int)

    @cached_property
    def tuning(self) -> Trips:
        """The trips on which the reorder rule is chosen."""
        return self._like.tuning if self._like else self._unseen(Stream.TUNING)[0]

    @cached_property
    def fresh(self) -> tuple[Trips, np.ndarray | None]:
        """The trips on which it is reported, and their batches; listed trips stand in if parts have no lives."""
        return self._like.fresh if self._like else self._unseen(Stream.FRESH)

    def _unseen(self, stream: Stream) -> tuple[Trips, np.ndarray | None]:
        if not self.instance.can_generate:
            return self.trips, None
        context = self.context
        return fresh_trips(self.instance, context.seed, stream, context.workers, lambda: context.control.stop_requested)

    def require_tactical(self, algorithm: str) -> None:
        if self.with_rule:
            raise InputError(
                f"algorithm={algorithm} solves the tactical model, not problem.objective='rule_cost'. "
                "Choose ga, local_search or nsga2."
            )

    def quantities(self) -> Mapping[str, Quantity]:
        return measures.quantities(self.instance)

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        costs = self.workers.map_rows(self._score_rows, X.astype(np.int64))
        self.simulations += len(X) * (self.tuning if self.with_rule else self.trips).total
        return {self.single: costs, "volume": self.moves.volume_of(X[:, : self.parts])}

    def _score_rows(self, X: np.ndarray) -> np.ndarray:
        if len(self._scores) > _SCORES_KEPT:
            self._scores = {}
        scores = self._scores
        for genes in X:
            self._check_time()
            if genes.tobytes() not in scores:
                scores[genes.tobytes()] = self._score(np.ascontiguousarray(genes))
        return np.array([scores[genes.tobytes()] for genes in X])

    def _score(self, genes: np.ndarray) -> float:
        if self.with_rule:
            return rule.rule_cost(self.vessel, self.tuning, genes[: self.parts], genes[self.parts :])
        bracket = self.costs.settled(genes) if self._settles_scores else self.costs.bracket(genes)
        self._check_time()
        return float(bracket.upper.mean())

    def _check_time(self) -> None:
        # The time limit lets the first scores finish, so that a search has something to return.
        if self.control.stop_requested or (self.evaluations and self.control.should_stop()):
            raise Stopped

    def units_of(self, by_name: Mapping[str, int]) -> np.ndarray:
        return np.array([by_name[name] for name in self.instance.names], np.int64)

    def decode(self, genes: np.ndarray) -> Kit:
        kit, *points = (
            dict(zip(self.instance.names, row, strict=True)) for row in genes.reshape(-1, self.parts).tolist()
        )
        return Kit(kit=kit, reorder_points=points[0] if points else None)

    def assess(self, decisions: Sequence[Kit]) -> list[Solution]:
        self.control.progress("fresh trips", 0, 1)
        # Made here, and not by each worker.
        fresh, _ = self.fresh
        untuned = any(each.reorder_points is None for each in decisions)
        if untuned and self.vessel.landing_days and not self.control.stop_requested:
            _ = self.tuning

        def settle_within_share(row: int) -> None:
            self.control.progress("settling costs", row, len(decisions))
            share = self.control.seconds_left() * self.workers.count / (len(decisions) - row)
            self.costs.settled(self.units_of(decisions[row].kit), time.monotonic() + share)

        self.simulations += len(decisions) * fresh.total
        with after_search(_SETTLING_SHARE, _LEAST_SETTLING_SECONDS, self.control):
            if len(decisions) > 1 and not self.control.stop_requested:
                self.workers.map(settle_within_share, range(len(decisions)))
            return self.workers.map(partial(measures.assess_kit, self), decisions)

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        from moo_owf.problems.repair_kit.findings import find_out

        return find_out(self, solutions)

    def repair(self, X: np.ndarray) -> np.ndarray:
        X = super().repair(X)
        kits = self.moves.fitted(X[:, : self.parts])
        return np.hstack([kits, np.minimum(X[:, self.parts :], kits)]) if self.with_rule else kits

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        shares = rng.random(count) ** (1 if self.context.front else 0.1)
        kits = np.array([self.moves.random_kit(share, rng) for share in shares])
        kits[0] = self.moves.likely_kit()
        return np.hstack([kits, rule.points_at(kits, rng.random((count, 1)))]) if self.with_rule else kits

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Each part, with its reorder point, at a random place between the parents or just beyond."""
        places = np.tile(rng.uniform(-0.2, 1.2, (len(first), self.parts)), 1 + self.with_rule)
        return self.repair(first + places * (second - first))

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A few units more of one part and fewer of another, and one reorder point moved."""
        rows, changes = np.arange(len(X)), np.zeros((len(X), self.parts))
        for sign in (1, -1):
            parts = rng.integers(self.parts, size=len(X))
            units = rng.geometric(1 / (1.2 + self.moves.most[parts] / 40))
            changes[rows, parts] += sign * units * (rng.random(len(X)) < 0.7)
        X = X + np.tile(changes, 1 + self.with_rule)
        if self.with_rule:
            X[rows, self.parts + rng.integers(self.parts, size=len(X))] += rng.integers(-2, 3, len(X))
        return X

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Steps of one gene, and the exchanges of parts that those steps show to be promising."""
        genes, copies = genes.astype(np.int64), 1 + self.with_rule
        steps = np.tile(np.eye(self.parts, dtype=np.int64), copies)
        up, down = (np.clip(genes + sign * steps, 0, self.xu).astype(np.int64) for sign in (1, -1))
        try:
            probes = self._probe(np.vstack([genes, up, down]))
        except Stopped:
            return np.empty((0, self.n_var), np.int64)
        added, removed = (probes[1:] - probes[0]).reshape(2, self.parts)
        changes = self.moves.exchanges(genes[: self.parts], added, removed)
        points = np.eye(self.n_var, dtype=np.int64)[self.parts :]
        moved = np.vstack([np.tile(changes, copies), *(size * points for size in (-2, -1, 1, 2))])
        return np.unique(self.repair(np.vstack([down, genes + moved])), axis=0)

    def _probe(self, X: np.ndarray) -> np.ndarray:
        """Scores of rows that may overfill the hold by a unit, on a vessel with that much more room."""
        vessel = self.vessel.with_hold(self.vessel.hold + self.vessel.volume[self.moves.most > 0].max(initial=0))
        costs = TripCosts(vessel, self.trips, self.control)

        def probe_rows(rows: np.ndarray) -> np.ndarray:
            scores = []
            for kit, points in zip(rows[:, : self.parts].copy(), rows[:, self.parts :].copy(), strict=True):
                if self.control.should_stop():
                    raise Stopped
                if self.with_rule:
                    scores.append(rule.rule_cost(vessel, self.tuning, kit, np.minimum(points, kit)))
                else:
                    scores.append(costs.bracket(kit).upper.mean())
            return np.array(scores)

        self.evaluations += len(X)
        return self.workers.map_rows(probe_rows, X)
