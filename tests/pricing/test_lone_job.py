"""The windows and a lone job's way through them, against a walk by the minute and against the simulator's log."""

import numpy as np
import pytest

from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.lone_job import follow_job
from moo_owf.simulation.record import WeatherRecord
from moo_owf.simulation.results import EVENTS
from moo_owf.simulation.simulator import Simulator
from moo_owf.simulation.windows import climate_of, windows_of


def random_farm(seed):
    """One turbine, whose repairs never wait for each other. Shifts start and end at any quarter of an hour."""
    rng = np.random.default_rng(seed)
    storms = np.convolve(rng.standard_normal(8760), np.ones(20) / 20**0.5, "same") > rng.uniform(0.2, 1)
    unbroken = bool(rng.random() < 0.3)
    vessel = {"name": "ship", "count": 1, "max_wave_height_m": 1, "speed_knots": 10, "own_crew": True}
    vessel |= {"stays_offshore": bool(rng.random() < 0.3), "transfer_hours": rng.integers(3) / 2}
    repair = {"hours": rng.uniform(0.5, 4 if unbroken else 45), "unbroken": unbroken, "vessels": "ship"}
    return LogisticsInstance(
        electricity_price=1,
        turbines=1,
        years=3,
        power_curve=[(0, 0), (25, 5000)],
        weather_record=WeatherRecord.of(rng.uniform(0, 25, 8760), 2.0 * storms),
        vessels=[vessel],
        failures=[{"name": "gear", "failures_per_year": 40, "repair": repair}],
        distance_km=rng.uniform(0, 20),
        shift_hours=rng.choice([8, 11.75, 16.5, 24]),
        shift_start_hour=rng.integers(96) / 4,
        whole_shift=bool(rng.random() < 0.3),
        same_shift=bool(rng.random() < 0.5),
        min_work_hours=rng.integers(4),
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_runs_are_the_workable_minutes(seed):
    farm = random_farm(seed).model_copy(update={"whole_shift": False, "distance_km": 0})
    minutes = np.arange(400 * 1440)
    on_shift = (minutes - 60 * farm.shift_start_hour) % 1440 < 60 * farm.shift_hours
    workable = on_shift & (farm.weather.hourly()[1][minutes // 60 % 8760] <= 1)
    edges = np.flatnonzero(np.diff(workable, prepend=False, append=False))
    assert np.array_equal(windows_of(farm, farm.vessels[0]).until(len(minutes)).ravel(), edges)


@pytest.mark.parametrize("seed", range(30))
def test_a_lone_job_goes_as_in_the_simulator(seed):
    farm = random_farm(seed)
    log = Simulator(farm).events(current_decision(farm), seed, 0)
    # The lifetime's ends cut windows short.
    inside = (log.start > 30 * 1440) & (log.end < 2.8 * 525_600)
    jobs = inside & (log.event == EVENTS.index("repair"))
    opened, ended = log.start[jobs], log.end[jobs]
    visits = (log.event == EVENTS.index("visit")) & (log.start >= opened[0]) & (log.end <= ended[-1])
    starts, ends = log.start[visits], log.end[visits]
    first_visits, energy = np.searchsorted(starts, opened), climate_of(farm).energy
    mwh = np.diff(np.interp([starts, ends], 60 * np.arange(len(energy)), energy), axis=0)[0]
    expected = [starts[first_visits], ended, *np.add.reduceat([ends - starts, mwh], first_visits, axis=1)]
    (step,) = farm.failures[0].repair.steps
    lengths = float(step.minutes), float(farm.least_visit_minutes(step))
    found = follow_job(windows_of(farm, farm.vessels[0]), energy[:8761], opened.astype(float), *lengths)
    assert len(opened) > 20
    np.testing.assert_allclose(found, expected, rtol=1e-9)
