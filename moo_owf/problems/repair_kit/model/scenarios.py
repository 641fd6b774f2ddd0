"""Trips and their failures: listed, cut from a history of gamma wear, or drawn from Weibull lives."""

import math
from collections.abc import Callable

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.kernels import kernel
from moo_owf.core.streams import Stream, generator
from moo_owf.core.workers import Workers
from moo_owf.problems.repair_kit.model.arrays import Trips, pack_trips
from moo_owf.problems.repair_kit.model.instance import (
    MAX_FAILURES,
    MAX_FAILURES_A_TRIP,
    WEATHER,
    Part,
    RepairKitInstance,
)

# Fresh trips come in independent batches, because trips cut from one history of wear are not independent.
BATCHES = 20
_DRAWS_AT_ONCE = 500_000


def scenario_trips(instance: RepairKitInstance, seed: int) -> Trips:
    """The scenarios of the tactical model. As in the paper, they start on random days of one history."""
    if not isinstance(instance.scenarios, int):
        return pack_trips(instance.scenarios, len(instance.parts))
    rng = generator(seed, Stream.KIT_SCENARIOS)
    starts = rng.integers(_start_days(instance), size=instance.scenarios)
    trips = pack_trips(_generate(instance, starts, rng, MAX_FAILURES), len(instance.parts))
    # Refused now, and not when the search is over.
    for key, count in (("fresh_trips", instance.fresh_trips), ("tuning_trips", instance.tuning_trips or 0)):
        if len(trips.day) / trips.total * count > MAX_FAILURES:
            raise InputError(
                f"{key}={count} with {len(trips.day) / trips.total:,.0f} failures each passes the "
                f"limit of {MAX_FAILURES:,} failures; lower problem.{key}"
            )
    return trips


def fresh_trips(
    instance: RepairKitInstance,
    seed: int,
    stream: Stream,
    workers: Workers,
    should_stop: Callable[[], bool] | None = None,
) -> tuple[Trips, np.ndarray]:
    """Trips that the tactical model has not seen, and the batch of each. After a stop, two batches will do."""
    total = (instance.tuning_trips if stream is Stream.KIT_TUNING_TRIPS else None) or instance.fresh_trips
    batches = min(BATCHES, total)

    def batch_of_trips(batch: int) -> list[np.ndarray]:
        if batch >= 2 and should_stop and should_stop():
            return []
        rng = generator(seed, stream, batch)
        count = len(range(batch, total, batches))
        # Evenly spaced starts meet each wave of failures equally often, which lowers the error.
        starts = ((np.arange(count) + rng.random()) / count * _start_days(instance)).astype(int)
        # Twice its share, because batches vary around a size that was accepted.
        return _generate(instance, starts, rng, 2 * MAX_FAILURES // batches)

    found = workers.map(batch_of_trips, range(batches))
    trips = pack_trips([trip for batch in found for trip in batch], len(instance.parts))
    return trips, np.repeat(np.arange(batches), [len(batch) for batch in found])


def _start_days(instance: RepairKitInstance) -> int:
    return max(1, instance.history_days - instance.days + 1)


def _generate(instance: RepairKitInstance, starts: np.ndarray, rng: np.random.Generator, most: int) -> list[np.ndarray]:
    """Rows of day, turbine and part for a trip after each of `starts` days of history."""
    history = wear_history(instance, rng)
    begins, ends = np.searchsorted(history[:, 0], [starts, starts + instance.days], side="right")
    counts = ends - begins
    _check_counts(counts, most)
    drawn = [np.empty((0, 4), np.int64)]
    for index, part in enumerate(instance.parts):
        if part.weibull_scale is None:
            continue
        step = max(1, _DRAWS_AT_ONCE // (instance.turbines * 10))
        for first in range(0, len(starts), step):
            trip, day, turbine = _weibull_failures(instance, part, min(step, len(starts) - first), rng)
            drawn.append(np.column_stack([first + trip, day, turbine, np.full(len(trip), index)]))
            counts = counts + np.bincount(first + trip, minlength=len(starts))
            _check_counts(counts, most)
    rows = np.concatenate(drawn)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    by_trip = np.split(rows[:, 1:], np.searchsorted(rows[:, 0], np.arange(1, len(starts))))
    return [
        np.concatenate([history[begin:end] - (start, 0, 0), own])
        for start, begin, end, own in zip(starts, begins, ends, by_trip, strict=True)
    ]


@kernel
def _wear_out(jumps: np.ndarray, rates: np.ndarray, level: np.ndarray) -> np.ndarray:
    """By day and turbine, whether wear reaches 1. It then starts again from 0."""
    failed = np.empty(jumps.shape, np.bool_)
    for day in range(len(rates)):
        for turbine in range(len(level)):
            worn = level[turbine] + jumps[day, turbine] * rates[day]
            failed[day, turbine] = worn >= 1
            level[turbine] = 0 if worn >= 1 else worn
    return failed


def wear_history(instance: RepairKitInstance, rng: np.random.Generator) -> np.ndarray:
    """Rows of day, turbine and part for the failures of wearing parts over history_days, in order of day."""
    wearing = {index: part.wear for index, part in enumerate(instance.parts) if part.wear}
    found = [np.empty((0, 3), np.int64)]
    if not wearing:
        return found[0]
    weather = rng.random((instance.history_days, 3)) * WEATHER[instance.weather]
    step = max(1, _DRAWS_AT_ONCE // instance.turbines)
    for index, wear in wearing.items():
        # In shares of the threshold.
        rate = wear.scale / wear.threshold * np.exp(weather @ (wear.wind, wear.rain, wear.temperature))
        level = rng.random(instance.turbines) * (instance.starting_wear == "stationary")
        for first in range(0, instance.history_days, step):
            rates = rate[first : first + step]
            jumps = rng.standard_gamma(wear.shape, (len(rates), instance.turbines))
            day, turbine = np.divmod(np.flatnonzero(_wear_out(jumps, rates, level)), instance.turbines)
            found.append(np.column_stack([first + day + 1, turbine, np.full(len(day), index)]))
            if sum(map(len, found)) > MAX_FAILURES:
                raise InputError(
                    f"parts.{instance.parts[index].name}.wear gives more than the limit of {MAX_FAILURES:,} "
                    f"failures in history_days={instance.history_days}; check its scale, which is per day"
                )
    history = np.concatenate(found)
    return history[np.argsort(history[:, 0], kind="stable")]


def _weibull_failures(instance: RepairKitInstance, part: Part, trips: int, rng: np.random.Generator) -> np.ndarray:
    """Trip, day and turbine of each failure. A new life starts at the end of the day of a failure."""
    assert part.weibull_scale and part.weibull_shape
    scale, shape = part.weibull_scale, part.weibull_shape
    age = np.broadcast_to(np.array(part.age, dtype=float) % (part.replace_at_days or math.inf), instance.turbines)
    # In logarithms, because the hazard of a part far beyond its life overflows.
    with np.errstate(divide="ignore", over="ignore"):
        log_before, log_after = (shape * (np.log(days) - math.log(scale)) for days in (age, age + instance.days))
        trip_hazard = np.exp(log_after + np.log(-np.expm1(-shape * np.log1p(instance.days / age))))
        hazard = rng.standard_exponential((trips, instance.turbines))
        trip, turbine = np.nonzero(hazard < trip_hazard)
        life = scale * np.exp(np.logaddexp(log_before[turbine], np.log(hazard[trip, turbine])) / shape)
    failures = np.array([trip, np.clip(np.ceil(life - age[turbine]), 1, instance.days), turbine], dtype=np.int64)
    found = [failures]
    while failures.size:
        lives = np.clip(np.ceil(scale * rng.weibull(shape, failures.shape[1])), 1, instance.days)
        failures = failures.copy()
        failures[1] += lives.astype(np.int64)
        failures = failures[:, failures[1] <= instance.days]
        found.append(failures)
    return np.hstack(found)


def _check_counts(counts: np.ndarray, most: int) -> None:
    if counts.max() > MAX_FAILURES_A_TRIP:
        raise InputError(
            f"the lives of the parts give a trip {counts.max():,} failures or more, beyond the limit of "
            f"{MAX_FAILURES_A_TRIP:,}; check that lives and ages are in days, or lower turbines or days"
        )
    if counts.sum() > most:
        raise InputError(
            f"trips have {counts.mean():,.0f} failures or more each, so that a set of them passes the limit of "
            f"{MAX_FAILURES:,} failures; lower scenarios or fresh_trips"
        )
