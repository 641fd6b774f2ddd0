import numpy as np
import pytest

from moo_owf.results.front import hypervolumes, knee, non_dominated


@pytest.mark.parametrize("seed", range(20))
def test_non_dominated_equals_pairwise_comparison(seed):
    points = np.random.default_rng(seed).integers(0, 6, (25, 2))
    expected = [
        row
        for row, point in enumerate(points)
        if not any(
            (other <= point).all() and ((other < point).any() or index < row) for index, other in enumerate(points)
        )
    ]
    assert list(non_dominated(points)) == expected


def test_the_knee_does_not_depend_on_units():
    front = np.array([[0, 10], [1, 6], [2, 2], [6, 1], [10, 0]])
    assert knee(front) == knee(front * [1000, 0.01] + 7) == 2


def test_hypervolumes_share_one_box():
    corners, best = np.array([[0.0, 10], [10, 0]]), np.array([[0.0, 0]])
    assert hypervolumes([corners, best]) == pytest.approx([1 - (10 / 11) ** 2, 1])


def test_infinite_scores_and_equal_rows_on_a_front():
    points = np.array([[2, 2], [1, np.inf], [2, 2], [np.inf, 1], [np.inf, np.inf]])
    assert list(non_dominated(points)) == [0, 1, 3]
