"""The plan in a planner's words, and as dated orders for the simulator."""

from collections import defaultdict

import numpy as np
import xarray as xr

from moo_owf.core.estimates import Estimate, is_within_noise
from moo_owf.core.policy import DatedOrders, Order
from moo_owf.core.wording import counted, listed, money
from moo_owf.problems.next_pm.model.instance import NextPMInstance
from moo_owf.results.answer import Answer, Proposal
from moo_owf.results.dataset import ERROR_SUFFIX
from moo_owf.results.solution import Solution

_MONTHS_TOLD = 6


def month_name(instance: NextPMInstance, month: int) -> str:
    """A month of the plan by its date, or by its number if the instance has no dates."""
    return instance.site.month(month - 1) if instance.site else f"month {month}"


def leading_turbine(instance: NextPMInstance) -> str | None:
    """The name of the first turbine in the fleet that has the components' own ages, if there is one."""
    ages = {each.name: each.age for each in instance.components}
    return next((each.name for each in instance.fleet or () if each.ages == ages), None)


def answer(instance: NextPMInstance, best: Solution, details: xr.Dataset, is_given: bool) -> Answer:
    """State the fleet's campaigns if there are any, and otherwise the one turbine's visit.

    Parameters
    ----------
    instance
        As the user gave it.
    best
        The solution with the lowest planning score.
    details
        The run's arrays, with those of the fleet if it was planned.
    is_given
        Whether `best` is another visit than the model's own choice. The answer is then about that visit.

    Returns
    -------
    The answer. It has a proposal if the fleet's plan was simulated, and the instance has a site.
    """
    period = f"from {month_name(instance, instance.start + 1)} to {month_name(instance, instance.horizon)}"
    covers = f"They cover replacements and failures of {listed(instance.component_names)}, {period}."
    turbine = leading_turbine(instance)
    one = f"turbine {turbine}" if turbine else "one turbine"
    if is_given or "farm_corrective_only_cost" not in details:
        instructions, scope, proposal = _one_visit(instance, best, turbine), f"Costs are for {one}. {covers}", None
        cost, error = best.values.get("simulated_cost"), best.standard_errors.get("simulated_cost", 0)
        comparison = _turbine_comparison(instance, cost, error, best.values["corrective_only_cost"])
    else:
        instructions, farm = _campaigns(instance, details), counted(details.sizes["turbine"], "turbine")
        cost = float(details["farm_cost"]) if "farm_cost" in details else None
        error = float(details.get("farm_cost" + ERROR_SUFFIX, 0))
        baseline = float(details["farm_corrective_only_cost"])
        comparison = _farm_comparison(instance, details, cost, error)
        scope = f"These figures are for the farm's {farm}. {covers} The solution's values are for {one} alone."
        proposal = None
        if instance.site and cost is not None:
            proposal = Proposal(
                policy=_orders(instance, details),
                components=tuple(instance.component_names),
                cost=12 * cost,
                run_to_failure_cost=12 * baseline,
            )
    return Answer(
        subject=instance.calendar.name or "",
        instructions=instructions,
        comparison=comparison,
        scope=scope,
        assumptions=_assumptions(instance, details),
        proposal=proposal,
    )


def _one_visit(instance: NextPMInstance, best: Solution, turbine: str | None) -> tuple[str, ...]:
    month, where = best.decision["month"], f" on turbine {turbine}" if turbine else ""
    if month is None:
        return (f"Plan no replacement{where}: repair failures as they come, and plan again after each.",)
    return (
        f"In {month_name(instance, month)}, replace {listed(best.decision['replace'])}{where}.",
        f"If a component fails first (a chance of {best.values['failure_risk']:.0%}), repair it and plan again.",
    )


def _campaigns(instance: NextPMInstance, details: xr.Dataset) -> tuple[str, ...]:
    months, names = details["fleet_month"].values, details["component"].values
    planned = np.unique(months[np.isfinite(months)]).astype(int).tolist()
    if not planned:
        return ("Plan no replacement on any turbine: repair failures as they come, and plan again after each.",)
    lines = []
    for month in planned[:_MONTHS_TOLD]:
        jobs = defaultdict(list)
        for row in np.flatnonzero(months == month):
            jobs[listed(list(names[details["fleet_replace"].values[row]]))].append(details["turbine"].values[row])
        work = "; ".join(
            f"{parts} on turbine{'s' if len(own) > 1 else ''} {listed(own, 12)}" for parts, own in jobs.items()
        )
        days = details["fleet_vessel_days"].values[months == month].sum()
        lasting = f" Allow about {counted(max(1, round(days)), 'vessel day')}." if days else ""
        lines.append(f"In {month_name(instance, month)}, replace {work}.{lasting}")
    if later := planned[_MONTHS_TOLD:]:
        turbines = counted(int(np.isin(months, later).sum()), "more turbine")
        lines.append(
            f"Then visit {turbines} in {counted(len(later), 'campaign')}, up to {month_name(instance, later[-1])}. "
            "fleet.csv lists them all."
        )
    if left := int(np.isnan(months).sum()):
        lines.append(f"On the other {counted(left, 'turbine')}, replace nothing before a failure.")
    return (*lines, "Plan again after each campaign and each failure. A turbine that fails first loses its visit.")


def _turbine_comparison(instance: NextPMInstance, cost: float | None, error: float, baseline: float) -> str:
    repairs = f"Repairing failures only would cost one turbine {money(12 * baseline, instance.currency)} a year."
    if cost is None:
        return f"{repairs} The plan's own cost was not simulated."
    saves = _saves(instance, cost, error, baseline)
    return f"{repairs} Following the plan, and planning again after every replacement, {saves}."


def _farm_comparison(instance: NextPMInstance, details: xr.Dataset, cost: float | None, error: float) -> str:
    """What can be ordered today comes first. Replanning rests on campaigns that nobody has booked."""
    baseline = float(details["farm_corrective_only_cost"])
    sentences = [f"Repairing failures only would cost the farm {money(12 * baseline, instance.currency)} a year."]
    if details["fleet_replace"].any():
        saves = _saves(instance, float(details["farm_orders_cost"]), 0, baseline)
        sentences.append(f"By this model's prices, doing these replacements and no later ones {saves}.")
    if cost is not None:
        sentences.append(
            "If every later visit finds a campaign to join, planning again after every replacement instead "
            f"{_saves(instance, cost, error, baseline)}."
        )
    if instance.site:
        sentences.append(
            "These are no budget figures: `moo_owf plan` simulates the vessels hour by hour, and often finds less."
        )
    return " ".join(sentences)


def _saves(instance: NextPMInstance, cost: float, error: float, baseline: float) -> str:
    change = baseline - cost
    if is_within_noise(Estimate(change, error)) or abs(change) <= 1e-6 * baseline:
        return "saves nothing that can be told from noise"
    amount = money(12 * abs(change), instance.currency, 12 * error)
    return f"{'saves' if change > 0 else 'adds'} {amount} a year" + (
        f" ({abs(change) / baseline:.1%})" if baseline else ""
    )


def _assumptions(instance: NextPMInstance, details: xr.Dataset) -> tuple[str, ...]:
    components = instance.components
    lines = ["Only the components' ages are known, and a replacement makes one as good as new."]
    if any(isinstance(each.preventive_cost, tuple) or each.closed_months for each in components):
        lines.append("Each job is priced in its own calendar month, and none is planned in a closed season.")
    else:
        lines.append("A job costs the same in every month.")
    if notice := min((each.notice_months for each in components if not each.run_to_failure), default=0):
        lines.append(f"Vessel and parts cannot be there before {month_name(instance, instance.start + notice + 1)}.")
    if instance.campaigns and "setup_share" in details:
        share = money(float(details["setup_share"]), instance.currency)
        lines.append(
            f"A month's visits share one call of the vessel, for up to {instance.campaigns.days_a_month:.0f} days of "
            f"work. A visit bears {share} of its fee and idle days on average. Later visits are costed as if they "
            "found such a campaign in any month, so the saving with replanning is optimistic."
        )
        if instance.site and instance.campaigns.charter_days:
            lines.append(
                "Each failure avoided saves its mean share of the repair vessel's charters. In truth it saves less, "
                "because the other failures still call the vessel and leave more of its days idle."
            )
    else:
        lines.append("Each turbine pays for its own visits; none shares a vessel with another.")
    if instance.replace_at_repairs and len(components) > 1:
        lines.append("The vessel that repairs a failure also replaces what is worth replacing on that turbine.")
    if left := [each.name for each in components if each.run_to_failure]:
        lines.append(f"Repaired but never replaced early, and left out of the risk of failure: {listed(left)}.")
    if not instance.count_every_failure:
        lines.append("A component fails at most once a month.")
    return (*lines, "Components age while the turbine stands still, and are worth nothing at the end.")


def _orders(instance: NextPMInstance, details: xr.Dataset) -> DatedOrders:
    site, months = instance.calendar, details["fleet_month"].values
    numbers = {name: number for number, name in enumerate(site.turbine_names)}
    orders = [
        Order(
            day=site.first_day_of(int(months[row]) - 1),
            turbine=numbers.get(details["turbine"].values[row], int(row)),
            component=instance.component_names[column],
        )
        for row, column in np.argwhere(details["fleet_replace"].values)
    ]
    last = int(np.nanmax(months)) if orders else instance.horizon
    return DatedOrders(orders=tuple(sorted(orders, key=lambda each: each.day)), horizon_days=site.first_day_of(last))
