"""Each feature of a WOMBAT project is mapped to the right figure, named in the summary, or refused by name."""

import numpy as np
import pandas as pd
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.importers.wombat.weather import stepped_curve
from moo_owf.simulation.decision import planned_counts
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance

ON_REQUEST = {"strategy": "requests", "strategy_threshold": 2, "charter_days": 20}
FAULT = {"scale": 5, "shape": 1, "time": 10, "materials": 100, "service_equipment": "CTV", "operation_reduction": 1}


def instance_of(farm):
    return parse(LogisticsInstance, from_farm(farm))


def test_failures_vessels_and_crews_keep_their_figures(project):
    project.repair.update(scale=7, shape=2.5, operation_reduction=0.4, materials=0.01, service_equipment=["ctv", "SCN"])
    project.config["service_equipment"] = [[2, "ctv"], ["ctv", 1]]
    farm = project.imported()
    site, (boat,) = farm.description, farm.description.vessels
    row = site.components[1]
    assert (row.weibull_scale_years, row.weibull_shape, row.output, row.stops) == (7, 2.5, 0.6, "until_done")
    assert row.corrective_cost == 0.01 * 5000 * 1200 + 20 * 2 * 50
    assert (boat.count, boat.day_rate, boat.teams, boat.transfer_hours) == ((3,) * 12, 2000, 1, 0.5)
    assert (site.technicians, site.technician_year_cost, row.technicians) == (9, 400 * 365, 3)
    assert not boat.has_limits
    instance = instance_of(farm)
    assert (instance.years, instance.transit_minutes(instance.vessels[0])) == (2, 90)
    assert instance.shift_of(instance.vessels[0]) == (7, 14)


def test_a_helicopter_keeps_its_speed(project):
    project.boat["speed"] = 160 * 1.852
    assert project.imported().description.vessels[0].speed_knots == 160


def test_a_vessel_on_request_is_a_jobs_first_choice(project):
    project.add_vessel("crane", **ON_REQUEST, capability=["LCN", "CTV"], workday_start=0, workday_end=24)
    project.config["vessels"]["crane"].update(mobilization_days=30, max_waveheight_repair=2, n_crews=2)
    site = project.imported().description
    crane = site.vessels[1]
    assert (crane.charter_days, crane.trigger_jobs, crane.mobilisation_days, crane.max_wave_height_m) == (20, 2, 30, 2)
    assert crane.stays_offshore and crane.own_crew and crane.finishes_jobs and crane.day_rate == 2000 + 3 * 400
    assert site.components[0].vessel == ("crane", "crew boat")
    assert "loses one waiting job" in project.said["Defects"] and "n_crews" in project.said["Left"]


@pytest.mark.parametrize("seed", range(6))
def test_scheduled_vessels_are_there_on_wombats_dates(project, seed):
    rng = np.random.default_rng(seed)
    dates = pd.date_range("2010-01-01", "2011-12-31")
    day = 100 * dates.month + dates.day
    closed = (day >= 1115) | (day <= 210) if seed % 2 else np.zeros(len(dates), bool)
    if seed % 2:
        project.config.update(non_operational_start="11/15", non_operational_end="2/10")
    expected = 1 * ~closed
    for number in range(3):
        first, last = dates[np.sort(rng.integers(0, len(dates), 2))]
        onsite = (first.month, first.day) > (last.month, last.day) or number == 0
        span = {f"start_{part}": getattr(first, part) for part in ("year", "month", "day")}
        span |= {f"end_{part}": getattr(last, part) for part in ("year", "month", "day")}
        project.add_vessel(f"crew boat {number}", onsite=onsite, **span)
        in_season = (day >= 100 * first.month + first.day) & (day <= 100 * last.month + last.day)
        expected += (dates >= first) & (dates <= last) & (onsite | in_season) & ~closed
    instance = instance_of(project.imported())
    (boats,) = instance.vessels
    assert planned_counts(instance, boats).tolist() == expected.tolist()
    assert [(each.first_day, each.days) for each in boats.closed] == [(318, 88)] * (seed % 2)


@pytest.mark.parametrize(
    ("keys", "interval", "first"),
    [
        ({"frequency": 730}, 730, 730),
        ({"frequency": 6, "frequency_basis": "months", "start_date": "3/1/2010"}, 182.5, 59),
        ({"frequency": 1, "frequency_basis": "years", "start_date": "3/1/2005"}, 365, 365),
        ({"frequency": 365, "start_date": "6/1/2009"}, 365, 151),
        ({"frequency": 18, "frequency_basis": "months", "start_date": "Aug 31, 2008"}, 547.5, 58),
        ({"frequency": 1.9, "frequency_basis": "years", "start_date": "1 January 2010"}, 365, 365),
        ({"frequency": 365, "frequency_basis": "date-days", "start_date": "6/1/2001"}, 365, 149),
        ({"frequency": 3, "frequency_basis": "date-years", "start_date": "2005-06-01"}, 1095, 365 + 151),
    ],
)
def test_service_intervals(project, keys, interval, first):
    project.service.update(keys)
    (service,) = instance_of(project.imported()).services
    assert (service.interval_days, service.first_opening) == (interval, first)


def test_a_june_service_stays_in_june(project):
    project.config["maintenance_start"] = "6/1/2009"
    assert project.imported().description.services[0].first_after_days == 151


@pytest.mark.parametrize("dates", [("Nov 1", "Feb 28"), ("1st november", "28-FEB"), ("11/1/2010", "2011-02-28")])
def test_a_closed_season_in_any_of_wombats_spellings(project, dates):
    project.config["non_operational_start"], project.config["non_operational_end"] = dates
    assert project.imported().description.vessels[0].closed_spans == [(304, 120)]
    assert ("drops a closed season" in project.said["Defects"]) == ("2010" in dates[0])


@pytest.mark.parametrize(("month", "is_cut"), [(1, False), (7, True)])
def test_a_hire_that_wombat_would_shorten_is_named(project, month, is_cut):
    project.boat.update(start_year=2005, start_month=month, end_year=2030)
    assert project.imported().description.vessels[0].count == (1,) * 12
    assert ("hires for a shorter time" in project.said["Defects"]) == is_cut


@pytest.mark.parametrize(("limit", "charter_days", "extension"), [(1.5, 1, 6), (1.5, 7, 0), (3, 1, 0)])
def test_a_charter_outlasts_the_longest_storm(project, limit, charter_days, extension):
    times = pd.date_range("2010-01-01", "2011-12-31 23:00", freq="h")
    waves = np.where((times >= "2011-03-01") & (times < "2011-03-07 12:00"), 2, 1)
    project.write(
        "weather/constant.csv", pd.DataFrame({"datetime": times, "windspeed": 9, "waveheight": waves}).to_csv()
    )
    keys = {**ON_REQUEST, "charter_days": charter_days, "max_waveheight_repair": limit, "workday_end": 24}
    project.add_vessel("crane", **keys, workday_start=0, non_operational_start="6/1", non_operational_end="9/1")
    assert project.imported().description.vessels[1].extension_days == extension
    assert ("extension_days" in project.said["Approximated"]) == bool(extension)


def test_cables_cut_what_lies_behind_them_and_take_shares_of_their_shoreward_node(project):
    rows = ["N,S,,,substation,export", "S,S,,,substation,export", "A,N,0,0,turbine,array", "C,N,0,2,turbine,array"]
    rows += ["B,N,0,1,turbine,array", "D,S,0,0,turbine,array"]
    kinds = ["substation"] * 2 + ["turbine"] * 4
    header = "id,substation_id,string,order,subassembly,upstream_cable,type\n"
    project.write("project/plant/layout.csv", header + "".join(f"{a},{b}\n" for a, b in zip(rows, kinds, strict=True)))
    project.config["substations"]["substation"].update(capex_kw=200, transformer={"failures": [FAULT]})
    project.config["cables"]["export"]["failures"] = {3: FAULT}
    project.config["cables"]["array"]["failures"] = [{**FAULT, "materials": 0.1, "operation_reduction": 0}]
    farm = project.imported()
    cuts = {item.name: "".join(sorted(farm.turbines[each] for each in item.cuts or range(4))) for item in farm.plant}
    stations = {"N": "ABC", "S": "D", "cable from N": "ABC", "cable from S": "ABCD"}
    assert cuts == {**stations, "cable to A": "ABC", "cable to B": "BC", "cable to C": "C", "array to D": "D"}
    rows = {row.asset: row for row in farm.description.components}
    costs = {item.name: rows[item.kind].corrective_cost - 10 * 100 for item in farm.plant}
    assert (costs["cable to A"], costs["cable to B"]) == (0.1 * 60_000 * 200, 0.1 * 5000 * 1200)
    assert rows["array"].stops == "never" and "cable task" in project.said["Warnings"]
    assert "for the cable from: 'N' and 'S'" in project.said["Defects"]


def add_port(project, **tug_keys):
    tug = {**project.boat, **ON_REQUEST, "name": "tug", "capability": "TOW", "tow_speed": 10, "crew": {}}
    project.config["vessels"]["tug"] = {**tug, "unmoor_hours": 2, "reconnection_hours": 4, **tug_keys}
    port = "{name: Harbour, tugboats: [tug], site_distance: 80, max_operations: 2, n_crews: 3, monthly_fee: 1e3, "
    project.write("project/port/port.yaml", port + "daily_use_fee: 700}")
    project.config["port"], project.repair["service_equipment"] = "port.yaml", "TOW"


@pytest.mark.parametrize(("own_distance", "km"), [(0, 80), (400, 400)])
def test_a_tow_goes_by_tug_to_the_quay(project, own_distance, km):
    add_port(project, port_distance=own_distance)
    instance = instance_of(project.imported())
    steps, tug = instance.failures[1].repair.steps, ("tug",)
    tow, quay = (km / 10, tug, True), (20, ("Quay of Harbour",), False)
    expected = [(km / 40 + 2, tug, False), tow, quay, tow, (4, tug, False)]
    assert [(step.hours, step.vessels, step.unbroken) for step in steps] == expected
    assert [bool(step.in_port) for step in steps] == [False, False, True, False, False]
    assert sum(step.material for step in steps) == 5000 + 2 * 700
    assert (instance.fixed_year_cost, instance.vessels[1].charter.trigger_jobs) == (12_000, 1)
    assert instance.vessels[2].teams == 2


def test_the_summary_says_if_a_tow_fits_no_window(project):
    add_port(project, max_waveheight_repair=0.1)
    project.imported()
    assert "tug" in project.said["The"] and "cannot run" in (project.out / "import_summary.txt").read_text()


@pytest.mark.parametrize(
    ("costs", "total"),
    [
        ({"labor": 2, "insurance": 3, "brokers_fee": 50, "marine_management": 1}, 6 * 60_000),
        ({"operations": 5e6, "labor": 2, "units": "$/yr"}, 5e6),
    ],
)
def test_a_positive_fixed_cost_replaces_its_parts(project, costs, total):
    project.config["fixed_costs"] = costs
    assert project.imported().description.fixed_year_cost == total
    assert "whose parent is given" in project.said["Left"]


def test_the_power_curve_has_wombats_steps():
    corners = np.array(stepped_curve(np.array([3, 3.2, 4, 5]), np.array([10.0, 30, 100, 200]), 0.5))
    powers = np.interp([2.9, 3, 3.49, 3.5, 4.2, 4.99, 5.1], *corners.T, left=0, right=0)
    assert powers.tolist() == [0, 20, 20, 60, 100, 150, 0]


def test_missing_hours_are_interpolated_and_an_empty_cell_is_never_a_calm(project):
    rows = "1/2/10 0:00,8,1\n1/2/10 2:00,10,1\n1/2/10 3:00,,1\n1/2/10 4:00,12,1\n1/2/11 0:00,12,1\n"
    project.write("weather/constant.csv", "datetime,windspeed,waveheight\n" + rows)
    farm = project.imported()
    assert farm.record.wind[24:29].tolist() == [8, 9, 10, 11, 12]
    assert "empty weather cells" in project.said["Defects"] and "interpolated" in project.said["Warnings"]


def test_weather_in_parquet(project):
    times = pd.date_range("2010-01-01", "2010-12-31 23:00", freq="h")
    pd.DataFrame({"datetime": times, "windspeed": 7.125, "gust": 1}).to_parquet(project.root / "weather/site.pqt")
    project.config["weather"] = "site.pqt"
    farm = project.imported()
    assert (set(farm.record.wind), set(farm.record.wave), farm.description.remaining_years) == ({7.125}, {0}, 1)
    assert "'gust'" in project.said["Left"] and "no column waveheight" in project.said["Warnings"]


def test_nothing_is_dropped_in_silence(project):
    project.config["site_distance"] = 5
    project.config["vessels"]["spare"] = dict(project.boat)
    project.boat["crew"]["cook"] = project.config["turbines"]["turbine"]["colour"] = project.repair["spares"] = 1
    project.machine["failures"] += [{**FAULT, "description": "dive", "service_equipment": "DSV"}]
    project.machine["failures"] += [{**FAULT, "scale": 0, "shape": 0}]
    project.service["operation_reduction"], project.repair["replacement"] = 0.5, True
    assert len(project.imported().description.components) == 2
    for key in ("site_distance", "crew.cook", "colour", "machine.failures.spares"):
        assert repr(key) in project.said["Unknown"]
    for words in ("vessels.spare", "machine: dive", "Placeholders", "operation_reduction of maintenance"):
        assert words in project.said["Left"]
    assert "never fails again" in project.said["Defects"] and "electricity_price_per_mwh" in project.said["To"]


@pytest.mark.parametrize("text", ["=1+1", "007", "1e3", "null", "a: [b, #c", "${oc.env:HOME}", "Łódź 'x' \"y\"", "NA"])
def test_users_text_stays_text(project, text):
    project.config["name"] = project.machine["name"] = project.repair["description"] = project.boat["name"] = text
    project.edit_layout("T01,OSS", '"{}",OSS'.format(text.replace('"', '""')))
    project.config["cables"]["array"]["failures"] = [FAULT]
    farm = project.imported()
    row = farm.description.components[1]
    assert farm.description.name == farm.turbines[0] == row.name == row.group == text
    assert row.vessel == (farm.description.vessels[0].name,)
    assert "\n=" not in (project.out / "components.csv").read_text()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda p: p.config.update(reduced_speed=5) or p.boat.update(reduced_speed_start="1/1"),
            "reduced_speed is not",
        ),
        (
            lambda p: p.repair.update(materials=0.1) or p.config["turbines"]["turbine"].pop("capex_kw"),
            "capex_kw is miss",
        ),
        (lambda p: p.config.update(port={"name": "a", "annual_fee": 1, "monthly_fee": 1}), "not both"),
        (lambda p: p.write("weather/constant.csv", "datetime,windspeed\n-,knots\n1/1/10,9\n1/1/11,9"), "is in 'knots'"),
        (lambda p: p.config["turbines"]["turbine"].update({"a" * 201: {}}), "limit of 200 characters"),
        (lambda p: p.config.update(reduced_speed=5, reduced_speed_start="1/1"), "reduced_speed is not modelled"),
        (lambda p: p.boat.update(method="turbine"), "method: turbine is not modelled"),
        (lambda p: p.boat.update(speed_reduction_factor=0.5), "speed_reduction_factor is not modelled"),
        (lambda p: p.boat.update(ON_REQUEST, strategy="downtime"), "strategy: downtime is not modelled"),
        (lambda p: p.edit_layout("T01,turbine", "T01,electrolyzer"), "electrolyzer is not modelled"),
        (lambda p: p.service.update(service_equipment="TOW"), "TOW for maintenance"),
        (lambda p: p.repair.update(service_equipment="TOW"), "needs TOW, but port is missing"),
        (lambda p: p.config.update(weather="constant.pqt"), "file is missing. Did you mean 'constant.csv'"),
        (lambda p: p.config.update(start_year=2030, end_year=2031), "start_year=2030"),
        (lambda p: p.config.update(service_equipment="ctw"), "Did you mean 'ctv'"),
        (lambda p: p.config.update(non_operational_start="31/3", non_operational_end="4/1"), "start='31/3'"),
        (lambda p: p.edit_layout("T02,OSS", "T02,OS"), "line 4.*not the id of a substation"),
        (lambda p: p.edit_layout("T02,OSS", "T01,OSS"), "stands twice"),
        (lambda p: p.repair.update(shape=0), "must both be above 0"),
    ],
)
def test_refusals_name_their_cause_and_leave_nothing(project, change, message):
    change(project)
    with pytest.raises(InputError, match=message):
        project.imported()
    assert list(project.root.parent.iterdir()) == [project.root]


def test_mixed_turbine_types_are_refused_unless_they_are_equal(project):
    turbines = project.config["turbines"]
    project.edit_layout("2000,0,0,1,0,turbine", "2000,0,0,1,0,other")
    turbines["other"] = {**turbines["turbine"], "capacity_kw": 6000}
    with pytest.raises(InputError, match="mixed turbine types"):
        project.imported()
    turbines["other"]["capacity_kw"] = 5000
    assert len(project.imported().turbines) == 12
