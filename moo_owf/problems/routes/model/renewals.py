"""One part through time: its expected failures under planned jobs, and what its age will cost after the horizon.

Time goes in steps. A part of age a that works at the start of a step fails in it with the probability
q(a) = 1 - exp(H(a) - H(a + 1)), where H is the cumulative hazard. It is then renewed, and has the age 1/2 at the start
of the next step. It may fail again within the same step, so a step with a failure counts as L / (mean life) failures,
where L is the mean number of steps from one such step to the next. That makes the long-run rate exact for every life,
and every count exact for a life without memory. Reference: Barlow and Proschan, Mathematical Theory of Reliability
(1965), chapters 3 and 4.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from moo_owf.core import weibull

AGE_AFTER_FAILURE = 0.5
_STEPS_SUMMED = 2_000
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Life:
    """A Weibull life whose scale is in steps."""

    scale: float
    shape: float

    def failure_chance(self, ages: np.ndarray) -> np.ndarray:
        """q at each age."""
        return weibull.failure_chance(ages, 1, self.scale, self.shape)

    def lasting(self, ages: np.ndarray) -> np.ndarray:
        """For the ages [..., step] of a part, the probability [..., step + 1] that it has not failed before a step."""
        lasted = np.cumprod(1 - self.failure_chance(ages), axis=-1)
        return np.concatenate([np.ones((*ages.shape[:-1], 1)), lasted], axis=-1)

    def lasting_after_failure(self, steps: int) -> np.ndarray:
        """[0..steps]: the probability that a repaired part lasts that many further steps."""
        return self.lasting(AGE_AFTER_FAILURE + np.arange(steps))

    @cached_property
    def failures_per_failing_step(self) -> float:
        """L / (mean life)."""
        steps = self.lasting_after_failure(_STEPS_SUMMED - 1).sum()
        if reaching := float(weibull.survival(AGE_AFTER_FAILURE, self.scale, self.shape)):
            steps += weibull.survival_sum_from(AGE_AFTER_FAILURE + _STEPS_SUMMED, self.scale, self.shape) / reaching
        return float(steps / weibull.mean_life(self.scale, self.shape))


class History(NamedTuple):
    """What is expected of parts under their planned jobs. The last two fields describe them at the end."""

    failures: np.ndarray  # [part, step]
    needed: np.ndarray  # [part, step]: the probability that the step's job is done, and 0 where there is none
    end_ages: np.ndarray  # [part, step + 1]: the age after a last failure in each step, and then after none
    end_chances: np.ndarray  # [part, step + 1]: the probability of each


def follow(life: Life, ages: np.ndarray, factors: np.ndarray) -> History:
    """Carry the distribution of each part's age through the steps.

    Jobs happen at the start of their step. A part's first job is cancelled if the part has failed by then. Its later
    jobs are replacements that go ahead in any case.

    Parameters
    ----------
    life
        Of all the parts.
    ages
        [part]: their ages today, when all work.
    factors
        [part, step]: the share of its age that a job takes off the part, or 0 for no job.
    """
    parts, steps = factors.shape
    lasting = life.lasting_after_failure(steps)
    next_failure = -np.diff(lasting)
    failing, renewed, needed = np.zeros((3, parts, steps))
    unfailed, had_job = np.ones(parts), np.zeros(parts, bool)
    for step in range(steps):
        job = factors[:, step] > 0
        unfailed[job & had_job], renewed[job & had_job] = 1, 0
        needed[:, step], had_job = job * unfailed, had_job | job
        ages = ages * (1 - factors[:, step])
        first_failure = unfailed * life.failure_chance(ages)
        failing[:, step] = renewed[:, step] = first_failure + renewed[:, :step] @ next_failure[:step][::-1]
        unfailed, ages = unfailed - first_failure, ages + 1
    since = np.arange(steps)[::-1]
    end_ages = np.column_stack([np.tile(AGE_AFTER_FAILURE + since, (parts, 1)), ages])
    end_chances = np.column_stack([renewed * lasting[since], unfailed])
    return History(life.failures_per_failing_step * failing, needed, end_ages, end_chances)


class Outlook:
    """The least expected cost of a part from the horizon to the end of the farm's life, by its age.

    With r_t the price of a repair and p_t that of a planned replacement in step t, and V = 0 after the last step,

        K_t(a) = q(a) (r_t L / (mean life) + V_{t+1}(1/2)) + (1 - q(a)) V_{t+1}(a + 1),
        V_t(a) = min(K_t(a), p_t + K_t(0)).

    Both prices are arrays [step], and p_t is infinite where nothing can be planned.
    """

    def __init__(self, life: Life, repair_cost: np.ndarray, job_cost: np.ndarray) -> None:
        self._life = life
        steps = len(repair_cost)
        self._after_failure, self._by_replacing = np.zeros((2, steps))
        chances = life.failure_chance(np.arange(steps) + np.array([[0], [AGE_AFTER_FAILURE]]))
        costs = np.zeros((2, steps + 1))  # V at the ages 0, 1, ... and 1/2, 3/2, ...
        for step in reversed(range(steps)):
            self._after_failure[step] = life.failures_per_failing_step * repair_cost[step] + costs[1, 0]
            own = chances[:, : step + 1]
            keeping = own * self._after_failure[step] + (1 - own) * costs[:, 1:]
            self._by_replacing[step] = job_cost[step] + keeping[0, 0]
            costs = np.minimum(keeping, self._by_replacing[step])
        self._known: dict[float, float] = {}

    def cost_to_go(self, ages: np.ndarray) -> np.ndarray:
        """V_0 at each of `ages`, an array of any shape."""
        distinct, indices = np.unique(ages, return_inverse=True)
        if fresh := [age for age in distinct.tolist() if age not in self._known]:
            start, costs = np.array(fresh), np.zeros(len(fresh))
            for step in reversed(range(len(self._after_failure))):
                chance = self._life.failure_chance(start + step)
                costs = np.minimum(chance * self._after_failure[step] + (1 - chance) * costs, self._by_replacing[step])
            self._known.update(zip(fresh, costs.tolist(), strict=True))
        return np.array([self._known[age] for age in distinct.tolist()])[indices].reshape(ages.shape)

    def replacement_step(self, age: float) -> int | None:
        """The step in which a part of this age is best replaced if it has not failed by then, or None for never."""
        chances, cost, due = self._life.failure_chance(age + np.arange(len(self._after_failure))), 0.0, None
        for step in reversed(range(len(chances))):
            cost = chances[step] * self._after_failure[step] + (1 - chances[step]) * cost
            if self._by_replacing[step] < cost * (1 - _ROUNDING):
                cost, due = self._by_replacing[step], step
        return due
