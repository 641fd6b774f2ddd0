"""The stated lives beside the farm's history: its recorded failures, and the ages that its parts have reached."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import bdtrc, gamma, pdtr

from moo_owf.core.weibull import survival
from moo_owf.core.wording import counted, listed
from moo_owf.farm.lives.posterior import Likelihood, Posterior, even_normals
from moo_owf.farm.lives.prior import Prior

_IMPLAUSIBLE = 1e-3  # as a chance; a farm has dozens of modes, so one in a hundred would often be a false alarm
_IMPLAUSIBLE_SCORE = 3.1  # the same, in standard deviations
_PREDICTED_RANGE, _UPDATED_RANGE = (0.025, 0.975), (0.1, 0.9)
_MOST_NAMED = 5


class Forecast:
    """The failures that a prior predicts for the time that its records cover, at the ages that the parts had.

    In one world they are Poisson, with the cumulative hazard over that time as their mean.
    """

    def __init__(self, prior: Prior) -> None:
        normals = np.zeros((3, 1)) if prior.is_certain else even_normals()[:, ::5]
        self._means = np.exp(np.minimum(Likelihood(prior).log_hazard(*prior.life(*normals)), 25))

    def at_most(self, failures: int) -> float:
        """The chance of so many failures or fewer."""
        return float(pdtr(failures, self._means).mean()) if failures >= 0 else 0.0

    def range(self) -> list[int]:
        """The least and the most failures, leaving out 2.5% on either side."""
        counts = range(int(2 * self._means.max()) + 10)
        return [bisect_left(counts, share, key=self.at_most) for share in _PREDICTED_RANGE]


def life_facts(posterior: Posterior, index: int) -> dict[str, Any]:
    """One mode's failures and rates as stated, observed and updated. What it lacks is None."""
    prior, evidence = posterior.priors[index], posterior.priors[index].evidence
    facts: dict[str, Any] = dict.fromkeys(("observed_failures", "observed_years", "observed_rate"))
    if evidence:
        # The rate that fits best at the stated shape. Failures over time would flatter young parts that wear.
        expected = np.exp(Likelihood(prior).log_hazard(np.array(prior.rate), np.array(prior.shape)).clip(-50, 50))
        rate = prior.rate * float(evidence.failures / expected) ** (1 / prior.shape)
        facts = {"observed_failures": evidence.failures, "observed_years": evidence.years, "observed_rate": rate}
    rates, shapes = posterior.sample(index)
    is_updated = posterior.is_updated(index)
    return {
        "name": prior.name,
        **facts,
        "predicted_failures": Forecast(prior).range() if evidence and not prior.fitted else None,
        "stated_rate": None if prior.fitted else prior.rate,
        "updated_rate": float(rates.mean()) if is_updated else prior.rate,
        "rate_range": None if prior.is_certain else np.quantile(rates, _UPDATED_RANGE).tolist(),
        "shape_range": np.quantile(shapes, _UPDATED_RANGE).tolist() if prior.shape_spread else None,
    }


def contradictions(posterior: Posterior, ages_years: Mapping[str, Sequence[float]]) -> Iterator[str]:
    """A warning for each way in which the records, or today's ages by mode, speak against the lives."""
    counts, shapes, ages = [], [], []
    for index, prior in enumerate(posterior.priors):
        if prior.evidence and not prior.fitted:
            forecast, failures = Forecast(prior), prior.evidence.failures
            if min(forecast.at_most(failures), 1 - forecast.at_most(failures - 1)) < _IMPLAUSIBLE:
                least, most = forecast.range()
                counts.append(f"{prior.name!r} ({counted(failures, 'failure')}, against {least:,} to {most:,})")
            shape = float(np.median(posterior.sample(index)[1])) if prior.shape_spread else prior.shape
            if abs(np.log(shape / prior.shape)) > _IMPLAUSIBLE_SCORE * prior.shape_spread:
                shapes.append(f"{prior.name!r} ({shape:.3g}, against {prior.shape:.3g})")
        if not prior.is_certain and prior.shape > 1 and _are_implausible(posterior, index, ages_years[prior.name]):
            ages.append(repr(prior.name))
    if counts:
        yield (
            f"The records contradict the stated life of {listed(counts, _MOST_NAMED)}. Check that both mean the same "
            "kind of failure, in the same units. A wider rate_spread lets the records count for more."
        )
    if shapes:
        yield (
            f"The records contradict the stated weibull_shape of {listed(shapes, _MOST_NAMED)}. Check it, or widen "
            "shape_spread."
        )
    if ages:
        yield (
            f"In most worlds, so many parts would hardly reach today's ages of {listed(ages, _MOST_NAMED)}. The ages "
            "are taken as given, which favours early replacement. Check them, or give the records that show them."
        )


def _are_implausible(posterior: Posterior, index: int, ages: Sequence[float]) -> bool:
    """Whether, in most worlds, hardly any fleet has one part as old as the oldest, or half as old as the median."""
    rates, shapes = (each[::16] for each in posterior.sample(index))
    ranks = np.array([0, (len(ages) - 1) // 2])
    alive = survival(np.sort(ages)[::-1][ranks, None], 1 / rates / gamma(1 + 1 / shapes), shapes)
    return bool(np.median(bdtrc(ranks[:, None], len(ages), alive).min(axis=0)) < _IMPLAUSIBLE)
