"""Write a plan into its folder: the data first, so that no figure can cost it."""

from pathlib import Path
from typing import Any

import pandas as pd

from moo_owf.files import atomic
from moo_owf.files.workbook_writer import workbook_bytes
from moo_owf.planning.dataset import plan_dataset
from moo_owf.planning.plan import CURRENT, PLAN_FILE, Plan
from moo_owf.planning.report import tables
from moo_owf.planning.report.figures import FRONT, SAVINGS
from moo_owf.planning.wording import error_warning
from moo_owf.results.page import render_page
from moo_owf.results.pictures import picture_of
from moo_owf.results.tables import heading

REPORT_FILE, SPREADSHEET_FILE, WORK_FILE = "report.html", "work.xlsx", "work.csv"
PLAN_FILES = (PLAN_FILE, REPORT_FILE, SPREADSHEET_FILE, WORK_FILE)


def write_plan(plan: Plan, folder: Path) -> None:
    """Write plan.json, the work as CSV and as a spreadsheet, and report.html, each whole or not at all."""
    atomic.write_json(folder / PLAN_FILE, plan.model_dump(mode="json"))
    work = tables.work_table(plan)
    atomic.write_csv(folder / WORK_FILE, work)
    names = {"asset": "Turbine or plant", "material": f"Material ({plan.currency})"}
    spreadsheet = workbook_bytes(work.rename(columns=names).rename(columns=heading), dates=("Due", "Usually done by"))
    atomic.write_bytes(folder / SPREADSHEET_FILE, spreadsheet)
    atomic.write_text(folder / REPORT_FILE, _render(plan, spreadsheet))


def warnings_of(plan: Plan) -> list[str]:
    """What to check before acting: errors, the farm's files, and doubts about the two policies compared."""
    doubts = [
        f"{tables.policy_title(policy.name)}: {note}"
        for policy in plan.played
        if policy.name in (CURRENT, plan.recommended)
        for note in policy.notes
    ]
    return [*(error_warning(*each) for each in plan.errors.items()), *plan.warnings, *doubts]


def _render(plan: Plan, spreadsheet: bytes) -> str:
    played: dict[str, Any] = {}
    if plan.recommended:
        played = {
            "work": tables.work_for_readers(plan),
            "spreadsheet": spreadsheet,
            "policies": tables.policies_for_readers(plan),
            "figures": [picture_of(SAVINGS, plan_dataset(plan))],
            "cases": tables.cases_for_readers(plan),
            "chart": picture_of(FRONT, plan_dataset(plan)),
        }
    return render_page(
        Path(__file__).with_name("plan.html.j2"),
        plan=plan,
        unit=tables.Money(plan).unit,
        warnings=warnings_of(plan),
        titles={policy.name: tables.policy_title(policy.name) for policy in plan.policies},
        forecasts=tables.forecasts_for_readers(plan),
        kit=pd.DataFrame(plan.kit.parts),
        **played,
    )
