"""The three independent sets of trips of a run, so that nothing is judged on the trips that it was fitted to."""

from functools import cached_property

import numpy as np

from moo_owf.core.control import Control
from moo_owf.core.streams import Stream
from moo_owf.core.workers import Workers
from moo_owf.problems.repair_kit.model.arrays import Trips
from moo_owf.problems.repair_kit.model.instance import RepairKitInstance
from moo_owf.problems.repair_kit.model.scenarios import BATCHES, fresh_trips, scenario_trips


def draws_for_unseen_trips(instance: RepairKitInstance) -> int:
    """About how many random numbers the tuning trips and the fresh trips take together."""
    trips = instance.fresh_trips + (instance.tuning_trips or instance.fresh_trips)
    history = min(2 * BATCHES, trips) * instance.history_days
    return instance.turbines * sum(history if part.wear else trips for part in instance.parts)


class TripSamples:
    """The tactical model's `scenarios`, and two sets drawn on first use. Listed trips stand in for both of
    those if the parts have no lives."""

    def __init__(
        self, instance: RepairKitInstance, seed: int, workers: Workers, control: Control, fresh_seed: int | None = None
    ) -> None:
        self._fresh_seed = seed if fresh_seed is None else fresh_seed
        self._instance, self._seed, self._workers, self._control = instance, seed, workers, control
        self.scenarios = scenario_trips(instance, seed)

    @cached_property
    def tuning_in_batches(self) -> tuple[Trips, np.ndarray | None]:
        """The trips on which the reorder rule is chosen, and the batch of each."""
        return self._unseen(self._seed, Stream.KIT_TUNING_TRIPS)

    @property
    def tuning(self) -> Trips:
        return self.tuning_in_batches[0]

    @cached_property
    def fresh(self) -> tuple[Trips, np.ndarray | None]:
        """The trips on which it is reported, and the batch of each."""
        return self._unseen(self._fresh_seed, Stream.KIT_FRESH_TRIPS)

    def _unseen(self, seed: int, stream: Stream) -> tuple[Trips, np.ndarray | None]:
        if not self._instance.can_generate:
            return self.scenarios, None
        return fresh_trips(self._instance, seed, stream, self._workers, lambda: self._control.stop_requested)
