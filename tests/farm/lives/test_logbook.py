import json

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.farm.lives.content import Lives
from moo_owf.farm.lives.fit import fit_weibull
from moo_owf.farm.lives.records import read_records
from moo_owf.farm.load import load_farm
from moo_owf.farm.sources import RecordsSource

DAY_0 = np.datetime64("2000-01-01")


@pytest.fixture
def records(write):
    return lambda text, **keys: read_records(RecordsSource(file=str(write("r.csv", text)), **keys))


def assert_same_fit(found, lives):
    one, other = fit_weibull(found, ""), fit_weibull(lives, "")
    assert (one.lives, one.failures) == (other.lives, other.failures)
    assert [one.shape, one.scale, one.log_likelihood] == pytest.approx([other.shape, other.scale, other.log_likelihood])


@pytest.mark.parametrize("seed", range(12))
def test_a_fleets_lives_written_as_a_logbook_give_the_same_fit(records, seed):
    """Turbines of several ages, with repairs that take days, preventive work, inspections and a late start."""
    rng = np.random.default_rng(seed)
    watched, until = int(rng.integers(0, 4000)), 8000
    rows, lives, ages = [], {"gear": [], "pump": []}, {}
    for turbine in range(8):
        new = int(rng.integers(0, 2000))
        rows.append(f"T{turbine},,{DAY_0 + new},,Commissioning")
        for name, scale in (("gear", 3000), ("pump", 900)):
            born = new
            while born < until:
                life, limit = 1 + int(scale * rng.weibull(2)), 1 + int(2 * scale * rng.random())
                end, failed = min(born + min(life, limit), until), life < limit and born + life < until
                if end > watched:
                    lives[name].append((end - born, failed, max(watched - born, 0)))
                ages[name, f"T{turbine}"] = until - born if end == until else 0
                rows.append(f"T{turbine},{name},{DAY_0 + (born + end) // 2},,Inspection")
                born = end + int(rng.integers(0, 20))
                if end < until:
                    rows.append(
                        f"T{turbine},{name},{DAY_0 + end},{DAY_0 + born},{'CM' if failed else 'Planned exchange'}"
                    )
    text = "\n".join(["WTG,Component,Start,Finish,Work type", *rng.permutation(rows)])
    found = records(text, observed_from=str(DAY_0 + watched), observed_until=str(DAY_0 + until))
    for name, own in lives.items():
        time, failed, entry = np.array(own, float).T
        assert_same_fit(found.by_component[name], Lives(time, failed == 1, entry))
        assert found.upkeep[name].ages_years == {
            key[1]: pytest.approx(age / 365, rel=1e-3) for key, age in ages.items() if key[0] == name
        }


@pytest.mark.parametrize("seed", range(12))
def test_any_table_of_lives_written_as_a_logbook_gives_the_same_fit(records, seed):
    """Each life gets a turbine of its own, which is taken down when that life ends."""
    rng = np.random.default_rng(seed)
    time = 1 + (2000 * rng.weibull(rng.uniform(0.8, 4), 60)).astype(int) % 6000
    failed, entry = rng.random(60) < 0.6, (time * rng.random(60) * (rng.random(60) < 0.5)).astype(int)
    rows = []
    for turbine, (age, broke, seen) in enumerate(zip(time, failed, entry, strict=True)):
        new = DAY_0 + rng.integers(1000)
        kinds = ["Corrective"] * int(broke) + ["Decommissioned"]
        rows += [f"{turbine},{new},{new + seen},{new + age},{kind}" for kind in kinds]
    log = records("\n".join(["turbine,commissioned,entry date,date,event", *rows]))
    table = records(
        "time,event,entry\n" + "".join(f"{a},{b},{c}\n" for a, b, c in zip(time, failed, entry, strict=True))
    )
    assert log.upkeep and not table.upkeep
    assert_same_fit(log.by_component["all"], table.by_component["all"])


ORDERS = """Order no,Turbine,System,Date,Order type,Status,Repair time (min),Material cost
1,=G01,Gearbox,2012-01-01,Unscheduled,Closed,600,1000
2,=G01,Gearbox,2012-01-01,Unscheduled,Closed,120,500
3,=G01,Gearbox,2017-01-01,Scheduled replacement,Closed,300,700
4,G02,gearbox,2015-01-01,Breakdown,Closed,1080,2500
5,G02,Gearbox,2016-01-01,Annual service,Closed,60,10
6,G02,Gearbox,2018-01-01,Breakdown,Cancelled,0,0
7,G02,Yaw,2019-01-01,Breakdown,Closed,240,
"""
DECADE = {"commissioned": "2010-01-01", "observed_from": "2010-01-01", "observed_until": "2020-01-01"}


def test_rates_hours_costs_and_ages(records):
    found = records(ORDERS, **DECADE, turbines=3)
    gearbox = found.upkeep["Gearbox"]
    assert gearbox[:2] + gearbox[3:7] == (2, 1, 15, 5, 2000, 700)
    assert gearbox.failures_per_year == pytest.approx(2 / 30, rel=1e-3)
    assert gearbox.ages_years == pytest.approx({"=G01": 3, "G02": 5, "without jobs 1": 10}, rel=1e-3)
    assert found.meanings["Annual service"] == "not counted"
    assert records(ORDERS, **DECADE, ignored_words="Scheduled replacement").upkeep["Gearbox"].preventive_jobs == 0
    assert records(ORDERS, **DECADE, merge_days=2000).upkeep["Gearbox"].preventive_jobs == 0


def test_without_commissioning_only_lives_after_a_job_count(records):
    found = records(ORDERS, observed_until="2020-01-01")
    assert sorted(found.by_component["Gearbox"].time) == [1095, 1826, 1827]
    assert list(found.upkeep["Yaw"].ages_years) == ["G02"]
    assert all(any(key in each for each in found.warnings) for key in ("commissioned", "turbines", "observed_from"))


def test_a_late_start_gives_late_entry(records):
    lives = records(ORDERS, **DECADE | {"observed_from": "2013-01-01"}).by_component["Gearbox"]
    assert sorted(zip(*lives, strict=True))[1:] == [(1826, False, 0), (1826, True, 1096), (1827, False, 366)]


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        (("Annual service", "ZM04"), {}, r"'ZM04'.*no known kind of work.*failure_words"),
        (("2015-01-01", ""), {}, "line 5.*needs its date"),
        (("", ""), {"commissioned": "2013-01-01"}, "line 2.*before commissioning"),
        (("", ""), {"turbines": 1}, "2 turbines, more than"),
        (("", ""), {"observed_from": "2021-01-01"}, "cover no time"),
    ],
)
def test_bad_logbooks(records, change, keys, message):
    with pytest.raises(InputError, match=message):
        records(ORDERS.replace(*change), **keys)


def test_a_farm_file_takes_the_written_tables_and_the_logbook_itself(cli, write, tmp_path):
    write("log.csv", ORDERS)
    write("layout.csv", "turbine,x_m,y_m\nG03,0,0\nG02,900,0\n=G01,0,900\n")
    command = ["fit", "log.csv", "--layout", "layout.csv", "--out", "tables", "--json"]
    command += [each for key, value in DECADE.items() for each in (f"--{key.replace('_', '-')}", value)]
    (fit,) = json.loads(cli(*command).out)["components"]
    assert "\n=" not in (tmp_path / "tables/ages.csv").read_text()
    assert "is not overwritten" in cli(*command).err

    farm = load_farm(write("farm.yaml", "layout: layout.csv\ncomponents: tables/components.csv\nages: tables/ages.csv"))
    gearbox, yaw = farm.description.components
    assert farm.lives["Gearbox"][:2] == pytest.approx((fit["weibull_shape"], fit["weibull_scale"]), rel=1e-5)
    assert (gearbox.corrective_hours, gearbox.preventive_cost, yaw.corrective_hours) == (15, 700, 4)
    assert yaw.failures_per_year == pytest.approx(1 / 30, rel=1e-3)
    assert farm.ages_days["Gearbox"] == pytest.approx([3652, 1826, 1095], abs=0.2)
    assert not [each for each in farm.warnings if "tables" in each]

    direct = {"layout": "layout.csv", "components": [{"name": "Gearbox"}], "records": {"file": "log.csv", **DECADE}}
    assert load_farm(write("farm.json", json.dumps(direct))).lives["Gearbox"].shape == pytest.approx(
        fit["weibull_shape"]
    )


@pytest.mark.parametrize(
    ("title", "cell"),
    [("Downtime (days)", "0.0625"), ("Duration", "1:30"), ("Repair time", "90 min"), ("Hours", "1.5")],
)
def test_ways_to_write_a_jobs_hours(records, title, cell):
    found = records(f"Turbine,Date,Time,{title}\nA,2012-01-01,08:00,{cell}\nA,2015-01-01,09:00,\n")
    assert found.upkeep["all"].corrective_hours == pytest.approx(1.5)


def test_names_that_may_be_one_are_joined_or_named(records):
    found = records("Turbine,Part,Failed\nT01,Gear,2012-01-01\nt01,gear.,2013-01-01\nT-1,ｇｅａｒ,2014-01-01\n")
    assert list(found.by_component) == ["Gear"]
    assert any("'T01', 'T-1' count as different" in each for each in found.warnings)


def test_unknown_ages_stay_empty_and_the_farm_says_so(cli, write):
    cli("fit", write("log.csv", ORDERS), "--turbines", 3, "--out", ".", "--json")
    farm = load_farm(write("farm.yaml", "turbines: 3\ncomponents: components.csv\nages: ages.csv"))
    assert farm.turbine_names == ("=G01", "G02", "without jobs 1")
    assert any("no age of 'Yaw' for 2 of 3" in each for each in farm.warnings)
