"""Waiting times against a walk through the weather, half an hour at a time, and against arithmetic."""

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.units import MONTH_LENGTHS
from moo_owf.pricing.periods import Periods
from moo_owf.pricing.waiting import job_times, workable_days

MONTHS = Periods.of_year(12)


def walk(fair, power, start, *, shift, first, work, transit, transfer, least, unbroken, whole_shift, late):
    """One job from the half hour `start`, with all lengths in half hours: first visit, end, visit time and energy."""

    def able(time):
        return fair[time // 2 % len(fair)] and (time // 2 - first) % 24 < shift

    now, begun, visiting, energy = start, None, 0, 0.0
    while work:
        if able(now):
            sailed = back = now
            while able(sailed - 1):
                sailed -= 1
            while able(back):
                back += 1
            room = back - transit - now - transfer
            is_out = (
                now >= sailed + transit
                and (late or start <= sailed)
                and not (whole_shift and back - sailed < 2 * shift)
            )
            if is_out and (room >= work or (not unbroken and room >= least)):
                begun = now if begun is None else begun
                length = transfer + min(room, work)
                work -= length - transfer
                visiting += length
                energy += sum(power[time // 2 % len(power)] / 2 for time in range(now, now + length))
                now += length
                continue
        now += 1
    return begun, now, visiting, energy


def storms(rng, hours):
    return np.convolve(rng.standard_normal(hours), np.ones(20) / 20**0.5, "same") < rng.uniform(0.2, 1)


@pytest.mark.parametrize(("output", "stops"), [(0, "visits"), (0.6, "visits"), (0.6, "until_done"), (0.9, "never")])
def test_a_months_means_equal_the_walks_from_all_its_hours(site, steady, farm_of, output, stops):
    rng = np.random.default_rng(1)
    fair, wind = storms(rng, 8760), rng.integers(0, 25, 8760)
    steady(wind=wind, wave=np.where(fair, 1, 3), step="1h")
    site["base"] = {"distance_km": 18.52}
    site["vessels"][0] |= {"count": 1, "max_wave_height_m": 2, "transfer_hours": 0.5}
    site["components"][0] |= {"corrective_hours": 14, "output": output, "stops": stops}
    farm = farm_of(site)
    rules = {"shift": 12, "first": 7, "work": 28, "transit": 2, "transfer": 1, "least": 2}
    halves, rows = np.tile(np.repeat(wind / 10, 2), 2), []
    for start in range(2 * 24 * 31 + 1, 2 * 24 * 59, 2):
        begun, end, visiting, energy = walk(
            fair, wind / 5, start, **rules, unbroken=False, whole_shift=False, late=False
        )
        stopped = {"never": (0, 0), "visits": (visiting, energy), "until_done": (end - begun, halves[begun:end].sum())}
        time, mwh = (1 - output) * np.array([end - start, halves[start:end].sum()]) + output * np.array(stopped[stops])
        rows.append(((end - start) / 48, time / 48, mwh))
    times = job_times(farm, farm.work(farm.description.components[0], "corrective"), MONTHS)
    assert (times.duration_days[1], times.downtime_days[1], times.lost_mwh[1]) == pytest.approx(np.mean(rows, axis=0))


@pytest.fixture
def times_of(farm_of):
    def call(site, action="corrective", periods=MONTHS):
        farm = farm_of(site)
        return job_times(farm, farm.work(farm.description.components[0], action), periods)

    return call


def test_storms_that_persist_make_longer_waits_than_their_share(site, times_of, farm_of):
    del site["weather"]
    site |= {"generated_weather": {"like": "horns_rev_3"}, "shift": {"hours": 24}}
    site["vessels"][0] |= {"max_wave_height_m": 2, "max_wind_speed_ms": 10}
    site["components"][0]["corrective_hours"] = 24
    farm = farm_of(site)
    by_share = (1 / farm.workable_share(farm.vessel("ship"))).mean()
    pausing = times_of(site).duration_days.mean()
    site["components"][0]["unbroken"] = True
    assert 1.1 * by_share < pausing < times_of(site).duration_days.mean() / 1.5


def test_a_stated_share_holds(site, times_of, farm_of):
    site["vessels"][0]["workable_share"] = 0.25
    site["components"][0]["corrective_hours"] = 600
    assert times_of(site).duration_days.mean() == pytest.approx(50 / 0.25, rel=0.01)
    farm = farm_of(site)
    assert workable_days(farm, farm.vessel("ship")) == pytest.approx(0.25 * np.array(MONTH_LENGTHS))


def test_a_shift_may_begin_and_end_within_an_hour(site, times_of):
    site["shift"] = {"hours": 7.5, "start_hour": 22.25}
    site["components"][0]["preventive_hours"] = 15
    assert times_of(site, "preventive").downtime_days == pytest.approx([1 + 7.5 / 24] * 12)


@pytest.mark.parametrize(
    "closure",
    [
        {"workable_share": [0, 0] + [1] * 9 + [0]},
        {"closed_months": [12, "Jan", "february"]},
        {"closed_seasons": {"first_day": "1 Dec", "last_day": "Feb 28"}},
        {"count": [0, 0] + [1] * 9 + [0], "stays_offshore": False, "speed_knots": None},
    ],
)
def test_nothing_is_planned_or_paid_in_a_closed_season(site, times_of, closure):
    site["vessels"][0] |= closure
    site["components"][0]["preventive_hours"] = 36
    planned, repair = times_of(site, "preventive"), times_of(site)
    assert planned.possible.tolist() == [False] * 2 + [True] * 9 + [False]
    assert planned.vessel_days[2:11] == pytest.approx([3] * 9, rel=0.01)
    assert planned.downtime_days[10] == pytest.approx(2.5)
    assert planned.vessel_days[0] > 40
    assert repair.downtime_days[0] == pytest.approx(31 / 2 + 28 + 2 + 19 / 24)
    assert repair.vessel_days[0] == pytest.approx(2 + 19 / 24)
    assert repair.possible.all()


def test_a_repair_waits_for_the_later_of_its_parts_and_its_vessel(site, times_of):
    site["vessels"][0]["mobilisation_days"] = 10
    site["components"][0]["lead_days"] = 4
    assert times_of(site).duration_days == pytest.approx([13] * 12)
    site["components"][0]["lead_days"] = 20
    assert times_of(site).duration_days == pytest.approx([0.5 + 20 + 2 + 19 / 24] * 12)
    assert times_of(site, "preventive").duration_days == pytest.approx([1] * 12)


def test_the_steps_of_a_tow_follow_each_other(site, times_of):
    site["shift"] = {"hours": 24}
    site["vessels"].append({"name": "tug", "day_rate": 1, "mobilisation_days": 5})
    site["components"][0] |= {"tow_vessel": "tug", "tow_hours": 12}
    times = times_of(site)
    assert times.step_days[:, 0] == pytest.approx([0.5, 1.5, 0.5])
    assert (times.downtime_days[0], times.lost_mwh[0]) == pytest.approx((7.5, 7.5 * 48))


def test_workable_days_leave_out_transit_and_transfer(site, farm_of):
    site["base"] = {"distance_km": 18.52}
    site["vessels"][0] |= {"count": 1, "transfer_hours": 1}
    farm = farm_of(site)
    assert workable_days(farm, farm.vessel("ship")) == pytest.approx(0.75 * np.array(MONTH_LENGTHS))
    assert workable_days(farm, farm.vessel("ship"), Periods(350, 28, 3)) == pytest.approx([21] * 3)
    farm = farm_of(site | {"shift": {"hours": 24}, "vessels": [{"name": "ship"}]})
    assert workable_days(farm, farm.vessel("ship")) == pytest.approx(MONTH_LENGTHS)


def test_work_that_fits_no_window_is_refused(site, times_of):
    site["components"][0]["unbroken"] = True
    with pytest.raises(InputError, match=r"'gear' is unbroken and takes 36 hours.*'ship' leaves 12"):
        times_of(site)
    site["components"][0]["unbroken"] = False
    site["vessels"][0] |= {"count": 1, "distance_km": 200}
    with pytest.raises(InputError, match=r"vessels.ship never has time.*transit 10.8"):
        times_of(site)
