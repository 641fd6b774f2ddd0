import numpy as np
import pytest

import moo_owf
from moo_owf import InputError, choose
from tests.results.made_up import result_of

VALUES = {"cost": [10, 12, 20, 40], "loss": [900, 400, 200, 100], "availability": [0.9, 0.96, 0.975, 0.99]}
FRONT = result_of(VALUES, ["cost", "loss"], answer="about the first", proven=1)


@pytest.mark.parametrize(
    ("keywords", "row"),
    [
        ({}, 1),
        ({"weights": {"cost": 1}}, 0),
        ({"weights": {"availability": 1}}, 3),
        ({"weights": {"cost": 1, "loss": 2}}, 2),
        ({"at_least": {"availability": 0.97}}, 2),
        ({"at_most": {"cost": 20}}, 2),
        ({"at_most": {"loss": 400}}, 1),
        ({"weights": {"loss": 1}, "at_least": {"availability": 0.95}, "at_most": {"cost": 19.9}}, 1),
    ],
)
def test_weights_and_limits_pick_the_solution(keywords, row):
    chosen = choose(FRONT, **keywords)
    assert list(chosen["solution"].values) == [row] and chosen["cost"].item() == VALUES["cost"][row]
    assert "answer" not in chosen.attrs and not chosen.attrs["proven"] and FRONT.attrs["proven"]


@pytest.mark.parametrize("seed", range(10))
def test_the_choice_is_feasible_undominated_and_free_of_units(seed):
    rng = np.random.default_rng(seed)
    points, feasible = rng.integers(4, size=(20, 3)), rng.random(20) < 0.7
    weights = dict(zip("abc", rng.permutation([0, *rng.random(2)]), strict=True))
    rows = {
        choose(result_of(dict(zip("abc", each.T, strict=True)), list("abc"), feasible=feasible), weights=weights)
        .coords["solution"]
        .item()
        for each in (points, points * [1, 1024, 1 / 64] + 5)
    }
    (row,) = rows
    others = points[feasible]
    assert feasible[row] and not ((others <= points[row]).all(axis=1) & (others < points[row]).any(axis=1)).any()


def test_without_wishes_the_recommended_solution_is_chosen():
    result = result_of(VALUES, ["cost", "loss"], labels=["", "", "recommended", ""])
    assert choose(result)["solution"] == 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"weights": {"cots": 1}}, "no value 'cots'. Did you mean 'cost'"),
        ({"weights": [1, 2]}, "give a mapping"),
        ({"weights": {"cost": -1}}, "none may be negative"),
        ({"weights": {"cost": 0}}, "above 0"),
        ({"at_most": {"cost": float("nan")}}, "finite number"),
        ({"at_least": {"availability": 0.995}}, "nearest is solution 3, with availability=0.99"),
    ],
)
def test_bad_wishes_are_refused(keywords, message):
    with pytest.raises(InputError, match=message):
        choose(FRONT, **keywords)


def test_nothing_is_chosen_from_infeasible_solutions():
    with pytest.raises(InputError, match="meets the constraints"):
        choose(result_of(VALUES, ["cost", "loss"], feasible=[False] * 4))


def test_one_selected_solution_has_a_table_and_no_misleading_figure():
    table = moo_owf.table(FRONT.isel(solution=3))
    assert table[["solution", "cost", "row"]].values.tolist() == [[3, 40, 3]]
    with pytest.raises(InputError, match=r"isel\(solution=\[3\]\)"):
        moo_owf.plot(FRONT.isel(solution=3), "front")
