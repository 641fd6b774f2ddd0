import json

import numpy as np
import pytest
from scipy import stats

import moo_owf
from moo_owf.problems.logistics.report.ranges import WorldSavings
from tests.simulation.hidden_truth import STATED, farm, position_of_the_truth

RANGE = ["saving_low", "saving_high", "chance_to_pay"]
AT_EIGHT = {"thresholds": [{"name": "gearbox", "psi1": 0.64}]}


def evaluated(decision=AT_EIGHT, **keys):
    instance = farm(STATED, replications=64).model_dump(mode="json")
    return moo_owf.solve("logistics", instance=instance, algorithm="evaluate", decision=decision, n_jobs=1, **keys)


def test_luck_is_taken_out_of_the_range_and_the_drivers_are_found():
    rng = np.random.default_rng(0)
    inputs = dict(zip("abcdefgh", rng.normal(size=(8, 4000)), strict=True))
    expected = 1 + 0.6 * inputs["c"] - 0.8 * inputs["f"]
    by_world = WorldSavings(expected + 2 * rng.normal(size=(4, 4000)))
    right = (*stats.norm.ppf([0.1, 0.9], 1), stats.norm.cdf(1))
    for (mean, error), value in zip(by_world.estimates().values(), right, strict=True):
        assert abs(mean - value) < 3 * error < 0.15
    shares = by_world.drivers(inputs)["driver_share"].to_series()
    assert list(shares.index[:2]) == ["f", "c"]
    assert shares.tolist() == pytest.approx([0.64, 0.36, 0, 0, 0, 0, 0, 0], abs=0.05)


def test_a_saving_that_never_varies_has_no_width_and_no_driver():
    by_world = WorldSavings(np.full((2, 32), 5.0))
    assert not by_world.needs_another_round
    assert list(by_world.estimates().values()) == [(5, 0), (5, 0), (1, 0)]
    assert by_world.drivers({"a": np.linspace(-2, 2, 32)})["driver_share"].item() == 0


def test_the_handbook_gives_a_range_its_drivers_and_words():
    result = evaluated([AT_EIGHT, "current"], uncertainty="handbook")
    low, high, chance = (result[name].values[0] for name in RANGE)
    assert low < 0 < result["saving"].values[0] < high and 0.5 < chance < 0.9
    assert np.isnan(result[RANGE].isel(solution=1).to_array()).all()
    assert moo_owf.table(result, "drivers")["input"][0] == "failure rate of gearbox"
    words = result.attrs["answer"]
    assert f"chance to pay is {chance:.0%}" in words and "an assumption, not a measurement" in words
    assert "not errors in the inputs" not in words


def test_spreads_of_zero_change_no_digit():
    plain = evaluated()
    zeros = dict.fromkeys(("rate_spread", "shape_spread", "common_spread"), 0)
    assert plain.equals(evaluated(uncertainty="handbook", **{"problem.uncertainty": zeros}))
    assert not {*RANGE, "driver_share"} & set(plain)


@pytest.mark.parametrize(
    ("problem", "keys", "message"),
    [
        ("strategy", {"uncertainty": "handbook"}, "handbook does not apply to strategy"),
        ("logistics", {"uncertainty": "case2-3"}, "case2-3 does not apply to logistics"),
        ("logistics", {"problem.uncertainty.rate_spread": -0.1}, "uncertainty.rate_spread=-0.1"),
        ("logistics", {"problem.uncertainty.shape_spread": 25}, "shape_spread=25.*write 0.35"),
        ("logistics", {"uncertainty": "handbook", "objectives": "chance_to_pay"}, "cannot be searched on"),
    ],
)
def test_bad_input(problem, keys, message):
    with pytest.raises(moo_owf.InputError, match=message):
        moo_owf.solve(problem, **keys)


@pytest.mark.slow
def test_a_search_gives_the_same_with_any_workers_in_a_sweep_and_resumed(cli, write):
    instance = write("farm.json", json.dumps(farm(STATED, replications=32).model_dump(mode="json")))
    job = ("+problem=logistics", f"instance={instance}", "algorithm.pop_size=8", "figures=false")
    assert cli(*job, "+uncertainty=handbook", "algorithm.generations=1", "n_jobs=2", "hydra.run.dir=run").status == 0
    assert cli("resume", "run", "algorithm.generations=3").status == 0
    sweep = ("+uncertainty=none,handbook", "algorithm.generations=3", "n_jobs=1", "hydra.sweep.dir=sweep")
    assert cli("-m", *job, *sweep).status == 0
    resumed, certain, straight = map(moo_owf.load, ("run", "sweep/0", "sweep/1"))
    assert resumed[["decision", "saving", *RANGE]].equals(straight[["decision", "saving", *RANGE]])
    assert straight["chance_to_pay"].notnull().any() and "chance_to_pay" not in certain
    assert moo_owf.load_sweep("sweep")["saving_low"].sel(uncertainty="none").isnull().all()


@pytest.mark.slow
def test_the_range_holds_a_hidden_truth_four_times_in_five():
    inside = sum(position_of_the_truth(seed, worlds=64) == 0 for seed in range(40))
    assert stats.binomtest(inside, 40, 0.8).pvalue > 0.05
