"""Plain versions of the models, which share no code with the package, and small random instances for them."""

import itertools
import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from scipy.optimize import milp
from scipy.sparse import lil_array

from moo_owf.problems.repair_kit.model.instance import RepairKitInstance
from moo_owf.problems.repair_kit.problem import RepairKitProblem
from moo_owf.search.problem import Context

MINIMAL = {
    "turbines": 4,
    "days": 6,
    "jobs_per_day": 3,
    "hold_volume": 40,
    "downtime_cost": 10000,
    "resupply": {"volume": 20, "lead_days": 2, "cost": 1000},
    "parts": [{"name": "pitch", "volume": 10, "holding_cost": 2.0}],
    "scenarios": [[[1, 0, 0], [5, 2, 0]], []],
}
NO_STUDIES = {"hold_sizes": [], "operations": {"trips": 0}}


def seeds(first, quick, total):
    """Of `total` seeds, the first few run in the quick tier."""
    return [pytest.param(first + each, marks=[pytest.mark.slow] * (each >= quick)) for each in range(total)]


def problem_of(data, seed=0, front=False):
    return RepairKitProblem(RepairKitInstance.model_validate(data), Context(seed, front))


def random_instance(seed):
    """Few turbines, so that failures share them, and a hold, job limit and holding costs that all matter."""
    rng = np.random.default_rng(seed)
    turbines, days, parts = (int(rng.integers(low, high)) for low, high in ((2, 6), (3, 8), (1, 4)))
    resupply = {
        "volume": int(rng.integers(1, 9)),
        "lead_days": int(rng.integers(3)),
        "cost": int(rng.choice([0, 15, 60, 250])),
    }
    return {
        "turbines": turbines,
        "days": days,
        "jobs_per_day": [None, None, 1, 2][rng.integers(4)],
        "hold_volume": int(rng.integers(2, 14)),
        "downtime_cost": 100,
        "resupply": resupply if rng.random() < 0.75 else None,
        "parts": [
            {"name": f"p{part}", "volume": int(rng.integers(5)), "holding_cost": float(rng.choice([0, 0.01, 1, 9]))}
            for part in range(parts)
        ],
        "scenarios": [
            rng.integers([1, 0, 0], [days + 1, turbines, parts], (rng.integers(9), 3)).tolist()
            for _ in range(rng.integers(1, 4))
        ],
        **NO_STUDIES,
    }


class Model:
    """A MILP over named variables."""

    def __init__(self):
        self.variables, self.rows = {}, []

    def add(self, name, cost=0, upper=math.inf, lower=0, integer=True):
        self.variables[name] = (cost, lower, upper, integer)

    def require(self, terms, lower=-math.inf, upper=math.inf):
        self.rows.append((terms, lower, upper))

    def minimum(self):
        place = {name: index for index, name in enumerate(self.variables)}
        cost, lower, upper, integer = np.array(list(self.variables.values()), dtype=float).T
        matrix = lil_array((len(self.rows), len(place)))
        for row, (terms, _, _) in enumerate(self.rows):
            for name, factor in terms:
                matrix[row, place[name]] += factor
        sides = np.array([row[1:] for row in self.rows], dtype=float).T
        options = {"mip_rel_gap": 0}
        found = milp(cost, integrality=integer, bounds=(lower, upper), constraints=(matrix, *sides), options=options)
        assert found.status == 0
        return float(cost @ np.where(integer, np.rint(found.x), found.x))


def tactical_optimum(data, kit=None, discarding=False):
    """Equations (1)-(9) as printed, with the three corrections. `discarding` lets surplus parts be used up."""
    model, resupply, weight = Model(), data["resupply"], 1 / len(data["scenarios"])
    parts, turbines, days = range(len(data["parts"])), range(data["turbines"]), range(1, data["days"] + 1)
    volume = [part["volume"] for part in data["parts"]]
    for p in parts:
        model.add(("n", p), **({} if kit is None else {"lower": kit[p], "upper": kit[p]}))
    model.require([(("n", p), volume[p]) for p in parts], upper=data["hold_volume"])
    for w, failures in enumerate(data["scenarios"]):
        for t in days:
            can_land = bool(resupply) and t > resupply["lead_days"]
            model.add(("y", w, t), weight * resupply["cost"] if resupply else 0, 1)
            for i in turbines:
                model.add(("z", w, t, i), weight * data["downtime_cost"], 1)
                model.add(("f", w, t, i), 0, 1)
            for p in parts:
                model.add(("x", w, t, p), weight * data["parts"][p]["holding_cost"])
                model.add(("o", w, t, p), 0, math.inf if can_land else 0)
                yesterday = ("x", w, t - 1, p) if t > 1 else ("n", p)
                drawn = [(("q", w, t, i, p), 1) for i in turbines]
                model.require([(("x", w, t, p), 1), (yesterday, -1), (("o", w, t, p), -1), *drawn], 0, 0)
                model.require([*drawn, (yesterday, -1)], upper=0)
                for i in turbines:
                    demand = sum(day <= t and (turbine, part) == (i, p) for day, turbine, part in failures)
                    model.add(("q", w, t, i, p))
                    used = [(("q", w, s, i, p), 1) for s in range(1, t + 1)]
                    model.require([*used, (("z", w, t, i), demand)], lower=demand)
                    model.require(used, upper=math.inf if discarding else demand)
                    model.require([(("q", w, t, i, p), 1), (("f", w, t, i), -demand)], upper=0)
            model.require([(("f", w, t, i), 1) for i in turbines], upper=data["jobs_per_day"] or math.inf)
            model.require([(("x", w, t, p), volume[p]) for p in parts], upper=data["hold_volume"])
            if can_land:
                load = [(("o", w, t, p), volume[p]) for p in parts]
                model.require([*load, (("y", w, t - resupply["lead_days"]), -resupply["volume"])], upper=0)
                # As printed, a part without volume would arrive without a flight.
                units = [(("o", w, t, p), 1) for p in parts]
                model.require([*units, (("y", w, t - resupply["lead_days"]), -len(failures))], upper=0)
    return model.minimum()


@cache
def random_optimum(seed):
    return tactical_optimum(random_instance(seed))


def rule_trip(data, failures, kit, points):
    """The cost, flights and shortage of one trip under the reorder rule, as the manual words it."""
    parts, resupply = data["parts"], data["resupply"]
    stock, waiting, flights, cost, short = Counter(dict(enumerate(kit))), {}, {}, 0.0, False

    def volume(units):
        return sum(parts[part]["volume"] * count for part, count in units.items())

    for day in range(1, data["days"] + 1):
        for _, turbine, part in sorted(each for each in failures if each[0] == day):
            waiting.setdefault(turbine, Counter())[part] += 1
        jobs = data["jobs_per_day"] or math.inf
        for turbine, needs in list(waiting.items()):
            short |= not needs <= stock
            if needs <= stock and jobs:
                stock, jobs = stock - waiting.pop(turbine), jobs - 1
        if resupply and day + resupply["lead_days"] < data["days"]:
            coming = sum((load for landing, load in flights.items() if landing >= day), Counter())
            owed = sum(waiting.values(), Counter())
            level = {part: stock[part] + coming[part] - owed[part] for part in range(len(parts))}
            room = min(resupply["volume"], data["hold_volume"] - volume(stock + coming))
            load, urgent = Counter(), False
            level = {p: units for p, units in level.items() if parts[p].get("can_be_flown", True)}
            while wanted := [p for p in level if level[p] < kit[p] and volume(load) + parts[p]["volume"] <= room]:
                part = min(wanted, key=lambda p: (level[p] >= points[p], level[p] / (kit[p] + 1)))
                urgent |= level[part] < points[part]
                load[part], level[part] = load[part] + 1, level[part] + 1
            useful_days = data["days"] - day - resupply["lead_days"]
            if urgent and load.total() * useful_days * data["downtime_cost"] > resupply["cost"]:
                flights[day + resupply["lead_days"]] = load
                cost += resupply["cost"]
        stock += flights.get(day, Counter())
        assert volume(stock) <= data["hold_volume"]
        lost = sum(max(parts[p].get("lost_share", 1) for p in needs) for needs in waiting.values())
        cost += lost * data["downtime_cost"] + sum(parts[p]["holding_cost"] * stock[p] for p in stock)
    return cost, len(flights), short


def operational_optimum(data, failures, kit, start):
    """Equations (10)-(26) over a whole trip and all turbines. Each part fails at most once on a turbine."""
    model, settings, resupply = Model(), data["operations"], data["resupply"]
    turbines, parts, days = range(data["turbines"]), range(len(data["parts"])), range(1, data["days"] + 1)
    due = {(turbine, part): day for day, turbine, part in failures}
    service = [part["service_days"] for part in data["parts"]]
    volume = [part["volume"] for part in data["parts"]]
    for i in turbines:
        model.add(("at", 0, i), upper=i == start, lower=i == start)
    for p in parts:
        model.add(("n", 0, p), upper=kit[p], lower=kit[p])
    for t in days:
        model.add(("flight", t), resupply["cost"], 1)
        for i, j in itertools.permutations(turbines, 2):
            metres = math.dist(data["coordinates"][i], data["coordinates"][j])
            leg = metres / settings["speed"] / 86400 + settings["docking_minutes"] / 1440
            model.add(("x", t, i, j), settings["travel_cost"] * metres, 1)
            work = [(("f", t, i, p), service[p]) for p in parts]
            model.require([(("w", t, i), 1), *work, (("x", t, i, j), leg + 2), (("w", t, j), -1)], upper=2)
        for i in turbines:
            for name, cost, integer in (
                ("at", 0, True),
                ("z", 0, True),
                ("w", 0, False),
                ("u", data["downtime_cost"], True),
            ):
                model.add((name, t, i), cost, 1, integer=integer)
            others, visit = [j for j in turbines if j != i], (("z", t, i), -1)
            model.require([*((("x", t, i, j), 1) for j in others), (("at", t, i), 1), visit], 0, 0)
            model.require([*((("x", t, j, i), 1) for j in others), (("at", t - 1, i), 1), visit], 0, 0)
            model.require([(("f", t, i, p), service[p]) for p in parts], upper=1)
            for p in parts:
                model.add(("f", t, i, p), data["downtime_cost"] * service[p], (i, p) in due)
                model.require([(("f", t, i, p), 1), visit], upper=0)
                if due.get((i, p), math.inf) <= t:
                    model.require([(("u", t, i), 1), *((("f", s, i, p), 1) for s in range(1, t + 1))], lower=1)
        for p in parts:
            model.add(("n", t, p), data["parts"][p]["holding_cost"])
            model.add(("o", t, p), 0, math.inf if t > resupply["lead_days"] else 0)
            used = [(("f", t, i, p), 1) for i in turbines]
            model.require([(("n", t, p), 1), (("n", t - 1, p), -1), (("o", t, p), -1), *used], 0, 0)
        model.require([(("n", t, p), volume[p]) for p in parts], upper=data["hold_volume"])
        model.require([*((("o", t, p), volume[p]) for p in parts), (("flight", t), -resupply["volume"])], upper=0)
    return model.minimum()


def many_parts(count, turbines=100, **changes):
    """The paper's vessel, with Weibull parts of varied sizes that fail about 20 times a trip at 20 parts."""
    rng = np.random.default_rng(count)
    parts = [
        {
            "name": f"part {index}",
            "volume": int(rng.integers(1, 11)),
            "holding_cost": round(rng.uniform(0.002, 0.03), 4),
            "weibull_scale": round(rng.uniform(800, 3000)),
            "weibull_shape": 1.5,
            "age": 800,
        }
        for index in range(count)
    ]
    vessel = {"days": 16, "jobs_per_day": None, "hold_volume": 250, "scenarios": 200}
    return {**MINIMAL, **vessel, "turbines": turbines, "parts": parts, **changes}
