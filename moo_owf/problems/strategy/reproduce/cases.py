"""The three solutions found without uncertainty, under each of the 19 cases: Figures 10-13.

The figures print no numbers. Their text states what rises and what is lowest, and each such statement is a difference
that must be positive.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moo_owf.core.estimates import estimate
from moo_owf.problems.published import Band, CellKey, Comparison, Exhibit, Recomputed
from moo_owf.problems.strategy.report.measures import yearly_objectives
from moo_owf.problems.strategy.reproduce import study
from moo_owf.problems.strategy.reproduce.solutions import VARIANCE_IS_FITTED
from moo_owf.problems.strategy.reproduce.study import CERTAIN, LABELS
from moo_owf.results.figures import MARKERS, colour

_FIGURES = {
    "figure_10": ("distribution of lives", [f"case1-{number}" for number in range(1, 8)]),
    "figure_11": ("error of prediction", [f"case2-{number}" for number in range(1, 7)]),
    "figure_13": ("spread of a repair's quality and effort", [f"case3-{number}" for number in range(1, 7)]),
}
_ALL, _POSITIVE = [0, 1, 2], Band(0, math.inf)
_COST, _LOSS = range(2)
_NAMES = ("cost", "production loss")
_QUALITY_CASES = ("case3-2", "case3-3")


class _Finding(NamedTuple):
    """The paper's statement that an objective is higher for one case and set of solutions than for another."""

    key: CellKey
    objective: int
    higher: tuple[str, list[int]]
    lower: tuple[str, list[int]]


def _findings() -> Iterator[_Finding]:
    """What section 6.3 states about the figures."""
    # Case 1-3 has the mean shape of case 1-2, so "falls as the shape rises" gives them no order.
    rising: dict[str, list[tuple[str, ...]]] = {
        "Figure 10": [("1-4", "1-2", "1-1"), ("1-6", "1-7"), ("1-5", CERTAIN), ("1-7", CERTAIN)],
        "Figure 11": [(CERTAIN, "2-1", "2-2", "2-3", "2-4", "2-5", "2-6")],
        "Figure 13": [("3-1", "3-2", "3-3"), ("3-4", "3-5", "3-6")],
    }
    for figure, chains in rising.items():
        for low, high in (pair for chain in chains for pair in pairwise(chain)):
            lower, higher = (each if each == CERTAIN else f"case{each}" for each in (low, high))
            for objective in (_COST, _LOSS):
                yield _Finding(
                    (figure, f"{high} less {low}", _NAMES[objective]), objective, (higher, _ALL), (lower, _ALL)
                )
    for objective, dearer, better in ((_COST, 1, 0), (_COST, 2, 0), (_LOSS, 2, 0), (_LOSS, 2, 1)):
        key = ("Figure 11", f"2-6, solution {dearer + 1} less {better + 1}", _NAMES[objective])
        yield _Finding(key, objective, ("case2-6", [dearer]), ("case2-6", [better]))


def recompute(lifetimes: int) -> Recomputed:
    """The findings, and the four figures."""
    samples, rows, names = {}, [], study.published(CERTAIN).index
    for case in (CERTAIN, *(case for _, cases in _FIGURES.values() for case in cases)):
        instance = study.farm_under(case)
        totals = study.problem_of(instance).play_fresh(study.strategies(CERTAIN), lifetimes)
        samples[case] = yearly_objectives(instance, totals)
        for index, solution in enumerate(names):
            own = totals[:, index]
            row = {"case": case, "solution": solution}
            row["prediction_error"] = own["prediction_error"].sum() / max(own["predictions"].sum(), 1)
            for name, sample in zip(LABELS, samples[case][:, :, index], strict=False):
                row[name], row[f"{name}_standard_error"] = estimate(sample)
            rows.append(row)
    for key, objective, higher, lower in _findings():
        first, second = (samples[case][objective][:, which] for case, which in (higher, lower))
        ours = estimate((first - second).mean(axis=1))
        fitted = VARIANCE_IS_FITTED if higher[0] in _QUALITY_CASES else ""
        yield Comparison(*key, _POSITIVE, ours.mean, standard_error=ours.standard_error, fitted=fitted)
    yield from _exhibits(pd.DataFrame(rows))


def _exhibits(table: pd.DataFrame) -> Iterator[Exhibit]:
    for name, (subject, cases) in _FIGURES.items():
        caption = f"The three solutions found without uncertainty, by the {subject}. Bars are one standard error."
        yield Exhibit(name, caption, table[table["case"].isin([CERTAIN, *cases])], _draw_cases, (10, 4))
    errors = table[table["case"].isin([CERTAIN, *_FIGURES["figure_11"][1]])]
    rises = {
        f"{name}_rise_percent": 100 * (errors[name] / errors.groupby("solution")[name].transform("first") - 1)
        for name in LABELS
    }
    caption = "How far cost and production loss rise with the average error of prediction."
    yield Exhibit("figure_12", caption, errors[["case", "solution", "prediction_error"]].assign(**rises), _draw_rises)


def _draw_cases(data: pd.DataFrame, figure: Figure) -> None:
    for ax, (name, label) in zip(figure.subplots(1, 2), LABELS.items(), strict=True):
        for index, (solution, own) in enumerate(data.groupby("solution", sort=False)):
            mark = partial(ax.errorbar, fmt=MARKERS[index], color=colour(index), markersize=5, label=solution)
            mark(np.arange(len(own)) + 0.15 * (index - 1), own[name], own[f"{name}_standard_error"])
        ax.set_xticks(range(len(own)), own["case"].str.removeprefix("case"))
        ax.set(xlabel="Case", ylabel=label)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)


def _draw_rises(data: pd.DataFrame, figure: Figure) -> None:
    ax = figure.add_subplot(xlabel="Average prediction error (% of life)", ylabel="Rise over exact predictions (%)")
    for name, style in zip(LABELS, ("-", "--"), strict=True):
        for index, (solution, own) in enumerate(
            data.sort_values("prediction_error", kind="stable").groupby("solution", sort=False)
        ):
            words, look = f"{name.replace('_', ' ').capitalize()}, {solution}", style + MARKERS[index]
            ax.plot(
                100 * own["prediction_error"],
                own[f"{name}_rise_percent"],
                look,
                color=colour(index),
                markersize=4,
                label=words,
            )
    ax.legend(frameon=False)
