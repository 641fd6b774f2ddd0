"""Parts: when a step has its own, and the spares that the farm keeps.

A mode's *spares* are its parts that no job has taken, on the shelf or on order. Each stands in `World.spares` as the
minute from which it is on the shelf, or from which that is not yet paid for.
"""

from moo_owf.simulation.arrays import NEVER, PART_ORDER, ModeState, SlotState, StepState, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.kernels.agenda import day_of, wake_at_midnight
from moo_owf.simulation.kernels.tools import called, inlined, note


@inlined
def ordered_part_due(slot: SlotState, step: StepState, opens: int) -> int:
    """When a step that opens at `opens` has its part, if it takes no spare."""
    if step.has_main_part and slot.own_part != NEVER:
        return max(opens, slot.own_part)
    if step.is_planned and step.number == 0:
        return max(opens, step.lead_days * DAY)
    return (day_of(opens + DAY - 1) + step.lead_days) * DAY if step.lead_days else opens


@inlined
def takes_a_spare(slot: SlotState, step: StepState) -> bool:
    """Planned work orders its own."""
    return (step.needs_a_spare or (step.has_main_part and slot.own_part != NEVER)) and not step.is_planned


@inlined
def first_spare(world: World, mode: ModeState) -> int:
    """The index in `World.spares` of the first of a mode's spares, if it has any."""
    first = mode.spares_base
    for index in range(first + 1, first + mode.spares):
        if world.spares[index] < world.spares[first]:
            first = index
    return first


@inlined
def add_spare(world: World, mode: ModeState, due: int) -> None:
    """A part is ordered, or given back by its job."""
    world.spares[mode.spares_base + mode.spares] = due
    mode.spares += 1


@called
def obtain_part(world: World, slot: SlotState, now: int) -> None:
    """Set when a step that has just opened is ready. A job takes the first spare, and one is ordered if that is due."""
    farm, step, mode = world.farm, world.steps[slot.step], world.modes[slot.mode]
    due, is_own = ordered_part_due(slot, step, now), step.has_main_part and slot.own_part != NEVER
    from_shelf = takes_a_spare(slot, step) and due > now
    if is_own or not from_shelf or mode.spares <= mode.stock:
        if from_shelf:
            add_spare(world, mode, due)
        if step.lead_days and not is_own:
            ordered = due - step.lead_days * DAY if step.is_planned and step.number == 0 else now
            note(world, PART_ORDER, ordered, min(due, farm.end), slot.asset, slot.mode, -1, due < farm.end)
    if from_shelf:
        first = first_spare(world, mode)
        mode.spares -= 1
        due, world.spares[first] = world.spares[first], world.spares[mode.spares_base + mode.spares]
        mode.shelf_minutes += max(0, now - due)
    if is_own:
        slot.own_part = NEVER
    slot.ready = max(now, due)
    if due > now:
        farm.next_parts = min(farm.next_parts, due)
        wake_at_midnight(farm, due)


@inlined
def stock_the_shelves(world: World) -> None:
    """At the start: today's spares are there, and any more that the decision keeps are ordered."""
    farm = world.farm
    for number in range(len(world.modes)):
        mode = world.modes[number]
        for spare in range(max(mode.stock, mode.stock_today)):
            due = 0 if spare < mode.stock_today else mode.lead_days * DAY
            add_spare(world, mode, due)
            if due:
                note(world, PART_ORDER, 0, min(due, farm.end), -1, number, -1, due < farm.end)


@inlined
def book_shelf_time(world: World, mode: ModeState, now: int) -> None:
    """Bring `shelf_minutes` up to now."""
    for index in range(mode.spares_base, mode.spares_base + mode.spares):
        mode.shelf_minutes += max(0, now - world.spares[index])
        world.spares[index] = max(now, world.spares[index])
