"""The command, its folder, damaged sources, and agreement with WOMBAT's own results."""

import copy
import errno
import json
import os
import random
import shutil
from pathlib import Path

import pandas as pd
import pytest

from moo_owf.core.errors import InputError
from moo_owf.importers.convert import import_farm
from tests.benchmarks.importers import MENDED, instance_of, simulated

HERE = Path(__file__).parent
ROUNDS = int(os.environ.get("IMPORT_FUZZ_ROUNDS", "40"))
ODD_VALUES = (
    None,
    "",
    "x",
    -1,
    0,
    1,
    0.5,
    1e-300,
    1e300,
    10**30,
    True,
    [],
    [[]],
    [1, "a"],
    {},
    {"a": 1},
    "a.yaml",
    "\0",
)


def test_the_command_prints_and_saves_the_summary_and_check_reads_the_farm(cli):
    finished = cli("import", HERE / "projects/cables", "new/farm")
    assert finished.status == 0 and "+problem=logistics farm=new/farm/farm.yaml" in finished.out
    assert " ".join(Path("new/farm/import_summary.txt").read_text().split()) in " ".join(finished.out.split())
    assert json.loads(cli("check", "new/farm", "--json").out)["problems"]["logistics"] is None


def test_an_empty_folder_is_filled_and_no_other_is_touched(project):
    project.out.mkdir()
    project.imported()
    before = {each: each.read_bytes() for each in project.out.iterdir()}
    for folder in (project.out, project.out / "farm.yaml"):
        with pytest.raises(InputError, match="overwrites nothing"):
            import_farm(project.path, folder)
    assert project.out / "farm.yaml" in before and before == {each: each.read_bytes() for each in project.out.iterdir()}


def test_a_farm_that_fails_when_read_back_leaves_no_folder(project):
    project.repair["shape"], project.out = 1e6, project.out / "deep" / "farm"
    with pytest.raises(InputError, match=r"cannot be used\. components\.csv, line 3: weibull_shape"):
        project.imported()
    assert list(project.root.parent.iterdir()) == [project.root]


def test_other_sources_are_told_apart(project):
    shutil.copy(project.path, project.path.with_name("second.yaml"))
    project.write("config/old.yaml", project.path.read_text())
    project.write("windfarm/turbine.yaml", "capacity_kw: 1")
    for source, message in (
        ("", "second.yaml"),
        ("config/old.yaml", "before WOMBAT 0.6"),
        ("windfarm/turbine.yaml", "neither"),
    ):
        with pytest.raises(InputError, match=message):
            import_farm(project.root / source, project.out)


def test_a_top_file_of_waves_names_its_wombat_config_and_may_lie_beside_it(project):
    project.save()
    project.write("project/config/top.yaml", "wombat_config: 'base.yaml'\nstart: !!python/tuple [2010, 1, 1]\n")
    with pytest.raises(InputError, match=r"WAVES project\. Import its wombat_config, 'base\.yaml'"):
        import_farm(project.path.with_name("top.yaml"), project.out)
    assert "'top.yaml'" in import_farm(project.root, project.out).summary.text()


def test_a_full_disk_is_not_blamed_on_the_source(project, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(InputError, match=r"^\S*farm\.yaml cannot be written: No space"):
        project.imported()
    assert list(project.root.parent.iterdir()) == [project.root]


@pytest.mark.parametrize(
    "case", ["ctv_calm", "ctv_transit", "cables", "order_of_work", "short_charter", "tow_window mended"]
)
def test_an_imported_project_agrees_with_wombat(case):
    results = pd.read_csv(HERE / "wombat_results.csv")
    theirs = results[results.case == case].set_index("quantity")["mean"]
    lifetimes = simulated(instance_of(HERE / "projects" / case.removesuffix(MENDED)), range(200))
    ours = {name: values.mean() for name, values in lifetimes.yearly().items()}
    assert ours["availability"] == pytest.approx(theirs.time_availability, abs=0.01)
    assert ours["energy_availability"] == pytest.approx(theirs.energy_availability, abs=0.015)
    assert ours["vessel_cost"] * lifetimes.years == pytest.approx(theirs.vessel_cost, rel=0.15)
    # WOMBAT's years have a leap day.
    assert lifetimes.potential_energy.mean() == pytest.approx(theirs.potential_mwh, rel=0.001)


def values_in(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from values_in(value[key])


def with_an_odd_value(content, rng):
    content = copy.deepcopy(content)
    parent, key = rng.choice(list(values_in(content)))
    parent[key] = rng.choice(ODD_VALUES)
    if rng.random() < 0.15:
        del parent[key]
    return json.dumps(content).encode()


def with_damaged_bytes(data, rng):
    index = rng.randrange(len(data))
    insert = rng.choice([b"", b",", b"\n", b'"', b"-", b"9" * 12, b"\xff", b"e99", b": ", b"*a", b"!include "])
    return data[:index] + insert + data[index + rng.choice([0, 1, 5, 50, len(data)]) :]


def imports_or_refuses(source, folder):
    try:
        assert import_farm(source, folder).farm.turbines
    except InputError:
        assert not folder.exists()
        return False
    shutil.rmtree(folder)
    return True


@pytest.mark.slow
def test_a_damaged_wombat_project_gives_a_farm_or_a_clear_error(project):
    project.add_vessel("tug", strategy="requests", strategy_threshold=1, charter_days=5, capability=["TOW", "SCN"])
    project.config.update(end_year=2010, port={"name": "port", "tugboats": [["tug", 2]], "site_distance": 9})
    project.config.update(fixed_costs={"labor": 1}, non_operational_start="12/1", non_operational_end="1/5")
    project.repair["service_equipment"], project.service["start_date"] = "TOW", "5/1/2009"
    project.config["cables"]["array"]["failures"] = [dict(project.reset)]
    project.save()
    files, rng, outcomes = sorted(project.root.rglob("*.*")), random.Random(0), set()
    for _ in range(ROUNDS):
        path = rng.choice([*files, *[project.path] * 3])
        intact, by_value = path.read_bytes(), path == project.path and rng.random() < 0.8
        path.write_bytes(with_an_odd_value(project.config, rng) if by_value else with_damaged_bytes(intact, rng))
        outcomes.add(imports_or_refuses(project.path, project.out))
        path.write_bytes(intact)
    assert outcomes == {True, False}


def test_a_damaged_windio_file_gives_a_farm_or_a_clear_error(system, tmp_path):
    table = {"data": [[0.2, 0.8], [0.5, 0.5]], "dims": ["wind_direction", "wind_speed"]}
    resources = [
        system["site"]["energy_resource"]["wind_resource"],
        {"wind_speed": [6, 9], "probability": table, "shear": {"alpha": 0.1, "h_ref": 90}},
        {"time": ["2020-01-01", "2020-01-02"], "height": [90], "wind_speed": [[5], [9]]},
    ]
    curve = {"Cp_curve": {"Cp_wind_speeds": [3, 10, 25], "Cp_values": [0, 0.4, 0.02]}}
    performances = [system["wind_farm"]["turbines"]["performance"], curve]
    path, rng, outcomes = tmp_path / "system.yaml", random.Random(0), set()
    for _ in range(2 * ROUNDS):
        system["site"]["energy_resource"]["wind_resource"] = rng.choice(resources)
        system["wind_farm"]["turbines"]["performance"] = rng.choice(performances)
        intact = json.dumps(system).encode()
        path.write_bytes(with_an_odd_value(system, rng) if rng.random() < 0.8 else with_damaged_bytes(intact, rng))
        outcomes.add(imports_or_refuses(path, tmp_path / "out"))
    assert outcomes == {True, False}
