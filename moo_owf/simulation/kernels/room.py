"""What the vessel classes have room for at this minute."""

import numpy as np

from moo_owf.simulation.arrays import LARGE_TEAM
from moo_owf.simulation.kernels.tools import Record, as_place, inlined, lowest


@inlined
def free_seats(vessel: Record) -> int:
    """The seats that a class has for one more team; negative if it can carry no more teams."""
    return vessel.all_seats - vessel.busy_seats if vessel.busy_teams < vessel.all_teams else -1


@inlined
def largest_team_now(farm: Record, vessel: Record) -> int:
    """The most technicians that a class can send out as one more team; negative if it can send none."""
    seats = free_seats(vessel)
    return min(seats, farm.free_technicians) if vessel.uses_pool else seats


@inlined
def has_room(farm: Record, vessel: Record, technicians: int) -> bool:
    """Whether a class can send out one more team of this size."""
    if vessel.busy_teams >= vessel.all_teams or vessel.busy_seats + technicians > vessel.all_seats:
        return False
    return technicians * vessel.uses_pool <= farm.free_technicians


@inlined
def steps_of(vessels: np.ndarray, classes: int, word: int) -> int:
    """One word of the set of steps that any of `classes` may do."""
    steps = 0
    while classes:
        steps |= vessels[lowest(classes)].steps[word]
        classes &= classes - 1
    return steps


@inlined
def steps_with_room(farm: Record, vessels: np.ndarray, word: int) -> int:
    """One word of a set that has every step for which a class in an open window has a team."""
    steps, classes = 0, farm.open_classes
    while classes:
        vessel = vessels[lowest(classes)]
        classes &= classes - 1
        size = largest_team_now(farm, vessel)
        if size >= 0:
            steps |= vessel.steps[word] & farm.steps_by_team[as_place(min(size, LARGE_TEAM)), word]
    return steps
