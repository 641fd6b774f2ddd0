"""How the recommended decision sizes the repair kit."""

import pytest

from moo_owf.core.policy import Calendar, CalendarEntry
from moo_owf.planning.kit import sized_for
from moo_owf.simulation.decision import parse_decision
from tests.planning.farms import GEARBOX, PREVENT, inputs_of, write_farm

KIT = {"vessel": "boat", "hold_volume_m3": 4}


def fields(inputs, raw):
    instance, kit = inputs.jobs["logistics"].instance, inputs.jobs["repair_kit"].instance
    return sized_for(inputs.farm, kit, instance, parse_decision(instance, raw, "")).fields


@pytest.fixture(scope="module")
def with_gearboxes(tmp_path_factory):
    stocked = {"part_volume_m3": 3, "holding_cost_per_day": 9}
    return inputs_of(write_farm(tmp_path_factory.mktemp("kit"), stocked, repair_kit=KIT))


def test_the_hold_is_that_of_the_recommended_fleet(with_gearboxes):
    assert fields(with_gearboxes, {"vessels": {"boat": {"count": 3}}})["hold_volume"] == 12
    assert "hold_volume" not in fields(with_gearboxes, {})


# A shift of 12 hours, less twice 30 km at 20 knots, leaves 10.4 hours: 2.07 repairs of 5 hours for a team of two.
@pytest.mark.parametrize(("technicians", "boats", "repairs"), [(4, 1, 5), (40, 1, 7), (40, 3, 19)])
def test_the_repairs_of_a_day_are_what_the_teams_fit_between_their_transits(inputs, technicians, boats, repairs):
    decision = {"technicians": technicians, "vessels": {"boat": {"count": boats}}}
    assert fields(inputs, decision)["jobs_per_day"] == repairs


def test_a_threshold_gives_the_kit_its_replacement_age(with_gearboxes):
    days = 0.55 * 365 * with_gearboxes.jobs["logistics"].instance.failures[0].mean_life_years
    job = with_gearboxes.job("repair_kit", fields(with_gearboxes, PREVENT))
    assert job.instance.parts[0].replace_at_days == pytest.approx(days)


def test_several_blocks_in_a_cycle_give_the_time_between_them(with_gearboxes):
    blocks = [CalendarEntry(component=GEARBOX, month=6, year=year, cycle_years=12) for year in (1, 4, 7, 10)]
    parts = fields(with_gearboxes, {"policy": Calendar(entries=blocks).model_dump()})["parts"]
    assert parts == {GEARBOX: {"replace_at_days": pytest.approx(3 * 365)}}


def test_a_monitored_part_has_a_replacement_age_only_if_it_is_replaced_by_age(tmp_path):
    monitored = {"part_volume_m3": 3, "holding_cost_per_day": 9, "prediction_error": 0.1, "replace_at_years": 2}
    inputs = inputs_of(write_farm(tmp_path, monitored))
    assert fields(inputs, {})["parts"] == {GEARBOX: {"replace_at_days": pytest.approx(730)}}
    by_condition = fields(inputs, {"thresholds": {GEARBOX: {"psi1": 0.9, "basis": "condition"}}})
    assert "parts" not in by_condition
