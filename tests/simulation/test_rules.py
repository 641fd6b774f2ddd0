"""Small cases worked out by hand, which would show a rule that the kernel and the oracle both had wrong."""

import math

import numpy as np
import pytest

from moo_owf.simulation.record import WeatherRecord
from tests.simulation.farms import (
    CREW_BOAT,
    FAILS_AT_ONCE,
    JACK_UP,
    boat,
    calendar,
    calm_farm,
    days,
    hours_by_cause,
    job,
    mode,
    one_failure,
    played,
    spans,
)


def planned_farm(turbines=2, **changes):
    failures = [mode(failures_per_year=0, replace=job(48), **changes)]
    return calm_farm(years=8, turbines=turbines, failures=failures, vessels=[JACK_UP])


def test_work_is_kept_between_visits_and_each_begins_with_a_transfer():
    farm = one_failure(job(12), vessel=CREW_BOAT | {"transfer_hours": 1})
    assert spans(farm, "visit") == [(8, 18), (32, 36)]
    assert hours_by_cause(farm) == {"weather": 22, "work": 14}


@pytest.mark.parametrize(
    ("changes", "visits"),
    [
        ({}, [(8, 11), (11, 14)]),
        ({"second_jobs": False}, [(8, 11), (32, 35)]),
        ({"dispatch": "cautious", "second_jobs": True}, [(8, 11), (11, 14)]),
    ],
)
def test_a_single_switch_overrides_the_preset(changes, visits):
    assert spans(one_failure(job(3), 2, CREW_BOAT | {"teams": 1}, **changes), "visit") == visits


def test_one_rough_hour_cuts_a_shift_or_under_whole_shift_cancels_it():
    wave = np.full(8760, 0.5)
    wave[12] = 3
    record = WeatherRecord.of(np.full(8760, 10), wave)
    farm = one_failure(job(5), vessel=CREW_BOAT | {"max_wave_height_m": 1.5}, weather_record=record)
    assert spans(farm, "visit") == [(8, 11), (14, 16)]
    assert spans(farm.under("cautious"), "visit") == [(32, 37)]


def test_a_port_based_vessel_without_shifts_takes_jobs_that_open_in_a_long_calm():
    farm = one_failure(job(3), vessel=CREW_BOAT | {"shift_hours": 24}, dispatch="cautious")
    assert spans(farm, "visit") == [(1, 4)]


def test_waiting_is_put_down_to_parts_the_vessel_or_the_crew():
    assert hours_by_cause(one_failure(job(3, lead_days=2), vessel=boat())) == {"parts": 72, "work": 3}
    assert hours_by_cause(one_failure(job(3), vessel=JACK_UP)) == {"vessel": 61 * 24, "work": 3}
    short_of_crew = one_failure(job(3, technicians=2), 2, technicians=3, dispatch="cautious")
    assert hours_by_cause(short_of_crew) == {"weather": 16, "crew": 24, "work": 6}


def test_a_class_that_takes_jobs_all_day_decides_the_cause_over_one_whose_window_just_opened():
    # The only team is on the other turbine. The barge has no place left, and the boat, from 08:00, no technician.
    vessels = [boat(name="barge", teams=1), CREW_BOAT]
    instance = one_failure(job(100, vessels=["barge", "boat"], technicians=1), 2, vessels=vessels, technicians=1)
    assert hours_by_cause(instance) == {"vessel": 100, "work": 200}


def test_a_class_that_leaves_as_its_window_opens_judges_nothing():
    # The barge's shifts begin at midnight, and are too short for the job. It leaves at the end of January.
    barge = boat(name="barge", count=[1] + [0] * 11, stays_offshore=False, shift_start_hour=0, shift_hours=2)
    closed_for_40_days = boat(closed=[{"first_day": 0, "days": 40}])
    vessels = [barge, closed_for_40_days, boat(name="other")]
    instance = one_failure(job(5, vessels=["barge", "boat"], unbroken=True), vessels=vessels)
    assert hours_by_cause(instance) == {"weather": 40 * 24, "work": 5}


def test_a_charter_is_extended_while_jobs_wait_or_else_ordered_again():
    farm = one_failure(job(48), 4, JACK_UP)
    assert days(farm, "charter") == [(61, 66), (126, 131)]
    assert days(farm, "charter", vessels={"boat": {"charter": {"extension_days": 9}}}) == [(61, 69)]
    assert days(farm, "charter", vessels={"boat": {"charter": {"trigger_jobs": 5, "trigger_days": 10}}})[0][0] == 71
    # The third repair runs a day beyond the first charter.
    assert played(farm).vessel_costs == 2 * 500_000 + 11 * 100_000


def test_a_vessel_that_finishes_its_jobs_stays_for_the_one_in_hand_and_begins_no_other():
    farm = one_failure(job(80), 2, JACK_UP | {"shift_hours": 12, "finishes_jobs": True})
    # Seven shifts for each repair. The order for the second goes out as the first charter's five days end.
    assert [math.floor(end) for _, end in days(farm, "repair")] == [67, 66 + 60 + 6]
    assert played(farm).vessel_days == 14


@pytest.mark.parametrize(
    "closed", [{"closed": [{"first_day": 63, "days": 27}]}, {"workable_share": [1, 1, 0] + [1] * 9}]
)
def test_an_order_waits_until_the_charter_would_clear_the_closed_days(closed):
    assert days(one_failure(job(48), vessel=JACK_UP | closed), "charter") == [(90, 95)]


def test_a_tow_stops_the_turbine_from_the_first_step_to_the_last_and_waits_out_a_closed_season():
    tow = {"hours": 20, "vessels": "tug", "unbroken": True}
    vessels = [boat(name="tug", closed=[{"first_day": 2, "days": 8}]), boat(name="quay")]
    failures = [mode(**FAILS_AT_ONCE, output=1, repair={"steps": [tow, job(24, vessels="quay"), tow]})]
    farm = calm_farm(years=1, turbines=1, failures=failures, vessels=vessels)
    assert spans(farm, "stop") == [(1 / 60, 240 + 20)]


def test_a_cable_cuts_off_its_turbines_and_a_derated_substation_a_share_of_all():
    failures = [
        mode(name="cable", asset="cable", **FAILS_AT_ONCE, repair=job(10)),
        mode(name="transformer", asset="substation", output=0.5, **FAILS_AT_ONCE, repair=job(30, stops="never")),
    ]
    plant = [{"name": "c", "kind": "cable", "cuts": [7, 8, 9]}, {"name": "s", "kind": "substation", "share": 0.4}]
    result = played(calm_farm(years=1, failures=failures, plant=plant))
    assert result.downtime_by_mode.tolist() == [[3 * 600, 0]]
    assert result.lost_energy == pytest.approx(3 * 10 + 0.2 * (7 * 30 + 3 * 20))


@pytest.mark.parametrize(
    ("when", "decision", "openings"),
    [
        ({"days": [90, 300]}, {}, [119, 274, 484, 639]),
        ({"days": [90, 300]}, {"first_day": 200}, [19, 229, 384, 594]),
        ({"interval_days": 182.5}, {}, [182, 364, 547, 729]),
        ({"interval_days": 730, "first_after_days": 400}, {"first_day": 0}, [549]),
    ],
)
def test_services_open_by_date_or_interval_in_a_lifetime_that_starts_in_july(when, decision, openings):
    farm = calm_farm(years=2, turbines=1, start_month=7, failures=[], services=[{"name": "s", "job": job(1)} | when])
    assert [start for start, _ in days(farm, "service", services={"s": decision} if decision else {})] == openings


def test_a_workable_share_closes_just_that_part_of_the_days():
    services = [{"name": "endless", "days": 0, "job": job(100_000)}]
    vessel = boat(shift_hours=12, workable_share=[0, 0.25, *[1] * 10])
    starts = [
        start
        for start, _ in days(calm_farm(years=1, turbines=1, failures=[], services=services, vessels=[vessel]), "visit")
    ]
    assert np.histogram(starts, [0, 31, 59, 90])[0].tolist() == [0, 7, 31]


def test_planned_work_finds_its_vessel_on_the_day_and_keeps_it_until_done():
    farm, policy = planned_farm(turbines=6), calendar(7, year=2, cycle_years=10)
    assert days(farm, "order", policy=policy) == [(546 - 60, 546)]
    assert days(farm, "charter", policy=policy) == [(546, 546 + 12)]


def test_a_least_age_is_reached_after_just_that_many_years_and_nothing_is_mobilised_in_between():
    policy = calendar(5, 6, 7, least_age_years=3)
    charters = days(planned_farm(age_years=2.7), "charter", policy=policy)
    assert charters == [(first, first + 5) for first in (120, 120 + 3 * 365, 120 + 6 * 365)]


def test_a_vessel_waits_for_the_next_order_only_if_that_is_cheaper_than_coming_again():
    def charters(*order_days):
        orders = [{"day": day, "turbine": 0, "component": "gearbox"} for day in order_days]
        return days(planned_farm(), "charter", policy={"kind": "orders", "orders": orders, "horizon_days": 365})

    assert charters(100, 110) == [(100, 112)]
    assert charters(100, 111) == [(100, 105), (111, 116)]
    assert charters(10) == [(60, 65)]


def test_an_order_lapses_if_a_failure_renewed_the_part_and_the_calendar_follows_the_horizon():
    farm = calm_farm(years=2, turbines=1, failures=[mode(**FAILS_AT_ONCE, replace=job(24))])
    orders = [{"day": day, "turbine": 0, "component": "gearbox"} for day in (50, 200)]
    policy = {"kind": "orders", "orders": orders, "horizon_days": 365, "then": calendar(2)}
    assert days(farm, "replacement", policy=policy) == [(200, 201), (396, 397)]


def test_run_to_failure_sets_current_thresholds_aside():
    farm = calm_farm(years=2, failures=[mode(failures_per_year=1, weibull_shape=5, replace=job(), psi1=0.5)])
    assert played(farm).replacements.sum() > 20
    assert played(farm, policy={"kind": "run_to_failure"}).replacements.sum() == 0


def test_only_monitoring_prevents_failures_that_have_nothing_to_do_with_age():
    def failures(**monitoring):
        memoryless = mode(failures_per_year=1, repair=job(1), replace=job(1), psi1=0.5, **monitoring)
        return played(calm_farm(failures=[memoryless], review_days=1), 50).failures.mean()

    assert failures() == pytest.approx(200, rel=0.04)
    assert failures(prediction_error=0.1) < 2
