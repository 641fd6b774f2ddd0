"""Whether the recommendation survives other failure rates, prices and dispatch rules. No policy is tuned again."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from moo_owf.core.control import Control
from moo_owf.core.estimates import estimate
from moo_owf.core.policy import ComponentLimits, Thresholds
from moo_owf.planning.contest import Played, is_worth_a_change, race
from moo_owf.planning.plan import CURRENT, Case
from moo_owf.problems.logistics.report.measures import does_services, is_beyond_noise
from moo_owf.simulation.decision import Decision, thresholds_in_force
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.results import COST_KINDS, Lifetimes
from moo_owf.simulation.simulator import Simulator

_FACTORS = {"25% higher": 1.25, "25% lower": 0.75}
_MOST_LIFETIMES = 120


def sensitivity(
    simulator: Simulator,
    decisions: Mapping[str, Decision],
    played: Played,
    recommended: str,
    seed: int,
    control: Control,
) -> Iterator[Case]:
    """A case for each changed assumption.

    Parameters
    ----------
    simulator, decisions
        The farm as it is, and the policies by name.
    played
        The policies on the fresh lifetimes. Prices steer nothing in the simulator, so these are only priced again.
    recommended
        The name of the policy that is put to the test.
    """
    instance, lifetimes = simulator.instance, range(min(_MOST_LIFETIMES, len(played[CURRENT])))
    judge = partial(_judge, recommended)

    def replay(name: str, changed: LogisticsInstance, policies: Mapping[str, Decision]) -> Case:
        other = Simulator(changed, simulator.workers, control)
        if error_message := other.error_message(policies[recommended]) or other.error_message(policies[CURRENT]):
            return Case(name=name, remark=f"It cannot be played: {error_message}.")
        possible = {policy: decision for policy, decision in policies.items() if not other.error_message(decision)}
        return judge(name, race(other, possible, seed, lifetimes, control, name.lower(), (CURRENT, recommended)))

    for change, factor in _FACTORS.items():
        rates = {mode.name: factor * mode.failures_per_year for mode in instance.failures}
        same_ages = {name: at_the_same_ages(instance, decision, rates) for name, decision in decisions.items()}
        modes = tuple(mode.model_copy(update={"failures_per_year": rates[mode.name]}) for mode in instance.failures)
        yield replay(f"Failure rates {change}", instance.model_copy(update={"failures": modes}), same_ages)
    for change, factor in _FACTORS.items():
        yield judge(f"Electricity price {change}", played, price=factor)
    for change, factor in _FACTORS.items():
        yield judge(f"Vessel day rates {change}", played, day_rates=factor)
    for other in (instance.under("flexible"), instance.under("cautious")):
        if other.switches != instance.switches:
            yield replay(f"{other.dispatch.capitalize()} dispatch", other, decisions)


def at_the_same_ages(instance: LogisticsInstance, decision: Decision, rates: Mapping[str, float]) -> Decision:
    """`decision` for a farm whose modes fail at other yearly `rates`, with its preventive work at the same ages.

    The threshold of a part without monitoring is a share of its mean life, and would otherwise move with the rate.
    """
    modes, thresholds = {mode.name: mode for mode in instance.failures}, []
    for name, threshold in thresholds_in_force(instance, decision).items():
        mode = modes[name]
        factor = rates[name] / mode.failures_per_year if mode.prediction_error is None and mode.failures_per_year else 1
        shares = {"psi1": threshold.psi1, "psi2": threshold.psi2}
        thresholds.append(threshold.model_copy(update={key: each and each * factor for key, each in shares.items()}))
    if isinstance(decision.policy, Thresholds):
        limits = tuple(ComponentLimits(component=each.name, psi1=each.psi1, psi2=each.psi2) for each in thresholds)
        return decision.playing(Thresholds(zeta=decision.policy.zeta, limits=limits))
    return decision.model_copy(update={"thresholds": tuple(thresholds)})


def _judge(recommended: str, name: str, played: Played, price: float = 1, day_rates: float = 1) -> Case:
    losses = {policy: _profit_loss(lifetimes, price, day_rates) for policy, lifetimes in played.items()}
    rivals = [recommended, *(policy for policy in played if does_services(played[policy]))]
    cheapest = min(rivals, key=lambda policy: losses[policy].mean())
    saving, regret = estimate(losses[CURRENT] - losses[recommended]), estimate(losses[recommended] - losses[cheapest])
    keeps_up, current_keeps_up = does_services(played[recommended]), does_services(played[CURRENT])
    if recommended == CURRENT:
        holds = not is_worth_a_change(regret, float(losses[CURRENT].mean()))
    else:
        holds = is_beyond_noise(saving) if keeps_up == current_keeps_up else keeps_up
    remark = ""
    if not (keeps_up and current_keeps_up):
        done, today = (played[policy].yearly()["services_done"].mean() for policy in (recommended, CURRENT))
        remark = f"It does {done:.0%} of the services, and current practice {today:.0%}."
    return Case(
        name=name,
        lifetimes=len(played[CURRENT]),
        saving=saving.mean,
        saving_standard_error=saving.standard_error,
        cheapest=cheapest,
        regret=regret.mean,
        regret_standard_error=regret.standard_error,
        holds=holds,
        remark=remark,
    )


def _profit_loss(lifetimes: Lifetimes, price: float, day_rates: float) -> np.ndarray:
    """Of each lifetime and a year, with the electricity price and the day rates multiplied by these factors."""
    yearly, hire = lifetimes.yearly(), lifetimes.costs[:, COST_KINDS.index("day_rates")] / lifetimes.years
    lost_revenue = lifetimes.instance.electricity_price * yearly["production_loss"]
    return yearly["cost"] + (day_rates - 1) * hire + price * lost_revenue
