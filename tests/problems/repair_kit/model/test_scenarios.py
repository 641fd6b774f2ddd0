import math

import numpy as np
import pytest
from scipy import stats

from moo_owf.core.errors import InputError
from moo_owf.core.estimates import standard_error
from moo_owf.core.streams import Stream
from moo_owf.core.workers import Workers
from moo_owf.problems.instances import load_instance
from moo_owf.problems.repair_kit.definition import REPAIR_KIT
from moo_owf.problems.repair_kit.model.arrays import pack_trips
from moo_owf.problems.repair_kit.model.instance import WEATHER
from moo_owf.problems.repair_kit.model.scenarios import fresh_trips, scenario_trips, wear_history
from tests.problems.repair_kit.oracle import MINIMAL


def one_part(life, **fields):
    return load_instance(
        REPAIR_KIT, {**MINIMAL, "scenarios": 100, "parts": [{**MINIMAL["parts"][0], **life}], **fields}
    )


def test_first_failures_follow_the_gamma_process():
    instance = one_part({"wear": {"shape": 2, "scale": 0.5, "threshold": 30}}, turbines=4000, history_days=60)
    day, turbine, _ = wear_history(instance, np.random.default_rng(0)).T
    for days in (25, 30, 35):
        chance = stats.gamma.sf(30, 2 * days, scale=0.5)
        assert len(set(turbine[day <= days])) / 4000 == pytest.approx(chance, abs=4 * math.sqrt(chance / 4000))


@pytest.mark.parametrize("weather", WEATHER)
def test_weather_speeds_up_wear_by_its_mean_factor(weather):
    sensitivities = {"wind": 0.05, "rain": 0.1, "temperature": 0.02}
    life = {"wear": {"scale": 0.2, **sensitivities}}
    instance = one_part(life, weather=weather, turbines=50, history_days=20_000, starting_wear="stationary")
    factor = math.prod(
        math.expm1(b * m) / (b * m) for b, m in zip(sensitivities.values(), WEATHER[weather], strict=True)
    )
    failures = len(wear_history(instance, np.random.default_rng(1)))
    assert failures == pytest.approx(50 * 20_000 * 0.2 * factor / 100, rel=0.015)


def test_new_parts_fail_in_waves_and_stationary_ones_do_not():
    def dispersion(starting_wear):
        totals = scenario_trips(load_instance(REPAIR_KIT, None, {"starting_wear": starting_wear}), 0).demand.sum(axis=1)
        return totals.var() / totals.mean()

    assert dispersion("new") > 6
    assert dispersion("stationary") < 1.5


def test_weibull_failures_follow_the_life_left_at_each_age():
    ages = [0, 20, 60, 200]
    trips = scenario_trips(one_part({"weibull_scale": 50, "weibull_shape": 3, "age": ages}, scenarios=10_000), 0)
    is_first = trips.first == np.arange(len(trips.day))
    for turbine, age in enumerate(ages):
        for day in (1, 3, 6):
            chance = -math.expm1((age / 50) ** 3 - ((age + day) / 50) ** 3)
            share = (is_first & (trips.turbine == turbine) & (trips.day <= day)).sum() / 10_000
            assert share == pytest.approx(chance, abs=4 * math.sqrt(chance / 10_000) + 1e-4)


def test_a_replaced_part_can_fail_again():
    trips = scenario_trips(one_part({"weibull_scale": 4, "weibull_shape": 1}, scenarios=5000), 0)
    assert trips.demand.mean() == pytest.approx(4 * 6 * -math.expm1(-1 / 4), rel=0.03)


def test_a_part_far_beyond_its_life_fails_on_the_first_day():
    trips = scenario_trips(one_part({"weibull_scale": 100, "weibull_shape": 100, "age": 1e12}), 0)
    assert trips.day.tolist() == [1] * 400


@pytest.mark.parametrize("life", [{"weibull_scale": 0.01, "weibull_shape": 1}, {"wear": {"scale": 1e6}}])
def test_absurdly_short_lives_are_refused(life):
    with pytest.raises(InputError, match="limit"):
        scenario_trips(one_part(life, turbines=1000), 0)


def test_the_error_of_fresh_trips_matches_their_spread_over_seeds():
    instance = one_part({"wear": {"scale": 1}}, turbines=20, history_days=400, fresh_trips=400)
    samples = [fresh_trips(instance, seed, Stream.KIT_FRESH_TRIPS, Workers()) for seed in range(30)]
    means = [trips.demand.mean() for trips, _ in samples]
    errors = [standard_error(trips.demand[:, 0].astype(float), batch) for trips, batch in samples]
    assert np.mean(errors) == pytest.approx(np.std(means, ddof=1), rel=0.35)


def test_failures_of_one_turbine_are_chained_within_their_trip():
    trips = pack_trips([[[3, 1, 0], [1, 1, 1], [2, 0, 0]], [], [[1, 1, 0]]], 2)
    assert trips.day.tolist() == [1, 2, 3, 1]
    assert (trips.first.tolist(), trips.following.tolist()) == ([0, 1, 0, 3], [2, -1, -1, -1])
    assert trips.demand.tolist() == [[2, 1], [0, 0], [1, 0]]


def test_too_many_fresh_failures_are_refused_before_the_search():
    with pytest.raises(InputError, match="fresh_trips=50000"):
        scenario_trips(one_part({"weibull_scale": 10, "weibull_shape": 1}, turbines=200, fresh_trips=50_000), 0)


def test_planned_replacements_leave_no_part_older_than_their_age():
    life = {"weibull_scale": 50, "weibull_shape": 3}
    planned, young = (
        scenario_trips(one_part({**life, **ages}), 0)
        for ages in ({"age": [10, 50, 90, 39], "replace_at_days": 40}, {"age": [10, 10, 10, 39]})
    )
    assert np.array_equal(planned.demand, young.demand)
