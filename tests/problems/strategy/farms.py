"""Made-up farm files: ten turbines and one ship."""

import json

GEARBOX = {
    **{"name": "gearbox", "weibull_shape": 3, "weibull_scale_years": 8},
    **{"corrective_cost": 600_000, "preventive_cost": 200_000, "corrective_hours": 48, "preventive_hours": 24},
}
SHIP = {"name": "ship", "day_rate": 60_000}


def write_farm(folder, component=None, ship=None, **changes):
    farm = {
        **{"turbines": 10, "remaining_years": 20, "electricity_price_per_mwh": 90, "technician_day_rate": 500},
        **{"turbine": {"type": "nrel_5mw"}, "wind": {"weibull_shape": 2, "weibull_scale_ms": 10}},
        "crews": {action: {"vessel": "ship", "technicians": 4} for action in ("corrective", "preventive", "major")},
        "vessels": [SHIP | (ship or {})],
        "components": [GEARBOX | (component or {})],
    }
    (folder / "farm.yaml").write_text(json.dumps(farm | changes))
    return folder / "farm.yaml"
