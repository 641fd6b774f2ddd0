"""Tables 6 and 7 of Li et al."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

from moo_owf.api import solve
from moo_owf.problems.instances import load_instance
from moo_owf.problems.published import Comparison, KnownDifference
from moo_owf.problems.strategy.calendar import monthly_power
from moo_owf.problems.strategy.definition import STRATEGY
from moo_owf.problems.strategy.measures import RISK_LEVELS

COST_TOLERANCE, QUANTILE_TOLERANCE, LOSS_TOLERANCE = 0.015, 0.025, 0.04
# The published losses fit (waiting + work hours) times this, which no 3 MW turbine can lose.
PUBLISHED_MW = 3.6
_PHYSICAL_LOSS = (
    "The published loss equals waiting and work hours at 3.6 MW, more than the turbine's rating. "
    "The model uses the site's expected power and stops a turbine for whole days."
)


def comparisons(full: bool) -> Iterator[Comparison]:
    published = pd.read_csv(STRATEGY.data_dir / "published.csv")
    mean_power = float(monthly_power(load_instance(STRATEGY)).mean())
    for uncertainty, rows in published.groupby("uncertainty", sort=False):
        decisions = rows[["psi1", "psi2", "zeta"]].to_dict("records")
        result = solve(
            "strategy", algorithm="evaluate", uncertainty=uncertainty, decision=decisions, replications=5_000
        )
        for place, (_, row) in enumerate(rows.iterrows()):
            yield from _compare_solution(row, result.isel(solution=place), mean_power)
        if full:
            front = solve("strategy", uncertainty=uncertainty, replications=5_000)
            cheapest = front.isel(solution=0)
            yield _within(
                "Figures 9 and 14", uncertainty, "lowest cost", rows["cost"].min(), cheapest, "cost", COST_TOLERANCE
            )


def _compare_solution(row: pd.Series, ours: xr.Dataset, mean_power: float) -> Iterator[Comparison]:
    case = f"{row['uncertainty']}, {row['solution']}"
    yield _within("Table 6", case, "cost", row["cost"], ours, "cost", COST_TOLERANCE)
    hours = float(ours["waiting_hours"] + ours["work_hours"])
    # The two errors are correlated in an unknown way; their sum bounds the error of the sum.
    error = float(ours["waiting_hours_standard_error"] + ours["work_hours_standard_error"])
    loss = row["loss"]
    yield Comparison(
        "Table 6", case, "hours x 3.6 MW", loss, PUBLISHED_MW * hours, LOSS_TOLERANCE * loss, PUBLISHED_MW * error
    )
    physical, physical_error = float(ours["production_loss"]), float(ours["production_loss_standard_error"])
    # From the hours of an independent simulator, at the year's mean power and with 12-hour shifts.
    expected = (row["recomputed_waiting_hours"] + 2 * row["recomputed_work_hours"]) * mean_power
    known = KnownDifference(_PHYSICAL_LOSS, expected, COST_TOLERANCE * expected)
    yield Comparison("Table 6", case, "production loss", loss, physical, LOSS_TOLERANCE * loss, physical_error, known)
    for level in RISK_LEVELS:
        name = f"cost_q{level}"
        yield _within("Table 7", case, f"cost, {level}%", row[name], ours, name, QUANTILE_TOLERANCE)
        ratio, computed = row[f"loss_q{level}"] / loss, float(ours[f"production_loss_q{level}"]) / physical
        ratio_error = float(ours[f"production_loss_q{level}_standard_error"]) / physical
        yield Comparison(
            "Table 7", case, f"loss, {level}% over mean", ratio, computed, QUANTILE_TOLERANCE * ratio, ratio_error
        )


def _within(
    table: str, case: str, label: str, published: float, ours: xr.Dataset, name: str, share: float
) -> Comparison:
    error = float(ours[f"{name}_standard_error"])
    return Comparison(table, case, label, published, float(ours[name]), share * published, error)
