"""The simulator of the paper's conventions: it allocates for the kernel."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from moo_owf.problems.strategy.model.decision import Decision, RunToFailure
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.kernel import arrays
from moo_owf.problems.strategy.model.kernel.arrays import Farm, PredictionError, Workspace
from moo_owf.problems.strategy.model.kernel.lifetime import simulate
from moo_owf.problems.strategy.model.kernel.preparation import build_farm
from moo_owf.problems.strategy.model.uncertainty import Prediction

_CANDIDATES_AT_ONCE = 128
_SLOTS_AT_ONCE = 2_000_000
_ROUNDING_MARGIN = 1e-4
_REPAIR_CACHE_BYTES = 32 * 2**20


class Simulator:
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
        at_once = int(np.clip(_SLOTS_AT_ONCE // len(self.farm.slots), 1, _CANDIDATES_AT_ONCE))
        for start in range(0, len(thresholds), at_once):
            candidates = _candidates(self.farm, thresholds[start : start + at_once])
            totals = np.zeros((len(lifetimes), len(candidates)), arrays.TOTALS)
            workspace = _workspace(self.farm, len(candidates))
            simulate(self.farm, workspace, candidates, np.uint64(key), lifetimes.start, measure_error, totals)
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
        """The work of one lifetime, in steps of one slot. Its draws cost about as much as ten strategies."""
        return (strategies + 10) * self.farm.steps * (len(self.farm.basic_cost) + 100)

    @cached_property
    def _without_errors(self) -> "Simulator":
        """With exact predictions, only a part that has failed reaches a psi1 of 1."""
        uncertainty = self.instance.uncertainty.model_copy(update={"prediction": Prediction()})
        return Simulator(self.instance.model_copy(update={"uncertainty": uncertainty}))


def _candidates(farm: Farm, thresholds: np.ndarray) -> np.ndarray:
    candidates = np.zeros(len(thresholds), arrays.CANDIDATE)
    psi1, psi2, aged_count = thresholds.T
    candidates["psi1"], candidates["aged_count"] = psi1, aged_count
    candidates["band_width"] = np.maximum(psi1 - psi2, 1e-9) / len(farm.kept_age_table)
    candidates["watch_level"] = _watch_level(farm.error, psi1)
    return candidates


def _watch_level(error: PredictionError, psi1: np.ndarray) -> np.ndarray:
    """The share of life used below which no ordinary error gives a prediction of psi1."""
    if error.ordinary_sloped > 0.9:
        return np.full_like(psi1, -1)
    return (psi1 - error.ordinary_fixed - error.ordinary_sloped) / (1 - error.ordinary_sloped) - _ROUNDING_MARGIN


def _workspace(farm: Farm, candidates: int) -> Workspace:
    slots, levels = len(farm.basic_cost), len(farm.kept_age_table)
    cached = min(farm.steps, max(1, _REPAIR_CACHE_BYTES // (12 * levels * slots))) if farm.repairs_vary else 1
    replaced = _aligned(slots, np.uint8)
    return Workspace(
        used=_aligned((candidates, slots)),
        wear=_aligned((candidates, slots)),
        life_number=_aligned((candidates, slots), np.int32),
        first_used=_aligned(slots),
        first_wear=_aligned(slots),
        remembered_lives=np.zeros((arrays.LIVES_REMEMBERED, slots), arrays.REMEMBERED_LIFE),
        error_gain=_aligned(slots),
        error_offset=_aligned(slots),
        shocks=np.zeros(len(farm.exposed_slots), arrays.SHOCK),
        shock_place=np.zeros(slots, np.int64),
        cached_cycle=np.full(cached, -1, np.int64),
        kept_age=_aligned((cached, levels, slots)),
        extra_cost=_aligned((cached, levels, slots)),
        repair_hours=_aligned((cached, levels, slots)),
        watched=np.zeros(candidates, np.uint32),
        predicted=_aligned(slots),
        replaced=replaced,
        replaced_words=replaced.view(np.uint64),
        failed_turbines=np.zeros(slots, np.uint16),
        stopped_for=np.zeros(farm.slots["turbine"].max() + 1),
        random_bits=_aligned(2 * slots, np.uint32),
        normals=_aligned(2 * slots),
        log_removed_age=_aligned(slots),
    )


def _aligned(shape: int | tuple[int, ...], dtype: type = np.float32) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)
