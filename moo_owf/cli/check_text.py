"""The facts of `check`, for people to read."""

import pandas as pd

from moo_owf.cli.fact_lines import Facts, print_columns, print_line, shown
from moo_owf.cli.terminal import print_table
from moo_owf.core.units import MONTHS

_RATES = ("stated", "observed", "updated")


def show(facts: Facts) -> None:
    """Print facts of any kind as labelled lines and tables."""
    {"farm": _farm, "weather": _weather_file, "layout": _layout, "power_curve": _curve}[facts["kind"]](facts)


def _farm(facts: Facts) -> None:
    print_line("Farm", facts["name"] or facts["file"])
    if facts["layout"]:
        _layout(facts["layout"])
    else:
        print_line("Turbines", facts["turbines"] or "not given")
    if facts["power_curve"]:
        _curve(facts["power_curve"])
    for series in filter(None, (facts["weather"], facts["waves"])):
        _series(series)
    for key in ("ages", "records"):
        if facts[key]:
            print_line(key.capitalize(), facts[key]["file"])
            print_columns(facts[key])
    _months(facts, facts["weather"] or {}, "")
    if facts["components"]:
        print_table(pd.DataFrame(map(_component, facts["components"])), None)
    _lives(facts)
    _operations(facts)
    for name, obstacle in facts["problems"].items():
        keys = ", ".join(facts["passed_over"][name])
        print_line(name, obstacle or (f"ready; passes over {keys}" if keys else "ready"))


def _lives(facts: Facts) -> None:
    def span(ends: list[float] | None, style: str) -> str:
        return " to ".join(format(end, style) for end in ends) if ends else "-"

    if any(facts["uncertainty"].values()):
        print_line("Uncertainty", ", ".join(f"{key} {spread:g}" for key, spread in facts["uncertainty"].items()))
    if not facts["lives"]:
        return
    print_line("Lives", "Failures are those in the records. A rate is one over the mean life in years.")
    rows = [
        {
            "Component": life["name"],
            "Failures": shown(life["observed_failures"], ","),
            "Predicted (95%)": span(life["predicted_failures"], ","),
            **{f"{kind.capitalize()} rate": shown(life[f"{kind}_rate"], ".3g") for kind in _RATES},
            "80% range": span(life["rate_range"], ".3g"),
        }
        for life in facts["lives"]
    ]
    table = pd.DataFrame(rows)
    print_table(table.loc[:, (table != "-").any()], None)
    if any(life["predicted_failures"] for life in facts["lives"]):
        print_line("", "Predicted is from the stated life and its spreads. Real years scatter more than that.")


def _operations(facts: Facts) -> None:
    if (price := facts["electricity_price_per_mwh"]) is not None:
        later = [f"{price:g} from {year}" for year, price in sorted(facts["electricity_price_from"].items())]
        print_line("Price", ", then ".join([f"{price:g} {facts['currency']} per MWh", *later]))
    if facts["energy_losses"]:
        print_line("Energy losses", f"{100 * facts['energy_losses']:g}% of the power above")
    if facts["discount_rate"]:
        print_line("Discount rate", f"{100 * facts['discount_rate']:g}% a year")
    if posts := facts["technicians"]:
        print_line("Technicians", f"{posts:,} on duty every day, of {posts * facts['heads_per_post']:,g} employed")
    for job in facts["open_jobs"]:
        part = f"its part is due in {job['part_due_days']} days" if job["part_due_days"] else "its part is there"
        print_line("Open job", f"{job['component']} of {job['turbine']}, open for {job['days_open']} days; {part}")
    if facts["stock"]:
        print_line("Stock", ", ".join(f"{count} × {name}" for name, count in facts["stock"].items()))
    for name, days in facts["due_within_days"].items():
        print_line("Deadline", f"{name} within {days} days of opening")
    for name, terms in facts["contracts"].items():
        clauses = [f"booked for {stay['days']} days from day {stay['in_days']}" for stay in terms.get("booked", ())]
        if "longest_charter_days" in terms:
            clauses.append(f"stays at most {terms['longest_charter_days']} days")
        if "no_orders_last_days" in terms:
            clauses.append(f"not ordered for the last {terms['no_orders_last_days']} days")
        print_line("Contract", f"{name}: {'; '.join(clauses)}")


def _component(facts: Facts) -> dict[str, str]:
    ages = dict.fromkeys(f"{facts[key]:.3g}" for key in ("youngest_years", "oldest_years"))
    return {
        "Component": facts["name"],
        "Shape": shown(facts["weibull_shape"], ".4g"),
        "Scale (years)": shown(facts["weibull_scale_years"], ".4g"),
        "Failures fitted": shown(facts["fitted_to_failures"], ","),
        "Age (years)": " to ".join(ages),
    }


def _weather_file(facts: Facts) -> None:
    _series(facts)
    _months(facts, facts, f" for the reference turbine {facts['reference_turbine']}")


def _layout(facts: Facts) -> None:
    extent = " over {:.1f} by {:.1f} km".format(*facts["extent_km"]) if facts["extent_km"] else ", without positions"
    left_out = f"; left out: {', '.join(facts['left_out'][:10])}" if facts["left_out"] else ""
    print_line("Layout", f"{facts['turbines']:,} turbines{extent}{left_out}")
    print_columns(facts)


def _curve(facts: Facts) -> None:
    rated, at_eight = facts["rated_power_mw"], facts["power_kw_by_speed_ms"]["8"]
    print_line(
        "Power curve", f"{rated:.4g} MW; {at_eight:,.1f} kW at 8 m/s; runs up to {facts['cut_out_speed_ms']:.3g} m/s"
    )
    print_columns(facts)


def _series(facts: Facts) -> None:
    print_line("Weather", f"{facts['file']} ({facts['format']})")
    if "latitude" in facts:
        print_line("Position", f"{facts['latitude']:g}, {facts['longitude']:g}")
    clock = [", ".join(facts["time_columns"]), facts["date_order"], _zone(facts)]
    print_line("Time", "; ".join(filter(None, clock)))
    step = f"{facts['step_hours']:g} h" if facts["step_hours"] >= 1 else f"{60 * facts['step_hours']:.3g} min"
    print_line("Span", f"{facts['start']} to {facts['end']}, {facts['rows']:,} rows, a step of {step}")
    gaps = "{gaps:,}, with {absent_rows:,} rows absent; the longest is {longest_gap_hours:,.5g} h".format_map(facts)
    print_line("Gaps", gaps if facts["gaps"] else "none")
    height = f" at {facts['height_m']:g} m" if facts["height_m"] else ", height not stated"
    for label, key, mean, unit, where in (
        ("Wind", "wind", facts["mean_wind_speed"], "m/s as read", height),
        ("Waves", "wave", facts["mean_wave_height"], "m", ""),
    ):
        if mean is None:
            print_line(label, "none")
            continue
        column = f"{' and '.join(facts[f'{key}_columns'])}, in {facts[f'{key}_unit']}{where}"
        print_line(label, f"{column}; mean {mean:.4f} {unit}; {facts[f'missing_{key}_values']:,} missing")
    print_columns({"unused_columns": facts["unused_columns"]})


def _zone(facts: Facts) -> str:
    if facts["clock_hours_ahead"]:
        return f"moved from UTC{facts['clock_hours_ahead']:+g} to UTC"
    return facts["time_zone"] or "no time zone stated"


def _months(facts: Facts, series: Facts, turbine: str) -> None:
    if series.get("height_m") and facts["hub_height_m"]:
        law = f"wind scaled from {series['height_m']:g} m by the power law, exponent {facts['shear_exponent']:g}"
        height = f"{facts['hub_height_m']:g} m"
        print_line("Hub height", height if series["height_m"] == facts["hub_height_m"] else f"{height}; {law}")
    if facts.get("capacity_factor") is not None:
        print_line("Capacity factor", f"{facts['capacity_factor']:.1%}{turbine}, before wakes and downtime")
    columns = {
        "Hub wind (m/s)": (facts.get("monthly_hub_wind_speed"), ".2f"),
        "Waves (m)": (facts.get("monthly_wave_height"), ".2f"),
        "Power (MW)": (facts.get("monthly_power_mw"), ".2f"),
        **{f"Workable: {name}": (shares, ".0%") for name, shares in facts["workable_share"].items()},
    }
    cells = {
        title: [shown(value, style) for value in values]
        for title, (values, style) in columns.items()
        if values and any(value is not None for value in values)
    }
    if cells:
        print_table(pd.DataFrame({"Month": MONTHS, **cells}), None)
