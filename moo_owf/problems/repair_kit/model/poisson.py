"""Kits and reorder points from each part's mean demand alone, taken as Poisson.

Unit k of a part is needed with the chance P(D >= k). Loading units by that chance per m³ is marginal allocation
(Sherbrooke, Optimal Inventory Modeling of Systems, 2004). It is smooth where a sample of trips is noise: in the rare
shortages that decide the cost.
"""

import numpy as np

from moo_owf.problems.repair_kit.model.arrays import KitVessel

_RAREST_UNIT = 1e-4  # the rule of thumb loads no unit that fewer trips need
_SHORTAGE_PRICES = 2.0 ** np.arange(-4, 4.5, 0.5)  # as multiples of a day's downtime and a flight
_RISKS_IN_LEAD_TIME = (1, 0.5, 0.3, 0.15, 0.07, 0.03, 0.01, 0.002)


def rule_of_thumb(vessel: KitVessel, demand: np.ndarray) -> np.ndarray:
    """The kit that fills the hold by each unit's chance of use per m³. `demand` is the mean by part."""
    part, chance = _units(demand)
    return _load(vessel, part, np.where(chance >= _RAREST_UNIT, chance, 0))


def candidate_kits(vessel: KitVessel, demand: np.ndarray) -> np.ndarray:
    """As [kit, part]: the rule of thumb, and for each price of a shortage the units that are worth their holding."""
    part, chance = _units(demand)
    shortage = vessel.downtime_cost * vessel.lost_share + vessel.flight_cost
    holding = vessel.days * vessel.holding[part] * (1 - chance / 2)
    kits = [_load(vessel, part, chance * price * shortage[part] - holding) for price in _SHORTAGE_PRICES]
    return np.unique([rule_of_thumb(vessel, demand), *kits], axis=0)


def candidate_points(vessel: KitVessel, demand: np.ndarray) -> np.ndarray:
    """As [choice, part]: the stocks that last until a flight lands, at several risks of running out before."""
    from scipy.special import pdtrc

    if not vessel.landing_days:
        return np.zeros((1, len(demand)), np.int64)
    meanwhile = demand * (vessel.lead_days + 1) / vessel.days
    runs_out = pdtrc(np.arange(_most_units(meanwhile.max())), meanwhile[:, None])
    return np.unique([(runs_out > risk).sum(axis=1) for risk in _RISKS_IN_LEAD_TIME], axis=0)


def _most_units(mean: float) -> int:
    return int(mean + 7 * mean**0.5 + 7)


def _units(demand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For every unit that might be loaded, its part and the chance that a trip needs it."""
    from scipy.special import pdtrc

    chances = [pdtrc(np.arange(_most_units(mean)), mean) for mean in demand]
    return np.repeat(np.arange(len(demand)), [len(each) for each in chances]), np.concatenate(chances)


def _load(vessel: KitVessel, part: np.ndarray, worth: np.ndarray) -> np.ndarray:
    kit, room, volume = np.zeros(len(vessel.volume), np.int64), vessel.hold, vessel.volume[part]
    for unit in np.argsort(-worth / np.maximum(volume, 1e-9), kind="stable"):
        if worth[unit] > 0 and volume[unit] <= room:
            kit[part[unit]] += 1
            room -= volume[unit]
    return kit
