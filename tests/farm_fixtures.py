import json

import pytest

from moo_owf.farm.example import write_example
from moo_owf.farm.load import load_farm


@pytest.fixture
def write(tmp_path):
    def call(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return call


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("example"))[0]


@pytest.fixture
def site():
    """A farm in round numbers: with the weather of `steady`, a turbine makes 2 MW and earns 4,800 a day."""
    costs = {"corrective_cost": 50_000, "preventive_cost": 20_000, "basic_cost": 500}
    hours = {"corrective_hours": 36, "preventive_hours": 12, "basic_hours": 3}
    life = {"weibull_shape": 3, "weibull_scale_years": 2, "age_years": 1}
    return {
        "electricity_price_per_mwh": 100,
        "remaining_years": 5,
        "layout": [{"turbine": "A", "x_km": 0, "y_km": 0}, {"turbine": "B", "x_km": 2, "y_km": 0}],
        "base": {"distance_km": 10},
        "turbine": {"power_curve": [{"wind m/s": 0, "MW": 0}, {"wind m/s": 25, "MW": 5}], "hub_height_m": 100},
        "weather": "weather.csv",
        "components": [{"name": "gear", **life, **costs, **hours, "part_volume_m3": 2, "holding_cost_per_day": 3}],
        "vessels": [{"name": "ship", "day_rate": 9_000, "mobilisation_cost": 7_000, "speed_knots": 10}],
        "crews": {
            action: {"vessel": "ship", "technicians": 2} for action in ("corrective", "preventive", "major", "basic")
        },
        "technician_day_rate": 500,
        "seasonal": {"cycle_years": 1},
        "routes": {"periods": 4},
        "repair_kit": {"hold_volume_m3": 6},
    }


@pytest.fixture
def steady(write):
    """Write a year of weather. `wind` and `wave` are numbers, or functions of the times."""
    import pandas as pd

    def call(
        wind=10.0, wave=1.0, name="weather.csv", height=100, start="2021-01-01", end="2021-12-31 23:00", step="6h"
    ):
        times = pd.date_range(start, end, freq=step)
        columns = {f"wind_speed_{height}m (m/s)": wind, "wave_height (m)": wave}
        values = {key: each(times) if callable(each) else each for key, each in columns.items() if each is not None}
        return write(name, pd.DataFrame({"time": times, **values}).to_csv(index=False))

    call()
    return call


@pytest.fixture
def farm_of(write, steady):
    return lambda data: load_farm(write("farm.json", json.dumps(data)))
