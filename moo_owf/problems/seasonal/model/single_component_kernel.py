"""Relative value iteration for one component at given prices: its best critical ages and waits."""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.problems.seasonal.model.arrays import FRESH, INFINITE_AGE, LATE, PRECISION, PREVENTIVE, WAITING, Model
from moo_owf.problems.seasonal.model.renewal_kernel import oldest_present

# Without damping, the values of a part with a sharp life go round for long before they settle.
DAMPING = 0.8
# Keeps a call short. The brackets of an iteration that is cut off are wider, but still valid.
_MOST_UPDATES = 200_000_000
_MOST_SWEEPS = 5_000


class Response(NamedTuple):
    """A component's best critical ages and waits, each [period], with brackets on their yearly cost."""

    lower: float  # no policy within the window costs less a year
    upper: float
    ages: np.ndarray
    waits: np.ndarray


@kernel
def greatest_age(latest: np.ndarray) -> int:
    """The age that a part can reach, if it is replaced at each period's `latest` age."""
    greatest = 0
    for age in oldest_present(latest):
        greatest = max(greatest, age)
    return greatest


@kernel
def respond(
    model: Model, k: int, prices: np.ndarray, earliest: np.ndarray, latest: np.ndarray, cutoff: float
) -> Response:
    """Component `k`'s best policy whose critical ages lie in a window, by relative value iteration.

    A state is the periods waited, 0 to max_wait, or else max_wait plus the age. One sweep T takes the values V back
    through the whole cycle, with the cheaper of keeping and replacing in each state. For any V, the least cost of a
    cycle lies between min(TV - V) and max(TV - V): Odoni's bounds (Puterman, Markov Decision Processes, section 8.5).

    Parameters
    ----------
    prices
        What each event costs: [event, period].
    earliest, latest
        The ages from which replacement is allowed and forced, where the model lets it be planned: [period].
    cutoff
        The iteration ends once the yearly cost is known to reach this.

    Returns
    -------
    The brackets, which always hold, and the policy, which is void after a cutoff.
    """
    periods, wait = len(latest), model.max_wait
    earliest, latest = earliest.copy(), latest.copy()
    for t in range(periods):
        if not model.plannable[k, t]:
            earliest[t] = latest[t] = INFINITE_AGE
    reach = greatest_age(latest)
    oldest = min(reach, model.oldest[k])
    hazard = model.hazard[k, 1:oldest]
    states = wait + 1 + oldest
    start, values, earlier = np.zeros(states), np.empty(states), np.empty(states)
    ages, waits = latest.copy(), np.zeros(periods, np.int64)
    lower, upper = 0.0, np.inf
    sweeps = max(2, min(_MOST_SWEEPS, _MOST_UPDATES // (periods * states)))
    for sweep in range(sweeps):
        deciding = sweep == sweeps - 1 or upper - lower <= PRECISION / 4 * lower
        for state in range(states):
            values[state] = start[state]
        for t in range(periods - 1, -1, -1):
            broken = values[0]
            renewed = values[wait + 1] + model.hazard[k, 0] * (broken - values[wait + 1])
            waits[t] = wait
            earlier[wait] = renewed + prices[LATE if wait else FRESH, t]
            for waited in range(wait - 1, -1, -1):
                now, later = renewed + prices[LATE if waited else FRESH, t], values[waited + 1] + prices[WAITING, t]
                earlier[waited] = min(now, later)
                if now <= later and waits[t] == waited + 1:
                    waits[t] = waited
            # Views from age 1 on, so that these loops are vectorised.
            kept, older = earlier[wait + 1 :], values[wait + 2 :]
            for i in range(oldest - 1):
                kept[i] = older[i] + hazard[i] * (broken - older[i])
            kept[oldest - 1] = values[states - 1] + model.oldest_hazard[k] * (broken - values[states - 1])
            replaced = renewed + prices[PREVENTIVE, t]
            due = min(latest[t], oldest if oldest == reach else oldest + 1)
            if deciding:
                age = due
                while age > earliest[t] and replaced < kept[age - 2] - PRECISION * prices[PREVENTIVE, t]:
                    age -= 1
                ages[t] = age if age < due else latest[t]
            optional, forced = kept[min(earliest[t], due) - 1 : due - 1], kept[due - 1 :]
            for i in range(len(optional)):
                optional[i] = min(optional[i], replaced)
            forced[:] = replaced
            values, earlier = earlier, values
        lower, upper = np.inf, -np.inf
        origin = values[0] - start[0]
        for state in range(states):
            change = values[state] - start[state]
            lower, upper = min(lower, change), max(upper, change)
            start[state] += DAMPING * (change - origin)
        if deciding or lower >= cutoff * model.years:
            break
    return Response(lower / model.years, upper / model.years, ages, waits)
