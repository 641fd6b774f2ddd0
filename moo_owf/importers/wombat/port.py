"""The port: its fees, and for turbines that are towed, a tug and a quay as classes of vessel."""

import math
from functools import cached_property
from typing import Any

from moo_owf.core.errors import InputError
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.fleet import Fleet, VesselClass, limit_keys, shift_keys
from moo_owf.importers.wombat.project import Project
from moo_owf.importers.wombat.schema import TOW, Equipment, Port
from moo_owf.importers.wombat.seasons import closed_span, refuse_reduced_speed, season

_DIFFERENCES = (
    (
        Fate.APPROXIMATED,
        "A tow is five steps: the tug's passage with the unmooring, the tow in, the repair, the tow out and the "
        "reconnection. Each tow needs one window within the tug's _repair limits, and the other work at sea may pause. "
        "The tug works round the clock, whatever its workday_start and workday_end, and its passage home is left out.",
    ),
    (
        Fate.APPROXIMATED,
        "Only faults that need TOW are repaired in port. WOMBAT does all the turbine's open jobs there, and renews "
        "their subassemblies.",
    ),
    (
        Fate.APPROXIMATED,
        "The quay has as many berths as the lesser of the port's max_operations and n_crews. Its crew and "
        "daily_use_fee are part of each repair's cost, for the days of work. WOMBAT charges that fee once for each day "
        "on which any turbine is in port.",
    ),
    (
        Fate.DEFECT,
        "WOMBAT moors in any weather, and tows at once if a window will come within four days. Otherwise its tug waits "
        "unpaid, and makes the tow once more for each four days. Here the tug waits for the window, and is paid.",
    ),
)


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
        vessel = tug.vessel
        distance = vessel.port_distance or port.site_distance or self.project.config.port_distance or 0
        towing, fetching = distance / vessel.tow_speed, distance / vessel.speed + vessel.unmoor_hours

        def by_tug(time: float, unbroken: bool | None = None) -> dict[str, Any]:
            return {"hours": round(time, 2), "vessel": tug.name, "unbroken": unbroken}

        steps = [by_tug(towing, unbroken=True), {"hours": hours, "in_port": True}, by_tug(towing, unbroken=True)]
        if fetching:
            steps.insert(0, by_tug(fetching))
        if vessel.reconnection_hours:
            steps.append(by_tug(vessel.reconnection_hours))
        days_in_port = hours / quay.keys["shift_hours"]
        pay = (
            hours * port.crew.hour_pay + days_in_port * port.crew.day_pay + math.ceil(days_in_port) * port.daily_use_fee
        )
        pay += (vessel.unmoor_hours + 2 * towing + vessel.reconnection_hours) * vessel.crew.hour_pay
        return {"vessel": quay.name, "technicians": 0, "corrective_steps": steps}, pay

    def list_unused(self) -> None:
        if not self._in_use:
            keys = [key for key in Port.model_fields if key not in ("name", "annual_fee", "monthly_fee")]
            self.summary.add_each(Fate.LEFT_OUT, "Keys of the port, since no task needs a tow", self.port.stated(*keys))

    @cached_property
    def _tug_and_quay(self) -> tuple[VesselClass, VesselClass]:
        port, config = self.port, self.project.config
        group = next((group for group in self.tugs if TOW in group[0].capability), None)
        if group is None:
            raise InputError(
                f"{self.project.path}: a task needs TOW, but none of the port's tugboats has that capability"
            )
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
        for fate, remark in _DIFFERENCES:
            self.summary.add(fate, remark)
        return tug, quay

    def _tug(self, group: list[Equipment]) -> VesselClass:
        vessel = group[0]
        owners = vessel, self.port, self.project.config
        refuse_reduced_speed(self.project, *owners)
        self.project.list_idle(vessel.stated("strategy_threshold", "crew_transfer_time"))
        keys = self.fleet.hire_keys(group)
        keys |= {"stays_offshore": True, "shift_start_hour": 0, "shift_hours": 24, **limit_keys(vessel)}
        # The port calls a tug for each tow.
        keys |= {**self.fleet.charter_keys(group, keys["name"]), "charter_days": vessel.charter_days or 1}
        keys |= {"trigger_jobs": 1, "finishes_jobs": True}
        if closed := closed_span(self.summary, *owners):
            keys["closed_seasons"] = [season(closed)]
        return self.fleet.with_own_crew(vessel, keys)
