"""Experiment II, Table 10.2 and Figures 10.2 to 10.13: the best plans under two sets of route costs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moo_owf.problems.published import Band, Comparison, Exhibit, Recomputed
from moo_owf.problems.routes.reproduce.thesis import CASES, COPIED_CASE, known, problem_of, published, statement
from moo_owf.problems.routes.solvers.exact import exact
from moo_owf.results.figures import colour
from moo_owf.search.settings import ExactSettings

ONLY_REPLACEMENTS = ("11.2", "case1.3", "the best plan has only replacements")
FALLS_LOW = ("11.2", "case1.3", "mean operation falls to 95%")
_FACTORS = (1.0, 0.6, 0.2)
_EURO = 0.5  # profits are printed in whole euro
_STOPPED_EARLY = "The thesis stopped its solver at a gap of 2%. Ours is the proven optimum, below the thesis's bound."
_NOT_THE_OPTIMUM = "The thesis describes a plan at a gap of 2%, which earns less than the proven optimum."


class _Optimum(NamedTuple):
    profit: float
    actions: pd.DataFrame  # by period: how many have each factor
    operating: pd.DataFrame  # by period: of three turbines, and the farm's mean

    def count(self, *factors: float) -> int:
        return int(self.actions[[f"factor {each:g}" for each in factors]].to_numpy().sum())


def recompute() -> Recomputed:
    """The proven optima beside the thesis's plans, and what section 11.2 says of those."""
    optima, figures = {case: _solve(case) for case in CASES}, published()
    for case, optimum in optima.items():
        key, best = ("10.2", case, "profit"), figures[case]["miqlp_profit"]
        reason = COPIED_CASE if case == "case1.1" else _STOPPED_EARLY
        yield Comparison(*key, best, optimum.profit, _EURO, known=known(key, reason, _EURO))
        if case != "case1.1":
            band = Band(best, figures[case]["miqlp_bound"])
            yield Comparison("10.2", case, "optimum, against profit and bound", band, optimum.profit)
    yield from _statements(optima)
    actions = pd.concat(each.actions for each in optima.values())
    caption = "The actions of the proven optima in each period."
    yield Exhibit("figures_10_2_to_10_7", caption, actions, _draw_actions, (10, 5.5))
    operating = pd.concat(each.operating for each in optima.values())
    caption = "The probability of operation under the proven optima, by a turbine's initial age."
    yield Exhibit("figures_10_8_to_10_13", caption, operating, _draw_operating, (10, 5.5))


def _solve(case: str) -> _Optimum:
    problem = problem_of(case)
    model, plan = problem.model, exact(problem, ExactSettings(time_limit=None)).decisions[0]
    keys = {"case": case, "period": np.arange(model.instance.periods)}
    taken = model.factors[plan.actions]
    counts = {f"factor {each:g}": np.append((taken == each).sum(axis=(0, 1)), 0) for each in _FACTORS}
    by_age = model.operating(plan.actions)[np.argsort(model.initial_ages[:, 0], kind="stable")]
    shown = {"youngest": by_age[0], "median": by_age[len(by_age) // 2], "oldest": by_age[-1], "mean": by_age.mean(0)}
    return _Optimum(model.values(plan)["profit"], pd.DataFrame(keys | counts), pd.DataFrame(keys | shown))


def _statements(optima: dict[str, _Optimum]) -> Iterator[Comparison]:
    """None is made of case 1.1, whose data are lost."""
    for case in ("case2.2", "case2.3"):
        higher = optima[case].profit > optima["case2.1"].profit
        yield statement(("11.2", case, "earns more than with replacements only"), higher)
    for quadratic, linear in (("case1.2", "case1.3"), ("case2.2", "case2.3")):
        weakest = max(_FACTORS, key=optima[quadratic].count) == 0.2
        yield statement(("11.2", quadratic, "the factor 0.2 is used most"), weakest)
        fewer = optima[linear].count(0.2, 0.6) < optima[quadratic].count(0.2, 0.6)
        yield statement(("11.2", linear, "fewer partial repairs than with quadratic costs"), fewer)
    stays_high = {case: each.operating["mean"].min() > 0.95 for case, each in optima.items()}
    for case in ("case1.2", "case2.1", "case2.2", "case2.3"):
        yield statement(("11.2", case, "mean operation stays above 95%"), stays_high[case])
    yield statement(FALLS_LOW, not stays_high["case1.3"], known(FALLS_LOW, None))
    partial_repairs = optima["case1.3"].count(0.2, 0.6)
    yield statement(ONLY_REPLACEMENTS, not partial_repairs, known(ONLY_REPLACEMENTS, _NOT_THE_OPTIMUM))


def _panels(data: pd.DataFrame, figure: Figure, label: str) -> Iterator[tuple[Axes, pd.DataFrame]]:
    """Each case's axes with its series by period. The legend follows once all are drawn."""
    axes = figure.subplots(2, 3, sharex=True, sharey=True)
    for ax, (case, rows) in zip(axes.flat, data.groupby("case"), strict=True):
        ax.set_title(str(case), fontsize=10)
        yield ax, rows.drop(columns="case").set_index("period")
    figure.supxlabel("Period", fontsize=10)
    figure.supylabel(label, fontsize=10)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)


def _draw_actions(data: pd.DataFrame, figure: Figure) -> None:
    for ax, series in _panels(data, figure, "Actions"):
        below = series.cumsum(axis=1) - series
        for index, name in enumerate(series):
            ax.bar(series.index, series[name], bottom=below[name], color=colour(index), label=name)


def _draw_operating(data: pd.DataFrame, figure: Figure) -> None:
    for ax, series in _panels(data, figure, "Probability of operation"):
        for index, name in enumerate(series):
            style = {"color": "black", "linewidth": 2} if name == "mean" else {"color": colour(index), "linewidth": 1}
            ax.plot(series[name], label=name, **style)  # type: ignore[arg-type]
