"""Steepest descent over a problem's neighbourhood, restarted to escape local optima."""

from typing import NamedTuple

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.core.streams import Stream, generator
from moo_owf.search.outcome import Outcome
from moo_owf.search.problem import MaintenanceProblem
from moo_owf.search.settings import Budget, LocalSearchSettings

_STARTS_SAMPLED = 30
_KICK_MUTATIONS = 3
# Smaller relative gains are rounding noise, and following them could cycle.
_LEAST_GAIN = 1e-13


class Candidate(NamedTuple):
    """A scored row of genes. A smaller violation wins, and then a smaller objective."""

    violation: float
    objective: float
    genes: np.ndarray

    def beats(self, other: "Candidate") -> bool:
        if self.violation != other.violation:
            return self.violation < other.violation
        return self.objective < other.objective - _LEAST_GAIN * abs(self.objective)


def best_of(problem: MaintenanceProblem, X: np.ndarray) -> Candidate:
    """Repair and score the rows of `X`, shape (candidates, genes), and return the best."""
    X = problem.repair(X)
    objectives, violations = problem.minimised(X)
    best = np.lexsort((objectives[:, 0], violations))[0]
    return Candidate(float(violations[best]), float(objectives[best, 0]), X[best])


def descend(
    problem: MaintenanceProblem, current: Candidate, rng: np.random.Generator, budget: Budget | None = None
) -> Candidate:
    """Move to the best neighbour until none is better, or time is up, or the `budget` is spent."""
    while not problem.control.should_stop() and not (budget and budget.is_spent(problem)):
        problem.meet_rivals(current.genes[None], np.array([[current.objective]]))
        neighbours = problem.neighbours(current.genes, rng)
        if len(neighbours) == 0:
            break
        try:
            best = best_of(problem, neighbours)
        except Stopped:
            break
        if not best.beats(current):
            break
        current = best
    return current


def local_search(problem: MaintenanceProblem, settings: LocalSearchSettings) -> Outcome:
    """Iterated local search (Lourenço, Martin and Stützle, 2003) on the single objective.

    It descends from the best of a few sampled rows. Each of `settings.restarts` then mutates the best row so far and
    descends again. The outcome holds that row's decision, and no bound.
    """
    rng = generator(problem.seed, Stream.LOCAL_SEARCH)
    control = problem.control
    best = descend(problem, best_of(problem, problem.sample(_STARTS_SAMPLED, rng)), rng, settings)
    for restart in range(settings.restarts):
        control.progress("local search", restart + 1, settings.restarts + 1)
        if control.should_stop() or settings.is_spent(problem):
            break
        kicked = best.genes[None].copy()
        for _ in range(_KICK_MUTATIONS):
            kicked = problem.repair(problem.mutate(kicked, rng))
        try:
            found = descend(problem, best_of(problem, kicked), rng, settings)
        except Stopped:
            break
        if found.beats(best):
            best = found
    return Outcome([problem.decode(best.genes)])
