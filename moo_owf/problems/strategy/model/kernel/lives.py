"""Draws of a component's true life, given the age that it has reached."""

import math

from moo_owf.problems.strategy.model.kernel import arrays
from moo_owf.problems.strategy.model.kernel.arrays import LifeLaw
from moo_owf.problems.strategy.model.kernel.draws import uniform
from moo_owf.problems.strategy.model.kernel.numerics import called, inlined, u64

_SHAPES_TRIED = 16


@inlined
def _normal_life(key: u64, mean: float, deviation: float, age: float) -> float:
    """A normal life, redrawn until it exceeds `age`. Past the mean, Marsaglia's tail method keeps that quick."""
    floor, draw = (age - mean) / deviation, 0
    while True:
        first, second = uniform(key, draw), uniform(key, draw + 1)
        draw += 2
        if floor < 1:
            normal = math.sqrt(-2 * math.log(first)) * math.cos(2 * math.pi * second)
            if normal > floor:
                return mean + deviation * normal
        else:
            normal = math.sqrt(floor * floor - 2 * math.log(first))
            if second * normal < floor:
                return mean + deviation * normal


@inlined
def _log_scale(law: LifeLaw, log_mean: float, shape: float) -> float:
    """log(mean / gamma(1 + 1 / shape)). The gamma function would cost more than the rest of a draw."""
    position = (1 / shape - law.first_inverse_shape) * law.cells_per_inverse_shape
    cell = min(int(position), len(law.log_gamma) - 2)
    return log_mean - law.log_gamma[cell] - (law.log_gamma[cell + 1] - law.log_gamma[cell]) * (position - cell)


@inlined
def _shape_of_survivor(law: LifeLaw, key: u64, log_mean: float, age: float) -> float:
    """Shapes are weighted by their chance of lasting to `age`. Gumbel's trick picks one, however small that is."""
    best_weight, best_shape, offset = -1e308, law.lowest_shape, uniform(key, 1)
    for cell in range(_SHAPES_TRIED):
        shape = law.lowest_shape + law.shape_range * (cell + offset) / _SHAPES_TRIED
        hazard = math.exp(min(700.0, shape * (math.log(age) - _log_scale(law, log_mean, shape))))
        weight = -hazard - math.log(-math.log(uniform(key, 2 + cell)))
        if weight > best_weight:
            best_weight, best_shape = weight, shape
    return best_shape


@called
def draw_life(law: LifeLaw, key: u64, first: float, second: float, age: float) -> float:
    """A life in days, given that it exceeds `age`. For `first` and `second` see PART."""
    if law.kind == arrays.NORMAL:
        return _normal_life(key, first, second, age)
    if law.kind == arrays.UNIFORM:
        return second - (second - max(first, age)) * uniform(key, 0)
    if law.kind == arrays.WEIBULL:
        log_scale, shape = first, second
    else:
        shape = law.lowest_shape + law.shape_range * uniform(key, 1)
        if age > 0 and law.shape_range > 0:
            shape = _shape_of_survivor(law, key, first, age)
        log_scale = _log_scale(law, first, shape)
    hazard = -math.log(uniform(key, 0))
    if age > 0:
        hazard += math.exp(min(700.0, shape * (math.log(age) - log_scale)))
    return max(age, math.exp(log_scale + math.log(hazard) / shape))
