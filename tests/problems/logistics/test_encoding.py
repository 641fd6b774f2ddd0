import numpy as np
import pytest

from moo_owf import InputError
from moo_owf.core.policy import RunToFailure
from moo_owf.jobs.registry import find_problem
from moo_owf.problems.instances import load_instance
from moo_owf.problems.logistics.encoding import operators
from moo_owf.problems.logistics.encoding.rows import Encoding
from moo_owf.problems.logistics.encoding.settings import calmest_months
from moo_owf.simulation.decision import current_decision, decision_error, thresholds_in_force
from tests.problems.logistics.small_farm import BY_AGE, LIMITED, SPARES, instance

SEASONAL = [1, 1, 1, 2, 3, 3, 3, 2, 1, 1, 1, 1]
PRACTICES = {
    "plain": {},
    "seasonal boats": {"vessels": {"boat": {"count": SEASONAL}}},
    "one campaign": {"vessels": {"jack_up": {"charter": None, "campaigns": [{"first_day": 364, "days": 33}]}}},
    "two campaigns": {
        "vessels": {"jack_up": {"campaigns": [{"first_day": 9, "days": 12}, {"first_day": 99, "days": 5, "count": 2}]}}
    },
    "odd charter": {"vessels": {"jack_up": {"charter": {"trigger_jobs": 9, "trigger_days": 77, "extension_days": 5}}}},
    "thresholds": {"failures": {"gearbox": {"psi1": 0.777, "psi2": 0.333, "months": [3, 7, 8]}}},
    "monitored": {"failures": {"blade": {"prediction_error": 0.1, "psi1": 0.91}}},
    "monitored, by age": BY_AGE,
    "spares": SPARES,
    "longest charter": LIMITED,
}


def random_rows(encoding, count=60):
    rng = np.random.default_rng(1)
    wild = rng.uniform(-1, encoding.upper + 1, (count, len(encoding.upper)))
    # Rows with few vessels need the most repair.
    return np.vstack([wild, wild * (rng.random(wild.shape) < 0.4), encoding.upper, 0 * encoding.upper])


def decisions(encoding):
    return [encoding.decode(row) for row in encoding.repair(random_rows(encoding))]


@pytest.mark.parametrize("changes", PRACTICES.values(), ids=PRACTICES)
def test_current_practice_comes_first_and_exactly(changes):
    farm = instance(**changes)
    encoding = Encoding(farm)
    first = operators.first_rows(encoding, 5, np.random.default_rng(0), ample=True)[0]
    assert encoding.decode(first) == current_decision(farm)


@pytest.mark.parametrize("changes", PRACTICES.values(), ids=PRACTICES)
def test_any_row_is_repaired_once_and_for_all_into_a_decision_that_the_farm_can_follow(changes):
    encoding = Encoding(instance(**changes))
    rows = encoding.repair(random_rows(encoding, 25))
    assert (encoding.repair(rows) == rows).all()
    assert len(np.unique(rows, axis=0)) > 45
    for row in rows:
        decision = encoding.decode(row)
        assert decision_error(encoding.instance, decision) is None
        assert encoding.decode(encoding.encode(decision)) == decision


@pytest.mark.parametrize("name", ["dinwoodie", "iea26"])
def test_the_bundled_farms_are_encoded_and_what_is_free_stays(name):
    farm = load_instance(find_problem("logistics"), name)
    encoding = Encoding(farm)
    assert encoding.decode(encoding.baseline) == current_decision(farm)
    free = [index for index, vessel in enumerate(farm.vessels) if not vessel.day_rate]
    assert all(each.vessels[index] == farm.vessels[index].plan for each in decisions(encoding) for index in free)


def test_decisions_keep_to_the_bounds():
    bounds = {
        "technicians": [5, 9],
        "vessels": {
            "boat": {"count": [1, 2], "summer_extra": 1},
            "jack_up": {"trigger_jobs": [2, 4], "trigger_days": [20, 50], "campaign_days": [11, 40]},
        },
        "services": {"service": {"week": [20, 24]}},
        "thresholds": {"gearbox": {"psi1": [0.6, 0.8], "psi2": [0.5, 0.7], "months": [6, 7]}},
        "keep": ["mother"],
        "summer_months": [6, 7],
    }
    found = decisions(Encoding(instance(bounds=bounds)))
    assert {each.technicians for each in found} == {5, 6, 7, 8, 9}
    for each in found:
        boat, mother, jack_up = each.vessels
        assert boat.count[0] in (1, 2) and np.flatnonzero(np.array(boat.count) - boat.count[0]).tolist() == [5, 6]
        assert not mother.is_planned
        assert 2 <= jack_up.charter.trigger_jobs <= 4 and 20 <= jack_up.charter.trigger_days <= 50
        assert 11 <= jack_up.campaigns[0].days <= 40
        assert 19 * 7 <= each.services[0].first_day < 24 * 7
        gearbox = each.thresholds[0]
        assert 0.5 <= gearbox.psi2 < gearbox.psi1 and 0.6 <= gearbox.psi1 <= 0.8 and gearbox.months == (6, 7)


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ({"technicians": [9, 5]}, "least, most"),
        ({"technicians": [1, 2, 3]}, "one number, or two"),
        ({"technicians": [0, 2]}, "needs a team of 3"),
        ({"vessels": {"bot": {"count": 1}}}, "Did you mean 'boat'"),
        ({"keep": ["technician"]}, "Did you mean 'technicians'"),
        ({"vessels": {"boat": {"trigger_jobs": 2}}}, "no charter terms"),
        ({"vessels": {"jack_up": {"charter_days": [3, 20]}}}, "minimum of 10 days"),
        ({"vessels": {"boat": {"count": 0, "summer_extra": 0}}, "keep": ["mother"]}, "no vessel can do"),
        ({"thresholds": {"blade": {"psi1": 0.5}}}, "neither wears out nor is monitored"),
        ({"thresholds": {"gearbox": {"psi1": 0.5, "psi2": 0.6}}}, "must be below"),
        ({"stock": {"gearbox": [0, 2]}}, "without its lead_days"),
        ({"stock": {"gearbx": 1}}, "no such choice"),
    ],
)
def test_bounds_that_cannot_hold_are_refused(bounds, message):
    with pytest.raises(InputError, match=message):
        Encoding(instance(bounds=bounds))


def test_a_memoryless_part_is_replaced_only_if_it_is_monitored():
    starts = [
        {"policy": {"kind": "thresholds", "psi1": 0.7}},
        {"policy": {"kind": "calendar", "entries": [{"component": "blade", "month": 6}]}},
    ]
    farm = instance(failures={"blade": {"psi1": 0.5}}, starts=starts)
    encoding = Encoding(farm)
    assert {
        name for each in decisions(encoding) for name, own in thresholds_in_force(farm, each).items() if own.psi1
    } == {"gearbox"}
    assert encoding.decode(encoding.starts[1]).policy == RunToFailure()
    monitored = Encoding(instance(failures={"blade": {"prediction_error": 0.1}}))
    assert any(each.thresholds[1].psi1 for each in decisions(monitored))


def test_the_search_invents_no_contract():
    def stays(**changes):
        plans = [each.vessels[2] for each in decisions(Encoding(instance(**changes)))]
        charters = [plan.charter for plan in plans if plan.charter]
        campaigns = [each.days for plan in plans for each in plan.campaigns]
        return max(e.extension_days for e in charters), max(e.days + e.extension_days for e in charters), max(campaigns)

    assert stays(vessels={"jack_up": {"charter": {"extension_days": 5}}})[0] == 5
    assert stays(**LIMITED)[1:] == (45, 45) and stays(**LIMITED)[0] >= 30
    assert stays(**LIMITED, bounds={"vessels": {"jack_up": {"extension_days": [0, 99]}}})[1] == 45
    assert stays(bounds={"most_extension_days": 50})[0] == 50
    days = {each.services[0].first_day for each in decisions(Encoding(instance(start_month=3)))}
    assert days == set(range(62, 122, 7))


def test_a_stock_is_chosen_where_it_has_a_price_and_a_monitored_part_may_leave_its_age_rule():
    def counts(**changes):
        return {each.stock[0].count for each in decisions(Encoding(instance(**changes)))}

    assert counts(**SPARES) >= set(range(9)) and counts(**SPARES, bounds={"stock": {"gearbox": [3, 4]}}) == {3, 4}
    free = {"gearbox": SPARES["failures"]["gearbox"] | {"holding_cost_per_day": 0}}
    assert counts(failures=free) == counts(**SPARES, bounds={"keep": ["gearbox"]}) == {2}
    assert {each.thresholds[0].basis for each in decisions(Encoding(instance(**BY_AGE)))} == {"age", "condition"}


def test_a_population_starts_from_imitations_of_the_starts_and_never_takes_up_their_policies():
    calendar = {"kind": "calendar", "entries": [{"component": "gearbox", "month": 6, "least_age_years": 1.5}]}
    starts = [
        {"policy": calendar, "technicians": 31, "vessels": {"jack_up": {"charter": {"days": 13}}}},
        "run_to_failure",
    ]
    farm = instance(starts=starts)
    encoding = Encoding(farm)
    rng = np.random.default_rng(0)
    rows = operators.first_rows(encoding, 20, rng, ample=True)
    expected = [find_problem("logistics").parse_decision(farm, each, "start") for each in starts]
    assert [encoding.decode(row) for row in encoding.starts] == expected
    imitation = encoding.decode(rows[1])
    assert imitation.policy is None and imitation.technicians == 31
    assert (imitation.thresholds[0].psi1, imitation.thresholds[0].months) == (pytest.approx(1.5 * 0.4), (6,))
    assert {each.policy for each in decisions(encoding)} == {None, expected[0].policy, RunToFailure()}
    later = [*rows, *operators.mutate(encoding, rows, rng), *operators.neighbours(encoding, rows[1], rng)]
    assert not any(encoding.decode(row).policy for row in later)
    grafts = [encoding.decode(row) for row in encoding.under_each_policy(rows[1])]
    assert grafts == [imitation.playing(start.policy) for start in expected]


def test_the_search_for_a_front_starts_from_its_dear_end_too():
    encoding = Encoding(instance())
    rows = operators.first_rows(encoding, 20, np.random.default_rng(0), ample=True)
    dearest = encoding.decode(rows[1])
    assert (dearest.technicians, min(dearest.vessels[0].count), dearest.vessels[2].campaigns[0].days) == (24, 6, 365)


def test_summer_is_when_the_waves_are_lowest():
    southern = {"mean_wave_height_m": [1, 1, 1, 2, 2, 3, 3, 3, 2, 2, 1, 1]}
    assert calmest_months(instance(generated_weather=southern)) == (11, 12, 1, 2, 3)
