"""A farm small enough to plan in seconds. Its names hold what a page, a script or a spreadsheet could misread."""

import yaml

NAME = "</script><b>Nordsøen</b> & ${x}"
GEARBOX = "=gear<i>box</i> $a$"
TURBINES = ["=1+1", "<img src=x onerror=alert(1)>", "A3", "A4", "A5", "A6", "A7", "A8"]
QUICK = ("--quick", "--lifetimes", "40", "--n-jobs", "1")


def write_farm(folder, gearbox_changes=(), **changes):
    gearbox = {"name": GEARBOX, "weibull_shape": 4, "weibull_scale_years": 5, "vessel": "jack_up", "technicians": 6}
    gearbox |= {"corrective_cost": 1.5e6, "corrective_hours": 40, "preventive_cost": 1e5, "preventive_hours": 20}
    pump = {"name": "pump", "failures_per_year": 3, "corrective_cost": 2000, "corrective_hours": 5}
    pump |= {"vessel": "boat", "technicians": 2, "part_volume_m3": 1, "holding_cost_per_day": 5}
    offshore = {"stays_offshore": True, "own_crew": True, "shift_hours": 24, "speed_knots": 10}
    charter = {"mobilisation_cost": 2e5, "mobilisation_days": 30, "charter_days": 5, "extension_days": 30}
    farm = {
        "name": NAME,
        "electricity_price_per_mwh": 80,
        "remaining_years": 12,
        "start_year": 2027,
        "start_month": 3,
        "layout": [{"name": name, "x_m": 900 * place, "y_m": 0} for place, name in enumerate(TURBINES)],
        "base": {"distance_km": 30},
        "turbine": {"type": "nrel_5mw"},
        "generated_weather": {"mean_wind_speed_ms": [9] * 12, "mean_wave_height_m": [1.1] * 12, "years": 4},
        "components": [{**gearbox, "age_years": 2, **dict(gearbox_changes)}, pump],
        "services": [{"name": "oil", "hours": 10, "cost": 5000, "technicians": 2, "vessel": "boat", "months": [5]}],
        "vessels": [
            {"name": "boat", "count": 1, "day_rate": 2000, "speed_knots": 20, "teams": 3, "max_wave_height_m": 1.5},
            {"name": "jack_up", "day_rate": 6e4, "max_wave_height_m": 2.5, **offshore, **charter},
        ],
        "technicians": 4,
        "technician_year_cost": 9e4,
        "seasonal": {"cycle_years": 3},
        "repair_kit": {"trip_days": 7, "hold_volume_m3": 4},
        **changes,
    }
    file = folder / "farm.yaml"
    file.write_text(yaml.safe_dump({key: value for key, value in farm.items() if value is not None}), encoding="utf-8")
    return file
