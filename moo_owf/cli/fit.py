"""`fit RECORDS`: Weibull lives by component."""

import json
from pathlib import Path
from typing import Any

from moo_owf.cli.file_options import file_parser, given_keys, print_warnings
from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.farm.lives.fit import LifeFit, few_failures_warning, fit_weibull
from moo_owf.farm.lives.records import Records, read_records
from moo_owf.farm.sources import RecordsSource
from moo_owf.files.atomic import write_bytes


def main(arguments: list[str]) -> int:
    """Print and plot the fits to the records that `arguments` name, and return the exit status."""
    description = "Fit Weibull lives by component to right-censored and left-truncated records."
    what = "a table with time, event and entry, or installation_date and failure_date; and optionally component"
    parser = file_parser("fit", description, what, RecordsSource)
    parser.add_argument("--confidence", type=float, default=0.95, metavar="LEVEL", help="of the intervals (0.95)")
    parser.add_argument("--plot", type=Path, metavar="PNG", help="NAME_fit.png by default, and none with --json")
    options = parser.parse_args(arguments)
    if not 0 < options.confidence <= 0.999999:
        raise InputError(f"--confidence {options.confidence}: must lie between 0 and 1, as 0.95 does")
    if options.plot and options.plot.suffix.lower() != ".png":
        raise InputError(f"--plot {options.plot}: the plot is a PNG, so its name must end in .png")
    records = read_records(parse(RecordsSource, given_keys(options, RecordsSource), "records"))
    fits, warnings = _fit_each(records)
    components = [_facts(name, fit, options.confidence) for name, fit in fits.items()]
    plot = options.plot or (None if options.json else Path(f"{options.file.name.partition('.')[0]}_fit.png"))
    if options.json:
        facts = {"file": records.source, "time_unit": records.unit, "confidence": options.confidence}
        print(json.dumps({**facts, "components": components, "warnings": warnings}, indent=1))
    else:
        _show(components, records.unit, options.confidence)
    if plot:
        from moo_owf.farm.lives.plot import render_lives

        write_bytes(plot, render_lives(records, fits, options.confidence))
        if not options.json:
            print(f"Plot: {plot}")
    print_warnings(warnings)
    return 0


def _fit_each(records: Records) -> tuple[dict[str, LifeFit], list[str]]:
    """A component that cannot be fitted only gets a warning, as long as another can."""
    fits, warnings, faults = {}, list(records.warnings), []
    for name, lives in records.by_component.items():
        label = f"{records.source}: {name!r}"
        try:
            fits[name] = fit_weibull(lives, label)
            warnings += few_failures_warning(fits[name], label)
        except InputError as error:
            faults.append(str(error))
    if not fits:
        raise InputError("\n".join(faults[:4]))
    return fits, warnings + faults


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


def _show(components: list[dict[str, Any]], unit: str | None, confidence: float) -> None:
    import pandas as pd

    from moo_owf.cli.terminal import print_table

    def interval(ends: list[float]) -> str:
        return " to ".join(f"{end:,.0f}" if end >= 1000 else f"{end:.4g}" for end in ends)

    level = f"{100 * confidence:g}% interval"
    titles = ["Component", "Lives", "Failures", "Shape", level, f"Scale ({unit})" if unit else "Scale", level]
    rows = [
        [
            *(each[key] for key in ("name", "lives", "failures")),
            *(each["weibull_shape"], interval(each["weibull_shape_interval"])),
            *(each["weibull_scale"], interval(each["weibull_scale_interval"])),
            each["log_likelihood"],
        ]
        for each in components
    ]
    print_table(pd.DataFrame(rows, columns=[*titles, "Log-likelihood"]), None)
