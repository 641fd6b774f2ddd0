"""Whether the recommendation survives other failure rates, prices and dispatch rules. No policy is tuned again."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from moo_owf.core.estimates import is_beyond_noise
from moo_owf.core.policy import ComponentLimits, Thresholds
from moo_owf.planning.contest import Contest, Played, is_worth_a_change, service_shortfalls
from moo_owf.planning.plan import CURRENT, Case, Varied
from moo_owf.search.race import gain
from moo_owf.simulation.decision import Decision, thresholds_in_force
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.results import Lifetimes
from moo_owf.simulation.simulator import Simulator

_FACTORS = {"25% higher": 1.25, "25% lower": 0.75}
_MOST_LIFETIMES = 120


def sensitivity(
    contest: Contest,
    decisions: Mapping[str, Decision],
    played: Played,
    recommended: str,
    ruled_out: Collection[str] = (),
) -> Iterator[Case]:
    """A case for each changed assumption.

    Parameters
    ----------
    contest, decisions
        The farm as it is, and the policies by name.
    played
        The policies on the fresh lifetimes.
    recommended
        The name of the policy that is put to the test.
    ruled_out
        The policies that break the farm's bounds, and so are no rivals.
    """
    instance = contest.simulator.instance
    rivals = [name for name in decisions if name == recommended or name not in ruled_out]
    test = _Test(contest, range(min(_MOST_LIFETIMES, len(played[CURRENT]))), recommended, rivals)
    for change, factor in _FACTORS.items():
        modes = tuple(
            mode.model_copy(update={"failures_per_year": factor * mode.failures_per_year}) for mode in instance.failures
        )
        changed = instance.model_copy(update={"failures": modes})
        same_ages = {name: _at_the_same_ages(instance, decision, factor) for name, decision in decisions.items()}
        yield test.replay(f"Failure rates {change}", "failure_rates", changed, same_ages)
    # The electricity price steers nothing in the simulator, so the same lifetimes are only priced again.
    for change, factor in _FACTORS.items():
        yield test.judge(f"Electricity price {change}", "electricity_price", played, factor)
    # Day rates do steer it: they decide whether a vessel waits for its next job or is mobilised again.
    for change, factor in _FACTORS.items():
        vessels = tuple(each.model_copy(update={"day_rate": factor * each.day_rate}) for each in instance.vessels)
        changed = instance.model_copy(update={"vessels": vessels})
        yield test.replay(f"Vessel day rates {change}", "day_rates", changed, decisions)
    for changed in (instance.under("flexible"), instance.under("cautious")):
        if changed.switches != instance.switches:
            yield test.replay(f"{changed.dispatch.capitalize()} dispatch", "dispatch", changed, decisions)


@dataclass(frozen=True)
class _Test:
    contest: Contest
    lifetimes: range
    recommended: str
    rivals: list[str]  # the policies that could be advised, with the recommended one

    def replay(self, name: str, varies: Varied, farm: LogisticsInstance, decisions: Mapping[str, Decision]) -> Case:
        simulator = Simulator(farm, self.contest.simulator.workers, self.contest.simulator.control)
        errors = {policy: simulator.error_message(decisions[policy]) for policy in (CURRENT, *self.rivals)}
        if error_message := errors[self.recommended] or errors[CURRENT]:
            return Case(name=name, varies=varies, remark=f"It cannot be played: {error_message}.")
        contest, stage = Contest(simulator, self.contest.seed), name.lower()
        possible = {policy: decisions[policy] for policy in self.rivals if not errors[policy]}
        played = contest.race(possible, self.lifetimes, stage, seeded=(CURRENT, self.recommended))
        if CURRENT not in played:
            played |= contest.play({CURRENT: decisions[CURRENT]}, self.lifetimes, stage)
        return self.judge(name, varies, played)

    def judge(self, name: str, varies: Varied, played: Played, price_factor: float = 1) -> Case:
        advice = self.recommended
        losses = {policy: _repriced(lifetimes, price_factor) for policy, lifetimes in played.items()}
        field = {policy: played[policy] for policy in self.rivals if policy in played}
        shortfalls = dict(zip(field, service_shortfalls(field), strict=True))
        cheapest = min([advice, *(each for each in field if not shortfalls[each])], key=lambda p: losses[p].mean())
        saving, regret = gain(losses[advice], over=losses[CURRENT]), gain(losses[cheapest], over=losses[advice])
        if advice == CURRENT or CURRENT not in field:
            holds = not shortfalls[advice] and not is_worth_a_change(regret, losses[advice].mean())
        else:
            advice_is_short, today_is_short = service_shortfalls({advice: played[advice], CURRENT: played[CURRENT]}) > 0
            holds = bool(today_is_short or (not advice_is_short and is_beyond_noise(saving)))
        done, today = (played[policy].yearly()["services_done"].mean() for policy in (advice, CURRENT))
        remark = ""
        if round(min(done, today), 12) < played[advice].instance.bounds.least_services_done:
            remark = f"It does {done:.0%} of the services, and current practice {today:.0%}."
        return Case(
            name=name,
            varies=varies,
            lifetimes=len(played[CURRENT]),
            saving=saving.mean,
            saving_standard_error=saving.standard_error,
            cheapest=cheapest,
            regret=regret.mean,
            regret_standard_error=regret.standard_error,
            holds=holds,
            remark=remark,
        )


def _at_the_same_ages(instance: LogisticsInstance, decision: Decision, factor: float) -> Decision:
    """`decision` for a farm that fails `factor` times as often, with its preventive work at the same ages.

    A threshold by age is a share of the mean life, and would otherwise move with the rate.
    """
    modes, thresholds = {mode.name: mode for mode in instance.failures}, []
    for name, threshold in thresholds_in_force(instance, decision).items():
        scale = 1 if modes[name].by_condition(threshold) else factor
        shares = {"psi1": threshold.psi1, "psi2": threshold.psi2}
        thresholds.append(threshold.model_copy(update={key: each and each * scale for key, each in shares.items()}))
    if isinstance(decision.policy, Thresholds):
        limits = tuple(ComponentLimits(component=each.name, psi1=each.psi1, psi2=each.psi2) for each in thresholds)
        return decision.playing(Thresholds(zeta=decision.policy.zeta, limits=limits))
    return decision.model_copy(update={"thresholds": tuple(thresholds)})


def _repriced(lifetimes: Lifetimes, price_factor: float) -> np.ndarray:
    """The yearly loss of profit in each lifetime, with every electricity price multiplied by `price_factor`."""
    yearly = lifetimes.yearly()
    return yearly["profit_loss"] + (price_factor - 1) * (yearly["profit_loss"] - yearly["cost"])
