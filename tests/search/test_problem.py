import numpy as np
import pytest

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
