"""A kit under the reorder rule, which knows no failure in advance."""

import math

import numpy as np

from moo_owf.problems.repair_kit import kernel
from moo_owf.problems.repair_kit.arrays import Trips, Vessel

_SHARES_TRIED = np.arange(11) / 10


def rule_totals(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> np.ndarray:
    return kernel.follow_rule(vessel, trips, np.arange(trips.total), kit, points)


def rule_cost(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> float:
    return float((rule_totals(vessel, trips, kit, points)[:, : kernel.RAN_SHORT].mean(axis=0) * vessel.prices).sum())


def points_at(kit: np.ndarray, share: float | np.ndarray) -> np.ndarray:
    return np.ceil(np.round(share * kit, 9)).astype(np.int64)


def tune_points(vessel: Vessel, trips: Trips, kit: np.ndarray) -> np.ndarray:
    """The best reorder points that are one share of the kit for all parts."""
    candidates = np.unique(points_at(kit, _SHARES_TRIED[:, None]), axis=0)
    return min(candidates, key=lambda points: rule_cost(vessel, trips, kit, points))


def rule_figures(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> dict[str, np.ndarray]:
    """By trip."""
    totals = rule_totals(vessel, trips, kit, points)
    holding, resupply, downtime = (totals[:, : kernel.RAN_SHORT] * vessel.prices).T
    return {
        "rule_cost": holding + resupply + downtime,
        "rule_holding": holding,
        "rule_resupply": resupply,
        "rule_downtime": downtime,
        "short_share": totals[:, kernel.RAN_SHORT],
        "flight_share": (totals[:, kernel.FLIGHTS] > 0).astype(float),
        "uncovered_share": (trips.demand > kit).any(axis=1).astype(float),
    }


def standard_error(values: np.ndarray, batch: np.ndarray | None = None) -> float:
    """Of the mean. Values are independent, or else their batches are."""
    deviations = values - values.mean()
    if batch is not None:
        deviations = np.bincount(batch, deviations)[np.unique(batch)]
    count = len(deviations)
    return math.sqrt((deviations**2).sum() * count / (count - 1)) / len(values) if count > 1 else math.nan
