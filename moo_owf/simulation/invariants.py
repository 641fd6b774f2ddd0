"""What holds of the kernel's state after every event. `Simulator(checking=True)` asserts it."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from moo_owf.simulation import arrays
from moo_owf.simulation.arrays import ASSET_BITS, ASSET_MASK, AWAITS_PARTS, NONE, World
from moo_owf.simulation.clock import DAY
from moo_owf.simulation.limits import MAX_VESSEL_CLASSES


class _Snapshot:
    """The state as plain lists, by table and field, with the chains of slots followed."""

    def __init__(self, world: World) -> None:
        self.world, self.farm, self.now = world, world.farm, int(world.farm.now)
        self.asset, self.slot, self.step = _Columns(world.assets), _Columns(world.slots), _Columns(world.steps)
        self.vessel = _Columns(world.vessels)
        self.jobs = [index for index, step in enumerate(self.slot["step"]) if step != NONE]
        self.visits = [index for index in self.asset["visited"] if index != NONE]
        self.queues = [self.chain(self.slot["next"][head], "next", head) for head in self.step["head"]]

    def chain(self, first: int, link: str, end: int) -> list[int]:
        """The slots from `first`, along the field `link`, up to but without `end`."""
        chain = [first]
        while chain[-1] != end:
            chain.append(self.slot[link][chain[-1]])
            assert len(chain) <= len(self.slot[link]) + 1, f"a chain of slots along {link} has no end"
        return chain[:-1]

    def has(self, step_set: np.ndarray, rank: int) -> bool:
        return bool(step_set[self.step["word"][rank]] & self.step["bit"][rank])


class _Columns(dict[str, list[Any]]):
    def __init__(self, table: np.ndarray) -> None:
        self._table = table

    def __missing__(self, field: str) -> list[Any]:
        return self.setdefault(field, self._table[field].tolist())


def check_invariants(world: World) -> None:
    """Raise an AssertionError that names the first invariant that `world` breaks, and the minute."""
    state = _Snapshot(world)
    for check in (_queues, _visits, _vessels, _stops, _failures, _charters, _port, _spares):
        try:
            check(state)
        except AssertionError as broken:
            raise AssertionError(f"at minute {state.now}: {broken}") from broken


def _queues(state: _Snapshot) -> None:
    slot, farm = state.slot, state.farm
    queued = [index for queue in state.queues for index in queue]
    assert sorted(queued + state.visits) == state.jobs, "each open job is in one queue or has a visit"
    assert farm.open_jobs == len(state.jobs), "open_jobs counts the open jobs"
    for rank, queue in enumerate(state.queues):
        begun = sum(slot["begun"][index] for index in queue)
        assert begun == state.step["begun"][rank], "a step counts the begun jobs in its queue"
        assert not queue or state.has(farm.queued_steps, rank), "a step with a queue is among queued_steps"
        assert not begun or state.has(farm.begun_steps, rank), "a step with a begun job is among begun_steps"
        assert all(slot["step"][index] == rank for index in queue), "a job stands in the queue of its own step"
        for before, after in pairwise(queue):
            assert slot["previous"][after] == before, "a queue's links agree both ways"
            assert slot["queue_key"][before] < slot["queue_key"][after], "a queue is oldest first, then by asset"
            in_turn = state.step["has_parts"][rank] or slot["ready"][before] <= slot["ready"][after]
            assert in_turn, "jobs without parts become ready in the order of their queue"


def _visits(state: _Snapshot) -> None:
    ring, farm, slot = state.world.finishes, state.farm, state.slot
    keys = np.roll(ring, -int(farm.finishes_first))[: (int(farm.finishes_end) - int(farm.finishes_first)) % len(ring)]
    ends = (keys >> ASSET_BITS).tolist()
    assert ends == sorted(ends) and min(ends, default=state.now) >= state.now, "finishes are sorted, and not past"
    ending = [state.asset["visited"][asset] for asset in (keys & ASSET_MASK).tolist()]
    for head, last in zip(state.vessel["head"], state.vessel["last_unfinished"], strict=True):
        ending += [*state.chain(head, "next", last), last][1:]
    assert sorted(ending) == sorted(state.visits), "each visit has one end, fixed at its start: a finish or a window's"
    assert all(slot["ready"][index] <= state.now for index in state.visits), "no visit comes before its parts"


def _vessels(state: _Snapshot) -> None:
    vessel, farm, slot = state.vessel, state.farm, state.slot
    teams, seats = Counter[int](), Counter[int]()
    for index in state.visits:
        teams[slot["vessel"][index]] += 1
        seats[slot["vessel"][index]] += state.step["technicians"][slot["step"][index]]
    assert farm.free_technicians >= 0, "no more technicians are out than the pool has"
    for index, bit in enumerate(vessel["bit"]):
        busy, out = (vessel["busy_teams"][index], vessel["busy_seats"][index]), (teams[index], seats[index])
        assert busy >= out if vessel["holds_teams"][index] else busy == out, "a class counts its teams that are out"
        present = vessel["planned"][index] + vessel["hired"][index] + vessel["overstays"][index]
        assert vessel["present"][index] == present, "vessels are present by plan, on hire or to finish their steps"
        assert bool(farm.present_classes & bit) == bool(present), "present_classes has the classes with a vessel"
        assert farm.watched_classes & bit or not (present or busy[0]), "a class with a vessel or a team is watched"


def _charters(state: _Snapshot) -> None:
    vessel, farm, world = state.vessel, state.farm, state.world
    watched = state.chain(int(farm.first_watched), "next_watched", NONE)
    needed = {index for index in state.jobs if state.step["is_watched"][state.slot["step"][index]]}
    assert needed <= set(watched), "each job that needs a vessel on request or a tow is watched"
    coming = world.stays[: farm.stays][["vessel", "first"]].tolist()
    assert len(set(coming)) == len(coming), "at most one stay of a class begins on a day"
    assert all(first * DAY >= state.now for _, first in coming), "no stay's first day is skipped"
    calls = [divmod(key, MAX_VESSEL_CLASSES) for key in world.calls[: farm.calls].tolist()]
    assert calls == sorted(set(calls)), "calls are listed once, by asset"
    assert sum(state.asset["calls"]) == sum(1 << index for _, index in calls), "an asset knows the calls at it"
    for index, bit in enumerate(vessel["bit"]):
        count = sum(each == index for _, each in calls)
        assert vessel["calls"][index] == count and bool(farm.calling_classes & bit) == bool(count), "calls are counted"
        longest = max(vessel["longest_days"][index], vessel["hired_days"][index])
        within = state.now <= (vessel["hired_from"][index] + longest) * DAY
        assert within or not vessel["hired"][index], "no stay passes the longest charter"


def _port(state: _Snapshot) -> None:
    asset, slot = state.asset, state.slot
    legs = {index: state.step["leg"][slot["step"][index]] for index in state.jobs}
    at_quay = Counter(slot["asset"][index] for index, leg in legs.items() if leg == arrays.AT_QUAY)
    for index, leg in enumerate(asset["leg"]):
        assert asset["quay_jobs"][index] == at_quay[index], "an asset counts its jobs at the quay"
        assert leg == arrays.AT_QUAY or not at_quay[index], "work at the quay is only open on a turbine in port"
        assert leg == arrays.AT_SEA or asset["first_stopper"][index] != NONE, "a turbine that is away stands"
        assert legs.get(asset["visited"][index], leg) == leg, "an asset is visited only where it is"
    away = zip(asset["quay"], asset["leg"], strict=True)
    holders = Counter(quay for quay, leg in away if leg in (arrays.TOW_IN, arrays.AT_QUAY))
    assert holders == Counter(dict(enumerate(state.vessel["berths_taken"]))), "a quay counts its berths"


def _spares(state: _Snapshot) -> None:
    for mode in state.world.modes:
        room = max(mode.stock, mode.stock_today) + mode.last_slot - mode.first_slot
        assert mode.stock <= mode.spares <= room, "a spare that is taken is reordered, up to the stock"


def _stops(state: _Snapshot) -> None:
    asset, slot = state.asset, state.slot
    stoppers, weights = [], [0] * len(state.queues)
    for index, first in enumerate(asset["first_stopper"]):
        stoppers += state.chain(first, "next_stopper", NONE)
        assert (first != NONE) == (asset["output"][index] == 0), "an asset gives nothing just while a job stops it"
        awaited = asset["awaited"][index]
        assert (awaited != NONE) == (first != NONE and asset["visited"][index] == NONE), "a stopped asset waits"
        if awaited not in (NONE, AWAITS_PARTS):
            assert awaited == slot["step"][first], "an asset waits for the job that has stopped it longest"
            weights[awaited] += asset["weight"][index]
    assert sorted(stoppers) == [index for index in state.jobs if slot["stopping"][index]], "stoppers are chained"
    assert weights == [sum(each) for each in state.step["weights"]], "a step weighs the assets that wait for it"
    turbines = range(state.farm.turbines)
    down = sum(asset["output"][index] == 0 or asset["cut_by"][index] != NONE for index in turbines)
    assert state.farm.down == down, "down counts the turbines that stand or are cut off"
    lost = sum(1 - asset["output"][index] * asset["grid"][index] for index in turbines)
    assert abs(state.farm.lost_share - lost) < 1e-6, "lost_share sums what the turbines do not deliver"


def _failures(state: _Snapshot) -> None:
    asset, trees = state.asset, state.world.trees.tolist()
    assert trees[1] == min(trees[leaf] for leaf in asset["leaf"]), "the tree's root is the soonest failure"
    for index, first in enumerate(asset["first_stopper"]):
        base, leaves = asset["lives_base"][index], asset["lives_leaves"][index]
        assert trees[base + 1] == min(trees[base + leaves : base + 2 * leaves]), "an asset's root is its soonest"
        fails_at = min(arrays.NEVER, (trees[base + 1] >> arrays.SLOT_BITS) + asset["clock"][index])
        entered = min(arrays.NEVER, trees[asset["leaf"][index]] >> ASSET_BITS)
        assert first != NONE or entered <= fails_at, "a running asset is entered no later than it fails"
