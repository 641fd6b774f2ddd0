"""Age replacement of one part on its own, which tells the search which parts are worth it and where to start.

Replacing at age T or at failure costs g(T) = (p S(T) + f (1 - S(T))) / ∫₀ᵀ S(t) dt a day, where S is the survival and
p and f the costs of a planned job and a failure. Running to failure costs g(∞) = f / mean life.
Reference: Barlow and Proschan, Mathematical Theory of Reliability (1965), chapter 4.
"""

import numpy as np

from moo_owf.core.weibull import survival
from moo_owf.problems.strategy.model.calendar import monthly_power
from moo_owf.problems.strategy.model.decision import MOST_MEAN_LIVES
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.work import Component

_LEAST_SAVING = 0.001
_AGES = 1_500


def best_share_of_life(instance: StrategyInstance, component: Component) -> float | None:
    """The best age of replacement as a share of the mean life, or None if planned work cannot pay.

    A planned job is priced as if its vessel were there already, and a failure as if it had to call one for itself.
    That favours planned work, so that a part is left out only if it loses even then. Where the formula does not
    apply, as with monitoring or major repairs, the part is kept, at three quarters of its life.
    """
    if not instance.failure_is_foreseeable(component):
        return None
    beyond_formula = component.prediction_error is not None or component.age_factor or instance.uncertainty.lives
    shocked = component.exposed_to_shocks and instance.shocks is not None
    planned, failure = (_job_cost(instance, component, action) for action in ("preventive", "corrective"))
    shares, step = np.linspace(0, MOST_MEAN_LIVES, _AGES + 1, retstep=True)
    alive = survival(shares * component.mean_life, component.weibull_scale, component.weibull_shape)
    rates = (planned * alive[1:] + failure * (1 - alive[1:])) / np.cumsum(step * (alive[:-1] + alive[1:]) / 2)
    if rates.min() < (1 - _LEAST_SAVING) * failure and not beyond_formula:
        return float(shares[1 + rates.argmin()])
    return 0.75 if beyond_formula or shocked or instance.has_major_repair(component) else None


def _job_cost(instance: StrategyInstance, component: Component, action: str) -> float:
    job, (material, hours) = component.job(action), component.material_and_hours(action)
    vessel, technicians = instance.team(job, action)
    share, revenue = vessel.daily_share(), 24 * monthly_power(instance).mean() * instance.electricity_price / 1000
    workdays = max(0.0, hours / (vessel.shift_hours or instance.shift_hours) + float(np.mean(job.lost_workdays)))
    days = workdays / (share.mean() if action == "corrective" else share.max())
    hired, stopped = days, days + job.other_steps_days
    if action == "corrective":
        called = vessel.count == 0
        hired = max(days, (vessel.charter_days or 0) * called)
        material += vessel.mobilisation_cost * called
        # A closed season of c days holds up the share c / 365 of failures for c / 2 days.
        stopped += max(job.lead_days, vessel.mobilisation_days * called) + np.mean(share == 0) * np.sum(share == 0) / 2
    hire = hired * vessel.day_rate + days * technicians * instance.technician_day_rate + job.other_steps_cost
    return float(material + hire + stopped * revenue)
