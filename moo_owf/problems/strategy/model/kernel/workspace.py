"""The kernel's scratch space, and the choices that change its speed but none of its results."""

import math
from statistics import NormalDist

import numpy as np

from moo_owf.problems.strategy.model.kernel import arrays
from moo_owf.problems.strategy.model.kernel.arrays import Farm, Workspace
from moo_owf.problems.strategy.model.kernel.lanes import LANES, ROW
from moo_owf.problems.strategy.model.kernel.renewals import LIVES_REMEMBERED

_BYTES_FOR_STEPS = 32 * 2**20
_FEWEST_THAT_SHARE_ERRORS = 4
_UNUSUAL_SHARE_OF_STEPS = 0.2
_EVERY_STEP_IS_UNUSUAL = -1.0


def new_workspace(farm: Farm, candidates: int, measure_error: bool) -> Workspace:
    """Scratch space for one thread and this many candidates."""
    slots, exposed = len(farm.start_steps), len(farm.shocks.exposed_slots)
    steps_at_once = int(np.clip(_BYTES_FOR_STEPS // (8 * slots + arrays.SHOCK.itemsize * exposed), 1, farm.steps))
    return Workspace(
        steps_at_once=steps_at_once,
        used=_aligned((candidates, slots)),
        wear=_aligned((candidates, slots)),
        life_number=_aligned((candidates, slots), np.uint16),
        first_wear=_aligned(slots),
        lives=arrays.LifeMemory(
            newest=np.zeros(slots, np.uint16),
            wear=_aligned((LIVES_REMEMBERED, slots)),
            wanted=np.zeros(slots, np.uint32),
            keys=np.zeros(slots, np.uint64),
            chances=_aligned(slots, np.int32),
            cells=_aligned(slots, np.int32),
            shapes=_aligned(slots),
            drawn=_aligned(slots),
        ),
        errors=_error_table(farm, steps_at_once, candidates, measure_error),
        repairs=arrays.RepairTable(
            _aligned(3 * farm.repairs.bands * slots), _aligned(slots, np.int32), _aligned(slots, np.int32)
        ),
        shocks=arrays.ShockList(
            entries=np.zeros(steps_at_once * exposed + 1, arrays.SHOCK),
            entry=np.zeros(slots, np.uint32),
            struck=np.zeros(steps_at_once, arrays.STRUCK),
            critical=np.zeros(farm.steps + 1, bool),
        ),
        members=np.zeros(candidates, np.uint32),
        replaced=np.zeros(slots // 64, np.uint64),
        repaired=np.zeros(slots // 64, np.uint64),
        listed=_aligned(slots + LANES, np.int32),
        failed_turbines=np.zeros(slots, np.uint16),
        stopped_for=np.zeros(farm.components.slots["turbine"].max() + 1),
    )


def _error_table(farm: Farm, steps_at_once: int, candidates: int, measured: bool) -> arrays.ErrorTable:
    slots = len(farm.start_steps)
    shared = not farm.error.exact and (measured or candidates >= _FEWEST_THAT_SHARE_ERRORS)
    rows = _aligned((steps_at_once if shared else 1, 2 * slots))
    rows[:, :slots] = 1  # with exact predictions, these gains stay
    return arrays.ErrorTable(
        shared=shared,
        measured=measured,
        usual_reach=np.float32(_EVERY_STEP_IS_UNUSUAL if measured else _usual_reach(slots, shared)),
        rows=rows,
        bits=_aligned(slots, np.int32),
        shares=_aligned(slots + ROW),
        reach=_aligned(farm.steps + LANES),
        next_unusual=np.zeros(farm.steps + 1, np.int32),
    )


def _usual_reach(slots: int, shared: bool) -> float:
    """A shared table knows each step's largest normal number, and another only the largest radius of its pairs."""
    if shared:
        return NormalDist().inv_cdf(1 - _UNUSUAL_SHARE_OF_STEPS / slots)
    return math.sqrt(-2 * math.log(_UNUSUAL_SHARE_OF_STEPS / (slots / 2)))


def _aligned(shape: int | tuple[int, ...], dtype: type = np.float32) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(np.atleast_1d(shape).tolist()) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    start = -memory.ctypes.data % 64
    return memory[start : start + size].view(dtype).reshape(shape)
