"""The plain arrays that the kernel reads and fills. A slot is one component of one turbine."""

from typing import NamedTuple

import numpy as np

# Slots are padded to a multiple of this, so that no loop has a remainder. The padding's age is not a number.
SLOT_MULTIPLE = 64
NO_STEP = 1_000_000  # later than any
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
# Some of the 64 slots of a word of marks, whose basic repairs take equally long.
BASIC_WORK = _record(word=np.uint64, slots=np.uint64, hours=np.float64)
CANDIDATE = _record(
    psi1=np.float32,
    psi2=np.float32,
    band_width=np.float32,
    bands_per_life=np.float32,
    aged_count=np.int32,
    watch_level=np.float32,
    watched_from=np.int32,  # the step at which a component may first be at the watch level
    step=np.int32,  # the last one looked at
    cycles=np.int32,
    last_cycle=np.int32,
    next_shock=np.uint32,  # its index in the list
)
# A step that has a harmful shock, its key, and the uniform numbers of its first two arrivals.
STRUCK = _record(step=np.uint32, key=np.uint64, **_reals("first second"))
# What hits one slot in one step: influential shocks, and the share of the step before a critical one (2 if none).
SHOCK = _record(step=np.int32, slot=np.uint32, count=np.float32, breaks_after=np.float32)


class LifeLaw(NamedTuple):
    """The family of distributions from which all lives are drawn. Each component's own parameters are in PART."""

    kind: int
    lowest_shape: float
    shape_range: float
    # log gamma(1 + x) at evenly spaced x = 1 / shape.
    log_gamma: np.ndarray
    first_inverse_shape: float
    cells_per_inverse_shape: float


class Components(NamedTuple):
    """What each slot holds, and how long it lasts."""

    slots: np.ndarray  # SLOT, without padding
    parts: np.ndarray  # PART, a record for each kind of component
    start_age: np.ndarray  # by slot, in days
    lives: LifeLaw
    log_gamma: np.ndarray  # that of `lives` in single precision, with padding
    step_days: float
    log_step_days: float


class PredictionError(NamedTuple):
    """The parameters of `uncertainty.prediction`."""

    exact: bool
    mean: np.float32
    mean_slope: np.float32
    deviation: np.float32
    deviation_slope: np.float32


class Repairs(NamedTuple):
    """The law of major repairs."""

    vary: bool
    bands: int
    outcomes: np.ndarray  # for one cell and band after the other: the kept age, two shares and padding
    # By padded slot.
    preventive_cost: np.ndarray
    preventive_hours: np.ndarray
    basic_cost: np.ndarray


class Shocks(NamedTuple):
    """The law of harmful shocks, which are the critical and the influential ones."""

    exposed_slots: np.ndarray
    expected: np.ndarray  # in the whole farm, by step
    chance_of_none: np.ndarray
    critical_share: float
    ageing: np.ndarray  # for the aged, each band and the young


class Prices(NamedTuple):
    """What a cycle's work and stops are charged at."""

    basic_work: np.ndarray  # BASIC_WORK
    all_basic_cost: float
    all_basic_hours: float
    hourly: np.ndarray  # HOURLY, by step and action
    mobilisation_cost: np.ndarray  # by the set of actions in a cycle, a bit for each
    mobilisation_days: float  # of the vessel for corrective work
    energy_by_month: np.ndarray  # a turbine's MWh until each month boundary of a year


class Farm(NamedTuple):
    """An instance as the kernel reads it. A step is the time between two decision points."""

    steps: int
    step_days: float
    start_steps: np.ndarray  # the starting age by padded slot
    components: Components
    error: PredictionError
    repairs: Repairs
    shocks: Shocks
    prices: Prices


class LifeMemory(NamedTuple):
    """The lives drawn so far in a lifetime, and room to draw more."""

    newest: np.ndarray  # by slot, the highest number drawn
    wear: np.ndarray  # by the remainder of that number, and slot
    wanted: np.ndarray  # slots
    # For each of them.
    keys: np.ndarray
    chances: np.ndarray
    cells: np.ndarray
    shapes: np.ndarray
    drawn: np.ndarray


class ErrorTable(NamedTuple):
    """The errors of prediction in the steps at hand."""

    shared: bool  # then each step has a row; otherwise there is one, which is drawn when needed
    measured: bool  # whether their sizes are added up
    usual_reach: np.float32  # it changes the speed alone
    rows: np.ndarray
    bits: np.ndarray
    shares: np.ndarray  # the true ones, by slot
    # By step.
    reach: np.ndarray
    next_unusual: np.ndarray


class RepairTable(NamedTuple):
    """The major repairs of one round of cycles."""

    outcomes: np.ndarray
    # By slot.
    cells: np.ndarray
    bands: np.ndarray


class ShockList(NamedTuple):
    """The harmful shocks in the steps at hand."""

    entries: np.ndarray  # SHOCK
    entry: np.ndarray  # the index of each slot's latest one
    struck: np.ndarray  # STRUCK
    critical: np.ndarray  # by step, whether any is


class Workspace(NamedTuple):
    """One thread's scratch arrays. None grows with the number of lifetimes."""

    steps_at_once: int  # whose shocks and errors are held
    # By candidate and slot: the share of life used at the last cycle, its growth a step, and lives so far.
    used: np.ndarray
    wear: np.ndarray
    life_number: np.ndarray
    first_wear: np.ndarray
    lives: LifeMemory
    errors: ErrorTable
    repairs: RepairTable
    shocks: ShockList
    members: np.ndarray  # the candidates of a round
    # Within a cycle.
    replaced: np.ndarray  # marks, in words
    repaired: np.ndarray
    listed: np.ndarray  # marked slots
    failed_turbines: np.ndarray  # one entry for each failure
    stopped_for: np.ndarray  # by turbine, in steps
