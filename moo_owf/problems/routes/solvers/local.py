"""`algorithm=local_search`: every group of turbines is annealed on its own, several times over."""

from functools import partial

import numpy as np

from moo_owf.core.streams import Stream, generator
from moo_owf.problems.routes.encoding.annealing import GroupSearch
from moo_owf.problems.routes.encoding.groups import WIDEST
from moo_owf.problems.routes.encoding.schedule import fill
from moo_owf.problems.routes.problem.schedules import RoutesProblem
from moo_owf.search import local
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import LocalSearchSettings


def local_search(problem: RoutesProblem, settings: LocalSearchSettings) -> Outcome:
    """Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the routes sailed, with actions filled in.

    Parameters
    ----------
    problem
        The problem, with its seed, workers and deadline.
    settings
        Each of its `restarts` anneals every group once more.

    Returns
    -------
    The best plan found, without a bound.
    """
    if problem.weighted:
        return local.local_search(problem, settings)  # Only profit is a sum over the groups.
    searches = start_searches(problem)
    for restart in range(settings.restarts + 1):
        problem.control.progress("annealing", restart, settings.restarts + 1)
        problem.evaluations = sum(each.evaluations for each in searches)
        if problem.control.should_stop() or settings.is_spent(problem):
            break
        problem.workers.map(GroupSearch.anneal, searches, shared=True)
    problem.evaluations = sum(each.evaluations for each in searches)
    return Outcome([problem.join([each.best for each in searches])])


def start_searches(problem: RoutesProblem) -> list[GroupSearch]:
    """A search for each group, at its best regular schedule."""
    return problem.workers.map(partial(_start_search, problem), range(len(problem.groups)), shared=True)


def _start_search(problem: RoutesProblem, index: int) -> GroupSearch:
    group = problem.groups[index]
    start = fill(group, np.full(group.gene_shape, WIDEST))
    search = GroupSearch(start, problem.control, generator(problem.seed, Stream.LOCAL_SEARCH, index))
    search.try_regular_visits()
    return search
