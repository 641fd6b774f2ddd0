"""The queue of each vessel, the calls that bring it to the farm, and the jobs that its teams begin."""

import numpy as np

from moo_owf.problems.strategy.model.events import arrays
from moo_owf.problems.strategy.model.events.arrays import NEVER, NOTHING, Site, State
from moo_owf.problems.strategy.model.events.turbines import advance, reschedule
from moo_owf.problems.strategy.model.events.workdays import day_of_year, finish, next_open, start_in_season, sum_until
from moo_owf.problems.strategy.model.kernel.arrays import BASIC, CORRECTIVE
from moo_owf.problems.strategy.model.kernel.numerics import inlined_exactly


@inlined_exactly
def open_job(site: Site, state: State, number: int, part: int, action: int, now: float) -> None:
    """Queue a job for its vessel. A failure goes before all planned work, and displaces any on its own part."""
    slot, index = state.slots[number, part], number * state.slots.shape[1] + part
    if slot.action != NOTHING:
        vessel = site.jobs[part, slot.action].vessel
        position = 0
        while state.queues[vessel, position] != index:
            position += 1
        _leave_queue(state, vessel, position)
    job = site.jobs[part, action]
    slot.action, slot.opened, slot.ready = action, now, now + job.lead_days
    slot.material, slot.hours, slot.kept_age = job.material, job.hours, 0.0
    fleet, queue = state.fleet[job.vessel], state.queues[job.vessel]
    position = fleet.failures if action == CORRECTIVE else fleet.waiting
    for behind in range(fleet.waiting, position, -1):
        queue[behind] = queue[behind - 1]
    queue[position] = index
    fleet.waiting += 1
    fleet.failures += action == CORRECTIVE
    fleet.changed = True


@inlined_exactly
def _leave_queue(state: State, vessel: int, position: int) -> None:
    fleet, queue = state.fleet[vessel], state.queues[vessel]
    fleet.waiting -= 1
    fleet.failures -= position < fleet.failures
    for behind in range(position, fleet.waiting):
        queue[behind] = queue[behind + 1]


@inlined_exactly
def _workdays(site: Site, slot: np.record, part: int, time: float, follows: bool) -> float:
    """The workable days that a job needs. One that `follows` another at once shares that one's wait for weather."""
    job = site.jobs[part, slot.action]
    vessel = site.vessels[job.vessel]
    if slot.hours == 0:
        return 0.0
    if slot.action == BASIC or (follows and not job.unbroken):
        return (slot.hours + vessel.transfer_hours) / vessel.shift_hours
    lost = site.job_months[part, slot.action, site.month_of_day[day_of_year(time)]].lost_workdays
    return max(slot.hours / vessel.shift_hours + lost, slot.hours / 24)


@inlined_exactly
def _earliest_start(site: Site, slot: np.record, part: int, vessel: int, time: float) -> float:
    """No work begins in a closed season, and planned work does not run into one."""
    time = max(time, slot.ready)
    if not site.vessels[vessel].has_seasons:
        return time
    time = next_open(site.vessel_days[vessel], time)
    if slot.action == CORRECTIVE:
        return time
    return start_in_season(site.vessel_days[vessel], time, _workdays(site, slot, part, time, False))


@inlined_exactly
def _begin(site: Site, state: State, number: int, part: int, now: float, totals: np.record) -> None:
    slot, turbine = state.slots[number, part], state.turbines[number]
    job = site.jobs[part, slot.action]
    vessel, fleet, days = site.vessels[job.vessel], state.fleet[job.vessel], site.vessel_days[job.vessel]
    follows = fleet.last_release == now
    end = finish(days, now, _workdays(site, slot, part, now, follows))
    paid = sum_until(days["open_days"], min(end, site.rules[0].horizon)) - sum_until(days["open_days"], now)
    totals.technician_cost += paid * job.team_rate
    if not vessel.called:
        totals.vessel_cost += paid * vessel.day_rate
    stop = max(now, end - slot.hours / 24)
    if job.stops == arrays.STOPS_UNTIL_DONE:
        wait = site.job_months[part, slot.action, site.month_of_day[day_of_year(now)]].days_before_visit
        stop = now if follows and not job.unbroken else min(stop, now + wait)
    advance(site, turbine, now, totals)
    stopped_days = end - (now if turbine.output == 0 else end if job.stops == arrays.STOPS_NEVER else stop)
    totals.weather_hours += 24 * max(0.0, stopped_days - slot.hours / vessel.shift_hours)
    slot.begun, turbine.slot, turbine.release_at = True, part, end
    turbine.phase, turbine.due = (arrays.RELEASING, end) if job.stops == arrays.STOPS_NEVER else (arrays.STOPPING, stop)
    fleet.busy += 1
    reschedule(site, state, number)


@inlined_exactly
def _dispatch(site: Site, state: State, vessel: int, now: float, totals: np.record) -> bool:
    """Give each free team the first job that can begin. True if one only waits for other work on its turbine."""
    fleet, position, blocked = state.fleet[vessel], 0, False
    while position < fleet.waiting and fleet.busy < site.vessels[vessel].teams:
        number, part = divmod(state.queues[vessel, position], state.slots.shape[1])
        slot = state.slots[number, part]
        slot.ready = _earliest_start(site, slot, part, vessel, now)
        if slot.ready > now:
            fleet.due = min(fleet.due, slot.ready)
        elif state.turbines[number].slot != NOTHING:
            blocked = True
        else:
            _leave_queue(state, vessel, position)
            _begin(site, state, number, part, now, totals)
            continue
        position += 1
    return blocked


@inlined_exactly
def _call(site: Site, state: State, vessel: int, now: float) -> None:
    """Order the vessel for the first day on which it can be here and begin a waiting job."""
    terms, fleet, ordered = site.vessels[vessel], state.fleet[vessel], now
    if fleet.waiting == fleet.failures < terms.trigger_jobs:
        number, part = divmod(state.queues[vessel, 0], state.slots.shape[1])
        ordered = max(now, state.slots[number, part].opened + terms.trigger_days)
    soonest = ordered + terms.mobilisation_days
    for position in range(fleet.waiting):
        if soonest >= min(fleet.arrives, site.rules[0].horizon):
            break
        number, part = divmod(state.queues[vessel, position], state.slots.shape[1])
        fleet.arrives = min(fleet.arrives, _earliest_start(site, state.slots[number, part], part, vessel, soonest))


@inlined_exactly
def pay_charter(site: Site, state: State, vessel: int, now: float, totals: np.record) -> None:
    """Send a called vessel home, and pay for its days here outside closed seasons."""
    fleet, open_days = state.fleet[vessel], site.vessel_days[vessel]["open_days"]
    days = sum_until(open_days, now) - sum_until(open_days, fleet.arrived)
    totals.vessel_cost += days * site.vessels[vessel].day_rate
    fleet.here, fleet.changed, fleet.last_release = False, True, -1.0


@inlined_exactly
def serve(site: Site, state: State, vessel: int, now: float, totals: np.record) -> None:
    """After any event: begin jobs, send the vessel home or call it, and set the time when it is next `due`."""
    terms, fleet = site.vessels[vessel], state.fleet[vessel]
    if fleet.here:
        fleet.due = NEVER
        in_charter = not terms.called or now < fleet.arrived + terms.most_days
        blocked = in_charter and _dispatch(site, state, vessel, now, totals)
        if terms.called and fleet.busy == 0:
            if now < fleet.arrived + terms.least_days:
                fleet.due = min(fleet.due, fleet.arrived + terms.least_days)
            elif blocked:
                fleet.due = min(fleet.due, fleet.arrived + terms.most_days)
            else:
                pay_charter(site, state, vessel, now, totals)
    if not fleet.here:
        if fleet.changed and fleet.waiting:
            _call(site, state, vessel, now)
        fleet.due, fleet.changed = fleet.arrives, False
