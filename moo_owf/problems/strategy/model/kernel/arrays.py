"""The plain arrays that the kernel reads and fills. A slot is one component of one turbine."""

from typing import NamedTuple

import numpy as np

# Slots are padded to a multiple of this, so that the vector loops have no scalar remainder.
SLOT_MULTIPLE = 64
LIVES_REMEMBERED = 16
QUALITY_CELL_BITS = 12
CORRECTIVE, PREVENTIVE, MAJOR, BASIC = range(4)
WEIBULL, WEIBULL_OF_ANY_SHAPE, UNIFORM, NORMAL = range(4)


def _record(**fields: object) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)  # type: ignore[arg-type]


def _reals(names: str) -> dict[str, type]:
    return dict.fromkeys(names.split(), np.float64)


# The sums over one lifetime of the farm under one strategy.
TOTALS = _record(
    **_reals("material_cost vessel_cost technician_cost mobilisation_cost"),
    **_reals("production_loss waiting_hours work_hours weather_hours"),
    **_reals("failure_cycles incident_cycles ageing_cycles failures preventive_replacements major_repairs"),
    **_reals("prediction_error predictions"),
)
SLOT = _record(turbine=np.uint16, part=np.uint16)
PART = _record(
    **_reals("corrective_cost preventive_cost basic_cost corrective_hours preventive_hours basic_hours"),
    # Weibull: log scale and shape. Any shape: log mean. Uniform: the ends. Normal: mean and deviation.
    **_reals("life_first life_second"),
)
# What an hour of an action brings about when it is ordered at one decision point.
HOURLY = _record(**_reals("vessel_cost technician_cost production_loss weather_hours"))
CANDIDATE = _record(
    psi1=np.float32,
    band_width=np.float32,
    aged_count=np.int32,
    watch_level=np.float32,
    quiet_steps=np.float32,
    cycles=np.int32,
    last_cycle=np.int32,
)
SHOCK = _record(slot=np.int64, count=np.int64, breaks_after=np.float64)
REMEMBERED_LIFE = _record(lifetime=np.uint64, number=np.int32, wear=np.float32)


class LifeLaw(NamedTuple):
    """The family of distributions from which all lives are drawn. Each component's own parameters are in PART."""

    kind: int
    lowest_shape: float
    shape_range: float
    # log gamma(1 + x) at evenly spaced x = 1 / shape.
    log_gamma: np.ndarray
    first_inverse_shape: float
    cells_per_inverse_shape: float


class PredictionError(NamedTuple):
    """The parameters of `uncertainty.prediction`, and the size up to which an error counts as ordinary."""

    exact: bool
    mean: np.float32
    mean_slope: np.float32
    deviation: np.float32
    deviation_slope: np.float32
    # At most decision points no error in the farm has a larger fixed or sloped part than these.
    ordinary_fixed: np.float32
    ordinary_sloped: np.float32


class Farm(NamedTuple):
    """An instance as the kernel reads it. A step is the time between two decision points."""

    slots: np.ndarray  # SLOT, without padding
    parts: np.ndarray  # PART, a record for each kind of component
    start_age: np.ndarray  # by slot, in days
    steps: int
    step_days: float
    lives: LifeLaw
    error: PredictionError
    # Major repairs. The table holds a value for each level and equally likely cell.
    repairs_vary: bool
    kept_age_table: np.ndarray
    cost_exponent: np.float32
    cost_exponent_deviation: np.float32
    time_exponent: np.float32
    time_exponent_deviation: np.float32
    # By padded slot, for the vector loops.
    preventive_cost: np.ndarray
    preventive_hours: np.ndarray
    basic_cost: np.ndarray
    basic_hours: np.ndarray
    all_basic_cost: float
    all_basic_hours: float
    exposed_slots: np.ndarray
    harmful_shocks: np.ndarray  # expected in the whole farm, by step
    critical_share: float  # of the harmful ones
    shock_ageing: np.ndarray
    hourly: np.ndarray  # HOURLY, by step and action
    mobilisation_cost: np.ndarray  # by the set of actions in a cycle, a bit for each
    mobilisation_days: float  # of the vessel for corrective work
    energy_by_month: np.ndarray  # a turbine's MWh until each month boundary of a year


class Workspace(NamedTuple):
    """One thread's scratch arrays. None grows with the horizon or the number of lifetimes."""

    # By candidate and slot: the share of life used at the last cycle, its growth a step, and lives so far.
    used: np.ndarray
    wear: np.ndarray
    life_number: np.ndarray
    # By slot, shared by all candidates.
    first_used: np.ndarray
    first_wear: np.ndarray
    remembered_lives: np.ndarray
    error_gain: np.ndarray  # the predicted share is used * gain + offset
    error_offset: np.ndarray
    shocks: np.ndarray
    shock_place: np.ndarray
    # Repair outcomes by cached cycle number, level and slot. Any cycle's can be drawn again.
    cached_cycle: np.ndarray
    kept_age: np.ndarray
    extra_cost: np.ndarray  # over a basic repair
    repair_hours: np.ndarray
    watched: np.ndarray  # the candidates for which a cycle may be due
    # Within a cycle.
    predicted: np.ndarray
    replaced: np.ndarray  # a byte for each slot
    replaced_words: np.ndarray  # the same memory, eight slots at a time
    failed_turbines: np.ndarray  # one entry for each failure
    stopped_for: np.ndarray  # by turbine, in steps
    random_bits: np.ndarray
    normals: np.ndarray
    log_removed_age: np.ndarray
