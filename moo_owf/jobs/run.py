"""Carry out a job: search, assess what was found, and gather it into a result."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import xarray as xr

from moo_owf.core.constraints import violation
from moo_owf.core.control import Control
from moo_owf.core.errors import InputError
from moo_owf.core.workers import Workers
from moo_owf.jobs.goals import check_algorithm, verdicts
from moo_owf.jobs.job import MAX_DECISIONS, Job, prepare_stored
from moo_owf.jobs.registry import OWN_PROBLEM
from moo_owf.problems.definition import COMMON_ALGORITHMS
from moo_owf.results.dataset import RunRecord, build_dataset, solutions_dataset, stored
from moo_owf.results.front import arrange
from moo_owf.results.solution import Solution
from moo_owf.search.checkpoint import Checkpoints
from moo_owf.search.outcome import Outcome
from moo_owf.search.problem import Context, MaintenanceProblem


def build_problem(
    job: Job, control: Control | None = None, checkpoints: Checkpoints | None = None
) -> MaintenanceProblem:
    """The job's pymoo problem, with its goals, seed and workers. The other arguments are those of `execute`."""
    config = job.config
    names = config.objectives if isinstance(config.objectives, tuple) else ()
    count = len(names) or config.objectives
    context = Context(
        seed=config.seed,
        front=count > 1 if count else job.algorithm.front,
        workers=Workers(config.n_jobs or -1),
        control=control or Control(),
        checkpoints=checkpoints,
        objectives=names,
        constraints=config.constraints,
        report_seed=config.report_seed,
        problem_name=job.definition.name,
    )
    problem = job.definition.load_problem()(job.instance, context)
    problem.check_goals()
    check_algorithm(job, problem)
    return problem


def execute(job: Job, control: Control | None = None, checkpoints: Checkpoints | None = None) -> xr.Dataset:
    """Search, assess the decisions found, and describe them.

    Parameters
    ----------
    job
        From `prepare`.
    control
        Receives progress, and may ask the run to stop. By default the run is silent.
    checkpoints
        Where a population search saves its state and finds an earlier one. By default, nowhere.

    Returns
    -------
    The result dataset, marked `partial` if the run was stopped.
    """
    problem = build_problem(job, control, checkpoints)
    solver = job.algorithm.load_solver() if job.algorithm.load_solver else None
    start = time.perf_counter()
    problem.control.set_time_limit(job.settings.time_limit)
    if job.settings.time_limit is not None and (on_top := problem.beyond_time_limit()):
        problem.control.say(on_top)
    search_work = {"search_evaluations": 0, "search_simulations": 0}

    def search(settings: Any) -> Outcome:
        outcome = solver(problem, settings) if solver else Outcome(job.decisions)
        search_work.update(search_evaluations=problem.evaluations, search_simulations=problem.simulations)
        return outcome

    is_common = job.algorithm_name in COMMON_ALGORITHMS.keys() - job.definition.own_algorithms.keys()
    if solver and is_common and job.definition.load_closing:
        outcome = job.definition.load_closing()(problem, job.settings, search)
    else:
        outcome = search(job.settings)
    problem.control.end_search()
    assessed = _assess(problem, outcome.decisions)
    if solver is None:
        problem.evaluations += len(assessed)
    quantities = problem.all_quantities()
    own = (*problem.pair, problem.single)
    labelled = tuple(dict.fromkeys((*own, *problem.objectives)))
    solutions = arrange(assessed, quantities, problem.objectives, labelled, keep_order=solver is None)
    findings = problem.describe(solutions)
    refusal, verdict_notes = verdicts(problem, assessed, searched=solver is not None)
    if refusal and findings.answer is None:
        verdict_notes.insert(0, refusal)
    record = RunRecord(
        problem=job.definition.name,
        title=job.definition.title,
        paper=job.definition.paper,
        instance_name=job.instance_name,
        algorithm=job.algorithm_title,
        seed=problem.seed,
        report_seed=problem.report_seed,
        objectives=problem.objectives,
        constraints={name: limit.model_dump(exclude_none=True) for name, limit in problem.constraints.items()},
        pair=problem.pair,
        headline=tuple(dict.fromkeys((*own, *problem.wanted))),
        simulated=problem.simulated,
        evaluations=problem.evaluations,
        simulations=problem.simulations,
        **search_work,
        seconds=time.perf_counter() - start + (checkpoints.earlier_seconds if checkpoints else 0),
        bound=outcome.bound,
        proven=outcome.proven,
        proof=outcome.proof,
        partial=problem.control.stop_requested,
        notes=tuple(dict.fromkeys((*verdict_notes, *job.notes, *outcome.notes, *findings.notes))),
        config=job.resolved_config(),
        instance=job.instance.model_dump(mode="json"),
    )
    extras = [data for data in (outcome.details, findings.details) if data is not None]
    result = build_dataset(record, solutions, quantities, extras)
    if (answer := findings.answer) is None:
        return result
    if refusal:
        answer = answer.model_copy(update={"instructions": (refusal, *answer.instructions)})
    return result.assign_attrs(answer=answer.model_dump_json())


def judge(
    result: xr.Dataset, decisions: Sequence[Any], report_seed: int, n_jobs: int = 1, control: Control | None = None
) -> xr.Dataset:
    """Assess decisions under a result's instance, objectives and constraints, on samples that no search has seen.

    Parameters
    ----------
    result
        Of a run on a bundled problem.
    decisions
        As plain data or JSON text.
    report_seed
        Picks the samples, which are then the same for every result of that instance.
    n_jobs, control
        The workers, and what may ask for a stop.

    Returns
    -------
    Each decision's values, standard errors and feasibility, in order along the dimension `solution`.
    """
    if result.attrs["problem"] == OWN_PROBLEM:
        raise InputError("a result of problem=pymoo cannot be judged again, as that would import the class it names")
    # A repair kit's scenarios come from the seed itself, so this is one that runs do not use.
    seeds = {"seed": report_seed ^ 2**62, "report_seed": report_seed}
    keys = {"algorithm": {"name": "evaluate"}, "objectives": stored(result, "objectives"), "n_jobs": n_jobs}
    solutions: list[Solution] = []
    for first in range(0, max(1, len(decisions)), MAX_DECISIONS):
        config = {**stored(result, "config"), **keys, **seeds, "decision": [*decisions[first : first + MAX_DECISIONS]]}
        job = prepare_stored(config, stored(result, "instance"))
        problem = build_problem(job, control)
        solutions += _assess(problem, job.decisions)
    return solutions_dataset(solutions, problem.all_quantities())


def _assess(problem: MaintenanceProblem, decisions: Sequence[Any]) -> list[Solution]:
    """The full reports, with the constraints judged on their figures."""
    return [
        replace(each, violation=problem.own_violation(each) + float(violation(problem.constraints, each.values)))
        for each in problem.assess(decisions)
    ]
