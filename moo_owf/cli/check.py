"""`check FILE`: show how a farm file, or one of the data files that go with it, is understood."""

import contextlib
import json
import re
from pathlib import Path
from typing import Any

from moo_owf.cli.file_options import file_parser, given_keys, print_warnings
from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.farm.description import Description
from moo_owf.farm.facts import curve_facts, farm_facts, layout_facts, weather_file_facts
from moo_owf.farm.layout import axis_of, read_layout
from moo_owf.farm.load import load_farm
from moo_owf.farm.power import is_power_column, read_power_curve
from moo_owf.farm.site import Farm
from moo_owf.farm.sources import CurveSource, LayoutSource, WeatherSource
from moo_owf.farm.weather.table import NoDatesError
from moo_owf.files.text import MEGABYTE, read_text
from moo_owf.jobs.registry import PROBLEMS, find_problem

_SMALL_FILE = 4 * MEGABYTE


def main(arguments: list[str]) -> int:
    """Print the facts of the file that `arguments` name, and return the exit status."""
    description = "Show how a farm file, a weather file, a power curve or a layout is understood."
    parser = file_parser("check", description, "the file", WeatherSource)
    options = parser.parse_args(arguments)
    keys = given_keys(options, WeatherSource)
    if not _is_farm(options.file):
        facts = _data_file_facts(keys)
    elif extra := sorted(keys.keys() - {"file"}):
        raise InputError(f"--{extra[0].replace('_', '-')} is for a weather file; a farm file sets weather.{extra[0]}")
    else:
        farm = load_farm(options.file)
        facts = {**farm_facts(farm), "problems": {name: _obstacle(farm, name) for name in PROBLEMS}}
    if options.json:
        print(json.dumps(facts, indent=1))
    else:
        from moo_owf.cli.check_text import show

        show(facts)
    print_warnings(facts["warnings"])
    return 0


def _is_farm(path: Path) -> bool:
    if path.is_dir() or {".yaml", ".yml", ".json"} & {suffix.lower() for suffix in path.suffixes}:
        return True
    with contextlib.suppress(InputError):
        keys = set(re.findall(r"^(\w+):", read_text(path, _SMALL_FILE), re.MULTILINE))
        return len(keys & Description.model_fields.keys()) > 2
    return False


def _data_file_facts(keys: dict[str, Any]) -> dict[str, Any]:
    source = parse(WeatherSource, keys, "weather")
    try:
        return weather_file_facts(source)
    except NoDatesError as error:
        if any(map(is_power_column, error.columns)):
            curve = read_power_curve(parse(CurveSource, keys, "turbine.power_curve"))
            return {"kind": "power_curve", **curve_facts(curve), "warnings": list(curve.warnings)}
        if any(map(axis_of, error.columns)):
            layout = read_layout(parse(LayoutSource, keys, "layout"))
            return {"kind": "layout", **layout_facts(layout), "warnings": list(layout.warnings)}
        raise


def _obstacle(farm: Farm, name: str) -> str | None:
    """Why the problem cannot be derived from the farm; None if it can."""
    definition = find_problem(name)
    try:
        parse(definition.instance_type, definition.load_derive()(farm), "problem")
    except InputError as error:
        return str(error).removeprefix(f"{farm.path}: ")
    return None
