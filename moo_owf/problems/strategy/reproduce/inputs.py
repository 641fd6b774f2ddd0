"""Pictures of what goes into the model: lives, errors of prediction, repair quality and wind (Figures 3-5 and 8)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import special, stats

from moo_owf.problems.published import Exhibit
from moo_owf.problems.strategy.model.calendar import power_curve
from moo_owf.problems.strategy.reproduce import study
from moo_owf.problems.strategy.reproduce.study import CERTAIN, UNCERTAIN
from moo_owf.results.figures import colour

_POINTS = 301
_DENSITY = "Probability density"


def exhibits() -> Iterator[Exhibit]:
    """The four figures, from the bundled instance and cases. Nothing is simulated."""
    yield Exhibit("figure_3", "Distributions of life that all have the rotor's mean.", _lives(), _draw_densities)
    caption = "Predicted against true life used under case 2-3: one run of predictions, and the band of 95% of them."
    yield Exhibit("figure_4", caption, _predictions(), _draw_predictions)
    yield Exhibit(
        "figure_5", "The share of its age that a part keeps after a major repair.", _qualities(), _draw_densities
    )
    caption = "The power curve, and the wind that stands in for the paper's series."
    yield Exhibit("figure_8", caption, _wind(), _draw_wind)


def _lives() -> pd.DataFrame:
    mean = study.farm_under(CERTAIN).components[0].mean_life
    days = np.linspace(0, 2.5 * mean, _POINTS)
    laws = {"Exponential": stats.expon(scale=mean)}
    for case in ("case1-1", "case1-2", "case1-4", "case1-5", "case1-6", "case1-7"):
        lives = study.uncertainty_of(case)["lives"]
        if shape := lives.get("lowest_shape"):
            laws[f"Weibull, shape {shape}"] = stats.weibull_min(shape, scale=mean / special.gamma(1 + 1 / shape))
        elif deviation := lives.get("deviation_days"):
            laws[f"Normal, {deviation} days"] = stats.norm(mean, deviation)
        else:
            laws["Uniform"] = stats.uniform(mean * (1 - lives["half_width"]), 2 * mean * lives["half_width"])
    return pd.DataFrame({"Life (days)": days, **{name: law.pdf(days) for name, law in laws.items()}})


def _predictions() -> pd.DataFrame:
    error, rng = study.farm_under(UNCERTAIN).uncertainty.prediction, np.random.default_rng(0)
    used = np.linspace(0, 1, 45)  # the decision points in a rotor's mean life
    mean, deviation = error.mean + error.mean_slope * (1 - used), error.deviation + error.deviation_slope * (1 - used)
    drawn = rng.choice([-1, 1], len(used)) * rng.normal(mean, deviation)
    width = stats.foldnorm.ppf(0.95, mean / deviation, scale=deviation)
    return pd.DataFrame({"true": used, "predicted": used + drawn, "low": used - width, "high": used + width})


def _qualities() -> pd.DataFrame:
    kept, curves = np.linspace(0, 1, _POINTS), {}
    for mean in study.farm_under(CERTAIN).repair_factors:
        for case in ("case3-1", "case3-2", "case3-3"):
            variance = study.uncertainty_of(case)["quality"]["variance"]
            size = mean * (1 - mean) / variance - 1
            curves[f"Mean {mean}, variance {variance}"] = stats.beta.pdf(kept, mean * size, (1 - mean) * size)
    return pd.DataFrame({"Share of the age kept": kept, **curves})


def _wind() -> pd.DataFrame:
    instance, speed = study.farm_under(CERTAIN), np.linspace(0, 30, _POINTS)
    assert instance.wind and instance.turbine
    monthly = stats.weibull_min.pdf(speed[:, None], instance.wind.weibull_shape, scale=instance.wind.weibull_scale)
    power = power_curve(instance.turbine, speed)
    return pd.DataFrame({"Wind speed (m/s)": speed, "Wind, all year": monthly.mean(axis=1), "Power (MW)": power})


def _draw_densities(data: pd.DataFrame, figure: Figure) -> None:
    ax = figure.add_subplot(xlabel=data.columns[0], ylabel=_DENSITY)
    for index, name in enumerate(data.columns[1:]):
        ax.plot(data.iloc[:, 0], data[name], color=colour(index), label=name)
    ax.legend(frameon=False)


def _draw_predictions(data: pd.DataFrame, figure: Figure) -> None:
    ax = figure.add_subplot(xlabel="True share of life used", ylabel="Predicted share of life used")
    ax.fill_between(data["true"], data["low"], data["high"], color=colour(0), alpha=0.15, linewidth=0)
    ax.plot(data["true"], data["true"], color=colour(0))
    ax.plot(data["true"], data["predicted"], ".", color=colour(1))


def _draw_wind(data: pd.DataFrame, figure: Figure) -> None:
    speed, wind, power = data.columns
    ax = figure.add_subplot(xlabel=speed)
    for index, (own, name, label) in enumerate(((ax, wind, f"{_DENSITY} of the wind"), (ax.twinx(), power, power))):
        own.plot(data[speed], data[name], color=colour(index))
        own.set_ylabel(label, color=colour(index))
