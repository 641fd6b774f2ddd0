import itertools

import numpy as np
import pytest

from moo_owf.results.front import hypervolumes, non_dominated
from moo_owf.search.front import gaps_to_front, thinned


@pytest.mark.parametrize(("seed", "kept", "count"), [(0, 4, 5), (1, 0, 3), (2, 10, 6), (3, 9, 3), (4, 1, 4)])
def test_no_other_choice_with_both_ends_has_more_hypervolume(seed, kept, count):
    rng = np.random.default_rng(seed)
    front = np.column_stack([np.sort(rng.random(11)), -np.sort(rng.random(11))]) * (1e7, 1e3)
    points, fixed = np.vstack([front, front + 1]), {0, kept, 10}
    chosen = thinned(points, kept, count)
    choices = [[*fixed, *rest] for rest in itertools.combinations({*range(11)} - fixed, count - len(fixed))]
    own, *others = hypervolumes([points[each] for each in (chosen, *choices)])
    assert chosen[0] == kept and len(set(chosen)) == count and fixed <= set(chosen)
    assert own == pytest.approx(max(others), rel=1e-12)


def test_a_gap_is_the_gain_that_escapes_all_other_eligible_points():
    rng = np.random.default_rng(0)
    points, eligible = rng.random((300, 2)) * (1e7, 1e3), rng.random(300) < 0.7
    front = points[eligible][non_dominated(points[eligible])]
    scaled, gaps = points / np.ptp(front, axis=0), gaps_to_front(points, eligible)
    for row, (point, gap) in enumerate(zip(scaled, gaps, strict=True)):
        others = scaled[eligible & (np.arange(300) != row)]
        assert [(others < point - gap + slack).all(axis=1).any() for slack in (-1e-9, 1e-9)] == [False, True]
    assert (gaps[eligible] < 0).sum() == len(front)


def test_a_short_front_only_loses_its_dominated_points():
    assert thinned(np.array([[1, 5], [2, 6], [3, 1], [3, 1]]), 2, 5).tolist() == [2, 0]


@pytest.mark.parametrize("objectives", [3, 5])
def test_a_thinned_front_of_more_objectives_keeps_its_ends_and_nearly_the_best_hypervolume(objectives):
    points = np.abs(np.random.default_rng(0).normal(size=(14, objectives)))
    points *= 10.0 ** np.arange(objectives) / np.linalg.norm(points, axis=1, keepdims=True)
    chosen, fixed = thinned(points, 5, 8), {5, *points.argmin(axis=0)}
    choices = [[*fixed, *rest] for rest in itertools.combinations({*range(14)} - fixed, 8 - len(fixed))]
    own, *others = hypervolumes([points[each] for each in (chosen, *choices)])
    assert chosen[0] == 5 and len(set(chosen)) == 8 and fixed <= set(chosen) and own > 0.98 * max(others)
