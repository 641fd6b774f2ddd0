"""When current practice stops ordering vessels, so that no policy can claim that as its saving."""

from collections.abc import Collection, Mapping

from moo_owf.planning.contest import Contest, Played, race_policies, tuning_lifetimes
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator

_CANDIDATE_DAYS = (0, 30, 60, 90, 120, 150, 180, 210, 240, 270, 300, 330, 365, 425, 485, 545, 605, 665, 730)


def best_last_days(contest: Contest, stated: Collection[str], lifetimes: int) -> dict[str, int]:
    """The `no_orders_last_days` that serve current practice best.

    Parameters
    ----------
    contest
        On the farm as its file has it.
    stated
        The vessels for which the file gives a value.
    lifetimes
        The number that the plan reports on.

    Returns
    -------
    The days for each other vessel that is requested or hired for campaigns. Of equally good values, the least.
    """
    chosen: dict[str, int] = {}
    for vessel in contest.simulator.instance.vessels:
        if (vessel.charter or vessel.campaigns) and vessel.name not in stated:
            chosen[vessel.name] = _best_for(vessel.name, contest, chosen, tuning_lifetimes(lifetimes))
    return chosen


def with_last_days(instance: LogisticsInstance, last_days: Mapping[str, int]) -> LogisticsInstance:
    """The farm with these `no_orders_last_days`, by vessel."""
    vessels = tuple(
        vessel.model_copy(update={"no_orders_last_days": last_days.get(vessel.name, vessel.no_orders_last_days)})
        for vessel in instance.vessels
    )
    return instance.model_copy(update={"vessels": vessels})


def _best_for(name: str, contest: Contest, others: Mapping[str, int], lifetimes: range) -> int:
    farm = contest.simulator
    current = current_decision(farm.instance)
    simulators = {
        str(days): Simulator(with_last_days(farm.instance, {**others, name: days}), farm.workers, farm.control)
        for days in sorted({min(each, farm.instance.days) for each in _CANDIDATE_DAYS})
    }

    def play(candidates: list[str], some: range) -> Played:
        played = {}
        for index, days in enumerate(candidates):
            farm.control.progress(f"last orders for {name}", index, len(candidates))
            played[days] = simulators[days].run(current, contest.seed, some)
        return played

    return int(next(iter(race_policies(list(simulators), play, lifetimes))))
