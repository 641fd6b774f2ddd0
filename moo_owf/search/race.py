"""The comparison of noisy candidates, which all meet the same samples and so are compared by paired differences.

A race is successive halving (Jamieson and Talwalkar, 2016), in which a candidate also leaves as soon as it is far
behind the leader (Maron and Moore, 1994).
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from moo_owf.core.estimates import Estimate, estimate

# Standard errors behind the leader. Leaving is final and is tested often, so it takes more than `is_beyond_noise`.
_HOPELESS_ERRORS = 3
_FEWEST_FOR_AN_ERROR = 8  # samples; the standard error of fewer is too uncertain to put a candidate out


class Heat(NamedTuple):
    """The number of samples that a candidate has played by the end of a heat, and the most candidates that go on."""

    samples: int
    kept: int | None = None


class Scores(NamedTuple):
    """How some candidates did on the same samples.

    Attributes
    ----------
    losses
        Shape (candidates, samples). Less is better.
    violations
        Shape (candidates,): by how much each breaks its constraints. Less wins before any loss.
    priorities
        Shape (candidates,), if the mean loss alone cannot rank them, as along a front. Less is better, and no
        candidate then leaves for its losses.
    """

    losses: np.ndarray
    violations: np.ndarray | None = None
    priorities: np.ndarray | None = None


def race(
    play: Callable[[np.ndarray, int], Scores], candidates: int, heats: Sequence[Heat], seeded: Collection[int] = ()
) -> np.ndarray:
    """Find the best of some noisy candidates, and spend few samples on the poor ones.

    Parameters
    ----------
    play
        `play(indices, samples)` scores those candidates on the first `samples` samples. It is asked for ever more
        samples, so it should keep those that it has.
    candidates
        How many there are.
    heats
        With rising numbers of samples.
    seeded
        The indices of candidates that play every heat and are always returned, such as current practice.

    Returns
    -------
    The indices of those that are left after the last heat, best first. Of equal candidates, the first wins.
    """
    running = np.arange(candidates)
    for heat in heats:
        running = np.sort(running)
        scores = play(running, heat.samples)
        order = _ranking(scores)
        stays = ~_out_of_reach(scores, order)
        if heat.kept is not None:
            stays &= np.cumsum(stays) <= heat.kept
        running = running[order][stays | np.isin(running[order], list(seeded))]
    return running


def gain(losses: np.ndarray, over: np.ndarray) -> Estimate:
    """By how much `losses` lie below those of another candidate, on the samples that both have played."""
    samples = min(len(losses), len(over))
    return estimate(over[:samples] - losses[:samples])


def is_hopeless(lead: Estimate) -> bool:
    """Whether a candidate is so far behind a leader that it needs no more samples."""
    return lead.mean > _HOPELESS_ERRORS * lead.standard_error


def _ranking(scores: Scores) -> np.ndarray:
    measure = scores.losses.mean(axis=1) if scores.priorities is None else scores.priorities
    return np.lexsort((measure,) if scores.violations is None else (measure, scores.violations))


def _out_of_reach(scores: Scores, order: np.ndarray) -> np.ndarray:
    """For each candidate in `order`, whether it only repeats a better placed one, or is far behind the leader."""
    out = np.zeros(len(order), bool)
    if scores.priorities is not None:
        return out
    losses = scores.losses[order]
    out[:] = True
    out[np.unique(losses, axis=0, return_index=True)[1]] = False
    if losses.shape[1] >= _FEWEST_FOR_AN_ERROR:
        # A leader that barely meets its constraints may yet break them, so then the runner-up stays.
        for rank in range(1 if scores.violations is None else 2, len(order)):
            out[rank] |= is_hopeless(gain(losses[0], over=losses[rank]))
    return out
