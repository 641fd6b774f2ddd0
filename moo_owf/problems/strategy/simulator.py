"""Checks and allocates for the kernel, and spreads lifetimes over the workers."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from moo_owf.problems.strategy import arrays, calendar
from moo_owf.problems.strategy.arrays import Farm, Workspace
from moo_owf.problems.strategy.instance import Component, StrategyInstance
from moo_owf.problems.strategy.kernel import simulate
from moo_owf.search.workers import Workers

T = TypeVar("T")

_CANDIDATES_AT_ONCE = 128
_REPAIR_CACHE_BYTES = 32 * 2**20
# Slot-steps in one kernel call: about a tenth of a second, so that a stop is prompt.
_WORK_PER_CALL = 3e8


class Simulator:
    def __init__(self, instance: StrategyInstance, workers: Workers | None = None) -> None:
        self.farm = build_farm(instance)
        self.workers = workers or Workers()

    def run(self, thresholds: np.ndarray, key: int, lifetimes: range, measure_error: bool = False) -> np.ndarray:
        """TOTALS by lifetime and row of (psi1, psi2, aged count).

        A lifetime's random numbers follow from `key` and its own number alone, so all rows share them, and
        no figure depends on how rows or lifetimes are divided.
        """
        parts = []
        for start in range(0, len(thresholds), _CANDIDATES_AT_ONCE):
            rows = thresholds[start : start + _CANDIDATES_AT_ONCE]
            candidates = np.zeros(len(rows), arrays.CANDIDATE)
            candidates["psi1"], candidates["psi2"], candidates["aged_count"] = rows.T
            totals = np.zeros((len(lifetimes), len(rows)), arrays.TOTALS)
            workspace = _workspace(self.farm, len(rows))
            simulate(self.farm, workspace, candidates, np.uint64(key), lifetimes.start, measure_error, totals)
            parts.append(totals)
        return parts[0] if len(parts) == 1 else np.hstack(parts)

    def in_blocks(self, work: Callable[[range], T], candidates: int, lifetimes: int) -> list[T]:
        """`work` on short consecutive ranges of lifetimes, in parallel."""
        # The draws of a lifetime cost about as much as ten candidates.
        per_lifetime = (candidates + 10) * self.farm.steps * (len(self.farm.basic_cost) + 100)
        if per_lifetime * lifetimes < _WORK_PER_CALL / 4:
            return [work(range(lifetimes))]
        return self.workers.map(work, self.workers.split(lifetimes, max(1, int(_WORK_PER_CALL / per_lifetime))))


def build_farm(instance: StrategyInstance) -> Farm:
    uncertainty, shocks = instance.uncertainty, instance.shocks
    prediction, effort, lives = uncertainty.prediction, uncertainty.effort, uncertainty.lives
    slots = _slots(instance)
    padding = -len(slots) % arrays.SLOT_MULTIPLE
    step_days = instance.years * calendar.DAYS_PER_YEAR / instance.decision_points
    days = np.arange(instance.decision_points + 1) * step_days
    exposed = np.flatnonzero(np.repeat([each.exposed_to_shocks for each in instance.components], instance.turbines))
    harmful = shocks.critical_probability + shocks.influential_probability if shocks else 0.0
    shocks_by = (days / calendar.DAYS_PER_MONTH / shocks.scale_months) ** shocks.shape if shocks else 0 * days
    kept_age = np.array([_quality_cells(mean, uncertainty.quality.variance) for mean in instance.repair_factors])
    kinds = {"weibull": arrays.WEIBULL_OF_ANY_SHAPE, "uniform": arrays.UNIFORM, "normal": arrays.NORMAL}
    lowest_shape, highest_shape = (lives.lowest_shape or 1.0, lives.highest_shape or 1.0) if lives else (1.0, 1.0)

    def padded(name: str) -> np.ndarray:
        return np.pad(slots[name], (0, padding)).astype(np.float32)

    return Farm(
        slots=slots,
        steps=instance.decision_points,
        step_days=float(step_days),
        life_kind=kinds[lives.distribution] if lives else arrays.WEIBULL,
        lowest_shape=float(lowest_shape),
        shape_range=float(highest_shape - lowest_shape),
        predicts_exactly=not any(value for _, value in prediction),
        error_mean=np.float32(prediction.mean),
        error_mean_slope=np.float32(prediction.mean_slope),
        error_deviation=np.float32(prediction.deviation),
        error_deviation_slope=np.float32(prediction.deviation_slope),
        repairs_vary=bool(uncertainty.quality.variance) or any(value for _, value in effort),
        kept_age_table=kept_age.astype(np.float32),
        log_removed_age_table=np.log1p(-kept_age).astype(np.float32),
        cost_exponent=np.float32(instance.cost_exponent),
        cost_exponent_deviation=np.float32(effort.cost_exponent_deviation),
        time_exponent=np.float32(instance.time_exponent),
        time_exponent_deviation=np.float32(effort.time_exponent_deviation),
        preventive_cost=padded("preventive_cost"),
        preventive_hours=padded("preventive_hours"),
        basic_cost=padded("basic_cost"),
        basic_hours=padded("basic_hours"),
        all_basic_cost=float(slots["basic_cost"].sum()),
        all_basic_hours=float(slots["basic_hours"].sum()),
        exposed_slots=exposed,
        harmful_shocks=np.diff(shocks_by, prepend=0) * harmful * len(exposed),
        critical_share=shocks.critical_probability / harmful if shocks and harmful else 0.0,
        shock_ageing=np.array(shocks.age_increase if shocks else [], dtype=np.float32),
        hourly=_hourly(instance, slots, days),
        mobilisation_cost=_mobilisation_costs(instance),
        mobilisation_days=float(instance.vessel_of(instance.crews.corrective).mobilisation_days),
        energy_by_month=calendar.running_total(instance, 24 * calendar.monthly_power(instance)),
    )


def _slots(instance: StrategyInstance) -> np.ndarray:
    slots = np.zeros((len(instance.components), instance.turbines), arrays.SLOT)
    slots["turbine"] = np.arange(instance.turbines)
    for row, component in zip(slots, instance.components, strict=True):
        row["start_age"] = component.age
        row["life_first"], row["life_second"] = _life_parameters(instance, component)
        for action in ("corrective", "preventive", "basic"):
            for name in (f"{action}_cost", f"{action}_hours"):
                row[name] = getattr(component, name)
    return slots.ravel()


def _life_parameters(instance: StrategyInstance, component: Component) -> tuple[float, float]:
    lives, mean = instance.uncertainty.lives, component.mean_life
    if lives is None:
        return component.weibull_scale, component.weibull_shape
    if lives.half_width is not None:
        return mean * (1 - lives.half_width), mean * (1 + lives.half_width)
    return mean, lives.deviation_days or 0.0


def _quality_cells(mean: float, variance: float) -> np.ndarray:
    """The mean of a Beta distribution within each of its equally likely cells. Their mean is exact."""
    cells = 2**arrays.QUALITY_CELL_BITS
    # A narrower spread is lost in single precision.
    if variance < 1e-12:
        return np.full(cells, mean)
    from scipy.special import betainc, betaincinv

    size = mean * (1 - mean) / variance - 1
    alpha, beta = mean * size, (1 - mean) * size
    edges = betaincinv(alpha, beta, np.arange(cells + 1) / cells)
    means = cells * mean * np.diff(betainc(alpha + 1, beta, edges))
    # Where a U-shaped density crowds edges closer than floats can tell, the edges decide.
    return np.clip(np.clip(means, edges[:-1], edges[1:]), 0, 1 - 1e-7)


def _hourly(instance: StrategyInstance, slots: np.ndarray, days: np.ndarray) -> np.ndarray:
    major_share = np.mean((1 - np.array(instance.repair_factors)) ** instance.time_exponent)
    preventive = slots["preventive_hours"].mean()
    typical_hours = (
        slots["corrective_hours"].mean(),
        preventive,
        preventive * major_share,
        slots["basic_hours"].mean(),
    )
    hourly = np.zeros((len(days), len(typical_hours)), arrays.HOURLY)
    for column, (_, crew), hours in zip(hourly.T, instance.crews, typical_hours, strict=True):
        vessel = instance.vessel_of(crew)
        stretch, daily_loss = calendar.job_conditions(instance, vessel, hours, days)
        days_charged = stretch / instance.shift_hours
        column["vessel_cost"] = days_charged * vessel.day_rate
        column["technician_cost"] = days_charged * crew.technicians * instance.technician_day_rate
        column["production_loss"] = days_charged * daily_loss
        column["weather_hours"] = 24 * (stretch - 1) / instance.shift_hours
    return hourly


def _mobilisation_costs(instance: StrategyInstance) -> np.ndarray:
    vessels = [instance.vessel_of(crew) for _, crew in instance.crews]
    used = ({each for bit, each in enumerate(vessels) if actions >> bit & 1} for actions in range(2 ** len(vessels)))
    return np.array([math.fsum(vessel.mobilisation_cost for vessel in each) for each in used])


def _workspace(farm: Farm, candidates: int) -> Workspace:
    slots, levels = len(farm.basic_cost), len(farm.kept_age_table)
    cached = min(farm.steps, max(1, _REPAIR_CACHE_BYTES // (12 * levels * slots))) if farm.repairs_vary else 1
    replaced, words = _aligned(slots, np.uint8), _aligned(slots, np.uint64)
    return Workspace(
        used=_aligned((candidates, slots)),
        wear=_aligned((candidates, slots)),
        life_number=_aligned((candidates, slots), np.int32),
        first_used=_aligned(slots),
        first_wear=_aligned(slots),
        remembered_lives=np.zeros((slots, arrays.LIVES_REMEMBERED), arrays.REMEMBERED_LIFE),
        error_gain=_aligned(slots),
        error_offset=_aligned(slots),
        shocks=np.zeros(len(farm.exposed_slots), arrays.SHOCK),
        shock_place=np.zeros(slots, np.int64),
        cached_cycle=np.zeros(cached, np.int64),
        kept_age=_aligned((cached, levels, slots)),
        extra_cost=_aligned((cached, levels, slots)),
        repair_hours=_aligned((cached, levels, slots)),
        predicted=_aligned(slots),
        replaced=replaced,
        replaced_words=replaced.view(np.uint64),
        stopped_for=np.zeros(farm.slots["turbine"].max() + 1),
        random_words=words,
        random_halves=words.view(np.uint32),
        normals=_aligned(2 * slots),
        log_removed_age=_aligned(slots),
    )


def _aligned(shape: int | tuple[int, ...], dtype: type = np.float32) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)
