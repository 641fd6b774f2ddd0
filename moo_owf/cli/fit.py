"""`fit RECORDS`: Weibull lives by component, and from a logbook also rates, hours and ages."""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from moo_owf.cli.file_options import add_keys, file_parser, given_keys, print_warnings
from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.farm.lives.content import Records
from moo_owf.farm.lives.fit import LifeFit, few_failures_warning, fit_weibull
from moo_owf.farm.sources import LayoutSource, RecordsSource
from moo_owf.files.atomic import write_bytes
from moo_owf.files.reading import quoted

_INTERVALS = "Wald, on the logarithms of shape and scale, from the observed information"


def main(arguments: list[str]) -> int:
    """Print and plot the fits to the records that `arguments` name, and return the exit status."""
    description = "Fit Weibull lives by component to a table of lives, or to a logbook of failures or work orders."
    what = "a table with time and event; or installation_date and failure_date; or turbine, component and date"
    what += "; or a folder or zip of such tables"
    parser = file_parser("fit", description, what)
    add_keys(parser, RecordsSource, "records")
    parser.add_argument("--layout", metavar="FILE", help="names the turbines of a logbook, with those that had no job")
    parser.add_argument("--layout-column", metavar="COLUMN", help="the column of --layout with the turbines' names")
    parser.add_argument("--out", type=Path, metavar="DIR", help="write components.csv and ages.csv for a farm file")
    parser.add_argument("--confidence", type=float, default=0.95, metavar="LEVEL", help="of the intervals (0.95)")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="NAME_fit.png by default, and none with --json")
    options = parser.parse_args(arguments)
    if not 0 < options.confidence <= 0.999999:
        raise InputError(f"--confidence {options.confidence}: must lie between 0 and 1, as 0.95 does")
    if options.plot and options.plot.suffix.lower() != ".png":
        raise InputError(f"--plot {options.plot}: the plot is a PNG, so its name must end in .png")
    records = _read(options)
    fits, warnings = _fit_each(records)
    written = {}
    if options.out:
        from moo_owf.farm.lives.farm_tables import write_farm_tables

        written = write_farm_tables(records, fits, options.out)
    facts = {
        "file": records.source,
        "form": "logbook" if records.upkeep else "lives",
        **records.reading.facts(),
        "events": records.meanings,
        "time_unit": records.unit,
        "confidence": options.confidence,
        "interval_method": _INTERVALS,
        "components": [_facts(name, fit, options.confidence) for name, fit in fits.items()],
        **_logbook_facts(records),
        "written": {key: str(path) for key, path in written.items()},
    }
    stem = options.file.absolute().name.partition(".")[0]
    plot = options.plot or (None if options.json else Path(f"{stem}_fit.png"))
    if options.json:
        print(json.dumps({**facts, "warnings": warnings}, indent=1))
    else:
        from moo_owf.cli.fit_text import show

        show(facts)
    if plot and fits:
        from moo_owf.farm.lives.plot import render_lives

        write_bytes(plot, render_lives(records, fits, options.confidence))
        if not options.json:
            print(f"Plot: {plot}")
    print_warnings(warnings)
    return 0


def _read(options: argparse.Namespace) -> Records:
    from moo_owf.farm.lives.records import read_records

    source = parse(RecordsSource, given_keys(options, RecordsSource), "records")
    if options.layout_column and not options.layout:
        raise InputError("--layout-column needs --layout")
    if not options.layout:
        return read_records(source)
    from moo_owf.farm.layout import read_layout

    try:
        layout = read_layout(
            parse(LayoutSource, {"file": options.layout, "turbine_column": options.layout_column}, "layout")
        )
    except InputError as error:
        raise InputError(
            f"{error} fit takes only --layout-column for its --layout; else change that file itself."
        ) from None
    records = read_records(source, fleet=layout.names, other_names=layout.other_names)
    left_out = (
        [f"{layout.source}: {quoted(layout.left_out)} are no turbines, and do not count."] if layout.left_out else []
    )
    return replace(records, warnings=(*records.warnings, *left_out))


def _fit_each(records: Records) -> tuple[dict[str, LifeFit], list[str]]:
    """A component that cannot be fitted only gets a warning, as long as there is another, or a rate."""
    fits, warnings, errors = {}, list(records.warnings), []
    for name, lives in records.by_component.items():
        label = f"{records.source}: {name!r}"
        try:
            fits[name] = fit_weibull(lives, label)
            warnings += few_failures_warning(fits[name], label)
        except InputError as error:
            errors.append(str(error))
    if not fits and not any(each.failures_per_year for each in (records.upkeep or {}).values()):
        raise InputError("\n".join([*errors[:4], *warnings[:4]]))
    return fits, warnings + errors


def _facts(name: str, fit: LifeFit, confidence: float) -> dict[str, Any]:
    shape_interval, scale_interval = fit.intervals(confidence).tolist()
    return {
        "name": name,
        "weibull_shape": fit.shape,
        "weibull_scale": fit.scale,
        "weibull_shape_interval": shape_interval,
        "weibull_scale_interval": scale_interval,
        "log_likelihood": fit.log_likelihood,
        "lives": fit.lives,
        "failures": fit.failures,
    }


def _logbook_facts(records: Records) -> dict[str, Any]:
    if not records.upkeep:
        return {}
    upkeep = [
        {"name": name, "failures_per_year": each.failures_per_year, **each._asdict()}
        for name, each in records.upkeep.items()
    ]
    return {"observed_until": records.last_day, "upkeep": upkeep}
