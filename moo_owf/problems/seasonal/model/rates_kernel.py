"""Exact costs of policies under which each component follows its own state.

Such components are independent. So each has its own `rates`, the chance of each event in each period, and the
expected number of set-ups follows from products of those. No joint state is needed.
"""

import numpy as np

from moo_owf.core.kernels import INNER, kernel
from moo_owf.problems.seasonal.model.arrays import (
    CAMPAIGN_RULE,
    EVENTS,
    FRESH,
    INFINITE_AGE,
    LATE,
    MAX_RULE,
    ONCE_RULE,
    PREVENTIVE,
    WAITING,
    Model,
)
from moo_owf.problems.seasonal.model.renewal_kernel import renewal_rates

# The chances that a period sees no fresh repair, no other replacement, and neither: the first axis of `quiet`.
# Under the campaign rule only NO_OTHER counts: the share of a campaign that the others' jobs leave unpaid.
NO_FRESH, NO_OTHER, IDLE = range(3)


@kernel(**INNER)
def block_rates(renewal: np.ndarray, mean_life: float, ages: np.ndarray, rates: np.ndarray) -> None:
    """Fill `rates` [event, period] for plain blocks. Each renews the part, so only the time since the last matters."""
    periods = len(ages)
    last = INFINITE_AGE
    for t in range(periods):
        if ages[t] == 1:
            last = t - periods
    for t in range(periods):
        broken = 1 / mean_life if last == INFINITE_AGE else renewal[t - last]
        rates[FRESH, t] = broken
        if ages[t] == 1:
            rates[PREVENTIVE, t] = 1 - broken
            last = t


@kernel
def _rates_of_each(model: Model, ages: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """Neighbouring policies differ little, so the rates of unchanged components are kept."""
    count, components, periods = ages.shape
    rates = np.zeros((count, components, EVENTS, periods))
    for row in range(count):
        for k in range(components):
            own, own_waits, filled = ages[row, k], waits[row, k], rates[row, k]
            unchanged, plain_blocks = row > 0, True
            for t in range(periods):
                unchanged &= (own[t] == ages[row - 1, k, t]) & (own_waits[t] == waits[row - 1, k, t])
                plain_blocks &= (own_waits[t] == 0) & ((own[t] == 1) | (own[t] >= INFINITE_AGE))
            if unchanged:
                for event in range(EVENTS):
                    for t in range(periods):
                        filled[event, t] = rates[row - 1, k, event, t]
            elif plain_blocks:
                block_rates(model.renewal[k], model.mean_life[k], own, filled)
            else:
                renewal_rates(model.hazard[k], model.wrapped_life[k], model.mean_life[k], own, own_waits, filled)
    return rates


def policy_rates(model: Model, ages: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """The long-run chance of each event, [component, event, period], under `ages` and `waits` [component, period]."""
    return _rates_of_each(model, np.ascontiguousarray(ages)[None], np.ascontiguousarray(waits)[None])[0]


@kernel(**INNER)
def _join(quiet: np.ndarray, rates: np.ndarray, joined: np.ndarray) -> None:
    """The chances of a quiet period once a component with these rates is counted too."""
    for t in range(rates.shape[1]):
        fresh, other = rates[FRESH, t], rates[LATE, t] + rates[PREVENTIVE, t]
        joined[NO_FRESH, t] = quiet[NO_FRESH, t] * (1 - fresh)
        joined[NO_OTHER, t] = quiet[NO_OTHER, t] * (1 - other)
        joined[IDLE, t] = quiet[IDLE, t] * (1 - fresh - other)


@kernel(**INNER)
def _campaign_jobs(turbines: int, in_campaign: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """The preventive jobs that a period's campaign is expected to have, on all turbines."""
    jobs = np.zeros(rates.shape[2])
    for k in range(len(rates)):
        for t in range(len(jobs)):
            jobs[t] += turbines * in_campaign[k] * rates[k, PREVENTIVE, t]
    return jobs


@kernel
def expected_setups(model: Model, rates: np.ndarray) -> np.ndarray:
    """The expected set-ups in each period, from the `rates` [component, event, period] of independent components.

    With F the number of fresh repairs and O that of other replacements, it is 1 - P(F = O = 0) under `once`,
    E[F] + P(F = 0) - P(F = O = 0) under `max`, and E[F] + 1 - P(O = 0) under `separate`. Under `campaign` it is one
    turbine's share of min(1, the farm's expected jobs): each job pays for a campaign, but the farm at most for one.
    """
    periods = rates.shape[2]
    quiet, setups = np.ones((3, periods)), np.zeros(periods)
    if model.rule == CAMPAIGN_RULE:
        for t, jobs in enumerate(_campaign_jobs(model.turbines, model.in_campaign, rates)):
            setups[t] = min(1.0, jobs) / model.turbines
        return setups
    for k in range(len(rates)):
        _join(quiet, rates[k], quiet)
        for t in range(periods):
            setups[t] += rates[k, FRESH, t]
    for t in range(periods):
        if model.rule == ONCE_RULE:
            setups[t] = 1 - quiet[IDLE, t]
        elif model.rule == MAX_RULE:
            setups[t] += quiet[NO_FRESH, t] - quiet[IDLE, t]
        else:
            setups[t] += 1 - quiet[NO_OTHER, t]
    return setups


@kernel
def yearly_totals(model: Model, rates: np.ndarray) -> np.ndarray:
    """The cost and the failures of a mean year, [policy, 2], from the `rates` [policy, component, event, period]."""
    totals = np.empty((len(rates), 2))
    for row in range(len(rates)):
        own, cost, failures = rates[row], 0.0, 0.0
        setups = expected_setups(model, own)
        for t in range(len(setups)):
            cost += setups[t] * model.setup[t]
        for k in range(len(own)):
            for t in range(len(setups)):
                repairs = own[k, FRESH, t] + own[k, LATE, t]
                failures += repairs * model.failure_weight[k]
                cost += repairs * model.corrective[k, t] + own[k, PREVENTIVE, t] * model.preventive[k, t]
                cost += own[k, WAITING, t] * model.waiting[k, t]
        totals[row, 0], totals[row, 1] = cost / model.years, failures / model.years
    return totals


def score(model: Model, ages: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """The yearly cost and failures, [policy, 2], of `ages` and `waits` [policy, component, period]."""
    return yearly_totals(model, _rates_of_each(model, ages, waits))


@kernel
def prices_among(model: Model, k: int, quiet: np.ndarray, penalty: float) -> np.ndarray:
    """What each event adds to the cost, [event, period], where the others leave periods this quiet.

    A failure is charged `penalty` more, to trade cost against failures.
    """
    prices = np.empty((EVENTS, quiet.shape[1]))
    penalty *= model.failure_weight[k]
    for t in range(quiet.shape[1]):
        if model.rule == CAMPAIGN_RULE:
            fresh, other = 0.0, model.in_campaign[k] * quiet[NO_OTHER, t] / model.turbines
        elif model.rule == ONCE_RULE:
            fresh = other = quiet[IDLE, t]
        elif model.rule == MAX_RULE:
            fresh, other = 1 - quiet[NO_FRESH, t] + quiet[IDLE, t], quiet[IDLE, t]
        else:
            fresh, other = 1.0, quiet[NO_OTHER, t]
        prices[FRESH, t] = model.corrective[k, t] + penalty + fresh * model.setup[t]
        prices[LATE, t] = model.corrective[k, t] + penalty + (model.rule != CAMPAIGN_RULE) * other * model.setup[t]
        prices[PREVENTIVE, t] = model.preventive[k, t] + other * model.setup[t]
        prices[WAITING, t] = model.waiting[k, t]
    return prices


@kernel
def quiet_without_each(model: Model, rates: np.ndarray) -> np.ndarray:
    """For each component, how quiet all the others leave each period: [component, 3, period]."""
    components, _, periods = rates.shape
    quiet, before = np.ones((components, 3, periods)), np.ones((3, periods))
    if model.rule == CAMPAIGN_RULE:
        for t, jobs in enumerate(_campaign_jobs(model.turbines, model.in_campaign, rates)):
            for k in range(components):
                own = model.turbines * model.in_campaign[k] * rates[k, PREVENTIVE, t]
                quiet[k, NO_OTHER, t] = max(0.0, 1 - jobs + own)
        return quiet
    for k in range(components - 1, 0, -1):
        _join(quiet[k], rates[k], quiet[k - 1])
    for k in range(components):
        for kind in range(3):
            for t in range(periods):
                quiet[k, kind, t] *= before[kind, t]
        _join(before, rates[k], before)
    return quiet


@kernel
def quiet_with_visits(visits: np.ndarray) -> np.ndarray:
    """As if the others had a block in each of these periods, and never failed."""
    quiet = np.ones((3, len(visits)))
    for t in range(len(visits)):
        if visits[t]:
            quiet[NO_OTHER, t] = quiet[IDLE, t] = 0.0
    return quiet
