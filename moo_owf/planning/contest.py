"""Policies played against each other: a winner is chosen on one set of lifetimes, and reported on another."""

from collections.abc import Collection, Mapping

import numpy as np

from moo_owf.core.control import Control
from moo_owf.core.estimates import Estimate
from moo_owf.planning.plan import CURRENT
from moo_owf.problems.logistics.model.trials import services_done
from moo_owf.problems.logistics.report.measures import does_services, is_beyond_noise, paired_saving
from moo_owf.simulation.decision import Decision
from moo_owf.simulation.results import Lifetimes
from moo_owf.simulation.simulator import Simulator

# Far beyond the numbers of any set that the joint search plays.
_FIRST_CHOICE_LIFETIME = 10**9
_MOST_CHOICE_LIFETIMES = 160
_LIFETIMES_FOR_A_FORM = range(_FIRST_CHOICE_LIFETIME - 48, _FIRST_CHOICE_LIFETIME)
# A policy leaves a race if, after these lifetimes, it is this many standard errors behind.
_FIRST_HEAT, _HOPELESS_ERRORS = 24, 4
# A smaller share of the loss of profit is within what one search differs from the next, and is no reason to change.
LEAST_SAVING_SHARE = 0.005

Played = dict[str, Lifetimes]


def play(
    simulator: Simulator, decisions: Mapping[str, Decision], seed: int, lifetimes: range, control: Control, stage: str
) -> Played:
    """Each named decision on the same `lifetimes`. Equal decisions are played once, and progress is called `stage`."""
    results: dict[Decision, Lifetimes] = {}
    for place, decision in enumerate(decisions.values()):
        control.progress(stage, place, len(decisions))
        if decision not in results:
            results[decision] = simulator.run(decision, seed, lifetimes)
    return {name: results[decision] for name, decision in decisions.items()}


def race(
    simulator: Simulator,
    decisions: Mapping[str, Decision],
    seed: int,
    lifetimes: range,
    control: Control,
    stage: str,
    seeded: Collection[str] = (CURRENT,),
) -> Played:
    """As `play`, but only the `seeded` policies and those that may be the cheapest play to the end and are returned."""
    heat = play(simulator, decisions, seed, lifetimes[:_FIRST_HEAT], control, stage)
    if len(lifetimes) <= _FIRST_HEAT:
        return heat
    # Only one that did the services in every lifetime is sure to stay eligible, and may put others out.
    least = simulator.instance.bounds.least_services_done
    leaders = [each for each in heat.values() if services_done(each).min() >= least]

    def is_hopeless(name: str) -> bool:
        gaps = (paired_saving(leader, heat[name]) for leader in leaders)
        return any(gap > _HOPELESS_ERRORS * error for gap, error in gaps)

    running = {name: decision for name, decision in decisions.items() if name in seeded or not is_hopeless(name)}
    rest = play(simulator, running, seed, lifetimes[_FIRST_HEAT:], control, stage)
    return {name: Lifetimes.joined([heat[name], rest[name]]) for name in running}


def cheaper(simulator: Simulator, first: Decision, second: Decision, seed: int) -> Decision:
    """The better of two forms of one policy, on a few lifetimes of their own. The farm must be able to follow one."""
    possible = [decision for decision in dict.fromkeys((first, second)) if not simulator.error_message(decision)]
    results = simulator.run_many(possible, seed, _LIFETIMES_FOR_A_FORM)
    return possible[int(np.argmin([_profit_loss(each) for each in results]))]


def choice_lifetimes(reported: int) -> range:
    """The lifetimes to choose on. The plan reports on the first `reported`, as `evaluate` does."""
    return range(_FIRST_CHOICE_LIFETIME, _FIRST_CHOICE_LIFETIME + min(reported, _MOST_CHOICE_LIFETIMES))


def is_worth_a_change(saving: Estimate, profit_loss: float) -> bool:
    """Whether a saving lies beyond noise, and is more than a trifle of the yearly `profit_loss`."""
    return is_beyond_noise(saving) and saving.mean > LEAST_SAVING_SHARE * profit_loss


def choose(on_choice: Played, on_report: Played) -> str:
    """The name of the policy to recommend.

    Parameters
    ----------
    on_choice
        The policies on the lifetimes that pick the winner: the cheapest of those that do the services.
    on_report
        The same on the fresh lifetimes, which can only send the choice back to current practice.

    Returns
    -------
    The winner if it is worth a change on both sets, or if it does the services and current practice does not.
    Otherwise "current". Of equal policies, the first wins.
    """
    eligible = [name for name in on_choice if does_services(on_choice[name])] or list(on_choice)
    winner = min(eligible, key=lambda name: _profit_loss(on_choice[name]))
    if CURRENT not in eligible:
        return winner
    confirmed = all(
        is_worth_a_change(paired_saving(played[winner], played[CURRENT]), _profit_loss(played[CURRENT]))
        for played in (on_choice, on_report)
    )
    return winner if confirmed else CURRENT


def _profit_loss(lifetimes: Lifetimes) -> float:
    return float(np.mean(lifetimes.yearly()["profit_loss"]))
