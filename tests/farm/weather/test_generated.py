import numpy as np
import pytest
from scipy import signal, stats

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.core.units import MONTH_LENGTHS
from moo_owf.farm.weather.generated import FITTED_SITES, GeneratedWeather, generate


@pytest.mark.parametrize("site", FITTED_SITES)
def test_each_month_has_its_means(site):
    weather = GeneratedWeather(like=site)
    months = np.tile(np.repeat(np.arange(12), 24 * np.array(MONTH_LENGTHS)), 40)
    wind, wave = (np.bincount(months, series) / np.bincount(months) for series in generate(weather))
    np.testing.assert_allclose(wind, weather.mean_wind_speed_ms, rtol=0.05)
    np.testing.assert_allclose(wave, weather.mean_wave_height_m, rtol=0.09)


def test_the_scores_are_normal_correlated_and_last_as_two_autoregressions_in_turn_do():
    wind, wave = generate(GeneratedWeather(like="orbit", mean_wave_height_m=1, mean_wind_speed_ms=9, years=20))
    sea = np.log(wave) / 0.54 + 0.27
    law = stats.weibull_min(2.24)
    score = stats.norm.ppf(law.cdf(wind / 9 * law.mean()))
    assert (sea.mean(), score.mean(), sea.std(), score.std()) == pytest.approx((0, 0, 1, 1), abs=0.06)
    assert np.corrcoef(sea, score)[0, 1] == pytest.approx(0.5, abs=0.03)
    response = np.r_[1, np.zeros(2_000)]
    for hours in (34, 3):
        response = signal.lfilter([1], [1, -np.exp(-1 / hours)], response)
    for lag in (3, 24, 72):
        expected = response[lag:] @ response[:-lag] / (response @ response)
        assert np.corrcoef(sea[lag:], sea[:-lag])[0, 1] == pytest.approx(expected, abs=0.04)


def test_the_seed_alone_decides_the_weather():
    first, again, other = (generate(GeneratedWeather(like="orbit", years=1, seed=seed))[1] for seed in (1, 1, 2))
    assert (first == again).all()
    assert (first != other).all()


def test_an_unknown_site_is_refused():
    with pytest.raises(InputError, match="horns_rev_3"):
        parse(GeneratedWeather, {"like": "horns_rev"})
