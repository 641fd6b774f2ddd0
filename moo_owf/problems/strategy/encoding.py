"""Genes and their operators. A row is psi1, psi2 and the number of aged components that starts a cycle."""

import numpy as np

from moo_owf.core.weibull import survival
from moo_owf.problems.strategy.model.calendar import monthly_power
from moo_owf.problems.strategy.model.decision import MOST_MEAN_LIVES, Decision, RunToFailure, Strategy
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.work import Component

_DECIMALS = 4
_RESOLUTION = 10.0**-_DECIMALS
_LEAST_SAVING = 0.001
_AGES = 1_500


class Encoding:
    """The genes under the paper's conventions, where good values of psi1 crowd just below 1."""

    step_sizes: tuple[float, ...] = (0.006, 0.03)
    widest_mutation = 0.06

    def __init__(self, instance: StrategyInstance, highest_psi1: float = 1 - _RESOLUTION) -> None:
        self.farm_components = instance.farm_components
        self.lower = np.array([2 * _RESOLUTION, _RESOLUTION, 1])
        self.upper = np.array([highest_psi1, round(highest_psi1 - _RESOLUTION, _DECIMALS), self.farm_components])

    def decode(self, genes: np.ndarray) -> Decision:
        """The decision that a repaired row stands for."""
        return Strategy(psi1=genes[0], psi2=genes[1], zeta=genes[2] / self.farm_components)

    def repair(self, X: np.ndarray) -> np.ndarray:
        """The nearest rows with rounded thresholds in order, and an integer count."""
        psi1 = np.clip(X[:, :2].max(axis=1), self.lower[0], self.upper[0]).round(_DECIMALS)
        psi2 = np.clip(X[:, :2].min(axis=1), self.lower[1], psi1 - _RESOLUTION).round(_DECIMALS)
        return np.column_stack([psi1, psi2, np.clip(np.rint(X[:, 2]), 1, self.upper[2])])

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Uniform in the logarithms of the aged count and of 1 - psi1, where effects are about even."""
        psi1 = 1 - np.exp(rng.uniform(np.log(0.005), np.log(0.7), count))
        aged = np.exp(rng.uniform(np.log(0.5), np.log(max(2, self.upper[2] / 10)), count))
        return self.repair(np.column_stack([psi1, psi1 * rng.uniform(0.05, 0.98, count), aged]))

    def cross(self, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """A point on the line through the parents, which follows a front better than mixing their genes."""
        return self.repair(first + rng.uniform(-0.3, 1.3, (len(first), 1)) * (second - first))

    def mutate(self, X: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Steps of every size from fine to coarse, so that no schedule is needed."""
        width = np.exp(rng.uniform(np.log(0.003), np.log(self.widest_mutation), (len(X), 1)))
        X[:, :2] += width * rng.standard_normal((len(X), 2))
        step = rng.choice([-1, 1], len(X)) * np.ceil(X[:, 2] * rng.exponential(0.25, len(X)))
        X[:, 2] += step * (rng.random(len(X)) < 0.2)
        return X

    def neighbours(self, genes: np.ndarray) -> np.ndarray:
        """The thresholds moved in eight directions by each step size, and the count moved up and down."""
        directions = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1], [1, -1], [-1, 1]])
        moves = [[*(width * direction), 0] for width in self.step_sizes for direction in directions]
        # Waiting for more aged components goes with calling them aged sooner.
        stride = max(1, genes[2] // 4)
        moves += [[-sign * shift, 0, sign * stride] for sign in (1, -1) for shift in (0, 0.05)]
        return np.unique(self.repair(genes + np.array(moves)), axis=0)


class FarmEncoding(Encoding):
    """The genes under the farm conventions. The highest psi1 stands for running to failure.

    The thresholds cover only the components for which planned work can pay. If none has a major repair, psi2 has no
    effect and is held just below psi1.
    """

    step_sizes = (0.01, 0.04, 0.15)
    widest_mutation = 0.2

    def __init__(self, instance: StrategyInstance) -> None:
        shares = [(each, best_share_of_life(instance, each)) for each in instance.components]
        worthwhile = [each for each, share in shares if share is not None]
        super().__init__(instance, MOST_MEAN_LIVES)
        self.covered = tuple(each.name for each in worthwhile)
        self._covers_all = len(worthwhile) == len(instance.components)
        self._has_majors = any(instance.has_major_repair(each) for each in worthwhile)
        self._textbook = [share for _, share in shares if share is not None] or [1.0]

    def decode(self, genes: np.ndarray) -> Decision:
        if not self.covered or genes[0] >= self.upper[0]:
            return RunToFailure()
        components = None if self._covers_all else self.covered
        return Strategy(psi1=genes[0], psi2=genes[1], zeta=genes[2] / self.farm_components, components=components)

    def repair(self, X: np.ndarray) -> np.ndarray:
        return super().repair(X if self._has_majors else X[:, [0, 0, 2]])

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Around the parts' textbook ages, with counts of every size. One row runs to failure."""
        psi1 = rng.choice(self._textbook, count) * np.exp(rng.uniform(-0.5, 0.7, count))
        aged = np.exp(rng.uniform(np.log(0.5), np.log(max(2, self.upper[2])), count))
        rows = np.column_stack([psi1, psi1 * rng.uniform(0.3, 1.1, count), aged])
        rows[1:2] = self.upper
        return self.repair(rows)


def best_share_of_life(instance: StrategyInstance, component: Component) -> float | None:
    """The best age of replacement as a share of the mean life, or None if planned work cannot pay.

    It tells the search which parts are worth it, and where to start. For one part on its own, replacing at age T or at
    failure costs g(T) = (p S(T) + f (1 - S(T))) / ∫₀ᵀ S(t) dt a day, where S is the survival and p and f the costs of a
    planned job and a failure. Running to failure costs g(∞) = f / mean life (Barlow and Proschan, Mathematical Theory
    of Reliability, 1965, chapter 4).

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
