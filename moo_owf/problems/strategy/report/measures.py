"""From simulated lifetimes to the figures that are searched on and reported."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import xarray as xr

from moo_owf.core.estimates import estimate, quantile
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.results.solution import Quantity
from moo_owf.search.tails import TAIL_LEVEL, TAIL_SUFFIX, tail_quantity, terms

OBJECTIVES = ("cost", "production_loss", "profit_loss")
COST_TERMS = ("material_cost", "vessel_cost", "technician_cost", "mobilisation_cost")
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
SAMPLED = (*OBJECTIVES, *COST_TERMS, "saving", "availability", *_HOURS, *_COUNTS, "prediction_error")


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
            table[name + TAIL_SUFFIX] = replace(tail_quantity(mean, instance.cvar_level), best=mean.best)
            table[name] = Quantity(mean.label, mean.unit)
    table.update({name: Quantity(name.replace("_", " ").capitalize(), money) for name in COST_TERMS})
    table["saving"] = Quantity("Saving against running to failure", money, maximised=True)
    table["availability"] = Quantity("Availability", "share of time", maximised=True)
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


def baseline_dataset(instance: StrategyInstance, baseline: np.ndarray) -> xr.Dataset:
    """The main figures of running to failure, as `run_to_failure_NAME`, from its TOTALS by lifetime."""
    names = (*OBJECTIVES, *COST_TERMS, "availability", "failures")
    values, errors = figures(instance, baseline, baseline, names)
    table, variables = quantities(instance), {}
    for name in names:
        attrs = {"long_name": f"{table[name].label}, running to failure", "units": table[name].unit}
        variables[f"run_to_failure_{name}"] = ((), values[name], attrs)
        variables[f"run_to_failure_{name}_standard_error"] = ((), errors[name], {"units": table[name].unit})
    return xr.Dataset(variables)


def figures(
    instance: StrategyInstance, totals: np.ndarray, baseline: np.ndarray, names: Iterable[str]
) -> tuple[dict[str, float], dict[str, float]]:
    """Figures of one strategy.

    Parameters
    ----------
    instance
        The simulated instance.
    totals, baseline
        The TOTALS records of the strategy and of running to failure, shape (lifetimes,). The saving is measured on
        the lifetimes that both have.
    names
        Any of `quantities`, and `NAME_cvar` for any of `SAMPLED`.

    Returns
    -------
    The value of each, and its standard error, which the worst lifetime has not.
    """
    samples, table = _samples(instance, totals, baseline), quantities(instance)
    level = TAIL_LEVEL if instance.cvar_level is None else instance.cvar_level
    values, errors = {}, {}
    for name in names:
        mean, _, suffix = name.rpartition("_")
        if name.removesuffix(TAIL_SUFFIX) in samples:
            values[name], errors[name] = estimate(terms(name, samples, table, level))
        elif suffix == "worst":
            values[name] = float(samples[mean].max())
        else:
            values[name], errors[name] = quantile(samples[mean], int(suffix.removeprefix("q")) / 100)
    return values, errors


def _samples(instance: StrategyInstance, totals: np.ndarray, baseline: np.ndarray) -> dict[str, np.ndarray]:
    samples = dict(zip(OBJECTIVES, yearly_objectives(instance, totals), strict=True))
    samples.update({name: totals[name] / instance.years for name in (*COST_TERMS, *_HOURS, *_COUNTS)})
    paired = min(len(totals), len(baseline))
    samples["saving"] = yearly_objectives(instance, baseline[:paired])[2] - samples["profit_loss"][:paired]
    if instance.conventions == "farm":
        stopped = totals["stopped_hours"] / instance.years
    else:
        working = samples["work_hours"] * 24 / instance.shift_hours
        stopped = samples["waiting_hours"] + working + samples["weather_hours"]
    samples["availability"] = np.maximum(0, 1 - stopped / (instance.turbines * DAYS_PER_YEAR * 24))
    samples["prediction_error"] = totals["prediction_error"] / np.maximum(totals["predictions"], 1)
    return samples


def distributions(instance: StrategyInstance, totals: np.ndarray) -> xr.Dataset:
    """The quantiles of cost and of production loss, from one strategy's TOTALS by lifetime."""
    probabilities, positions = np.linspace(0, 1, _DISTRIBUTION_POINTS), np.linspace(0, 1, len(totals))
    data, table = xr.Dataset(coords={"probability": probabilities}), quantities(instance)
    for name, sample in zip(OBJECTIVES[:2], yearly_objectives(instance, totals), strict=False):
        curve = np.interp(probabilities, positions, np.sort(sample))
        data[f"{name}_quantiles"] = ("probability", curve, {"units": table[name].unit})
    return data
