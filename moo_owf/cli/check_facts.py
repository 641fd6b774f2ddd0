"""The facts of the file that `check` is given."""

import argparse
from typing import Any

from moo_owf.cli.file_options import FILE_KINDS, given_keys
from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.farm.facts import curve_facts, farm_facts, layout_facts, weather_file_facts
from moo_owf.farm.file_kinds import is_farm_file, kind_of
from moo_owf.farm.layout import read_layout
from moo_owf.farm.load import load_farm
from moo_owf.farm.power import read_power_curve
from moo_owf.farm.site import Farm
from moo_owf.farm.sources import CurveSource, LayoutSource, Source, WeatherSource
from moo_owf.files.atomic import write_bytes
from moo_owf.jobs.registry import PROBLEMS, find_problem
from moo_owf.pricing.passed_over import keys_passed_over


def file_facts(options: argparse.Namespace) -> dict[str, Any]:
    """Read the file as what it holds. An option that is for another kind of file is refused."""
    keys = {key: value for source, _ in FILE_KINDS.values() for key, value in given_keys(options, source).items()}
    is_farm = options.kind == "farm" if options.kind else is_farm_file(options.file)
    if options.plot and not (is_farm and options.plot.suffix.lower() == ".png"):
        raise InputError(f"--plot {options.plot}: the plot is of a farm file's lives, and its name must end in .png")
    return _farm_facts(options, keys) if is_farm else _data_file_facts(options, keys)


def _farm_facts(options: argparse.Namespace, keys: dict[str, Any]) -> dict[str, Any]:
    for key in sorted(keys.keys() - {"file"}):
        kind, section = next((kind, at) for kind, (source, at) in FILE_KINDS.items() if key in source.model_fields)
        raise InputError(f"{_option(key)} is for a {kind.replace('_', ' ')} file; a farm file sets {section}.{key}")
    if options.rated_power_mw is not None:
        raise InputError("--rated-power-mw is for a power curve file; a farm file sets turbine.rated_power_mw")
    farm = load_farm(options.file)
    if options.plot:
        from moo_owf.farm.lives.plot import render_updates

        write_bytes(options.plot, render_updates(farm.posterior, farm.recorded))
    return {
        **farm_facts(farm),
        "problems": {name: _obstacle(farm, name) for name in PROBLEMS},
        "passed_over": {name: keys_passed_over(farm, name) for name in PROBLEMS},
    }


def _data_file_facts(options: argparse.Namespace, keys: dict[str, Any]) -> dict[str, Any]:
    fitting = [kind for kind, (source, _) in FILE_KINDS.items() if keys.keys() <= source.model_fields.keys()]
    rated = options.rated_power_mw
    kind = options.kind or ("power_curve" if rated is not None else fitting[0] if len(fitting) == 1 else None)
    kind = kind or kind_of(parse(Source, given_keys(options, Source), "weather"))
    source, section = FILE_KINDS[kind]
    for key in sorted(keys.keys() - source.model_fields.keys()):
        raise InputError(
            f"{_option(key)} does not apply to {options.file}, which is read as {kind.replace('_', ' ')}; see --kind"
        )
    if rated is not None and (kind != "power_curve" or not 0 < rated <= 100):
        raise InputError(f"--rated-power-mw {rated:g}: it is for a power curve, and must be above 0 and at most 100")
    if kind == "power_curve":
        curve = read_power_curve(parse(CurveSource, keys, section), rated_mw=rated)
        return {"kind": kind, **curve_facts(curve), "warnings": list(curve.warnings)}
    if kind == "layout":
        layout = read_layout(parse(LayoutSource, keys, section))
        return {"kind": kind, **layout_facts(layout), "warnings": list(layout.warnings)}
    return weather_file_facts(parse(WeatherSource, keys, section))


def _option(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _obstacle(farm: Farm, name: str) -> str | None:
    """Why the problem cannot be derived from the farm; None if it can."""
    definition = find_problem(name)
    try:
        parse(definition.instance_type, definition.load_derive()(farm), "problem")
    except InputError as error:
        return str(error).removeprefix(f"{farm.path}: ")
    return None
