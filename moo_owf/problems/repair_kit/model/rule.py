"""A kit under the reorder rule, which knows no failure in advance."""

import numpy as np

from moo_owf.problems.repair_kit.model.arrays import Trips, Vessel
from moo_owf.problems.repair_kit.model.deck import FLIGHTS, RAN_SHORT
from moo_owf.problems.repair_kit.model.rule_kernel import follow_rule

_SHARES_TRIED = np.arange(11) / 10


def rule_totals(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> np.ndarray:
    """As [trip, 4]: the holding cost, flights, turbine-days down, and 1 if a turbine waited for a part."""
    return follow_rule(vessel, trips, np.arange(trips.total), kit, points)


def rule_cost(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> float:
    """The mean cost of a trip with this kit and these reorder points, both by part."""
    return float((rule_totals(vessel, trips, kit, points)[:, :RAN_SHORT].mean(axis=0) * vessel.prices).sum())


def points_at(kit: np.ndarray, share: float | np.ndarray) -> np.ndarray:
    """Reorder points at a share of each part's units, rounded up."""
    return np.ceil(np.round(share * kit, 9)).astype(np.int64)


def tune_points(vessel: Vessel, trips: Trips, kit: np.ndarray) -> np.ndarray:
    """The best reorder points that are one share of the kit for all parts."""
    candidates = np.unique(points_at(kit, _SHARES_TRIED[:, None]), axis=0)
    return min(candidates, key=lambda points: rule_cost(vessel, trips, kit, points))


def rule_figures(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> dict[str, np.ndarray]:
    """The rule's costs and shares as arrays by trip, under the names that a result gives them."""
    totals = rule_totals(vessel, trips, kit, points)
    holding, resupply, downtime = (totals[:, :RAN_SHORT] * vessel.prices).T
    return {
        "rule_cost": holding + resupply + downtime,
        "rule_holding": holding,
        "rule_resupply": resupply,
        "rule_downtime": downtime,
        "short_share": totals[:, RAN_SHORT],
        "flight_share": (totals[:, FLIGHTS] > 0).astype(float),
        "uncovered_share": (trips.demand > kit).any(axis=1).astype(float),
    }


def trip_costs(vessel: Vessel, trips: Trips, kit: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The cost of each trip, for comparing two kits on the same trips."""
    return (rule_totals(vessel, trips, kit, points)[:, :RAN_SHORT] * vessel.prices).sum(axis=1)
