"""The front as a Plotly chart. Each point carries the text that the page shows for it."""

import html
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from moo_owf.planning.plan import CURRENT, Plan
from moo_owf.planning.report.tables import Money, front_shown
from moo_owf.planning.wording import TITLES
from moo_owf.results.figures import COLOURS, GREY
from moo_owf.results.tables import format_number

_SYMBOLS = ("square", "x", "diamond", "triangle-up", "triangle-down", "cross", "pentagon", "hexagram", "bowtie")
_COLOURS = ("#000000", *COLOURS[1:6], "#7a5195", "#8c6d31", COLOURS[0])
_LABEL_WIDTH = 42


def front_chart(plan: Plan) -> dict[str, Any]:
    """The `data` and `layout` arguments of Plotly.newPlot: a line for the front, and a marker for each policy."""
    money, front = Money(plan), front_shown(plan)
    traces = []
    if front:
        points = [
            _point(money, f"Front, point {place}", each.instructions, each.values, each.standard_errors)
            for place, each in enumerate(front, 1)
        ]
        traces.append(_trace("Front of the joint search", points, {"color": GREY, "size": 8}, "lines+markers"))
    for place, policy in enumerate(plan.policies):
        if policy.values and policy.standard_errors:
            values = {**policy.values, "saving": policy.saving or 0}
            errors = {**policy.standard_errors, "saving": policy.saving_standard_error or 0}
            chosen = policy.name == plan.recommended
            title = TITLES[policy.name] + (" (recommended)" if chosen else "")
            size = 20 if chosen else 13 if policy.name == CURRENT else 10
            marker = {"color": _COLOURS[place], "symbol": "star" if chosen else _SYMBOLS[place], "size": size}
            traces.append(_trace(title, [_point(money, title, [policy.instruction], values, errors)], marker))
    layout = {
        "xaxis": {"title": {"text": _literal(f"Direct cost ({money.unit})")}, "automargin": True, "fixedrange": True},
        "yaxis": {
            "title": {"text": "Lost energy (MWh a year)"},
            "automargin": True,
            "fixedrange": True,
            "zeroline": False,
        },
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False},
        "margin": {"l": 50, "r": 10, "t": 10, "b": 50},
        "font": {"family": "system-ui, sans-serif", "size": 13},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"color": "#1c2329"}, "align": "left"},
    }
    return {"data": traces, "layout": layout}


def _point(
    money: Money, title: str, instructions: Sequence[str], values: Mapping[str, float], errors: Mapping[str, float]
) -> dict[str, Any]:
    figures = [
        f"Saving {money(values['saving'], errors['saving'])} {money.unit}",
        f"Direct cost {money(values['cost'], errors['cost'])} {money.unit}",
        f"Lost energy {format_number(values['production_loss'], errors['production_loss'])} MWh",
        f"Availability {format_number(100 * values['availability'], 100 * errors['availability'])}%",
    ]
    lines = [_literal(line) for figure in figures for line in textwrap.wrap(figure, _LABEL_WIDTH)]
    return {
        "x": values["cost"] / money.scale,
        "y": values["production_loss"],
        "hovertext": "<br>".join([f"<b>{title}</b>", *lines]),
        "customdata": {"title": title, "figures": figures, "decision": list(instructions) or ["Current practice."]},
    }


def _trace(name: str, points: list[dict[str, Any]], marker: dict[str, Any], mode: str = "markers") -> dict[str, Any]:
    columns = {key: [point[key] for point in points] for key in points[0]}
    style = {"mode": mode, "marker": marker, "line": {"color": GREY, "width": 1}, "hoverinfo": "text"}
    return {"type": "scatter", "name": name, **columns, **style}


def _literal(text: str) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(text, quote=False)
