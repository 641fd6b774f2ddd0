"""A proof says what it covers, in the headline and in summary.json."""

import pytest

import moo_owf
from moo_owf.results.store import summarise
from moo_owf.results.tables import status_line

SMALL_KIT = {"scenarios": 2, "hold_sizes": [], "operations.trips": 0, "objective": "cost"}


@pytest.mark.parametrize(
    ("problem", "keys", "words"),
    [
        ("brp", {"cycle_years": 2}, "among block policies that repeat every 2 years."),
        ("mbrp", {}, "among modified block policies that repeat every year."),
        ("arp", {"instance": "double"}, "among age policies. The proof is of joint_policy in result.nc"),
        ("brp", {"instance": "double", "components": {"1": {"run_to_failure": True}}}, "with second left to fail."),
        ("routes", {}, "on the instance's routes and periods."),
        ("repair_kit", SMALL_KIT, "on 2 scenarios whose failures are known in advance"),
    ],
)
def test_a_proof_names_its_scope(problem, keys, words):
    result = moo_owf.solve(problem, algorithm="exact", n_jobs=1, **keys)
    summary = summarise(result)
    assert summary["proven"] and words in summary["proof"] and summary["proof"] in status_line(result)


def test_a_heuristic_claims_nothing():
    result = moo_owf.solve("brp", algorithm="sequential", n_jobs=1)
    assert not summarise(result)["proof"] and "roven" not in status_line(result)
