"""The next visit of every turbine, when the visits of one month share a mobilisation."""

from typing import NamedTuple

import numpy as np

from moo_owf.core.streams import Stream, generator
from moo_owf.problems.next_pm.model.campaign_kernel import NEARLY_CERTAIN, Bookings, Choices, anneal, call_cost, descend
from moo_owf.problems.next_pm.model.instance import Campaigns, NextPMInstance
from moo_owf.problems.next_pm.model.lives import cost_of_failures, first_failure_chances, with_renewals
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.problems.next_pm.model.seasons import along_plan, by_calendar_month

_STEPS_A_TURBINE, _FEWEST_STEPS, _MOST_STEPS = 4_000, 30_000, 1_000_000
_FIRST_TEMPERATURE = 0.3  # of what a call costs or a visit gains
_HAZARDS_PER_BLOCK = 500_000


class CampaignPlan(NamedTuple):
    """The fleet's visits. `planner` charges each visit the mean share of a call as its set-up."""

    planner: Planner
    choices: Choices
    bookings: Bookings

    @property
    def month_index(self) -> np.ndarray:
        """Each turbine's month, or `planner.no_visit`."""
        return self.planner.instance.start + 1 + self.bookings.month

    @property
    def vessel_days(self) -> np.ndarray:
        """What each turbine's visit takes of its campaign."""
        return self.choices.days[np.arange(len(self.month_index)), self.bookings.month]


def fleet_ages(instance: NextPMInstance) -> np.ndarray:
    """Months in service at the start, as [turbine, component]."""
    return np.array([[each.ages[name] for name in instance.component_names] for each in instance.fleet or ()], float)


def fleet_blocks(instance: NextPMInstance) -> list[slice]:
    """The turbines in blocks whose arrays by component and month take a few megabytes."""
    size = max(1, _HAZARDS_PER_BLOCK // (len(instance.components) * instance.horizon))
    return [slice(first, first + size) for first in range(0, len(instance.fleet or ()), size)]


def vessel_needs(instance: NextPMInstance) -> tuple[np.ndarray, np.ndarray]:
    """Whether each component's replacement needs the campaign's vessel, and its days as [month, component]."""
    needs = np.array([each.vessel_days is not None for each in instance.components])
    needs |= not needs.any()  # where no days are stated, every visit needs it
    return needs, along_plan(instance, by_calendar_month(instance.components, "vessel_days")).T


def plan_campaigns(instance: NextPMInstance, terms: Campaigns) -> CampaignPlan:
    """Choose the months of the fleet's visits together.

    What is worth replacing depends on the share of a call that later visits will bear, and that share depends on the
    plan. So the fleet is planned with the share of a full campaign, and again with the share that this achieves.

    Parameters
    ----------
    instance
        It has a fleet, and its `preventive_setup_cost` is the fee for one call.
    terms
        Its `campaigns`.

    Returns
    -------
    The plan, which depends on the instance alone.
    """
    ages, fee = fleet_ages(instance), float(instance.preventive_setup_cost)
    job_days = float(by_calendar_month(instance.components, "vessel_days").min(axis=1).max())

    def share_among(visits: float) -> float:
        return (fee + terms.day_rate * max(0, terms.charter_days - visits * job_days)) / visits

    def plan_with(share: float) -> CampaignPlan:
        planner = Planner(instance.model_copy(update={"preventive_setup_cost": share}))
        choices = _choices(planner, ages, fee, terms)
        return CampaignPlan(planner, choices, book_months(choices))

    share = share_among(np.clip(terms.days_a_month // max(job_days, 1e-9), 1, len(ages)))
    plan = plan_with(share)
    visits = plan.choices.chance[np.arange(len(ages)), plan.bookings.month].sum()
    achieved = calls_cost(plan.choices, plan.bookings) / visits if visits > 1e-6 else share_among(1)
    return plan if achieved == share else plan_with(achieved)


def book_months(choices: Choices) -> Bookings:
    """The better of a greedy booking, in which the turbines that gain most choose first, and an annealed one."""
    turbines, months = choices.score.shape
    gains = choices.score[:, -1] - choices.score.min(axis=1)
    order = np.argsort(-gains, kind="stable")
    greedy = Bookings(np.full(turbines, months - 1), *np.zeros((3, months)))
    descend(choices, greedy, order)
    annealed = Bookings(*(each.copy() for each in greedy))
    steps = int(np.clip(_STEPS_A_TURBINE * turbines, _FEWEST_STEPS, _MOST_STEPS))
    scale = max(choices.fee + choices.day_rate * choices.charter_days, float(gains.mean()))
    anneal(choices, annealed, _FIRST_TEMPERATURE * scale, generator(0, Stream.HEURISTIC).random((steps, 4)))
    descend(choices, annealed, order)
    return annealed if fleet_score(choices, annealed) < fleet_score(choices, greedy) - 1e-6 * scale else greedy


def fleet_score(choices: Choices, bookings: Bookings) -> float:
    """The turbines' planning scores and the campaigns' calls, in total up to the horizon."""
    return float(choices.score[np.arange(len(bookings.month)), bookings.month].sum()) + calls_cost(choices, bookings)


def calls_cost(choices: Choices, bookings: Bookings) -> float:
    """The expected fees and idle days of all the campaigns."""
    return sum(call_cost(choices, bookings, month) for month in np.unique(bookings.month).tolist())


def _choices(planner: Planner, ages: np.ndarray, fee: float, terms: Campaigns) -> Choices:
    instance, months = planner.instance, slice(planner.instance.start + 1, -1)
    needs_vessel, job_days = vessel_needs(instance)
    score, chance, days = np.zeros((3, len(ages), instance.months + 1))
    for turbine, own_ages in enumerate(ages):
        _, curve, eligible = planner.prospect(own_ages)
        survival, replace = curve.survival[months], curve.best[months]
        without_setup = curve.score[months] - survival * instance.preventive_setup_cost
        score[turbine] = np.append(np.where(eligible[months], without_setup, np.inf), curve.score[-1])
        chance[turbine, :-1] = survival * (replace & needs_vessel).any(axis=1)
        days[turbine, :-1] = (replace * job_days[instance.start + 1 :]).sum(axis=1)
    limits = float(terms.day_rate), float(terms.charter_days), float(terms.days_a_month)
    return Choices(score, chance, days, fee, *limits)


def cost_of_orders(plan: CampaignPlan, ages: np.ndarray, replace: np.ndarray) -> float:
    """The fleet's expected cost per month if its booked replacements are carried out, and nothing is planned after.

    An order lapses if its part fails first. Otherwise the part's first failure is that of its successor. Later failures
    follow from the renewal equation, so no simulation is needed. Calls are costed as in `campaign_kernel`.
    Both arrays are [turbine, component], and `replace` flags the orders.
    """
    planner, instance = plan.planner, plan.planner.instance
    components, wait = np.arange(ages.shape[1]), plan.month_index - instance.start
    new_life = first_failure_chances(instance, np.zeros(len(components)))
    failures, carried_out = 0.0, np.zeros(ages.shape)
    for rows in fleet_blocks(instance):
        first = first_failure_chances(instance, ages[rows])
        new_age = np.arange(1, instance.months + 1) - wait[rows, None, None]
        carried_out[rows] = replace[rows] * (1 - (first * (new_age <= 0)).sum(axis=-1))
        of_successor = carried_out[rows, :, None] * new_life[components[:, None], np.maximum(new_age - 1, 0)]
        first = np.where(replace[rows, :, None] & (new_age > 0), of_successor, first)
        failures += float(np.sum(cost_of_failures(instance, with_renewals(instance, first))))
    months = np.minimum(plan.month_index, instance.horizon)  # a turbine without a visit has no orders
    jobs = carried_out * (planner.preventive_cost[months] + planner.model.value_loss * (ages + wait[:, None]))
    needs_vessel, days = vessel_needs(instance)
    log_uncalled, expected_days, booked_days = (
        np.bincount(wait - 1, each.sum(axis=1), instance.months + 1)
        for each in (
            np.log1p(-np.minimum(carried_out * needs_vessel, NEARLY_CERTAIN)),
            carried_out * days[months],
            replace * days[months],
        )
    )
    calls = calls_cost(plan.choices, Bookings(wait - 1, log_uncalled, expected_days, booked_days))
    return failures + (float(jobs.sum()) + calls) / instance.months
