"""Made-up files in the shapes that users bring, each with its right value or its refusal."""

import json
import re
from pathlib import Path

import pytest

INPUTS = Path(__file__).with_name("inputs")
WIND, WAVE = {"mean_wind_speed": 9.1208}, {"mean_wave_height": 1.4212}
SIX_TURBINES = {"lives": 30, "weibull_shape": 2.692, "weibull_scale": 1641.09}
IN_2020 = "--observed-from 2020-01-01 --observed-until 2021-01-01"
SQUARE = {"turbines": 3, "extent_km": pytest.approx([0.98, 1.0], abs=0.005)}
TWO_DAYS, FOUR_DAYS = {"rows": 48, "mean_wind_speed": 9.659}, {"rows": 96, "mean_wind_speed": 8.2345}

RESULTS = {
    "check a_buoy.txt --latitude 53.3 --longitude 1.5": {"rows": 24, **WIND, **WAVE},
    "check b_hm0.csv": WAVE,
    "check b_hm0_and_parts.csv": {**WAVE, "wave_columns": ["Hm0 [m]"], "height_m": 10},
    "check b_total_hs.csv": {**WAVE, "unused_columns": ["Hs wind (m)", "Hs swell (m)"]},
    "check b_partitions.nc": {**WAVE, "wave_columns": ["VHM0"]},
    "check c_turbine_number.csv": {"height_m": None, "warning": "does not state the height"},
    "check c_channel_and_height.csv": {"height_m": 80},
    "check c_level_750m.csv": {"height_m": 100, **WIND},
    "fit d_count.csv": {"lives": 168, "weibull_shape": 2.1715, "weibull_scale": 17.0341},
    "fit d_start_is_entry.csv": {"weibull_shape": 1.5998, "weibull_scale": 9.3151},
    "fit d_system.csv": {
        **{"name": "pump", "weibull_shape": 3.8008, "weibull_scale": 4.7373},
        **{"components.1.weibull_shape": 3.036, "components.1.weibull_scale": 12.4232},
    },
    "fit d_f_or_s.csv": {"failures": 13, "weibull_shape": 2.8913, "weibull_scale": 10.9227},
    "fit e_work_orders.csv": {"form": "logbook", "warning": "lists jobs, not lives"},
    "fit e_downtime.csv": {"form": "logbook", "warning": "lists jobs, not lives"},
    "fit e_repeat_failures.csv --observed-until 2024-12-31": SIX_TURBINES,
    "fit e_logbook.csv --observed-from 2008-01-01 --observed-until 2024-12-31": SIX_TURBINES,
    "fit s_status_export.csv": {
        **{"name": "Mechanical faults (23)", "failures": 9, "weibull_shape": 1.2901, "weibull_scale": 42.126},
        **{"components.1.failures": 13, "components.1.weibull_shape": 1.0651, "components.1.weibull_scale": 28.355},
        "warning": "not of repairs: it is a status export",
    },
    **{
        f"fit s_alarm_log.csv --component-column Alarmcode {IN_2020}{keys}": {
            **{"name": "8120", "weibull_shape": 0.9462, "weibull_scale": 53.967, "warning": "log of alarms"},
            **{"components.1.weibull_shape": 1.0301, "components.1.weibull_scale": 55.374},
        }
        for keys in ("", " --turbine-column StationNr --date-column TimeOn --end-column TimeOff")
    },
    "fit s_late_end.csv": {
        **{"weibull_shape": pytest.approx(3.77, abs=0.01), "weibull_scale": pytest.approx(16.1, abs=0.05)},
        **{"observed_until": "2021-05-28", "warning": "line 22 lasts until 2022-03-15"},
    },
    "fit s_overlapping_alarms.csv": {"upkeep.0.corrective_jobs": 12, "upkeep.0.corrective_hours": 10},
    "fit s_alarms_as_failures.csv --form logbook": {"warning": "log of alarms or stops, not of repairs"},
    "check s_layout_title.csv": {"turbines": 4, "columns.name": "Alternative Title"},
    "check f_asset_type.csv": {"turbines": 3, "left_out": ["Z01", "M01"]},
    "check f_foundation_type.csv": {"turbines": 4, "left_out": ["OSS"]},
    "check g_farm.yaml": {"warning": "no age of 'generator' for 2 of 2 turbines"},
    "check h_legend_knots.csv --wind-column wdsp": {"mean_wind_speed": 4.6922, "time_zone": "UTC"},
    "check h_hub_height.txt --wind-column M": {"height_m": 150, "start": "2021-03-13T23:00:00"},
    "check h_zone_in_name.csv": {"start": "2021-03-13T16:00:00", "warning": "shift.start_hour to 23"},
    "check i_share.csv --rated-power-mw 8": {"power_kw_by_speed_ms.8": 2880},
    "check i_farm.yaml": {"power_curve.power_kw_by_speed_ms.8": 2880},
    "check j_json_comment.csv": {**WIND, "height_m": 100, "time_zone": "UTC"},
    "check j_logger_toa5.csv": {**WIND, "height_m": 80, "format": "TOA5"},
    "check j_curve_no_header.csv": {"power_kw_by_speed_ms.8": 2800, "warning": "no header"},
    "check k_date_dash_hour.csv": {"rows": 24, "step_hours": 1, **WIND, **WAVE},
    "check k_year_m_d_h.txt": {"step_hours": 1, "height_m": 100, **WIND, **WAVE},
    "check k_mess_datum.txt": {"step_hours": 1, **WIND},
    "check l_u10.csv": {"height_m": 10, **WIND},
    "fit l_hours.csv": {"weibull_shape": 1.3229, "weibull_scale": 31744.5, "time_unit": "hours"},
    "check l_xlong_ylat.csv": {"turbines": 3},
    "check l_easting_with_datum.csv": {"turbines": 2, "extent_km": [1, 0]},
    "check m_degrees_minutes.csv": {"turbines": 2, "centre": [53.255, -1.3575]},
    "check m_three_decimals.csv": {"turbines": 2, "centre": [54.0165, 6.594]},
    "check n_waves_only.csv": {**WAVE, "mean_wind_speed": None, "warning": "takes it as waves"},
    "check n_layout_with_power.csv": {"kind": "layout", "turbines": 2},
    "check o_weather.pqt": {**WIND, **WAVE},
    "check o_curve.wtg": {"power_kw_by_speed_ms.8": 2800},
    "check o_layout.geojson": {"turbines": 3},
    "check o_wide_curves.csv --curve Y/5000": {"power_kw_by_speed_ms.8": 1800},
    "check o_wind_and_waves.zip": {**WIND, **WAVE},
    "check p_farm.yaml": {"waves.mean_wave_height": 1.4212, "warning": "nearest point with values"},
    "check q_min_depth.csv": {**SQUARE, "unused_columns": ["min_depth_m"]},
    "check q_min_depth.geojson": SQUARE,
    "check q_row_letter.csv": {**SQUARE, "warning": "'row' is not used"},
    "check q_year_column.csv": SQUARE,
    "check q_null_id.geojson": {**SQUARE, "columns.name": "name"},
    "check q_mercator_esri.geojson": SQUARE,
    "check q_id_and_name.csv": {"turbines": 2, "left_out": ["3"], "columns.kind of structure": "name"},
    "check q_id_and_name.geojson": {"turbines": 2, "left_out": ["3"]},
    "check q_finder.zip": {"turbines": 3},
    "check q_layout_binary.parquet": {"turbines": 2, "left_out": ["OSS"]},
    "check q_layout_range_index.parquet": {"columns.name": "turbine"},
    "check q_curve_range_index.parquet": {"power_kw_by_speed_ms.8": 3000},
    "check q_delta_text.parquet": FOUR_DAYS,
    "check q_zone.parquet": {**FOUR_DAYS, "start": "2020-12-31T23:00:00", "clock_hours_ahead": 1},
    "check q_toa5_inf.dat": {"rows": 96, "missing_wind_values": 3},
    "check q_toa5_kilometers.dat": {**FOUR_DAYS, "wind_unit": "km/h"},
    "check q_cut_in.wtg": {"power_kw_by_speed_ms.4": 0, "power_kw_by_speed_ms.6": 648, "warning": "below its cut-in"},
    "check q_percent.xlsx --rated-power-mw 5": {"power_kw_by_speed_ms.6": 1000, "warning": "read in shares"},
    "check r_semicolon_comma.csv --wind-column Vind --wave-column Boelger": {**TWO_DAYS, "mean_wave_height": 1.5642},
    "check r_height_row.csv": {**TWO_DAYS, "height_m": 90},
    "check r_turbines_in_rows.csv --station SF1": {"rows": 18, "mean_wind_speed": 7.9556, "warning": "was found in"},
    "check r_variance.csv": TWO_DAYS,
}
REFUSALS = {
    "check i_share.csv": r"share of the rated power.*rated_power_mw",
    "check o_wide_curves.csv": r"several power curves, one to a row.*--curve",
    "check e_logbook.csv": r"Give failure records to `fit`",
    "fit s_status_type_column.csv": r"log of one turbine's states.*'T' need not be an age",
    "fit s_alarms_as_failures.csv": r"log of alarms or stops, not of repairs: it has 9,\d{3} failures.*--min-hours",
    "fit s_log.csv --layout-column Title": r"needs --layout",
    "check b_hm0.csv --kind layout": r"needs the columns latitude and longitude",
    "check f_asset_type.csv --wind-unit kn": r"--wind-unit does not apply.*--kind",
    "check g_farm.yaml --x-column x": r"a farm file sets layout\.x_column",
    "check q_strict.xlsx": r"Strict Open XML workbook; save it as plain xlsx",
    "fit r_log_header.csv": r"Its columns are 'TimeDetected', 'TimeReset', 'UnitTitle'",
    "check r_semicolon_comma.csv": r"columns 'HourUTC', 'HourDK', 'Omraade', 'Vind', 'Boelger'",
    "check r_semicolon_comma.csv --wind-column Wind": r"'Wind' is not in the file. Its columns are .*'Vind'",
    "check r_turbines_in_rows.csv": r"several sites.*'Alternative Title'.*--station",
    "check r_turbines_in_rows.csv --station SF9": r"no column holds the station 'SF9'(?!.*--station)",
    "check r_turbines_in_rows.csv --station SF9 --station-column column_1": r"no station 'SF9'.*Check weather.station",
    "check b_hm0.csv --kind layout --x-column column_2": r"Set layout.y_column \(check --y-column\)\.$",
    "check i_share.csv --power-unit W": r"Check turbine.power_curve.power_unit.*='W'",
}


def run(cli, command, *options):
    name, file, *keys = command.split()
    return cli(name, INPUTS / file, *keys, *options)


@pytest.mark.parametrize("command", RESULTS)
def test_the_right_value(cli, command):
    done = run(cli, command, "--json")
    assert done.out, done.err
    facts = json.loads(done.out)
    if command.startswith("fit"):
        facts |= facts["components"][0]
    for key, expected in RESULTS[command].items():
        if key == "warning":
            assert any(expected in each for each in facts["warnings"])
            continue
        found = facts
        for step in key.split("."):
            found = found[int(step) if isinstance(found, list) else step]
        is_number = isinstance(expected[0] if isinstance(expected, list) else expected, int | float)
        assert found == (pytest.approx(expected, rel=5e-5) if is_number else expected), key


@pytest.mark.parametrize("command", REFUSALS)
def test_the_refusal(cli, command):
    assert re.search(REFUSALS[command], run(cli, command).err)


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("check b_total_hs.csv", r"Waves +Total Hs \(m\).*\n +Not used +'Hs wind \(m\)', 'Hs swell \(m\)'"),
        ("check n_layout_with_power.csv", r"name: Name; latitude: Latitude.*\n +Not used +'Rated power \(kW\)'"),
        ("check h_zone_in_name.csv", r"moved from UTC\+8 to UTC"),
        ("check g_farm.yaml", r"age of gearbox: gearbox_years"),
        ("check n_waves_only.csv", r"Wind +none"),
        ("fit d_f_or_s.csv", r"event: F/S(.|\n)*S: survivor; F: failure(.|\n)*Intervals +Wald"),
        ("fit e_downtime.csv", r"a row for each job(.|\n)*Preventive: preventive replacement"),
    ],
)
def test_the_text_says_what_was_taken_for_what(cli, command, said):
    assert re.search(said, run(cli, command).out)


def test_every_input_is_tried():
    named = " ".join([*RESULTS, *REFUSALS, *(path.read_text() for path in INPUTS.glob("*.yaml"))])
    assert [path.name for path in INPUTS.iterdir() if path.name not in named] == []
