import pandas as pd

from moo_owf.problems.published import Comparison, KnownDifference


def test_only_an_unexpected_difference_fails(cli, monkeypatch):
    known = KnownDifference("The table has a misprint.", expected=3.0, tolerance=0.1)
    cells = [
        Comparison("Table 1", "a", "cost", 1.0, 1.04, 0.05),
        Comparison("Table 1", "b", "cost", 1.0, 3.05, known=known),
    ]
    monkeypatch.setattr("moo_owf.problems.strategy.reproduce.comparisons", lambda full: cells)
    finished = cli("reproduce", "strategy")
    assert finished.status == 0 and "[1] The table has a misprint." in finished.out

    cells.append(Comparison("Table 1", "c", "cost", 1.0, 3.2, known=known))
    assert cli("reproduce", "strategy").status == 1
    saved = pd.read_csv("reproduction/strategy.csv", keep_default_na=False)
    assert list(saved["verdict"]) == ["match", "known difference", "UNEXPECTED"]
    assert list(saved["reason"]) == ["", "The table has a misprint.", ""]


def test_an_unknown_problem_gets_a_suggestion(cli):
    assert "Did you mean 'routes'" in cli("reproduce", "route").err
