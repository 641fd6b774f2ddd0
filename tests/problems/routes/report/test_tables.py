import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import moo_owf
from moo_owf.core.errors import InputError
from moo_owf.results.dataset import decision_of
from tests.problems.routes import oracle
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
