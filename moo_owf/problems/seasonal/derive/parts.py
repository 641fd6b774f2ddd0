"""A farm's components with their jobs priced, and the textbook's view of whether replacing them pays."""

import math
from dataclasses import dataclass, replace

import numpy as np

from moo_owf.core import weibull
from moo_owf.core.units import DAYS_PER_YEAR
from moo_owf.farm.description import TURBINE, Component, Vessel
from moo_owf.farm.site import Farm, Life
from moo_owf.pricing.jobs import JobCost, Periods, job_cost

# The age with this cumulative hazard is reached by one part in a million.
_LAST_HAZARD = 13.8
_AGES_TRIED = 2_000
# Age replacement typically leaves about this share of the failures, so a failure is priced over the range down to it.
_FAILURES_LEFT = 0.4


@dataclass(frozen=True)
class Part:
    """A component with its two jobs. Costs are for one job in each period."""

    component: Component
    life: Life
    ages_days: np.ndarray  # on each turbine
    corrective: JobCost
    preventive: JobCost
    vessel: Vessel  # of the preventive job
    planned_cost: np.ndarray  # without the mobilisation of `vessel`
    unavoidable_cost: float = 0.0  # what other repairs bear more if this one's failure is prevented

    @property
    def failures_per_year(self) -> float:
        return DAYS_PER_YEAR / weibull.mean_life(self.life.scale_days, self.life.shape)

    @property
    def mobilisation_cost(self) -> float:
        return self.vessel.mobilisation_cost * self.vessel.is_called


def priced_part(farm: Farm, component: Component, periods: Periods) -> Part:
    """A row of the farm's components, with each job priced as if it were the only planned one."""
    corrective = job_cost(farm, component, "corrective", periods)
    preventive = job_cost(farm, component, "preventive", periods)
    vessel, ages = farm.work(component, "preventive").vessel, farm.ages_days.get(component.name, np.zeros(1))
    planned = preventive.total - vessel.mobilisation_cost * vessel.is_called
    return Part(component, farm.life(component), ages, corrective, preventive, vessel, planned)


def with_unavoidable_costs(farm: Farm, parts: list[Part], periods: Periods) -> list[Part]:
    """The parts, with how much of a repair's cost stays if its failure is prevented.

    Repairs share charters, so fewer failures leave each a larger share. With c the mean cost of a repair, and c' that
    at the share s of the failures, preventing one saves (c - s c') / (1 - s). The rest, (c' - c) s / (1 - s), stays.
    A farm with fewer turbines gives c'.
    """
    chartered = [farm.work(part.component, "corrective").vessel.charter_days is not None for part in parts]
    turbines = len(farm.turbine_names or ())
    kept = round(_FAILURES_LEFT * turbines)
    if not (kept and any(chartered)):
        return parts
    spread = ((np.arange(kept) + 0.5) * turbines / kept).astype(int)
    rows = [row.name for row in farm.description.components if row.asset == TURBINE and row.name in farm.ages_days]
    smaller = replace(
        farm, ages_days={**farm.ages_days, **{name: np.sort(farm.ages_days[name])[spread] for name in rows}}
    )

    def unavoidable(part: Part) -> float:
        more = job_cost(smaller, part.component, "corrective", periods).total.mean() - part.corrective.total.mean()
        shared = (part.corrective.hire + part.corrective.mobilisation).min()
        return float(np.clip(more * kept / (turbines - kept), 0, shared))

    return [
        replace(part, unavoidable_cost=unavoidable(part)) if shares else part
        for part, shares in zip(parts, chartered, strict=True)
    ]


def paying_age(farm: Farm, part: Part) -> float:
    """The age in days from which replacing in the cheapest period pays; infinite if no part reaches such an age.

    For a rising hazard h and survival S, the best age T is where h(T) ∫S - (1 - S(T)), integrated from 0 to T, has
    risen to preventive / (corrective - preventive): Barlow and Proschan, Mathematical Theory of Reliability (1965).
    """
    possible, (shape, scale, _) = part.preventive.possible, part.life
    if shape <= 1 or not possible.any():
        return math.inf
    preventive = part.planned_cost[possible].min() + part.mobilisation_cost / len(part.ages_days)
    last_age = scale * _LAST_HAZARD ** (1 / shape)
    reach = (farm.description.remaining_years or math.inf) * DAYS_PER_YEAR + part.ages_days.max()
    # A short life can be timed to miss the dearest season. A long one meets all seasons alike.
    corrective = (
        part.corrective.total.max() if reach >= last_age else part.corrective.total.mean()
    ) - part.unavoidable_cost
    step = min(reach, last_age) / _AGES_TRIED
    ages = step * np.arange(1, _AGES_TRIED + 1)
    lived = step * weibull.survival(ages - step / 2, scale, shape).cumsum()
    hazard = shape / ages * weibull.cumulative_hazard(ages, scale, shape)
    pays = (hazard * lived - (1 - weibull.survival(ages, scale, shape))) * (corrective - preventive) > preventive
    return float(ages[pays.argmax()]) if pays.any() else math.inf
