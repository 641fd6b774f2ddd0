"""The posterior of all lives, by quadrature, as a map from independent standard normals to worlds.

Given the common factor c, the modes are independent. So the normals of `prior.py` are integrated one inside the
other: each mode's a (rate), then its b (shape), then c. Each grid is laid where its own density has its mass, so a
narrow posterior is resolved as well as a wide one. The conditional quantiles of c, of b given c, and of a given both
then turn three independent normals into a draw (the Rosenblatt transformation).
"""

from collections.abc import Callable
from functools import cache, cached_property, lru_cache

import numpy as np
from scipy.special import exprel, gammaln, logsumexp, ndtri, wrightomega

from moo_owf.farm.lives.prior import LOG_SHAPES, Prior

_NODES = np.linspace(0, 1, 41)
_DEPTH = 18.0  # a grid covers the log density to this far below its peak: six standard deviations of a normal
_MOST_PASSES = 60
_SCORES = np.linspace(-4.5, 4.5, 37)  # the normal scores at which quantiles are tabulated

Grid = tuple[np.ndarray, np.ndarray]  # even nodes along the last axis, and the log density at them


class Posterior:
    """What the priors and their records together say of the lives. Make one with `posterior_of`."""

    def __init__(self, priors: tuple[Prior, ...]) -> None:
        self.priors = priors
        self._updates = {
            index: _Update(prior) for index, prior in enumerate(priors) if prior.evidence and not prior.is_certain
        }
        linked = [each for each in self._updates.values() if each.prior.common_spread]
        self._learns_common = bool(linked)
        self._common = _SCORES
        if linked:
            grid = _refined(lambda c: sum((_integral(each.shape_grid(c)) for each in linked), -(c**2) / 2), ())
            self._common = _quantiles(grid)
        self._tables = {index: each.tables(self._common) for index, each in self._updates.items()}

    def is_updated(self, index: int) -> bool:
        """Whether any records bear on a mode: its own, or others' through the common factor."""
        return index in self._updates or (self._learns_common and self.priors[index].common_spread > 0)

    def life(self, index: int, normals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A mode's rate and shape in some worlds.

        Parameters
        ----------
        index
            The mode, among `priors`.
        normals
            Independent standard normals of shape (3, worlds): the farm's, then the mode's for shape and for rate.
        """
        c, b, a = normals
        if self._learns_common:
            c = np.interp(c, _SCORES, self._common)
        if index in self._tables:
            b, a = (_looked_up(table, normals) for table in self._tables[index])
        return self.priors[index].life(c, b, a)

    def sample(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """A mode's rate and shape in the evenly spread worlds of `even_normals`."""
        return self.life(index, even_normals())


@lru_cache(maxsize=4)
def posterior_of(priors: tuple[Prior, ...]) -> Posterior:
    """The posterior of a farm's modes. A farm and all its simulators share one."""
    return Posterior(priors)


@cache
def even_normals() -> np.ndarray:
    """Three rows of standard normals that fill their space evenly, for means and quantiles without luck."""
    count = 8192
    steps = np.array([[1 / count], [0.7548776662466927], [0.5698402909980532]])  # a Kronecker lattice
    ranks = ((np.arange(count) + 0.5) * steps % 1).argsort().argsort()
    return ndtri((ranks + 0.5) / count)


class Likelihood:
    """The likelihood of one mode's records, as a function of arrays of rates and shapes.

    With H the cumulative hazard that the parts met while they were watched, and n failures, its logarithm is
    n log H - H, and a term in the shape alone.
    """

    def __init__(self, prior: Prior) -> None:
        assert prior.evidence
        self.evidence = prior.evidence

    def log_hazard(self, rate: np.ndarray, shape: np.ndarray) -> np.ndarray:
        """The logarithm of H, which is also the number of failures to expect."""
        if not self.evidence.log_powers:
            return np.log(rate * self.evidence.years)
        log_longest_in_scales = np.log(rate * self.evidence.longest_years) + gammaln(1 + 1 / shape)
        return shape * log_longest_in_scales + self._log_powers(np.log(shape))

    def shape_term(self, shape: np.ndarray) -> np.ndarray:
        if not self.evidence.log_powers:
            return np.zeros_like(shape)
        log_shape = np.log(shape)
        return self.evidence.failures * (log_shape - self._log_powers(log_shape)) + shape * self.evidence.log_ages

    @cached_property
    def _log_powers(self) -> Callable[[np.ndarray], np.ndarray]:
        from scipy.interpolate import CubicSpline  # slow to import

        return CubicSpline(LOG_SHAPES, self.evidence.log_powers)


class _Update:
    """The grids of one mode that has records. A normal without a spread has the single node 0."""

    def __init__(self, prior: Prior) -> None:
        self.prior, self.likelihood = prior, Likelihood(prior)

    def shape_grid(self, c: np.ndarray) -> Grid:
        """Over b for each c, with a integrated out."""

        def log_density(b: np.ndarray) -> np.ndarray:
            return _integral(self.rate_grid(c[..., None], b)) - b**2 / 2

        if self.prior.shape_spread:
            return _refined(log_density, c.shape)
        return (b := np.zeros((*c.shape, 1))), log_density(b)

    def rate_grid(self, c: np.ndarray, b: np.ndarray) -> Grid:
        """Over a for each c and b. Here log H is linear in a, so the peak and the grid's ends have closed forms."""
        rate, shape = (each[..., None] for each in np.broadcast_arrays(*self.prior.life(c, b, 0)))
        failures, slope = self.likelihood.evidence.failures, shape * self.prior.rate_spread
        log_hazard, a = self.likelihood.log_hazard(rate, shape), np.zeros_like(rate)
        if self.prior.rate_spread:
            # At d from the peak, the log density has fallen by d² / 2 + H (exp(slope d) - 1 - slope d).
            omega = wrightomega(2 * np.log(slope) + log_hazard + failures * slope**2)
            depth = _DEPTH / np.maximum(omega / slope**2, 1e-200)
            reach, widest = depth + np.sqrt(2 * depth), np.sqrt(2 * _DEPTH)
            below, above = np.minimum(widest, reach / slope), np.minimum(widest, np.log1p(reach) / slope)
            a = failures * slope - omega / slope - below + (below + above) * _NODES
            log_hazard = log_hazard + slope * a
        hazard = np.exp(np.minimum(log_hazard, 600))
        return a, failures * log_hazard - hazard - a**2 / 2 + self.likelihood.shape_term(shape)

    def tables(self, common: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values of b and of a, by the scores of c and b, and by those of c, b and a."""
        c = common if self.prior.common_spread else np.zeros(1)
        b = _quantiles(self.shape_grid(c))
        return b, _quantiles(self.rate_grid(c[:, None], b))


def _refined(log_density: Callable[[np.ndarray], np.ndarray], shape: tuple[int, ...]) -> Grid:
    """A grid for each of an array of densities, moved and narrowed until its mass fills at least half of it."""
    low, high, last = np.full((*shape, 1), -7.5), np.full((*shape, 1), 7.5), len(_NODES) - 1
    for _ in range(_MOST_PASSES):
        width = high - low
        nodes = low + width * _NODES
        logs = log_density(nodes)
        has_mass = logs >= logs.max(axis=-1, keepdims=True) - _DEPTH
        first, final = has_mass.argmax(axis=-1, keepdims=True), last - has_mass[..., ::-1].argmax(-1, keepdims=True)
        settled = (first > 0) & (final < last) & (final - first >= last // 2)
        if settled.all():
            break
        low = np.where(settled, low, low + width * np.where(first > 0, (first - 1) / last, -1))
        high = np.where(settled, high, high - width * np.where(final < last, (last - final - 1) / last, -1))
    return nodes, logs


def _integral(grid: Grid) -> np.ndarray:
    """Its logarithm, by the trapezoid rule, which is all but exact for a smooth density that fades at both ends."""
    nodes, logs = grid
    if nodes.shape[-1] == 1:
        return logs[..., 0]
    return logsumexp(logs, axis=-1) + np.log(np.maximum(nodes[..., 1] - nodes[..., 0], 1e-300))


def _quantiles(grid: Grid) -> np.ndarray:
    """At each of _SCORES, along the last axis. The density is log-linear between nodes."""
    nodes, logs = grid
    if nodes.shape[-1] == 1:
        return nodes
    logs = logs - logs.max(axis=-1, keepdims=True)
    masses = np.cumsum(np.exp(np.maximum(logs[..., :-1], logs[..., 1:])) * exprel(-abs(np.diff(logs))), axis=-1)
    scores = ndtri(np.clip(masses / masses[..., -1:], 1e-15, 1 - 1e-15))
    rows = zip(scores.reshape(-1, scores.shape[-1]), nodes[..., 1:].reshape(-1, scores.shape[-1]), strict=True)
    return np.reshape([np.interp(_SCORES, *row) for row in rows], (*nodes.shape[:-1], len(_SCORES)))


def _looked_up(table: np.ndarray, normals: np.ndarray) -> np.ndarray:
    from scipy.ndimage import map_coordinates

    positions = (normals[: table.ndim] - _SCORES[0]) / (_SCORES[1] - _SCORES[0])
    return map_coordinates(table, positions, order=1, mode="nearest")
