"""The pymoo problem: rows of genes for fleet, crew, charters, services, spares and thresholds, and their scores."""

import json
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.wording import counted
from moo_owf.problems.logistics.encoding import operators
from moo_owf.problems.logistics.encoding.genes import GENES_FORMAT, in_genes_format
from moo_owf.problems.logistics.encoding.rows import Encoding
from moo_owf.problems.logistics.encoding.trials import Trials
from moo_owf.problems.logistics.model.criteria import Criteria
from moo_owf.problems.logistics.model.runner import Runner
from moo_owf.problems.logistics.report.assessment import Assessment
from moo_owf.problems.logistics.report.measures import quantities_in
from moo_owf.problems.logistics.report.ranges import MOST_ROUNDS, range_quantities
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Findings, Quantity, Solution
from moo_owf.search.front import thinned
from moo_owf.search.problem import Context, MaintenanceProblem
from moo_owf.search.race import Heat
from moo_owf.simulation.decision import Decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator

REPORTED_LIFETIMES = 400
# The search meets new lifetimes at intervals, so that luck on a few does not carry over. A promising candidate plays
# this many of each set in turn: rough scores find the region, and finer ones the best in it.
GENERATIONS_PER_SET = 13
_SEARCH_LIFETIMES = (4, 4, 8, 8, 16)
_SEARCH_SETS = 99  # after which they come round again
# The selection plays at least these lifetimes, and after a long search, so many for each that the search ended with.
_SELECTION_LIFETIMES, _PER_SEARCH_LIFETIME = 96, 12
# All children play the first share of the lifetimes, and the second share of them plays the rest.
_FIRST_HEAT, _GOING_ON = 0.25, 0.3
FRONT_POINTS = 12
# These shares of the parents give way to the few rivals that do best on the goal, and to those that span the front.
_ELITE, _BRED_FROM_THE_ELITE, _BRED_FROM_THE_SPAN = 5, 0.3, 0.5


class LogisticsProblem(MaintenanceProblem[LogisticsInstance, Decision]):
    """By default direct cost against lost energy, or their sum in money, subject to keeping up with the work.

    All candidates meet the same lifetimes. Once a search has named their rivals, new ones are screened on a few, and
    only the most promising play the rest. The others get an infinite violation, so that no algorithm keeps them.
    """

    pair, single = ("cost", "production_loss"), "profit_loss"
    offspring_share = 0.5  # small broods put each lifetime's news to use sooner
    simulated = True

    def __init__(self, instance: LogisticsInstance, context: Context) -> None:
        context = replace(context, constraints={**instance.constraints, **context.constraints})
        stored = context.checkpoints.load() if context.checkpoints else None
        self.genes_format = stored.genes_format if stored else GENES_FORMAT
        self.encoding = Encoding(in_genes_format(instance, self.genes_format))
        upper = self.encoding.upper
        super().__init__(instance, context, np.zeros(len(upper)), upper, vtype=int, constrained=True)
        simulator = Simulator(instance, self.workers)
        if error_message := simulator.error_message(self.encoding.current):
            raise InputError(f"under current practice, {error_message}")
        self.runner = Runner(simulator, self.seed, self.report_seed, self.control, self._count)
        self.criteria = Criteria(instance, self.objectives, self.constraints, quantities_in(instance.currency))
        self.reported_lifetimes = instance.replications or REPORTED_LIFETIMES
        self.assessment = Assessment(self.runner, self.criteria, self.reported_lifetimes)
        self.last_scores: dict[bytes, np.ndarray] = {}  # violation, goal and objectives, for a run that is cut short
        self.search_lifetimes = min(_SEARCH_LIFETIMES[-1], self.reported_lifetimes)
        self._trials = self._search_trials(1)
        self._rivals = self._elite = self._span = np.empty((0, self.n_var), int)
        # An earlier release scored its parents under other operating rules.
        self._outdated_generation = stored.generation if stored and stored.genes_format < GENES_FORMAT else None

    @property
    def selection_lifetimes(self) -> int:
        """On how many lifetimes the recommendation is chosen, if the search ends now."""
        return min(self.reported_lifetimes, max(_SELECTION_LIFETIMES, _PER_SEARCH_LIFETIME * self.search_lifetimes))

    def _search_trials(self, number: int) -> Trials:
        return Trials(self.runner, self.encoding, self.criteria, number, self._gives_up)

    def _gives_up(self) -> bool:
        """The first scores are needed for any answer, so the time limit cuts only later ones."""
        return self.control.should_stop() if self.last_scores else self.control.stop_requested

    def beyond_time_limit(self) -> str:
        again = f", up to {MOST_ROUNDS} times over for the saving's range" if self.instance.is_uncertain else ""
        return (
            "On top of the time limit, current practice and each decision given or recommended play "
            f"{counted(self.reported_lifetimes, 'lifetime')}{again}, and a search finishes its first generation. "
            "Lower problem.replications to shorten that."
        )

    def quantities(self) -> Mapping[str, Quantity]:
        currency = self.instance.currency
        ranges = range_quantities(currency) if self.instance.is_uncertain else {}
        return quantities_in(currency, searched=self.assessment.recommended is not None) | ranges

    def searchable(self) -> Collection[str]:
        return self.criteria.quantities.keys()

    def sampled(self) -> Collection[str]:
        return self.searchable()

    def enter_generation(self, generation: int) -> bool:
        earlier_sets, index = divmod(generation - 1, GENERATIONS_PER_SET)
        self.search_lifetimes = int(self._lifetimes_after(earlier_sets))
        if self._trials.number != (number := 1 + earlier_sets % _SEARCH_SETS):
            self._trials = self._search_trials(number)
        return (generation > 1 and index == 0) or generation - 1 == self._outdated_generation

    def work_until(self, generation: int) -> float:
        full_sets, rest = divmod(generation, GENERATIONS_PER_SET)
        lifetimes = self._lifetimes_after(np.arange(full_sets + 1))
        return float(GENERATIONS_PER_SET * lifetimes[:-1].sum() + rest * lifetimes[-1])

    def _lifetimes_after(self, sets: np.ndarray | int) -> np.ndarray:
        return np.minimum(np.take(_SEARCH_LIFETIMES, sets, mode="clip"), self.reported_lifetimes)

    def meet_rivals(self, X: np.ndarray, objectives: np.ndarray) -> None:
        self._rivals = X
        if len(X):
            figures = self._trials.figures(X, self.search_lifetimes)
            losses = self.criteria.losses(figures).mean(axis=1)
            self._elite = X[np.argsort(losses, kind="stable")[:_ELITE]]
            if self.n_obj > 1:
                self._span = X[thinned(self.criteria.points(figures), int(losses.argmin()), FRONT_POINTS)]

    def score(self, X: np.ndarray) -> Mapping[str, np.ndarray]:
        scored, first_heat = np.ones(len(X), bool), math.ceil(_FIRST_HEAT * self.search_lifetimes)
        if len(self._rivals):
            new = np.flatnonzero(~(X[:, None] == self._rivals).all(axis=2).any(axis=1))
            heat = Heat(first_heat, max(2, math.ceil(_GOING_ON * len(new))))
            scored[np.delete(new, self._trials.screen(X[new], self._rivals, heat, for_goal=True))] = False
        scores, rough = self._scores(X[scored], self.search_lifetimes), self._scores(X, first_heat)
        rough["violation"][:] = math.inf
        for name, values in scores.items():
            rough[name][scored] = values
        return rough

    def _scores(self, X: np.ndarray, lifetimes: int) -> dict[str, np.ndarray]:
        criteria, figures = self.criteria, self._trials.figures(X, lifetimes)
        scores = {"violation": criteria.own_violation(figures)}
        for name in self.wanted:
            terms = criteria.terms(name, figures)
            # It is the selection that has to keep clear of a limit, so the margin is for its lifetimes.
            scores[name + ERROR_SUFFIX] = terms.std(axis=1) / math.sqrt(self.selection_lifetimes)
            scores[name] = terms.mean(axis=1)
        if lifetimes == self.search_lifetimes:
            if len(self.last_scores) > 100 * len(X) + 10_000:
                self.last_scores.clear()
            columns = (criteria.violation(figures), criteria.losses(figures).mean(axis=1), criteria.points(figures))
            self.last_scores.update(zip((row.tobytes() for row in X), np.column_stack(columns), strict=True))
        return scores

    def scores_at_hand(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The violations, losses and points of rows as the search last scored them in full; else infinite."""
        scores = np.array([self.last_scores.get(row.tobytes(), np.full(2 + self.n_obj, math.inf)) for row in rows])
        return scores[:, 0], scores[:, 1], scores[:, 2:]

    def _count(self, lifetimes: int) -> None:
        self.simulations += lifetimes

    def assess(self, decisions: Sequence[Decision]) -> list[Solution]:
        return self.assessment.solutions(decisions)

    def own_violation(self, solution: Solution) -> float:
        return self.assessment.own_violations[json.dumps(solution.decision)]

    def describe(self, solutions: Sequence[Solution]) -> Findings:
        return self.assessment.findings()

    def decode(self, genes: np.ndarray) -> Decision:
        return self.encoding.decode(genes)

    def repair(self, X: np.ndarray) -> np.ndarray:
        return self.encoding.repair(X)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        return operators.first_rows(self.encoding, count, rng, self.n_obj > 1 or self.has_other_goals(self.context))

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.cross(self.encoding, self._with_elite(first, rng), self._with_elite(second, rng), rng)

    def _with_elite(self, parents: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Only a few decisions are reported in the end, so most children are bred from such."""
        luck = rng.random((len(parents), 1))
        for rows, chosen in ((self._elite, luck < _BRED_FROM_THE_ELITE), (self._span, luck > 1 - _BRED_FROM_THE_SPAN)):
            if len(rows):
                parents = np.where(chosen, rows[rng.integers(len(rows), size=len(parents))], parents)
        return parents

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.mutate(self.encoding, X, rng)

    def neighbours(self, genes: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        return operators.neighbours(self.encoding, genes, rng)
