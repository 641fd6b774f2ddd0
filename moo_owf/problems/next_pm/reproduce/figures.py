"""Our versions of the paper's five figures."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from moo_owf.problems.next_pm.reproduce import cases
from moo_owf.problems.published import Exhibit
from moo_owf.results.figures import GREY, colour

_Corner = Literal["upper left", "lower left", "lower right"]

# Figures 1 and 2 are sketches. These made-up lives, in months, give the sequences of events that the text describes.
_SKETCH_INTERVAL = 60
_SKETCH_LIVES = {1: [(85, 40, 75, 95)], 2: [(70, 90, 35, 80), (45, 75, 65, 100)]}


def exhibits() -> Iterator[Exhibit]:
    """Figures 1 to 5, each with the data that it is drawn from."""
    for number, subject in ((1, "one component"), (2, "two components, which every event renews together")):
        caption = f"A sketch of renewal cycles for {subject}. Each ends at a failure or at the visit planned for it."
        yield Exhibit(f"figure_{number}", caption, _cycles(_SKETCH_LIVES[number]), _draw_cycles, (7.5, 3.2))
    costs = pd.DataFrame({case: cases.generator_costs(case)[0] for case in cases.GENERATOR_CASES})
    yield Exhibit(
        "figure_3",
        "The lower of the generator's real and virtual replacement cost. The three changed costs are our own choice.",
        costs.rename_axis("age").reset_index(),
        _draw_generator_costs,
    )
    yield Exhibit(
        "figure_4",
        "The rotor's best interval against its value loss (left), and the long-run cost of five intervals (right).",
        _value_losses(),
        _draw_value_losses,
        (9.5, 4.0),
    )
    visits = cases.rotor_visits()
    yield Exhibit(
        "figure_5",
        "The month of a new rotor's visit against the start of the plan.",
        pd.DataFrame({"start": np.arange(len(visits)), "visit_month": visits}),
        _draw_starts,
    )


def _cycles(lives: Sequence[Sequence[int]]) -> pd.DataFrame:
    """`lives` is [component, cycle]. Without visits each component goes through the same lives on its own."""
    rows = []
    for component, own in enumerate(lives, 1):
        rows += [("no visits", 0, end, "failure", component) for end in np.cumsum(own)]
    now = 0
    for cycle, own in enumerate(zip(*lives, strict=True), 1):
        line, life, component = f"cycle {cycle}", min(own), int(np.argmin(own)) + 1
        fails = life <= _SKETCH_INTERVAL
        rows.append((line, now, now + life, "failure" if fails else "failure avoided", component))
        rows.append((line, now, now + _SKETCH_INTERVAL, "visit cancelled" if fails else "visit", 0))
        now += min(life, _SKETCH_INTERVAL)
    return pd.DataFrame(rows, columns=["line", "begins", "month", "event", "component"])


def _draw_cycles(data: pd.DataFrame, figure: Figure) -> None:
    ax, real = figure.subplots(), data[data["event"].isin(["failure", "visit"])]
    ax.hlines(data["line"], data["begins"], data["month"], color=GREY, linestyle=":", linewidth=1)
    ax.hlines(real["line"], real["begins"], real["month"], color="black", linewidth=1.2)
    for event, rows in data.groupby("event"):
        is_failure = str(event).startswith("failure")
        shade = colour(int(is_failure)) if event in ("failure", "visit") else GREY
        ax.scatter(rows["month"], rows["line"], marker="x" if is_failure else "o", color=shade, label=event, zorder=3)
    if data["component"].max() > 1:
        for _, row in data[data["component"] > 0].iterrows():
            point = (row["month"], row["line"])
            ax.annotate(str(row["component"]), point, xytext=(0, 6), textcoords="offset points", ha="center")
    ax.margins(y=0.15)
    ax.invert_yaxis()
    _finish(ax, "Month", "", legend="lower left")


def _draw_generator_costs(data: pd.DataFrame, figure: Figure) -> None:
    ax, shown = figure.subplots(), data[data["age"] <= 100]
    for index, case in enumerate(cases.GENERATOR_CASES):
        ax.plot(shown["age"], shown[case], "--" if index == 1 else "-", color=colour(index), label=case)
    _finish(ax, "Age of the generator (months)", "Replacement cost (k$)")


def _value_losses() -> pd.DataFrame:
    value_losses = np.arange(151) / 100
    rates, never = cases.rotor_rates(value_losses)
    best = np.where(rates.min(axis=1) < never, rates.argmin(axis=1) + 1, np.nan)
    five = {f"every {months} months": rates[:, months - 1] for months in cases.FIGURE_4_INTERVALS} | {"never": never}
    return pd.DataFrame({"value_loss": value_losses, "best_interval": best, **five})


def _draw_value_losses(data: pd.DataFrame, figure: Figure) -> None:
    (left, right), label = figure.subplots(1, 2), "Value loss (k$/month)"
    left.plot(data["value_loss"], data["best_interval"], color=colour(0), drawstyle="steps-mid")
    _shade_no_visit(left, data["value_loss"][data["best_interval"].isna()])
    _finish(left, label, "Best interval (months)")
    shown = data[data["value_loss"].between(1, 1.3)]
    for index, name in enumerate(data.columns[2:]):
        right.plot(shown["value_loss"], shown[name], color="black" if name == "never" else colour(index), label=name)
    _finish(right, label, "Long-run cost (k$/month)", legend="lower right")


def _draw_starts(data: pd.DataFrame, figure: Figure) -> None:
    ax, interval = figure.subplots(), data["visit_month"][0]
    fitting = data["start"][data["start"] + interval <= len(data)]
    ax.plot(fitting, fitting + interval, ":", color="black", label=f"start + {interval:.0f} (Proposition 3)")
    ax.plot(data["start"], data["visit_month"], color=colour(0), linewidth=2, label="best visit")
    _shade_no_visit(ax, data["start"][data["visit_month"].isna()])
    _finish(ax, "Start (month)", "Month of the visit")


def _shade_no_visit(ax: Axes, span: pd.Series) -> None:
    ax.axvspan(span.min(), span.max(), color=GREY, alpha=0.2, linewidth=0, label="no visit is best")


def _finish(ax: Axes, xlabel: str, ylabel: str, legend: _Corner = "upper left") -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.legend(loc=legend, frameon=False)
