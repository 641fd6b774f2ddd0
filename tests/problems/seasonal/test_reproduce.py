from collections import Counter

import pytest

from moo_owf.problems.seasonal.reproduce import compare, published_rows


def verdicts(rows):
    return Counter(compare(row).verdict for row in rows)


@pytest.mark.slow
def test_all_exact_costs_of_tables_1_to_5_match():
    assert verdicts(row for row in published_rows() if row["method"] == "exact") == {"match": 156}


@pytest.mark.slow
def test_the_optima_of_table_7_are_proven():
    rows = [row for row in published_rows() if row["method"] == "optimum"]
    # The others take seconds each; `reproduce seasonal --full` proves them.
    quick = [row for row in rows if (row["instance"], row["cycle_years"]) != ("quadruple", "3")]
    assert verdicts([*quick, rows[-1]]) == {"match": 19}


@pytest.mark.slow
def test_the_sequential_schedules_have_the_true_costs_found_independently():
    rows = [row for row in published_rows() if row["method"] in ("SF", "SR", "SC")]
    assert verdicts(rows) == {"known difference": 105}
