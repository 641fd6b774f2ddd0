"""A plan's verdict, assumptions and sources in plain sentences."""

import math
from collections.abc import Iterator, Mapping, Sequence

from scipy.special import stdtrit

from moo_owf.core.estimates import Estimate, is_beyond_noise
from moo_owf.core.wording import counted, listed, money
from moo_owf.farm.site import Farm
from moo_owf.planning.contest import LEAST_SAVING_SHARE, choice_lifetimes, is_worth_a_change
from moo_owf.planning.plan import CURRENT, JOINT, RUN_TO_FAILURE, Case, PolicyResult
from moo_owf.simulation.instance import LogisticsInstance

TITLES = {
    CURRENT: "Current practice",
    RUN_TO_FAILURE: "Run to failure",
    "strategy": "Thresholds",
    "brp": "Block replacement",
    "arp": "Age replacement",
    "mbrp": "Modified block replacement",
    "routes": "Campaign plan",
    "next_pm": "Next visits",
    JOINT: "Joint plan",
}


def interval(saving: Estimate, lifetimes: int) -> tuple[float, float]:
    """The 95% interval of a saving from that many paired lifetimes, by Student's t."""
    half = float(stdtrit(lifetimes - 1, 0.975)) * saving.standard_error
    return saving.mean - half, saving.mean + half


def summary(
    policies: Mapping[str, PolicyResult],
    recommended: str,
    cases: Sequence[Case],
    lifetimes: int,
    currency: str,
    is_uncertain: bool = False,
) -> Iterator[str]:
    """The verdict, its figures, whether it survives the changed assumptions of `cases`, and what the limits cost."""
    chosen, current = policies[recommended], policies[CURRENT]
    ruled_out = [policy for policy in policies.values() if policy.ruled_out]
    if recommended == CURRENT:
        yield from _keeping(current, bool(ruled_out), currency)
    else:
        yield from _changing(chosen, current, lifetimes, currency)
    if is_uncertain:
        yield (
            "These are means over the uncertain lives. An interval or a ± says how well such a mean is measured, and "
            "this farm's own figures may lie far outside it."
        )
    yield from _robustness(cases, currency)
    if ruled_out and not current.ruled_out:
        yield from _forgone(max(ruled_out, key=lambda policy: _saving(policy).mean), chosen, current, currency)


def _saving(policy: PolicyResult) -> Estimate:
    return Estimate(policy.saving or 0, policy.saving_standard_error or 0)


def _keeping(current: PolicyResult, some_are_ruled_out: bool, currency: str) -> Iterator[str]:
    now, errors = current.values, current.standard_errors
    assert now and errors
    if current.ruled_out:
        yield f"No policy was found within the farm file's limits, so current practice is shown. {current.reason}"
    else:
        within = "keeps to the farm file's limits and " if some_are_ruled_out else ""
        yield (
            f"Keep current practice. No policy that {within}does the services saves more than noise could explain, or "
            f"more than {LEAST_SAVING_SHARE:.1%}."
        )
    total = money(now["profit_loss"], currency, errors["profit_loss"])
    yield f"Maintenance and lost energy cost the farm {total} a year, at an availability of {now['availability']:.1%}."


def _changing(chosen: PolicyResult, current: PolicyResult, lifetimes: int, currency: str) -> Iterator[str]:
    new, now, saving = chosen.values, current.values, _saving(chosen)
    assert new and now
    low, high = (money(each, currency) for each in interval(saving, lifetimes))
    if is_beyond_noise(saving):
        fixed = ", fixed costs included" if now["fixed_cost"] else ""
        yield (
            f"These changes save the farm {money(saving.mean, currency)} a year (95% interval {low} to {high}), "
            f"or {saving.mean / now['profit_loss']:.1%} of what maintenance and lost energy cost today{fixed}."
        )
    else:
        need = "breaks a limit" if current.ruled_out else f"does only {now['services_done']:.0%} of the services"
        yield (
            f"These changes are advised because current practice {need}. They claim no saving: its 95% interval is "
            f"{low} to {high} a year."
        )
    if current.ruled_out:
        yield f"Current practice cannot stay. {current.reason}"
    yield (
        f"Direct cost goes from {money(now['cost'], currency)} to {money(new['cost'], currency)} a year, and "
        f"availability from {now['availability']:.1%} to {new['availability']:.1%}."
    )
    yield (
        f"The dearest year goes from {money(now['peak_year_cost'], currency)} to "
        f"{money(new['peak_year_cost'], currency)}, and the longest outage from "
        f"{now['longest_outage_days']:,.0f} to {new['longest_outage_days']:,.0f} days, counting those at the "
        "farm's end."
    )


def _forgone(best: PolicyResult, chosen: PolicyResult, current: PolicyResult, currency: str) -> Iterator[str]:
    """The `best` policy that is ruled out, if it does clearly better than the advice."""
    assert current.values
    saving, advised = _saving(best), _saving(chosen)
    # The errors add as if unpaired, which overstates the noise in common lifetimes.
    more = Estimate(saving.mean - advised.mean, math.hypot(saving.standard_error, advised.standard_error))
    if is_worth_a_change(more, current.values["profit_loss"]):
        amount = money(saving.mean, currency, saving.standard_error)
        yield f"“{TITLES[best.name]}” would save {amount} a year. {best.reason}"


def _robustness(cases: Sequence[Case], currency: str) -> Iterator[str]:
    def names(some: Sequence[Case]) -> str:
        return listed([case.name.lower() for case in some])

    untested, doubtful = ([case for case in cases if case.holds is outcome] for outcome in (None, False))
    tested = len(cases) - len(untested)
    if doubtful:
        yield f"The advice holds in {tested - len(doubtful)} of {tested} cases tested, but not with {names(doubtful)}."
        yield from _worst_case(doubtful, currency)
    elif untested:
        yield f"The advice holds in all {tested} cases tested."
    else:
        varied = "failure rates, electricity price or day rates 25% higher or lower, and under other dispatch rules"
        yield f"The advice holds with {varied}."
    if untested:
        yield f"It could not be tested with {names(untested)}."


def _worst_case(doubtful: Sequence[Case], currency: str) -> Iterator[str]:
    worst = min(doubtful, key=lambda case: case.saving or 0)
    loss = Estimate(-(worst.saving or 0), worst.saving_standard_error or 0)
    if is_beyond_noise(loss):
        yield f"With {worst.name.lower()} it loses {money(loss.mean, currency, loss.standard_error)} a year."
    if any(case.varies == "dispatch" for case in doubtful):
        yield "Check which dispatch rules your crews follow, and set logistics.dispatch in the farm file."


def error_warning(problem: str, error: str) -> str:
    """That the plan lacks a problem's answer, through no fault of the farm file."""
    return f"The plan is incomplete: {problem} ended in an unexpected error in moo_owf ({error})."


def method(instance: LogisticsInstance, lifetimes: int, last_days: Mapping[str, int]) -> Iterator[str]:
    """The assumptions that a plan adds to those of the simulator, among them the `last_days` that it chose."""
    yield (
        f"All policies meet the same {counted(lifetimes, 'simulated lifetime')} of "
        f"{counted(round(instance.years, 2), 'year')}. The winner was chosen on {len(choice_lifetimes(lifetimes))} "
        "others, and no search has tuned a policy to either set."
    )
    yield (
        "The models' policies take the place of today's preventive replacements, and keep today's fleet, crew, stock "
        "and services. The joint plan may change all of these. Planned work orders its vessel ahead, and keeps it "
        "until the work is done or the stay reaches a limit that the farm file states."
    )
    yield (
        "The dated work of the campaign plan and of the next visits is followed by the calendar of age replacement, "
        "unless it does better with nothing after it."
    )
    if last_days:
        chosen = listed([f"{days} for {name}" for name, days in last_days.items()], len(last_days))
        yield (
            "Where the farm file gives no no_orders_last_days, every policy has the value that is best for current "
            f"practice: {chosen}."
        )


def sources(farm: Farm) -> Iterator[str]:
    """What the plan was made from: the farm file's size and start, and the files that it names."""
    stated = farm.description
    sizes = [
        counted(len(farm.turbine_names or ()), "turbine"),
        counted(len(stated.components), "component row"),
        counted(len(stated.services), "service"),
        counted(len(stated.vessels), "vessel type"),
    ]
    if farm.open_jobs:
        sizes.append(counted(len(farm.open_jobs), "open job"))
    yield f"{farm.path.name}: {listed(sizes)}. The plan begins on {farm.site.date(0)}."
    yield from farm.files_read
    if fitted := [
        f"{name} ({life.fitted_failures} failures)" for name, life in farm.lives.items() if life.fitted_failures
    ]:
        yield f"Lives fitted to the records: {listed(fitted)}."
    if not any(ages.any() for ages in farm.ages_days.values()):
        yield "No ages are given, so all parts count as new."
