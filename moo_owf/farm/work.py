"""What one job takes, with every default of the farm file resolved. All six problems read their jobs from here."""

from dataclasses import dataclass, replace
from typing import Literal

from moo_owf.farm.description import Component, Crew, Description, JobStep, Service, Vessel
from moo_owf.farm.description.values import Stops

Action = Literal["corrective", "preventive", "major", "basic"]


class MissingKeyError(Exception):
    """A job cannot be stated without a key. The arguments are the key and a remedy, as `Farm.missing` takes them."""


@dataclass(frozen=True)
class Step:
    """Work for one team. `vessels` can do it, by preference; `vessel` is the one that would, as the fleet stands."""

    hours: float
    material: float
    vessels: tuple[str, ...]
    vessel: Vessel
    technicians: float
    unbroken: bool = False  # it needs one weather window for all its hours
    lead_days: int = 0  # for parts
    in_port: bool | None = None


@dataclass(frozen=True)
class Work:
    """One job on one turbine or plant item. Most have one step; a tow to port has three."""

    name: str  # of the component or service
    action: str  # an Action, or "service"
    steps: tuple[Step, ...]
    lost_share: float  # of the output, from the job's opening until it is done
    stops: Stops  # when the work itself stops the asset
    stock: int = 0  # the spares that it can take from the shelf

    @property
    def is_planned(self) -> bool:
        """Whether it is known ahead, so that its vessel and parts are there on the day."""
        return self.action != "corrective"

    @property
    def hours(self) -> float:
        return sum(step.hours for step in self.steps)

    @property
    def material(self) -> float:
        return sum(step.material for step in self.steps)

    @property
    def lead_days(self) -> int:
        return sum(step.lead_days for step in self.steps)

    @property
    def main_step(self) -> Step:
        """The step with the dearest vessel time, which stands for the job in a model that knows no steps."""
        return max(self.steps, key=lambda step: (step.hours * (step.vessel.day_rate or 0), step.hours))

    @property
    def vessel(self) -> Vessel:
        return self.main_step.vessel

    @property
    def technicians(self) -> float:
        return self.main_step.technicians

    @property
    def unbroken(self) -> bool:
        return self.main_step.unbroken

    @property
    def notice_days(self) -> float:
        """The least time from ordering the job to starting it: for its parts, and for its vessel to be mobilised."""
        first = self.steps[0]
        return max(first.lead_days, first.vessel.mobilisation_days * first.vessel.is_called)


def component_work(site: Description, component: Component, action: Action) -> Work:
    """The job of one kind on a component. Raises MissingKeyError if the file does not state enough of it."""
    key = f"components.{component.name}"
    material = getattr(component, f"{action}_cost")
    if material is None:
        raise MissingKeyError(f"{key}.{action}_cost", "")
    stated = _stated_steps(component, action)
    vessels, technicians = _team_of(site, component, action)
    steps = [_resolve(site, step, vessels, technicians, key, action) for step in stated]
    steps[-1] = replace(steps[-1], material=steps[-1].material + material)
    if stated[0].lead_days is None and action in ("corrective", "preventive"):
        own = component.preventive_lead_days if action == "preventive" else None
        steps[0] = replace(steps[0], lead_days=component.lead_days if own is None else own)
    stops: Stops = "until_done"
    if action == "basic":
        stops = "visits"
    elif action == "corrective" and len(steps) == 1:
        stops = component.stops
    if action != "corrective":
        return Work(component.name, action, tuple(steps), 0, stops)
    return Work(component.name, action, tuple(steps), 1 - component.output, stops, component.stock)


def service_work(site: Description, service: Service) -> Work:
    """The job of a service, by default with the basic crew. Raises MissingKeyError if it has no vessel or team."""
    stated = JobStep(hours=service.hours, cost=service.cost, unbroken=service.unbroken)
    vessels, technicians = _first_given([(service.vessel, service.technicians), _team(site.crews.basic)])
    step = _resolve(site, stated, vessels, technicians, f"services.{service.name}", "basic")
    return Work(service.name, "service", (step,), 0, service.stops)


_Team = tuple[tuple[str, ...] | None, float | None]


def _team(crew: Crew | None) -> _Team:
    return ((crew.vessel,), crew.technicians) if crew else (None, None)


def _first_given(teams: list[_Team]) -> _Team:
    return (
        next((vessels for vessels, _ in teams if vessels is not None), None),
        next((technicians for _, technicians in teams if technicians is not None), None),
    )


def _team_of(site: Description, component: Component, action: Action) -> _Team:
    """A row's vessel is the one that exchanges the part. Lighter work goes to its own crew first."""
    row, crew = (component.vessel, component.technicians), _team(getattr(site.crews, action))
    by_precedence: dict[str, list[_Team]] = {
        "corrective": [row, crew],
        "preventive": [(component.preventive_vessel, component.preventive_technicians), row, crew],
        "major": [(component.major_vessel, component.major_technicians), crew, row],
        "basic": [crew, row],
    }
    return _first_given(by_precedence[action])


def _stated_steps(component: Component, action: Action) -> tuple[JobStep, ...]:
    if steps := getattr(component, f"{action}_steps", None):
        return steps
    hours = getattr(component, f"{action}_hours")
    if hours is None and action == "major":
        hours = component.preventive_hours
    if hours is None:
        raise MissingKeyError(f"components.{component.name}.{action}_hours", "")
    if action not in ("corrective", "preventive"):
        return (JobStep(hours=hours),)
    work = JobStep(hours=hours, unbroken=component.unbroken)
    if component.tow_hours is None:
        return (work,)
    tow = JobStep(hours=component.tow_hours, vessel=component.tow_vessel, unbroken=True)
    return tow, work, tow


def _resolve(
    site: Description, step: JobStep, vessels: tuple[str, ...] | None, technicians: float | None, key: str, crew: str
) -> Step:
    vessels, technicians = _first_given([(step.vessel, step.technicians), (vessels, technicians)])
    if vessels is None:
        raise MissingKeyError(f"crews.{crew}", f"Give it, or give {key} its own vessel and technicians.")
    if technicians is None:
        raise MissingKeyError(f"{key}.technicians", f"Give it, or give crews.{crew}.")
    vessel = _vessel_at_hand(site, vessels, technicians)
    return Step(step.hours, step.cost, vessels, vessel, technicians, step.unbroken, step.lead_days or 0, step.in_port)


def _vessel_at_hand(site: Description, names: tuple[str, ...], technicians: float) -> Vessel:
    """The first choice if the farm engages it; else the first stand-in or later choice that it has; else the first."""
    by_name = {vessel.name: vessel for vessel in site.vessels}
    first = by_name[names[0]]
    if first.is_engaged:
        return first
    for name in names:
        for vessel in (by_name[name], *(each for each in site.vessels if each.stands_in_for == name)):
            if vessel.is_planned and technicians <= (vessel.seats or technicians):
                return vessel
    return first
