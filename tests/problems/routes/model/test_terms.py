import pytest

from moo_owf.core.errors import InputError
from moo_owf.problems.instances import load_instance
from moo_owf.problems.routes.definition import ROUTES
from tests.problems.routes.campaign_oracle import random_campaigns


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"campaigns": {"components": {0: {"name": "x"}}}}, "give those of components"),
        ({"campaigns": {"components": {0: {"vessel": "aa"}}}}, "vessel='aa' is not known. Did you mean 'a'"),
        ({"campaigns": {"components": {0: {"job_days": [1, 2]}}}}, "job_days has 2 values; give 1 or periods=4"),
        ({"campaigns": {"components": {0: {"closed_periods": [4]}}}}, "closed_periods has 4"),
        ({"campaigns": {"vessels": {0: {"open_days": 21, "closed_days": 0}}}}, "21 closed_days and open_days"),
        ({"generator": None, "routes": [{"cost": 1, "turbines": [0, 1]}]}, "campaigns sail generated routes"),
    ],
)
def test_terms_that_do_not_fit_are_named(changes, message):
    with pytest.raises(InputError, match=message):
        load_instance(ROUTES, random_campaigns(0, components=1), changes)


def test_a_horizon_too_long_to_cost_is_refused():
    with pytest.raises(InputError, match=r"kinds of part .* beyond the limit of 3,000,000,000"):
        load_instance(ROUTES, random_campaigns(0, turbines=20, periods=900))
