"""The model as its equations read: forward sums over failure times, and every subset of failing components."""

import itertools
import math
from functools import cache

import numpy as np

from moo_owf.problems.instances import load_instance
from moo_owf.problems.next_pm.definition import NEXT_PM

# Random instances have lives so short that no cycle lasts this long.
LONGEST_CYCLE = 400


def instance(name=None, ages=(), **fields):
    aged = {"components": {str(place): {"age": age} for place, age in enumerate(ages)}}
    return load_instance(NEXT_PM, name, {**aged, **fields})


def random_fields(seed, most_components=4, longest_horizon=36):
    rng = np.random.default_rng(seed)
    horizon = int(rng.integers(longest_horizon // 2, longest_horizon + 1))
    components = [
        {
            "name": f"part {place}",
            "weibull_scale": rng.uniform(0.2, 0.5) * horizon,
            "weibull_shape": rng.uniform(1.2, 4),
            "age": float(rng.choice([0, rng.integers(1, horizon // 2), rng.uniform(0, horizon / 2)])),
            "corrective_cost": rng.uniform(20, 200),
            "preventive_cost": rng.uniform(1, 60),
            "value_loss": float(rng.choice([0, 1, 10])),
        }
        for place in range(rng.integers(1, most_components + 1))
    ]
    return {
        "horizon": horizon,
        "start": int(rng.choice([0, rng.integers(horizon // 2), rng.integers(horizon)])),
        "corrective_setup_cost": float(rng.choice([0, 30, 150])),
        "preventive_setup_cost": float(rng.choice([0, 5, 30])),
        "components": components,
    }


def survival(part, age, months):
    scale, shape = part.weibull_scale, part.weibull_shape
    return math.exp((age / scale) ** shape - ((age + months) / scale) ** shape)


def real_cost(part, age):
    return part.preventive_cost + part.value_loss * age


def subsets(parts, ages):
    """Each pattern of failures in the coming month, with its chance."""
    lasting = [survival(part, age, 1) for part, age in zip(parts, ages, strict=True)]
    for failed in itertools.product((False, True), repeat=len(parts)):
        yield failed, math.prod(1 - last if fails else last for last, fails in zip(lasting, failed, strict=True))


class Oracle:
    def __init__(self, instance):
        self.instance, self.parts, self.horizon = instance, instance.components, instance.horizon
        self.ages = tuple(part.age for part in self.parts)
        for method in ("component_rate", "alone", "best", "rolling_cost", "corrective_cost"):
            setattr(self, method, cache(getattr(self, method)))
        self.rate = self.turbine_rate()

    def component_rate(self, part):
        """Equation 1."""
        failure = self.instance.corrective_setup_cost + part.corrective_cost
        length, rates = 0.0, []
        for t in range(1, LONGEST_CYCLE):
            length += survival(part, 0, t - 1)
            lasts = survival(part, 0, t)
            visit = self.instance.preventive_setup_cost + real_cost(part, t)
            rates.append(((1 - lasts) * failure + lasts * visit) / length)
        return min(rates)

    def alone(self, part, now, age):
        """f* of section 3."""
        rate, failures, options = self.component_rate(part), 0.0, []
        for month in range(now + 1, self.horizon + 1):
            lasts, rest = survival(part, age, month - now), (self.horizon - month) * rate
            failure = self.instance.corrective_setup_cost + part.corrective_cost + rest
            failures += (survival(part, age, month - now - 1) - lasts) * failure
            visit = self.instance.preventive_setup_cost + real_cost(part, age + month - now) + rest
            options.append(failures + lasts * visit)
        return min([*options, failures])

    def virtual_cost(self, part, now, age):
        return self.alone(part, now, age) - self.alone(part, now, 0)

    def renewal_costs(self, now, ages):
        pairs = zip(self.parts, ages, strict=True)
        return [min(real_cost(part, age), self.virtual_cost(part, now, age)) for part, age in pairs]

    def worth_replacing(self, now, ages):
        pairs = zip(self.parts, ages, strict=True)
        return tuple(real_cost(part, age) <= self.virtual_cost(part, now, age) for part, age in pairs)

    def failure_month(self, now, ages, rest=0.0):
        """The chance of no failure in the month that ends at `ages`, and the expected cost of its failures."""
        renewal = self.renewal_costs(now, ages)
        (_, quiet), *failures = subsets(self.parts, [age - 1 for age in ages])
        expected = 0.0
        for failed, chance in failures:
            own = [p.corrective_cost if f else cost for p, f, cost in zip(self.parts, failed, renewal, strict=True)]
            expected += chance * (self.instance.corrective_setup_cost + sum(own) + rest)
        return quiet, expected

    def turbine_rate(self):
        """Equation 5."""
        lasts, failures, length, rates = 1.0, 0.0, 0.0, []
        while lasts > 1e-17:
            ages = [len(rates) + 1] * len(self.parts)
            quiet, expected = self.failure_month(0, ages)
            length, failures, lasts = length + lasts, failures + lasts * expected, lasts * quiet
            visit = self.instance.preventive_setup_cost + sum(self.renewal_costs(0, ages))
            rates.append((failures + lasts * visit) / length)
        return min(rates)

    def score(self, now, ages, visit, replace):
        """f of section 6 in total, and the chance of a failure first."""
        lasts, total = 1.0, 0.0
        for month in range(now + 1, (visit or self.horizon) + 1):
            older = [age + month - now for age in ages]
            quiet, expected = self.failure_month(month, older, (self.horizon - month) * self.rate)
            total, lasts = total + lasts * expected, lasts * quiet
        if visit:
            own = [
                real_cost(part, age) if replaced else self.virtual_cost(part, visit, age)
                for part, age, replaced in zip(self.parts, older, replace, strict=True)
            ]
            total += lasts * (self.instance.preventive_setup_cost + sum(own) + (self.horizon - visit) * self.rate)
        return total, 1 - lasts

    def best(self, now, ages):
        """The score, month and replacements of the best plan that meets constraints 8 and 9."""
        plans = [(None, (False,) * len(ages))]
        for month in range(now + 1, self.horizon + 1):
            if any(replace := self.worth_replacing(month, [age + month - now for age in ages])):
                plans.append((month, replace))
        return min(((self.score(now, ages, *plan)[0], *plan) for plan in plans), key=lambda plan: plan[0])

    def rolling_cost(self, now, ages, visit, replace):
        """The exact expected cost of following a plan and then replanning, by recursion over all states."""
        if now == self.horizon:
            return 0.0
        older, total = tuple(age + 1 for age in ages), 0.0
        for failed, chance in subsets(self.parts, ages):
            if not any(failed) and visit != now + 1:
                total += chance * self.rolling_cost(now + 1, older, visit, replace)
                continue
            chosen = self.worth_replacing(now + 1, older) if any(failed) else replace
            paid = self.instance.corrective_setup_cost if any(failed) else self.instance.preventive_setup_cost
            after = []
            for part, age, fails, replaced in zip(self.parts, older, failed, chosen, strict=True):
                paid += part.corrective_cost if fails else replaced * real_cost(part, age)
                after.append(0 if fails or replaced else age)
            total += chance * (paid + self.rolling_cost(now + 1, tuple(after), *self.best(now + 1, tuple(after))[1:]))
        return total

    def corrective_cost(self, now, ages):
        if now == self.horizon:
            return 0.0
        total = 0.0
        for failed, chance in subsets(self.parts, ages):
            paid = sum(part.corrective_cost for part in itertools.compress(self.parts, failed))
            after = tuple(0 if fails else age + 1 for age, fails in zip(ages, failed, strict=True))
            paid += any(failed) * self.instance.corrective_setup_cost
            total += chance * (paid + self.corrective_cost(now + 1, after))
        return total
