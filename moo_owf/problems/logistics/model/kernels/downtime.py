"""Which mode and which cause each minute of downtime is put down to.

An asset that stands has a weight: the turbines that deliver nothing because of it. A total of weight × time is kept
by subtracting weight × now when a spell begins and adding it when it ends, so the passing of time costs nothing.
The assets that wait for one step are relabelled together: those that were waiting at its last judgement share one
cause, and those that came since share another.
"""

import numpy as np

from moo_owf.problems.logistics.model.arrays import (
    CREW,
    NONE,
    PARTS,
    RUNNING,
    VESSEL,
    WAITING,
    WEATHER,
    WORK,
    World,
)
from moo_owf.problems.logistics.model.kernels.room import free_seats, largest_team_now, steps_of
from moo_owf.problems.logistics.model.kernels.tools import Record, as_place, as_whole, called, inlined, lowest


@inlined
def charge(world: World, asset: Record, weight: int, now: int) -> None:
    """From now on, put `weight` more turbines down to what an asset that stands is waiting for."""
    cause = asset.state
    if cause == WAITING:
        step = world.steps[asset.blamed_step]
        if asset.judgement == step.judgements:
            step.fresh_weight += weight
            cause = step.fresh_cause
        else:
            step.judged_weight += weight
            cause = step.judged_cause
    world.farm.downtime_by_cause[as_place(cause)] -= weight * now
    world.modes[world.slots[asset.blamed].mode].downtime -= weight * now


@inlined
def blame(world: World, asset: Record, now: int) -> None:
    """Put an asset's downtime down to the job that has stopped it longest, and to what that job waits for."""
    farm, place, state, step = world.farm, asset.first_stopper, as_whole(RUNNING), as_place(NONE)
    if place != NONE:
        slot = world.slots[place]
        step = slot.step
        if asset.visited != NONE:
            state = WORK
        elif slot.ready > now:
            state = PARTS
            farm.next_parts = min(farm.next_parts, slot.ready)
        else:
            state = WAITING
    if state == asset.state and step == asset.blamed_step:
        return
    if asset.state != RUNNING:
        charge(world, asset, -asset.weight, now)
    asset.state, asset.blamed, asset.blamed_step = state, place, step
    if state != RUNNING:
        asset.judgement = world.steps[step].judgements
        farm.unjudged_steps[step >> 6] |= as_whole(state == WAITING) << (step & 63)
        charge(world, asset, asset.weight, now)


@inlined
def _relabel(farm: Record, step: Record, cause: int, now: int) -> None:
    weight = step.fresh_weight + step.judged_weight
    farm.downtime_by_cause[step.fresh_cause] += step.fresh_weight * now
    farm.downtime_by_cause[step.judged_cause] += step.judged_weight * now
    farm.downtime_by_cause[cause] -= weight * now
    step.fresh_weight, step.judged_weight, step.judged_cause = 0, weight, cause
    step.judgements += 1


@called
def blame_absent_vessels(farm: Record, steps: np.ndarray, now: int) -> None:
    """After a class came or left: a step waits for a vessel if none of its classes is there, and else for weather."""
    for place in range(len(steps)):
        step = steps[place]
        cause = WEATHER if step.class_set & farm.present_classes else VESSEL
        if cause != step.fresh_cause:
            _relabel(farm, step, cause, now)
            step.fresh_cause = cause


@inlined
def judge_waiting(farm: Record, steps: np.ndarray, vessels: np.ndarray, now: int) -> None:
    """After dispatch: say why the classes that could take jobs at this minute have left some behind.

    A step is only looked at if the answer can have changed, or if an asset has just begun to wait for it.
    """
    judges = farm.open_classes & (farm.prompt_classes | farm.just_opened)
    changed, farm.last_judges = judges ^ farm.last_judges, judges
    if not judges:
        return
    classes = judges
    while classes:
        place = lowest(classes)
        classes &= classes - 1
        vessel = vessels[place]
        room = _telling(vessel, free_seats(vessel)) << 16 | _telling(vessel, largest_team_now(farm, vessel))
        changed |= as_whole(room != vessel.judged_room) << place
        vessel.judged_room = room
    for word in range(farm.step_words):
        waiting = farm.queued_steps[word] & (farm.unjudged_steps[word] | steps_of(vessels, changed, word))
        farm.unjudged_steps[word] = 0
        while waiting:
            step = steps[64 * word + lowest(waiting)]
            waiting &= waiting - 1
            if step.class_set & judges:
                _relabel(farm, step, _obstacle(farm, vessels, step, judges), now)


@inlined
def _telling(vessel: Record, room: int) -> int:
    """The same number for amounts of room that none of a class's steps can tell apart."""
    return min(room, vessel.largest_team) + 1 if room >= vessel.smallest_team else 0


@inlined
def _obstacle(farm: Record, vessels: np.ndarray, step: Record, judges: int) -> int:
    classes, cause = step.class_set & judges, as_whole(VESSEL)
    while classes:
        vessel = vessels[lowest(classes)]
        classes &= classes - 1
        if largest_team_now(farm, vessel) >= step.technicians:
            return WEATHER
        if free_seats(vessel) >= step.technicians:
            cause = CREW
    return cause
