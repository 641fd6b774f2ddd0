"""Whether an algorithm can pursue a run's objectives and constraints, and in words whether they were met."""

from collections.abc import Sequence

from moo_owf.core.errors import InputError
from moo_owf.core.wording import counted, listed
from moo_owf.jobs.job import Job
from moo_owf.problems.definition import COMMON_ALGORITHMS
from moo_owf.results.solution import Solution
from moo_owf.search.problem import MaintenanceProblem

_FOR_FRONTS = ", ".join(name for name, each in COMMON_ALGORITHMS.items() if each.front and name != "pymoo")


class UnsuitedAlgorithmError(InputError):
    """The algorithm cannot take the problem's own constraints. A sweep over algorithms passes over such a job."""


def check_algorithm(job: Job, problem: MaintenanceProblem) -> None:
    """Refuse objectives, constraints or a budget that the job's algorithm would have to ignore."""
    algorithm, name, objectives = job.algorithm, f"algorithm={job.algorithm_title}", listed(problem.objectives)
    if algorithm.load_solver is None:
        return
    if not algorithm.any_goals and (problem.has_other_goals(problem.context) or problem.n_obj > 1 + algorithm.front):
        asked = f"constraints on {listed(list(problem.constraints))}" if problem.constraints else objectives
        raise InputError(
            f"{name} works on {problem.single} alone, without constraints, and can prove or promise nothing about "
            f"{asked}. Use +algorithm={'nsga2' if problem.n_obj > 1 else 'ga'}."
        )
    if problem.n_obj > 1 and not algorithm.front:
        raise InputError(
            f"{name} takes one objective, not {objectives}. Choose one, as in objectives=[{problem.objectives[0]}], "
            f"or one of: {_FOR_FRONTS}."
        )
    if problem.n_obj == 1 and algorithm.needs_front:
        raise InputError(f"{name} needs two or more objectives, not only {objectives}. Use ga, de or cma_es.")
    if problem.has_constraints() and not algorithm.takes_constraints:
        which = f"those on {listed(list(problem.constraints))}" if problem.constraints else "this problem's own"
        error = InputError if problem.constraints else UnsuitedAlgorithmError
        raise error(f"{name} cannot take constraints, such as {which}. Use nsga2, nsga3, sms_emoa or age_moea.")
    if (budget := getattr(job.settings, "simulations", None)) and not problem.simulated:
        raise InputError(
            f"algorithm.simulations={budget}: this search simulates nothing, as {job.definition.name} scores its "
            "candidates exactly. Use algorithm.evaluations."
        )


def verdicts(problem: MaintenanceProblem, solutions: Sequence[Solution], searched: bool) -> tuple[str, list[str]]:
    """What a result says about its goals.

    Parameters
    ----------
    problem
        With its objectives and constraints.
    solutions
        All that were assessed, before the infeasible ones are left out.
    searched
        Whether they come from a search, or were given.

    Returns
    -------
    The sentence that opens the answer if nothing is feasible, or else ""; and the notes.
    """
    notes = []
    if searched and problem.has_other_goals(problem.context):
        quantities = problem.all_quantities()
        aims = [f"{'high' if quantities[name].maximised else 'low'} {name}" for name in problem.objectives]
        limits = listed([f"{name} {limit}" for name, limit in problem.constraints.items()])
        notes.append(f"The search was for {listed(aims)}{f', with {limits}' if limits else ''}.")
    if not (searched or problem.constraints):
        return "", notes  # A problem speaks for itself about a given decision that breaks its own rules.
    failing = [row for row, each in enumerate(solutions) if not each.feasible]
    if len(failing) == len(solutions):
        broken = _broken_limits(problem, min(solutions, key=lambda each: each.violation))
        if searched:
            return f"No solution was found that meets the constraints. The nearest, shown here, {broken}.", notes
        return f"No decision given meets the constraints. The nearest {broken}.", notes
    if failing and searched:
        notes.append(f"Left out for breaking a constraint in the final figures: {counted(len(failing), 'solution')}.")
    elif failing:
        notes.append(f"These solutions break a constraint: {listed([str(row) for row in failing])}.")
    return "", notes


def _broken_limits(problem: MaintenanceProblem, solution: Solution) -> str:
    values = {name: solution.values.get(name, float("nan")) for name in problem.constraints}
    broken = [
        f"has {name} {values[name]:,.6g} instead of {limit}"
        for name, limit in problem.constraints.items()
        if limit.violation(values[name])
    ]
    return listed([*broken, *(["breaks the problem's own constraints"] if problem.own_violation(solution) else ())])
