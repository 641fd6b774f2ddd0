"""A plan's verdict, assumptions and sources in plain sentences."""

from collections.abc import Iterator, Sequence

from scipy.special import stdtrit

from moo_owf.core.estimates import Estimate, is_beyond_noise
from moo_owf.core.wording import counted, listed, money
from moo_owf.farm.site import Farm
from moo_owf.planning.contest import LEAST_SAVING_SHARE, choice_lifetimes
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
    chosen: PolicyResult, current: PolicyResult, cases: Sequence[Case], lifetimes: int, currency: str
) -> Iterator[str]:
    """The verdict, then its figures, then whether it survives the changed assumptions of `cases`."""
    new, now = chosen.values, current.values
    assert new and now and current.standard_errors
    saving = Estimate(chosen.saving or 0, chosen.saving_standard_error or 0)
    low, high = (money(each, currency) for each in interval(saving, lifetimes))
    if chosen.name == CURRENT:
        yield (
            "Keep current practice. No policy that does the services saves more than noise could explain, or more "
            f"than {LEAST_SAVING_SHARE:.1%}."
        )
        total = money(now["profit_loss"], currency, current.standard_errors["profit_loss"])
        availability = now["availability"]
        yield f"Maintenance and lost energy cost the farm {total} a year, at an availability of {availability:.1%}."
    else:
        if is_beyond_noise(saving):
            yield (
                f"These changes save the farm {money(saving.mean, currency)} a year (95% interval {low} to {high}), "
                f"or {saving.mean / now['profit_loss']:.1%} of what maintenance and lost energy cost today."
            )
        else:
            yield (
                f"These changes are advised because current practice does only {now['services_done']:.0%} of the "
                f"services. They claim no saving: its 95% interval is {low} to {high} a year."
            )
        yield (
            f"Direct cost goes from {money(now['cost'], currency)} to {money(new['cost'], currency)} a year, and "
            f"availability from {now['availability']:.1%} to {new['availability']:.1%}."
        )
    yield from _robustness(cases, currency)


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


def method(instance: LogisticsInstance, lifetimes: int) -> Iterator[str]:
    """The assumptions that a plan adds to those of the simulator."""
    yield (
        f"All policies meet the same {counted(lifetimes, 'simulated lifetime')} of "
        f"{counted(round(instance.years, 2), 'year')}. The winner was chosen on {len(choice_lifetimes(lifetimes))} "
        "others, and no search has tuned a policy to either set."
    )
    yield (
        "The models' policies take the place of today's preventive replacements, and keep today's fleet, crew and "
        "services. Planned work orders its vessel ahead and keeps it until the work is done. The joint plan may "
        "change all of these."
    )
    yield (
        "The dated work of the campaign plan and of the next visits is followed by the calendar of age replacement, "
        "unless it does better with nothing after it."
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
    yield f"{farm.path.name}: {listed(sizes)}. The plan begins on {farm.site.date(0)}."
    yield from farm.files_read
    if fitted := [
        f"{name} ({life.fitted_failures} failures)" for name, life in farm.lives.items() if life.fitted_failures
    ]:
        yield f"Lives fitted to the records: {listed(fitted)}."
    if not any(ages.any() for ages in farm.ages_days.values()):
        yield "No ages are given, so all parts count as new."
