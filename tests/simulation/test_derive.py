"""Every field that the logistics instance takes from a farm file, and what a farm can lack."""

import math

import numpy as np
import pytest

from moo_owf.core.errors import InputError
from moo_owf.core.policy import Calendar, CalendarEntry
from moo_owf.core.schema import parse
from moo_owf.farm.load import load_farm
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator


@pytest.fixture
def site(site):
    site["vessels"][0]["count"] = 1
    return site | {"technicians": 6}


@pytest.fixture
def derive(farm_of):
    return lambda data: parse(LogisticsInstance, from_farm(farm_of(data)))


def step(hours, vessels, technicians, material=0, unbroken=False, lead_days=0, in_port=None):
    return dict(locals())


def test_the_site_the_crew_and_the_rules(site, derive):
    rules = {"dispatch": "cautious", "whole_shift": False, "second_jobs": True, "started_first": False}
    rules |= {"same_shift": True, "min_work_hours": 2, "review_days": 7}
    same = {"name": "Bank", "currency": "£", "start_year": 2030, "start_month": 3, "fixed_year_cost": 5e5}
    plant = [{"name": "hub", "kind": "substation", "share": 0.5}, {"name": "cable", "strings": ["B..A"]}]
    options = rules | {"bounds": {"least_services_done": 0.8}}
    instance = derive(site | same | {"shift": {"hours": 10, "start_hour": 6}, "plant": plant, "logistics": options})
    expected = {
        **same,
        **rules,
        "electricity_price": 100,
        "turbines": 2,
        "turbine_names": ("A", "B"),
        "power_curve": ((0, 0), (25, 5_000)),
        "years": 5,
        "technicians": 6,
        "technician_year_cost": 365 * 500,
        "distance_km": 10,
        "shift_hours": 10,
        "shift_start_hour": 6,
        "generated_weather": None,
        "plant": (
            {"name": "hub", "kind": "substation", "cuts": None, "share": 0.5},
            {"name": "cable to B", "kind": "cable", "cuts": (1, 0), "share": 1},
            {"name": "cable to A", "kind": "cable", "cuts": (0,), "share": 1},
        ),
    }
    assert instance.model_dump(include=set(expected)) == expected
    assert instance.bounds.least_services_done == 0.8
    record = instance.weather_record
    assert (record.years, record.filled_share) == (1, pytest.approx(5 / 6))
    assert record.source == "weather.csv, 1 year from 1 Jan 2021; 83.3% of the hours interpolated between readings"
    assert [set(each) for each in record.hourly()] == [{10}, {1}]
    assert derive(site | {"technician_year_cost": 90_000}).technician_year_cost == 90_000
    assert derive(site | {"base": {"x_m": 1_000, "y_m": 7_000}}).distance_km == pytest.approx(7)


def test_a_failure_mode(site, derive):
    same = {"group": "drive", "output": 0.6, "age_factor": 0.2, "repair_factor": 0.7, "prediction_error": 0.1}
    site["vessels"].append({"name": "boat", "day_rate": 1, "count": 1})
    site["components"][0] |= same | {"vessel": ["ship", "boat"], "technicians": 4, "lead_days": 9, "stops": "never"}
    site["components"][0] |= {"preventive_technicians": 3, "major_cost": 900, "major_hours": 5, "major_vessel": "boat"}
    site["components"][0] |= {"replace_at_life_share": 0.9, "major_at_life_share": 0.6, "replace_months": [7, 6]}
    site["components"].append({"name": "fuse", "kit_only": True})
    (mode,) = derive(site | {"ages": [{"turbine": "B", "gear_years": 1.5}]}).failures
    expected = {
        **same,
        "name": "gear",
        "asset": "turbine",
        "failures_per_year": pytest.approx(1 / (2 * math.gamma(4 / 3))),
        "weibull_shape": 3,
        "age_years": (1, 1.5),
        "repair": {"steps": (step(36, ("ship", "boat"), 4, 50_000, lead_days=9),), "stops": "never"},
        "replace": {"steps": (step(12, ("ship", "boat"), 3, 20_000, lead_days=9),), "stops": "until_done"},
        "major": {"steps": (step(5, ("boat",), 2, 900),), "stops": "until_done"},
        "psi1": 0.9,
        "psi2": 0.6,
        "months": (6, 7),
    }
    assert mode.model_dump(include=set(expected)) == expected


def test_by_default_a_part_is_neither_monitored_nor_overhauled_nor_replaced(site, derive):
    (mode,) = derive(site).failures
    assert (mode.prediction_error, mode.major, mode.psi1, mode.psi2, mode.output) == (None, None, None, None, 0)
    site["components"][0]["replace_at_years"] = 1.25
    (mode,) = derive(site).failures
    assert mode.psi1 * mode.mean_life_years == pytest.approx(1.25)


def test_jobs_of_several_steps_and_rows_of_plant(site, derive):
    site["vessels"].append({"name": "tug", "day_rate": 1, "charter_days": 3})
    site["components"][0] |= {"tow_vessel": "tug", "tow_hours": 6}
    steps = [{"hours": 2, "cost": 10}, {"hours": 5, "vessel": "tug", "technicians": 0, "lead_days": 30}]
    row = {"name": "cut", "asset": "cable", "failures_per_year": 0.1, "corrective_cost": 70, "corrective_steps": steps}
    site["components"].append(row | {"age_years": 3})
    gear, cut = derive(site | {"plant": [{"name": "cable", "strings": [["A", "B"]]}]}).failures
    tow = step(6, ("tug",), 2, unbroken=True)
    assert gear.repair.model_dump()["steps"] == (tow, step(36, ("ship",), 2), tow | {"material": 50_000})
    assert cut.repair.model_dump()["steps"] == (step(2, ("ship",), 2, 10), step(5, ("tug",), 0, 70, lead_days=30))
    assert (cut.asset, cut.age_years, cut.replace, cut.repair.stops) == ("cable", (3,), None, "until_done")


@pytest.mark.parametrize(
    ("when", "days", "interval", "first"),
    [
        ({"months": [10, 4]}, (90, 273), None, None),
        ({"months": "April", "dates": ["15 Jan"]}, (14, 90), None, None),
        ({"interval_days": 90, "first_after_days": 10}, (), 90, 10),
        ({"interval_years": 0.5}, (), 182.5, None),
        ({"interval_years": 5, "months": 4}, (), 1825, 4 * 365 + 31),
    ],
)
def test_a_service(site, derive, when, days, interval, first):
    service = {"name": "check", "group": "all", "hours": 8, "cost": 40, "technicians": 3, "stops": "never"}
    (found,) = derive(site | {"start_month": 3, "services": [service | when]}).services
    assert (found.name, found.group, found.asset) == ("check", "all", "turbine")
    assert found.job.model_dump() == {"steps": (step(8, ("ship",), 3, 40),), "stops": "never"}
    assert (found.days, found.interval_days, found.first_after_days) == (days, interval, first)


def test_a_vessel(site, derive):
    same = {"name": "crane", "day_rate": 5, "mobilisation_cost": 7, "mobilisation_days": 11, "speed_knots": 9}
    same |= {"seats": 20, "teams": 2, "own_crew": True, "stays_offshore": True, "distance_km": 80, "transfer_hours": 2}
    same |= {"shift_hours": 24, "shift_start_hour": 0, "max_wave_height_m": 2, "stands_in_for": "ship"}
    same |= {"shortest_charter_days": 5, "count": (0,) * 6 + (1,) * 6}
    terms = {"trigger_jobs": 3, "trigger_days": 40, "extension_days": 8}
    seasons = {"closed_months": 2, "closed_seasons": [{"first_day": "20 Dec", "last_day": "5 Jan"}]}
    seasons["campaigns"] = [{"first_day": "1 May", "last_day": "30 May", "count": 2, "years": [1, 3]}]
    site["vessels"][0]["workable_share"] = 0.5
    site["vessels"] += [
        same | terms | seasons | {"charter_days": 14, "max_wind_speed_ms": 12, "max_wind_at_height_m": 10}
    ]
    site["vessels"] += [{"name": "only for the kit"}]
    ship, crane = derive(site).vessels
    assert (ship.count, ship.charter, ship.workable_share) == ((1,) * 12, None, (0.5,) * 12)
    expected = {
        **same,
        "charter": {"days": 14, **terms},
        "max_wind_speed_ms": pytest.approx(12 * 10**0.14),
        "workable_share": (1,) * 12,
        "closed": ({"first_day": 31, "days": 28}, {"first_day": 353, "days": 17}),
        "campaigns": ({"first_day": 120, "days": 30, "count": 2, "years": (1, 3)},),
    }
    assert crane.model_dump(include=set(expected)) == expected


def test_a_reference_turbine_in_generated_weather(site, derive, farm_of):
    del site["weather"]
    site |= {"turbine": "nrel_5mw", "generated_weather": {"like": "orbit", "years": 3, "seed": 5}}
    instance = derive(site)
    weather = instance.generated_weather
    assert (weather.years, weather.seed, weather.mean_wave_height_m[0], instance.weather_record) == (3, 5, 2.13, None)
    speeds = np.linspace(0, 30, 999)
    kilowatts = np.interp(speeds, *np.transpose(instance.power_curve), left=0, right=0)
    assert kilowatts == pytest.approx(1000 * farm_of(site).power_curve(speeds), abs=0.1)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("vessels", 0, "count"), 0, "vessels.ship.count is missing.*'gear'.*charter_days"),
        (("vessels", 0, "day_rate"), None, "vessels.ship.day_rate is missing"),
        (("vessels", 0, "seats"), 1, "team of 2, but 'ship' has seats=1"),
        (("crews", "corrective", "technicians"), 2.5, "whole number for the technicians of 'gear', which is 2.5"),
        (("technicians",), None, "technicians is missing"),
        (("technicians",), 1, "team of 2, but the pool has technicians=1"),
        (("technician_day_rate",), None, "technician_year_cost is missing"),
        (("remaining_years",), None, "remaining_years is missing"),
        (("weather",), None, "weather is missing.*generated_weather"),
        (("turbine",), None, "turbine is missing"),
        (("crews",), {}, "crews.corrective is missing.*components.gear its own vessel"),
        (("components",), [], "components is missing"),
        (("components", 0, "corrective_hours"), None, "components.gear.corrective_hours is missing"),
        (("components", 0, "unbroken"), True, "'gear' is unbroken and needs 36 hours"),
        (("logistics",), {"bounds": {"least_service": 1}}, "bounds.least_service=1: unknown key"),
    ],
)
def test_what_a_farm_lacks_is_named(site, derive, path, value, message):
    holder = site
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    with pytest.raises(InputError, match=message):
        derive(site)


def test_daily_weather_is_refused_and_the_remedy_works(site, steady, derive):
    steady(step="24h")
    with pytest.raises(InputError, match=r"daily values.*generated weather.*generated_weather: \{\}"):
        derive(site)
    assert derive(site | {"generated_weather": {}}).generated_weather.mean_wind_speed_ms == (10,) * 12


def simulate(data, lifetimes, policy=None):
    instance = parse(LogisticsInstance, data)
    decision = current_decision(instance)
    found = Simulator(instance).run(decision.playing(policy) if policy else decision, 0, range(lifetimes))
    return {name: values.mean() for name, values in found.yearly().items()}


def test_the_example_is_a_usual_farm_on_which_planning_pays(example):
    data = from_farm(load_farm(example))
    current = simulate(data, 40)
    assert 0.93 < current["availability"] < 0.97
    assert current["services_done"] > 0.99
    ages = {"gearbox": 8, "generator": 10, "main_bearing": 12}
    entries = [CalendarEntry(component=name, month=6, least_age_years=age) for name, age in ages.items()]
    assert simulate(data, 40, Calendar(entries=entries))["profit_loss"] < 0.92 * current["profit_loss"]
