"""A run gives the same result whichever of joblib's backends does its work."""

import os

import joblib
import pytest
import xarray as xr

import moo_owf
from moo_owf.core import workers
from moo_owf.jobs.registry import PROBLEMS
from moo_owf.problems.strategy import problem as strategy
from tests.test_api import SHORT, SMALL

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("backends")]
RUNS = [
    *((name, {"algorithm": {"name": "nsga2", **SHORT}, **SMALL.get(name, {})}) for name in PROBLEMS),
    ("routes", {"instance": "case2.1", "algorithm": "exact"}),
    ("routes", {"instance": "case2.1", "algorithm": {"name": "local_search", "restarts": 1}}),
    ("routes", {"instance": "case2.1", "algorithm": {"name": "ga", **SHORT}}),
    ("repair_kit", {"algorithm": "exact", **SMALL["repair_kit"]}),
]


@pytest.fixture(scope="module", params=["loky", "dask"])
def backend(request):
    if request.param == "loky":
        yield "loky"
        return
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": None}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}  # else its health page takes port 8787
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **local) as cluster,
        Client(cluster),
    ):
        yield "dask"


def test_work_leaves_the_process_unless_it_is_shared(backend):
    with joblib.parallel_config(backend=backend):
        apart, together = (workers.Workers(2).map(lambda _: os.getpid(), range(4), shared) for shared in (False, True))
    assert os.getpid() not in apart and set(together) == {os.getpid()}


@pytest.mark.parametrize(("name", "keys"), RUNS)
def test_a_run_on_processes_is_the_run_on_threads(backend, name, keys, monkeypatch):
    # Work this small would stay in place.
    monkeypatch.setattr(workers, "_WORTH_SPREADING_SECONDS", -1)
    monkeypatch.setattr(strategy, "_TOTALS_PER_CALL", 100)
    on_threads = moo_owf.solve(name, n_jobs=2, **keys)
    with joblib.parallel_config(backend=backend):
        on_processes = moo_owf.solve(name, n_jobs=2, **keys)
    xr.testing.assert_equal(on_processes, on_threads)
    for key in ("evaluations", "simulations", "proven", "notes"):
        assert on_processes.attrs[key] == on_threads.attrs[key]
