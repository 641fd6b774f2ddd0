"""A plan in a planner's words, and as dated orders that the simulator can play."""

import math
from collections import defaultdict

import numpy as np

from moo_owf.core.policy import DatedOrders, Order
from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.core.wording import counted, listed, money
from moo_owf.problems.routes.model.campaigns import CampaignModel
from moo_owf.problems.routes.model.plan import Model, Plan
from moo_owf.problems.routes.report.orders import Voyage, day_of, site_of, voyages
from moo_owf.results.answer import Answer, Proposal

_MOST_CAMPAIGNS_TOLD = 6
_PLAUSIBLE_AVAILABILITY = 0.8


def summary_of(model: Model, plan: Plan) -> str:
    """The plan in a few words, for tables of solutions."""
    jobs = int(np.count_nonzero(plan.actions))
    if not isinstance(model, CampaignModel):
        return f"{counted(jobs, 'action')} on {counted(plan.sailed.sum(), 'route')}"
    count = len(voyages(model, plan))
    return f"{counted(jobs, 'job')} in {counted(count, 'campaign')}" if count else "no planned work"


def answer_for(model: Model, plan: Plan) -> Answer:
    """What to do, what it saves, and what that rests on.

    Parameters
    ----------
    model, plan
        The instance, and the plan to be told.

    Returns
    -------
    The answer. It has a proposal if the instance comes from a farm.
    """
    return _campaign_answer(model, plan) if isinstance(model, CampaignModel) else _thesis_answer(model, plan)


def warnings_for(model: Model, plan: Plan) -> list[str]:
    """Notes on results that a planner should not believe unseen."""
    if not isinstance(model, CampaignModel):
        return []
    notes = []
    if (availability := model.values(plan)["availability"]) < _PLAUSIBLE_AVAILABILITY:
        notes.append(
            f"These components alone bring the availability down to {availability:.0%}. Check the units of their "
            "lives, and how long a repair waits for its vessel."
        )
    for component, part in enumerate(model.parts):
        name, room = part.terms.name, model.open_days[:, part.vessel]
        if not len(model.job_periods(component)):
            notes.append(
                f"No job on {name} can be planned: it takes {part.terms.vessel} at least {part.job_days.min():.3g} "
                f"days, and no period that is open to it has that many (the most in any is {room.max():.3g}). "
                "In a farm file, raise routes.period_days or routes.periods."
            )
    return notes


def _campaign_answer(model: CampaignModel, plan: Plan) -> Answer:
    instance, site, campaigns = model.instance, site_of(model.instance), voyages(model, plan)
    names, end = [each.name for each in instance.components], site.date(_horizon_days(model) - 1)
    if campaigns:
        replacements = int(np.count_nonzero(model.factors[plan.actions] == 1))
        counts = {"replacement": replacements, "overhaul": int(np.count_nonzero(plan.actions)) - replacements}
        work = listed([counted(count, noun) for noun, count in counts.items() if count]) or "no jobs"
        instructions = [
            f"Order {work} in {counted(len(campaigns), 'campaign')}, from {site.date(campaigns[0].first_day)} to "
            f"{site.date(max(each.last_day for each in campaigns))}.",
            *(_tell_campaign(model, plan, each) for each in campaigns[:_MOST_CAMPAIGNS_TOLD]),
            "If a part fails before its first job, cancel that job. The work list dates every job.",
        ]
    else:
        instructions = [
            f"Order no planned replacement of {listed(names)} up to {end}, and repair failures as they come.",
            *_tell_what_comes_due(model),
        ]
    years = (instance.periods * instance.period_days + model.terms.months_after * DAYS_PER_MONTH) / DAYS_PER_YEAR
    proposal = Proposal(
        policy=_campaign_orders(model, plan, campaigns),
        components=tuple(names),
        cost=model.life_cost(plan, later_jobs=True) / years,
        run_to_failure_cost=model.life_cost(model.no_work(), later_jobs=False) / years,
    )
    return Answer(
        subject=site.name or "",
        instructions=tuple(instructions),
        comparison=_compare_campaigns(model, plan, end),
        scope=f"Figures are totals for all {counted(instance.turbines, 'turbine')} from {site.date(0)} to {end}, and "
        f"cover {listed(names)} only.",
        assumptions=_campaign_assumptions(model, plan, proposal, years),
        proposal=proposal if instance.site else None,
    )


def _tell_what_comes_due(model: CampaignModel) -> list[str]:
    """When the oldest part of each component is best replaced after the horizon, if no work is done before."""
    site, periods = site_of(model.instance), model.instance.periods
    horizon = round(periods * model.instance.period_days / DAYS_PER_MONTH)
    waits = {part.terms.name: part.months_until_due(part.ages.max() + periods) for part in model.parts}
    due = sorted((wait, name) for name, wait in waits.items() if wait is not None)
    dates = [f"{name} around {site.month(horizon + wait)}" for wait, name in due]
    return [f"Replacements come due later: {listed(dates)}. Plan again each year."] if due else []


def _tell_campaign(model: CampaignModel, plan: Plan, voyage: Voyage) -> str:
    site, turbines = site_of(model.instance), defaultdict(list)
    for job in sorted(voyage.jobs, key=lambda each: (each.component, each.turbine)):
        verb = "replace" if model.factors[plan.actions[job.turbine, job.component, job.period]] == 1 else "overhaul"
        turbines[f"{verb} {model.instance.components[job.component].name}"].append(site.turbine(job.turbine))
    work = "; ".join(f"{what} on {listed(names)}" for what, names in turbines.items()) or "no jobs"
    order = f" (order it by {site.date(voyage.order_day)})" if voyage.vessel.mobilisation_days else ""
    return f"From {site.date(voyage.first_day)} to {site.date(voyage.last_day)}, {voyage.vessel.name}{order}: {work}."


def _compare_campaigns(model: CampaignModel, plan: Plan, end: str) -> str:
    own, unplanned = model.values(plan), model.values(model.no_work())

    def amount(value: float) -> str:
        return money(abs(value), model.instance.currency)

    if not plan.sailed.any():
        return (
            f"That is running to failure up to {end}. Expect {own['failures']:,.1f} failures, which cost "
            f"{amount(own['repair_cost'])} to repair and lose {amount(own['lost_revenue'])} of revenue."
        )
    saving, later = own["profit"] - unplanned["profit"], own["age_value"] - unplanned["age_value"]
    avoided = sum(unplanned[name] - own[name] for name in ("repair_cost", "lost_revenue"))
    return (
        f"That {'saves' if saving >= 0 else 'loses'} {amount(saving)} in all, against putting off all planned work "
        f"until after {end}. The work costs {amount(own['route_cost'] + own['action_cost'])}, "
        f"{'avoids' if avoided >= 0 else 'adds'} "
        f"{amount(avoided)} of repairs and lost revenue by then, and {'spares' if later >= 0 else 'adds'} "
        f"{amount(later)} in later years."
    )


def _campaign_assumptions(model: CampaignModel, plan: Plan, proposal: Proposal, years: float) -> tuple[str, ...]:
    currency, factors = model.instance.currency, model.instance.factors
    assumptions = [
        "Every turbine works today, and only the age of each part is known. A failed part is replaced by a new one.",
        "A vessel is mobilised once for each campaign and paid for every day of it, also for idle days, cancelled "
        "jobs and the rest of its shortest charter. It returns to the base after each tour of neighbouring turbines.",
        f"Jobs take their mean time in the weather of their period, so dates may slip. Each lies within one period of "
        f"{model.instance.period_days:.4g} days, and the last period has none.",
        "Repairs are priced apart: they neither use a campaign's vessel nor delay it. Their price stays the same if "
        "fewer failures are left to share a charter, so a saving may prove smaller. The command plan tests it.",
        f"The age left at the end is worth what it spares until the farm's life ends, {years:.3g} years from today, if "
        "parts are then replaced at the best times in full campaigns. Money is not discounted.",
        f"Over that whole life these components cost {money(proposal.cost, currency)} a year with lost revenue, "
        f"against {money(proposal.run_to_failure_cost, currency)} if they always run to failure. "
        + _tell_share_of_orders(model, plan, years),
    ]
    if shares := [f"{factor:.0%}" for factor in factors if factor < 1]:
        assumptions.append(
            f"As rejuvenation_factors states, a part's first job may be an overhaul that takes off one of these shares "
            f"of its age: {', '.join(shares)}. It takes as long as a replacement, and saves only material. The "
            "simulator plays replacements only."
        )
    return tuple(assumptions)


def _tell_share_of_orders(model: CampaignModel, plan: Plan, years: float) -> str:
    if not plan.actions.any():
        return "Any difference comes from later replacements, which this plan does not order."
    alone = money(model.life_cost(plan, later_jobs=False) / years, model.instance.currency)
    return f"The first figure counts on later replacements. With only the jobs ordered here it is {alone}."


def _campaign_orders(model: CampaignModel, plan: Plan, campaigns: list[Voyage]) -> DatedOrders:
    """A campaign's jobs all open as its vessel arrives, so that good weather cannot send it home between them."""
    orders = []
    for voyage in campaigns:
        opened = set()
        for job in voyage.jobs:
            if model.factors[plan.actions[job.turbine, job.component, job.period]] == 1:
                at_once = voyage.vessel.mobilisation_cost and (job.turbine, job.component) not in opened
                name = model.instance.components[job.component].name
                orders.append(Order(day=voyage.first_day if at_once else job.day, turbine=job.turbine, component=name))
                opened.add((job.turbine, job.component))
    return DatedOrders(orders=tuple(orders), horizon_days=_horizon_days(model))


def _horizon_days(model: Model) -> int:
    return max(1, math.ceil(round(model.instance.periods * model.instance.period_days, 4)))


def _thesis_answer(model: Model, plan: Plan) -> Answer:
    instance, site = model.instance, site_of(model.instance)
    own, alone, names = model.values(plan), model.values(model.no_work()), [each.name for each in instance.components]
    replaced = np.argwhere(model.factors[plan.actions] == 1).tolist()
    first = int(plan.actions.any(axis=(0, 1)).argmax())
    visited = [site.turbine(turbine) for turbine in np.flatnonzero(plan.actions[:, :, first].any(axis=1)).tolist()]
    gain, years = own["profit"] - alone["profit"], instance.periods * instance.period_days / DAYS_PER_YEAR
    partial, proposal = int(np.count_nonzero(plan.actions)) - len(replaced), None
    if instance.site:
        orders = tuple(
            Order(day=day_of(period * instance.period_days), turbine=turbine, component=names[component])
            for turbine, component, period in replaced
        )
        proposal = Proposal(
            policy=DatedOrders(orders=orders, horizon_days=_horizon_days(model)),
            components=tuple(names),
            cost=(own["spend"] + own["lost_revenue"]) / years,
            run_to_failure_cost=alone["lost_revenue"] / years,
        )
    return Answer(
        subject=site.name or "",
        instructions=(
            f"Sail {counted(plan.sailed.sum(), 'route')} for {counted(len(replaced), 'replacement')} and "
            f"{counted(partial, 'partial repair')}, as the work list sets out.",
            f"Begin in the {instance.period_days:.4g} days from {site.date(day_of(first * instance.period_days))}, "
            f"on {'turbine' if len(visited) == 1 else 'turbines'} {listed(visited)}.",
        ),
        comparison=f"That costs {money(own['spend'], instance.currency)}, and earns "
        f"{money(abs(gain), instance.currency)} {'more' if gain >= 0 else 'less'} than leaving the turbines alone, "
        "which would also leave them older.",
        scope=f"Figures are totals for all {counted(instance.turbines, 'turbine')} over {instance.periods} periods of "
        f"{instance.period_days:.4g} days, and cover {listed(names)} only.",
        assumptions=(
            "These are the conventions of Tjøm's thesis. A turbine runs with the probability that new parts reach "
            "their ages, so it may count as broken from the first day. Failures cost only their lost revenue.",
            "Every part must end no older than it began. A partial repair takes a share of its age off a part, and "
            "also stops its ageing for that period.",
            "Each route pays its own cost, and a period holds any amount of work.",
        ),
        proposal=proposal,
    )
