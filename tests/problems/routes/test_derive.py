"""Derivations against arithmetic, and what any planner knows, on farm files."""

import copy
import json

import numpy as np
import pytest

import moo_owf
from moo_owf.core.errors import InputError
from moo_owf.core.units import MONTH_LENGTHS
from moo_owf.core.wording import money
from moo_owf.farm.load import load_farm
from moo_owf.pricing.periods import Periods
from moo_owf.pricing.waiting import workable_days
from moo_owf.results.answer import answer_of
from moo_owf.results.dataset import stored
from tests.problems.routes.farms import gearbox_farm, random_farm, round_farm
from tests.problems.routes.seeds import seeds


@pytest.fixture
def write(tmp_path):
    def call(site):
        (tmp_path / "farm.json").write_text(json.dumps(site))
        return tmp_path / "farm.json"

    return call


@pytest.fixture
def derive(write):
    return lambda site: moo_owf.make_problem("routes", objectives=1, farm=write(site)).instance


@pytest.fixture
def solve(write):
    return lambda site, **keys: moo_owf.solve("routes", farm=write(site), n_jobs=1, **keys)


def test_the_convention_of_the_thesis_agrees_with_arithmetic(derive):
    instance = derive(round_farm() | {"routes": {"periods": 3, "conventions": "paper"}})
    (gear,) = instance.components
    assert (instance.campaigns, instance.factors) == (None, (0.3, 0.5, 1))
    assert instance.revenue_per_turbine_period[0] == pytest.approx([28 * 4_800] * 3, rel=1e-4)
    assert (gear.weibull_shape, gear.weibull_scale_days) == (3, 730)
    assert instance.initial_ages == ((14,), (14,))  # 13.7 periods
    assert gear.replacement_cost == pytest.approx([20_000 + 14_800] * 3, rel=1e-4)
    # From 10 km east of the middle: 22 km there and back, at 10 knots.
    assert instance.all_routes[0].cost[0] == pytest.approx(7_000 + 10_000 * 22 / (18.52 * 24))


def test_the_terms_of_campaigns_agree_with_arithmetic(derive):
    site = round_farm() | {"start_month": 2, "routes": {"periods": 4}}
    site["vessels"][0] |= {"mobilisation_days": 10, "closed_seasons": {"first_day": "5 Apr", "last_day": "8 Apr"}}
    site["components"][0]["preventive_lead_days"] = 20
    instance = derive(site)
    (ship,), (gear,) = instance.campaigns.vessels, instance.campaigns.components
    assert (instance.factors, instance.campaigns.months_after, instance.site.start_month) == ((1,), 116, 2)
    # The third period begins on 29 March, and its longest open stretch on 9 April.
    assert (ship.closed_days, ship.open_days) == ((10, 0, 11, 0), (18, 28, 17, 28))
    assert (ship.mobilisation_cost, ship.day_rate, ship.sailing_day_cost) == (7_000, 9_000, 1_000)
    assert ship.sailing_days_per_km[0] == pytest.approx(1 / (18.52 * 24))
    assert (gear.closed_periods, gear.material_cost) == ((0,), 20_000)
    first = [each[0] for each in (gear.job_days, instance.components[0].replacement_cost, gear.job_lost_revenue)]
    assert first == pytest.approx([1, 30_000, 4_800], rel=1e-4)
    first = [each[0] for each in (gear.repair_cost, gear.repair_downtime_days, gear.repair_lost_revenue)]
    assert first == pytest.approx([50_000 + 3 * 10_000 + 7_000, 13, 13 * 4_800], rel=1e-4)
    assert gear.later_repair_cost[8] == pytest.approx(87_000 + 13 * 4_800, rel=1e-4)
    assert gear.later_job_cost[8] == pytest.approx(34_800 + (7_000 + 10_000 * 20 / (18.52 * 24)) / 2, rel=1e-4)


def test_parts_of_one_age_cannot_all_have_the_best_month_after_the_horizon(derive):
    def later_cost(ages):
        site = gearbox_farm(len(ages), preventive_hours=36)
        site["vessels"][0]["workable_share"] = [0.25] * 5 + [1] * 3 + [0.25] * 4
        site["ages"] = [{"turbine": f"T{number}", "gearbox_years": age} for number, age in enumerate(ages)]
        del site["components"][0]["age_years"]
        return np.array(derive(site).campaigns.components[0].later_job_cost)

    one, apart, together = later_cost([8]), later_cost(np.linspace(0, 12, 80).tolist()), later_cost([8] * 80)
    assert one[0] > 2 * one[6] and apart[6] == pytest.approx(one[6], rel=0.2)
    # Eighty jobs take more than a year, so the month makes no difference.
    assert together == pytest.approx([together[6]] * 12) and 1.2 * apart[6] < together[6] < one[0]


def test_the_answer_tells_the_saving_of_its_orders_from_that_of_later_work(solve):
    young = answer_of(solve(gearbox_farm(2, age_years=0) | {"routes": {"periods": 4}}))
    assert young.proposal.cost < young.proposal.run_to_failure_cost
    assert "later replacements, which this plan does not order" in young.assumptions[-1]
    # With no life after the horizon, the orders are all that there is.
    last = answer_of(solve(gearbox_farm(2, age_years=16) | {"remaining_years": 1}))
    assert last.assumptions[-1].endswith(f"ordered here it is {money(last.proposal.cost, '€')}.")


def test_a_vessel_at_the_farm_needs_no_mobilisation_and_its_teams_work_side_by_side(derive):
    site = round_farm() | {"technicians": 7}
    site["vessels"][0] |= {"count": 2, "teams": 3, "mobilisation_days": 10}
    terms = derive(site).campaigns
    (ship,), (gear,) = terms.vessels, terms.components
    assert (ship.mobilisation_cost, ship.day_rate, ship.open_days[0]) == (0, 0, 28)
    assert gear.job_days[0] == pytest.approx(1 / 3)  # seven technicians make three teams of two


def test_the_horizon_ends_with_the_farm(derive):
    instance = derive(round_farm() | {"remaining_years": 1})
    assert (instance.periods, instance.campaigns.months_after) == (13, 0)


def test_too_many_components_name_the_key_that_helps(derive):
    site = round_farm()
    site["components"] = [site["components"][0] | {"name": f"part {number}"} for number in range(21)]
    with pytest.raises(InputError, match=r"at most 20 components.* 21\. .*routes\.components"):
        derive(site)


def test_working_turbines_work_and_a_life_without_memory_has_no_age(solve):
    old, new = (solve(gearbox_farm(8, weibull_shape=1, age_years=age)) for age in (8, 0))
    assert old.attrs["proven"] and (old["operating"].values[0, :, 0] == 1).all()
    assert [old[name].item() for name in ("action_cost", "route_cost", "age_value")] == [0, 0, 0]
    assert [old[name].item() for name in stored(old, "values")] == pytest.approx(
        [new[name].item() for name in stored(old, "values")]
    )
    assert old["failures"].item() == pytest.approx(8 * 24 * 28 / 365 / 8 * old["availability"].item())
    dear = solve(gearbox_farm(8, weibull_shape=1, corrective_cost=60_000_000))
    assert dear["spend"].item() - old["spend"].item() == pytest.approx(59_400_000 * old["failures"].item())


@pytest.mark.parametrize("turbines_per_route", [4, 16])
def test_a_campaign_mobilises_once_however_many_tours_and_periods_it_takes(solve, turbines_per_route):
    site = gearbox_farm(16) | {"routes": {"turbines_per_route": turbines_per_route, "periods": 6}}
    site["vessels"][0]["mobilisation_cost"] = 500_000
    result = solve(site)
    work, sailing = moo_owf.table(result, "work_list"), moo_owf.table(result, "sailings")["cost"].sum()
    assert (sorted(work["turbine"]), set(work["extent"])) == (sorted(f"T{number}" for number in range(16)), {1})
    assert work["period"].nunique() == 2
    assert result["route_cost"].item() == pytest.approx(500_000 + sailing)
    assert sailing < 120_000


def test_no_loss_exceeds_the_output_and_an_implausible_one_is_flagged(solve):
    site = gearbox_farm(4, weibull_shape=1, weibull_scale_years=1 / 40)
    site["components"].append(site["components"][0] | {"name": "worn", "weibull_shape": 4})
    site["vessels"][0]["mobilisation_days"] = 60
    result = solve(site | {"routes": {"periods": 3}})
    assert result["revenue"].item() > 0 and 0 < result["availability"].item() < 0.2
    assert "availability" in result.attrs["notes"]


def test_a_job_longer_than_any_period_is_named(solve):
    result = solve(gearbox_farm(2, preventive_hours=120) | {"routes": {"period_days": 7}})
    assert "routes.period_days" in stored(result, "notes")[0]


def test_a_part_with_a_short_life_is_replaced_again_and_again(solve):
    result = solve(gearbox_farm(1, weibull_scale_years=0.8, age_years=0, corrective_cost=3_000_000))
    periods = moo_owf.table(result, "work_list")["period"]
    assert len(periods) >= 3 and np.ptp(np.diff(periods)) <= 1


@pytest.mark.parametrize("seed", seeds(2, 6))
def test_random_farms_get_plans_that_can_be_ordered(seed, solve, write):
    site = random_farm(seed)
    result = solve(site)
    farm, work = load_farm(write(site)), moo_owf.table(result, "work_list")
    rows = {each["name"]: each for each in site["components"]}
    assert result.attrs["proven"] and len(work)
    assert all(rows[name]["weibull_shape"] > 1 for name in work["component"])
    periods = Periods.from_start(farm, 28, site["routes"]["periods"])
    for (name, period), jobs in work.groupby(["vessel", "period"]):
        shifts = sum(rows[each]["preventive_hours"] for each in jobs["component"]) / 12
        assert shifts <= workable_days(farm, farm.vessel(name), periods)[period] + 1e-6
    for job in work.itertuples():
        vessel, (year, month, day) = farm.vessel(job.vessel), map(int, job.date.split("-"))
        days = 365 * (year - 2030) + sum(MONTH_LENGTHS[: month - 1]) - sum(MONTH_LENGTHS[: site["start_month"] - 1])
        assert job.vessel == rows[job.component]["vessel"] and month not in vessel.closed_months
        assert days + day - 1 >= vessel.mobilisation_days and (days + day - 1) // 28 == job.period
    assert 0 < result["lost_revenue"].item() < result["revenue"].item()
    proposal = answer_of(result).proposal
    assert len(proposal.policy.orders) == len(work) and proposal.cost < proposal.run_to_failure_cost


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_random_farms_answer_to_changes_as_a_planner_expects(seed, solve):
    site = random_farm(seed)
    base, dearer, thousands, shuffled = solve(site), *(copy.deepcopy(site) for _ in range(3))
    for row in dearer["components"]:
        row["corrective_cost"] *= 5
    assert solve(dearer)["failures"].item() <= base["failures"].item() + 1e-9
    for item in (thousands, *thousands["components"], *thousands["vessels"]):
        item.update({key: item[key] / 1000 for key in item if key.endswith(("cost", "rate", "per_mwh"))})
    assert solve(thousands)["profit"].item() == pytest.approx(base["profit"].item() / 1000, rel=1e-7)
    shuffled["components"].reverse()
    assert solve(shuffled)["profit"].item() == pytest.approx(base["profit"].item(), rel=1e-7)


@pytest.mark.parametrize("algorithm", ["ga", "nsga2", "local_search", "remove_reduce"])
def test_every_search_answers_where_no_job_can_pay(algorithm, solve):
    keys = {"generations": 2} if algorithm in ("ga", "nsga2") else {}
    result = solve(gearbox_farm(2, weibull_shape=0.7), algorithm={"name": algorithm, **keys})
    assert list(result["description"].values) == ["no planned work"]


@pytest.mark.parametrize(
    ("farm", "part"),
    [
        ({"electricity_price_per_mwh": 0}, {}),
        ({"remaining_years": None}, {"age_years": 80}),
        ({"remaining_years": 0.1}, {}),
        ({"routes": {"period_days": 365, "periods": 10}}, {}),
        ({}, {"weibull_shape": 100, "weibull_scale_years": 1e-6}),
        ({}, {"weibull_shape": 0.1, "weibull_scale_years": 1e9}),
        ({}, {"preventive_hours": 0, "corrective_hours": 0, "preventive_cost": 0}),
    ],
)
def test_extreme_farms_get_a_finite_answer(farm, part, solve):
    result = solve(gearbox_farm(2, **part) | {"routes": {"periods": 5}} | farm)
    assert all(np.isfinite(result[name].item()) for name in stored(result, "values"))
    assert result.attrs["proven"]
