import re

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.simulation import simulator
from moo_owf.simulation.decision import current_decision, parse_decision
from moo_owf.simulation.fleet import VesselPlan
from moo_owf.simulation.record import WeatherRecord
from moo_owf.simulation.work import Threshold
from tests.simulation.farms import CALM, boat, calm_farm, job, mode, played

SERVICE = {"name": "yearly", "days": 90, "job": job(5)}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vessels": [boat(count=0)]}, "no vessel can do the repair 'gearbox'"),
        ({"vessels": [boat(name="boot")]}, "needs 'boat', which is not among the vessels"),
        (
            {"vessels": [boat(count=0), boat(name="other", count=0, charter={"days": 3}, stands_in_for="boat")]},
            "no vessel can do",
        ),
        (
            {"failures": [mode(repair=job(technicians=3))], "technicians": 2},
            "team of 3, but the pool has technicians=2",
        ),
        (
            {"failures": [mode(repair=job(technicians=3))], "vessels": [boat(seats=2)]},
            "team of 3, but 'boat' has seats=2",
        ),
        (
            {"failures": [mode(repair=job(13, unbroken=True))], "vessels": [boat(shift_hours=12)]},
            "is unbroken and needs 13 hours, but the longest window of 'boat' leaves 12",
        ),
        ({"vessels": [boat(max_wave_height_m=0.4)]}, "the longest window of 'boat' leaves 0"),
        ({"vessels": [boat(workable_share=0)]}, "the longest window of 'boat' leaves 0"),
        ({"vessels": [boat(shift_hours=8, stays_offshore=False, speed_knots=10)], "distance_km": 70}, "transit"),
        ({"vessels": [boat(stands_in_for="boat")]}, "is not another vessel"),
        ({"vessels": [boat(count=[1, 2])]}, "one number, or twelve"),
        ({"failures": [mode(), mode()]}, "'gearbox' twice"),
        ({"failures": [mode(asset="cable")]}, "asset='cable' of 'gearbox' is not the kind of any plant item"),
        ({"failures": [mode(age_years=[1, 2])]}, "has 2 values; give 1 or 10"),
        ({"failures": [mode(psi1=0.8)]}, "has no preventive replacement"),
        ({"services": [SERVICE | {"interval_days": 30}]}, "either days or interval_days"),
        ({"plant": [{"name": "c", "kind": "cable", "cuts": [10]}]}, "they count from 0 to 9"),
        ({"power_curve": [[5, 0], [4, 100]]}, "must rise"),
        ({"generated_weather": {"like": "orbit"}}, "either generated_weather or weather_record"),
        ({"weather_record": CALM.model_dump() | {"years": 2}}, "wind is damaged"),
        ({"weather_record": CALM.model_dump() | {"wave": CALM.wave[:-8]}}, "wave is damaged"),
        ({"turbines": 5_001}, "5000"),
        ({"years": 101}, "100"),
        ({"failures": [mode(name=number) for number in range(501)]}, "limit of 500"),
        ({"turbines": 5_000, "failures": [mode(name=number) for number in range(101)]}, "limit of 500,000"),
        ({"turbines": 5_000, "failures": [mode(failures_per_year=201)]}, "limit of 20,000,000"),
        ({"failures": [mode(name=n, repair={"steps": [job()] * 20}) for n in range(52)]}, "limit of 1,024"),
    ],
)
def test_a_farm_that_cannot_be_simulated_is_refused_with_the_cause(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        played(calm_farm(**changes))


@pytest.mark.parametrize(
    ("raw", "message"),
    [
        ("now", "give 'current'"),
        ({"technicians": 1}, "team of 2, but the pool has technicians=1"),
        ({"vessels": {"boat": {"count": 0}}}, "no vessel can do"),
        ({"vessels": {"bot": {"count": 2}}}, "decision.vessels.bot: the farm has no such choice"),
        ({"vessels": 3}, "give a mapping by name"),
        ({"vessels": [{"name": "boat"}, {"name": "boat"}]}, "a name twice"),
        ({"vessels": {"boat": {"charter": {"days": 5}}}}, "states no terms"),
        ({"vessels": {"crane": {"charter": {"days": 5}}}}, "contract's minimum is 14"),
        ({"vessels": {"crane": {"campaigns": [{"first_day": 150, "days": 7}]}}}, "contract's minimum is 14"),
        ({"vessels": {"crane": {"charter": None}}, "thresholds": {"gearbox": {"psi1": 1}}}, "preventive replacement"),
        ({"thresholds": {"gearbox": {"psi2": 0.5}}}, "has no major repair"),
        ({"thresholds": {"gearbox": {"psi1": 1}}, "policy": {"kind": "run_to_failure"}}, "both a policy and"),
        ({"services": {"yearly": {"first_day": 365}}}, "less than 365"),
        ({"policy": {"kind": "calendar", "entries": [{"component": "blade", "month": 7}]}}, "replaces 'blade'"),
        (
            {
                "policy": {
                    "kind": "orders",
                    "horizon_days": 9,
                    "orders": [{"day": 1, "turbine": 10, "component": "gearbox"}],
                }
            },
            "turbine=10",
        ),
    ],
)
def test_a_decision_that_the_farm_cannot_follow_is_refused(raw, message):
    failures = [mode(repair=job(technicians=2), replace=job(vessels="crane"))]
    vessels = [boat(), boat(name="crane", count=0, charter={"days": 14})]
    with pytest.raises(InputError, match=re.escape(message)):
        parse_decision(
            calm_farm(failures=failures, vessels=vessels, services=[SERVICE], technicians=4), raw, "decision"
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"technicians": 1}, "needs a team of 2"),
        ({"vessels": (VesselPlan(name="boat"),)}, "no vessel can do"),
        ({"thresholds": (Threshold(name="gearbox", psi1=0.5),)}, "needs a team of 3"),
        ({"thresholds": (Threshold(name="gearbx"),)}, "is no failure mode"),
    ],
)
def test_a_simulator_that_has_accepted_one_decision_still_refuses_a_neighbour(change, message):
    failures = [mode(repair=job(technicians=2), replace=job(technicians=3))]
    instance = calm_farm(years=1, failures=failures, technicians=2)
    checker, current = simulator.Simulator(instance), current_decision(instance)
    assert checker.error_message(current) is None
    assert message in checker.error_message(current.model_copy(update=change))


def test_a_log_past_its_limit_is_refused(monkeypatch):
    monkeypatch.setattr(simulator, "MAX_LOGGED_EVENTS", 100)
    with pytest.raises(InputError, match="past the limit of 100 for a log"):
        simulator.Simulator(calm_farm()).events(current_decision(calm_farm()), 0, 0)


def test_a_record_is_held_to_a_centimetre_a_second_and_a_millimetre():
    wind, wave = np.random.default_rng(0).uniform(0, [[60], [20]], (2, 2 * 8760))
    np.testing.assert_array_equal(WeatherRecord.of(wind, wave).hourly(), [wind.round(2), wave.round(3)])


@pytest.mark.parametrize(
    ("wave", "message"),
    [
        (np.ones(365), "must be hourly"),
        (np.r_[np.ones(8759), np.nan], "hour 8,759 of the weather is nan"),
        (np.full(8760, -1.0), "is -1.0"),
        (np.full(8760, 99.0), "is 99.0"),
    ],
)
def test_daily_weather_gaps_and_impossible_values_are_refused(wave, message):
    with pytest.raises(InputError, match=message):
        WeatherRecord.of(np.ones(len(wave)), wave)
