"""Uncertain lives: what they cost, and whether the ranges and the advice hold against a hidden truth."""

import time

import numpy as np

from moo_owf.core.estimates import standard_error
from moo_owf.farm.lives.posterior import Posterior
from moo_owf.farm.lives.prior import Evidence, Prior
from moo_owf.jobs.registry import find_problem
from moo_owf.problems.instances import load_instance
from moo_owf.problems.logistics.problem import LogisticsProblem
from moo_owf.search.problem import Context
from moo_owf.simulation.decision import current_decision, parse_decision
from moo_owf.simulation.simulator import Simulator
from tests.benchmarks.inputs import farm_file
from tests.benchmarks.timing import processor_seconds, timed
from tests.simulation import hidden_truth
from tests.simulation.hidden_truth import HANDBOOK, STATED


def instance_with(spreads):
    return load_instance(find_problem("logistics"), None, {"uncertainty": spreads}, str(farm_file()))


def bench_lifetime():
    """The processor time of a lifetime with and without the handbook's spreads, drawing its world included."""
    simulators = [Simulator(instance_with(spreads)) for spreads in (dict.fromkeys(HANDBOOK, 0), HANDBOOK)]
    decision, seconds = current_decision(simulators[0].instance), np.empty((4, 2))
    for seed, side in np.ndindex(seconds.shape):
        seconds[seed, side] = processor_seconds(lambda: simulators[side].run(decision, seed, range(256)))  # noqa: B023
    certain, uncertain = 1000 * seconds.min(axis=0) / 256
    yield {"certain (ms)": certain, "uncertain (ms)": uncertain, "ratio": uncertain / certain}


def bench_update():
    """The posterior of 38 modes from 50,000 lives that are already read, in processor time."""
    for wearing in (3, 38):
        rng, shapes = np.random.default_rng(0), [2.5] * wearing + [1] * (38 - wearing)
        logs = [hidden_truth.records(rng.uniform(1.4, 2.4), shape, 10, rng) for shape in shapes]

        def update(shapes=shapes, logs=logs):
            priors = [
                Prior("", 1.5, shape, 0.35, 0.25 * (shape != 1), 0.2, Evidence.of(lives, shape == 1))
                for shape, lives in zip(shapes, logs, strict=True)
            ]
            posterior = Posterior(tuple(priors))
            return [posterior.sample(index) for index in range(len(priors))]

        yield {"wearing modes": wearing, "lives": sum(len(each.time) for each in logs), "s": processor_seconds(update)}


def bench_range():
    """One decision's whole report, by seed: each part that wears is replaced at 70% of its mean life, in summer."""
    instance = instance_with(HANDBOOK)
    parts = [mode.name for mode in instance.failures if mode.replace]
    thresholds = [{"name": name, "psi1": 0.7, "months": [5, 6]} for name in parts]
    decision = parse_decision(instance, {"thresholds": thresholds}, "decision")
    Simulator(instance).run(decision, 0, range(1))  # loads the kernels
    for seed in range(5):
        problem = LogisticsProblem(instance, Context(seed))
        (solution,), seconds = timed(lambda: problem.assess([decision]), clock=time.process_time)  # noqa: B023
        names = ("saving", "saving_low", "saving_high", "chance_to_pay")
        yield {"seed": seed, **{name: solution.values[name] for name in names}, "processor s": seconds}


def long_coverage():
    """In 200 true worlds with four years of records: where the true saving of one fixed age lies, by its range."""
    positions = np.array([hidden_truth.position_of_the_truth(seed, worlds=256) for seed in range(200)])
    yield {name: float(np.mean(positions == side)) for name, side in (("below", -1), ("inside", 0), ("above", 1))}


def long_regret():
    """What the advised gearbox age loses against the best for the truth, in million a year, over 100 true worlds."""
    years = (2, 4, 8)
    by_prior = hidden_truth.best_age(hidden_truth.farm(STATED, uncertainty=HANDBOOK), 0, 1024)
    regrets = np.array([list(hidden_truth.regrets(seed, years, by_prior)) for seed in range(100)]) / 1e6
    for count, (posterior, prior, fit) in zip(years, regrets.transpose(1, 2, 0), strict=True):
        columns = {"posterior": posterior, "prior": prior, "plain fit": fit}
        yield {"years": count} | {name: f"{x.mean():.3f} ± {standard_error(x):.3f}" for name, x in columns.items()}
