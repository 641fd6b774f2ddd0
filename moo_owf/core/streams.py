"""Named streams of random numbers, so that two uses of one seed never draw the same numbers by accident."""

from enum import Enum

import numpy as np


class Stream(Enum):
    """What random numbers are drawn for. Results depend on these values, so add new ones and change none."""

    KIT_SCENARIOS = 0
    KIT_TUNING_TRIPS = 1
    KIT_FRESH_TRIPS = 2
    KIT_SAILED_TRIPS = 3
    NEXT_PM_LIFETIMES = 4
    NEXT_PM_FLEET = 40
    LOCAL_SEARCH = 5
    CLOSING_SEARCH = 6
    HEURISTIC = 7
    WEATHER = 8
    CLOSED_DAYS = 9
    WORLDS = 25
    RESAMPLED_WORLDS = 26


# A stored figure holds only for the sample that it was measured on, so these keep the seeding of format 1.
# NumPy pads such a list with zeros: [seed, 0] equals the bare seed, which pymoo's algorithms use.
_FORMAT_1_PREFIXES = {
    Stream.KIT_SCENARIOS: (0,),
    Stream.KIT_TUNING_TRIPS: (1,),
    Stream.KIT_FRESH_TRIPS: (2,),
    Stream.KIT_SAILED_TRIPS: (3,),
    Stream.NEXT_PM_LIFETIMES: (),
}


def generator(seed: int, stream: Stream, *position: int) -> np.random.Generator:
    """The random numbers of one stream.

    Parameters
    ----------
    seed
        The run's seed.
    stream
        What the numbers are for.
    position
        Numbers that tell parts of the stream apart, such as a batch or a generation. Never a worker's number.

    Returns
    -------
    A new generator, the same for the same arguments.
    """
    if stream in _FORMAT_1_PREFIXES:
        return np.random.default_rng([seed, *_FORMAT_1_PREFIXES[stream], *position])
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(stream.value, *position)))
