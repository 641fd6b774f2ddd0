"""What the thresholds order, at a decision point or when a vessel arrives."""

import math

import numpy as np

from moo_owf.problems.strategy.model.events.arrays import NEVER, NOTHING, Site, State
from moo_owf.problems.strategy.model.events.vessels import open_job
from moo_owf.problems.strategy.model.kernel.arrays import BASIC, MAJOR, PREVENTIVE
from moo_owf.problems.strategy.model.kernel.draws import ERRORS, REPAIRS, subkey, uniform
from moo_owf.problems.strategy.model.kernel.numerics import Array, inlined_exactly, u64

_ROUNDING_DAYS = 1e-6


@inlined_exactly
def _normal(key: u64, position: int) -> float:
    return math.sqrt(-2 * math.log(uniform(key, position))) * math.cos(2 * math.pi * uniform(key, position + 1))


@inlined_exactly
def _band_of(share: float, limits: np.record, bands: int) -> int:
    """0 from psi1 on, 1 to `bands` for the equal bands of major repair from old to young, and then the young."""
    if share >= limits.psi1:
        return 0
    if share < limits.psi2:
        return bands + 1
    return min(bands, 1 + int((limits.psi1 - share) / (limits.psi1 - limits.psi2) * bands))


@inlined_exactly
def _clock_at(turbine: np.record, now: float) -> float:
    return turbine.clock + (now - turbine.since if turbine.output > 0 else 0.0)


@inlined_exactly
def _list_reviewed(site: Site, state: State, now: float) -> int:
    """List the turbines that may get any work, and return their number."""
    count, all_get_work = 0, site.rules[0].has_basic_work
    for number in range(len(state.turbines)):
        turbine, state.reviewed[u64(count)] = state.turbines[number], number
        count += (_clock_at(turbine, now) >= turbine.young_until) | all_get_work
    return count


@inlined_exactly
def _predict(
    site: Site, state: State, reviewed: int, key: u64, limits: np.record, covered: Array, now: float, totals: np.record
) -> int:
    """Set the share of life that each covered part without a job is taken to have used, and count the aged."""
    rules, aged = site.rules[0], 0
    for index in range(reviewed):
        number = state.reviewed[index]
        turbine = state.turbines[number]
        clock, turbine.young_until = _clock_at(turbine, now), NEVER
        for part in range(len(site.parts)):
            slot, kind = state.slots[number, part], site.parts[part]
            if slot.action != NOTHING or not covered[part]:
                slot.predicted = -NEVER
            elif kind.monitored:
                turbine.young_until = -NEVER
                left = (slot.fails_at - clock) / slot.life
                slot.predicted = (1 - left) * slot.bias
                if rules.errors_vary:
                    own_key = subkey(key, number * len(site.parts) + part)
                    mean = (rules.error_mean + rules.error_mean_slope * left) * (1 if uniform(own_key, 2) < 0.5 else -1)
                    deviation = rules.error_deviation + rules.error_deviation_slope * left
                    slot.predicted += mean + deviation * _normal(own_key, 0)
                totals.prediction_error += abs(slot.predicted - (1 - left))
                totals.predictions += 1
            else:
                slot.predicted = (clock - slot.installed) / kind.mean_life
                young_until = slot.installed + limits.psi2 * kind.mean_life - _ROUNDING_DAYS
                turbine.young_until = min(turbine.young_until, young_until)
            aged += slot.predicted >= limits.psi1
    return aged


@inlined_exactly
def _size_major_repair(site: Site, slot: np.record, part: int, key: u64, band: int) -> None:
    """A part's own major repair is as stated. Otherwise keeping θ of the age costs (1 - θ)^exponent of a new part."""
    rules = site.rules[0]
    if site.parts[part].has_own_major:
        slot.kept_age = site.parts[part].repair_factor
        return
    slot.kept_age = site.kept_age_table[band - 1, int(uniform(key, 0) * site.kept_age_table.shape[1])]
    slot.material *= (1 - slot.kept_age) ** (rules.cost_exponent + rules.cost_exponent_deviation * _normal(key, 1))
    slot.hours *= (1 - slot.kept_age) ** (rules.time_exponent + rules.time_exponent_deviation * _normal(key, 3))


@inlined_exactly
def _may_order(site: Site, state: State, vessel: int, arrived: int, enough_aged: bool) -> bool:
    if arrived != NOTHING:
        return vessel == arrived
    return enough_aged or state.fleet[vessel].here or not site.vessels[vessel].dear_to_call


@inlined_exactly
def _order_service(site: Site, state: State, number: int, now: float, totals: np.record) -> None:
    """One job for the basic work on all of a turbine's parts that have no other, unless the last one is still open."""
    service, material, hours = len(site.parts), 0.0, 0.0
    slot = state.slots[number, service]
    if slot.action != NOTHING:
        return
    for part in range(service):
        if state.slots[number, part].action == NOTHING:
            material += site.parts[part].basic_cost
            hours += site.parts[part].basic_hours
    if hours > 0:
        open_job(site, state, number, service, BASIC, now)
        slot.material, slot.hours = material, hours
    else:
        totals.material_cost += material


@inlined_exactly
def review(
    site: Site, state: State, key: u64, limits: np.record, covered: Array, arrived: int, now: float, totals: np.record
) -> None:
    """Order the work of a cycle, if one is due, or the planned work for the vessel that has just `arrived`.

    At a decision point `arrived` is NOTHING. A cycle is then due if enough parts are aged, or anything has failed since
    the last one. Only the first calls a vessel that is dear to call; otherwise its work waits until it comes anyway.
    """
    progress = state.progress[0]
    errors_key = subkey(subkey(key, ERRORS), progress.reviews)
    reviewed = _list_reviewed(site, state, now)
    enough_aged = _predict(site, state, reviewed, errors_key, limits, covered, now, totals) >= limits.aged_count
    if arrived == NOTHING:
        if not (enough_aged or progress.failed):
            return
        totals.incident_cycles += progress.incident
        totals.failure_cycles += progress.failed and not progress.incident
        totals.ageing_cycles += not progress.failed
        progress.failed = progress.incident = False
    repairs_key = subkey(subkey(key, REPAIRS), progress.reviews)
    for index in range(reviewed):
        number = state.reviewed[index]
        for part in range(len(site.parts)):
            slot = state.slots[number, part]
            if slot.predicted < limits.psi2:
                continue
            band = _band_of(slot.predicted, limits, len(site.kept_age_table))
            action = PREVENTIVE if band == 0 else MAJOR
            if action == MAJOR and not site.parts[part].has_major:
                continue
            if _may_order(site, state, site.jobs[part, action].vessel, arrived, enough_aged):
                open_job(site, state, number, part, action, now)
                if action == MAJOR:
                    _size_major_repair(site, slot, part, subkey(repairs_key, number * len(site.parts) + part), band)
        if arrived == NOTHING and site.rules[0].has_basic_work:
            _order_service(site, state, number, now, totals)
