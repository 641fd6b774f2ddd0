"""The simulator of the farm conventions: it allocates for the event kernel."""

from collections.abc import Sequence

import numpy as np

from moo_owf.problems.strategy.model.decision import Decision, Strategy, covered_components
from moo_owf.problems.strategy.model.events.arrays import EVENT_TOTALS, NEVER, THRESHOLDS
from moo_owf.problems.strategy.model.events.lifetime import simulate_events
from moo_owf.problems.strategy.model.events.preparation import build_site, new_state
from moo_owf.problems.strategy.model.instance import StrategyInstance

# In the unit of the paper's kernel, whose vector loops take one slot through one step.
_EFFORT_OF_A_JOB, _EFFORT_OF_A_REVIEW = 1_000, 12


class EventSimulator:
    """Plays decisions on simulated lifetimes of one instance. Several threads may use it at once."""

    def __init__(self, instance: StrategyInstance) -> None:
        self.instance, self.site = instance, build_site(instance)

    def play(self, decisions: Sequence[Decision], key: int, lifetimes: range) -> np.ndarray:
        """Simulate each decision on the same lifetimes.

        Parameters
        ----------
        decisions
            Those that come to the same thing are simulated once.
        key, lifetimes
            A lifetime's random numbers follow from `key` and its own number alone.

        Returns
        -------
        EVENT_TOTALS records, shape (lifetimes, decisions).
        """
        columns: dict[tuple[tuple[float, float, int], tuple[str, ...]], int] = {}
        indices = [columns.setdefault(self._in_effect(each), len(columns)) for each in decisions]
        thresholds = np.array([limits for limits, _ in columns], THRESHOLDS)
        covered = np.array([[each.name in names for each in self.instance.components] for _, names in columns])
        totals = np.zeros((len(lifetimes), len(columns)), EVENT_TOTALS)
        simulate_events(self.site, new_state(self.site), thresholds, covered, np.uint64(key), lifetimes.start, totals)
        return totals[:, indices]

    def effort(self, strategies: int) -> float:
        """The work of one lifetime, in the unit of `PaperSimulator.effort`."""
        instance = self.instance
        jobs = 2 * instance.lifetime_failures + instance.farm_components
        if any(each.basic_hours for each in instance.components):
            jobs += instance.turbines * min(instance.decision_points, instance.lifetime_failures)
        reviews = instance.decision_points * instance.farm_components
        return strategies * (_EFFORT_OF_A_JOB * jobs + _EFFORT_OF_A_REVIEW * reviews)

    def _in_effect(self, decision: Decision) -> tuple[tuple[float, float, int], tuple[str, ...]]:
        names = covered_components(self.instance, decision)
        if not names or not isinstance(decision, Strategy):
            return (NEVER, NEVER, 1), ()
        repairs = any(self.instance.has_major_repair(each) for each in self.instance.components)
        psi2 = decision.psi2 if repairs and decision.psi2 is not None else decision.psi1
        return (decision.psi1, psi2, decision.aged_count(self.instance.farm_components)), names
