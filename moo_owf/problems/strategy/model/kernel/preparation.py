"""From an instance to the arrays that the kernel reads."""

import math
from statistics import NormalDist

import numpy as np

from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.problems.strategy.model import calendar
from moo_owf.problems.strategy.model.instance import StrategyInstance
from moo_owf.problems.strategy.model.kernel import arrays
from moo_owf.problems.strategy.model.kernel.arrays import Farm, LifeLaw, PredictionError
from moo_owf.problems.strategy.model.uncertainty import Lives, Prediction
from moo_owf.problems.strategy.model.work import Component

_GAMMA_POINTS = 2_048


def build_farm(instance: StrategyInstance) -> Farm:
    """Work out all that depends on neither the strategy nor the random numbers, once for a run."""
    uncertainty, shocks = instance.uncertainty, instance.shocks
    effort = uncertainty.effort
    slots, parts = _slots(instance), _parts(instance)
    padding = -len(slots) % arrays.SLOT_MULTIPLE
    step_days = instance.years * DAYS_PER_YEAR / instance.decision_points
    days = np.arange(instance.decision_points + 1) * step_days
    exposed = np.flatnonzero(np.repeat([each.exposed_to_shocks for each in instance.components], instance.turbines))
    harmful = shocks.critical_probability + shocks.influential_probability if shocks else 0.0
    shocks_by = (days / DAYS_PER_MONTH / shocks.scale_months) ** shocks.shape if shocks else 0 * days
    kept_age = np.array([quality_cells(mean, uncertainty.quality.variance) for mean in instance.repair_factors])

    def padded(name: str) -> np.ndarray:
        return np.pad(parts[name][slots["part"]], (0, padding)).astype(np.float32)

    return Farm(
        slots=slots,
        parts=parts,
        start_age=np.array(
            [np.broadcast_to(each.age, instance.turbines) for each in instance.components], float
        ).ravel(),
        steps=instance.decision_points,
        step_days=float(step_days),
        lives=life_law(uncertainty.lives),
        error=_prediction_error(uncertainty.prediction, len(slots)),
        repairs_vary=bool(uncertainty.quality.variance) or any(value for _, value in effort),
        kept_age_table=kept_age.astype(np.float32),
        cost_exponent=np.float32(instance.cost_exponent),
        cost_exponent_deviation=np.float32(effort.cost_exponent_deviation),
        time_exponent=np.float32(instance.time_exponent),
        time_exponent_deviation=np.float32(effort.time_exponent_deviation),
        preventive_cost=padded("preventive_cost"),
        preventive_hours=padded("preventive_hours"),
        basic_cost=padded("basic_cost"),
        basic_hours=padded("basic_hours"),
        all_basic_cost=float(instance.turbines * parts["basic_cost"].sum()),
        all_basic_hours=float(instance.turbines * parts["basic_hours"].sum()),
        exposed_slots=exposed,
        harmful_shocks=np.diff(shocks_by, prepend=0) * harmful * len(exposed),
        critical_share=shocks.critical_probability / harmful if shocks and harmful else 0.0,
        shock_ageing=np.array(shocks.age_increase if shocks else [], dtype=np.float32),
        hourly=_hourly(instance, parts, days),
        mobilisation_cost=_mobilisation_costs(instance),
        mobilisation_days=float(instance.vessel_of(instance.crews.corrective).mobilisation_days),
        energy_by_month=calendar.running_total(instance, 24 * calendar.monthly_power(instance)),
    )


def _slots(instance: StrategyInstance) -> np.ndarray:
    slots = np.zeros(instance.farm_components, arrays.SLOT)
    slots["part"], slots["turbine"] = np.divmod(np.arange(len(slots)), instance.turbines)
    return slots


def _parts(instance: StrategyInstance) -> np.ndarray:
    parts = np.zeros(len(instance.components), arrays.PART)
    for part, component in zip(parts, instance.components, strict=True):
        part["life_first"], part["life_second"] = life_parameters(instance, component)
        for action in ("corrective", "preventive", "basic"):
            for name in (f"{action}_cost", f"{action}_hours"):
                part[name] = getattr(component, name)
    return parts


def life_parameters(instance: StrategyInstance, component: Component) -> tuple[float, float]:
    """The two figures from which `draw_life` draws this component's lives; see PART."""
    lives, mean = instance.uncertainty.lives, component.mean_life
    if lives is None:
        return math.log(component.weibull_scale), component.weibull_shape
    if lives.half_width is not None:
        return mean * (1 - lives.half_width), mean * (1 + lives.half_width)
    return (mean, lives.deviation_days) if lives.deviation_days else (math.log(mean), 0.0)


def life_law(lives: Lives | None) -> LifeLaw:
    """The family of all lives, with a table of the gamma function over its range of shapes."""
    kinds = {"weibull": arrays.WEIBULL_OF_ANY_SHAPE, "uniform": arrays.UNIFORM, "normal": arrays.NORMAL}
    lowest, highest = (lives.lowest_shape or 1.0, lives.highest_shape or 1.0) if lives else (1.0, 1.0)
    inverse_shapes, spacing = np.linspace(1 / highest, 1 / lowest + 1e-6, _GAMMA_POINTS, retstep=True)
    return LifeLaw(
        kind=kinds[lives.distribution] if lives else arrays.WEIBULL,
        lowest_shape=float(lowest),
        shape_range=float(highest - lowest),
        log_gamma=np.array([math.lgamma(1 + each) for each in inverse_shapes]),
        first_inverse_shape=1 / highest,
        cells_per_inverse_shape=float(1 / spacing),
    )


def _prediction_error(prediction: Prediction, slots: int) -> PredictionError:
    # Where "ordinary" ends changes the speed alone. This leaves about one decision point in ten beyond it.
    score = NormalDist().inv_cdf(1 - 0.2 / (slots + arrays.SLOT_MULTIPLE))
    return PredictionError(
        exact=not any(value for _, value in prediction),
        **{name: np.float32(value) for name, value in prediction},
        ordinary_fixed=np.float32(prediction.mean + score * prediction.deviation),
        ordinary_sloped=np.float32(prediction.mean_slope + score * prediction.deviation_slope),
    )


def quality_cells(mean: float, variance: float) -> np.ndarray:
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


def _hourly(instance: StrategyInstance, parts: np.ndarray, days: np.ndarray) -> np.ndarray:
    major_share = np.mean((1 - np.array(instance.repair_factors)) ** instance.time_exponent)
    preventive = parts["preventive_hours"].mean()
    typical_hours = (
        parts["corrective_hours"].mean(),
        preventive,
        preventive * major_share,
        parts["basic_hours"].mean(),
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
