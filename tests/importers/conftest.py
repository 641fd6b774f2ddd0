import json
import shutil
from pathlib import Path

import pytest
import yaml

from moo_owf.importers.convert import import_farm

PROJECTS = Path(__file__).parent / "projects"


class Project:
    """A copy of the consolidated project, cut to two years. Change `config`, then call `imported`."""

    def __init__(self, folder):
        self.root = shutil.copytree(PROJECTS / "ctv_transit", folder / "project")
        self.path, self.out = self.root / "project/config/base.yaml", folder / "out"
        self.config = {**yaml.safe_load(self.path.read_text()), "end_year": 2011}
        self.boat = self.config["vessels"]["ctv"]
        self.machine = self.config["turbines"]["turbine"]["machine"]
        self.reset, self.repair = self.machine["failures"]
        self.service = self.machine["maintenance"][0]

    def write(self, name, text):
        (self.root / name).parent.mkdir(exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def edit_layout(self, old, new):
        text = (self.root / "project/plant/layout.csv").read_text()
        assert old in text
        self.write("project/plant/layout.csv", text.replace(old, new))

    def add_vessel(self, key, **keys):
        self.config["vessels"][key] = {**self.boat, "name": key, "onsite": False, **keys}
        self.config["service_equipment"].append(key)

    def save(self):
        self.path.write_text(json.dumps(self.config))

    def imported(self):
        self.save()
        farm, summary = import_farm(self.path, self.out)
        self.said = {heading.split()[0]: " ".join(remarks) for heading, remarks in summary.sections()}
        return farm


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture
def system():
    """A made-up windIO wind energy system."""
    speeds = {"cutin_wind_speed": 3, "rated_wind_speed": 11, "cutout_wind_speed": 25}
    sectors = {"sector_probability": [0.25, 0.75], "weibull_a": [10, 10], "weibull_k": [2, 2]}
    resource = {key: {"data": values, "dims": ["wind_direction"]} for key, values in sectors.items()}
    return {
        "name": "Three in a row",
        "site": {"energy_resource": {"wind_resource": {"wind_direction": [0, 180], **resource}}},
        "wind_farm": {
            "layouts": [{"coordinates": {"x": [0, 900, 1800], "y": [0, 0, 500]}}],
            "turbines": {"hub_height": 120, "rotor_diameter": 200, "performance": {"rated_power": 8e6, **speeds}},
        },
    }
