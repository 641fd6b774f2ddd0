import json
import math

import pytest

from moo_owf.core.errors import InputError
from moo_owf.farm.facts import farm_facts
from moo_owf.jobs.registry import find_problem
from moo_owf.problems.instances import load_instance
from moo_owf.simulation.worlds import Worlds

SPREADS = {"rate_spread": 0.35, "shape_spread": 0.25, "common_spread": 0.2}
WORK = {"corrective_cost": 100, "corrective_hours": 2}
PUMP, GEAR = {"name": "pump", "failures_per_year": 0.2}, {"name": "gear", "failures_per_year": 0.1, "weibull_shape": 3}
# Two turbines for ten years, in which the pumps fail nine times.
ROWS = [{"turbine": "AB"[year % 2], "component": "pump", "date": f"{year}-03-01"} for year in range(2011, 2020)]
LOG = {"rows": ROWS, "commissioned": "2010-01-01", "observed_until": "2019-12-30"}


@pytest.fixture
def logged(site, farm_of):
    def call(*components, records=LOG, **keys):
        return farm_of(site | {"components": [each | WORK for each in components], "records": records} | keys)

    return call


def lives_of(farm):
    return {each["name"]: each for each in farm_facts(farm)["lives"]}


def test_without_spreads_records_are_only_compared(logged):
    farm = logged(PUMP)
    pump = lives_of(farm)["pump"]
    assert farm.lives["pump"].scale_days == pytest.approx(5 * 365) and pump["updated_rate"] == 0.2
    assert (pump["observed_failures"], pump["predicted_failures"]) == (9, [1, 8])
    assert pump["observed_rate"] == pytest.approx(0.45, rel=0.01)
    assert any(
        "contradict the stated life of 'pump'" in each for each in logged(PUMP | {"failures_per_year": 3}).warnings
    )


def test_the_models_take_the_median_and_a_row_may_have_its_own_spread(logged):
    farm = logged(PUMP | {"rate_spread": 0.6}, GEAR | {"in_records": False})
    pump = lives_of(farm)["pump"]
    assert 0.2 < pump["rate_range"][0] < 365 / farm.lives["pump"].scale_days < pump["updated_rate"] < 0.45
    assert farm.lives["gear"] == logged(GEAR).lives["gear"]
    together = logged(PUMP, GEAR | {"in_records": False}, uncertainty=SPREADS)
    assert lives_of(together)["gear"]["updated_rate"] > 0.105  # through the common factor


def test_a_logbook_that_is_silent_on_a_part_is_evidence_unless_it_plainly_does_not_cover_it(logged):
    spread = {"uncertainty": {"rate_spread": 0.35}}
    farm = logged(PUMP, GEAR, **spread)
    gear = lives_of(farm)["gear"]
    assert gear["observed_failures"] == 0 and gear["updated_rate"] < 0.09
    assert any("no job on 'gear', which counts as time without a failure" in each for each in farm.warnings)
    resets = {"name": "reset", "failures_per_year": 20}
    farm = logged(PUMP, GEAR, resets, **spread)
    assert lives_of(farm)["gear"]["updated_rate"] == 0.1 and any("not to cover" in each for each in farm.warnings)
    assert lives_of(logged(PUMP, GEAR | {"in_records": True}, resets, **spread))["gear"] == gear


def test_faults_at_random_count_where_the_first_lives_are_unknown(logged):
    pump = lives_of(logged(PUMP, records={"rows": ROWS, "observed_until": "2021-02-27"}))["pump"]
    assert (pump["observed_failures"], pump["observed_years"]) == (9, pytest.approx(20, rel=0.01))


def test_other_spreads_update_the_instance_as_they_would_the_farm(example, tmp_path):
    def worlds(overrides):
        instance = load_instance(find_problem("logistics"), None, {"uncertainty": overrides}, str(example))
        stored = type(instance).model_validate(json.loads(instance.model_dump_json()))
        assert stored == instance
        return Worlds(stored)

    assert not worlds(dict.fromkeys(SPREADS, 0)).modes
    rates, shapes = worlds({"common_spread": 0.1, "rate_spread": 0}).posterior.sample(0)
    # The gearbox is fitted to 106 failures, and has that fit's error whatever the spreads.
    assert rates.std() / rates.mean() == pytest.approx(1 / shapes.mean() / math.sqrt(106), rel=0.15)


@pytest.mark.parametrize(
    ("component", "keys", "message"),
    [
        (PUMP | {"rate_spread": -1}, {}, r"pump.*rate_spread=-1|components.0.rate_spread=-1"),
        (PUMP, {"uncertainty": {"common_spread": 20}}, "uncertainty.common_spread=20.*at most 2"),
        (PUMP, {"uncertainty": {"rate_sprad": 0.2}}, "Did you mean 'rate_spread'"),
        ({"name": "pump"}, {"records": LOG | {"rows": ROWS[:1]}}, "at least 2. State a life for it"),
        (PUMP, {"uncertainty": SPREADS, "records": [{"time": 3}, {"time": 4}]}, "records.time_unit"),
    ],
)
def test_bad_input(logged, component, keys, message):
    with pytest.raises(InputError, match=message):
        logged(component, **keys)


def test_check_shows_the_table_and_draws_the_wearing_parts(cli, example, tmp_path):
    done = cli("check", example, "--plot", "lives.png")
    assert done.status == 0 and "Updated rate" in done.out and (tmp_path / "lives.png").stat().st_size > 10_000
    assert "must end in .png" in cli("check", example, "--plot", "lives.pdf").err
