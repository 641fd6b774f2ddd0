"""Lifetimes of a farm under the farm conventions, from one event to the next.

A part of age a draws its life L from P(L > t) = S(t) / S(a), and ages while its turbine gives any power. It is taken
to have used q = age / mean life, or if it is monitored, q = age / L × (1 + error). The thresholds on q are those of
Li et al. (2022). A failure opens its repair at once, and every job queues for a team of its vessel.

Events at the same time go in this order: turbines and vessels by number, a shock, a decision point.
"""

import math

import numpy as np

from moo_owf.core.kernels import LEAN, kernel
from moo_owf.problems.strategy.model.events import arrays
from moo_owf.problems.strategy.model.events.arrays import NEVER, NOTHING, Site, State
from moo_owf.problems.strategy.model.events.review import review
from moo_owf.problems.strategy.model.events.turbines import advance, end_job, install, reschedule
from moo_owf.problems.strategy.model.events.vessels import open_job, pay_charter, serve
from moo_owf.problems.strategy.model.kernel.arrays import CORRECTIVE
from moo_owf.problems.strategy.model.kernel.draws import SHOCKS, subkey, uniform
from moo_owf.problems.strategy.model.kernel.numerics import Array, called_exactly, inlined_exactly, u64


@inlined_exactly
def _draw_next_shock(site: Site, state: State, key: u64) -> None:
    """The farm expects `harmful_shocks` × (t / shock_days)^shape by day t, which is inverted here."""
    rules, progress = site.rules[0], state.progress[0]
    progress.next_shock = NEVER
    if rules.harmful_shocks > 0:
        progress.shocks += 1
        progress.shock_hazard -= math.log(uniform(subkey(key, SHOCKS), 3 * progress.shocks))
        log_time = math.log(progress.shock_hazard / rules.harmful_shocks) / rules.shock_shape
        progress.next_shock = rules.shock_days * math.exp(min(log_time, math.log(NEVER)))


@called_exactly
def _start(site: Site, state: State, key: u64) -> None:
    for number in range(len(state.turbines)):
        turbine = state.turbines[number]
        turbine.clock, turbine.since, turbine.due, turbine.slot, turbine.stopped = 0.0, 0.0, NEVER, NOTHING, False
        turbine.young_until = -NEVER
        for slot in state.slots[number]:
            slot.lives, slot.action, slot.begun = 0, NOTHING, False
        for part in range(len(site.parts)):
            install(site, state, key, number, part, site.start_age[number, part])
        reschedule(site, state, number)
    for vessel in range(len(state.fleet)):
        fleet = state.fleet[vessel]
        fleet.arrives, fleet.due, fleet.last_release, fleet.here = NEVER, NEVER, -1.0, not site.vessels[vessel].called
        fleet.busy = fleet.waiting = fleet.failures = 0
    progress = state.progress[0]
    progress.shock_hazard, progress.shocks, progress.reviews, progress.failed, progress.incident = 0, 0, 0, False, False
    _draw_next_shock(site, state, key)


@inlined_exactly
def _fail(site: Site, state: State, number: int, part: int, now: float, totals: np.record) -> None:
    open_job(site, state, number, part, CORRECTIVE, now)
    slot = state.slots[number, part]
    slot.kept_age, slot.fails_at = site.parts[part].age_factor, state.turbines[number].clock
    totals.failures += 1
    state.progress[0].failed = True


@inlined_exactly
def _turbine_event(site: Site, state: State, key: u64, number: int, now: float, totals: np.record) -> None:
    turbine = state.turbines[number]
    advance(site, turbine, now, totals)
    if turbine.fails_at < turbine.due:
        _fail(site, state, number, turbine.failing, now, totals)
    elif turbine.phase == arrays.STOPPING:
        turbine.stopped, turbine.phase, turbine.due = True, arrays.RELEASING, turbine.release_at
    else:
        if turbine.phase == arrays.RELEASING:
            job = site.jobs[turbine.slot, state.slots[number, turbine.slot].action]
            state.fleet[job.vessel].busy -= 1
            state.fleet[job.vessel].last_release = now
            turbine.phase, turbine.due = arrays.ENDING, now + job.other_steps_days
        if turbine.due <= now:
            end_job(site, state, key, number, totals)
    reschedule(site, state, number)


@called_exactly
def _shock(site: Site, state: State, key: u64, now: float, totals: np.record) -> None:
    """Break an exposed part, or use up a share of its life. Only monitoring would show that."""
    shock_key, draw, exposed = subkey(key, SHOCKS), 3 * state.progress[0].shocks, len(site.exposed_parts)
    number, index = divmod(int(uniform(shock_key, draw + 1) * len(state.turbines) * exposed), exposed)
    part, turbine = site.exposed_parts[index], state.turbines[number]
    slot = state.slots[number, part]
    if slot.action != CORRECTIVE and not slot.begun:
        advance(site, turbine, now, totals)
        if uniform(shock_key, draw + 2) < site.rules[0].critical_share:
            _fail(site, state, number, part, now, totals)
            state.progress[0].incident = True
        else:
            # Equal shares of the life, oldest first, so that the damage depends on no strategy.
            left, levels = max(0.0, slot.fails_at - turbine.clock) / slot.life, len(site.shock_ageing)
            added = site.shock_ageing[min(int(left * levels), levels - 1)]
            slot.fails_at = max(turbine.clock, slot.fails_at - added * slot.life)
        reschedule(site, state, number)
    _draw_next_shock(site, state, key)


@inlined_exactly
def _play(site: Site, state: State, key: u64, limits: np.record, covered: Array, totals: np.record) -> None:
    rules, progress = site.rules[0], state.progress[0]
    _start(site, state, key)
    while True:
        vessel = 0
        for other in range(1, len(state.fleet)):
            if state.fleet[other].due < state.fleet[vessel].due:
                vessel = other
        fleet = state.fleet[vessel]
        decision = progress.reviews * rules.step_days if progress.reviews < rules.steps else NEVER
        now = min(state.soonest_time[1], fleet.due, progress.next_shock, decision)
        if now >= rules.horizon:
            break
        arrived, reviewing = NOTHING, False
        if state.soonest_time[1] <= now:
            _turbine_event(site, state, key, state.soonest_turbine[1], now, totals)
        elif fleet.due <= now:
            if not fleet.here:
                fleet.here, fleet.arrived, fleet.arrives = True, now, NEVER
                totals.mobilisation_cost += site.vessels[vessel].mobilisation_cost
                arrived, reviewing = vessel, site.vessels[vessel].dear_to_call
        elif progress.next_shock <= now:
            _shock(site, state, key, now, totals)
        else:
            progress.reviews += 1
            reviewing = True
        if reviewing:
            review(site, state, key, limits, covered, arrived, now, totals)
        for each in range(len(state.fleet)):
            serve(site, state, each, now, totals)
    for turbine in state.turbines:
        advance(site, turbine, rules.horizon, totals)
    for vessel in range(len(state.fleet)):
        if site.vessels[vessel].called and state.fleet[vessel].here:
            pay_charter(site, state, vessel, rules.horizon, totals)


@kernel(**LEAN, compiled_only=True)
def simulate_events(
    site: Site, state: State, thresholds: Array, covered: Array, run_key: u64, first: int, totals: Array
) -> None:
    """Simulate lifetimes of the farm, and add up what happens in each under each strategy.

    Parameters
    ----------
    site, state
        The instance as arrays, and scratch space.
    thresholds, covered
        THRESHOLDS of shape (strategies,), and whether they apply to each component, shape (strategies, components).
    run_key, first
        The key of all random numbers, and the number of the first lifetime.
    totals
        Zeroed EVENT_TOTALS records that receive the result, shape (lifetimes, strategies).
    """
    for lifetime in range(len(totals)):
        key = subkey(run_key, first + lifetime)
        for row in range(len(thresholds)):
            _play(site, state, key, thresholds[row], covered[row], totals[lifetime, row])
