"""The records that the kernels read and change. Times are minutes from the lifetime's start.

Places in other arrays are unsigned, which spares Numba's check for negative indices. Sets are bit masks.
"""

from typing import Any, NamedTuple

import numpy as np

from moo_owf.problems.logistics.model.limits import MAX_STEPS, MAX_VESSEL_CLASSES, MAX_YEARS

NONE = 2**32 - 1  # as a place
NEVER = 2**40  # as a time
STEP_WORDS = MAX_STEPS // 64
LARGE_TEAM = 12  # with room for so many technicians, no step is ruled out unseen

# The first four events are the kinds of job.
EVENTS = ("repair", "replacement", "major_repair", "service", "missed_service", "visit", "stop", "order", "charter")
REPAIR, REPLACEMENT, MAJOR_REPAIR, SERVICE, MISSED_SERVICE, VISIT, STOP, ORDER, CHARTER = range(len(EVENTS))
CAUSES = ("weather", "vessel", "crew", "parts", "work")
WEATHER, VESSEL, CREW, PARTS, WORK = range(len(CAUSES))
RUNNING, WAITING = 5, 6  # with PARTS and WORK, the states of an asset
STOPS = ("never", "visits", "until_done")
STOPS_NEVER, STOPS_FOR_VISITS, STOPS_UNTIL_DONE = range(len(STOPS))


def _record(whole: str = "", real: str = "", places: str = "", flags: str = "", **others: Any) -> np.dtype:
    kinds = ((whole, np.int64), (real, np.float64), (places, np.uint32), (flags, np.bool_))
    fields = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*fields, *others.items()], align=True)


_STEP_SET = (np.int64, STEP_WORDS)

FARM_RECORD = _record(
    whole="""
        end days turbines review_days step_words
        weather_offset free_technicians open_jobs logged
        present_classes open_classes just_opened prompt_classes last_judges next_window next_parts
        next_service next_order next_forecast
        down down_minutes down_minutes_booked
    """,
    real="lost_share lost_energy energy_so_far",
    places="agenda_leaves",
    flags="started_first replacements_are_planned has_thresholds logging may_dispatch",
    queued_steps=_STEP_SET,
    begun_steps=_STEP_SET,
    spent_steps=_STEP_SET,  # whose jobs are all too late or too long for the windows that are open
    unjudged_steps=_STEP_SET,  # for which an asset began to wait in this minute
    steps_by_team=(np.int64, (LARGE_TEAM + 1, STEP_WORDS)),  # those that need at most so many technicians
    downtime_by_cause=(np.int64, len(CAUSES)),
    downtime_by_month=(np.int64, 12),
    backlog_by_year=(np.int64, MAX_YEARS),
)
ASSET_RECORD = _record(
    # While it runs, its clock reads the time less `clock`; while it stands, `clock` itself.
    whole="clock visit_end stopped_at open_jobs state weight judgement",
    # `derated` is the least output among its failed modes that leave any. `grid` is the share that the plant passes.
    real="output derated grid share",
    # `links` lists a plant item's turbines, or a turbine's plant items. `cut_by` is the first that cuts it off.
    places="lives_base lives_leaves first_link last_link cut_by first_stopper visited blamed blamed_step",
)
SLOT_RECORD = _record(
    # Its age is its asset's clock less `age_zero`. `renewed` is when its last renewal was called for.
    whole="age_zero life lives_drawn renewed renewal_expected job_opened step_opened ready remaining",
    real="prediction",
    places="asset mode leaf step vessel previous next next_stopper",
    flags="begun stopping",
    key=np.uint64,
)
MODE_RECORD = _record(
    whole="months due done missed replacements major_repairs downtime backlog overdue",
    real="scale shape mean_life output age_factor repair_factor prediction_error psi1 psi2 material",
    places="first_slot last_slot",
    flags="fails monitored",
    first_step=(np.uint32, 4),  # by kind of job
)
STEP_RECORD = _record(
    whole="""
        kind stops minutes least_minutes technicians lead_days class_set class_count queued begun
        fresh_weight fresh_cause judged_weight judged_cause judgements
    """,
    real="material",
    # Its queue is a ring through a spare slot, `anchor`. `hint` is the job last put back, if it is still there.
    places="next_step anchor hint",
    classes=(np.uint8, MAX_VESSEL_CLASSES),
)
VESSEL_RECORD = _record(
    whole="""
        teams seats smallest_team largest_team uses_pool transit transfer
        present planned busy_teams busy_seats held_teams held_seats peak_teams peak_seats
        sailed opens closes next_change judged_room
        mobilisation_days charter_days extension_days trigger_jobs trigger_all trigger_minutes bridged_days
        hired_from arrival next_booking waiting oldest
        days days_used mobilisations charters visits
    """,
    places="run",
    flags="holds_teams finishes_jobs on_request hired overstays",
    waiting_by_kind=(np.int64, 4),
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
    """All that one lifetime works on. The arrays up to `days` change, and are reset for the next."""

    farm: Any  # one FARM_RECORD
    assets: np.ndarray
    slots: np.ndarray  # by mode and then asset, followed by the steps' anchors
    modes: np.ndarray
    steps: np.ndarray  # by rank
    vessels: np.ndarray
    trees: np.ndarray  # the agenda of all assets, then each asset's own failures
    days: np.ndarray
    months: np.ndarray  # of each day, from 0
    runs: np.ndarray  # of workable hours, class after class, in minutes of the weather
    energy: np.ndarray  # a turbine's MWh up to each hour of the weather
    links: np.ndarray
    services: np.ndarray  # by day; like the next two, it ends with a record that never comes
    orders: np.ndarray  # by day
    forecasts: np.ndarray  # the same orders, by forecast day
    log: np.ndarray
