"""What the draws of the grid say about a table's cell: its mean over all possible draws, and one draw's spread.

Two unbiased corrections lower the noise (Lohr, Sampling: Design and Analysis, on regression estimation). Each fits its
slopes without the instance that it corrects.

- A draw's cost depends mostly on how many waves of failures its scenarios catch. So the cost of a fixed kit on the same
  scenarios, whose mean is known from many histories, is a control variate.
- Each kit sails two trips: one that it covers, and one that it does not. A regression on `voyage_predictors` prices
  every trip of the history, and the two sailed trips correct its mean by their residuals.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from moo_owf.core.estimates import Estimate
from moo_owf.problems.repair_kit.model.operations.voyage import OPERATIONAL_TERMS
from moo_owf.problems.repair_kit.reproduce.grid import VOYAGE_FIGURES

_KEYS = ["resupply", "turbines", "scenarios", "weather"]
_TRIPS_IN_PAPER = 100  # sailed with each kit
_STEEPEST_SLOPE = 2  # the controls are costs, so a steeper slope comes from one rare shortage
_TOTAL, _TERMS = "operational cost", [f"operational {term}" for term in OPERATIONAL_TERMS]
# By resupply: the figure that shortages decide, and its control.
_CONTROLS = {
    False: {"downtime": "reference in scenarios", "operational downtime": "reference in history"},
    True: {"flights": "reference in scenarios", "operational resupply": "reference in history"},
}


class Selection(NamedTuple):
    """The instances that a cell averages. None stands for all."""

    resupply: bool
    turbines: int | None = None
    scenarios: int | None = None
    weather: str | None = None


class GridEstimates:
    """Made from `solve_grid`, with two cases or more for each size and weather, and `mean_reference_costs`."""

    def __init__(self, solved: pd.DataFrame, reference: pd.DataFrame) -> None:
        self._keys, self._draws = solved[_KEYS], solved["draw"].nunique()
        tactical = solved.drop(columns=[*_KEYS, "draw", "strata"]).astype(float)
        predicted, residual, self._trip_variance = _voyage_means(solved)
        self._drawn = self._with_totals(tactical.join(predicted))
        values = tactical.join(predicted + residual)
        known = self._keys.join(reference, on=list(reference.index.names))
        errors = 0 * values
        for (resupply, _), own in self._keys.groupby(["resupply", "turbines"]):
            for figure, name in _CONTROLS[resupply].items():
                control = (values[name] - known["mean"])[own.index]
                slopes = _slopes_from_others(control.to_numpy(), values.loc[own.index, figure].to_numpy())
                values.loc[own.index, figure] -= slopes * control
                errors.loc[own.index, figure] = slopes * known.loc[own.index, "error"]
        self._values, self._reference_errors = self._with_totals(values), self._with_totals(errors)
        self._variance = self._variance_of(self._values)

    def mean(self, selection: Selection, figure: str) -> Estimate:
        """Its standard error holds the noise of the instances and that of the controls' means."""
        chosen = self._chosen(selection)
        # The farm sizes of one weather share the histories behind those means.
        shared = self._reference_errors[figure][chosen].groupby(self._keys["weather"]).sum()
        variance = self._variance[figure][chosen].sum() + (shared**2).sum()
        return Estimate(float(self._values[figure][chosen].mean()), math.sqrt(variance) / chosen.sum())

    def spread(self, selection: Selection, figure: str) -> float:
        """The standard deviation between our draws of a cell, uncorrected and with 100 trips a kit as in the paper."""
        chosen = self._chosen(selection)
        by_case = self._drawn[figure][chosen].groupby([self._keys[key] for key in _KEYS]).var()
        variance = by_case.sum()
        if figure in self._trip_variance:
            variance += self._trip_variance[figure][chosen].sum() / self._draws / _TRIPS_IN_PAPER
        return math.sqrt(variance) / len(by_case)

    def _chosen(self, selection: Selection) -> pd.Series:
        given = {key: value for key, value in selection._asdict().items() if value is not None}
        return (self._keys[list(given)] == pd.Series(given)).all(axis=1)

    def _with_totals(self, values: pd.DataFrame) -> pd.DataFrame:
        values = values.assign(cost=values["holding"] + values["flights"] + values["downtime"])
        per_turbine = values[["holding", "flights", "downtime", "cost"]].div(self._keys["turbines"], axis=0)
        per_turbine = per_turbine.rename(columns={"flights": "resupply"}).add_suffix(" per turbine")
        return values.join(per_turbine).assign(**{_TOTAL: values[_TERMS].sum(axis=1)})

    def _variance_of(self, values: pd.DataFrame) -> pd.DataFrame:
        """Of one instance: the larger of that among all of its size, and among those with as many scenarios."""
        resupply, turbines, scenarios, weather = (self._keys[key] for key in _KEYS)
        alike = values.groupby([resupply, turbines, weather])
        squares = (values - alike.transform("mean")) ** 2 / (1 - 1 / alike.transform("count"))
        by_size, by_count = (
            squares.groupby([resupply, turbines, *more]).transform("mean") for more in ([], [scenarios])
        )
        return by_size.clip(lower=by_count)


def _slopes_from_others(control: np.ndarray, values: np.ndarray) -> np.ndarray:
    slopes = np.zeros(len(control))
    for row in range(len(control)):
        others = np.delete(control, row)
        if np.ptp(others) > 0:
            slopes[row] = np.cov(others, np.delete(values, row))[0, 1] / others.var(ddof=1)
    return slopes.clip(0, _STEEPEST_SLOPE)


def _voyage_means(solved: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """By instance and figure: the predicted mean over its trips, the correction, and the variance between trips."""
    columns = [*VOYAGE_FIGURES, _TOTAL]
    mean, residual, square = np.zeros((3, len(solved), len(columns)))
    strata = solved.explode("strata")
    for _, alike in strata.groupby(["resupply", np.array([each.is_short for each in strata["strata"]])]):
        predictors = np.array([each.sailed for each in alike["strata"]])
        figures = np.array([[*each.figures, each.figures[: len(_TERMS)].sum()] for each in alike["strata"]])
        for index, (row, stratum) in enumerate(alike["strata"].items()):
            slopes = np.linalg.lstsq(np.delete(predictors, index, 0), np.delete(figures, index, 0))[0]
            mean[row] += stratum.share * stratum.mean @ slopes
            residual[row] += stratum.share * (figures[index] - stratum.sailed @ slopes)
            square[row] += stratum.share * (slopes * (stratum.moments @ slopes)).sum(axis=0)
    variance = np.maximum(square - mean**2, 0)
    return (
        pd.DataFrame(mean, None, columns),
        pd.DataFrame(residual, None, columns),
        pd.DataFrame(variance, None, columns),
    )
