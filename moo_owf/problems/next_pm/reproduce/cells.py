"""The numbers and statements of the paper, each beside its recomputed value."""

import csv
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from moo_owf.problems.next_pm.definition import NEXT_PM
from moo_owf.problems.next_pm.model.instance import Visit
from moo_owf.problems.next_pm.model.lives import corrective_only_cost
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.report.rolling import RollingPolicy, saving_percent
from moo_owf.problems.next_pm.reproduce import cases
from moo_owf.problems.next_pm.reproduce.older_model import older_plan
from moo_owf.problems.published import CellKey, Comparison, KnownDifference, read_expected
from moo_owf.search.problem import Context

# Shares of the published figure. Table 3's two models are 0.4% apart in one row, so costs must be well within that.
_TOLERANCES = {"cost": 0.001, "corrective_cost": 0.001, "saving_percent": 0.1}
_VALUE_LOSS_STEP = 0.01  # the last digit of the published 1.22
_ROUNDING = 1e-6  # between two implementations of one formula


class Cell(NamedTuple):
    """What is computed for a row of published.csv."""

    key: CellKey
    value: float | str
    reason: str | None = None  # why it differs, should expected.csv list it
    standard_error: float | None = None


def comparisons(lifetimes: int) -> Iterator[Comparison]:
    """The rows of published.csv in their order, with savings from that many simulated lifetimes."""
    found = (*_table_2(lifetimes), *_table_3(), *_generator_costs(), *_value_loss(), _proposition_3())
    cells, expected = {cell.key: cell for cell in found}, read_expected(NEXT_PM.data_dir)
    with (NEXT_PM.data_dir / "published.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        key, text = (row["table"], row["case"], row["quantity"]), row["published"]
        cell, step = cells[key], _VALUE_LOSS_STEP if row["quantity"] == "critical_value_loss" else 0.0
        yield Comparison(
            *key,
            published=text if text.isalpha() else float(text),
            computed=cell.value,
            tolerance=0.0 if text.isalpha() else max(step, _TOLERANCES.get(row["quantity"], 0) * float(text)),
            standard_error=cell.standard_error,
            known=KnownDifference(cell.reason, expected[key], _ROUNDING) if key in expected else None,
            printed_step=step,
        )


def _month_of(visit: Visit, component: str) -> float | str:
    return visit.month if visit.month and component in visit.replace else "x"


def _plan_cells(table: str, case: str, planner: Planner) -> Iterator[Cell]:
    visit = planner.best_visit()
    for name, excess in zip(
        planner.instance.component_names, planner.curve.excess[planner.month_index(visit)], strict=True
    ):
        reason = (
            f"In month {visit.month}, replacing {name} costs {-excess:.1f} k$ less than its virtual cost, "
            "so the paper's own constraint 9 replaces it."
        )
        yield Cell((table, case, f"month_{name}"), _month_of(visit, name), reason if excess <= 0 else None)
    yield Cell((table, case, "cost"), planner.score_of(visit))


def _table_2(lifetimes: int) -> Iterator[Cell]:
    for ages in cases.TABLE_2_AGES:
        case, instance = cases.table_2_case(ages)
        planner, exact = (
            Planner(instance.model_copy(update={"replications": lifetimes})),
            corrective_only_cost(instance),
        )
        yield from _plan_cells("Table 2", case, planner)
        dear = Planner(cases.table_2_case(ages, value_loss=cases.PROHIBITIVE_VALUE_LOSS)[1])
        yield Cell(("Table 2", case, "corrective_cost"), dear.score_of(dear.best_visit()))
        (cost,) = RollingPolicy(planner, Context()).costs([planner.best_visit()])
        saving = saving_percent(cost, exact)
        reason = (
            "The paper compares two planning scores of Table 2. Corrective work alone really costs "
            f"{exact:.3f} k$ a month, far below its score there, and the plan with replanning {cost.mean:.2f}."
        )
        yield Cell(("Section 7.4", case, "saving_percent"), saving.mean, reason, saving.standard_error)


def _table_3() -> Iterator[Cell]:
    for setup in cases.TABLE_3_SETUP_COSTS:
        instance, older_case = cases.table_3_case(setup), f"d={setup} NextPM"
        yield from _plan_cells("Table 3", f"d={setup}", Planner(instance))
        older = older_plan(instance)
        for name in instance.component_names:
            yield Cell(("Table 3", older_case, f"month_{name}"), _month_of(older.visit, name))
        yield Cell(("Table 3", older_case, "cost"), older.cost)


def _generator_costs() -> Iterator[Cell]:
    """Figure 3 prints no numbers, so what the text says of it is compared."""

    def direction(change: float) -> str:
        return "stays" if abs(change) < _ROUNDING else "rises" if change > 0 else "falls"

    base, shifted, *cheaper = cases.GENERATOR_CASES
    base_costs, base_age = cases.generator_costs(base)
    costs, age = cases.generator_costs(shifted)
    yield Cell(("Section 7.1", shifted, "critical_age"), direction(age - base_age))
    young = (costs - base_costs)[: int(base_age)]
    yield Cell(("Section 7.1", shifted, "cost_below_critical_age"), direction(young[np.abs(young).argmax()]))
    for case in cheaper:
        change = (cases.generator_costs(case)[0] - base_costs).mean()
        yield Cell(("Section 7.1", case, "renewal_cost"), direction(change))


def _value_loss() -> Iterator[Cell]:
    (at_zero, at_one), never = cases.rotor_rates(np.array([0, 1]))
    crossings = (never - at_zero) / (at_one - at_zero)  # the value loss from which each interval loses to never
    yield Cell(("Section 7.2", "rotor", "critical_value_loss"), float(crossings.max()))
    yield Cell(("Section 7.2", "rotor", "interval_before_the_jump"), int(crossings.argmax()) + 1)
    value_losses = (1.02, 1.15, 1.25)
    for value_loss, rates in zip(value_losses, cases.rotor_rates(np.array(value_losses))[0], strict=True):
        rate, interval = min((rates[months - 1], months) for months in cases.FIGURE_4_INTERVALS)
        key = ("Section 7.2", f"value loss {value_loss}", "best_of_five_intervals")
        yield Cell(key, interval if rate < never else "never")


def _proposition_3() -> Cell:
    visits = cases.rotor_visits()
    starts = np.arange(len(visits) - int(visits[0]) + 1)
    broken = np.flatnonzero(visits[starts] != starts + visits[0])
    return Cell(
        ("Proposition 3", "rotor", "same_interval_while_it_fits"),
        f"fails from start {broken[0]}" if len(broken) else "holds",
        "Its proof overlooks the option of no visit, which wins well before a whole interval no longer fits.",
    )
