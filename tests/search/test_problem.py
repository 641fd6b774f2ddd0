import pickle

import numpy as np
import pytest
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.problems.static import StaticProblem
from pymoo.problems.zero_to_one import ZeroToOne

import moo_owf
from moo_owf.jobs.registry import PROBLEMS
from tests.test_api import SMALL


@pytest.mark.parametrize("name", PROBLEMS)
def test_no_gene_reaches_a_kernel_unchecked(name):
    problem = moo_owf.make_problem(name, n_jobs=1, **SMALL.get(name, {}))
    X = np.array([problem.xl, problem.xu])
    for bad in (np.nan, np.inf):
        X[1, 0] = bad
        with pytest.raises(moo_owf.InputError, match=f"gene 0 of candidate 1 is {bad}"):
            problem.evaluate(X)
        with pytest.raises(moo_owf.InputError, match="must be finite"):
            problem.decision(X[1])
    with pytest.raises(moo_owf.InputError, match=f"needs {problem.n_var} genes"):
        problem.decision(np.zeros(problem.n_var + 1))
    wild = np.full((2, problem.n_var), 1e300) * [[-1], [1]]
    np.testing.assert_equal(problem.evaluate(wild), problem.evaluate(np.array([problem.xl, problem.xu])))


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_pickled_problem_gives_the_same_scores_and_keeps_its_counters(name):
    problem = moo_owf.make_problem(name, n_jobs=1, **SMALL.get(name, {}))
    X = problem.sample(4, np.random.default_rng(0))
    scores = problem.evaluate(X)
    copy = pickle.loads(pickle.dumps(problem))
    assert (copy.evaluations, copy.simulations) == (4, problem.simulations)
    np.testing.assert_equal(copy.evaluate(X), scores)


def test_pymoos_wrappers_take_a_problem():
    problem = moo_owf.make_problem("next_pm", objectives=1, constraints={"failure_risk": {"at_most": 0.5}})
    X = problem.sample(5, np.random.default_rng(0))
    F, G = problem.evaluate(X)
    assert G.min() == 0 < G.max()
    assert np.isfinite(ZeroToOne(problem).evaluate(X)[0]).all()
    np.testing.assert_allclose(StaticProblem(problem, F=2 * F, G=G).evaluate(X)[0], 2 * F)
    for wrapped, expected in (
        (ConstraintsAsPenalty(problem, 3), F + 3 * G),
        (ConstraintsAsObjective(problem), np.c_[G, F]),
    ):
        np.testing.assert_allclose(Evaluator().eval(wrapped, Population.new(X=X)).get("F"), expected)
