"""Policies played against each other: a winner is chosen on one set of lifetimes, and reported on another."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from moo_owf.core.estimates import Estimate, is_beyond_noise
from moo_owf.planning.plan import CURRENT
from moo_owf.search.race import Heat, Scores, gain, race
from moo_owf.simulation.decision import Decision
from moo_owf.simulation.results import Lifetimes
from moo_owf.simulation.simulator import Simulator

# Far beyond the numbers of any set that the joint search plays.
_FIRST_CHOICE_LIFETIME = 10**9
_MOST_CHOICE_LIFETIMES = 160
_FIRST_HEAT = 24
# A smaller share of the loss of profit is within what one search differs from the next, and is no reason to change.
LEAST_SAVING_SHARE = 0.005
# Where no policy does the required services, those this near to the best share count as doing as many.
_SAME_SHARE_OF_SERVICES = 0.01

Played = dict[str, Lifetimes]


@dataclass(frozen=True)
class Contest:
    """Plays named decisions on common lifetimes of one farm. The simulator's control hears of the progress."""

    simulator: Simulator
    seed: int

    def play(self, decisions: Mapping[str, Decision], lifetimes: range, stage: str) -> Played:
        """Each decision on all `lifetimes`. Equal decisions are played once, and progress is called `stage`."""
        results: dict[Decision, Lifetimes] = {}
        for index, decision in enumerate(decisions.values()):
            self.simulator.control.progress(stage, index, len(decisions))
            if decision not in results:
                results[decision] = self.simulator.run(decision, self.seed, lifetimes)
        return {name: results[decision] for name, decision in decisions.items()}

    def race(
        self, decisions: Mapping[str, Decision], lifetimes: range, stage: str, seeded: Collection[str] = (CURRENT,)
    ) -> Played:
        """As `play`, but best first, and only for the `seeded` decisions and those that may be the best."""

        def play(names: list[str], some: range) -> Played:
            return self.play({name: decisions[name] for name in names}, some, stage)

        return race_policies(list(decisions), play, lifetimes, seeded)


def race_policies(
    names: list[str], play: Callable[[list[str], range], Played], lifetimes: range, seeded: Collection[str] = ()
) -> Played:
    """Those of `names` that play all `lifetimes`, best first: by their services, and then by their loss of profit.

    `play` gives some of them some of the lifetimes. The `seeded` ones play to the end, however far behind they are.
    """
    played = play(names, lifetimes[:_FIRST_HEAT])

    def scores(indices: np.ndarray, count: int) -> Scores:
        running = [names[index] for index in indices]
        if further := lifetimes[len(played[running[0]]) : count]:
            for name, rest in play(running, further).items():
                played[name] = Lifetimes.joined([played[name], rest])
        field = {name: played[name] for name in running}
        return Scores(np.array([profit_loss(each) for each in field.values()]), service_shortfalls(field))

    heats = [Heat(_FIRST_HEAT), Heat(len(lifetimes))]
    left = race(scores, len(names), heats, [index for index, name in enumerate(names) if name in seeded])
    return {names[index]: played[names[index]] for index in left}


def tuning_lifetimes(reported: int) -> range:
    """The lifetimes on which the plan settles details before the policies compete."""
    return range(_FIRST_CHOICE_LIFETIME - len(choice_lifetimes(reported)), _FIRST_CHOICE_LIFETIME)


def choice_lifetimes(reported: int) -> range:
    """The lifetimes to choose on. The plan reports on the first `reported`, as `evaluate` does."""
    return range(_FIRST_CHOICE_LIFETIME, _FIRST_CHOICE_LIFETIME + min(reported, _MOST_CHOICE_LIFETIMES))


def profit_loss(lifetimes: Lifetimes) -> np.ndarray:
    """Direct cost and lost revenue a year, in each lifetime."""
    return lifetimes.yearly()["profit_loss"]


def service_shortfalls(played: Played) -> np.ndarray:
    """By how much each policy does too few services: against the required share, or the best if none reaches that."""
    shares = np.array([each.yearly()["services_done"].mean() for each in played.values()]).round(12)
    required = next(iter(played.values())).instance.bounds.least_services_done
    if shares.max() < required:
        required = shares.max() - _SAME_SHARE_OF_SERVICES
    return np.maximum(0, required - shares)


def is_worth_a_change(saving: Estimate, total: float) -> bool:
    """Whether a saving lies beyond noise, and is not negligible beside the `total` yearly loss of profit."""
    return is_beyond_noise(saving) and saving.mean > LEAST_SAVING_SHARE * total


def choose(on_choice: Played, on_report: Played) -> str:
    """The name of the policy to recommend.

    Parameters
    ----------
    on_choice
        What is left of a race of the permitted policies, with the winner first.
    on_report
        The policies on the fresh lifetimes, which can only send the choice back to current practice.

    Returns
    -------
    The winner if it is worth a change on both sets, or if current practice is not permitted or falls short of it on
    services. Otherwise "current".
    """
    winner, shortfalls = next(iter(on_choice)), dict(zip(on_choice, service_shortfalls(on_choice), strict=True))
    if CURRENT not in on_choice or shortfalls[CURRENT]:
        return winner
    for played in (on_choice, on_report):
        today = profit_loss(played[CURRENT])
        if not is_worth_a_change(gain(profit_loss(played[winner]), over=today), today.mean()):
            return CURRENT
    return winner
