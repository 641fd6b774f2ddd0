"""Sweeps of made-up results, whose indicators, surfaces and tests can be worked out by hand."""

import itertools
import json
import math

import numpy as np
import pytest
from matplotlib import pyplot

import moo_owf
from moo_owf.results.front import Yardstick
from moo_owf.results.judgement import Judgement, fronts_by_budget, read_judgement, write_judgement
from moo_owf.results.rivals import holm
from moo_owf.results.store import write_result
from moo_owf.results.sweep import read_sweep
from moo_owf.results.sweep_figures import attainment_surfaces, render_comparison
from tests.results.made_up import result_of


@pytest.fixture(autouse=True)
def _closed_figures():
    yield
    pyplot.close("all")


@pytest.fixture
def sweep_of(tmp_path):
    """Store `make(*values)` as a job for each combination of swept values, and read the sweep."""

    def stored(make, judge=lambda result, _: Judgement(fronts_by_budget(result, None)), **swept):
        texts = {key: list(map(str, values)) for key, values in swept.items()}
        (tmp_path / "sweep.json").write_text(json.dumps({"format": 1, "swept": texts, "fixed": {}}))
        for number, values in enumerate(itertools.product(*swept.values())):
            write_result(make(*values).assign_attrs(config="{}"), tmp_path / str(number))
            job = {"format": 1, "status": "finished", "overrides": dict(zip(swept, map(str, values), strict=True))}
            (tmp_path / str(number) / "job.json").write_text(json.dumps(job))
        return read_sweep(tmp_path, judge)

    return stored


def front(*points, **keywords):
    cost, availability = np.transpose(points)
    return result_of({"cost": cost, "availability": availability}, ["cost", "availability"], **keywords)


def with_earlier_front(result, *points):
    work = ("anytime_point", [10] * len(points))
    decisions = np.array([json.dumps({"early": row}) for row in range(len(points))], object)
    return result.assign(
        anytime_values=(("anytime_point", "objective"), np.array(points, float)),
        anytime_decision=("anytime_point", decisions),
        anytime_evaluations=work,
        anytime_simulations=work,
    )


@pytest.mark.parametrize("objectives", [2, 3, 4, 5])
def test_the_indicators_agree_with_their_definitions(objectives):
    rng = np.random.default_rng(objectives)
    fronts = [rng.random((5, objectives)) * 10.0 ** np.arange(objectives) - 3 for _ in range(3)]
    pooled, yardstick = np.vstack(fronts), Yardstick(fronts)
    scaled = (pooled - pooled.min(axis=0)) / np.ptp(pooled, axis=0)
    reference = np.array([each for each in scaled if (scaled <= each).all(axis=1).sum() == 1])
    for points, own in zip(fronts, np.split(scaled, 3), strict=True):
        subsets = (np.array(each) for size in range(1, 6) for each in itertools.combinations(own, size))
        volume = sum(-((-1) ** len(each)) * np.prod(1.1 - each.max(axis=0)) for each in subsets)
        distances = np.linalg.norm(np.maximum(own - reference[:, None], 0), axis=2)
        assert yardstick.hypervolume(points) == pytest.approx(volume / 1.1**objectives)
        assert yardstick.igd_plus(points) == pytest.approx(distances.min(axis=1).mean())


@pytest.mark.parametrize("seed", range(5))
def test_a_surface_borders_what_that_many_runs_attain(seed):
    rng = np.random.default_rng(seed)
    fronts = [rng.integers(8, size=(size, 2)).astype(float) for size in (3, 1, 0, 4, 3)]
    surfaces = attainment_surfaces(fronts)
    for goal in itertools.product(range(8), repeat=2):
        runs, levels = (sum((each <= goal).all(axis=1).any() for each in sets) for sets in (fronts, surfaces))
        assert runs == levels


def test_holm_steps_down():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.9]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])
    assert list(holm([0.6, 0.7])) == [1, 1]


def test_each_instance_has_its_own_box_and_infeasible_solutions_count_for_nothing(sweep_of):
    def make(size, algorithm):
        instance = json.dumps({"size": size})
        if algorithm == "good":
            return front((size, 0.9), (2 * size, 1), instance=instance)
        return front((0, 1), (2 * size, 0.9), feasible=[False, algorithm == "poor"], instance=instance)

    sweep = sweep_of(make, size=[10, 50], algorithm=["good", "poor", "infeasible"])
    assert sweep["rivals"].values.tolist() == [[0] * 3, [1] * 3]
    assert sweep["front_hypervolume"].values == pytest.approx(np.tile([0.21 / 1.21, 0.01 / 1.21, 0], (2, 1)))
    assert sweep["front_igd_plus"].values == pytest.approx(np.tile([0, 1, math.inf], (2, 1)))
    assert moo_owf.plot(sweep, "size=10.attainment").get_legend().get_texts()[2].get_text() == "infeasible"
    with pytest.raises(moo_owf.InputError, match="no table 'tests'"):
        moo_owf.table(sweep, "tests")


def test_rank_tests_name_the_better_setting(sweep_of):
    def make(algorithm, seed):
        shift = {"a": 0, "b": 1 + seed / 10, "c": 1e-14}[algorithm]
        return with_earlier_front(front((1 + shift, 0.9), (5 + shift, 1)), (5, 0.9 + seed / 100))

    sweep = sweep_of(make, algorithm="bac", seed=range(7))
    tests = moo_owf.table(sweep, "tests")
    for _, rows in tests.groupby("indicator"):
        assert rows[["first", "second", "wins", "losses", "better"]].values.tolist() == [
            ["b", "a", 0, 7, "a"],
            ["b", "c", 0, 7, "c"],
            ["a", "c", 0, 0, ""],
        ]
        assert list(rows["p_holm"]) == pytest.approx([3 * 2 / 2**7, 3 * 2 / 2**7, 1])
        assert rows["p_friedman"].iloc[0] == pytest.approx(math.exp(-7))  # chi-squared of 14, with 2 degrees of freedom
    ranks = moo_owf.table(sweep, "ranks").query("indicator == 'hypervolume'")
    assert ranks[["setting", "mean_rank"]].values.tolist() == [["a", 1.5], ["c", 1.5], ["b", 3]]
    assert not moo_owf.table(sweep.isel(seed=slice(6)), "tests")["better"].any()

    curve = moo_owf.plot(sweep, "anytime").lines[1].get_xydata()
    medians = sweep["anytime_hypervolume"].sel(algorithm="a").median("seed").values
    assert curve.tolist() == [[10, medians[0]], [100, medians[1]]] and medians[0] < medians[1]
    assert render_comparison(sweep).startswith(b"\x89PNG")


def test_one_objective_is_compared_by_its_best_feasible_value(sweep_of):
    def make(algorithm, seed):
        values = {"availability": [0.9 + seed / 100 + (algorithm == "de") / 50], "cost": [1]}
        return result_of(values, ["availability"], feasible=[(algorithm, seed) != ("ga", 0)])

    sweep = sweep_of(make, algorithm=["ga", "de"], seed=range(6))
    assert sweep["front_hypervolume"].isnull().all() and sweep["front_best"].isnull().sum() == 1
    assert moo_owf.table(sweep, "tests")[["indicator", "better"]].values.tolist() == [["best", "de"]]


def test_a_job_that_cannot_be_judged_is_left_out_with_a_warning(sweep_of):
    def refuse(*_):
        raise moo_owf.InputError("weather.csv: no such file")

    with pytest.warns(UserWarning, match="left out of the comparison: weather.csv"):
        sweep = sweep_of(lambda seed: front((seed, 1), simulated=1), refuse, seed=[0, 1])
    assert sweep["front_hypervolume"].isnull().all() and sweep["cost"].values.tolist() == [[0], [1]]


def test_a_judgement_holds_only_for_its_result_and_lifetimes(tmp_path):
    result = with_earlier_front(front((1, 0.9)), *((cost, cost / 100) for cost in range(30)))

    def judge(decisions):
        return front(*((len(text), 1) for text in decisions), feasible=["row" not in text for text in decisions])

    earlier, last = fronts = fronts_by_budget(result, judge)
    assert len(earlier.points) == 12 and earlier.feasible.all()
    assert last.points.tolist() == [[len('{"row": 0}'), -1]] and not last.feasible.any()
    write_judgement(tmp_path, result, 3, Judgement(fronts))
    assert read_judgement(tmp_path, result, 3).fronts[0].points.tolist() == earlier.points.tolist()
    assert not read_judgement(tmp_path, result, 0)
    assert not read_judgement(tmp_path, result.assign_attrs(evaluations=200), 3)
