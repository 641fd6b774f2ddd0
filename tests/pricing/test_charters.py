"""The prices of repairs by a vessel on request, against the simulator's accounts of the farm itself."""

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.core.units import MONTH_OF_DAY
from moo_owf.pricing.jobs import Periods, job_cost
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.results import EVENTS
from moo_owf.simulation.simulator import Simulator

YEAR, MONTHS = Periods.of_year(1), Periods.of_year(12)


def row(name, rate, hours, **keys):
    return {"name": name, "failures_per_year": rate, "corrective_cost": 0, "corrective_hours": hours, **keys}


@pytest.fixture
def site(site):
    del site["weather"], site["layout"]
    terms = {"charter_days": 10, "extension_days": 20, "mobilisation_days": 30, "mobilisation_cost": 50_000}
    site["vessels"][0] |= terms | {"own_crew": True, "stays_offshore": True, "shift_hours": 24, "max_wave_height_m": 2}
    return site | {"turbines": 30, "remaining_years": 80, "generated_weather": {"like": "orbit", "years": 8}}


def prices(farm, periods=YEAR):
    return [job_cost(farm, each, "corrective", periods) for each in farm.description.components]


def simulator_of(farm):
    instance = parse(LogisticsInstance, from_farm(farm))
    return Simulator(instance), current_decision(instance)


def assert_prices_agree(farm, lifetimes):
    simulator, decision = simulator_of(farm)
    found, costs = simulator.run(decision, 1, range(lifetimes)), prices(farm)
    failures = found.due.sum(axis=0)
    assert failures @ [(each.hire + each.mobilisation)[0] for each in costs] == pytest.approx(
        found.vessel_costs.sum(), rel=0.04
    )
    assert failures @ [each.lost_mwh[0] for each in costs] == pytest.approx(found.lost_energy.sum(), rel=0.04)
    return costs, found.downtime_by_mode.sum(axis=0) / failures / 1440


@pytest.mark.parametrize(
    ("vessel", "keys"),
    [
        ({}, {}),
        ({"trigger_jobs": 3, "trigger_days": 200}, {}),
        ({"extension_days": 0, "charter_days": 5}, {}),
        ({"extension_days": 0, "charter_days": 2, "finishes_jobs": True}, {}),
        ({"charter_days": 30, "teams": 2}, {"output": 0.5}),
        ({"charter_days": 30, "teams": 2, "seats": 3}, {}),
        ({"closed_months": [12, 1]}, {}),
        ({}, {"lead_days": 60}),
        ({}, {"lead_days": 180, "stock": 3}),
        ({"longest_charter_days": 12}, {}),
        ({"stays_offshore": False, "shift_hours": 11.5}, {}),
        ({"extension_days": 0, "charter_days": 3}, {"unbroken": True}),
    ],
)
def test_the_price_of_a_failure_agrees_with_the_simulator(site, farm_of, vessel, keys):
    site["vessels"][0] |= vessel
    assert_prices_agree(farm_of(site | {"components": [row("gear", 0.2, 48, **keys)]}), 32)


def test_unlike_rows_each_get_their_own_downtime(site, farm_of):
    site["vessels"].append(site["vessels"][0] | {"name": "tug", "charter_days": 3, "mobilisation_days": 10})
    site["components"] = [
        row("seal", 0.2, 10),
        row("gear", 0.05, 200, lead_days=90),
        row("blade", 0.05, 40, tow_vessel="tug", tow_hours=12),
    ]
    costs, downtime = assert_prices_agree(farm_of(site), 64)
    assert [each.downtime_days[0] for each in costs] == pytest.approx(downtime, rel=0.05)


def test_a_rare_row_is_priced_by_its_own_hours_and_lead_time(site, farm_of):
    def farm_with(rate):
        return farm_of(site | {"components": [row("seal", 1, 10), row("gear", rate, 300, lead_days=365)]})

    site["turbines"] = 10
    (_, rare), downtime = assert_prices_agree(farm_with(0.002), 200)
    assert rare.downtime_days[0] == pytest.approx(downtime[1], rel=0.03)
    assert rare.downtime_days > 365 + 300 / 24 and rare.vessel_days > 300 / 24
    for rate in (0.003, 1e-8):
        assert prices(farm_with(rate))[1].total == pytest.approx(rare.total, rel=0.03)


def test_a_charter_is_shared_by_the_hours_of_its_repairs(site, farm_of):
    site["vessels"][0] |= {"max_wave_height_m": None, "mobilisation_days": 200, "charter_days": 60}
    short, long = prices(farm_of(site | {"components": [row("seal", 1, 4), row("gear", 1, 12)]}))
    # A little under three times, as a charter with the long repair in it has more hours to share.
    assert 2.8 < long.vessel_days / short.vessel_days < 3
    assert 2.8 < long.mobilisation / short.mobilisation < 3


@pytest.mark.parametrize("closed_months", [[], [11, 12, 1]])
def test_each_row_has_its_own_seasons(site, farm_of, closed_months):
    site["vessels"][0] |= {"closed_months": closed_months, "max_wave_height_m": 1.6}
    farm = farm_of(site | {"components": [row("seal", 0.1, 40), row("gear", 0.1, 60, lead_days=150)]})
    simulator, decision = simulator_of(farm)
    logs = [simulator.events(decision, 1, lifetime) for lifetime in range(96)]
    for mode, cost in enumerate(prices(farm, MONTHS)):
        chosen = [(log.event == EVENTS.index("repair")) & (log.mode == mode) & log.finished for log in logs]
        start, end = np.hstack([[log.start[own], log.end[own]] for log, own in zip(logs, chosen, strict=True)]) / 1440
        months = np.array(MONTH_OF_DAY)[start.astype(int) % 365]
        simulated = np.bincount(months, end - start) / np.bincount(months)
        assert np.ptp(simulated) > 5
        # Both are samples. Months in any other order would be off by more than the seasons' own deviation.
        assert cost.downtime_days == pytest.approx(simulated, rel=0.1)
        assert np.std(cost.downtime_days - simulated) < 0.5 * np.std(simulated)


def test_no_price_depends_on_the_names_or_the_order_of_rows(site, farm_of):
    rows = [row("a", 0.1, 40), row("b", 0.1, 60), row("c", 0.05, 40), row("d", 0.1, 40, lead_days=20)]
    renamed = [each | {"name": name} for each, name in zip(rows, "zxyw", strict=True)]
    totals = [
        [each.total for each in prices(farm_of(site | {"components": listed}), MONTHS)]
        for listed in (rows, renamed, rows[::-1])
    ]
    assert np.array_equal(totals[0], totals[1]) and np.array_equal(totals[0], totals[2][::-1])


def test_a_farm_that_logistics_refuses_is_still_priced(site, farm_of):
    """It has half a technician, a barge that is hired job by job, no pool and no remaining life."""
    del site["remaining_years"]
    site["vessels"][0] |= {"max_wave_height_m": None, "own_crew": False}
    site["vessels"].append({"name": "barge", "day_rate": 100, "mobilisation_days": 100, "mobilisation_cost": 7})
    site["crews"]["corrective"]["technicians"] = 2.5
    steps = [{"hours": 2, "vessel": "barge"}, {"hours": 24}]
    site["components"] = [{"name": "gear", "failures_per_year": 1e-5, "corrective_cost": 0, "corrective_steps": steps}]
    (cost,) = prices(farm_of(site))
    assert cost.mobilisation == pytest.approx(50_007, rel=0.01)
    assert 101 < cost.downtime_days < 135


def test_a_charter_that_never_finishes_a_repair_is_refused(site, farm_of):
    site["vessels"][0] |= {"charter_days": 1, "extension_days": 0, "mobilisation_days": 365, "shift_hours": 2}
    with pytest.raises(InputError, match=r"vessels.ship never finishes the corrective work on 'gear' within charter_d"):
        prices(farm_of(site | {"components": [row("gear", 1, 5_000)]}))
