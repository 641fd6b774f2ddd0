"""Results with given values, for tests that need no search."""

import json

import numpy as np
import xarray as xr

MAXIMISED = {"availability"}


def result_of(values, objectives, *, feasible=None, labels=None, decisions=None, **attrs):
    count = len(next(iter(values.values())))
    decisions = decisions or [{"row": row} for row in range(count)]
    texts = {
        "labels": labels or [""] * count,
        "description": [f"plan {row}" for row in range(count)],
        "decision": [json.dumps(each) for each in decisions],
    }
    data = xr.Dataset({name: ("solution", np.array(each, object)) for name, each in texts.items()})
    for name, column in values.items():
        facts = {"long_name": name.capitalize(), "units": "u", "maximised": int(name in MAXIMISED)}
        data[name] = ("solution", np.array(column, float), facts)
    if feasible is not None:
        data["feasible"] = ("solution", np.array(feasible, bool))
    lists = {"objectives": objectives, "headline": objectives, "pair": list(values)[:2], "values": list(values)}
    data.attrs = {
        **{"format": 1, "problem": "brp", "title": "Made up", "algorithm": "nsga2", "seed": 0, "instance": "{}"},
        **{"evaluations": 100, "simulations": 0, "seconds": 1.0, "bound": np.nan, "proven": 0, "partial": 0},
        **{key: json.dumps(each) for key, each in {**lists, "notes": []}.items()},
        **attrs,
    }
    return data.assign_coords(solution=np.arange(count))
