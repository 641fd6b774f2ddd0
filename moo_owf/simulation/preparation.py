"""From an instance to the kernel's records as they are before a lifetime begins, whatever the decision."""

from typing import cast

import numpy as np

from moo_owf.simulation import arrays
from moo_owf.simulation.arrays import (
    LAST_KEY,
    NONE,
    AssetState,
    FarmState,
    ModeState,
    SlotState,
    StepState,
    VesselState,
    World,
)
from moo_owf.simulation.clock import DAY, HOUR, YEAR, months_of, rounded
from moo_owf.simulation.instance import ListedStep, LogisticsInstance
from moo_owf.simulation.records import Table
from moo_owf.simulation.windows import Climate
from moo_owf.simulation.work import TURBINE, FailureMode

_KINDS = {"repair": arrays.REPAIR, "replace": arrays.REPLACEMENT, "major": arrays.MAJOR_REPAIR, "job": arrays.SERVICE}
_UNLIMITED_SEATS = 2**40


def empty_world(instance: LogisticsInstance, climate: Climate) -> World:
    """The farm without vessels, crew or preventive work; `schedule.with_decision` adds those."""
    modes = _modes(instance)
    steps = _steps(instance, modes)
    slots = _slots(instance, modes, steps)
    assets, links = _assets(instance)
    farm = _farm(instance, steps)
    tree_size = _lay_out_trees(instance, assets, slots, modes)
    months = months_of(instance.start_day, instance.days).astype(np.uint8)
    return World(
        farm=farm,
        assets=assets,
        slots=slots,
        modes=modes,
        steps=steps,
        vessels=_vessels(instance, climate, steps, len(slots)),
        trees=np.append(-1, np.full(tree_size - 1, LAST_KEY)),
        finishes=np.append(LAST_KEY, np.zeros(2 ** (len(assets) + 1).bit_length() - 1, np.int64)),
        days=arrays.VesselDay.table(instance.days, len(instance.vessels)),
        memory=np.zeros(0, np.int64),
        months=months,
        change_days=np.append(1 + np.flatnonzero(np.diff(months)), instance.days),
        runs=cast(Table[arrays.Run], np.concatenate(climate.runs)),
        energy=climate.energy,
        links=links,
        services=arrays.ServiceOpening.table(0),
        orders=arrays.PlannedOrder.table(0),
        forecasts=arrays.PlannedOrder.table(0),
        log=arrays.LogEntry.table(0),
    ).packed()


def _step_set(members: np.ndarray) -> np.ndarray:
    return np.packbits(np.pad(members, (0, 64 * arrays.STEP_WORDS - len(members))), bitorder="little").view("<i8")


def _farm(instance: LogisticsInstance, steps: Table[StepState]) -> FarmState:
    farm, switches = FarmState.table(1)[0], instance.switches
    farm.days, farm.end, farm.turbines = instance.days, instance.days * DAY, instance.turbines
    farm.review_days, farm.started_first = instance.review_days, switches.started_first
    farm.step_words = (len(steps) + 63) // 64
    farm.steps_by_team[:] = [_step_set(steps["technicians"] <= size) for size in (*range(arrays.LARGE_TEAM), np.inf)]
    farm.stopping_steps[:] = _step_set(steps["stops"] == arrays.STOPS_UNTIL_DONE)
    immediate = [switches.same_shift or not instance.sails_daily(vessel) for vessel in instance.vessels]
    farm.immediate_classes = sum(is_immediate << index for index, is_immediate in enumerate(immediate))
    return farm


def _modes(instance: LogisticsInstance) -> Table[ModeState]:
    modes = ModeState.table(len(instance.modes))
    sizes = np.array([len(instance.assets_of(mode)) for mode in instance.modes], int)
    modes["last_slot"] = np.cumsum(sizes)
    modes["first_slot"] = modes["last_slot"] - sizes
    for record, mode in zip(modes, instance.failures, strict=False):
        record.fails, record.monitored = True, mode.prediction_error is not None
        record.scale, record.mean_life = mode.scale_years * YEAR, mode.mean_life_years * YEAR
        record.shape, record.prediction_error = mode.weibull_shape, mode.prediction_error or 0
        record.output, record.age_factor = mode.output, mode.age_factor
        record.repair_factor = mode.repair_factor
    return modes


def _stops_by_failing(listed: ListedStep) -> bool:
    return listed.job == "repair" and isinstance(listed.mode, FailureMode) and listed.mode.output == 0


def _rank(listed: ListedStep) -> tuple[int, bool, float]:
    return -1 if _stops_by_failing(listed) else _KINDS[listed.job], listed.mode.asset == TURBINE, listed.step.hours


def _steps(instance: LogisticsInstance, modes: Table[ModeState]) -> Table[StepState]:
    """In order of rank. It also tells `modes` where their jobs begin."""
    ranked = sorted(instance.steps(), key=_rank)
    ranks = {(listed.mode.name, listed.job, listed.number): rank for rank, listed in enumerate(ranked)}
    numbers = {mode.name: number for number, mode in enumerate(instance.modes)}
    steps = StepState.table(len(ranked))
    indices = np.arange(len(steps))
    steps["word"], steps["bit"] = indices // 64, 1 << indices % 64
    steps["head"], steps["causes"] = modes["last_slot"].max(initial=0) + indices, arrays.VESSEL
    for rank, (record, listed) in enumerate(zip(steps, ranked, strict=True)):
        step, job, classes = listed.step, listed.mode.jobs[listed.job], instance.classes_for(listed.step)
        until_done = len(job.steps) > 1 or listed.job in ("replace", "major") or _stops_by_failing(listed)
        record.stops = arrays.STOPS_UNTIL_DONE if until_done else arrays.STOPS.index(job.stops)
        record.kind, record.minutes = _KINDS[listed.job], step.minutes
        record.least_minutes = instance.least_visit_minutes(step)
        record.technicians, record.lead_days, record.material = step.technicians, step.lead_days, step.material
        record.classes[: len(classes)], record.class_count = classes, len(classes)
        record.class_set, record.first_class = sum(1 << each for each in classes), 1 << classes[0]
        if isinstance(listed.mode, FailureMode):
            record.renews = listed.job == "replace" or (listed.job == "repair" and listed.mode.age_factor == 0)
            record.sets_age = not _stops_by_failing(listed)
        record.next_step = ranks.get((listed.mode.name, listed.job, listed.number + 1), NONE)
        if listed.number == 0:
            modes["first_step"][numbers[listed.mode.name], _KINDS[listed.job]] = rank
    return steps


def _slots(instance: LogisticsInstance, modes: Table[ModeState], steps: Table[StepState]) -> Table[SlotState]:
    slots = SlotState.table(modes["last_slot"].max(initial=0) + len(steps) + len(instance.vessels))
    slots["previous"] = slots["next"] = np.arange(len(slots))
    for number, (record, mode) in enumerate(zip(modes, instance.modes, strict=True)):
        own = slots[record.first_slot : record.last_slot]
        own["asset"], own["mode"] = instance.assets_of(mode), number
        if isinstance(mode, FailureMode):
            own["age_zero"] = own["renewed"] = [-rounded(age * YEAR) for age in mode.age_years]
    return slots


def _assets(instance: LogisticsInstance) -> tuple[Table[AssetState], np.ndarray]:
    turbines = instance.turbines
    assets = AssetState.table(turbines + len(instance.plant))
    assets["number"] = np.arange(len(assets))
    assets["cut_by"][turbines:] = assets["number"][turbines:]
    assets["weight"][:turbines] = 1
    assets["share"][turbines:] = [item.share for item in instance.plant]
    linked: list[list[int]] = [[] for _ in range(turbines)]
    for index, item in enumerate(instance.plant, turbines):
        linked.append(list(range(turbines) if item.cuts is None else item.cuts))
        for turbine in linked[index]:
            linked[turbine].append(index)
    sizes = np.array([len(each) for each in linked])
    assets["last_link"] = np.cumsum(sizes)
    assets["first_link"] = assets["last_link"] - sizes
    return assets, np.array([other for each in linked for other in each], np.uint32)


def _lay_out_trees(
    instance: LogisticsInstance, assets: Table[AssetState], slots: Table[SlotState], modes: Table[ModeState]
) -> int:
    """Give the farm and each asset a tournament tree, and each failure slot a leaf. Returns their size."""
    counts = np.zeros(len(assets), int)
    for record in modes[: len(instance.failures)]:
        own = slots[record.first_slot : record.last_slot]
        own["leaf"] = counts[own["asset"]]
        counts[own["asset"]] += 1
    leaves = np.array([1 << (max(1, int(count)) - 1).bit_length() for count in (len(assets), *counts)])
    ends = np.cumsum(2 * leaves)
    assets["leaf"], assets["lives_leaves"], assets["lives_base"] = leaves[0] + assets["number"], leaves[1:], ends[:-1]
    slots["leaf"] += assets["lives_leaves"][slots["asset"]]
    return int(ends[-1])


def _vessels(instance: LogisticsInstance, climate: Climate, steps: Table[StepState], slots: int) -> Table[VesselState]:
    vessels = VesselState.table(len(instance.vessels))
    vessels["bit"] = 1 << np.arange(len(vessels))
    vessels["head"] = vessels["last_unfinished"] = np.arange(slots - len(vessels), slots)
    vessels["run"] = np.cumsum([0, *map(len, climate.runs[:-1])])
    for index, (record, vessel) in enumerate(zip(vessels, instance.vessels, strict=True)):
        record.teams, record.seats = vessel.teams, vessel.seats or _UNLIMITED_SEATS
        record.uses_pool, record.mobilisation_days = not vessel.own_crew, vessel.mobilisation_days
        record.transit, record.transfer = instance.transit_minutes(vessel), rounded(vessel.transfer_hours * HOUR)
        record.finishes_jobs = vessel.finishes_jobs
        record.holds_teams = instance.sails_daily(vessel) and not instance.switches.second_jobs
        # The idle days that cost no more than a new mobilisation.
        idle_days = vessel.mobilisation_cost / vessel.day_rate if vessel.day_rate else np.inf
        record.bridged_days = int(min(idle_days, vessel.mobilisation_days))
        own = steps["class_set"] >> index & 1 == 1
        sizes = steps["technicians"][own].tolist() or [0]
        record.steps, record.smallest_team, record.largest_team = _step_set(own), min(sizes), max(sizes)
    return vessels
