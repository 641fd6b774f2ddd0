"""Which cause each minute of waiting is put down to. The rest of the downtime is work.

An asset that stands has a weight: the turbines that deliver nothing because of it. A total of weight × time is kept
by subtracting weight × now when a spell begins and adding it when it ends, so the passing of time costs nothing.
The assets that wait for one step are relabelled together: those that were waiting when its cause was last found share
one cause, and those that came since share another.
"""

from moo_owf.simulation.arrays import (
    AWAITS_PARTS,
    CREW,
    FRESH,
    LABELLED,
    NONE,
    PARTS,
    TOW_IN,
    VESSEL,
    WEATHER,
    AssetState,
    FarmState,
    StepState,
    VesselState,
    World,
)
from moo_owf.simulation.kernels.port import has_berth
from moo_owf.simulation.kernels.tools import called, free_seats, inlined, largest_team_now, lowest, steps_of


@inlined
def charge_wait(world: World, asset: AssetState, weight: int, now: int) -> None:
    """From now on, put `weight` more turbines down to what an asset is waiting for."""
    cause = PARTS
    if asset.awaited != AWAITS_PARTS:
        step = world.steps[asset.awaited]
        group = FRESH if asset.labelling == step.labellings else LABELLED
        step.weights[group] += weight
        cause = step.causes[group]
    world.farm.downtime_by_cause[cause] -= weight * now


@inlined
def begin_wait(world: World, asset: AssetState, now: int) -> None:
    """An asset that stands without a visit waits for the job that has stopped it longest."""
    farm, slot, weight, cause = world.farm, world.slots[asset.first_stopper], asset.weight, PARTS
    if slot.ready > now:
        asset.awaited = AWAITS_PARTS
    else:
        step = world.steps[slot.step]
        asset.awaited, asset.labelling, cause = slot.step, step.labellings, step.causes[FRESH]
        step.weights[FRESH] += weight
        if step.class_set & farm.immediate_and_open:
            farm.steps_to_label[step.word] |= step.bit
            farm.needs_dispatch = True
    farm.downtime_by_cause[cause] -= weight * now


@inlined
def end_wait(world: World, asset: AssetState, now: int) -> None:
    """A visit begins on an asset that waited, or its parts have come."""
    charge_wait(world, asset, -asset.weight, now)
    asset.awaited = NONE


@inlined
def _relabel(farm: FarmState, step: StepState, cause: int, now: int) -> None:
    fresh, labelled = step.weights[FRESH], step.weights[LABELLED]
    farm.downtime_by_cause[step.causes[FRESH]] += fresh * now
    farm.downtime_by_cause[step.causes[LABELLED]] += labelled * now
    farm.downtime_by_cause[cause] -= (fresh + labelled) * now
    step.weights[FRESH], step.weights[LABELLED], step.causes[LABELLED] = 0, fresh + labelled, cause
    step.labellings += 1


@called
def blame_absent_vessels(world: World, now: int) -> None:
    """After a class came or left: a step waits for a vessel if none of its classes is there, and else for weather."""
    for rank in range(len(world.steps)):
        step = world.steps[rank]
        cause = WEATHER if step.class_set & world.farm.present_classes else VESSEL
        if cause != step.causes[FRESH]:
            _relabel(world.farm, step, cause, now)
            step.causes[FRESH] = cause


@inlined
def label_waiting(world: World, now: int) -> None:
    """After dispatch: say why the classes that could take jobs at this minute have left some behind.

    A class that takes jobs all through its window has the last word, over one whose window has just opened.
    A step is only looked at if the answer can have changed, or if an asset has just begun to wait for it.
    """
    farm, vessels = world.farm, world.vessels
    if not farm.immediate_and_open | farm.just_opened:
        return
    classes, changed = farm.immediate_and_open, 0
    while classes:
        vessel = vessels[lowest(classes)]
        classes &= classes - 1
        room = _room_level(vessel, free_seats(vessel)) << 16 | _room_level(vessel, largest_team_now(farm, vessel))
        changed |= vessel.bit * (room != vessel.labelled_room)
        vessel.labelled_room = room
    for word in range(farm.step_words):
        waiting = farm.steps_to_label[word] | steps_of(vessels, changed, word)
        waiting &= farm.queued_steps[word] & farm.stopping_steps[word]
        farm.steps_to_label[word] = 0
        while waiting:
            step = world.steps[64 * word + lowest(waiting)]
            waiting &= waiting - 1
            deciding = step.class_set & farm.immediate_and_open
            deciding = deciding if deciding else step.class_set & farm.just_opened
            if deciding:
                _relabel(farm, step, _obstacle(world, step, deciding), now)
    farm.just_opened = 0


@inlined
def _room_level(vessel: VesselState, room: int) -> int:
    """The same number for amounts of room that none of a class's steps can tell apart."""
    return min(room, vessel.largest_team) + 1 if room >= vessel.smallest_team else 0


@inlined
def _obstacle(world: World, step: StepState, deciding: int) -> int:
    if step.leg == TOW_IN and not has_berth(world, step):
        return VESSEL
    has_seats, has_team = False, False
    while deciding:
        vessel = world.vessels[lowest(deciding)]
        deciding &= deciding - 1
        has_seats |= free_seats(vessel) >= step.technicians
        has_team |= largest_team_now(world.farm, vessel) >= step.technicians
    return WEATHER if has_team else CREW if has_seats else VESSEL
