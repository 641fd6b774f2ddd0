"""The jobs of one part as a path through the periods, with a cost on each arc.

A part's later jobs go ahead in any case, so each one cuts the part's history in two, and the expected cost is a sum
over the stretches between them. A path starts at TODAY, has a node for each later job, and ends at the horizon. An arc
holds one job and all failures until its head: the first job if it leaves TODAY, and else the job of its tail. With
f(k) the probability that the part's first failure on the arc falls in period k, g(j) that a repaired part next fails
j periods on, and c(k) the cost of a period with a failure, the failures on an arc with the head w cost

    Σ_{k < w} f(k) G(k, w),   where   G(k, w) = c(k) + Σ_{k < j < w} g(j - k) G(j, w).

Arcs to the horizon add the cost after it. Costs are relative to a part without jobs.

Most arcs can be left out. Dropping a job from a plan keeps it feasible, and adds at most the job's hire to the cost of
idle days. So among the best plans, one with the fewest jobs has no job that fails to pay even with a free vessel.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.problems.routes.encoding.booking_kernel import TODAY, JobGraph
from moo_owf.problems.routes.model.campaigns import CampaignModel, Part
from moo_owf.problems.routes.model.renewals import AGE_AFTER_FAILURE

_NOISE = 1e-12  # of the cost without jobs; a smaller saving is rounding


class _Stretches(NamedTuple):
    """Ways to begin a stretch, each with its job, and what it costs until each head."""

    periods: np.ndarray  # [way]
    levels: np.ndarray  # [way]
    cost: np.ndarray  # [way, head, 3]: spend, lost revenue, and the cost after the horizon


def build_graph(model: CampaignModel, weights: Sequence[float] = (1.0,)) -> JobGraph:
    """The arcs of every kind of part, where parts of one component and age are of one kind.

    Parameters
    ----------
    model
        The farm.
    weights
        The least and the greatest weight of lost revenue against money that a search will use.

    Returns
    -------
    A graph that holds a best plan for each weight between them.
    """
    kind_of = np.empty_like(model.route_of)
    kinds: list[tuple[np.ndarray, ...]] = []
    blend = np.array([[1, weight, 1] for weight in weights]).T
    for component, part in enumerate(model.parts):
        costing = _Costing(model, part, model.job_periods(component), blend)
        ages, indices = np.unique(part.ages, return_inverse=True)
        kind_of[:, component] = len(kinds) + indices
        kinds += [costing.arcs(age) for age in ages]
    tail, head, period, level, cost = (np.concatenate(column) for column in zip(*kinds, strict=True))
    return JobGraph(
        kind_of=kind_of,
        route_of=model.route_of,
        first_arc=np.cumsum([0, *(len(each[0]) for each in kinds)]),
        tail=tail,
        head=head,
        period=period,
        level=level,
        cost=cost,
        job_days=model.job_days,
        hire=np.array([part.hire[:-1] for part in model.parts]),
        route_vessel=model.route_vessel,
        route_days=model.route_days,
        open_days=model.open_days,
    )


def best_paths(graph: JobGraph) -> np.ndarray:
    """[turbine, component]: the least cost of a path with a job, if routes and campaigns were free; inf for none."""
    least = []
    for start, end in zip(graph.first_arc, graph.first_arc[1:], strict=False):
        to_horizon = np.full(len(graph.open_days) + 3, np.inf)  # the last entry is TODAY
        to_horizon[-2] = 0
        tail, head, cost = graph.tail[start:end], graph.head[start:end], graph.cost[start:end].sum(axis=1)
        for node in np.unique(tail)[::-1]:
            to_horizon[node] = (cost + to_horizon[head])[tail == node].min()
        least.append(to_horizon[TODAY])
    return np.array(least)[graph.kind_of]


class _Costing:
    """The arcs of one component. `blend` [3, weight] turns the three costs into one for each weight."""

    def __init__(self, model: CampaignModel, part: Part, periods: np.ndarray, blend: np.ndarray) -> None:
        self.model, self.part, self.blend, self.horizon = model, part, blend, model.instance.periods
        self.from_failure = self._cost_from_failure()
        levels = np.arange(1, len(model.factors))
        self.first_jobs = np.repeat(periods, len(levels)), np.tile(levels, len(periods))
        later = periods if model.factors[-1] == 1 else periods[:0]
        self.later = self._stretches(0, later, np.full(len(later), levels[-1]), certain=True)
        self.later_kept = self._paying_heads(self.later, noise=0)

    def arcs(self, age: float) -> tuple[np.ndarray, ...]:
        """Tail, head, period, level and cost of the arcs for a part of this age, latest tail first."""
        unplanned = self._stretches(age, np.zeros(1, int), np.zeros(1, int), certain=False).cost[0, -1]
        first, noise = self._stretches(age, *self.first_jobs, certain=False), _NOISE * unplanned.sum()
        kept = self._paying_heads(first, noise)
        gain = (unplanned - first.cost[:, -1]) @ self.blend + self.part.hire[first.periods, None]
        kept[:, -1] = (gain > noise).any(axis=1)
        reached, later_kept = kept.sum(axis=0) > 0, self.later_kept.copy()
        for way, period in enumerate(self.later.periods):
            later_kept[way] &= reached[period]
            reached |= later_kept[way]
        ways, heads = np.nonzero(kept)
        later_ways, later_heads = (each[::-1] for each in np.nonzero(later_kept))
        return (
            np.r_[self.later.periods[later_ways], np.full(len(ways), TODAY)],
            np.r_[later_heads, heads],
            np.r_[self.later.periods[later_ways], first.periods[ways]],
            np.r_[self.later.levels[later_ways], first.levels[ways]],
            np.concatenate([self.later.cost[later_ways, later_heads], first.cost[ways, heads] - unplanned]),
        )

    def _cost_from_failure(self) -> np.ndarray:
        """G as [period, head, 3]."""
        part, horizon = self.part, self.horizon
        lasting = part.life.lasting_after_failure(horizon)
        next_failure, to_go = -np.diff(lasting), part.cost_to_go(AGE_AFTER_FAILURE + np.arange(horizon))
        own = part.life.failures_per_failing_step * np.column_stack([part.repair_cost, part.repair_lost_revenue])
        cost = np.zeros((horizon, horizon + 1, 3))
        for left, period in enumerate(reversed(range(horizon))):
            cost[period] = np.tensordot(next_failure[:left], cost[period + 1 :], 1)
            cost[period, period + 1 :, :2] += own[period]
            cost[period, -1, 2] += lasting[left] * to_go[left]
        return cost

    def _stretches(self, age: float, periods: np.ndarray, levels: np.ndarray, certain: bool) -> _Stretches:
        """From today for a part of `age`; or, if the job is `certain`, from the job on."""
        part, times, ways = self.part, np.arange(self.horizon + 1), np.arange(len(periods))
        since = times - periods[:, None]
        ages = np.where(since < 0, age + times, ((age + periods) * (1 - self.model.factors[levels]))[:, None] + since)
        chance = part.life.failure_chance(ages[:, :-1]) * ((since[:, :-1] >= 0) | (not certain))
        lasting = np.cumprod(np.column_stack([np.ones(len(ways)), 1 - chance]), axis=1)
        cost = np.tensordot(lasting[:, :-1] * chance, self.from_failure, 1)
        cost[:, -1, 2] += lasting[:, -1] * part.cost_to_go(ages[:, -1])
        needed = lasting[ways, periods]
        job = part.job_cost(periods, self.model.cost_shares[levels], needed), needed * part.job_lost_revenue[periods]
        cost[:, :, :2] += (np.column_stack(job) * (levels > 0)[:, None])[:, None]
        return _Stretches(periods, levels, cost)

    def _paying_heads(self, stretches: _Stretches, noise: float) -> np.ndarray:
        """[way, head]: the horizon, and the later jobs that pay with a free vessel for some choice of the next."""
        kept = np.zeros((len(stretches.periods), self.horizon + 1), bool)
        kept[:, -1] = True
        cost, onward = stretches.cost @ self.blend, self.later.cost @ self.blend
        heads = np.r_[self.later.periods, self.horizon]
        for index, period in enumerate(self.later.periods):
            ways, following = np.searchsorted(stretches.periods, period), heads[index + 1 :]
            gain = cost[:ways, following] - cost[:ways, period, None] - onward[index, following]
            kept[:ways, period] = (gain + self.part.hire[period] > noise).any(axis=(1, 2))
        return kept
