"""The paper's six solutions: their means (Table 6), risks (Table 7) and distributions (Figures 16 and 17)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moo_owf.core.estimates import Estimate, estimate, quantile
from moo_owf.problems.published import CellKey, Comparison, Exhibit, Recomputed
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.report.measures import RISK_LEVELS, yearly_objectives
from moo_owf.problems.strategy.reproduce import study
from moo_owf.problems.strategy.reproduce.study import CERTAIN, LABELS, SETTINGS, UNCERTAIN
from moo_owf.results.figures import colour

COST_TOLERANCE, QUANTILE_TOLERANCE, LOSS_TOLERANCE = 0.01, 0.025, 0.04
AS_PRINTED = "cost, quality as printed"
VARIANCE_IS_FITTED = "Table 5's figure for repair quality is read as a variance, because that fits the paper's costs."
_PUBLISHED_LIFETIMES = 5_000
_FITTED_MW, _HOURS = 3.6, "hours x 3.6 MW"
_POWER_IS_FITTED = "The 3.6 MW is fitted to these six losses. It is more than the turbine's rating of 3 MW."
_LOSS = (
    "Our loss is the whole time stopped, at a mean power of 1.6 MW from other wind data than the paper's. "
    "The published losses follow the hours of waiting and work, without the nights between shifts, at 3.6 MW."
)
_REASONS = {
    "production loss": _LOSS,
    **{f"production loss, {level}%": _LOSS for level in RISK_LEVELS},
    "loss of profit": "It includes the production loss at 128 €/MWh, and our production loss is lower.",
    AS_PRINTED: "Read as the standard deviation that Table 5 calls it, the spread of repair quality has next to no "
    "effect. The paper finds that it raises the cost.",
}
_BINS = 30


def with_quality_as_printed(instance: StrategyInstance) -> StrategyInstance:
    """The instance with Table 5's figure for repair quality taken as a standard deviation."""
    doubt = instance.uncertainty
    quality = doubt.quality.model_copy(update={"variance": doubt.quality.variance**2})
    return instance.model_copy(update={"uncertainty": doubt.model_copy(update={"quality": quality})})


def cells(case: str, instance: StrategyInstance, totals: np.ndarray) -> Iterator[tuple[CellKey, str, Estimate]]:
    """From one solution's TOTALS by lifetime: each cell, its column in published.csv, and its value."""
    cost, loss, profit_loss = yearly_objectives(instance, totals)
    hours = (totals["waiting_hours"] + totals["work_hours"]) / instance.years
    yield ("Table 6", case, "cost"), "cost", estimate(cost)
    yield ("Table 6", case, "production loss"), "loss", estimate(loss)
    yield ("Table 6", case, _HOURS), "loss", estimate(_FITTED_MW * hours)
    yield ("Table 6", case, "loss of profit"), "profit_loss", estimate(profit_loss)
    for level in RISK_LEVELS:
        yield ("Table 7", case, f"cost, {level}%"), f"cost_q{level}", quantile(cost, level / 100)
        yield ("Table 7", case, f"production loss, {level}%"), f"loss_q{level}", quantile(loss, level / 100)


def differs(key: CellKey) -> bool:
    """Whether a cell is known to differ from the published figure."""
    return key[2] in _REASONS


def compare(key: CellKey, column: str, published: float, ours: Estimate, uncertainty: str) -> Comparison:
    """One cell, with the tolerance of its kind."""
    is_loss = column.startswith("loss")
    share = LOSS_TOLERANCE if is_loss else QUANTILE_TOLERANCE if "_q" in column else COST_TOLERANCE
    fitted = _POWER_IS_FITTED if key[2] == _HOURS else VARIANCE_IS_FITTED * (uncertainty == UNCERTAIN)
    known = study.known(key, _REASONS[key[2]]) if differs(key) else None
    return Comparison(*key, published, ours.mean, share * published, ours.standard_error, known, fitted=fitted)


def recompute(lifetimes: int) -> Recomputed:
    """Every cell of Tables 6 and 7, and the pictures of the same lifetimes."""
    samples = []
    for uncertainty in SETTINGS:
        instance, rows = study.farm_under(uncertainty), study.published(uncertainty)
        totals = study.problem_of(instance).play_fresh(study.strategies(uncertainty), lifetimes)
        for (solution, row), own in zip(rows.iterrows(), totals.T, strict=True):
            for key, column, ours in cells(f"{uncertainty}, {solution}", instance, own):
                yield compare(key, column, row[column], ours, uncertainty)
            objectives = dict(zip(LABELS, yearly_objectives(instance, own[:_PUBLISHED_LIFETIMES]), strict=False))
            samples.append(pd.DataFrame({"uncertainty": uncertainty, "solution": solution, **objectives}))
    as_printed = with_quality_as_printed(study.farm_under(UNCERTAIN))
    costs = study.simulate(as_printed, study.strategies(UNCERTAIN), lifetimes)[0]
    for (solution, row), cost in zip(study.published(UNCERTAIN).iterrows(), costs.T, strict=True):
        yield compare(("Table 6", f"{UNCERTAIN}, {solution}", AS_PRINTED), "cost", row["cost"], estimate(cost), CERTAIN)
    yield from _exhibits(pd.concat(samples, ignore_index=True).round(1))


def _exhibits(sample: pd.DataFrame) -> Iterator[Exhibit]:
    caption = "The worst lifetimes, which are single draws, and each risk over its mean: the paper's and ours."
    yield Exhibit("table_7", caption, pd.DataFrame(_risks(sample)))
    joint = sample[(sample["uncertainty"] == UNCERTAIN) & (sample["solution"] == "compromise")]
    caption = "Cost against production loss over the lifetimes, for the compromise under uncertainty."
    yield Exhibit("figure_16", caption, joint[list(LABELS)], _draw_joint, (10, 4.5))
    caption = "The distributions of cost and production loss for the six solutions."
    yield Exhibit("figure_17", caption, pd.concat(_densities(sample)), _draw_densities, (10, 4.5))


def _risks(sample: pd.DataFrame) -> Iterator[dict[str, object]]:
    for (uncertainty, solution), own in sample.groupby(["uncertainty", "solution"], sort=False):
        row = study.published(uncertainty).loc[solution]
        for name, column in zip(LABELS, ("cost", "loss"), strict=True):
            for level, suffix in {**{level: f"q{level}" for level in RISK_LEVELS}, 100: "worst"}.items():
                theirs, ours = row[f"{column}_{suffix}"], own[name].quantile(level / 100)
                yield {
                    **{"uncertainty": uncertainty, "solution": solution, "quantity": name, "percentile": level},
                    **{"published": theirs, "published_over_mean": theirs / row[column]},
                    **{"ours": ours, "ours_over_mean": ours / own[name].mean()},
                }


def _densities(sample: pd.DataFrame) -> Iterator[pd.DataFrame]:
    for (uncertainty, solution), own in sample.groupby(["uncertainty", "solution"], sort=False):
        for name in LABELS:
            density, edges = np.histogram(own[name], _BINS, density=True)
            labels = {"uncertainty": uncertainty, "solution": solution, "quantity": name}
            yield pd.DataFrame({**labels, "value": (edges[:-1] + edges[1:]) / 2, "density": density})


def _draw_joint(data: pd.DataFrame, figure: Figure) -> None:
    halves = figure.add_gridspec(1, 2)
    left, right = figure.add_subfigure(halves[0]), figure.add_subfigure(halves[1])
    (cost, loss), (cost_label, loss_label) = (data[name] for name in LABELS), LABELS.values()
    ax = left.add_subplot(xlabel=cost_label, ylabel=loss_label)
    left.colorbar(ax.hist2d(cost, loss, _BINS, cmap="Blues", cmin=1)[3], label="Lifetimes")
    axes = right.subplots(2, 2, sharex="col", sharey="row", width_ratios=(5, 1), height_ratios=(1, 5))
    axes[1, 0].scatter(cost, loss, s=3, color=colour(0), alpha=0.3, linewidths=0)
    axes[1, 0].set(xlabel=cost_label, ylabel=loss_label)
    axes[1, 0].annotate(f"Correlation {cost.corr(loss):.2f}", (0.04, 0.93), xycoords="axes fraction")
    axes[0, 0].hist(cost, _BINS, color=colour(0))
    axes[1, 1].hist(loss, _BINS, color=colour(0), orientation="horizontal")
    for margin in (axes[0, 0], axes[0, 1], axes[1, 1]):
        margin.set_axis_off()


def _draw_densities(data: pd.DataFrame, figure: Figure) -> None:
    for ax, (name, label) in zip(figure.subplots(1, 2), LABELS.items(), strict=True):
        lines = data[data["quantity"] == name].groupby(["uncertainty", "solution"], sort=False)
        for index, ((uncertainty, solution), line) in enumerate(lines):
            style, words = "--" if uncertainty == CERTAIN else "-", f"{solution}, {SETTINGS[uncertainty]}"
            ax.plot(line["value"], line["density"], style, color=colour(index % 3), label=words)
        ax.set(xlabel=label, ylabel="Probability density", ylim=0)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
