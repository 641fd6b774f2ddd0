import numpy as np
import pytest

from moo_owf.core.control import Control
from moo_owf.problems.repair_kit.model.instance import RepairKitInstance
from moo_owf.problems.repair_kit.model.milp import Answer, Milp
from moo_owf.problems.repair_kit.model.operations import voyage as operations
from moo_owf.problems.repair_kit.model.operations.voyage import VoyageSimulator
from tests.problems.repair_kit.oracle import MINIMAL, operational_optimum

LINE = {**MINIMAL, "coordinates": [[0, 0], [1000, 0], [2000, 0], [4000, 0]]}


def sail(data, kit, failures):
    simulator = VoyageSimulator(RepairKitInstance.model_validate(data), Control())
    return simulator.sail(np.array(kit), np.array(sorted(failures)).reshape(-1, 3))


def random_trip(seed):
    rng = np.random.default_rng(seed)
    parts = [
        {"name": name, "volume": int(rng.integers(1, 4)), "holding_cost": 1.5, "service_days": rng.uniform(0.05, 0.6)}
        for name in "ab"
    ]
    data = {
        **MINIMAL,
        "days": 3,
        "turbines": 4,
        "hold_volume": 12,
        "parts": parts,
        "scenarios": [[]],
        "resupply": {"volume": 4, "lead_days": int(rng.integers(3)), "cost": 1000},
        "coordinates": rng.uniform(0, 9000, (4, 2)).tolist(),
        "operations": {"window_days": 3, "speed": 0.5, "travel_cost": 0.02, "docking_minutes": 60},
    }
    failures = [[int(rng.integers(1, 4)), *divmod(int(each), 2)] for each in rng.choice(8, 5, replace=False)]
    return data, failures, rng.integers(3, size=2)


@pytest.mark.parametrize("seed", range(10))
def test_one_window_equals_the_model_over_all_turbines(seed):
    data, failures, kit = random_trip(seed)
    voyage = sail(data, kit, failures)
    optimum = operational_optimum(data, failures, kit, voyage.route[0].turbine)
    assert sum(voyage.costs.values()) == pytest.approx(optimum, rel=1e-7)


def test_a_trip_by_hand():
    voyage = sail(LINE, [2], [[1, 0, 0], [5, 3, 0]])
    assert [(stop.day, stop.turbine) for stop in voyage.route] == [(1, 0), (5, 3)]
    expected = {"holding": 4 * 2, "resupply": 0, "downtime": 2 * 500, "travel": 4000 * 0.027}
    assert voyage.costs == pytest.approx(expected)


def test_flights_need_a_look_past_the_window():
    seen = sail(LINE, [0], [[4, 1, 0]])
    assert (seen.flights, seen.costs["downtime"]) == (1, 500)
    blind = sail({**LINE, "operations": {"look_ahead_days": 0}}, [0], [[4, 1, 0]])
    assert (blind.flights, blind.costs["downtime"]) == (0, 3 * 10000)


def test_a_flight_that_pays_only_over_the_rest_of_the_trip_is_ordered():
    voyage = sail({**LINE, "days": 12, "downtime_cost": 200}, [0], [[1, 1, 0]])
    assert (voyage.flights, voyage.costs["downtime"]) == (1, 2 * 200 + 10)


def test_a_part_that_fails_twice_is_replaced_twice():
    voyage = sail(LINE, [2], [[1, 2, 0], [2, 2, 0]])
    assert [(stop.day, stop.parts) for stop in voyage.route] == [(1, [0]), (2, [0])]


def test_fix_and_optimize_plans_a_window_that_the_solver_gave_up_on(monkeypatch):
    data, failures, kit = random_trip(1)
    direct, solve = sail(data, kit, failures), Milp.solve

    def giving_up(self, control, seconds=np.inf, nodes=None, *arguments, **keys):
        if nodes == operations._MOST_NODES:
            return Answer(None, np.inf, 0, False)
        return solve(self, control, seconds, nodes, *arguments, **keys)

    monkeypatch.setattr(Milp, "solve", giving_up)
    fallback = sail(data, kit, failures)
    assert (direct.hard_windows, fallback.hard_windows) == (0, 1)
    assert sum(fallback.costs.values()) == pytest.approx(sum(direct.costs.values()))


def test_the_vessels_pace_is_in_days():
    site = operations.site_of(
        RepairKitInstance.model_validate({**MINIMAL, "operations": {"speed": 2, "docking_minutes": 72}})
    )
    assert (site.metres_a_day, site.docking_days) == pytest.approx((172_800, 0.05))
