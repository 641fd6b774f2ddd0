import pytest
import xarray as xr

import moo_owf
from moo_owf.results.store import write_result


@pytest.fixture(scope="module")
def result():
    decision = {"psi1": 0.9, "psi2": 0.5, "zeta": 0.1}
    return moo_owf.solve("strategy", algorithm="evaluate", decision=decision, turbines=2, replications=9, seed=2**62)


def test_a_result_comes_back_whole(result, tmp_path):
    write_result(result, tmp_path)
    xr.testing.assert_identical(moo_owf.load(tmp_path), result)


def test_a_newer_format_is_refused(result, tmp_path):
    write_result(result.assign_attrs(format=2), tmp_path)
    with pytest.raises(moo_owf.InputError, match=r"result\.nc has format 2"):
        moo_owf.load(tmp_path)


@pytest.mark.parametrize("damage", ["cut", "empty", "number", "foreign", "absent"])
def test_a_damaged_file_is_refused(result, tmp_path, damage):
    write_result(result, tmp_path)
    file = tmp_path / "result.nc"
    intact = file.read_bytes()
    file.unlink()
    if damage == "foreign":
        xr.Dataset({"wind": ("time", [1.0])}).to_netcdf(file, engine="h5netcdf")
    elif damage != "absent":
        changed = intact.replace(result["cost"].values.tobytes(), (result["cost"].values + 1).tobytes())
        file.write_bytes({"cut": intact[: len(intact) // 2], "empty": b"", "number": changed}[damage])
    with pytest.raises(moo_owf.InputError, match=r"result\.nc"):
        moo_owf.load(tmp_path)
