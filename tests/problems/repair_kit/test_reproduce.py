import numpy as np
import pandas as pd
import pytest
from pytest import approx

from moo_owf.core.estimates import Estimate
from moo_owf.problems.published import Verdict, read_expected
from moo_owf.problems.repair_kit.definition import REPAIR_KIT
from moo_owf.problems.repair_kit.model.instance import WEATHER
from moo_owf.problems.repair_kit.reproduce import figures, grid
from moo_owf.problems.repair_kit.reproduce.cells import JOB_LIMIT, compare, published_cells
from moo_owf.problems.repair_kit.reproduce.estimates import GridEstimates, Selection
from moo_owf.problems.repair_kit.reproduce.grid import demand_so_far, failures_from
from moo_owf.results.figures import png_of
from tests.problems.repair_kit.oracle import MINIMAL, tactical_optimum

EXPECTED = read_expected(REPAIR_KIT.data_dir)
CELLS = {cell.key: cell for cell in published_cells()}


def verdict(key, value, error=0.0):
    return compare(CELLS[key], Estimate(value, error), EXPECTED).verdict


def test_noise_never_widens_a_tolerance():
    key = ("Table 10", "no resupply, normal, 100 scenarios", "operational downtime")
    assert verdict(key, 22_000, 100) == Verdict.MATCH
    assert verdict(key, 22_000, 5_000) == verdict(key, 5_800, 8_000) == Verdict.INCONCLUSIVE
    assert verdict(key, 5_800, 100) == Verdict.UNEXPECTED


def test_a_cell_that_a_reading_was_inferred_from_is_no_match():
    for case in ("no resupply, 100 turbines, 200 scenarios", "with resupply, 100 turbines, 200 scenarios"):
        key = ("Table 6", case, "cost")
        assert verdict(key, float(CELLS[key].printed)) == Verdict.FITTED


def test_the_luck_of_a_draw_is_a_reason_only_within_two_of_our_spreads():
    blamed = 0
    for cell in CELLS.values():
        reason = compare(cell, Estimate(0, 0), EXPECTED).known.reason or ""
        distance = abs(float(cell.printed) - EXPECTED[cell.key].value)
        assert ("one draw" in reason) == (0 < distance <= 2 * EXPECTED[cell.spread_key].value)
        blamed += "one draw" in reason
    assert 0 < blamed < len(CELLS)


def test_three_jobs_a_day_force_more_downtime_than_the_published_cost():
    forced = EXPECTED[JOB_LIMIT.key]
    assert forced.value - 2 * forced.standard_error > 3 * float(JOB_LIMIT.printed)


def test_the_printed_model_saves_holding_by_using_up_surplus_parts():
    # From day 2 the second part need not be held for five days at 2 a day.
    data = {**MINIMAL, "scenarios": [[[1, 0, 0]]]}
    assert tactical_optimum(data, [2]) - tactical_optimum(data, [2], discarding=True) == approx(10)


def test_every_trip_of_a_history_is_counted_as_it_is_cut():
    history = np.random.default_rng(0).integers([1, 0, 0], [31, 4, 3], (60, 3))
    history = history[history[:, 0].argsort()]
    demand = demand_so_far(history, 30, 7, 3)
    assert len(demand) == 24
    for start, day in np.ndindex(24, 7):
        days, _, parts = failures_from(history, start, 7).T
        assert demand[start, day].tolist() == np.bincount(parts[days <= day + 1], minlength=3).tolist()


def test_the_corrections_remove_noise_and_keep_the_mean():
    rng, rows = np.random.default_rng(0), []
    for draw, weather in np.ndindex(20, 2):
        control, sailed = rng.normal(100, 30), np.array([1, rng.normal(5, 2)])
        voyage = np.full(len(grid.VOYAGE_FIGURES), 10 * sailed[1] + rng.normal())
        stratum = grid.Stratum(True, 1, np.array([1, 5]), np.array([[1, 5], [5, 29]]), sailed, voyage)
        case = grid.Case(draw, 10, 50, list(WEATHER)[weather])._asdict()
        costs = {"holding": 0, "flights": 0, "downtime": control + rng.normal(400, 1)}
        controls = {"reference in scenarios": control, "reference in history": 100}
        rows.append({**case, "resupply": False, **costs, **controls, "strata": [stratum]})
    solved = pd.DataFrame(rows)
    reference = solved.groupby(["resupply", "turbines", "weather"]).size().to_frame().assign(mean=100, error=0)
    estimates = GridEstimates(solved, reference[["mean", "error"]])
    for figure, true in (("cost", 500), ("operational travel", 50)):
        mean, error = estimates.mean(Selection(False), figure)
        assert error == approx(40**-0.5, rel=0.35)
        assert mean == approx(true, abs=3 * error)
    assert estimates.spread(Selection(False), "cost") == approx(30 / 2**0.5, rel=0.3)
    assert estimates.spread(Selection(False), "operational travel") == approx(20 / 200**0.5, rel=0.1)


@pytest.mark.slow
def test_a_draw_of_sixty_turbines_passes_and_a_wrong_price_of_downtime_fails():
    solved, reference = grid.solve_grid([8, 9], [50], [60]), grid.mean_reference_costs(8, 12, [60])
    cell = CELLS["Table 6", "no resupply, 60 turbines, 50 scenarios", "cost"]
    right = GridEstimates(solved, reference)
    wrong = GridEstimates(solved.assign(downtime=solved["downtime"] / 24), reference)
    assert compare(cell, right.mean(cell.selection, "cost"), EXPECTED).verdict != Verdict.UNEXPECTED
    assert compare(cell, wrong.mean(cell.selection, "cost"), EXPECTED).verdict == Verdict.UNEXPECTED
    for exhibit in (figures.failures_by_weather(solved), figures.repairs_and_flown_parts(right, [60])):
        assert set(exhibit.data["weather"]) == set(WEATHER)
        assert png_of(lambda figure, own=exhibit: own.draw(own.data, figure), exhibit.size).startswith(b"\x89PNG")
