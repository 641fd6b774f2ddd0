"""Campaigns written plainly, on instances and decisions as plain data. It shares no code with the package."""

import math
from collections import defaultdict
from functools import cache
from itertools import pairwise, product

import numpy as np

from tests.problems.routes.oracle import at, revenue_of

MONTH = 365 / 12


class Steps:
    """A life in steps of a given number of running days."""

    def __init__(self, component, days):
        self.shape, self.scale = component["weibull_shape"], component["weibull_scale_days"] / days
        hazards = ((np.arange(20_000) + 0.5) / self.scale) ** self.shape
        self.repeats = np.exp(hazards[0] - hazards).sum() / (self.scale * math.gamma(1 + 1 / self.shape))

    def chance(self, age):
        return 1 - math.exp((age / self.scale) ** self.shape - ((age + 1) / self.scale) ** self.shape)


class Oracle:
    """`tours` lists the turbines of each tour in order. The routes are each tour with each vessel."""

    def __init__(self, data, tours):
        self.data, self.terms, self.tours = data, data["campaigns"], tours
        self.periods, self.days, self.vessels = data["periods"], data["period_days"], data["campaigns"]["vessels"]
        self.slots = list(product(range(len(data["initial_ages"])), range(len(data["components"]))))
        self.revenue = sum(
            revenue_of(data, k, t) for k in range(len(data["initial_ages"])) for t in range(self.periods)
        )
        low, high = 1e-9, 1
        for _ in range(45):
            self.use_share((low + high) / 2)
            idle = [self.part(*slot, (0,) * (self.periods - 1), valued=False) for slot in self.slots]
            stopped = sum(each["down"] for each in idle) / len(data["initial_ages"]) / self.periods / self.days
            lost = sum(each["lost"] for each in idle) / self.revenue
            low, high = (self.share, high) if self.share < 1 - max(stopped, lost) else (low, self.share)
        self.monthly = [Steps(each, MONTH * self.share) for each in data["components"]]
        self.later, self.part = cache(self.later), cache(self.part)

    def use_share(self, share):
        self.share, self.lives = share, [Steps(each, self.days * share) for each in self.data["components"]]

    def later(self, component, month, age, may_replace=True):
        if month == self.terms["months_after"]:
            return 0
        terms, life = self.terms["components"][component], self.monthly[component]
        calendar = (self.data["site"]["start_month"] - 1 + round(self.periods * self.days / MONTH) + month) % 12
        failed = life.repeats * terms["later_repair_cost"][calendar] + self.later(component, month + 1, 0.5)
        cost = life.chance(age) * failed + (1 - life.chance(age)) * self.later(component, month + 1, age + 1)
        if may_replace and terms["later_job_cost"][calendar] is not None:
            return min(cost, terms["later_job_cost"][calendar] + self.later(component, month, 0, False))
        return cost

    def vessel_of(self, component):
        return [each["name"] for each in self.vessels].index(self.terms["components"][component]["vessel"])

    def part(self, turbine, component, factors, valued=True):
        terms, life = self.terms["components"][component], self.lives[component]
        first_age, total = self.data["initial_ages"][turbine][component] / self.share, defaultdict(float)
        states = {(first_age, False): 1}  # by age, and whether it has failed
        for t, factor in enumerate((*factors, 0)):
            if factor:
                later = any(factors[:t])
                goes_ahead = {state: chance for state, chance in states.items() if later or not state[1]}
                states = defaultdict(float, {key: each for key, each in states.items() if key not in goes_ahead})
                for (age, _), chance in goes_ahead.items():
                    states[age * (1 - factor), False] += chance
                needed, whole = sum(goes_ahead.values()), at(self.data["components"][component]["replacement_cost"], t)
                hire = min(whole, self.vessels[self.vessel_of(component)]["day_rate"] * at(terms["job_days"], t))
                share = factor**2 if self.data["cost_relation"] == "quadratic" else factor
                total["action"] += hire + needed * (
                    whole - hire - (1 - share) * min(terms["material_cost"], whole - hire)
                )
                total["lost"] += needed * at(terms["job_lost_revenue"], t)
            failing = sum(chance * life.chance(age) for (age, _), chance in states.items())
            states = {(age + 1, failed): each * (1 - life.chance(age)) for (age, failed), each in states.items()}
            states[0.5, True] = failing
            for name, key in (
                ("repair", "repair_cost"),
                ("lost", "repair_lost_revenue"),
                ("down", "repair_downtime_days"),
            ):
                total[name] += life.repeats * failing * at(terms[key], t)
        if valued:
            total["age"] = self.later(component, 0, first_age * self.days / MONTH) - sum(
                chance * self.later(component, 0, age * self.days / MONTH) for (age, _), chance in states.items()
            )
        return total

    def route_of(self, turbine, component):
        tour = next(number for number, stops in enumerate(self.tours) if turbine in stops)
        return tour * len(self.vessels) + self.vessel_of(component)

    def charter(self, vessel, days):
        """The cheapest of all ways to cut the periods with work, which `days` holds, into campaigns."""
        periods, costs = sorted(days), []
        for cuts in product((False, True), repeat=max(len(periods) - 1, 0)):
            ends, cost = [0, *(place + 1 for place, cut in enumerate(cuts) if cut), len(periods)], 0
            for own in filter(None, (periods[start:end] for start, end in pairwise(ends))):
                opens = [t * self.days + at(vessel["closed_days"], t) for t in own]
                hired = days[own[0]]
                if len(own) > 1:
                    hired += opens[-1] - opens[0] - at(vessel["open_days"], own[0]) + days[own[-1]]
                idle = max(hired, vessel["charter_days"]) - sum(days[t] for t in own)
                cost += vessel["mobilisation_cost"] + vessel["day_rate"] * idle
            costs.append(cost)
        return min(costs)

    def values(self, decision):
        """The values of a decision, or None if it cannot be carried out."""
        days, route_cost, total = [defaultdict(float) for _ in self.vessels], 0, defaultdict(float)
        for t, routes in enumerate(decision["routes"]):
            for route in routes:
                tour, number = divmod(route, len(self.vessels))
                path = [self.data["base"], *(self.data["coordinates"][k] for k in self.tours[tour]), self.data["base"]]
                vessel, km = self.vessels[number], sum(math.dist(*leg) for leg in pairwise(path)) / 1000
                sailing = km * at(vessel["sailing_days_per_km"], t)
                days[number][t] += sailing
                route_cost += self.data["generator"]["fixed_cost"] + sailing * (
                    vessel["day_rate"] + vessel["sailing_day_cost"]
                )
        for turbine, component in self.slots:
            factors, terms = tuple(decision["actions"][turbine][component]), self.terms["components"][component]
            for t in (t for t, factor in enumerate(factors) if factor):
                routed = self.route_of(turbine, component) in decision["routes"][t]
                if not routed or t in terms["closed_periods"] or (factors[t] < 1 and any(factors[:t])):
                    return None
                days[self.vessel_of(component)][t] += at(terms["job_days"], t)
            for name, value in self.part(turbine, component, factors).items():
                total[name] += value
        for vessel, own in zip(self.vessels, days, strict=True):
            if any(not at(vessel["open_days"], t) or own[t] > at(vessel["open_days"], t) + 1e-5 for t in own):
                return None
            route_cost += self.charter(vessel, own)
        spend = route_cost + total["action"] + total["repair"]
        return {
            "route_cost": route_cost,
            "action_cost": total["action"],
            "repair_cost": total["repair"],
            "age_value": total["age"],
            "spend": spend,
            "lost_revenue": total["lost"],
            "profit": self.revenue - total["lost"] - spend + total["age"],
        }

    def decision(self, choice):
        """From the factors of each slot, with just the routes that they need."""
        actions, routes = [[] for _ in self.data["initial_ages"]], [set() for _ in range(self.periods - 1)]
        for (turbine, component), factors in zip(self.slots, choice, strict=True):
            actions[turbine].append(list(factors))
            for t in (t for t, factor in enumerate(factors) if factor):
                routes[t].add(self.route_of(turbine, component))
        return {"routes": [sorted(each) for each in routes], "actions": actions}

    def best_profit(self):
        rows = list(product((0, *self.data["rejuvenation_factors"]), repeat=self.periods - 1))
        every = (self.values(self.decision(choice)) for choice in product(rows, repeat=len(self.slots)))
        return max(values["profit"] for values in every if values)


def random_campaigns(seed, turbines=2, components=2, periods=4, factors=(1,)):
    """Short lives, tight and partly closed periods, and vessels with every kind of charter."""
    rng, days = np.random.default_rng(seed), 20

    def varying(level, count=periods):
        return (level * rng.uniform(0.4, 1.6, count)).round(2).tolist()

    def vessel(name):
        closed = rng.choice([0, 0, 0, 6], periods)
        return {
            "name": name,
            "closed_days": closed.tolist(),
            "open_days": ((days - closed) * rng.choice([1, 1, 1, 1, 0.6, 0.6, 0], periods)).tolist(),
            "mobilisation_cost": float(rng.choice([0, 15, 60])),
            "day_rate": float(rng.choice([0, 1, 3])),
            "charter_days": float(rng.choice([0, 10, 30])),
            "sailing_days_per_km": varying(0.1),
            "sailing_day_cost": float(rng.choice([0, 2])),
        }

    vessels, parts, terms = [vessel(name) for name in "ab"[: rng.integers(1, min(components, 2) + 1)]], [], []
    for number in range(components):
        name, job, repair = f"part {number}", rng.choice([15, 40]), rng.choice([150, 400, 900])
        life = {"weibull_shape": float(rng.choice([0.8, 1, 2.5, 3, 4, 4])), "weibull_scale_days": rng.uniform(30, 130)}
        parts.append({"name": name, **life, "replacement_cost": varying(job)})
        terms.append(
            {
                "name": name,
                "vessel": vessels[number % len(vessels)]["name"],
                "job_days": varying(rng.choice([3, 8])),
                "closed_periods": np.flatnonzero(rng.random(periods) < 0.12).tolist(),
                "material_cost": 0.7 * job,
                "job_lost_revenue": varying(3),
                "repair_cost": varying(repair),
                "repair_downtime_days": varying(4),
                "repair_lost_revenue": varying(30),
                "later_repair_cost": varying(repair, 12),
                "later_job_cost": [cost if rng.random() < 0.6 else None for cost in varying(2 * job, 12)],
            }
        )
    return {
        "periods": periods,
        "period_days": days,
        "revenue_per_turbine_period": varying(300),
        "components": parts,
        "initial_ages": rng.choice([0, 2, 2, 3, 5], (turbines, components)).tolist(),
        "rejuvenation_factors": list(factors),
        "cost_relation": str(rng.choice(["linear", "quadratic"])),
        "coordinates": [[1000 * turbine, 0] for turbine in range(turbines)],
        "base": [0, 4000],
        "generator": {
            "turbines_per_route": int(rng.choice([1, 2, 100])),
            "fixed_cost": float(rng.choice([0, 3])),
            **dict.fromkeys(("cost_per_km", "cost_per_component", "cost_per_factor"), 0),
        },
        "campaigns": {"vessels": vessels, "components": terms, "months_after": int(rng.choice([0, 3, 8]))},
        "site": {"start_month": int(rng.integers(1, 13))},
    }
