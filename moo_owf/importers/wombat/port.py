"""The port: its fees, and for turbines that are towed, a tug and a quay as classes of vessel."""

import math
from functools import cached_property
from typing import Any

from moo_owf.core.errors import InputError
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.fleet import Fleet, VesselClass, limit_keys, shift_keys
from moo_owf.importers.wombat.project import Project
from moo_owf.importers.wombat.schema import TOW, Equipment, Port
from moo_owf.importers.wombat.seasons import closed_span, season


class Harbour:
    """A scenario's port. Its tug and quay join the fleet when the first task needs a tow."""

    def __init__(self, project: Project, fleet: Fleet) -> None:
        self.project, self.fleet, self.summary = project, fleet, project.summary
        self.port = project.checked(Port, *project.mapping("project/port", project.config.port, "port"))
        self.tugs = fleet.alike(self.port.tugboats)
        self._in_use = False

    @property
    def year_fee(self) -> float:
        return self.port.annual_fee or 12 * self.port.monthly_fee

    @property
    def capabilities(self) -> set[str]:
        return {code for group in self.tugs for code in group[0].capability}

    def tow_keys(self, hours: float) -> tuple[dict[str, Any], float]:
        """The keys of a row that is repaired at the quay in `hours`, and what the port and the crews charge for it."""
        port, (tug, quay) = self.port, self._tug_and_quay
        distance = port.site_distance or self.project.config.port_distance or 0
        vessel = tug.vessel
        each_way = distance / vessel.speed + distance / vessel.tow_speed
        each_way += (vessel.unmoor_hours + vessel.reconnection_hours) / 2
        days_in_port = math.ceil(hours / quay.keys["shift_hours"])
        pay = hours * (port.crew.hour_pay + port.crew.day_pay / 24) + 2 * each_way * vessel.crew.hour_pay
        keys = {"vessel": quay.name, "technicians": 0, "tow_vessel": tug.name, "tow_hours": round(each_way, 2)}
        return keys, pay + days_in_port * port.daily_use_fee

    def list_unused(self) -> None:
        if not self._in_use:
            remark = "The port's tugs, crews and daily fee, since no task needs a tow"
            self.summary.add(Fate.LEFT_OUT, remark, self.port.name)

    @cached_property
    def _tug_and_quay(self) -> tuple[VesselClass, VesselClass]:
        port, config = self.port, self.project.config
        group = next((group for group in self.tugs if TOW in group[0].capability), None)
        if group is None:
            raise InputError(f"{self.project.path}: a task needs TOW, but no tugboat of {port.name!r} has it")
        for other in self.tugs:
            if other is not group:
                self.summary.add(Fate.LEFT_OUT, "The port's vessels other than its first kind of tug", other[0].name)
        tug = self._tug(group)
        start, hours = shift_keys(port, config)
        keys = {
            "name": self.fleet.name_for([f"Quay of {port.name}"]),
            "day_rate": 0,
            "stays_offshore": True,
            "shift_start_hour": start,
            "shift_hours": hours,
            "count": 1,
            "teams": min(port.max_operations, port.n_crews),
            "own_crew": True,
        }
        quay = VesselClass(tug.vessel, keys)
        self.fleet.port_classes += [tug, quay]
        self._in_use = True
        self.summary.add(
            Fate.APPROXIMATED,
            "A tow is one unbroken job each way, of the passage, the tow and the mean of unmooring and reconnecting, "
            "within the stricter of the tug's limits. Only the fault that called for it is repaired in port, where "
            "WOMBAT does all open jobs. The port's crew and daily fee are part of that repair's cost.",
        )
        return tug, quay

    def _tug(self, group: list[Equipment]) -> VesselClass:
        vessel = group[0]
        keys = self.fleet.hire_keys(group)
        keys |= {"stays_offshore": True, "shift_start_hour": 0, "shift_hours": 24}
        keys |= limit_keys(
            min(vessel.max_windspeed_repair, vessel.max_windspeed_transport or math.inf),
            min(vessel.max_waveheight_repair, vessel.max_waveheight_transport or math.inf),
        )
        # The port calls a tug for each tow, whatever its threshold.
        keys |= {**self.fleet.charter_keys(group, keys["name"]), "charter_days": vessel.charter_days or 1}
        keys |= {"trigger_jobs": 1, "finishes_jobs": True}
        if closed := closed_span(vessel, self.port, self.project.config):
            keys["closed_seasons"] = [season(closed)]
        return self.fleet.with_own_crew(vessel, keys)
