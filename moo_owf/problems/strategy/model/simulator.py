"""The simulator of the paper's conventions, which hands strategies to the kernel."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from moo_owf.problems.strategy.model.decision import Decision, RunToFailure
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.kernel import arrays
from moo_owf.problems.strategy.model.kernel.lifetime import simulate
from moo_owf.problems.strategy.model.kernel.preparation import build_farm
from moo_owf.problems.strategy.model.kernel.workspace import new_workspace
from moo_owf.problems.strategy.model.uncertainty import Prediction

_CANDIDATES_AT_ONCE = 128
_SLOTS_AT_ONCE = 2_000_000


class PaperSimulator:
    """Plays strategies on simulated lifetimes of one instance. Several threads may use it at once."""

    def __init__(self, instance: StrategyInstance) -> None:
        self.instance, self.farm = instance, build_farm(instance)

    def run(self, thresholds: np.ndarray, key: int, lifetimes: range, measure_error: bool = False) -> np.ndarray:
        """Simulate each strategy on the same lifetimes.

        Parameters
        ----------
        thresholds
            Rows of psi1, psi2 and the aged count, shape (strategies, 3).
        key, lifetimes
            A lifetime's random numbers follow from `key` and its own number alone, so all rows share them, and no
            figure depends on how rows or lifetimes are divided.
        measure_error
            Whether to add up the errors of prediction too.

        Returns
        -------
        TOTALS records, shape (lifetimes, strategies).
        """
        parts = []
        at_once = int(np.clip(_SLOTS_AT_ONCE // self.instance.farm_components, 1, _CANDIDATES_AT_ONCE))
        for start in range(0, len(thresholds), at_once):
            candidates = _candidates(thresholds[start : start + at_once], len(self.instance.repair_factors))
            totals = np.zeros((len(lifetimes), len(candidates)), arrays.TOTALS)
            workspace = new_workspace(self.farm, len(candidates), measure_error)
            simulate(self.farm, workspace, candidates, np.uint64(key), lifetimes.start, totals)
            parts.append(totals)
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    def play(self, decisions: Sequence[Decision], key: int, lifetimes: range) -> np.ndarray:
        """As `run`, for decisions, and with the errors of prediction measured."""
        never = (1, 1, self.instance.farm_components + 1)
        rows = np.array(
            [
                never
                if isinstance(each, RunToFailure)
                else (each.psi1, each.psi2, each.aged_count(self.instance.farm_components))
                for each in decisions
            ],
            float,
        )
        exact, unplanned = self.farm.error.exact, np.array([isinstance(each, RunToFailure) for each in decisions])
        if exact or not unplanned.any():
            return self.run(rows, key, lifetimes, not exact)
        totals = np.zeros((len(lifetimes), len(rows)), arrays.TOTALS)
        totals[:, unplanned] = self._without_errors.run(rows[unplanned], key, lifetimes)
        if not unplanned.all():
            totals[:, ~unplanned] = self.run(rows[~unplanned], key, lifetimes, True)
        return totals

    def effort(self, strategies: int) -> float:
        """The work of one lifetime, in steps of one slot. Its draws cost about as much as four strategies."""
        return (strategies + 4) * self.farm.steps * (len(self.farm.start_steps) + 100)

    @cached_property
    def _without_errors(self) -> "PaperSimulator":
        """With exact predictions, only a part that has failed reaches a psi1 of 1."""
        uncertainty = self.instance.uncertainty.model_copy(update={"prediction": Prediction()})
        return PaperSimulator(self.instance.model_copy(update={"uncertainty": uncertainty}))


def _candidates(thresholds: np.ndarray, bands: int) -> np.ndarray:
    candidates = np.zeros(len(thresholds), arrays.CANDIDATE)
    psi1, psi2, aged_count = thresholds.T
    candidates["psi1"], candidates["aged_count"] = psi1, aged_count
    candidates["band_width"] = np.maximum(psi1 - psi2, 1e-9) / bands
    candidates["psi2"], candidates["bands_per_life"] = psi2, 1 / candidates["band_width"]
    return candidates
