"""What a plan really costs: simulated lifetimes in which every replacement is followed by a new plan."""

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from moo_owf.core.estimates import Estimate, estimate, standard_error
from moo_owf.core.streams import Stream, generator
from moo_owf.problems.next_pm.model import kernel
from moo_owf.problems.next_pm.model.instance import Visit
from moo_owf.problems.next_pm.model.lives import field_of, longest_stays
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.model.rolling_kernel import Shortcuts, plan_slack, simulate
from moo_owf.search.problem import Context

DEFAULT_LIFETIMES = 2_000
FEWEST_DEFAULT_LIFETIMES = 30
# These and `_size_of_lifetime` choose a run's random numbers, so a stored cost comes out again only while they stay.
_WORK_PER_DECISION = 2e8
_WORK_PER_CALL = 1e7
_LIFETIMES_HELD = 1_000_000
_FEWEST_A_TURBINE = 4


def saving_percent(cost: Estimate, baseline: float) -> Estimate:
    """How far a simulated cost lies below an exact baseline, in per cent of it."""
    return Estimate(100 * (1 - cost.mean / baseline), 100 * cost.standard_error / baseline)


class RollingPolicy:
    """Simulates a turbine whose next visit is planned anew after every replacement, over `lifetimes` lifetimes."""

    def __init__(self, planner: Planner, context: Context) -> None:
        self.planner, self.context = planner, context
        work = _size_of_lifetime(planner)
        affordable = int(np.clip(_WORK_PER_DECISION / work, FEWEST_DEFAULT_LIFETIMES, DEFAULT_LIFETIMES))
        self.lifetimes = planner.instance.replications or affordable
        self._block = max(1, int(_WORK_PER_CALL / work))

    @cached_property
    def shortcuts(self) -> Shortcuts:
        """What the simulation works out once for all lifetimes."""
        model = self.planner.model
        return Shortcuts(kernel.new_part_costs(model)[1], plan_slack(model, longest_stays(self.planner.instance)))

    def costs(self, visits: Sequence[Visit]) -> list[Estimate]:
        """The cost per month after each first visit. All visits meet the same random numbers."""
        return [controlled_mean(*each) for each in self.samples(visits)]

    def samples(self, visits: Sequence[Visit]) -> Iterator[np.ndarray]:
        """For each first visit, the cost and the surprise per month of each lifetime, as two rows."""
        group = max(1, _LIFETIMES_HELD // self.lifetimes)
        for done in range(0, len(visits), group):
            yield from self._group_samples(visits[done : done + group], done, len(visits))

    def fleet_cost(self, ages: np.ndarray, month_indices: np.ndarray) -> Estimate:
        """The summed cost per month of the planned components, for turbines that begin with these visits.

        The lifetimes are shared out among the turbines. So few of each cannot fit a slope, so the surprise is
        subtracted as it is.
        """
        planner, control = self.planner, self.context.control
        lifetimes = max(_FEWEST_A_TURBINE, math.ceil(self.lifetimes / len(ages)))

        def run(turbine: int) -> Estimate:
            control.raise_if_stopped()
            control.progress("fleet simulation", turbine, len(ages))
            prospect, month_index = planner.prospect(ages[turbine]), int(month_indices[turbine])
            plan = planner.plan_of(prospect, month_index, prospect.curve.best[month_index].copy())
            rng, costs = generator(self.context.seed, Stream.NEXT_PM_FLEET, turbine), []
            for first in range(0, lifetimes, self._block):
                draws = rng.random((min(self._block, lifetimes - first), planner.no_visit, ages.shape[1]))
                costs.append(np.subtract(*simulate(planner.model, self.shortcuts, prospect.outlook, plan, draws)))
            return estimate(np.concatenate(costs) / planner.instance.months)

        means, errors = np.array(self.context.workers.map(run, range(len(ages)))).T
        return Estimate(float(means.sum()), float(np.linalg.norm(errors)))

    def _group_samples(self, visits: Sequence[Visit], done: int, total: int) -> list[np.ndarray]:
        plans, control = [self._plan(visit) for visit in visits], self.context.control

        def run(call: tuple[int, int]) -> np.ndarray:
            index, first = call
            control.raise_if_stopped()
            control.progress("simulation", (done + index) * self.lifetimes + first, total * self.lifetimes)
            return self._simulate(plans[index], first)

        calls = list(itertools.product(range(len(plans)), range(0, self.lifetimes, self._block)))
        samples = np.hstack(self.context.workers.map(run, calls))
        samples[0] += self.planner.unplanned_cost
        return [each.copy() for each in np.hsplit(samples, len(plans))]

    def _simulate(self, plan: kernel.Plan, first: int) -> np.ndarray:
        """Costs and surprises per month, as two rows, of the block of lifetimes that begins with `first`."""
        planner = self.planner
        shape = (min(self._block, self.lifetimes - first), planner.instance.horizon + 1, len(planner.ages))
        draws = generator(self.context.seed, Stream.NEXT_PM_LIFETIMES, first).random(shape)
        totals = simulate(planner.model, self.shortcuts, planner.outlook, plan, draws)
        return np.array(totals) / planner.instance.months

    def _plan(self, visit: Visit) -> kernel.Plan:
        planner = self.planner
        return planner.plan_of(planner.own, planner.month_index(visit), planner.replacements(visit))


def controlled_mean(cost: np.ndarray, surprise: np.ndarray) -> Estimate:
    """The regression line of cost on surprise, read where the surprise has its known mean of zero."""
    spread = surprise - surprise.mean()
    if np.ptp(surprise) <= kernel.LEAST_GAIN * np.abs(surprise).max():
        # Every lifetime went alike. The score still accounts for the failures that none of them met.
        slope = 1.0
    else:
        slope = np.sum(spread * (cost - cost.mean())) / np.sum(spread**2)
    controlled = cost - slope * surprise
    return Estimate(float(controlled.mean()), standard_error(controlled, fitted=2))


def _size_of_lifetime(planner: Planner) -> float:
    """A generous count of its kernel steps, as if each replacement looked ahead to the horizon."""
    instance = planner.instance
    stay = np.minimum(planner.long_run.interval, field_of(instance.components, "mean_life"))
    planned = 1 - field_of(instance.components, "run_to_failure")
    replacements = np.sum(planned * instance.months / np.maximum(stay, 1))
    return float(2 * replacements * instance.months + 20 * len(stay) * instance.horizon)
