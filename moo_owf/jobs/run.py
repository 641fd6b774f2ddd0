"""Carry out a job: search, assess what was found, and gather it into a result."""

import time

import xarray as xr

from moo_owf.core.control import Control
from moo_owf.core.workers import Workers
from moo_owf.jobs.job import Job
from moo_owf.results.dataset import RunRecord, build_dataset
from moo_owf.results.front import arrange
from moo_owf.search.checkpoint import Checkpoints
from moo_owf.search.outcome import Outcome
from moo_owf.search.problem import Context, MaintenanceProblem


def build_problem(
    job: Job, control: Control | None = None, checkpoints: Checkpoints | None = None
) -> MaintenanceProblem:
    """The job's pymoo problem, with its seed and workers. The other arguments are those of `execute`."""
    workers = Workers(job.config.n_jobs or -1)
    context = Context(job.config.seed, job.algorithm.front, workers, control or Control(), checkpoints)
    return job.definition.load_problem()(job.instance, context)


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
    outcome = solver(problem, job.settings) if solver else Outcome(job.decisions)
    problem.control.end_search()
    solutions = problem.assess(outcome.decisions)
    if solver is None:
        problem.evaluations += len(solutions)
    quantities = problem.quantities()
    headline = tuple(dict.fromkeys((*problem.pair, problem.single)))
    solutions = arrange(solutions, quantities, problem.objectives, headline, keep_order=solver is None)
    findings = problem.describe(solutions)
    record = RunRecord(
        problem=job.definition.name,
        title=job.definition.title,
        algorithm=job.algorithm_name,
        seed=job.config.seed,
        objectives=problem.objectives,
        pair=problem.pair,
        headline=headline,
        evaluations=problem.evaluations,
        simulations=problem.simulations,
        seconds=time.perf_counter() - start + (checkpoints.earlier_seconds if checkpoints else 0),
        bound=outcome.bound,
        proven=outcome.proven,
        partial=problem.control.stop_requested,
        notes=(*job.notes, *outcome.notes, *findings.notes),
        config=job.resolved_config(),
        instance=job.instance.model_dump(mode="json"),
    )
    extras = [data for data in (outcome.details, findings.details) if data is not None]
    result = build_dataset(record, solutions, quantities, extras)
    return result.assign_attrs(answer=findings.answer.model_dump_json()) if findings.answer else result
