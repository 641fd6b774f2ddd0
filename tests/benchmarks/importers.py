"""Imported WOMBAT projects against WOMBAT 0.13.5's own results, and how much of its libraries can be imported.

    python -m tests.benchmarks.importers [--library FOLDER] [--weather FILE] [bench_NAME ...]

FOLDER is the `library` that WOMBAT installs beside its package. FILE is ORBIT's example weather of 2010 and 2011, as a
CSV table of `datetime`, `windspeed` and `waveheight`. Without them, the cases that need them are passed over.
"""

import argparse
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from moo_owf.core.errors import InputError
from moo_owf.core.schema import parse
from moo_owf.files.structured import read_mapping
from moo_owf.importers.convert import import_farm
from moo_owf.importers.wombat.scenario import WOMBAT_KEYS
from moo_owf.simulation.decision import current_decision
from moo_owf.simulation.derive import from_farm
from moo_owf.simulation.instance import LogisticsInstance
from moo_owf.simulation.simulator import Simulator

CASES = Path(__file__).parents[1] / "importers"
LIFETIMES = 200
# Marks WOMBAT's results with one line added, by which a subassembly can fail again after a tow: in its
# `reset_system_operations`, each subassembly that is reset has its event `broken` succeed.
MENDED = " mended"
LIBRARY_CASES = {
    "dinwoodie_base": "code_comparison/dinwoodie/project/config/base.yaml",
    "dinwoodie_base_100pct_reduction": "code_comparison/dinwoodie/project/config/base_100pct_reduction.yaml",
    "dinwoodie_more_ctvs": "code_comparison/dinwoodie/project/config/more_ctvs.yaml",
    "dinwoodie_no_hlvs": "code_comparison/dinwoodie/project/config/no_hlvs.yaml",
    "iea26_requests": "code_comparison/iea26/project/config/requests.yaml",
    "default_osw_fixed": "default/project/config/base_osw_fixed.yaml",
}


def instance_of(config):
    with tempfile.TemporaryDirectory() as folder:
        return parse(LogisticsInstance, from_farm(import_farm(config, Path(folder) / "farm").farm))


def simulated(instance, lifetimes):
    return Simulator(instance).run(current_decision(instance), 0, lifetimes)


def with_repeated_weather(project, weather, scratch):
    """A copy of a project, with the rows of `weather` repeated hour by hour from 2010."""
    copy = shutil.copytree(project, scratch / project.name)
    rows, times = pd.read_csv(weather), pd.date_range("2010-01-01", "2017-12-31 23:00", freq="h")
    columns = {name: np.resize(rows[name], len(times)) for name in ("windspeed", "waveheight")}
    (copy / "weather").mkdir()
    pd.DataFrame({"datetime": times, **columns}).to_csv(copy / "weather" / "repeated.csv", index=False)
    return copy


def config_of(case, library, weather, scratch):
    if case in LIBRARY_CASES:
        return library and library / LIBRARY_CASES[case]
    project = CASES / "projects" / case.removesuffix(MENDED)
    return project if (project / "weather").is_dir() else weather and with_repeated_weather(project, weather, scratch)


def bench_agreement(library=None, weather=None):
    """Imported projects against WOMBAT, over the same years of weather. Each figure has its standard error."""
    for (case, years), rows in pd.read_csv(CASES / "wombat_results.csv").groupby(["case", "years"]):
        with tempfile.TemporaryDirectory() as scratch:
            if not (config := config_of(case, library, weather, Path(scratch))):
                continue
            instance = instance_of(config)
        # Lifetimes whose numbers are multiples of the record's years all begin in its first, as WOMBAT does.
        step = round(instance.years)
        yearly = simulated(instance.model_copy(update={"years": years}), range(0, LIFETIMES * step, step)).yearly()
        theirs, row = rows.set_index("quantity"), {"case": case, "years": years}
        for label, name, quantity, scale, total in (
            ("time %", "availability", "time_availability", 100, 1),
            ("energy %", "energy_availability", "energy_availability", 100, 1),
            ("vessels M", "vessel_cost", "vessel_cost", 1e-6, years),
        ):
            ours = scale * total * yearly[name]
            mean, error = scale * theirs.loc[quantity, ["mean", "standard_error"]]
            row[label] = f"{ours.mean():.2f} ± {ours.std(ddof=1) / LIFETIMES**0.5:.2f}"
            row[f"WOMBAT's {label}"] = f"{mean:.2f} ± {error:.2f}"
        yield row


def bench_libraries(library=None, weather=None):
    """Every config of WOMBAT's libraries, imported and run for two lifetimes, or refused with the reason."""
    outcomes = Counter()
    for config in sorted(library.glob("**/project/config/*.yaml")) if library else ():
        if not WOMBAT_KEYS & read_mapping(config).keys():
            continue
        try:
            outcome = (
                f"runs, with an availability of {simulated(instance_of(config), range(2)).availability.mean():.1%}"
            )
            outcomes["run"] += 1
        except InputError as error:
            outcome = str(error).replace(f"{library}/", "")
            outcomes["refused"] += 1
        yield {"config": f"{config.parents[2].name}/{config.stem}", "outcome": outcome}
    yield {"config": "all", "outcome": f"{outcomes['run']} of {outcomes.total()} import and run"}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--library", type=Path)
    parser.add_argument("--weather", type=Path)
    parser.add_argument("names", nargs="*", default=["bench_agreement", "bench_libraries"])
    options = parser.parse_args()
    for name in options.names:
        print(f"\n## {name}\n")
        for line in globals()[name](options.library, options.weather):
            print(" | ".join(f"{key}: {value}" for key, value in line.items()), flush=True)
