"""Each key of WOMBAT 0.13.5 and windIO 2.1.1 changes the farm, is named in the summary, or is refused by its name."""

import json
import random
import re

import pandas as pd
import pytest

from moo_owf.core.errors import InputError
from moo_owf.importers.windio.system import draft_from_windio
from moo_owf.importers.wombat import schema
from moo_owf.importers.wombat.scenario import draft_from_wombat

MAPPED, NAMED, REFUSED = "mapped", "named", "refused"


def content(draft):
    tables = draft.tables | {name: table.iloc[::500] for name, table in draft.series.items()}
    return repr(draft.keys), {name: table.to_csv() for name, table in tables.items()}


def fate_of(key, read, change):
    """What `change` does to the draft that `read` gives. A key that does none of the three is "silent"."""
    before = content(read())
    change()
    word = rf"\b{re.escape(key)}\b"
    try:
        draft = read()
    except InputError as error:
        return REFUSED if re.search(word, str(error)) else str(error)
    said = " ".join(" ".join(each) for heading, each in draft.summary.sections() if not heading.startswith("To fill"))
    return MAPPED if content(draft) != before else NAMED if re.search(word, said) else "silent"


CLOSED = {"non_operational_start": "12/5", "non_operational_end": "1/20"}
SLOW = {"reduced_speed_start": "3/1", "reduced_speed_end": "4/1", "reduced_speed": 5}
HIRE = {
    **{"name": "other", "equipment_rate": 7, "mobilization_cost": 7, "mobilization_days": 7, "speed": 31},
    **{"max_windspeed_repair": 7, "max_waveheight_repair": 1.7, "port_distance": 7, **CLOSED},
    "crew": {"day_rate": 7, "n_day_rate": 7},
}
SHIFT = {"workday_start": 5, "workday_end": 16}
DATES = {"start_month": 2, "start_day": 2, "start_year": 2011, "end_month": 11, "end_day": 2, "end_year": 2010}
TOWING = {"tow_speed": 7, "unmoor_hours": 7, "reconnection_hours": 7}
IDLE = {"n_crews": 2, "max_windspeed_transport": 7, "max_waveheight_transport": 1.7}
UNMODELLED = {"speed_reduction_factor": 0.5, "method": "turbine", "strategy": "downtime", **SLOW}
TASK = {"time": 7, "materials": 7, "service_equipment": "LCN", "description": "other"}
FIXED_COSTS = (
    "operations operations_management_administration project_management_administration marine_management "
    "weather_forecasting condition_monitoring operating_facilities environmental_health_safety_monitoring insurance "
    "brokers_fee operations_all_risk business_interruption third_party_liability storm_coverage annual_leases_fees "
    "submerge_land_lease_costs transmission_charges_rights onshore_electrical_maintenance labor"
)
FAULT = {"scale": 5, "shape": 1, "time": 1, "materials": 0.1, "service_equipment": "CTV", "operation_reduction": 1}
SERVICE = {"time": 1, "materials": 0, "service_equipment": "CTV", "frequency": 100}
PART = {"name": "other", "failures": [{**FAULT, "time": 2}], "maintenance": [SERVICE]}
# By the mapping that holds them and by their fate: the keys of WOMBAT's classes, each with another value.
WOMBAT = {
    ("config", MAPPED): {
        **{"name": "other", "layout": "other.csv", "weather": "other.csv", "service_equipment": ["ctv"], **SHIFT},
        **{"project_capacity": 7, "layout_coords": "wgs-84", "fixed_costs": {"labor": 7}, "port_distance": 7},
        **{"start_year": 2011, "end_year": 2010, "maintenance_start": "6/1/2010", **CLOSED},
    },
    ("config", NAMED): {
        **{"inflation_rate": 0.02, "random_seed": 7, "random_generator": 7, "library": "DEFAULT"},
        "electrolyzers": {"stack": {}},
    },
    ("config", REFUSED): {"port": None, "vessels": {}, "turbines": {}, "substations": {}, "cables": {}, **SLOW},
    ("scheduled", MAPPED): {**HIRE, **SHIFT, **DATES, "capability": "DSV", "crew_transfer_time": 1, "onsite": False},
    ("scheduled", NAMED): {**IDLE, **TOWING, "strategy_threshold": 7, "charter_days": 7},
    ("scheduled", REFUSED): UNMODELLED,
    ("on request", MAPPED): {
        **{**HIRE, **SHIFT, "capability": "DSV", "crew_transfer_time": 1},
        **{"strategy_threshold": 7, "charter_days": 7},
    },
    ("on request", NAMED): {**IDLE, **TOWING, **DATES, "onsite": True},
    ("on request", REFUSED): UNMODELLED,
    ("tug", MAPPED): {**HIRE, **TOWING, "charter_days": 7},
    ("tug", NAMED): {**IDLE, **SHIFT, **DATES, "onsite": True, "strategy_threshold": 7, "crew_transfer_time": 1},
    ("tug", REFUSED): {**UNMODELLED, "capability": "AHV"},
    ("crew", MAPPED): {"day_rate": 7, "n_day_rate": 7, "hourly_rate": 7, "n_hourly_rate": 7},
    ("port", MAPPED): {
        **{"name": "other", "crew": HIRE["crew"], "n_crews": 1, "max_operations": 1, "site_distance": 7, **SHIFT},
        **{"annual_fee": 7, "monthly_fee": 7, "daily_use_fee": 7, **CLOSED},
    },
    ("port", REFUSED): {"tugboats": [], **SLOW},
    ("turbine", MAPPED): {
        **{"capacity_kw": 7, "capex_kw": 7},
        "power_curve": {"file": "power_curve.csv", "bin_width": 2},
    },
    ("substation", MAPPED): {"capacity_kw": 7, "capex_kw": 7},
    ("substation", NAMED): {"power_curve": {"file": "power_curve.csv"}, "n_stacks": 7, "stack_capacity_kw": 7},
    ("curve", MAPPED): {"file": "other.csv", "bin_width": 2},
    ("subassembly", MAPPED): PART,
    ("cable", MAPPED): PART,
    ("failure", MAPPED): {**TASK, "scale": 7, "shape": 7, "operation_reduction": 0.7},
    ("failure", NAMED): {"level": 7, "replacement": True},
    ("maintenance", MAPPED): {**TASK, "frequency": 7, "frequency_basis": "date-months", "start_date": "6/1/2010"},
    ("maintenance", NAMED): {"level": 7, "operation_reduction": 0.7},
    ("fixed costs", MAPPED): {**dict.fromkeys(FIXED_COSTS.split(), 7), "units": "$/yr"},
}
MODELS = {
    **{"config": schema.Config, "crew": schema.Crew, "port": schema.Port, "curve": schema.Curve},
    **dict.fromkeys(("scheduled", "on request", "tug"), schema.Equipment),
    **dict.fromkeys(("turbine", "substation"), schema.System),
    **dict.fromkeys(("subassembly", "cable"), schema.Subassembly),
    **{"failure": schema.Failure, "maintenance": schema.Maintenance},
}


def mappings_of(project):
    """Give the project one of everything."""
    config, on_request = project.config, {"strategy": "requests", "strategy_threshold": 1, "charter_days": 20}
    project.add_vessel("crane", **on_request, capability="LCN")
    tug = config["vessels"]["tug"] = {**project.boat, **on_request, "name": "tug", "capability": "TOW"}
    port = config["port"] = {"name": "port", "tugboats": ["tug"], "n_crews": 2, "max_operations": 2}
    project.boat.update(start_month=1, start_day=5, end_month=12, end_day=30, end_year=2011)
    project.machine["failures"] += [{**FAULT, "service_equipment": code} for code in ("TOW", "LCN")]
    config["substations"]["substation"].update(capex_kw=100, transformer={"failures": [FAULT]})
    config["cables"]["array"]["failures"], config["fixed_costs"] = [FAULT], {"labor": 1}
    project.write("weather/other.csv", "datetime,windspeed\n1/1/10 0:00,7\n1/1/11 0:00,7\n")
    project.write("turbines/other.csv", "windspeed_ms,power_kw\n4,1\n25,7\n")
    project.write("project/plant/other.csv", (project.root / "project/plant/layout.csv").read_text().replace("T0", "W"))
    turbine = config["turbines"]["turbine"]
    return {
        **{"config": config, "scheduled": project.boat, "on request": config["vessels"]["crane"], "tug": tug},
        **{"crew": project.boat["crew"], "port": port, "fixed costs": config["fixed_costs"]},
        **{"turbine": turbine, "curve": turbine["power_curve"], "substation": config["substations"]["substation"]},
        **{"subassembly": project.machine, "cable": config["cables"]["array"]},
        **{"failure": project.repair, "maintenance": project.service},
    }


@pytest.mark.parametrize(("holder", "fate"), WOMBAT)
def test_no_key_of_wombat_is_silent(project, holder, fate):
    mapping = mappings_of(project)[holder]
    original, fates = dict(mapping), {}

    def read():
        project.save()
        return draft_from_wombat(project.path)

    for key, value in WOMBAT[holder, fate].items():
        mapping.clear()
        mapping.update(original)
        if key in CLOSED:
            mapping.update(non_operational_start="12/1", non_operational_end="1/10")
        changes = SLOW if key in SLOW else {key: value}
        if key == "strategy":
            changes |= {"strategy_threshold": 0.9, "charter_days": 7}
        fates[key] = fate_of(key, read, lambda changes=changes: mapping.update(changes))
    assert fates == dict.fromkeys(fates, fate)


@pytest.mark.parametrize("holder", MODELS)
def test_every_key_that_is_read_has_its_fate(holder):
    tested = {key for (each, _), keys in WOMBAT.items() if each == holder for key in keys}
    assert MODELS[holder].model_fields.keys() <= tested


def test_no_column_of_wombats_layout_is_silent(project):
    header = "id,substation_id,name,type,longitude,latitude,string,order,distance,subassembly,upstream_cable,"
    rows = ["S,S,S,substation,0,0,,,0,substation,export,", "N,N,N,substation,0,0,,,0,substation,export,"]
    rows += [f"{name},S,{name},turbine,{900 * n},0,0,{n},0,turbine,array," for n, name in enumerate("ABC")]
    names, fates = f"{header}upstream_cable_name".split(","), {}
    project.config["cables"]["array"]["failures"] = [FAULT]
    project.config["turbines"]["other"] = {**project.config["turbines"]["turbine"], "capex_kw": 7}
    project.save()

    def write(column=None, value=""):
        cells = [value if index == column else cell for index, cell in enumerate(rows[3].split(","))]
        project.write("project/plant/layout.csv", "\n".join([",".join(names), *rows[:3], ",".join(cells), rows[4]]))

    values = ["D", "N", "D", "electrolyzer", "7", "7", "1", "7", "7", "other", "export", "D"]
    for column, value in enumerate(values):
        write()
        fates[names[column]] = fate_of(
            names[column], lambda: draft_from_wombat(project.path), lambda c=column, v=value: write(c, v)
        )
    expected = dict.fromkeys(("name", "distance", "upstream_cable_name"), NAMED)
    assert fates == dict.fromkeys(names, MAPPED) | expected | dict.fromkeys(("type", "subassembly"), REFUSED)


TABLES = ["project/plant/layout.csv", "weather/constant.csv", "turbines/power_curve.csv"]
UNRELATED = ["depth", "Min water depth (m)", "year", "Install month", "section", "minimum", "owner", "row", "Time zone"]


@pytest.mark.parametrize("name", TABLES)
def test_an_unrelated_column_is_listed_and_changes_nothing(project, name):
    project.save()
    table, rng = pd.read_csv(project.root / name, dtype=str), random.Random(0)
    expected = content(draft_from_wombat(project.path))
    for column in UNRELATED:
        wider, cells = table.copy(), rng.choice([("E", "W"), (12, 45.5), (2011, 2012), ("substation", "")])
        wider.insert(rng.randint(0, table.shape[1]), column, rng.choices(cells, k=len(table)))
        project.write(name, wider.to_csv(index=False))
        draft = draft_from_wombat(project.path)
        assert content(draft) == expected and repr(column) in " ".join(draft.summary.text().split())


@pytest.mark.parametrize(
    ("encoding", "separator", "decimal", "date"),
    [
        ("utf-16", "\t", ".", "%Y-%m-%dT%H:%M"),
        ("utf-8-sig", ";", ",", "%d.%m.%Y %H:%M"),
        ("cp1252", ",", ".", "%m/%d/%y %H:%M"),
    ],
)
def test_tables_saved_in_another_way_give_the_same_farm(project, encoding, separator, decimal, date):
    project.save()
    expected = content(draft_from_wombat(project.path))
    for name in TABLES:
        table = pd.read_csv(project.root / name, parse_dates=["datetime"] if "weather" in name else False)
        style = {"encoding": encoding, "sep": separator, "decimal": decimal, "date_format": date}
        table.rename(columns=str.upper).to_csv(project.root / name, index=False, **style)
    assert content(draft_from_wombat(project.path)) == expected


RESOURCE, LAYOUT, TURBINE = "site.energy_resource.wind_resource", "wind_farm.layouts", "wind_farm.turbines"
SERIES = {"time": [0, 1], "wind_speed": [5, 9]}
WINDIO_LEFT_OUT = {
    "": "simulation_output scada_data attributes optimisation",
    "site": "name boundaries exclusions bathymetry elevation roads",
    "site.energy_resource": "name",
    RESOURCE: "wind_direction wind_speed wind_turbine x y operating probability turbulence_intensity LMO z0 k epsilon "
    "potential_temperature friction_velocity ground_temperature stability ABL_height capping_inversion_thickness "
    "capping_inversion_strength capping_inversion_height lapse_rate fc tau_x tau_y density",
    "wind_farm": "name turbine_types electrical_substations electrical_collection_array foundations O_&_M",
    f"{LAYOUT}.coordinates": "z",
    TURBINE: "name rotor_diameter TSR",
    f"{TURBINE}.performance": "Ct_curve generator_efficiency",
}
WINDIO_MAPPED = {
    "": {"name": "other"},
    RESOURCE: {"weibull_a": [7, 7], "weibull_k": [3, 3], "sector_probability": [1, 0], "reference_height": 70},
    f"{RESOURCE}.shear": {"alpha": 0.2, "h_ref": 70},
    LAYOUT: {"turbine_identifiers": ["a", "b", "c"]},
    f"{LAYOUT}.coordinates": {"x": [0, 700, 0], "y": [0, 700, 0]},
    TURBINE: {"hub_height": 70},
    f"{TURBINE}.performance": {
        **{"rated_power": 7e6, "cutin_wind_speed": 4, "rated_wind_speed": 12, "cutout_wind_speed": 20},
        "power_curve": {"power_wind_speeds": [3, 25], "power_values": [0, 7e6]},
        "Cp_curve": {"Cp_wind_speeds": [3, 25], "Cp_values": [0.4, 0.4]},
    },
}
WINDIO = [
    *((holder, key, {key: 7}, NAMED) for holder, keys in WINDIO_LEFT_OUT.items() for key in keys.split()),
    *((holder, key, {key: value}, MAPPED) for holder, keys in WINDIO_MAPPED.items() for key, value in keys.items()),
    (RESOURCE, "time", SERIES, MAPPED),
    (RESOURCE, "height", {"height": [70]}, MAPPED),
    (LAYOUT, "turbine_types", {"turbine_types": [0, 1, 0]}, REFUSED),
    (f"{LAYOUT}.coordinates", "crs", {"crs": "EPSG:25832"}, NAMED),
]


def test_no_key_of_windio_is_silent(system, tmp_path):
    system["wind_farm"]["layouts"] = system["wind_farm"]["layouts"][0]
    system["site"]["energy_resource"]["wind_resource"].update(weibull_a=[9, 11], shear={"alpha": 0.1, "h_ref": 90})
    original, fates = json.dumps(system), {}

    def read():
        (tmp_path / "system.yaml").write_text(json.dumps(system))
        return draft_from_windio(tmp_path / "system.yaml")

    for holder, key, changes, _ in WINDIO:
        mapping = system = json.loads(original)
        for step in filter(None, holder.split(".")):
            mapping = mapping[step]
        fates[holder, key] = fate_of(key, read, lambda mapping=mapping, changes=changes: mapping.update(changes))
    assert fates == {(holder, key): fate for holder, key, _, fate in WINDIO}
