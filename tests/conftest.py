import gc
import sys
from typing import NamedTuple

import matplotlib
import pytest

from moo_owf.cli.main import run

pytest_plugins = ["tests.farm_fixtures"]
matplotlib.use("Agg")
gc.set_threshold(50_000)  # as the command line does, for speed


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all of a problem's tests, so that two never compile the same kernels side by side."""
    for item in items:
        folders = item.nodeid.split("::")[0].split("/")[:-1]
        if folders[:2] == ["tests", "problems"] and len(folders) > 2:
            item.add_marker(pytest.mark.xdist_group(folders[2]))
        elif folders[:2] == ["tests", "simulation"]:
            item.add_marker(pytest.mark.xdist_group("logistics"))


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command line in this process, from an empty folder: cli("+problem=brp", "hydra.run.dir=run")."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["moo_owf"])

    def call(*arguments):
        capsys.readouterr()
        try:
            status = run([str(each) for each in arguments])
        except SystemExit as stop:
            status = stop.code or 0
        return Finished(status, *capsys.readouterr())

    return call


@pytest.fixture
def no_figures(monkeypatch):
    """Runs draw nothing, which is most of a small run's time."""
    monkeypatch.setattr("moo_owf.results.pictures._applying", lambda *_: [])
