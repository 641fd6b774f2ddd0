"""When a vessel can work, and how far one team gets with a job, by the simulator's rules.

Times are in minutes from 1 January of the weather's first year. The weather repeats after its last.
"""

from typing import NamedTuple

import numpy as np

from moo_owf.core.kernels import kernel
from moo_owf.farm.description import Shift

HOUR = 60
DAY = 24 * HOUR
_FINE_TICKS_AN_HOUR = 12  # for a shift that starts or ends within an hour
_FOR_EVER = 1e18


class Windows(NamedTuple):
    """The times at the farm of one vessel class, each array of shape (windows,) and rising."""

    opens: np.ndarray
    closes: np.ndarray
    last_calls: np.ndarray  # a job that is ready later has to wait for the next window
    period: float  # after which they repeat
    transfer: float  # at the start of each visit
    least_work: float  # for which a visit is made, unless it finishes the job

    @property
    def longest_work(self) -> float:
        """The most work that one visit can do."""
        return float((self.closes - self.opens).max(initial=0)) - self.transfer


def find_windows(
    workable: np.ndarray,
    shift: Shift,
    *,
    transit: float = 0,
    transfer: float = 0,
    least_work: float = HOUR,
    whole_shift: bool = False,
    takes_late_jobs: bool = True,
) -> Windows:
    """A run is an unbroken series of workable hours of the shift, and its window is the run less a transit at each end.

    Parameters
    ----------
    workable
        For each hour of whole years, whether the weather and the season allow work.
    shift
        The vessel's working hours.
    transit, transfer, least_work
        In minutes: from port one way, to put a team on a turbine, and the least work that is worth a visit.
    whole_shift
        Whether it sails only when the whole shift is workable.
    takes_late_jobs
        Whether it takes a job that becomes ready after it has sailed.

    Returns
    -------
    The windows that leave time for work.
    """
    period = float(len(workable) * HOUR)
    ticks = 1 if shift.hours % 1 == shift.start_hour % 1 == 0 else _FINE_TICKS_AN_HOUR
    on_shift = shift.covers((np.arange(24 * ticks) + 0.5) / ticks)
    able = np.repeat(workable, ticks) & np.tile(on_shift, len(workable) // 24)
    if able.all():
        return Windows(np.zeros(1), np.full(1, _FOR_EVER), np.full(1, _FOR_EVER), _FOR_EVER, transfer, least_work)
    before = np.roll(able, 1)
    sails, returns = (np.flatnonzero(edge) * HOUR / ticks for edge in (able & ~before, before & ~able))
    if len(sails) and returns[0] < sails[0]:
        sails = np.r_[sails[-1] - period, sails[:-1]]
    kept = returns - sails > 2 * transit + transfer
    if whole_shift:
        kept &= returns - sails >= on_shift.sum() * HOUR / ticks
    opens, closes = sails[kept] + transit, returns[kept] - transit
    return Windows(opens, closes, closes if takes_late_jobs else sails[kept], period, transfer, least_work)


@kernel
def energy_until(energy: np.ndarray, time: float) -> float:
    """A turbine's MWh from time 0, where `energy` has that sum at the start of each hour and at the end of the last."""
    rounds = np.floor(time / HOUR / (len(energy) - 1))
    hours = time / HOUR - rounds * (len(energy) - 1)
    hour = max(0, min(int(hours), len(energy) - 2))
    return rounds * energy[-1] + energy[hour] + (hours - hour) * (energy[hour + 1] - energy[hour])


@kernel
def work_through(
    windows: Windows, energy: np.ndarray, ready: float, free: float, until: float, work: float, unbroken: bool
) -> tuple[float, float, float, float, float]:
    """Make visit after visit until a job is done, or no more may start.

    A visit takes the transfer, then works until the job is done or the window closes. The caller makes sure that
    some window is long enough.

    Parameters
    ----------
    windows, energy
        The vessel's windows, and the running sum of a turbine's energy.
    ready, free, until
        When the job is ready, when a team is free for it, and the time from which no visit starts.
    work, unbroken
        The minutes of work, and whether they need one window.

    Returns
    -------
    The start of the first visit (infinite without one), the end of the last, the work left, and the minutes and the
    energy within visits.
    """
    count = len(windows.opens)
    now = max(ready, free)
    first, visiting, energy_in_visits = np.inf, 0.0, 0.0
    offset = np.floor(now / windows.period) * windows.period
    place = np.searchsorted(windows.closes, now - offset, side="right")
    while work > 0:
        if place == count:
            place, offset = 0, offset + windows.period
        start = max(now, windows.opens[place] + offset)
        if start >= until:
            break
        room = windows.closes[place] + offset - start - windows.transfer
        fits = room >= work or (not unbroken and room > 0 and room >= windows.least_work)
        if fits and ready <= windows.last_calls[place] + offset:
            done = min(work, room)
            work -= done
            now = start + windows.transfer + done
            first = min(first, start)
            visiting += now - start
            energy_in_visits += energy_until(energy, now) - energy_until(energy, start)
        place += 1
    return first, now, work, visiting, energy_in_visits


@kernel
def work_through_each(
    windows: Windows, energy: np.ndarray, ready: np.ndarray, work: float, unbroken: bool
) -> np.ndarray:
    """`work_through` for a job that has the vessel to itself from each of the times `ready`.

    Returns
    -------
    Shape (4, times): the start of the first visit, the end of the last, and the minutes and the energy within visits.
    """
    found = np.empty((4, len(ready)))
    for each in range(len(ready)):
        first, end, _, minutes, mwh = work_through(windows, energy, ready[each], ready[each], np.inf, work, unbroken)
        found[0, each], found[1, each], found[2, each], found[3, each] = min(first, end), end, minutes, mwh
    return found


def sum_until(sums: np.ndarray, step: float, times: np.ndarray) -> np.ndarray:
    """A running sum at each of `times`. It is given every `step` minutes, is linear between, and repeats."""
    rounds, within = np.divmod(times / step, len(sums) - 1)
    place = np.minimum(within.astype(np.int64), len(sums) - 2)
    return rounds * sums[-1] + sums[place] + (within - place) * (sums[place + 1] - sums[place])
