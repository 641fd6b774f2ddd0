import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import moo_owf
from moo_owf.core.errors import InputError
from moo_owf.core.wording import money
from moo_owf.results.answer import answer_of
from moo_owf.results.dataset import decision_of
from tests.problems.routes import oracle
from tests.problems.routes.campaign_oracle import random_campaigns
from tests.problems.routes.farms import old_farm


@pytest.mark.parametrize("seed", range(3))
def test_the_work_list_holds_each_action_once_under_a_route_that_offers_it(seed):
    data = oracle.random_instance(seed, turbines=4, routes=5, periods=6)
    result = moo_owf.solve("routes", instance=data, algorithm="remove_reduce")
    decision, work = decision_of(result), moo_owf.table(result, "work_list")
    assert len(work) == np.count_nonzero(decision["actions"])
    for job in work.itertuples():
        component = int(job.component.removeprefix("part "))
        assert job.route in decision["routes"][job.period]
        assert job.extent == decision["actions"][job.turbine][component][job.period]
        assert job.extent in oracle.offered(data, [job.route], job.turbine, component)
    assert work["cost"].sum() + moo_owf.table(result, "sailings")["cost"].sum() == pytest.approx(result["spend"].item())
    totals = moo_owf.table(result, "periods").sum()
    assert totals["revenue"] - totals["route_cost"] - totals["action_cost"] == pytest.approx(result["profit"].item())
    with pytest.raises(InputError, match="no figure 'map'"):
        moo_owf.plot(result, "map", Figure().add_subplot())


@pytest.mark.slow
def test_a_run_writes_its_files_with_the_users_names_and_its_summary_evaluates(cli, tmp_path):
    data = {**old_farm(3, components=2, periods=6), "currency": "US$", "turbine_names": ["=A1", "$x^$", "C"]}
    (tmp_path / "mine.json").write_text(json.dumps(data))
    first = cli("+problem=routes", "instance=mine.json", "hydra.run.dir=run")
    assert (first.status, "warning" in first.err) == (0, False)
    assert all((tmp_path / "run" / f"{name}.png").exists() for name in ("actions", "operation", "map"))
    work = pd.read_csv(tmp_path / "run/work_list.csv")
    assert list(work.columns) == ["period", "route", "turbine", "component", "extent", "cost"]
    assert set(work["turbine"]) == {"'=A1", "$x^$", "C"}
    cli(
        "+problem=routes",
        "instance=mine.json",
        "algorithm=evaluate",
        "decision=run/summary.json",
        "hydra.run.dir=again",
    )
    before, after = (json.loads((tmp_path / run / "summary.json").read_text()) for run in ("run", "again"))
    assert before["units"]["profit"] == "US$"
    assert after["solutions"][0]["values"] == before["solutions"][0]["values"]


@pytest.mark.parametrize("seed", range(3))
def test_the_tables_of_campaigns_add_up_to_the_values(seed):
    data = random_campaigns(seed, turbines=4, periods=7, factors=[0.5, 1])
    result = moo_owf.solve("routes", instance=data, algorithm={"name": "local_search", "restarts": 0})
    work, sailings, campaigns, periods = (
        moo_owf.table(result, name) for name in ("work_list", "sailings", "campaigns", "periods")
    )
    assert len(work) == campaigns["jobs"].sum() == np.count_nonzero(decision_of(result)["actions"])
    assert work["cost"].sum() == pytest.approx(result["action_cost"].item())
    assert sailings["cost"].sum() + campaigns["cost"].sum() == pytest.approx(result["route_cost"].item())
    for name in ("route_cost", "action_cost", "repair_cost", "revenue", "failures"):
        assert periods[name].sum() == pytest.approx(result[name].item(), abs=1e-4)
    dated = work.merge(campaigns, on="campaign")
    assert ((dated["first_day"] <= dated["date"]) & (dated["date"] <= dated["last_day"])).all()
    for name in ("actions", "operation", "map"):
        ax = Figure().add_subplot()
        moo_owf.plot(result, name, ax)
        assert ax.has_data()


def test_the_answer_gives_dates_names_a_saving_and_orders():
    data = random_campaigns(0, turbines=2, components=1, periods=4) | {"turbine_names": ["A", "B"], "name": "Mine"}
    data["site"] = {"start_year": 2030, "start_month": 3}
    data["campaigns"]["vessels"] = [
        {"name": "a", "open_days": [0, 20, 20, 20], "mobilisation_cost": 9, "mobilisation_days": 20, "day_rate": 1}
    ]
    data["campaigns"]["components"][0] |= {"job_days": 4, "closed_periods": []}
    data["generator"]["turbines_per_route"] = 2

    def evaluate(routes, first, second):
        decision = {"routes": routes, "actions": [[first], [second]]}
        return moo_owf.solve("routes", instance=data, algorithm="evaluate", decision=decision)

    result, idle = evaluate([[], [0], [0]], [0, 1, 0], [0, 0, 1]), evaluate([[]] * 3, [0] * 3, [0] * 3)
    answer = answer_of(result)
    # The first job ends with its period, on day 40, and the second follows at once.
    assert answer.instructions[1] == (
        "From 6 April 2030 to 13 April 2030, a (order it by 17 March 2030): replace part 0 on A and B."
    )
    assert list(moo_owf.table(result, "work_list")["date"]) == ["2030-04-06", "2030-04-10"]
    assert money(abs(result["profit"].item() - idle["profit"].item()), "€") in answer.comparison
    assert [(each.day, each.turbine) for each in answer.proposal.policy.orders] == [(36, 0), (36, 1)]
    assert (answer.subject, answer.proposal.policy.horizon_days) == ("Mine", 80)
    assert answer_of(idle).instructions[0].startswith("Order no planned replacement of part 0 up to 19 May 2030")
    with pytest.raises(InputError, match="route 0 is sailed in period 0, when 'a' cannot be at work"):
        evaluate([[0], [], []], [1, 0, 0], [0] * 3)


def test_an_instance_of_the_thesis_has_an_answer_without_a_proposal():
    plan = {"routes": [[]] * 22 + [[0, 1, 2]], "actions": [[[0] * 22 + [1]]] * 30}
    answer = answer_of(moo_owf.solve("routes", instance="case2.1", algorithm="evaluate", decision=plan))
    assert answer.instructions[0].startswith("Sail 3 routes for 30 replacements")
    assert "all 30 turbines" in answer.scope and answer.proposal is None
