"""`algorithm=exact`: a plan and a bound for every group first, then ever more work on the groups left unproven."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from moo_owf.core.workers import Workers
from moo_owf.problems.routes.model.fields import MAX_GROUP_STATES
from moo_owf.problems.routes.problem.schedules import RoutesProblem
from moo_owf.problems.routes.solvers.local import start_searches
from moo_owf.problems.routes.solvers.proof import GroupProof
from moo_owf.search.outcome import Outcome
from moo_owf.search.settings import ExactSettings

_WORK_PER_SECOND = 1e7  # about what one core does
_FIRST_ALLOWANCE, _ALLOWANCE_GROWTH = 3e6, 5
_QUICK_PRICE_STEPS, _PRICE_STEPS = 20, 120
_ANNEALING_STEPS_PER_GENE = 15


def exact(problem: RoutesProblem, settings: ExactSettings) -> Outcome:
    """Find the most profitable plan and prove it, by the branch and bound of proof.py on each group of turbines.

    Parameters
    ----------
    problem
        The problem, with its seed, workers and deadline.
    settings
        Its time limit also sets the work allowed, so that a run which ends in time repeats exactly.

    Returns
    -------
    The best plan found, and an upper bound on profit: its profit plus the gaps of the groups left unproven.
    """
    proofs = [GroupProof(search) for search in start_searches(problem)]
    _for_each(problem, "first bounds", lambda proof: proof.relax(_QUICK_PRICE_STEPS), proofs)
    budget = _WORK_PER_SECOND * (settings.time_limit or math.inf)
    allowance, active = _FIRST_ALLOWANCE, [each for each in proofs if not each.proven]
    while active and not problem.control.should_stop():
        advance = partial(_advance, allowance=allowance, persist=settings.time_limit is None)
        _for_each(problem, f"proving {len(active)} of {len(proofs)} groups", advance, active)
        left = budget - sum(each.work for each in proofs)
        active, share = _affordable([each for each in active if not (each.proven or each.stalled)], left)
        needed = max((each.next_round_work for each in active), default=0)
        allowance = min(share, max(_ALLOWANCE_GROWTH * allowance, 2 * needed))
    problem.evaluations += sum(each.search.evaluations for each in proofs)
    plan = problem.join([each.search.best for each in proofs])
    gaps = [each.bound - each.search.best.profit for each in proofs if not each.proven]
    bound = problem.model.values(plan)["profit"] + sum(gaps)
    if not gaps:
        return Outcome([plan], bound, proven=True)
    note = f"The proof is open for {len(gaps)} of the {len(proofs)} groups of turbines that routes link."
    if not problem.control.should_stop():
        note += " The search ended early, because more work within algorithm.time_limit would gain little."
    return Outcome([plan], bound, notes=[note])


def _advance(proof: GroupProof, allowance: float, persist: bool) -> None:
    proof.search.anneal(_ANNEALING_STEPS_PER_GENE)
    proof.settle_best()
    if not proof.control.should_stop():
        proof.branch(proof.relax(_PRICE_STEPS), allowance, persist)


def _affordable(proofs: Sequence[GroupProof], work_left: float) -> tuple[list[GroupProof], float]:
    """The proofs whose next round fits into an equal share of the work left, and that share."""
    chosen = sorted(proofs, key=lambda proof: proof.next_round_work)
    while chosen and chosen[-1].next_round_work >= work_left / len(chosen):
        chosen.pop()
    return chosen, work_left / max(1, len(chosen))


def _for_each(
    problem: RoutesProblem, stage: str, step: Callable[[GroupProof], object], proofs: Sequence[GroupProof]
) -> None:
    finished: list[GroupProof] = []

    def run(proof: GroupProof) -> None:
        if not problem.control.should_stop():
            step(proof)
        finished.append(proof)
        problem.control.progress(stage, len(finished), len(proofs))

    # Groups in progress must fit into memory together.
    room = MAX_GROUP_STATES // max(proof.group.states for proof in proofs)
    Workers(max(1, min(problem.workers.count, room))).map(run, proofs, shared=True)
