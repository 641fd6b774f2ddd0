"""A WOMBAT config as a whole farm."""

from pathlib import Path

from moo_owf.core.errors import InputError
from moo_owf.importers.draft import Draft
from moo_owf.importers.summary import Fate
from moo_owf.importers.wombat.assets import Kind, add_turbine, plant_kinds
from moo_owf.importers.wombat.fixed_costs import fixed_year_cost
from moo_owf.importers.wombat.fleet import Fleet
from moo_owf.importers.wombat.layout import add_layout
from moo_owf.importers.wombat.port import Harbour
from moo_owf.importers.wombat.project import Project
from moo_owf.importers.wombat.tasks import Tasks
from moo_owf.importers.wombat.weather import add_weather

WOMBAT_KEYS = {"service_equipment", "project_capacity"}  # either marks a config
_PLACEHOLDER_PRICE = 80


def draft_from_wombat(path: Path) -> Draft:
    """The farm of the config at `path`. An InputError names bad input, or a feature that is not modelled."""
    draft = Draft(f"Imported from the WOMBAT config {path.name}.")
    project = Project(path, draft.summary)
    _add_terms(project, draft)
    grid = add_layout(project, draft)
    turbine = add_turbine(project, grid, draft)
    horizon = add_weather(project, draft)
    fleet = Fleet(project, horizon)
    harbour = None if project.config.port is None else Harbour(project, fleet)
    tasks = Tasks(project, horizon, fleet, harbour)
    tasks.add(turbine)
    plant = [(kind, tasks.add(kind)) for kind in plant_kinds(project, grid, turbine)]
    tasks.write(draft)
    _add_plant(plant, draft)
    fleet.write(draft)
    _add_fixed_costs(fixed_year_cost(project), harbour.year_fee if harbour else 0, draft)
    _add_dispatch(draft)
    project.list_unused()
    if harbour:
        harbour.list_unused()
    return draft


def _add_terms(project: Project, draft: Draft) -> None:
    config = project.config
    if config.inflation_rate:
        remark = (
            f"inflation_rate={config.inflation_rate:g}. Costs here stay in the money of the first year, so compare "
        )
        draft.summary.add(Fate.LEFT_OUT, remark + "them with a run of WOMBAT at a rate of 0.")
    if config.workday_end <= config.workday_start:
        raise InputError(
            f"{project.path}: workday_end={config.workday_end} must be after workday_start={config.workday_start}"
        )
    draft.set("name", config.name)
    draft.set("currency", "$", "FILL IN: WOMBAT has no currency or price, so these two are placeholders.")
    draft.set("electricity_price_per_mwh", _PLACEHOLDER_PRICE)
    shift = {"hours": config.workday_end - config.workday_start, "start_hour": config.workday_start}
    draft.set("shift", shift, "WOMBAT's workday and port_distance.")
    draft.set("base", {"distance_km": config.port_distance or 0})
    run_keys = config.stated("random_seed", "random_generator", "library")
    draft.summary.add_each(Fate.LEFT_OUT, "Keys that only tell WOMBAT how to run", run_keys)
    for remark in (
        f"electricity_price_per_mwh is a placeholder of {_PLACEHOLDER_PRICE}, and currency one of $. The price "
        "changes no availability or cost, but it decides what is worth doing.",
        "To weigh replacing parts before they fail, give the rows that wear a weibull_shape above 1, a "
        "preventive_cost and preventive_hours. WOMBAT has no such work, so until then only logistics applies.",
        "WOMBAT's farm is new, has every part at hand and loses nothing to wakes. For a real one, add ages, "
        "open_jobs, each part's lead_days and stock, energy_losses and discount_rate.",
    ):
        draft.summary.add(Fate.TO_FILL_IN, remark)


def _add_plant(kinds: list[tuple[Kind, bool]], draft: Draft) -> None:
    """Each kind comes with whether it has tasks."""
    for kind, has_tasks in kinds:
        if has_tasks:
            draft.summary.add(Fate.MAPPED, "Substations and cables, with the turbines that each cuts off", kind.name)
        else:
            draft.summary.add(Fate.LEFT_OUT, "Substations and cables without tasks", kind.name)
    if entries := [entry for kind, has_tasks in kinds if has_tasks for entry in kind.plant]:
        comment = "An item without cuts stops all turbines. Each string runs from its substation outwards."
        draft.set("plant", entries, comment)


def _add_fixed_costs(fixed: float, port_fee: float, draft: Draft) -> None:
    if fixed or port_fee:
        fees = f" and port fees of {port_fee:,.0f}" if port_fee else ""
        parts = f"Fixed costs of {fixed:,.0f}{fees} a year."
        draft.set("fixed_year_cost", round(fixed + port_fee, 2), parts)
        draft.summary.add(Fate.MAPPED, parts)


def _add_dispatch(draft: Draft) -> None:
    draft.set(
        "logistics",
        {"dispatch": "flexible", "started_first": True, "same_shift": False},
        "As in WOMBAT, a vessel stays with a begun job, and a new fault waits for the next shift.",
    )
    for remark in (
        "level is not followed. Begun jobs go first, then faults by the output that they lose, and last the services "
        "and the faults that lose nothing.",
        "A turbine runs until a team is on it, and does not age while it stands. In WOMBAT it stops as soon as its "
        "vessel arrives, even in bad weather. Its other subassemblies age on, but none does during a cable outage.",
        "A failure mode cannot strike again until it is repaired. In WOMBAT faults that leave the turbine running "
        "can pile up, so it counts more of them where they wait long.",
    ):
        draft.summary.add(Fate.APPROXIMATED, remark)
