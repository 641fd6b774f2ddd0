import json
from itertools import permutations

import numpy as np
import pytest

import moo_owf
from moo_owf.core.errors import InputError
from moo_owf.problems.instances import bundled_instances, load_instance
from moo_owf.problems.routes.definition import ROUTES
from moo_owf.problems.routes.model.generator import short_tour, tour_length
from moo_owf.problems.routes.model.instance import RoutesInstance
from moo_owf.problems.routes.model.thesis import ThesisModel
from tests.problems.routes import oracle
from tests.problems.routes.farms import old_farm

TINY = {
    "periods": 3,
    "period_days": 10,
    "revenue_per_turbine_period": 100,
    "components": [
        {"name": "rotor", "weibull_shape": 1, "weibull_scale_days": 100, "replacement_cost": 50},
        {"name": "pitch", "weibull_shape": 2, "weibull_scale_days": 200, "replacement_cost": [10, 20]},
    ],
    "initial_ages": [[10, 4], [0, 2]],
    "rejuvenation_factors": [1.0, 0.7],
    "cost_relation": "quadratic",
    "routes": [
        {"cost": [5, 7, 9], "turbines": [0, 1]},
        {"cost": 3, "turbines": [0], "components": [0], "factors": [0.7]},
    ],
}
PLAN = {"routes": [[1], [0]], "actions": [[[0.7, 0], [0, 1]], [[0, 1], [0, 0.7]]]}


def evaluate(**changes):
    return moo_owf.solve("routes", instance=TINY, algorithm="evaluate", decision={**PLAN, **changes})


def test_the_evaluator_agrees_with_arithmetic_and_rounds_ages_exactly():
    # In floats, ceil((1 - 0.7) * 10) is 4.
    ages = [(10, 4), (3, 5), (4, 0), (0, 2), (1, 3), (0, 1)]
    revenue = sum(100 * np.exp(-rotor / 10 - (pitch / 20) ** 2) for rotor, pitch in ages)
    result = evaluate()
    assert result["route_cost"].item() == 3 + 7
    assert result["action_cost"].item() == pytest.approx(0.49 * 50 + 20 + 50 + 0.49 * 20)
    assert result["lost_revenue"].item() == pytest.approx(600 - revenue)
    assert result["profit"].item() == pytest.approx(revenue - 10 - 104.3)


def test_ages_follow_whole_number_arithmetic_for_every_percentage():
    for first in range(1, 101, 10):
        percentages = np.arange(first, first + 10)
        data = {**old_farm(1, oldest=300), "rejuvenation_factors": (percentages / 100).tolist()}
        table = ThesisModel(RoutesInstance(**data)).next_age[1:]
        assert np.array_equal(table, -((percentages[:, None] - 100) * np.arange(table.shape[1]) // 100))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"routes": [[], [0]]}, r"needs a route: component 0 \('rotor'\) of turbine 0 gets the factor 0.7 in period 0"),
        ({"actions": [[[1, 0], [0, 1]], [[0, 1], [0, 1]]]}, "needs a route: .* factor 1.0 in period 0"),
        (
            {"actions": [[[0.7, 0], [0, 1]], [[0, 1], [0, 0]]]},
            r"final state .*'pitch'\) of turbine 1 ends at age 4.* 2",
        ),
        ({"routes": [[2], [0]]}, "decision.routes.0 has the index 2"),
        ({"routes": [[1, 1], [0]]}, "route 1 twice"),
        ({"routes": [[1], [0], []]}, "decision.routes has 3 items; give 2"),
        ({"actions": [[[0.7, 0], [0, 1]], [[0, 1], [0]]]}, "decision.actions.1.1 has 1 items"),
        ({"actions": [[[0.5, 0], [0, 1]], [[0, 1], [0, 1]]]}, "decision.actions.0.0.0=0.5: must be 0 or one of"),
    ],
)
def test_evaluate_names_what_is_wrong_with_a_plan(changes, message):
    with pytest.raises(InputError, match=message):
        evaluate(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"routes": {0: {"turbines": [0]}}}, "no route reaches turbine 1"),
        ({"routes": {0: {"turbines": [0, 2]}}}, "routes.0.turbines has the index 2"),
        ({"routes": {0: {"turbines": [0, -1]}}}, "routes.0.turbines.1=-1"),
        ({"routes": {0: {"turbines": [0, 1, 1]}}}, "routes.0.turbines has 1 twice"),
        ({"routes": {1: {"components": [2]}}}, "routes.1.components has the index 2"),
        ({"routes": {1: {"factors": [0.5]}}}, "routes.1.factors has 0.5"),
        ({"routes": {1: {"factors": [1.5]}}}, "routes.1.factors.0=1.5"),
        ({"routes": {0: {"components": [0]}}}, r"final state cannot be met: component 1 \('pitch'\) of turbine 0"),
        ({"routes": {0: {"cost": [1, 2, 3, 4]}}}, "routes.0.cost has 4 values"),
        ({"rejuvenation_factors": [0.7, 0]}, "rejuvenation_factors.1=0"),
        ({"rejuvenation_factors": [0.7, 1.2]}, "rejuvenation_factors.1=1.2"),
        ({"rejuvenation_factors": [0.7, 0.7]}, "0.7 twice"),
        ({"initial_ages": [[1, 2], [3]]}, "initial_ages.1 has 1 ages"),
        ({"initial_ages": [[1, 2], [3, 4.5]]}, "initial_ages.1.1=4.5"),
        ({"revenue_per_turbine_period": [1, 2]}, "list of 2 values; give 1 or periods=3"),
        ({"revenue_per_turbine_period": [[1], [2], [3]]}, "3 rows"),
        ({"revenue_per_turbine_period": -5}, "revenue_per_turbine_period"),
        ({"coordinates": [[0, 0]]}, "coordinates has 1 items"),
        ({"generator": {}}, "either routes or generator"),
        ({"routes": None, "generator": {}}, "needs coordinates and base"),
    ],
)
def test_a_bad_instance_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        load_instance(ROUTES, TINY, changes)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (old_farm(1000, periods=100), "turbines x components x periods is 500,000, beyond the limit"),
        (old_farm(8, periods=1000), "8 turbines linked by routes .* beyond the limit"),
        (old_farm(2000, turbines_per_route=1), "turbines_per_route=1 gives 48,000 routes"),
    ],
)
def test_sizes_beyond_the_limits_are_refused(data, message):
    with pytest.raises(InputError, match=message):
        load_instance(ROUTES, data)


@pytest.mark.parametrize(
    ("given", "expected"),
    [(5, [[5] * 3] * 2), ([1, 2, 3], [[1, 2, 3]] * 2), ([[4], [1, 2, 3]], [[4] * 3, [1, 2, 3]])],
)
def test_revenue_is_read_by_turbine_and_period_also_when_stored(given, expected):
    instance = load_instance(ROUTES, TINY, {"revenue_per_turbine_period": given})
    assert ThesisModel(RoutesInstance(**instance.model_dump(mode="json"))).revenue.tolist() == expected


@pytest.mark.parametrize("name", bundled_instances(ROUTES))
def test_bundled_instances_survive_being_stored(name):
    instance = load_instance(ROUTES, name)
    assert RoutesInstance(**instance.model_dump(mode="json")) == instance


def test_linked_turbines_follow_chains_of_routes():
    routes = [{"cost": 1, "turbines": stops} for stops in ([0, 5], [2, 3], [1], [4, 6], [6, 3], [5])]
    instance = RoutesInstance(**{**TINY, "initial_ages": [[1, 1]] * 7, "routes": routes})
    assert instance.linked_turbines == [[0, 5], [1], [2, 3, 4, 6]]


@pytest.mark.parametrize(("name", "count"), [("K100_Oj4_F3", 240), ("K200_Oj4_F3", 500)])
def test_random_grouping_gives_the_routes_of_table_9_2(name, count):
    instance = load_instance(ROUTES, name, {"routes": None, "generator": {"grouping": "random"}})
    listed = json.loads(bundled_instances(ROUTES)[name].read_text())["routes"]
    assert len(instance.all_routes) == count
    for made, bundled in zip(instance.all_routes, listed, strict=True):
        assert (list(made.components), list(made.factors)) == (bundled["components"], bundled["factors"])
        assert len(made.turbines) == len(bundled["turbines"])
        path = np.array([instance.base, *(instance.coordinates[each] for each in made.turbines), instance.base])
        metres = np.hypot(*np.diff(path, axis=0).T).sum()
        assert made.cost[0] == pytest.approx(0.2 * metres + 200 * (len(made.components) + len(made.factors)))


@pytest.mark.parametrize("turbines", [1, 7, 9, 50])
def test_neighbourhoods_cover_each_turbine_once_and_are_cheaper_than_random_groups(turbines):
    def tours(grouping):
        routes = RoutesInstance(**old_farm(turbines, grouping=grouping, turbines_per_route=5)).all_routes
        return {route.turbines: route.cost[0] for route in routes}

    near = tours("neighbours")
    assert sorted(turbine for tour in near for turbine in tour) == list(range(turbines))
    assert max(map(len, near)) <= 5
    assert np.mean([*near.values()]) <= np.mean([*tours("random").values()])


def test_short_tours_come_close_to_the_shortest():
    for seed in range(10):
        base, *stops = np.random.default_rng(seed).uniform(0, 5000, (7, 2))
        stops = np.array(stops)
        shortest = min(tour_length(stops[list(order)], base) for order in permutations(range(6)))
        assert tour_length(stops[short_tour(stops, base)], base) <= 1.08 * shortest


def test_generated_costs_may_differ_by_period():
    instance = RoutesInstance(**old_farm(1, periods=4, fixed_cost=[1, 2, 3], cost_per_km=[1, 1, 2, 9]))
    assert ThesisModel(instance).route_cost[:, 0].tolist() == [1 + 80 + 1600, 2 + 80 + 1600, 3 + 160 + 1600]


@pytest.mark.parametrize(("shape", "scale"), [(100, 1e-6), (0.1, 1e15)])
def test_extreme_lives_stay_finite(shape, scale):
    data = oracle.random_instance(1)
    data["components"][0].update(weibull_shape=shape, weibull_scale_days=scale)
    result = moo_owf.solve("routes", instance=data)
    assert result.attrs["proven"]
    assert np.isfinite(result["profit"].item())
