"""The records that the kernels read and change. Times are minutes from the lifetime's start.

Places in other arrays are unsigned, which spares Numba's check for negative indices. Sets are bit masks.
"""

from typing import Any, NamedTuple

import numpy as np

from moo_owf.simulation.limits import MAX_STEPS, MAX_VESSEL_CLASSES, MAX_YEARS

NONE = 2**32 - 1  # as a place
NEVER = 2**40  # as a time
LAST_KEY = 2**62  # as an entry of a tree or of the ring of finishes
AWAITS_PARTS = NONE - 1  # in place of the step that an asset waits for
RUNS_IN_A_LEAP = 16  # a class that was away finds its window in such leaps, so as many runs pad its last
STEP_WORDS = MAX_STEPS // 64
LARGE_TEAM = 12  # with room for so many technicians, no step is ruled out unseen

# The first four events are the kinds of job.
EVENTS = ("repair", "replacement", "major_repair", "service", "missed_service", "visit", "stop", "order", "charter")
REPAIR, REPLACEMENT, MAJOR_REPAIR, SERVICE, MISSED_SERVICE, VISIT, STOP, ORDER, CHARTER = range(len(EVENTS))
CAUSES = ("weather", "vessel", "crew", "parts", "work")
WEATHER, VESSEL, CREW, PARTS, WORK = range(len(CAUSES))
FRESH, JUDGED = range(2)  # the two groups of assets that wait for a step
STOPS = ("never", "visits", "until_done")
STOPS_NEVER, STOPS_FOR_VISITS, STOPS_UNTIL_DONE = range(len(STOPS))


def _record(whole: str = "", real: str = "", places: str = "", flags: str = "", **others: Any) -> np.dtype:
    kinds = ((whole, np.int64), (real, np.float64), (places, np.uint32), (flags, np.bool_))
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*fields, *others.items()], align=True)


_STEP_SET = (np.int64, STEP_WORDS)

# A class is `watched` while its windows are followed, and `prompt` if it takes a step as soon as that is ready.
FARM_RECORD = _record(
    whole="""
        end days turbines review_days step_words
        weather_offset free_technicians open_jobs logged
        present_classes watched_classes open_classes just_opened prompt_classes prompt_and_open requested_classes
        next_window next_midnight next_parts next_review
        down down_minutes down_minutes_booked
    """,
    real="lost_share lost_energy energy_so_far",
    places="next_turn next_service next_order next_forecast finishes_first finishes_end",
    # A minute `needs_attention` if a job may start, a cause may change or an earlier midnight is due. It `watches_room`
    # while a team that comes free can have such an effect.
    flags="started_first replacements_are_planned logging needs_attention watches_room",
    # A step may linger in these three sets until its queue is next served.
    queued_steps=_STEP_SET,
    begun_steps=_STEP_SET,
    hopeful_steps=_STEP_SET,  # that have a job that could start, or could with more room
    unjudged_steps=_STEP_SET,  # whose waiting assets may need another cause
    stopping_steps=_STEP_SET,  # that can keep an asset waiting
    steps_by_team=(np.int64, (LARGE_TEAM + 1, STEP_WORDS)),  # those that need at most so many technicians
    downtime_by_cause=(np.int64, len(CAUSES)),
    downtime_by_month=(np.int64, 12),
    backlog_by_year=(np.int64, MAX_YEARS),
)
ASSET_RECORD = _record(
    # While it runs, its clock reads the time less `clock`; while it stands, `clock` itself.
    whole="clock stopped_at weight judgement",
    # `derated` is the least output among its failed modes that leave any. `grid` is the share that the plant passes.
    real="output derated grid share",
    # `links` lists a plant item's turbines, or a turbine's plant items. `cut_by` is the first that cuts a turbine
    # off; an item has its own place there. `awaited` is the step that it stands for, while it has no visit.
    places="place leaf lives_base lives_leaves first_link last_link cut_by first_stopper visited awaited",
    flags="passed_over",  # whether its visit has kept another of its jobs from starting
    key=np.uint64,
)
SLOT_RECORD = _record(
    # Its age is its asset's clock less `age_zero`. `renewed` is when its last renewal was called for. `turn` orders
    # a queue: it is the minute at which the step opened, and then the asset.
    whole="age_zero life lives_drawn renewed renewal_expected job_opened turn ready remaining",
    real="prediction",
    places="asset mode leaf step vessel previous next next_stopper",
    flags="begun stopping",
    key=np.uint64,
)
MODE_RECORD = _record(
    whole="months due missed downtime backlog overdue",
    real="scale shape mean_life output age_factor repair_factor prediction_error psi1 psi2 material",
    places="first_slot last_slot",
    flags="fails monitored",
    # By kind of job.
    first_step=(np.uint32, 4),
    finished=(np.int64, 4),
)
STEP_RECORD = _record(
    # It is `bit` of `word` in a set of steps. `begun` counts the jobs in its queue that were begun.
    whole="""
        bit stops minutes least_minutes technicians lead_days class_set first_class class_count begun judgements
    """,
    real="material",
    places="kind word next_step anchor",  # its queue is a ring through the spare slot `anchor`
    flags="renews sets_age",  # whether its job leaves a new part, and whether the job's end draws the next life
    # Of the FRESH and the JUDGED.
    weights=(np.int64, 2),
    causes=(np.uint32, 2),
    classes=(np.uint8, MAX_VESSEL_CLASSES),
)
VESSEL_RECORD = _record(
    # It takes steps that were ready by `ready_by`, which is negative unless it is present in an open window.
    whole="""
        bit teams seats smallest_team largest_team uses_pool transit transfer
        present planned all_teams all_seats busy_teams busy_seats peak_day peak_teams peak_seats
        sailed opens closes ready_by next_change judged_room
        mobilisation_days charter_days extension_days trigger_jobs trigger_all trigger_minutes bridged_days
        hired_from arrival next_booking waiting waiting_replacements oldest
        days days_used mobilisations charters visits
    """,
    # The visits that will end with its window are a chain of slots from the spare slot `anchor` to `last_unfinished`.
    places="run anchor last_unfinished",
    flags="holds_teams finishes_jobs hired overstays",
    steps=_STEP_SET,
)
# By day and class.
DAY_RECORD = _record(flags="booked closed no_orders", planned=np.int32)
RUN_RECORD = _record(start=np.int32, end=np.int32)
SERVICE_RECORD = _record(whole="day", places="mode")
# Planned replacements: on `day`, of those slots that were last renewed by `renewed_by`.
ORDER_RECORD = _record(whole="day forecast_day renewed_by", places="mode first_slot last_slot")
LOG_RECORD = _record(whole="event start end asset mode vessel", flags="finished")


class World(NamedTuple):
    """All that one lifetime works on. The arrays up to `days` change; they lie in `memory`, which resets them all."""

    farm: Any  # one FARM_RECORD
    modes: np.ndarray
    vessels: np.ndarray
    assets: np.ndarray
    slots: np.ndarray  # by mode and then asset, followed by the anchors of the steps and of the classes
    steps: np.ndarray  # by rank
    trees: np.ndarray  # one of all assets' next failures, then one of each asset's slots
    finishes: np.ndarray  # a ring of the visits that will finish their steps
    days: np.ndarray
    memory: np.ndarray
    months: np.ndarray  # of each day, from 0
    turns: np.ndarray  # the days after the first on which a month begins or a planned count changes, and the end
    runs: np.ndarray  # of workable hours, class after class, in minutes of the weather
    energy: np.ndarray  # a turbine's MWh up to each hour of the weather
    links: np.ndarray
    services: np.ndarray  # by day; like the next two, it ends with a record that never comes
    orders: np.ndarray  # by day
    forecasts: np.ndarray  # the same orders, by forecast day
    log: np.ndarray

    def moved_to(self, memory: np.ndarray) -> "World":
        """The same world with its changing arrays laid out in `memory`, whatever that holds."""
        views, first = [], 0
        for array in self[:_CHANGING]:
            views.append(np.ndarray(array.shape, array.dtype, memory, first))
            first += array.nbytes
        return World(*views, memory, *self[_CHANGING + 1 :])  # type: ignore[call-arg, arg-type]

    def packed(self) -> "World":
        """A copy whose changing arrays lie in one new memory."""
        return self.moved_to(np.concatenate([array.ravel().view(np.int64) for array in self[:_CHANGING]]))

    def totals_record(self) -> np.dtype:
        """The first part of the memory, which holds all totals when a lifetime ends."""
        by_mode, by_class = (MODE_RECORD, self.modes.shape), (VESSEL_RECORD, self.vessels.shape)
        return np.dtype([("farm", FARM_RECORD), ("modes", *by_mode), ("vessels", *by_class)])


_CHANGING = World._fields.index("memory")
