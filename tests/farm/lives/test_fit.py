import json

import numpy as np
import pytest
from scipy import optimize, stats

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.content import Lives
from moo_owf.farm.lives.fit import fit_weibull, kaplan_meier
from moo_owf.farm.lives.records import read_records
from moo_owf.farm.sources import RecordsSource


def sample(rng, shape, scale, size):
    life, entry = scale * rng.weibull(shape, size), scale * rng.random(size) * (rng.random(size) < 0.6)
    end = entry + scale * rng.random(size)
    return Lives(*(each[life > entry] for each in (np.minimum(life, end), life <= end, entry)))


@pytest.fixture
def records(write):
    return lambda text, **keys: read_records(RecordsSource(file=str(write("r.csv", text)), **keys))


@pytest.mark.parametrize(("shape", "scale"), [(0.7, 3), (3.5, 80), (12, 2e5)])
def test_the_fit_is_the_maximum_that_scipy_finds(shape, scale):
    lives = sample(np.random.default_rng(1), shape, scale, 400)

    def loss(logs):
        life = stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))
        return -(
            np.where(lives.failed, life.logpdf(lives.time), life.logsf(lives.time)) - life.logsf(lives.entry)
        ).sum()

    best = optimize.minimize(
        loss, np.log([shape, scale]), method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10}
    )
    fit = fit_weibull(lives, "")
    assert [fit.shape, fit.scale, fit.log_likelihood] == pytest.approx([*np.exp(best.x), -best.fun], rel=1e-6)
    steps = 1e-4 * np.eye(2)
    curvature = [
        [sum(p * q * loss(best.x + p * a + q * b) for p in (1, -1) for q in (1, -1)) / 4e-8 for b in steps]
        for a in steps
    ]
    np.testing.assert_allclose(fit.covariance, np.linalg.inv(curvature), rtol=1e-3)


def test_intervals_and_band_cover_the_truth_as_often_as_they_say():
    rng, hits = np.random.default_rng(2), []
    for _ in range(400):
        fit = fit_weibull(sample(rng, 2.5, 10, 200), "")
        ends = [*fit.intervals(0.9), fit.survival(np.array([8.0]), 0.9, start=3)[::2, 0]]
        truths = 2.5, 10, np.exp(0.3**2.5 - 0.8**2.5)
        hits.append([low < truth < high for (low, high), truth in zip(ends, truths, strict=True)])
    assert np.mean(hits, axis=0) == pytest.approx(0.9, abs=0.045)  # three standard errors


def test_kaplan_meier_counts_a_life_only_after_its_entry():
    lives = Lives(np.array([2, 3, 4, 5.0]), np.array([True, False, True, False]), np.array([0, 0, 2, 3.0]))
    assert [each.tolist() for each in kaplan_meier(lives)] == [[2, 4], [0.5, 0.25]]


@pytest.mark.parametrize(
    "text",
    [
        "time,event,entry\n2,1.0,1\n3,0.0,\n",
        "Status;Age (years);Entry age\nFailed;2,0;1\nrunning;3;0\n",
        "duration,censored,entry\n2,no,1\n3,TRUE,0\n",
    ],
)
def test_lives_by_time(records, text):
    assert [each.tolist() for each in records(text).by_component["all"]] == [[2, 3], [True, False], [1, 0]]


def test_lives_by_date(records):
    text = (
        "Component,Installed,Failure date,Removed\ngear,01/01/2020,21/01/2020,\nGear,11/01/2020,,\n"
        "gear,01/01/2020,,16/01/2020\ngear,01/01/2020,03/01/2020,\ngear,01/01/2020,01/03/2020,\n"
    )
    found = records(text, observed_from="2020-01-06", observed_until="2020-01-31")
    lives = found.by_component["gear"]
    assert lives.time.tolist() == [20, 20, 15, 0, 30]
    assert lives.failed.tolist() == [True, False, False, False, False]
    assert lives.entry.tolist() == [5, 0, 5, 0, 5]
    assert found.unit == "days"
    assert "2020-03-01; records.observed_until" in records(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,event\n5,2\n", "line 2.*must be 1 or 0"),
        ("time,event,entry\n5,1,6\n", "'entry'.*below the time"),
        ("time,event\n0,1\n", "above 0"),
        ("time_years,event,entry_days\n5,1,1\n", "same unit"),
        ("installed,failed\n2020-01-02,2020-01-01\n", "after the installation"),
        ("installed,failed\n01/02/2020,01/03/2021\n", r"records\.date_order"),
        ("a,b\n1,2\n", "time and event"),
        ("time,event\n5,0\n6,1\n", "at least 2"),
        ("time,event\n5,1\n5,1\n", "no Weibull shape"),
    ],
)
def test_bad_records(records, text, message):
    with pytest.raises(InputError, match=message):
        fit_weibull(records(text).by_component["all"], "")


def test_the_command_fits_each_component_and_draws_them(cli, write, tmp_path):
    lives = sample(np.random.default_rng(4), 2, 10, 60)
    rows = "".join(f"$\\x$,{time},{failed},{entry}\n" for time, failed, entry in zip(*lives, strict=True))
    path = write("records.csv", "component,time,event,entry\n" + rows + "new,1,0,0\n")
    done = cli("fit", path, "--json")
    (found,) = json.loads(done.out)["components"]
    fit = fit_weibull(lives, "")
    assert (found["name"], found["weibull_shape"], found["weibull_scale"]) == ("$\\x$", fit.shape, fit.scale)
    assert "'new' has 0 failures" in done.err
    assert f"{fit.shape:.6g}" in cli("fit", path).out
    assert (tmp_path / "records_fit.png").read_bytes().startswith(b"\x89PNG")
