"""WOMBAT's vessels as classes of like vessels, and their crews as the farm's pool."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_YEAR, KM_PER_NAUTICAL_MILE
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.names import Names
from moo_owf.importers.wombat.project import Project
from moo_owf.importers.wombat.schema import DATE_KEYS, REQUEST_KEYS, TOW_KEYS, Config, Equipment, Port
from moo_owf.importers.wombat.seasons import closed_span, days_on_hire, planned_keys, refuse_reduced_speed, season
from moo_owf.importers.wombat.weather import Horizon

_MOST_KNOTS = 400
# Projects write 99 for no limit.
_NO_WIND_LIMIT_MS = 50
_NO_WAVE_LIMIT_M = 20
_NOT_OF_THE_CLASS = {"name", "onsite", *DATE_KEYS}
_TRANSPORT_KEYS = ("max_windspeed_transport", "max_waveheight_transport")


@dataclass
class VesselClass:
    """Vessels that differ only in name and dates. `keys` is their entry in the farm file."""

    vessel: Equipment
    keys: dict[str, Any]
    pooled: int = 0  # the technicians that each takes from the farm's pool

    @property
    def name(self) -> str:
        return self.keys["name"]


def shift_keys(own: Equipment | Port, default: Config) -> tuple[int, int]:
    """The hour at which a vessel's or a port's workday starts, and its length."""
    start = default.workday_start if own.workday_start < 0 else own.workday_start
    end = default.workday_end if own.workday_end < 0 else own.workday_end
    if end <= start:
        raise InputError(f"the workday of {own.name!r} runs from {start} to {end}; workday_end must be the later")
    return start, end - start


def limit_keys(vessel: Equipment) -> dict[str, float | None]:
    """A vessel's weather limits, without those that are too high to bind."""
    wind, wave = vessel.max_windspeed_repair, vessel.max_waveheight_repair
    return {
        "max_wave_height_m": wave if wave < _NO_WAVE_LIMIT_M else None,
        "max_wind_speed_ms": wind if wind < _NO_WIND_LIMIT_MS else None,
    }


class Fleet:
    """The classes of a scenario, in the order of its `service_equipment`."""

    def __init__(self, project: Project, horizon: Horizon) -> None:
        self.project, self.summary = project, project.summary
        self.classes: list[VesselClass] = []
        self.port_classes: list[VesselClass] = []  # only tows use them
        self._names = Names()
        for vessels in self.alike(project.config.service_equipment):
            self._add(vessels, horizon)

    def alike(self, entries: Sequence[tuple[str, int]]) -> list[list[Equipment]]:
        """The vessels of a list, with their copies, in groups that can be one class."""
        groups: dict[str, list[Equipment]] = {}
        for name, copies in entries:
            vessel = self.project.vessel(name)
            terms = vessel.model_dump_json(include=Equipment.model_fields.keys() - _NOT_OF_THE_CLASS)
            groups.setdefault(terms, []).extend([vessel] * copies)
        return [group for group in groups.values() if group]

    def name_for(self, names: Sequence[str]) -> str:
        """What numbered vessels have in common. It has none of the marks that part vessels in a table's cell."""
        stems = {name.rstrip("0123456789 _-#") for name in names}
        name = stems.pop() if len(set(names)) > 1 and len(stems) == 1 else names[0]
        return self._names.new(re.sub(r"[,;|\[\]]", " ", name).strip() or "vessel")

    def able_to(self, codes: Sequence[str]) -> list[VesselClass]:
        """Those on request come first, since only a job's first choice is called."""
        able = [each for each in self.classes if set(codes) & set(each.vessel.capability)]
        return sorted(able, key=lambda each: each.vessel.strategy == "scheduled")

    def hire_keys(self, vessels: list[Equipment]) -> dict[str, Any]:
        """The name, rates and crew of a class."""
        vessel = vessels[0]
        name = self.name_for([each.name for each in vessels])
        if vessel.n_crews > 1:
            remark = "WOMBAT ignores n_crews, so these have one team. Set their teams to use more"
            self.summary.add(Fate.LEFT_OUT, remark, name)
        if vessel.mobilization_days % 1:
            self.summary.add(Fate.DOUBTFUL, "As in WOMBAT, mobilization_days is rounded down", name)
        idle_keys = REQUEST_KEYS if vessel.strategy == "scheduled" else ("onsite", *DATE_KEYS)
        self.project.list_idle(
            key for each in dict.fromkeys(vessels) for key in each.stated(*_TRANSPORT_KEYS, *idle_keys)
        )
        return {
            "name": name,
            "day_rate": vessel.equipment_rate,
            "mobilisation_cost": vessel.mobilization_cost or None,
            "mobilisation_days": int(vessel.mobilization_days) or None,
        }

    def with_own_crew(self, vessel: Equipment, keys: dict[str, Any]) -> VesselClass:
        if vessel.crew.day_pay:
            remark = "The day rate includes the crew's daily pay, which WOMBAT counts as labour"
            self.summary.add(Fate.APPROXIMATED, remark, keys["name"])
        return VesselClass(vessel, {**keys, "day_rate": keys["day_rate"] + vessel.crew.day_pay, "own_crew": True})

    def charter_keys(self, vessels: list[Equipment], name: str) -> dict[str, Any]:
        vessel = vessels[0]
        if len(vessels) > 1:
            self.summary.add(Fate.APPROXIMATED, "Only one vessel of a class comes on request at a time", name)
        return {"charter_days": vessel.charter_days, "trigger_jobs": math.ceil(vessel.strategy_threshold or 1)}

    def _add(self, vessels: list[Equipment], horizon: Horizon) -> None:
        vessel = vessels[0]
        refuse_reduced_speed(self.project, vessel, self.project.config)
        closed = closed_span(self.summary, vessel, self.project.config)
        self.project.list_idle(vessel.stated(*TOW_KEYS))
        keys = self.hire_keys(vessels)
        name = keys["name"]
        keys |= self._working_keys(vessel, name)
        if vessel.strategy == "requests":
            keys |= self.charter_keys(vessels, name)
            self.summary.add(Fate.MAPPED, "Vessels on request", name)
            if keys["trigger_jobs"] > 1 and len(vessel.capability) > 1:
                remark = "All of a vessel's jobs count towards its strategy_threshold. WOMBAT counts each capability's"
                self.summary.add(Fate.APPROXIMATED, remark, name)
        else:
            hired = [
                copies * days_on_hire(each, closed, horizon, self.summary) for each, copies in Counter(vessels).items()
            ]
            counts = np.sum(hired, axis=0)
            if not counts.any():
                self.summary.add(Fate.LEFT_OUT, "Vessels whose dates lie outside the scenario's years", name)
                return
            keys |= planned_keys(counts)
            self.summary.add(Fate.MAPPED, "Scheduled vessels, as counts and campaigns", name)
        if not keys.get("count"):
            keys["finishes_jobs"] = True
        if closed:
            keys["closed_seasons"] = [season(closed)]
            self.summary.add(Fate.MAPPED, "Closed seasons", name)
        if keys.get("count") and not keys.get("campaigns") and vessel.crew.day_pay:
            self.classes.append(VesselClass(vessel, keys, vessel.crew.n_day_rate))
        else:
            self.classes.append(self.with_own_crew(vessel, keys))

    def _working_keys(self, vessel: Equipment, name: str) -> dict[str, Any]:
        config = self.project.config
        start, hours = shift_keys(vessel, config)
        distance = vessel.port_distance or config.port_distance or 0
        stays_out = hours == 24
        if distance and not stays_out:
            # Here both passages lie within the shift. WOMBAT's vessels sail home after it.
            hours = min(23, hours + round(min(24, distance / vessel.speed)))
            remark = "The shift is longer by the passage home, in whole hours, and passages need workable weather"
            self.summary.add(Fate.APPROXIMATED, remark, name)
            remark = "WOMBAT lengthens a passage by up to an hour if it starts within an hour"
            self.summary.add(Fate.DEFECT, remark, name)
        elif distance:
            remark = (
                "Vessels that work round the clock stay at the farm, whatever their port_distance and speed. In WOMBAT "
                "a scheduled one goes back to port whenever it is idle"
            )
            self.summary.add(Fate.APPROXIMATED, remark, name)
        knots = round(vessel.speed / KM_PER_NAUTICAL_MILE, 3)
        if distance and knots > _MOST_KNOTS:
            self.summary.add(Fate.APPROXIMATED, f"The speed is cut to {_MOST_KNOTS} knots", name)
        return {
            "stays_offshore": stays_out or None,
            "speed_knots": max(0.001, min(knots, _MOST_KNOTS)),
            "distance_km": distance if distance != (config.port_distance or 0) else None,
            "transfer_hours": 2 * vessel.crew_transfer_time or None,
            "shift_start_hour": start if start != config.workday_start else None,
            "shift_hours": hours if hours != config.workday_end - config.workday_start else None,
            **limit_keys(vessel),
        }

    def write(self, draft: Draft) -> None:
        draft.set(
            "vessels",
            [each.keys for each in (*self.classes, *self.port_classes)],
            "Each vessel serves one turbine at a time, as in WOMBAT. transfer_hours covers putting the crew on and "
            "taking it off. Counts, campaigns and charter rules are the current practice that savings count from.",
        )
        pooled = [each for each in self.classes if each.pooled]
        people = sum(each.pooled * each.keys["count"] for each in pooled)
        pay = sum(each.vessel.crew.day_pay * each.keys["count"] for each in pooled)
        draft.set("technicians", people, "The crews paid by the day on the vessels that stay all year.")
        draft.set("technician_year_cost", round(DAYS_PER_YEAR * pay / people, 2) if people else 0)
        for each in pooled:
            self.summary.add(Fate.MAPPED, f"A pool of {people} technicians, from the crews paid by the day", each.name)
