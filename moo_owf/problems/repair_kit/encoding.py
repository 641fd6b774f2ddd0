"""Likely kits, and the steps from one kit to another within the hold."""

import numpy as np

from moo_owf.problems.repair_kit.model.arrays import KitVessel, Trips
from moo_owf.problems.repair_kit.model.tactical.formulation import useful_units

_EXCHANGES_TRIED = 80
_WEIGHT_SPREAD = 0.6


class KitMoves:
    """Builds and changes kits for the searches. `most` is the largest useful number of units of each part."""

    def __init__(self, vessel: KitVessel, trips: Trips) -> None:
        self.vessel, self.most = vessel, useful_units(vessel, trips)
        # For every unit that could be loaded: its part, and the share of trips that would use it.
        self._part = np.repeat(np.arange(len(self.most)), self.most)
        sorted_demand = np.sort(trips.demand, axis=0).T
        unused = [
            np.searchsorted(own, np.arange(most), "right") for own, most in zip(sorted_demand, self.most, strict=True)
        ]
        self._chance = 1 - np.concatenate(unused) / trips.total

    def likely_kit(self, share: float = 1, weights: np.ndarray | None = None) -> np.ndarray:
        """Fill a share of the useful room with the units most likely to be used for their volume."""
        vessel = self.vessel
        worth = self._chance * vessel.downtime_cost - (1 - self._chance) * vessel.holding[self._part]
        volume = vessel.volume[self._part]
        priority = self._chance * (1 if weights is None else weights[self._part]) / np.maximum(volume, 1e-9)
        order = np.argsort(-priority, kind="stable")
        order = order[worth[order] > 0]
        taken = order[volume[order].cumsum() <= share * min(vessel.hold, volume.sum() * (1 + 1e-9))]
        return self.fitted(np.bincount(self._part[taken], minlength=len(self.most))[None].astype(np.int64))[0]

    def random_kit(self, share: float, rng: np.random.Generator) -> np.ndarray:
        """A likely kit with each part's importance changed at random."""
        return self.likely_kit(share, rng.lognormal(0, _WEIGHT_SPREAD, len(self.most)))

    def fitted(self, kits: np.ndarray) -> np.ndarray:
        """Kits that overfill the hold are scaled down, and units are rounded up again while they fit."""
        volume, hold = self.vessel.volume, self.vessel.hold
        for row in np.flatnonzero(self.vessel.volume_of(kits) > hold):
            scaled = np.where(volume > 0, kits[row] * hold * (1 - 1e-14) / self.vessel.volume_of(kits[row]), kits[row])
            kit = np.floor(scaled).astype(np.int64)
            for part in np.argsort(kit - scaled, kind="stable"):
                kit[part] += kit[part] < kits[row, part]
                kit[part] -= self.vessel.volume_of(kit) > hold
            kits[row] = kit
        return kits

    def exchanges(self, kit: np.ndarray, added: np.ndarray, removed: np.ndarray) -> np.ndarray:
        """The most promising changes that add a part and make room for it, judged by the change in cost from
        one unit of each part `added` or `removed`."""
        volume, parts = self.vessel.volume, np.arange(len(kit))
        room = self.vessel.hold - self.vessel.volume_of(kit)
        cheapest_first = np.argsort(removed / np.maximum(volume, 1e-9), kind="stable")
        changes = []
        for part in parts[kit < self.most]:
            for units in range(1, 1 + min(3, self.most[part] - kit[part])):
                wanted, gain = units * volume[part] - room, units * (parts == part)
                if wanted <= 0:
                    changes.append(gain[None])
                    continue
                givers = cheapest_first[(cheapest_first != part) & (volume * kit > 0)[cheapest_first]]
                # All the room from one other part, a unit from each of the cheapest, or one unit and the rest.
                changes.append(gain - np.ceil(wanted / volume[givers, None]) * (givers[:, None] == parts))
                changes.append(gain[None] - np.isin(parts, givers[volume[givers].cumsum() - volume[givers] < wanted]))
                for first in givers[volume[givers] < wanted][:3]:
                    rest = np.ceil((wanted - volume[first]) / volume[givers[:5], None]) * (givers[:5, None] == parts)
                    changes.append(gain - (parts == first) - rest)
        found = np.unique(np.vstack([np.empty((0, len(kit))), *changes]), axis=0)
        found = found[(kit + found >= 0).all(axis=1) & (self.vessel.volume_of(found) <= room)].astype(np.int64)
        # Each further unit of a part helps less, and each further one taken away hurts more.
        promise = (np.sqrt(found.clip(0)) * added + (-found).clip(0) ** 1.2 * removed).sum(axis=1)
        return found[np.argsort(promise, kind="stable")[:_EXCHANGES_TRIED]]
