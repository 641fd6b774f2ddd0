"""A job that has a vessel to itself, followed through the simulator's windows from many times at once.

The tests hold it, minute for minute, to the jobs in the simulator's own log.
"""

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.simulation.clock import HOUR
from moo_owf.simulation.windows import Windows


@kernel
def follow_job(windows: Windows, energy: np.ndarray, ready: np.ndarray, work: float, least_work: float) -> np.ndarray:
    """Make visit after visit until the job is done. Some window must leave time for `least_work`.

    Parameters
    ----------
    windows
        Those of the job's vessel.
    energy
        A turbine's MWh up to the start of each hour of whole years, and to the end of the last.
    ready
        The minutes from which the job is followed.
    work, least_work
        Its minutes, and those that a visit must get done unless it finishes the job.

    Returns
    -------
    Shape (4, times): the start of the first visit, the end of the last, and the minutes and the MWh within visits.
    """
    found = np.zeros((4, len(ready)))
    for job in range(len(ready)):
        now, left, begun, transfer = ready[job], work, np.inf, windows.transfer
        offset = np.floor(now / windows.period) * windows.period
        index = np.searchsorted(windows.returns, now - offset, side="right")
        while left > 0:
            if index == len(windows.sails):
                index, offset = 0, offset + windows.period
            sails, closes = windows.sails[index] + offset, windows.returns[index] + offset - windows.transit
            start = max(now, sails + windows.transit)
            room = closes - start - transfer
            if room >= min(left, least_work) and (windows.takes_late_jobs or ready[job] <= sails):
                done = min(left, room)
                now, left, begun = start + transfer + done, left - done, min(begun, start)
                found[2, job] += now - start
                found[3, job] += _energy_until(energy, now) - _energy_until(energy, start)
                transfer = 0 if windows.transfers_once else transfer
            index += 1
        found[0, job], found[1, job] = min(begun, now), now
    return found


@kernel
def _energy_until(energy: np.ndarray, time: float) -> float:
    rounds = np.floor(time / HOUR / (len(energy) - 1))
    hours = time / HOUR - rounds * (len(energy) - 1)
    hour = max(0, min(int(hours), len(energy) - 2))
    return rounds * energy[-1] + energy[hour] + (hours - hour) * (energy[hour + 1] - energy[hour])
