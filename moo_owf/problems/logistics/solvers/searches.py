"""Any of the common searches, followed by the selection of what to report."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from moo_owf.core.control import Stopped
from moo_owf.problems.logistics.encoding.genes import GENES_FORMAT
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.problems.logistics.solvers.front import Front
from moo_owf.problems.logistics.solvers.selection import Selection
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import AlgorithmSettings, PopulationSettings

# Of a time limit, the shares by which the search and the selection end. The rest is for the report.
_END_OF_THE_SEARCH, _END_OF_THE_SELECTION = 0.45, 0.8


def search_and_select(
    problem: LogisticsProblem, settings: AlgorithmSettings, search: Callable[[AlgorithmSettings], Outcome]
) -> Outcome:
    """Run a search, and choose among what it found on lifetimes that it has not seen.

    Parameters
    ----------
    problem
        With its objectives and constraints.
    settings
        The algorithm's. Without `closing_search`, neither the winner nor the front is improved after the search.
    search
        Runs the algorithm with such settings.

    Returns
    -------
    The recommendation, and with several objectives a few decisions along the front.
    """
    control, limit, improve = problem.control, problem.control.time_limit or math.inf, True
    if isinstance(settings, PopulationSettings):
        # The common descent would fit the search's few lifetimes, so the selection has its own.
        improve, settings = settings.closing_search, settings.model_copy(update={"closing_search": False})
    with control.at_most(_END_OF_THE_SELECTION * limit):
        with control.at_most(_END_OF_THE_SEARCH * limit):
            outcome = search(settings)
        rows = np.array([problem.encoding.encode(decision) for decision in outcome.decisions])
        selection, front = Selection(problem, rows), Front(problem, rows)
        selection.run(improve)
        if problem.n_obj > 1:
            with suppress(Stopped):
                front.rescore(selection, improve)
    recommended = problem.assessment.recommended = selection.recommendation()
    others = [each for each in front.decisions(selection.best) if each != recommended] if problem.n_obj > 1 else []
    notes = list(outcome.notes)
    if not selection.finished:
        notes.append("The choice of the best was cut short, so some of the changes advised may not matter.")
    if problem.genes_format < GENES_FORMAT:
        notes.append(
            "This search began under an earlier release and keeps its default bounds, which allow any extension of a "
            "charter and any week for a service. Start a new one to keep to the farm's contracts."
        )
    return replace(outcome, decisions=[recommended, *others], notes=notes)
