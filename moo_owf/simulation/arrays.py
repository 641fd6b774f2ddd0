"""The state that the kernels read and change. `invariants.py` says what must hold between its fields.

Times are minutes from the lifetime's start, unless a name says days. A set of classes is a bit mask, and a set of
steps is several. An *asset* is a turbine or a plant item, and a *slot* one failure mode or service of one asset.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from moo_owf.simulation.limits import MAX_STEPS, MAX_VESSEL_CLASSES, MAX_YEARS
from moo_owf.simulation.records import Index, Record, Table

NONE = 2**32 - 1  # as an Index
NEVER = 2**40  # as a time or a day
AWAITS_PARTS = NONE - 1  # in place of the step that an asset waits for
RUNS_IN_A_LEAP = 16  # a class that was away finds its window in such leaps, so as many runs pad its last
STEP_WORDS = MAX_STEPS // 64
LARGE_TEAM = 12  # with room for so many technicians, no step is ruled out unseen

# A key is a time shifted left by so many bits, with an asset or a slot in those, so one comparison orders by both.
ASSET_BITS, SLOT_BITS = 14, 20
ASSET_MASK, SLOT_MASK = 2**ASSET_BITS - 1, 2**SLOT_BITS - 1
LAST_KEY = 2**62

# The first four events are the kinds of job.
EVENTS = ("repair", "replacement", "major_repair", "service", "missed_service", "visit", "stop", "order", "charter")
REPAIR, REPLACEMENT, MAJOR_REPAIR, SERVICE, MISSED_SERVICE, VISIT, STOP, ORDER, CHARTER = range(len(EVENTS))
CAUSES = ("weather", "vessel", "crew", "parts", "work")
WEATHER, VESSEL, CREW, PARTS, WORK = range(len(CAUSES))
FRESH, LABELLED = range(2)  # the assets that began to wait for a step since its cause was last found, and the others
STOPS = ("never", "visits", "until_done")
STOPS_NEVER, STOPS_FOR_VISITS, STOPS_UNTIL_DONE = range(len(STOPS))

StepSet = Annotated[np.ndarray, (np.int64, STEP_WORDS)]


class FarmState(Record):
    """All that exists once. A class is *immediate* if it takes a step as soon as that is ready."""

    end: int  # of the lifetime
    days: int  # in the lifetime
    turbines: int  # the first assets
    review_days: int  # between reviews of the thresholds
    step_words: int  # that a set of steps needs
    weather_offset: int  # the minute of the weather at which the lifetime begins
    now: int  # the minute of the latest event
    free_technicians: int  # in the pool
    open_jobs: int  # on all assets
    logged: int  # events so far, even beyond the log's length

    present_classes: int  # with a vessel at the farm
    watched_classes: int  # whose windows are followed: those present, or with a team still out
    open_classes: int  # present, and in a window
    just_opened: int  # classes whose window opened at this minute
    immediate_classes: int  # all but the port-based ones that only take what was ready when they sailed
    immediate_and_open: int  # both of those
    requested_classes: int  # with a vessel on request

    next_window: int = NEVER  # when a watched class's window next opens or closes
    next_midnight: int  # at which anything is due; the others are skipped
    next_parts: int = NEVER  # no later than the next delivery
    next_review: int = NEVER  # a day

    down: int  # turbines that deliver nothing
    down_minutes: int  # their time so far, less `down` × now
    down_minutes_booked: int  # to the months that are over
    lost_share: float  # of one turbine's output, summed over the farm
    lost_energy: float  # MWh
    energy_so_far: float  # the reading of `World.energy` up to which that is booked

    next_change: Index  # in `World.change_days`
    next_service: Index  # in `World.services`
    next_order: Index  # in `World.orders`
    next_forecast: Index  # in `World.forecasts`
    finishes_first: Index  # the soonest entry of `World.finishes`
    finishes_end: Index  # one past its latest

    started_first: bool  # begun jobs are dispatched before all others
    replacements_are_planned: bool  # by a calendar or by dated orders
    logging: bool  # whether events are counted and logged
    checking: bool  # whether the kernel pauses after each event
    paused: bool  # whether it has, so that the next call goes on
    needs_dispatch: bool  # a job may start, or a cause of downtime change, at this minute
    watches_room: bool  # a team that comes free can have such an effect

    # A step may linger in the first three sets until its queue is next served.
    queued_steps: StepSet  # with a job in their queue
    begun_steps: StepSet  # with a begun job there
    startable_steps: StepSet  # with a job that could start, or could with more room
    steps_to_label: StepSet  # whose waiting assets may need another cause
    stopping_steps: StepSet  # that can keep an asset waiting
    steps_by_team: Annotated[np.ndarray, (np.int64, (LARGE_TEAM + 1, STEP_WORDS))]  # needing at most so many people

    downtime_by_cause: Annotated[np.ndarray, (np.int64, len(CAUSES))]  # turbine-minutes; see kernels/downtime.py
    downtime_by_month: Annotated[np.ndarray, (np.int64, 12)]  # from January
    backlog_by_year: Annotated[np.ndarray, (np.int64, MAX_YEARS)]  # the jobs open at its end


class AssetState(Record):
    """A turbine or a plant item."""

    clock: int  # while it stands, the minutes that it has run; while it runs, the time less those
    stopped_at: int  # when its latest stop began
    weight: int  # the turbines that deliver nothing if it stands
    labelling: int  # its awaited step's `labellings` when it began to wait
    output: float = 1  # the share that it gives now
    derated: float = 1  # the least output among its failed modes that leave any
    grid: float = 1  # of a turbine: the share of its output that the plant passes
    share: float  # of a plant item: what its outage takes from each of its turbines
    key: Annotated[int, np.uint64]  # of its random numbers
    number: Index  # its own index
    leaf: Index  # its node in the farm's tree of failures
    lives_base: Index  # where its own tree begins in `World.trees`
    lives_leaves: Index  # of that tree, a power of two
    first_link: Index  # in `World.links`: a plant item's turbines, or a turbine's plant items
    last_link: Index  # one past those
    cut_by: Index = NONE  # the first plant item that cuts a turbine off; an item has its own index
    first_stopper: Index = NONE  # the slot whose job has stopped it longest; NONE while it runs
    visited: Index = NONE  # the slot that a team is working on
    awaited: Index = NONE  # while it stands without a visit: that job's step, or AWAITS_PARTS
    blocks_a_job: bool  # whether its visit has kept another of its jobs from starting


class SlotState(Record):
    """One failure mode or service of one asset, with its open job."""

    age_zero: int  # the reading of its asset's clock at which its age was zero
    life: int  # the age at which it fails
    lives_drawn: int  # so far
    renewed: int  # when its last renewal was called for
    renewal_expected: int = -NEVER  # the latest planned replacement for which a vessel was booked
    job_opened: int  # when its job opened
    queue_key: int = LAST_KEY  # when the job's step opened, and the asset: the order of a queue
    ready: int  # when the step has its parts
    remaining: int  # the step's minutes of work that no visit has taken on
    prediction: float  # the factor by which monitoring misjudges this life
    key: Annotated[int, np.uint64]  # of its random numbers
    asset: Index  # that it belongs to
    mode: Index  # its failure mode or service
    leaf: Index  # its node in the asset's tree of failures
    step: Index = NONE  # the job's open step; NONE without a job
    vessel: Index  # the class that last visited this step, or NONE
    previous: Index  # in the step's queue
    next: Index  # there, or among a class's unfinished visits
    next_stopper: Index  # the slot that stopped the asset next after it, or NONE
    begun: bool  # whether the job has had a visit
    stopping: bool  # whether the job stops the asset now


class ModeState(Record):
    """A failure mode or a service, with its totals."""

    months: int  # the set in which replacements may open
    due: int  # failures, or services that fell due
    missed: int  # services whose predecessor was still open
    downtime: int  # turbine-minutes; see kernels/downtime.py
    backlog: int  # jobs open at the end
    overdue: int  # those of them that are over a year old
    scale: float  # of the Weibull life, in minutes
    shape: float  # of that life
    mean_life: float  # minutes
    output: float  # what a failed asset gives
    age_factor: float  # the share of its age that a repair leaves
    repair_factor: float  # the same for a major repair
    prediction_error: float  # the most by which monitoring misjudges a life
    psi1: float = np.inf  # the share of life from which it is replaced
    psi2: float = np.inf  # the same for a major repair
    material: float  # paid so far
    first_slot: Index  # its slots stand together
    last_slot: Index  # one past them
    fails: bool  # false for a service
    monitored: bool  # whether its life is predicted
    first_step: Annotated[np.ndarray, (np.uint32, 4)]  # by kind of job
    finished: Annotated[np.ndarray, (np.int64, 4)]  # jobs, by kind


class StepState(Record):
    """One step of one kind of job, with the queue of the jobs that await a visit for it."""

    bit: int  # its own in a set of steps
    stops: int  # one of STOPS
    minutes: int  # of work
    least_minutes: int  # of work, for which a visit is made
    technicians: int  # in its team
    lead_days: int  # for its parts
    class_set: int  # the classes that may do it
    first_class: int  # the set of just its first choice
    class_count: int  # the length of `classes`
    begun: int  # jobs in its queue that have had a visit
    labellings: int  # how often the cause of its waiting was found
    material: float  # paid when it ends
    kind: Index  # of its job
    word: Index  # of a set of steps, in which `bit` lies
    next_step: Index = NONE  # of its job
    head: Index  # its queue is a ring through this spare slot
    renews: bool  # whether its job leaves a new part
    sets_age: bool  # whether the job's end draws the next life
    weights: Annotated[np.ndarray, (np.int64, 2)]  # of the FRESH and the LABELLED assets that wait for it
    causes: Annotated[np.ndarray, (np.uint32, 2)]  # to which their waiting is put down
    classes: Annotated[np.ndarray, (np.uint8, MAX_VESSEL_CLASSES)]  # that may do it, by preference


class VesselState(Record):
    """A class of like vessels, with its window, its charter and its totals."""

    bit: int  # its own in a set of classes
    teams: int  # of one vessel
    seats: int  # of one vessel
    smallest_team: int  # among its steps
    largest_team: int  # among its steps
    uses_pool: int  # 1 if its technicians are the farm's, else 0
    transit: int  # from port, one way
    transfer: int  # at the start of a visit

    present: int  # vessels at the farm
    planned: int  # those of them that came without a request
    all_teams: int  # that they carry
    all_seats: int  # that they have
    busy_teams: int  # out on visits, or held until the window closes
    busy_seats: int  # that those teams take
    peak_day: int  # the latest day on which it could work
    peak_teams: int  # the most that were busy on that day
    peak_seats: int  # the same of seats

    sailed: int  # when it left port for its present or next window
    opens: int  # that window's start
    closes: int  # and its end
    ready_by: int = -1  # it takes steps that were ready by then; negative unless its window is open
    next_change: int = NEVER  # when its window opens or closes, if it is watched
    labelled_room: int  # its room when the causes of waiting were last found

    mobilisation_days: int  # from an order to the arrival
    charter_days: int  # of a stay without extension
    extension_days: int  # at most
    trigger_jobs: int  # waiting jobs, other than replacements, that call it
    trigger_all: int  # waiting jobs of any kind that call it
    trigger_minutes: int  # the wait of one job that calls it
    bridged_days: int  # idle days that cost no more than a mobilisation
    hired_from: int  # the first day of the present stay
    arrival: int = NEVER  # the day on which the vessel on order comes
    next_booking: int = NEVER  # the next day for which planned work has booked one
    waiting: int  # open steps that have it as their first choice
    waiting_replacements: int  # those of them that are replacements
    oldest: int = NEVER  # no later than the opening of the oldest of those

    days: int  # paid for, if those present stay to the end
    days_used: int  # before `peak_day`
    mobilisations: int  # planned and requested
    charters: int  # stays on request
    visits: int  # so far

    run: Index  # its next in `World.runs`
    head: Index  # the visits that will end with its window are a chain of slots from this spare one
    last_unfinished: Index  # the end of that chain
    holds_teams: bool  # a team is not free again until the window closes
    finishes_jobs: bool  # its last vessel stays until the steps that it has begun are done
    hired: bool  # a vessel on request is present
    overstays: bool  # one is present only to finish its steps
    steps: StepSet  # that it may do


class VesselDay(Record):
    """One day of one class."""

    booked: bool  # planned work has booked a vessel to arrive
    closed: bool  # by a season or a month
    no_orders: bool  # an order would bring a charter that touches a closed day
    planned: Annotated[int, np.int32]  # vessels that are there without a request


class Run(Record):
    """An unbroken spell of workable hours, in minutes of the weather."""

    start: Annotated[int, np.int32]  # when a vessel can sail
    end: Annotated[int, np.int32]  # when it must be back


RUN_RECORD = Run.dtype()


class ServiceOpening(Record):
    """A service falls due on all its assets."""

    day: int  # of the lifetime
    mode: Index  # the service


class PlannedOrder(Record):
    """Replacements that a calendar or a dated order calls for."""

    day: int  # on which they open
    forecast_day: int  # on which their vessel is booked
    renewed_by: int  # slots that were renewed later are left alone
    mode: Index  # the part
    first_slot: Index  # of those that it covers
    last_slot: Index  # one past them


class LogEntry(Record):
    """A row of `results.EventLog`."""

    event: int  # one of EVENTS
    start: int  # of its span
    end: int  # of its span
    asset: int  # or -1
    mode: int  # or -1
    vessel: int  # or -1
    finished: bool  # whether it ran its course


class World(NamedTuple):
    """All that one lifetime works on. The arrays before `memory` change; they lie in it, so one copy resets them."""

    farm: FarmState
    modes: Table[ModeState]
    vessels: Table[VesselState]
    assets: Table[AssetState]
    slots: Table[SlotState]  # by mode and then asset, followed by the heads of the steps and of the classes
    steps: Table[StepState]  # by rank
    trees: np.ndarray  # keys: a tournament tree of all assets' next failures, then one of each asset's slots
    finishes: np.ndarray  # keys: a sorted ring of the visits that will finish their steps
    days: Table[VesselDay]  # by day and class
    memory: np.ndarray
    months: np.ndarray  # of each day, from 0
    change_days: np.ndarray  # on which a month begins or a planned count changes, after the first; then the end
    runs: Table[Run]  # class after class
    energy: np.ndarray  # a turbine's MWh up to each hour of the weather
    links: np.ndarray  # between turbines and plant items
    services: Table[ServiceOpening]  # by day; like the next two, it ends with a row that never comes
    orders: Table[PlannedOrder]  # by day
    forecasts: Table[PlannedOrder]  # the same, by forecast day
    log: Table[LogEntry]

    def copy(self) -> "World":
        """The same state in a memory of its own. The arrays that never change are shared."""
        return self._laid_out_in(self.memory.copy())

    def packed(self) -> "World":
        """A world of separate arrays, gathered into one memory."""
        return self._laid_out_in(np.concatenate([np.ravel(array).view(np.int64) for array in self._changing]))

    def totals_record(self) -> np.dtype:
        """The first part of the memory, which holds all totals when a lifetime ends."""
        names = ("farm", "modes", "vessels")
        return np.dtype([(name, each.dtype, each.shape) for name, each in zip(names, self._changing, strict=False)])

    @property
    def _changing(self) -> tuple[Any, ...]:
        return self[: self._fields.index("memory")]

    def _laid_out_in(self, memory: np.ndarray) -> "World":
        views: dict[str, Any] = {}
        first = 0
        for name, array in zip(self._fields, self._changing, strict=False):
            # Indexing by () turns the farm's array without dimensions into a record.
            views[name] = np.ndarray(array.shape, array.dtype, memory, first)[()]
            first += array.nbytes
        return self._replace(**views, memory=memory)
