import numpy as np
import pandas as pd
import pytest

from moo_owf.core.errors import InputError


def share(farm):
    return farm.workable_share(farm.vessel("ship"))


def test_power_and_shares_match_a_plain_calculation(site, steady, farm_of):
    rng = np.random.default_rng(3)

    def noise(scale):
        return lambda times: np.where(rng.random(len(times)) < 0.1, np.nan, scale * rng.weibull(2, len(times)))

    table = pd.read_csv(steady(noise(8), noise(1.5), height=10, step="h"), parse_dates=[0], index_col=0)
    site["vessels"][0] |= {"max_wave_height_m": 1.5, "max_wind_speed_ms": 11, "max_wind_at_height_m": 40}
    farm = farm_of(
        site | {"shift": {"hours": 10, "start_hour": 20}, "weather": {"file": "weather.csv", "shear_exponent": 0.1}}
    )
    hub = table.iloc[:, 0].dropna() * 10**0.1
    np.testing.assert_allclose(farm.monthly_power_mw, (hub / 5).where(hub <= 25, 0).groupby(hub.index.month).mean())
    night = table.between_time("20:00", "05:00").dropna()
    workable = (night.iloc[:, 0] * 4**0.1 <= 11) & (night.iloc[:, 1] <= 1.5)
    np.testing.assert_allclose(share(farm), workable.groupby(night.index.month).mean())


def test_daily_waves_from_a_second_file(site, steady, farm_of):
    steady(wave=None)
    site["vessels"][0] |= {"max_wave_height_m": 1.5, "max_wind_speed_ms": 12}
    with pytest.raises(InputError, match="max_wave_height_m needs wave heights"):
        share(farm_of(site))
    steady(None, lambda times: np.where(times.day <= 7, 3, 1.5), "waves.csv", step="D")
    assert share(farm_of(site | {"waves": "waves.csv"}))[:2] == pytest.approx([24 / 31, 21 / 28])
    steady(None, name="waves.csv", start="2010-01-01", end="2010-12-31")
    with pytest.raises(InputError, match="same years"):
        share(farm_of(site | {"waves": "waves.csv"}))


def test_a_month_without_data_is_never_calm(site, steady, farm_of):
    steady(wind=lambda times: np.where(times.month == 2, np.nan, 2.0 * times.month))
    farm = farm_of(site)
    assert any("Feb" in each for each in farm.warnings)
    with pytest.raises(InputError, match=r"wind in Feb\..*weather\.missing_months"):
        _ = farm.monthly_power_mw
    filled = farm_of(site | {"weather": {"file": "weather.csv", "missing_months": "interpolate"}})
    assert filled.monthly_power_mw[1] == pytest.approx(0.8)
    assert any("interpolated" in each for each in filled.warnings)


def test_a_vessel_that_can_never_work_is_refused(site, farm_of):
    site["vessels"][0]["max_wave_height_m"] = 0.5
    with pytest.raises(InputError, match="ship can work less than a day"):
        share(farm_of(site))
