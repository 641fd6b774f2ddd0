import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import moo_owf
from moo_owf.core.errors import InputError
from moo_owf.problems.next_pm.model.instance import MAX_TURBINES
from moo_owf.problems.next_pm.model.planner import Planner
from moo_owf.results.dataset import stored
from tests.problems.next_pm.oracle import instance

NAMES = ["rotor", "main_bearing", "gearbox", "generator"]
HEADER = "turbine,rotor,main_bearing,gearbox,generator\n"
PLAIN = HEADER + "007,30,30,0,30.5\nNA,0,0,40,0\n"


def fleet_from(tmp_path, text, encoding="utf-8", **fields):
    (tmp_path / "ages.csv").write_text(text, encoding=encoding)
    fleet = instance(fleet=str(tmp_path / "ages.csv"), **fields).fleet
    return {turbine.name: list(turbine.ages.values()) for turbine in fleet}


def test_a_file_of_ages_gives_the_visits_soonest_first(cli, tmp_path, no_figures):
    rows = "A,0,0,0,0\nB,30,30,30,30\nworn,900,900,900,900\nC,30,30,0,30\n=D,20,60,0,30\nE,0,0,40,0\n"
    (tmp_path / "ages.csv").write_text(HEADER + rows)
    finished = cli("+problem=next_pm", "problem.fleet=ages.csv", "hydra.run.dir=run")
    assert finished.status == 0 and "soonest first" in finished.out and not finished.err.count("warning")
    table = pd.read_csv(tmp_path / "run/fleet.csv")
    assert table["turbine"].tolist() == ["E", "B", "C", "'=D", "A", "worn"]
    assert table["month"].tolist()[:5] == [12, 32, 46, 47, 62] and np.isnan(table["month"][5])
    assert table["replace"][0] == "gearbox"

    (tmp_path / "ages.csv").unlink()
    again = moo_owf.solve("next_pm", instance=tmp_path / "run/instance.json")
    assert moo_owf.table(again, "fleet").equals(moo_owf.table(moo_owf.load(tmp_path / "run"), "fleet"))


def test_each_turbine_is_planned_as_it_would_be_alone_for_any_n_jobs():
    ages = np.random.default_rng(0).uniform(0, 90, (600, 4))
    fleet = [{"name": place, "ages": dict(zip(NAMES, row, strict=True))} for place, row in enumerate(ages)]
    one, two = (moo_owf.solve("next_pm", fleet=fleet, start=150, replications=0, n_jobs=n_jobs) for n_jobs in (1, 2))
    assert one.equals(two)
    for place in range(0, 600, 20):
        planner, planned = Planner(instance(ages=ages[place], start=150)), one.isel(turbine=place)
        visit = planner.best_visit()
        assert np.nan_to_num(planned["fleet_month"]) == (visit.month or 0)
        assert planned["fleet_replace"].values.tolist() == planner.replacements(visit).tolist()
        assert planned["fleet_cost"].item() == approx(planner.score_of(visit))
        assert planned["fleet_failure_risk"].item() == approx(planner.failure_risk(planner.month_index(visit)))


def test_the_file_is_found_beside_the_instance(tmp_path):
    (tmp_path / "ages.csv").write_text(PLAIN)
    (tmp_path / "site.json").write_text(json.dumps({"extends": "four_components", "fleet": "ages.csv"}))
    assert [turbine.name for turbine in instance(str(tmp_path / "site.json")).fleet] == ["007", "NA"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t"), "utf-16"),
        ("Ages in März\n\n" + PLAIN.replace(",", ";").replace(".", ","), "cp1252"),
        ("Generator age,Gearbox (months),MAIN BEARING,Rotor,ID\n30.5,0,30,30,007\n0,40,0,0,NA\n", "utf-8"),
        ("WTG,rotor,main_bearing,gearbox,generator,remark\n007,30,30,0,30.5,noisy\nNA,0,0,40,0,\n", "utf-8"),
        ("," + HEADER + "0,007,30,30,0,30.5\n1,NA,0,0,40,0\n", "utf-8"),
    ],
)
def test_files_are_read_as_they_come(tmp_path, text, encoding):
    assert fleet_from(tmp_path, text, encoding) == {"007": [30, 30, 0, 30.5], "NA": [0, 0, 40, 0]}


def test_a_workbook_without_names_numbers_its_turbines(tmp_path):
    pd.DataFrame([[1, 2, 3, 4.125], [5, 6, 7, 8]], columns=NAMES).to_excel(tmp_path / "ages.xlsx", index=False)
    first, second = instance(fleet=str(tmp_path / "ages.xlsx")).fleet
    assert (first.name, first.ages["generator"], second.name) == ("1", 4.125, "2")


def test_components_may_differ_in_case_alone(tmp_path):
    renamed = {"main_bearing": {"name": "Rotor"}}
    assert fleet_from(tmp_path, "Rotor,rotor,gearbox,generator\n2,1,3,4\n", components=renamed) == {"1": [1, 2, 3, 4]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER + "A,1,2,3,4\nB,1,-2,3,4\n", "line 3, column 'main_bearing', value '-2': an age must not be negative"),
        (HEADER + "A,1,,3,4\n", "line 2, column 'main_bearing'"),
        (HEADER + "A,1,old,3,4\n", "'old': is not a number"),
        (HEADER + "A,1,2,3,4\nA,1,2,3,4\n", "line 3, column 'turbine', value 'A': this turbine stands twice"),
        (HEADER + "A,1,2,3,4\nNorth row 7,,,,\n", "line 3"),
        (HEADER + ",years,years,years,years\nA,1,2,3,4\n", "give ages in months"),
        (PLAIN.replace("gearbox", "gearbx"), "'gearbx' is not a component. Did you mean 'gearbox'?"),
        (PLAIN.replace("gearbox", "gearbox (years)"), "Ages are in months"),
        (HEADER.replace("\n", ",pitch\n") + "A,1,2,3,4,5\n", "'pitch' is not a component"),
        (PLAIN.replace("gearbox", "Rotor age"), "two columns for the ages of 'rotor'"),
        ("turbine,rotor\nA,1\n", "no column for the ages of 'main_bearing'"),
        (PLAIN + "Total,30,30,40,30.5\n", "line 4: taken for a remark or a total"),
        (HEADER, "no rows"),
        pytest.param(HEADER + "A,1,2,3,4\n" * (MAX_TURBINES + 1), "limit of 20,000 turbines", id="too many"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        fleet_from(tmp_path, text)


@pytest.mark.parametrize(
    ("ages", "message"),
    [({"pitch": 1}, "'pitch' is not a component"), ({"rotor": 1}, "lacks 'gearbox'"), ({"rotor": -1}, "rotor=-1")],
)
def test_a_bad_inline_fleet_is_refused(ages, message):
    with pytest.raises(InputError, match=message):
        instance(fleet=[{"name": "A", "ages": ages}])


def test_errors_offer_no_keys_that_a_fleet_lacks(tmp_path):
    with pytest.raises(InputError, match=r"Write more or fewer decimals$"):
        fleet_from(tmp_path, HEADER.replace(",", ";") + "A;1.250;2;3;4\n")
    with pd.ExcelWriter(tmp_path / "ages.xlsx") as book:
        for sheet in ("north", "south"):
            pd.DataFrame([[1, 2, 3, 4]], columns=NAMES).to_excel(book, sheet_name=sheet, index=False)
    with pytest.raises(InputError, match=r"all fit; keep one$"):
        instance(fleet=str(tmp_path / "ages.xlsx"))


@pytest.mark.parametrize(("name", "encoding"), [("Łeba", "cp1250"), ("Çeşme", "cp1254"), ("1号", "gbk")])
def test_names_in_a_foreign_code_page_are_never_garbled(tmp_path, name, encoding):
    with pytest.raises(InputError, match=r"line 2.*Save the file as UTF-8\.$"):
        fleet_from(tmp_path, PLAIN.replace("007", name), encoding)


@pytest.mark.parametrize(("encoding", "warned"), [("cp1252", True), ("utf-8", False), ("utf-16", False)])
def test_a_name_that_two_code_pages_could_hold_is_warned_of(tmp_path, encoding, warned):
    (tmp_path / "ages.csv").write_text(PLAIN.replace("007", "Rødby 1"), encoding=encoding)
    result = moo_owf.solve("next_pm", fleet=str(tmp_path / "ages.csv"), replications=0)
    assert result["turbine"].values[0] == "Rødby 1"
    assert any("read as Windows-1252; if 'Rødby' looks wrong" in note for note in stored(result, "notes")) == warned
