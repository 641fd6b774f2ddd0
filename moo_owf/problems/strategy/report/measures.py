"""From simulated lifetimes to the figures that are searched on and reported."""

import numpy as np
import xarray as xr

from moo_owf.core.estimates import Estimate, estimate, quantile, standard_error
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.results.solution import Quantity

OBJECTIVES = ("cost", "production_loss", "profit_loss")
COST_TERMS = ("material_cost", "vessel_cost", "technician_cost", "mobilisation_cost")
TAIL_SUFFIX = "_cvar"
# The risk levels of the paper's Table 7. Its worst case is the largest value simulated.
RISK_LEVELS = (85, 90, 95)
_DISTRIBUTION_POINTS = 501
_HOURS = {
    "waiting_hours": "Turbine hours from failure to the start of work",
    "work_hours": "Hours of work",
    "weather_hours": "Turbine hours lost to weather during work",
}
_COUNTS = {
    "failure_cycles": "Cycles started by a failure",
    "incident_cycles": "Cycles started by a critical shock",
    "ageing_cycles": "Cycles started by ageing",
    "failures": "Failure replacements",
    "preventive_replacements": "Preventive replacements",
    "major_repairs": "Major repairs",
}


def quantities(instance: StrategyInstance) -> dict[str, Quantity]:
    """The label and unit of every figure that a solution reports, the objectives first."""
    money = f"k{instance.currency}/year"
    table = {
        "cost": Quantity("Cost", money, "lowest cost"),
        "production_loss": Quantity("Production loss", "MWh/year", "lowest loss"),
        "profit_loss": Quantity("Loss of profit", money, "most profitable"),
    }
    if instance.cvar_level is not None:
        for name in OBJECTIVES:
            mean = table[name]
            label = f"{mean.label}, mean of the worst {100 * (1 - instance.cvar_level):g}%"
            table[name + TAIL_SUFFIX] = Quantity(label, mean.unit, mean.best)
            table[name] = Quantity(mean.label, mean.unit)
    table.update({name: Quantity(name.replace("_", " ").capitalize(), money) for name in COST_TERMS})
    table["saving"] = Quantity("Saving against running to failure", money)
    table["availability"] = Quantity("Availability", "share of time")
    table.update({name: Quantity(label, "h/year") for name, label in _HOURS.items()})
    table.update({name: Quantity(label, "per year") for name, label in _COUNTS.items()})
    table["prediction_error"] = Quantity("Average prediction error", "share of life")
    for name in OBJECTIVES[:2]:
        label, unit = table[name].label, table[name].unit
        table.update({f"{name}_q{level}": Quantity(f"{label}, {level}% quantile", unit) for level in RISK_LEVELS})
        table[f"{name}_worst"] = Quantity(f"{label}, worst lifetime", unit)
    return table


def yearly_objectives(instance: StrategyInstance, totals: np.ndarray) -> np.ndarray:
    """Cost, production loss and loss of profit a year, shape (3, *totals.shape), from TOTALS records."""
    cost = sum(totals[term] for term in COST_TERMS) / instance.years
    loss = totals["production_loss"] / instance.years
    return np.stack([cost, loss, cost + loss * instance.electricity_price / 1000])


def saving(instance: StrategyInstance, totals: np.ndarray, baseline: np.ndarray) -> Estimate:
    """By how much the mean loss of profit is below that of running to failure, on the lifetimes that both have."""
    count = min(len(totals), len(baseline))
    ours, theirs = (yearly_objectives(instance, each[:count])[2] for each in (totals, baseline))
    return estimate(theirs - ours)


def baseline_dataset(instance: StrategyInstance, baseline: np.ndarray) -> xr.Dataset:
    """The main figures of running to failure, as `run_to_failure_NAME`, from its TOTALS by lifetime."""
    values, errors, _ = summarise(instance, baseline)
    table, variables = quantities(instance), {}
    for name in (*OBJECTIVES, *COST_TERMS, "availability", "failures"):
        attrs = {"long_name": f"{table[name].label}, running to failure", "units": table[name].unit}
        variables[f"run_to_failure_{name}"] = ((), values[name], attrs)
        variables[f"run_to_failure_{name}_standard_error"] = ((), errors[name], {"units": table[name].unit})
    return xr.Dataset(variables)


def tail_terms(samples: np.ndarray, level: float, axis: int = 0) -> np.ndarray:
    """Terms whose mean is the CVaR, and whose spread gives its standard error.

    CVaR = v + E[max(X - v, 0)] / (1 - level), where v is the quantile at `level` (Rockafellar and Uryasev, 2000).
    The result has the shape of `samples`, whose lifetimes lie along `axis`.
    """
    threshold = np.quantile(samples, level, axis=axis, keepdims=True, method="inverted_cdf")
    return threshold + np.maximum(samples - threshold, 0) / (1 - level)


def summarise(instance: StrategyInstance, totals: np.ndarray) -> tuple[dict[str, float], dict[str, float], xr.Dataset]:
    """All that is reported of one strategy.

    Parameters
    ----------
    instance
        The simulated instance.
    totals
        The strategy's TOTALS records, shape (lifetimes,).

    Returns
    -------
    The value and the standard error of each of `quantities`, and the distributions of cost and production loss.
    """
    samples = dict(zip(OBJECTIVES, yearly_objectives(instance, totals), strict=True))
    if instance.cvar_level is not None:
        samples.update({name + TAIL_SUFFIX: tail_terms(samples[name], instance.cvar_level) for name in OBJECTIVES})
    samples.update({name: totals[name] / instance.years for name in (*COST_TERMS, *_HOURS, *_COUNTS)})
    if instance.conventions == "farm":
        stopped = totals["stopped_hours"] / instance.years
    else:
        working = samples["work_hours"] * 24 / instance.shift_hours
        stopped = samples["waiting_hours"] + working + samples["weather_hours"]
    samples["availability"] = np.maximum(0, 1 - stopped / (instance.turbines * DAYS_PER_YEAR * 24))
    samples["prediction_error"] = totals["prediction_error"] / np.maximum(totals["predictions"], 1)
    count = len(totals)
    values = {name: float(sample.mean()) for name, sample in samples.items()}
    errors = {name: standard_error(sample) for name, sample in samples.items()}

    probabilities = np.linspace(0, 1, _DISTRIBUTION_POINTS)
    distributions = xr.Dataset(coords={"probability": probabilities})
    for name in OBJECTIVES[:2]:
        ordered, positions = np.sort(samples[name]), np.linspace(0, 1, count)
        for level in RISK_LEVELS:
            values[f"{name}_q{level}"], errors[f"{name}_q{level}"] = quantile(samples[name], level / 100)
        values[f"{name}_worst"] = ordered[-1]
        attrs = {"units": quantities(instance)[name].unit}
        distributions[f"{name}_quantiles"] = (
            "probability",
            np.interp(probabilities, positions, ordered),
            attrs,
        )
    return values, errors, distributions
