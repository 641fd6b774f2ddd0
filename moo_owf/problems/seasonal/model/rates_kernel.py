"""Exact costs of policies under which each component follows its own state.

Such components are independent. So each has its own `rates`, the chance of each event in each period, and the
expected number of set-ups follows from products of those. No joint state is needed.
"""

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.problems.seasonal.model.arrays import (
    CAMPAIGN_RULE,
    EVENTS,
    FRESH,
    LATE,
    MAX_RULE,
    NEVER,
    ONCE_RULE,
    PREVENTIVE,
    WAITING,
    Model,
)

# The chances that a period sees no fresh repair, no other replacement, and neither: the first axis of `quiet`.
# Under the campaign rule only NO_OTHER counts: the share of a campaign that the others' jobs leave unpaid.
NO_FRESH, NO_OTHER, IDLE = range(3)
# Keeps the chain of replacements irreducible where the chance of an early failure underflows.
_LEAK = 1e-100
_NEGLIGIBLE_SURVIVAL = 1e-18


@kernel
def block_rates(model: Model, k: int, ages: np.ndarray, rates: np.ndarray) -> None:
    """Fill `rates` [event, period] for plain blocks. Each renews the part, so only the time since the last matters."""
    periods = len(ages)
    last = NEVER
    for t in range(periods):
        if ages[t] == 1:
            last = t - periods
    for t in range(periods):
        broken = 1 / model.mean_life[k] if last == NEVER else model.renewal[k, t - last]
        rates[FRESH, t] = broken
        if ages[t] == 1:
            rates[PREVENTIVE, t] = 1 - broken
            last = t


@kernel
def _stationary(chain: np.ndarray) -> np.ndarray:
    """Grassmann, Taksar and Heyman's elimination, which subtracts nothing and so keeps tiny chances accurate."""
    size = len(chain)
    for last in range(size - 1, 0, -1):
        pivot = chain[last]
        leaving = 0.0
        for j in range(last):
            leaving += pivot[j]
        for i in range(last):
            row = chain[i]
            share = row[last] / leaving
            row[last] = share
            for j in range(last):
                row[j] += share * pivot[j]
    weights = np.zeros(size)
    weights[0] = 1
    for j in range(1, size):
        for i in range(j):
            weights[j] += weights[i] * chain[i, j]
    return weights


@kernel
def _chain_rates(model: Model, k: int, ages: np.ndarray, waits: np.ndarray, rates: np.ndarray) -> None:
    """From the Markov chain of the periods in which successive parts are put in.

    Its stationary weights, divided by the mean time between two parts, are the chances to put one in (the
    renewal-reward theorem for semi-Markov processes). Time grows with the cube of the number of periods.
    """
    periods = len(ages)
    maintained = False
    delays = np.zeros(periods, np.int64)
    for t in range(periods):
        maintained |= ages[t] < NEVER
        while delays[t] < waits[(t + delays[t]) % periods]:
            delays[t] += 1
    fails = np.zeros((periods, periods))  # [period put in, period found broken]
    retired = np.zeros(periods)  # the chance to last until the preventive replacement
    retired_in = np.zeros(periods, np.int64)
    lived = np.zeros(periods)
    for start in range(periods):
        t = start
        if not maintained:
            lived[start] = model.mean_life[k]
            for d in range(periods):
                fails[start, (start + d) % periods] = model.wrapped_life[k, d]
            continue
        alive = 1.0
        for age in range(1, model.hazard.shape[1]):
            t = t + 1 if t + 1 < periods else 0
            lived[start] += alive
            fails[start, t] += alive * model.hazard[k, age - 1]
            alive *= 1 - model.hazard[k, age - 1]
            if age >= ages[t] or alive < _NEGLIGIBLE_SURVIVAL:
                break
        retired[start], retired_in[start] = alive, t
    chain = np.full((periods, periods), _LEAK)
    for start in range(periods):
        chain[start, retired_in[start]] += retired[start]
        for t in range(periods):
            repaired_in = (t + delays[t]) % periods if delays[t] else t
            chain[start, repaired_in] += fails[start, t]
            lived[start] += fails[start, t] * delays[t]
    starts = _stationary(chain)
    span = 0.0
    for start in range(periods):
        span += starts[start] * lived[start]
    found = np.zeros(periods)
    for start in range(periods):
        chance = starts[start] * periods / span
        rates[PREVENTIVE, retired_in[start]] += chance * retired[start]
        for t in range(periods):
            found[t] += chance * fails[start, t]
    for t in range(periods):
        rates[LATE if delays[t] else FRESH, (t + delays[t]) % periods] += found[t]
        for waited in range(delays[t]):
            rates[WAITING, (t + waited) % periods] += found[t]


@kernel
def _fill_rates(model: Model, k: int, ages: np.ndarray, waits: np.ndarray, rates: np.ndarray) -> None:
    rates[:] = 0.0
    for t in range(len(ages)):
        if waits[t] or 1 < ages[t] < NEVER:
            _chain_rates(model, k, ages, waits, rates)
            return
    block_rates(model, k, ages, rates)


@kernel
def policy_rates(model: Model, ages: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """The long-run chance of each event: [component, event, period]."""
    rates = np.empty((len(ages), EVENTS, ages.shape[1]))
    for k in range(len(ages)):
        _fill_rates(model, k, ages[k], waits[k], rates[k])
    return rates


@kernel
def _join(quiet: np.ndarray, rates: np.ndarray, joined: np.ndarray) -> None:
    """The chances of a quiet period once a component with these rates is counted too."""
    for t in range(rates.shape[1]):
        fresh, other = rates[FRESH, t], rates[LATE, t] + rates[PREVENTIVE, t]
        joined[NO_FRESH, t] = quiet[NO_FRESH, t] * (1 - fresh)
        joined[NO_OTHER, t] = quiet[NO_OTHER, t] * (1 - other)
        joined[IDLE, t] = quiet[IDLE, t] * (1 - fresh - other)


@kernel
def _campaign_jobs(model: Model, rates: np.ndarray) -> np.ndarray:
    """The preventive jobs that a period's campaign is expected to have, on all turbines."""
    jobs = np.zeros(rates.shape[2])
    for k in range(len(rates)):
        for t in range(len(jobs)):
            jobs[t] += model.turbines * model.in_campaign[k] * rates[k, PREVENTIVE, t]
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
        for t, jobs in enumerate(_campaign_jobs(model, rates)):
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
def yearly_totals(model: Model, rates: np.ndarray) -> tuple[float, float]:
    """The cost and the failures of a mean year, from the `rates` [component, event, period]."""
    setups = expected_setups(model, rates)
    cost = failures = 0.0
    for t in range(len(setups)):
        cost += setups[t] * model.setup[t]
    for k in range(len(rates)):
        for t in range(len(setups)):
            repairs = rates[k, FRESH, t] + rates[k, LATE, t]
            failures += repairs * model.failure_weight[k]
            cost += repairs * model.corrective[k, t] + rates[k, PREVENTIVE, t] * model.preventive[k, t]
            cost += rates[k, WAITING, t] * model.waiting[k, t]
    return cost / model.years, failures / model.years


@kernel
def score(model: Model, ages: np.ndarray, waits: np.ndarray) -> np.ndarray:
    """The yearly cost and failures, [policy, 2], of `ages` and `waits` [policy, component, period].

    Neighbouring policies differ little, so the rates of unchanged components are kept.
    """
    count, components, periods = ages.shape
    scores, rates = np.empty((count, 2)), np.empty((components, EVENTS, periods))
    for row in range(count):
        for k in range(components):
            for t in range(periods):
                if row == 0 or ages[row, k, t] != ages[row - 1, k, t] or waits[row, k, t] != waits[row - 1, k, t]:
                    _fill_rates(model, k, ages[row, k], waits[row, k], rates[k])
                    break
        scores[row, 0], scores[row, 1] = yearly_totals(model, rates)
    return scores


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
        for t, jobs in enumerate(_campaign_jobs(model, rates)):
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
