"""Numba kernels of the next-visit model. Arrays over time are indexed by the absolute month, 0..horizon.

A plan ends at the first failure or at the visit, whichever comes first, so choosing the month is optimal
stopping. Working backwards on costs given survival so far needs no survival probability, which would
underflow for very old components.

With p_t the chance of a failure in month t, F_t its cost times that chance, V_t the cost of a visit, c the long-run
cost per month and T the horizon, the score of the best plan from the end of month t - 1 is

    f_t-1 = F_t + p_t c (T - t) + (1 - p_t) min(V_t + c (T - t), f_t),    f_T = 0,

where only eligible months offer the visit. Every plan is a path through this recursion, so its result is the least
score. The same recursion for one component alone gives f*(t, a), and b(t, a) = f*(t, a) - f*(t, 0) is the virtual
cost: what keeping a part of age a costs more than having a new one.

Reference: Yu, Carlson and Sagitov, Algorithms 16(7), 2023, sections 3 to 6.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel

NO_VISIT = -1
# A visit must gain this share of the cost, so that rounding noise cannot make one worth while.
LEAST_GAIN = 1e-12
# The simulation plans no further than a turbine has this chance of getting without a failure.
_NEGLIGIBLE_SURVIVAL = 1e-9


class Model(NamedTuple):
    """What all turbines of an instance share. Arrays have a row per component."""

    start: int
    horizon: int
    corrective_setup_cost: float
    preventive_setup_cost: float
    corrective_cost: np.ndarray  # [component, month]
    preventive_cost: np.ndarray  # [component, month]; infinite where the work cannot be done
    replace_at_repairs: bool
    value_loss: np.ndarray
    component_rate: np.ndarray  # c_j: the long-run cost per month of the component on its own
    new_hazard: np.ndarray  # [component, age]: the chance of failing in the month that ends at this age
    new_cost: np.ndarray  # [component, month]: f*(t, 0), the best plan for a component that is new then
    turbine_rate: float  # c


class Outlook(NamedTuple):
    """The components that are in a turbine now, if they stay there."""

    installed: np.ndarray  # the month in which each had age 0; negative for one older than month 0
    hazard: np.ndarray  # [component, month]
    virtual_cost: np.ndarray  # [component, month]: b(t, a)


class Prices(NamedTuple):
    """By month, given that nothing has failed before it."""

    hazard: np.ndarray  # the chance that something fails
    failure_cost: np.ndarray  # the cost of the repair, times that chance
    visit_cost: np.ndarray  # with each component at the lower of its real and its virtual cost
    eligible: np.ndarray  # whether any component is worth replacing


class Curve(NamedTuple):
    """One turbine's best visit in each month. The place after the horizon stands for no visit."""

    score: np.ndarray
    survival: np.ndarray
    excess: np.ndarray  # [month, component]: real less virtual cost
    best: np.ndarray  # [month, component]: whether replacing is both possible and worth while


class Plan(NamedTuple):
    """One turbine's next visit, in the form that the kernels take."""

    month: int  # or NO_VISIT
    replace: np.ndarray  # by component
    score: float  # f, in total over start..horizon
    cost: float  # what the visit costs, even if it is one that cannot be done


class Plans(NamedTuple):
    """A `Plan` for each turbine, by field."""

    month: np.ndarray
    replace: np.ndarray
    score: np.ndarray
    failure_risk: np.ndarray


@kernel
def _real_cost(model: Model, component: int, month: int, age: float) -> float:
    return model.preventive_cost[component, month] + model.value_loss[component] * age


@kernel
def _month_earlier(model: Model, component: int, month: int, age: float, hazard: float, carry_on: float) -> float:
    """f*(t - 1, a - 1) of one component on its own, from `carry_on` = f*(t, a)."""
    rest = (model.horizon - month) * model.component_rate[component]
    failure = model.corrective_setup_cost + model.corrective_cost[component, month] + rest
    visit = model.preventive_setup_cost + _real_cost(model, component, month, age) + rest
    return hazard * failure + (1 - hazard) * min(visit, carry_on)


@kernel
def virtual_cost_by_age(model: Model, month: int, oldest: int) -> np.ndarray:
    """b(month, a) as [component, age], for ages 0..oldest."""
    components = len(model.component_rate)
    virtual_cost = np.empty((components, oldest + 1))
    for component in range(components):
        best = np.zeros(oldest + 1)
        for later in range(model.horizon, month, -1):
            older = later - month
            hazard = model.new_hazard[component, older:]
            for age in range(oldest + 1):
                best[age] = _month_earlier(model, component, later, float(age + older), hazard[age], best[age])
        for age in range(oldest + 1):
            virtual_cost[component, age] = best[age] - best[0]
    return virtual_cost


@kernel
def new_part_costs(model: Model) -> np.ndarray:
    """f*(t, 0) as [component, month], when costs depend on the month."""
    costs = np.zeros((len(model.component_rate), model.horizon + 1))
    for component in range(len(costs)):
        for month in range(model.horizon, 0, -1):
            for fitted in range(month):
                age, best = month - fitted, costs[component, fitted]
                hazard = model.new_hazard[component, age]
                costs[component, fitted] = _month_earlier(model, component, month, float(age), hazard, best)
    return costs


@kernel
def _fill_virtual_cost(model: Model, outlook: Outlook, component: int, now: int) -> None:
    best = 0.0
    for month in range(model.horizon, now, -1):
        outlook.virtual_cost[component, month] = best - model.new_cost[component, month]
        age = month - outlook.installed[component]
        best = _month_earlier(model, component, month, age, outlook.hazard[component, month], best)


@kernel
def look_ahead(model: Model, installed: np.ndarray, hazard: np.ndarray) -> Outlook:
    """The virtual costs of a turbine's present components in every month to come.

    `installed` is [component] and `hazard` is [component, month], as in `Outlook`.
    """
    outlook = Outlook(installed, hazard, np.zeros(hazard.shape))
    for component in range(len(installed)):
        _fill_virtual_cost(model, outlook, component, model.start)
    return outlook


@kernel
def empty_prices(last: int) -> Prices:
    """Room for `price_months` to fill, for months 0..last."""
    return Prices(np.zeros(last + 1), np.zeros(last + 1), np.zeros(last + 1), np.zeros(last + 1, np.bool_))


@kernel
def price_months(model: Model, outlook: Outlook, now: int, least_survival: float, prices: Prices) -> int:
    """Fill `prices` after `now`, until they are full or survival falls below the least. Returns the last month."""
    survival = 1.0
    for month in range(now + 1, len(prices.hazard)):
        hazard = renewal = renewal_at_failure = failure_excess = 0.0
        eligible = False
        for component in range(len(outlook.installed)):
            own_hazard = outlook.hazard[component, month]
            real = _real_cost(model, component, month, month - outlook.installed[component])
            virtual = outlook.virtual_cost[component, month]
            eligible |= real <= virtual
            hazard += (1 - hazard) * own_hazard
            renewal += min(real, virtual)
            at_failure = min(real, virtual) if model.replace_at_repairs else virtual
            renewal_at_failure += at_failure
            failure_excess += own_hazard * (model.corrective_cost[component, month] - at_failure)
        # Any failure pays the set-up once and renews everything; those that failed cost their excess on top.
        prices.failure_cost[month] = hazard * (model.corrective_setup_cost + renewal_at_failure) + failure_excess
        prices.visit_cost[month] = model.preventive_setup_cost + renewal
        prices.hazard[month], prices.eligible[month] = hazard, eligible
        survival *= 1 - hazard
        if survival < least_survival:
            return month
    return len(prices.hazard) - 1


@kernel
def _best_month(model: Model, prices: Prices, now: int, last: int) -> tuple[int, float]:
    """The month of the best visit, and its planning score f in total."""
    best_month, score = NO_VISIT, 0.0
    for month in range(last, now, -1):
        rest = (model.horizon - month) * model.turbine_rate
        visit = prices.visit_cost[month] + rest
        if prices.eligible[month] and visit < score - LEAST_GAIN * abs(score):
            best_month, score = month, visit
        score = prices.failure_cost[month] + prices.hazard[month] * rest + (1 - prices.hazard[month]) * score
    return best_month, score


@kernel
def _worth_replacing(model: Model, outlook: Outlook, component: int, month: int) -> bool:
    real = _real_cost(model, component, month, month - outlook.installed[component])
    return real <= outlook.virtual_cost[component, month]


@kernel
def plan_turbines(model: Model, installed: np.ndarray, hazard: np.ndarray) -> Plans:
    """The best plan of each turbine. The arguments are those of `look_ahead`, with a row per turbine."""
    turbines, components = installed.shape
    replace = np.zeros((turbines, components), np.bool_)
    plans = Plans(np.zeros(turbines, np.int64), replace, np.zeros(turbines), np.zeros(turbines))
    prices = empty_prices(model.horizon)
    for turbine in range(turbines):
        outlook = look_ahead(model, installed[turbine], hazard[turbine])
        last = price_months(model, outlook, model.start, 0.0, prices)
        visit, plans.score[turbine] = _best_month(model, prices, model.start, last)
        plans.month[turbine] = visit
        if visit != NO_VISIT:
            last = visit
            for component in range(components):
                replace[turbine, component] = _worth_replacing(model, outlook, component, visit)
        for month in range(model.start + 1, last + 1):
            plans.failure_risk[turbine] += (1 - plans.failure_risk[turbine]) * prices.hazard[month]
    return plans


@kernel
def score_visits(curve: Curve, months: np.ndarray, replace: np.ndarray) -> np.ndarray:
    """f of any visits: the best one of that month, plus the regret of each component that is treated otherwise."""
    scores = np.empty(len(months))
    for row, month in enumerate(months):
        regret = 0.0
        for component in range(replace.shape[1]):
            if replace[row, component] != curve.best[month, component]:
                excess = curve.excess[month, component]
                regret += excess if replace[row, component] else -excess
        scores[row] = curve.score[month] + curve.survival[month] * regret
    return scores


@kernel
def _install(model: Model, outlook: Outlook, component: int, now: int) -> None:
    outlook.installed[component] = now
    for month in range(now + 1, model.horizon + 1):
        outlook.hazard[component, month] = model.new_hazard[component, month - now]
    _fill_virtual_cost(model, outlook, component, now)


@kernel
def _next_event(outlook: Outlook, draws: np.ndarray, now: int, last: int) -> tuple[int, bool]:
    """The month of the first failure and True, or `last` and False if there is none until then."""
    for month in range(now + 1, last + 1):
        for component in range(len(outlook.installed)):
            if draws[month, component] < outlook.hazard[component, month]:
                return month, True
    return last, False


@kernel
def simulate(model: Model, first: Outlook, plan: Plan, draws: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each lifetime's cost and surprise, when `plan` is followed and every replacement brings a new plan.

    A component fails in a month if its number in draws[lifetime, month] lies below its hazard. The surprise
    adds up, over a lifetime's plans, what each came to in the planning model less its score. A score is
    the expectation of just that, so the surprise has mean zero and serves as a control variate.
    """
    cost, surprise = np.zeros(len(draws)), np.zeros(len(draws))
    prices = empty_prices(model.horizon)
    for lifetime in range(len(draws)):
        outlook = Outlook(first.installed.copy(), first.hazard.copy(), first.virtual_cost.copy())
        now, visit, score = model.start, plan.month, plan.score
        while True:
            surprise[lifetime] -= score
            is_first = now == model.start
            now, failed = _next_event(outlook, draws[lifetime], now, model.horizon if visit == NO_VISIT else visit)
            if not failed and visit == NO_VISIT:
                break
            as_given = is_first and not failed
            paid = model.corrective_setup_cost if failed else plan.cost if as_given else model.preventive_setup_cost
            for component in range(len(outlook.installed)):
                if as_given:
                    replaced = plan.replace[component]
                else:
                    replaced = (model.replace_at_repairs or not failed) and _worth_replacing(
                        model, outlook, component, now
                    )
                if draws[lifetime, now, component] < outlook.hazard[component, now]:
                    paid += model.corrective_cost[component, now]
                elif replaced:
                    paid += 0.0 if as_given else _real_cost(model, component, now, now - outlook.installed[component])
                else:
                    surprise[lifetime] += outlook.virtual_cost[component, now]
                    continue
                _install(model, outlook, component, now)
            cost[lifetime] += paid
            surprise[lifetime] += paid + (model.horizon - now) * model.turbine_rate
            last = price_months(model, outlook, now, _NEGLIGIBLE_SURVIVAL, prices)
            visit, score = _best_month(model, prices, now, last)
    return cost, surprise
