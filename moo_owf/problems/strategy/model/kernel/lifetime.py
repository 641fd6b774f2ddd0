"""Lifetimes of the farm under many strategies at once, as in section 3 of Li et al. (2022).

Each component is held as u, the share of its true life that it has used, which grows by `wear` = step / life at each
decision point (step). It has failed once u >= 1, and is predicted to have used q = u + error. A cycle starts when any
has failed, or when `aged_count` have q >= psi1.

Shocks and errors belong to a step, and repairs to the number of a cycle. So those of the steps are drawn first. Then
every strategy runs to its first cycle, every strategy to its second, and so on, and each round shares its repairs.
A strategy that has nobody to share with draws only what it uses. The numbers are the same either way.
"""

from moo_owf.core.kernels import LEAN, kernel
from moo_owf.problems.strategy.model.kernel.arrays import NO_STEP, Farm, Workspace
from moo_owf.problems.strategy.model.kernel.cycle import find_bands, run_cycle
from moo_owf.problems.strategy.model.kernel.draws import REPAIRS, subkey
from moo_owf.problems.strategy.model.kernel.errors import lowest_share_near
from moo_owf.problems.strategy.model.kernel.lanes import LANES, load, store
from moo_owf.problems.strategy.model.kernel.numerics import Array, inlined_exactly, u64
from moo_owf.problems.strategy.model.kernel.renewals import draw_wanted
from moo_owf.problems.strategy.model.kernel.repairs import draw_repairs
from moo_owf.problems.strategy.model.kernel.shocks import draw_shocks
from moo_owf.problems.strategy.model.kernel.watch import reach_next_cycle, row_of, start_watch, survey_errors


@inlined_exactly
def _start_lifetime(farm: Farm, work: Workspace, candidates: Array, key: u64) -> None:
    components, numbers = farm.components, work.life_number
    for index in range(len(candidates)):
        for slot in range(numbers.shape[1]):
            numbers[index, slot] = 0
    for slot in range(len(components.slots)):
        work.lives.wanted[slot], work.lives.newest[slot] = slot, 0
    draw_wanted(components, work.lives, key, len(components.slots), numbers[0], work.first_wear)
    for index in range(len(candidates)):
        candidate, used, wear = candidates[index], work.used[index], work.wear[index]
        for block in range(len(used) // LANES):
            first_wear = load(work.first_wear, block * LANES)
            store(used, block * LANES, load(farm.start_steps, block * LANES) * first_wear)
            store(wear, block * LANES, first_wear)
        candidate.cycles = candidate.last_cycle = candidate.step = 0
        start_watch(candidate, used, wear)


@inlined_exactly
def _next_round(candidates: Array, last: int, members: Array) -> tuple[int, int]:
    """List the `members` that have had the fewest cycles and are not yet at `last`. Returns both numbers."""
    fewest, count = NO_STEP, 0
    for index in range(len(candidates)):
        fewest = min(fewest, candidates[index].cycles if candidates[index].step < last else NO_STEP)
    for index in range(len(candidates)):
        members[u64(count)] = index
        count += (candidates[index].cycles == fewest) & (candidates[index].step < last)
    return fewest, count


@kernel(**LEAN, compiled_only=True)
def simulate(farm: Farm, work: Workspace, candidates: Array, run_key: u64, first_lifetime: int, totals: Array) -> None:
    """Simulate lifetimes of the farm, and add up what happens in each under each candidate.

    Parameters
    ----------
    farm, work
        The instance as arrays, and scratch space for this many candidates.
    candidates
        CANDIDATE records, shape (candidates,).
    run_key, first_lifetime
        The key of all random numbers, and the number of the first lifetime.
    totals
        Zeroed TOTALS records that receive the result, shape (lifetimes, candidates).
    """
    bands, vary = farm.repairs.bands, farm.repairs.vary
    for index in range(len(candidates)):
        candidates[index].watch_level = lowest_share_near(farm.error, candidates[index].psi1, work.errors.usual_reach)
    if not vary:
        draw_repairs(farm.repairs, work.repairs, run_key, vary)  # once, for all cycles
    for lifetime in range(len(totals)):
        key = subkey(run_key, first_lifetime + lifetime)
        _start_lifetime(farm, work, candidates, key)
        for first in range(1, farm.steps + 1, work.steps_at_once):
            last = min(first + work.steps_at_once - 1, farm.steps)
            draw_shocks(farm.shocks, work.shocks, key, first, last)
            survey_errors(farm.error, work.errors, key, first, last)
            for index in range(len(candidates)):
                candidates[index].next_shock = 0
            while True:
                number, count = _next_round(candidates, last, work.members)
                if count == 0:
                    break
                alone, drawn = vary and count == 1 and bands > 1, not vary
                for member in range(count):
                    index = work.members[member]
                    candidate, sums = candidates[index], totals[lifetime, index]
                    if not reach_next_cycle(farm, work, key, candidate, index, first, last, sums):
                        continue
                    errors = work.errors.rows[row_of(work.errors, candidate.step, first)]
                    if alone:
                        find_bands(work.used[index], work.wear[index], errors, candidate, bands, work.repairs.bands)
                    if not drawn:
                        draw_repairs(farm.repairs, work.repairs, subkey(subkey(key, REPAIRS), number), alone)
                        drawn = True
                    run_cycle(farm, work, key, candidate, index, errors, 1 if alone else bands, sums)
