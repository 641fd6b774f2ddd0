import json
from pathlib import Path

import numpy as np
import pytest

import moo_owf
from moo_owf.jobs.registry import OWN_PROBLEM, PROBLEMS
from moo_owf.jobs.run import judge
from moo_owf.results.best_known import BEST_KNOWN_DIR, REPORT_SEED
from moo_owf.results.front import non_dominated
from tools.best_known import CASES

REMEDY = "run python -m tools.best_known {} --seeds 0"


def stored_front(name):
    return json.loads((BEST_KNOWN_DIR / f"{name}.json").read_text(encoding="utf-8"))


def test_every_problem_has_a_front():
    assert {case.problem for case in CASES.values() if not case.choices} == set(PROBLEMS) - {OWN_PROBLEM}
    assert {file.stem for file in BEST_KNOWN_DIR.iterdir()} == set(CASES)


@pytest.mark.parametrize("name", CASES)
def test_a_bundled_instance_offers_its_front(name):
    front = moo_owf.make_problem(CASES[name].problem, **CASES[name].choices).pareto_front()
    assert front is not None, REMEDY.format(name)
    assert len(non_dominated(front)) == len(front) == len(stored_front(name)["solutions"]) > 5


def test_a_front_holds_only_for_its_instance_and_objectives():
    front = moo_owf.make_problem("brp").pareto_front()
    assert np.array_equal(
        moo_owf.make_problem("brp", objectives=["failures", "cost"]).pareto_front(), front[::-1, ::-1]
    )
    for choices in ({"seasonality": 0.123}, {"objectives": 1}, {"constraints": {"cost": {"at_most": 1e9}}}):
        assert moo_owf.make_problem("brp", **choices).pareto_front() is None


def test_a_sweep_measures_against_the_best_known_front(cli):
    keys = ("algorithm=nsga2", "algorithm.generations=20", "algorithm.pop_size=4,30", "figures=false")
    assert cli("-m", "+problem=next_pm", "problem.replications=0", *keys, "hydra.sweep.dir=sweep").status == 0
    few, all_of_it = moo_owf.load_sweep("sweep")["front_igd_plus"].values
    assert few > 0.01 and all_of_it == pytest.approx(0, abs=1e-9)
    assert json.loads(Path("sweep/0/judged.json").read_text())["best_known"] == (
        moo_owf.make_problem("next_pm").pareto_front().tolist()
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_stored_decisions_give_the_stored_values(name):
    solutions = stored_front(name)["solutions"]
    sample = [solutions[0], solutions[len(solutions) // 2], solutions[-1]]
    judged = judge(CASES[name].task(), [each["decision"] for each in sample], REPORT_SEED)
    for value in sample[0]["values"]:
        # Another kind of processor may tip a simulated event.
        slack = judged.get(f"{value}_standard_error", 0 * judged[value]).values + 1e-9 * abs(judged[value].values)
        assert (abs(judged[value].values - [each["values"][value] for each in sample]) <= slack).all(), REMEDY.format(
            name
        )
