"""WOMBAT's failures as rows of `components`, and its maintenance as `services`."""

import calendar
import datetime
from typing import Any

from moo_owf.core.errors import InputError
from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.core.wording import counted
from moo_owf.farm.description import MAX_COMPONENTS, TURBINE
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.assets import Kind
from moo_owf.importers.wombat.fleet import Fleet
from moo_owf.importers.wombat.names import Names
from moo_owf.importers.wombat.port import Harbour
from moo_owf.importers.wombat.project import Project, not_modelled
from moo_owf.importers.wombat.schema import TOW, Failure, Maintenance, Task
from moo_owf.importers.wombat.weather import Horizon

_DAYS_IN = {"days": 1, "months": DAYS_PER_MONTH, "years": DAYS_PER_YEAR}
_LONGEST_INTERVAL_DAYS = 36_500
_PLACEHOLDERS = "Placeholders, with a scale of 0 or a frequency below 1, in"
Row = dict[str, Any]


class Tasks:
    """Collects the rows of every kind of asset."""

    def __init__(self, project: Project, horizon: Horizon, fleet: Fleet, harbour: Harbour | None) -> None:
        self.project, self.summary = project, project.summary
        self.horizon, self.fleet, self.harbour = horizon, fleet, harbour
        self.components: list[Row] = []
        self.services: list[Row] = []
        self._names = Names()

    def add(self, kind: Kind) -> bool:
        """Add the tasks of a kind of asset, and tell whether any of them is real."""
        before = len(self.components) + len(self.services)
        for key, part in kind.parts.items():
            group = part.name or key
            for failure in part.failures:
                if not failure.scale:
                    self.summary.add(Fate.LEFT_OUT, _PLACEHOLDERS, group)
                elif row := self._row(kind, group, failure, failure.description):
                    self.components.append(self._component(row, failure))
            for task in part.maintenance:
                if task.frequency < 1:
                    self.summary.add(Fate.LEFT_OUT, _PLACEHOLDERS, group)
                elif row := self._row(kind, group, task, task.description):
                    self.services.append(self._service(row, task))
            if (most := max(len(self.components), len(self.services))) > MAX_COMPONENTS:
                raise InputError(f"{self.project.path} has {most} failures or services; the limit is {MAX_COMPONENTS}")
        return len(self.components) + len(self.services) > before

    def write(self, draft: Draft) -> None:
        if self.components:
            comment = "A row for each failure mode. output is 1 - operation_reduction, and until_done is WOMBAT's "
            comment += "standstill from the first visit to the end of the job, nights included."
            has_steps = any("corrective_steps" in row for row in self.components)  # which no table can hold
            rows = self.components if has_steps else draft.table("components.csv", self.components)
            draft.set("components", rows, comment)
            self.summary.add(Fate.MAPPED, f"{counted(len(self.components), 'failure mode')}, as components.")
        if sum(0 < row["output"] < 1 for row in self.components) > 1:
            remark = (
                "Of an asset's open faults, the largest operation_reduction counts. WOMBAT multiplies their effects."
            )
            self.summary.add(Fate.APPROXIMATED, remark)
        if self.services:
            draft.set("services", draft.table("services.csv", self.services), "WOMBAT's maintenance.")
            self.summary.add(Fate.MAPPED, f"{counted(len(self.services), 'maintenance task')}, as services.")
            remark = "A service that falls due while the one before still waits is missed. In WOMBAT they pile up."
            self.summary.add(Fate.APPROXIMATED, remark)

    def _row(self, kind: Kind, group: str, task: Task, description: str) -> Row | None:
        """What components and services share. None if no vessel can do the task."""
        name = self._names.new(description if group.lower() in description.lower() else f"{group}: {description}")
        cost = task.materials
        if 0 < cost <= 1:
            if kind.value is None:
                raise InputError(
                    f"{self.project.path}: {name!r} has materials={cost:g}, which is a share of capacity_kw × "
                    "capex_kw, but capex_kw is missing. A cable takes that of the node at its shore end."
                )
            cost *= kind.value
            self.summary.add(Fate.MAPPED, "Materials up to 1, as a share of capacity_kw × capex_kw", name)
        is_towed = TOW in task.service_equipment
        team = self._tow(task, kind, name) if is_towed else self._team(task, name)
        if team is None:
            return None
        keys, labour = team
        if labour and not is_towed:
            remark = "A job's cost includes the hourly labour for its hours of work, which WOMBAT counts apart."
            self.summary.add(Fate.APPROXIMATED, remark)
        stops = "until_done"
        if kind.is_cable and task.operation_reduction < 1:
            stops = "never"
            remark = (
                "WOMBAT loses no output to a cable task with a reduction below 1, even during the work. Here a fault "
                "loses its stated reduction, and the work stops nothing unless you change its stops to until_done"
            )
            self.summary.add(Fate.DOUBTFUL, remark, name)
        head = {"name": name, "group": group, "asset": kind.name}
        return {**head, "hours": task.time, "cost": round(cost + labour, 2), "stops": stops, **keys}

    def _tow(self, task: Task, kind: Kind, name: str) -> tuple[Row, float]:
        if isinstance(task, Maintenance) or kind.name != TURBINE:
            feature = "TOW for maintenance, a substation or a cable"
            raise not_modelled(self.project.path, feature, f"Give {name!r} a vessel that works on site.")
        if self.harbour is None:
            raise InputError(f"{self.project.path}: {name!r} needs TOW, but port is missing")
        self.summary.add(Fate.MAPPED, "Repairs with a tow to port", name)
        if task.operation_reduction == 1:
            remark = "In WOMBAT a subassembly never fails again after a tow for a fault with a reduction of 1"
            self.summary.add(Fate.DEFECT, remark, name)
        return self.harbour.tow_keys(task.time)

    def _team(self, task: Task, name: str) -> tuple[Row, float] | None:
        """The keys of who does a task on site, and their hourly pay for it."""
        able = self.fleet.able_to(task.service_equipment)
        if not able:
            codes = " or ".join(task.service_equipment)
            if self.harbour and self.harbour.capabilities & set(task.service_equipment):
                remedy = f"{name!r} needs {codes}; list such a vessel under service_equipment."
                raise not_modelled(self.project.path, "work on site by a port-based vessel", remedy)
            remark = f"Tasks for {codes}, which no vessel can do. In WOMBAT they wait for ever"
            if task.operation_reduction:
                remark += ", and their output is lost"
            self.summary.add(Fate.LEFT_OUT, remark, name)
            return None
        called = [each.name for each in able if each.vessel.strategy == "requests"]
        if called:
            remark = "If the threshold is still met when a charter ends, WOMBAT loses one waiting job for good"
            self.summary.add(Fate.DEFECT, remark, *called)
        if len(called) > 1:
            self.summary.add(Fate.APPROXIMATED, "Of several classes on request, only the first is called for", name)
        # The smallest crew, so that the pool never holds back a vessel that WOMBAT would send.
        technicians = min((each.pooled for each in able if each.pooled), default=0)
        keys = {"vessel": ", ".join(each.name for each in able), "technicians": technicians}
        return keys, task.time * able[0].vessel.crew.hour_pay

    def _component(self, row: Row, failure: Failure) -> Row:
        if failure.replacement:
            remark = "A replacement renews only its own row. WOMBAT renews the subassembly and cancels its open jobs"
            self.summary.add(Fate.APPROXIMATED, remark, row["name"])
            if failure.operation_reduction == 1:
                remark = "In WOMBAT a subassembly never fails again after a replacement with a reduction of 1"
                self.summary.add(Fate.DEFECT, remark, row["name"])
        head = {key: row.pop(key) for key in ("name", "group", "asset")}
        hours = row.pop("hours")
        return {
            **head,
            "weibull_scale_years": failure.scale,
            "weibull_shape": failure.shape,
            "corrective_hours": None if "corrective_steps" in row else hours,
            "corrective_cost": row.pop("cost"),
            "output": 1 - failure.operation_reduction,
            **row,
        }

    def _service(self, row: Row, task: Maintenance) -> Row:
        by_date, _, unit = task.frequency_basis.rpartition("-")
        count = int(min(task.frequency, _LONGEST_INTERVAL_DAYS / _DAYS_IN[unit]))
        if task.frequency % 1:
            self.summary.add(Fate.DOUBTFUL, "As in WOMBAT, the frequency is rounded down", row["name"])
        if not by_date:
            remark = "Intervals of running time are counted by the calendar, so these come slightly more often"
            self.summary.add(Fate.APPROXIMATED, remark, row["name"])
        if task.operation_reduction:
            remark = "The operation_reduction of maintenance; a service that waits loses nothing"
            self.summary.add(Fate.LEFT_OUT, remark, row["name"])
        start = task.start_date if "start_date" in task.model_fields_set else self.project.config.maintenance_start
        first_day = None if start is None else self._first_day(start, count, unit, bool(by_date))
        return {**row, "interval_days": count * _DAYS_IN[unit], "first_after_days": first_day}

    def _first_day(self, start: datetime.date, count: int, unit: str, by_date: bool) -> int | None:
        """None is after one interval.

        A series by date that began before the scenario keeps its rhythm. To any other, WOMBAT adds one interval.
        """
        begin, date = self.horizon.first, start
        if start < begin or (by_date and start == begin):
            intervals = max(1, int((begin - start).days / (count * _DAYS_IN[unit] * 366 / 365))) if by_date else 1
            while (date := _later(start, intervals * count, unit)) <= begin and by_date:
                intervals += 1
        return min(self.horizon.day_of(date), _LONGEST_INTERVAL_DAYS) if date > begin else None


def _later(date: datetime.date, count: int, unit: str) -> datetime.date:
    if unit == "days":
        return date + datetime.timedelta(count)
    year, month = divmod(12 * date.year + date.month - 1 + count * (12 if unit == "years" else 1), 12)
    return datetime.date(year, month + 1, min(date.day, calendar.monthrange(year, month + 1)[1]))
