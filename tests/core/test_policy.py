import pytest
from pydantic import TypeAdapter

from moo_owf.core.errors import InputError
from moo_owf.core.policy import Calendar, CalendarEntry, DatedOrders, Order, Policy, RunToFailure, Thresholds
from moo_owf.core.schema import parse

JULY = Calendar(entries=[CalendarEntry(component="gearbox", month=7, least_age_years=7)])
ORDER = Order(day=200, turbine=3, component="gearbox")


@pytest.mark.parametrize(
    "policy", [RunToFailure(), Thresholds(psi1=0.9), JULY, DatedOrders(orders=[ORDER], horizon_days=365, then=JULY)]
)
def test_a_policy_is_read_back_from_json_as_its_own_kind(policy):
    assert TypeAdapter(Policy).validate_json(policy.model_dump_json()) == policy


@pytest.mark.parametrize(
    ("model", "data", "message"),
    [
        (Thresholds, {"psi1": 0.5, "psi2": 0.6}, "must be below psi1"),
        (CalendarEntry, {"component": "gearbox", "month": 7, "year": 3, "cycle_years": 2}, "beyond cycle_years=2"),
        (DatedOrders, {"orders": [ORDER], "horizon_days": 200}, "an order has day=200"),
    ],
)
def test_a_policy_that_contradicts_itself_is_refused(model, data, message):
    with pytest.raises(InputError, match=message):
        parse(model, data)
