"""From a weather file to whole hourly years, and to generated weather where that cannot be done."""

import math

import numpy as np
import pytest

from moo_owf.core.errors import InputError


def tagged(times):
    """A value that tells the year and the day of the year."""
    return times.year - 2018 + times.month / 100 + times.day / 10_000


def without(first, last, values):
    return lambda times: np.where((times >= first) & (times <= last), np.nan, values(times))


def test_hourly_years_are_kept_without_the_leap_day(site, steady, farm_of):
    steady(wind=tagged, step="1h", start="2020-01-01")
    record = farm_of(site).record
    assert (record.years, record.filled_share, record.filling()) == (2, 0, "")
    assert record.wind[[0, 59 * 24 - 1, 59 * 24, 8759, 8760]] == pytest.approx([2.0101, 2.0228, 2.0301, 2.1231, 3.0101])
    assert record.source == "weather.csv, 2 years from 1 Jan 2020"


def test_a_year_from_july_starts_in_january(site, steady, farm_of):
    steady(wind=tagged, step="1h", start="2021-07-01", end="2022-09-30")
    record = farm_of(site).record
    assert (record.years, record.filled_share) == (1, 0)
    assert record.wind[[0, 181 * 24 - 1, 181 * 24]] == pytest.approx([4.0101, 4.063, 3.0701])


def test_longer_steps_are_interpolated_and_scaled_to_the_hub(site, steady, farm_of):
    steady(wind=lambda times: 4.0 + times.hour / 3, step="3h", height=50)
    record = farm_of(site).record
    assert record.wind[:5] == pytest.approx(2**0.14 * (4 + np.arange(5) / 3))
    assert (record.between_readings_share, record.filled_share) == pytest.approx((2 / 3, 2 / 3))


def test_gaps_are_interpolated_or_taken_from_another_year_and_counted(site, steady, farm_of):
    wind = without("2021-02-01 03:00", "2021-02-01 08:00", lambda times: 5.0 + times.hour / 2)
    steady(wind=wind, wave=without("2021-03-02", "2021-03-31 23:00", tagged), step="1h", end="2022-12-31 23:00")
    farm = farm_of(site | {"technicians": 4})
    record = farm.record
    assert record.wind[31 * 24 : 32 * 24] == pytest.approx(5 + np.arange(24) / 2)
    assert record.wave[[60 * 24 - 1, 60 * 24, 90 * 24 - 1, 90 * 24]] == pytest.approx([3.0301, 4.0302, 4.0331, 3.0401])
    assert (record.short_gap_share, record.long_gap_share) == pytest.approx((6 / 17_520, 720 / 17_520))
    assert any("4.11% of the hours taken from the same dates" in warning for warning in farm.warnings)


def test_a_single_year_fills_a_short_outage_from_the_days_before(site, steady, farm_of):
    steady(wave=without("2021-03-10", "2021-03-11 23:00", tagged), step="1h")
    record = farm_of(site).record
    assert record.wave[[68 * 24, 69 * 24, 70 * 24]] == pytest.approx([3.0308, 3.0309, 3.0312])
    assert record.long_gap_share == pytest.approx(2 / 365)


def test_only_years_with_both_wind_and_waves_are_kept(site, steady, farm_of):
    steady(wind=tagged, wave=None, start="2019-01-01", end="2022-12-31 23:00")
    steady(wind=None, wave=2.0, name="waves.csv")
    record = farm_of(site | {"waves": "waves.csv"}).record
    assert (record.years, record.wind[0], record.long_gap_share) == (1, pytest.approx(3.0101), 0)
    assert (record.wave == 2).all()


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        ({"step": "24h"}, "daily values"),
        ({"step": "12h"}, "a value every 12 hours"),
        ({"step": "1h", "wave": without("2021-03-05", "2021-03-24 23:00", lambda _: 1.0)}, "from 5 Mar to 24 Mar"),
    ],
)
def test_a_file_that_gives_no_record_gives_its_monthly_means(site, steady, farm_of, file, reason):
    steady(**file)
    site["vessels"][0]["max_wave_height_m"] = 1.5
    farm = farm_of(site)
    assert isinstance(farm.record, InputError)
    assert reason in str(farm.record)
    assert any(reason in warning and "generated" in warning for warning in farm.warnings)
    weather = farm.hourly_weather
    assert (weather.years, weather.wind.mean(), weather.wave.mean()) == pytest.approx((40, 10, 1), rel=0.03)


def test_each_figure_comes_from_the_nearest_source(site, farm_of):
    figures = farm_of(site | {"generated_weather": {"like": "orbit", "mean_wave_height_m": 2}}).weather_figures
    assert (figures.mean_wave_height_m, figures.mean_wind_speed_ms, figures.correlation) == ((2,) * 12, (10,) * 12, 0.5)
    del site["weather"]
    site |= {"wind": {"weibull_shape": 2, "weibull_scale_ms": 10}, "generated_weather": "horns_rev_3"}
    figures = farm_of(site).weather_figures
    assert figures.mean_wind_speed_ms == pytest.approx([5 * math.sqrt(math.pi)] * 12)
    assert (figures.wind_shape, figures.mean_wave_height_m[0]) == ((2,) * 12, 1.01)


def test_monthly_figures_alone_give_power_and_workable_shares(site, farm_of):
    del site["weather"]
    site["generated_weather"] = {"mean_wind_speed_ms": 5, "mean_wave_height_m": 1, "wave_spread": 0.5}
    site["vessels"][0]["max_wave_height_m"] = math.exp(-0.125)  # the median
    farm = farm_of(site)
    assert farm.monthly_power_mw == pytest.approx([1] * 12, rel=1e-3)
    assert farm.workable_share(farm.vessel("ship")).mean() == pytest.approx(0.5, abs=0.02)


def test_unknown_waves_are_never_taken_for_calm(site, farm_of):
    del site["weather"]
    site["wind"] = {"weibull_shape": 2, "weibull_scale_ms": 10}
    site["vessels"][0]["max_wave_height_m"] = 1.5
    farm = farm_of(site)
    with pytest.raises(InputError, match="mean_wave_height_m"):
        farm.workable_share(farm.vessel("ship"))
