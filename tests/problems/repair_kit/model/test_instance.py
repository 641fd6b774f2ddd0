import pytest

from moo_owf.core.errors import InputError
from moo_owf.problems.instances import load_instance
from moo_owf.problems.repair_kit.definition import REPAIR_KIT
from moo_owf.problems.repair_kit.model.instance import RepairKitInstance, parse_decision
from tests.problems.repair_kit.oracle import MINIMAL

PITCH = MINIMAL["parts"][0]
WEIBULL = {**PITCH, "weibull_scale": 500, "weibull_shape": 2}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"scenarios": [[], [[7, 0, 0]]]}, r"failure \[7, 0, 0\] of trip 1 lies outside the trip.*days=6"),
        ({"scenarios": [[[0, 0, 0]]]}, "outside the trip"),
        ({"scenarios": [[[1.5, 0, 0]]]}, "outside the trip"),
        ({"scenarios": [[[1, 4, 0]]]}, "unknown turbine.*0 to 3"),
        ({"scenarios": [[[1, -1, 0]]]}, "unknown turbine"),
        ({"scenarios": [[[1, 0, 1]]]}, "unknown part.*0 to 0"),
        ({"scenarios": [[[1, 0, "pich"]]]}, "unknown part.*Did you mean 'pitch'"),
        ({"scenarios": [[[1, 0, True]]]}, "unknown part"),
        ({"scenarios": [[1, 0, 0]]}, r"must be \[day, turbine, part\]"),
        ({"scenarios": []}, "without failures is"),
        ({"scenarios": 10**9}, "1 to 10,000"),
        ({"scenarios": 10}, "parts.pitch has no life"),
        ({"parts": [PITCH, PITCH]}, "twice"),
        ({"parts": [{**PITCH, "weibull_scale": 3}]}, "both weibull_scale and weibull_shape"),
        ({"parts": [{**PITCH, "age": 3}]}, "only a Weibull life"),
        ({"parts": [{**WEIBULL, "wear": {"scale": 1}}]}, "keep one"),
        ({"parts": [{**WEIBULL, "age": [1, 2]}]}, "age has 2 values"),
        ({"parts": [{**PITCH, "wear": {"scale": 1}}], "history_days": 5}, "shorter than the trip"),
        ({"parts": [{**PITCH, "wear": {"scale": 1}}], "turbines": 5000, "history_days": 10**5}, "limit"),
        ({"coordinates": [[0, 0]]}, "coordinates has 1 points"),
        ({"operations": {"days": 7}}, "longer than the trip"),
        ({"weather": "stormy"}, "windy"),
    ],
)
def test_bad_instances_are_refused_by_cause(change, words):
    with pytest.raises(InputError, match=words):
        load_instance(REPAIR_KIT, {**MINIMAL, **change})


def test_failures_may_name_their_part():
    assert load_instance(REPAIR_KIT, {**MINIMAL, "scenarios": [[[1, 3, "pitch"]]]}).scenarios == (((1, 3, 0),),)


def test_a_part_named_by_a_number_does_not_capture_that_position():
    parts = [{**PITCH, "name": 1}, {**PITCH, "name": 0}]
    instance = load_instance(REPAIR_KIT, {**MINIMAL, "parts": parts, "scenarios": [[[1, 0, 0], [1, 0, "0"]]]})
    assert instance.scenarios == (((1, 0, 0), (1, 0, 1)),)


@pytest.mark.parametrize("source", ["paper", MINIMAL])
def test_an_instance_survives_being_stored(source):
    instance = load_instance(REPAIR_KIT, source)
    assert RepairKitInstance.model_validate(instance.model_dump(mode="json")) == instance


@pytest.mark.parametrize(
    ("raw", "words"),
    [
        ({"kit": {"pich": 1}}, "decision.kit.pich: unknown part. Did you mean 'pitch'"),
        ({"kit": [5]}, "50 m³, more than hold_volume=40"),
        ({"kit": [1, 2]}, "has 2 values"),
        ({"kit": [-1]}, "decision.kit.pitch=-1"),
        ({"kit": [1], "reorder_points": [2]}, "at most the 1 loaded"),
        ({"pitch": 1}, "decision.kit is missing"),
    ],
)
def test_bad_decisions_are_refused_by_cause(raw, words):
    with pytest.raises(InputError, match=words):
        parse_decision(load_instance(REPAIR_KIT, MINIMAL), raw, "decision")
