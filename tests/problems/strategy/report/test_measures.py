import numpy as np
import pytest

import moo_owf
from moo_owf.problems.strategy.report import measures


def test_standard_errors_match_the_spread_between_seeds():
    decision = {"psi1": 0.95, "psi2": 0.5, "zeta": 0.02}
    farm = {"turbines": 10, "replications": 200, "cvar_level": 0.8}
    problem = moo_owf.make_problem("strategy", uncertainty="combined", **farm)
    row = np.array([[decision["psi1"], decision["psi2"], 1]])
    names = ("cost", "production_loss", "cost_cvar", "cost_q90", "availability_cvar")
    samples = (problem.simulator.run(row, key, range(200))[:, 0] for key in range(150))
    runs = [measures.figures(problem.instance, totals, totals, names) for totals in samples]
    for name in names:
        spread = np.std([values[name] for values, _ in runs], ddof=1)
        assert np.mean([errors[name] for _, errors in runs]) == pytest.approx(spread, rel=0.2), name


def test_quantiles_and_the_worst_lifetime_are_those_of_the_sample():
    problem = moo_owf.make_problem("strategy", turbines=5)
    totals = problem.simulator.run(np.array([[0.9, 0.5, 1]]), 3, range(101))[:, 0]
    values, _ = measures.figures(problem.instance, totals, totals, problem.quantities())
    losses = np.sort(totals["production_loss"]) / 20
    reported = [values[f"production_loss_{name}"] for name in ("q85", "q90", "q95", "worst")]
    assert reported == pytest.approx(losses[[85, 90, 95, 100]])
