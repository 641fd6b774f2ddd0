"""All jobs of a sweep as one dataset, with the swept keys as dimensions."""

import itertools
import json
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from moo_owf.core.checksum import checksum
from moo_owf.core.errors import InputError
from moo_owf.results.dataset import stored
from moo_owf.results.indicators import INDICATORS, compare
from moo_owf.results.judgement import Judgement, common_seed, is_simulated, read_judgement, reported_front
from moo_owf.results.manifest import JOB_FILE, SWEEP_FILE, JobManifest, SweepManifest, read_manifest
from moo_owf.results.store import RESULT_FILE, read_result

# Other arrays differ too much between jobs to be stacked; `load` on a job's folder has them.
_SHARED_DIMENSIONS = ("solution", "generation", "anytime")
_FACTS = ("seconds", "evaluations", "simulations", "search_evaluations", "search_simulations", "bound", "proven")
_ABSENT = {"status": "not run", "error": "", "folder": "", "solutions": 0, "problem_name": "", "algorithm_name": ""}

Index = tuple[int, ...]  # of a job, along the swept keys
Judge = Callable[[xr.Dataset, int], Judgement]  # called with a result and the sweep's report seed


def is_sweep(data: xr.Dataset) -> bool:
    """Whether a dataset came from `read_sweep`, and not from a single run."""
    return "swept" in data.attrs


def read_sweep(folder: Path, judge: Judge | None) -> xr.Dataset:
    """Stack the jobs in a sweep's folder by their swept keys. A job that failed or never ran gives NaN.

    A job that has not stored its judgement is given to `judge`. Without one, it is left out of the comparison.
    """
    if not (folder / SWEEP_FILE).is_file():
        raise InputError(f"{folder} is not the folder of a sweep: it has no {SWEEP_FILE}")
    manifest = read_manifest(SweepManifest, folder / SWEEP_FILE)
    keys, shape = list(manifest.swept), tuple(map(len, manifest.swept.values()))
    facts: dict[Index, dict[str, Any]] = {}
    results: dict[Index, xr.Dataset] = {}
    for file in sorted(folder.rglob(JOB_FILE)):
        job = read_manifest(JobManifest, file)
        if all(job.overrides.get(key) in values for key, values in manifest.swept.items()):
            index = tuple(values.index(job.overrides[key]) for key, values in manifest.swept.items())
            facts[index], result = _read_job(file.parent, job)
            if result is not None:
                results[index] = result

    data = xr.Dataset(coords={key: _coordinate(values) for key, values in manifest.swept.items()})
    for name, absent in {**_ABSENT, **dict.fromkeys(_FACTS, math.nan)}.items():
        column = np.full(shape, absent, dtype=object if isinstance(absent, str) else None)
        for index, known in facts.items():
            column[index] = known.get(name, absent)
        data[name] = (keys, column)
    added = _compared(results, {index: Path(facts[index]["folder"]) for index in results}, manifest, judge)
    _stack_variables(data, keys, shape, results)
    _stack_variables(data, keys, shape, added)
    for name, attrs in INDICATORS.items():
        data[f"front_{name}"] = data.get(f"front_{name}", (keys, np.full(shape, math.nan), attrs))
    data["rivals"] = data["rivals"].fillna(-1).astype(int) if added else (keys, np.full(shape, -1))
    data.attrs = {"swept": json.dumps(keys), "fixed": json.dumps(manifest.fixed)}
    data["headline"] = (keys, _texts(shape, {index: each.attrs["headline"] for index, each in results.items()}))
    data["searched"] = (keys, _texts(shape, {index: each.attrs["objectives"] for index, each in results.items()}))
    return data


def swept_keys(sweep: xr.Dataset) -> list[str]:
    """Those that a selection has left."""
    return [key for key in stored(sweep, "swept") if key in sweep.dims]


def each_job(sweep: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    """Each job's name and part of the dataset, without its padding."""
    keys = swept_keys(sweep)
    for index in itertools.product(*(range(sweep.sizes[key]) for key in keys)):
        job = sweep.isel(dict(zip(keys, index, strict=True)))
        name = ", ".join(f"{short_key(key)}={job[key].item()}" for key in keys)
        yield name, job.isel(solution=slice(int(job["solutions"])), missing_dims="ignore")


def short_key(key: str) -> str:
    """A swept key without its usual prefixes, for headings and legends."""
    return key.removeprefix("problem.").removeprefix("components.")


def unit_of(job: xr.Dataset, name: str) -> str:
    """The unit of a value in one job of a sweep, where jobs of different problems differ."""
    return str(job[f"{name}_units"].item() if f"{name}_units" in job else job[name].attrs.get("units", ""))


def _read_job(path: Path, job: JobManifest) -> tuple[dict[str, Any], xr.Dataset | None]:
    facts = {"status": "unfinished" if job.status == "running" else job.status, "error": job.error, "folder": str(path)}
    if job.status != "finished" and not (path / RESULT_FILE).exists():
        return facts, None
    try:
        result = read_result(path)
    except InputError as error:
        return {**facts, "status": "failed", "error": str(error)}, None
    names = {f"{key}_name": result.attrs[key] for key in ("problem", "algorithm")}
    return {
        **facts,
        **names,
        **{key: result.attrs.get(key, math.nan) for key in _FACTS},
        "solutions": result.sizes["solution"],
    }, result


def _coordinate(values: Sequence[str]) -> list[Any]:
    """Numbers and booleans where all values are, otherwise text."""
    if set(map(str.lower, values)) <= {"true", "false"}:
        return [value.lower() == "true" for value in values]
    for kind in (int, float):
        try:
            numbers = [kind(value) for value in values]
        except ValueError:
            continue
        # Hydra's range(0.1,0.4,0.1) gives 0.30000000000000004, which nobody would think of selecting.
        for each in (numbers if kind is int else _without_rounding_noise(numbers), numbers):
            if len(set(each)) == len(each):
                return each
    return [value[1:-1] if value[0] == value[-1] == "'" else value for value in values]


def _without_rounding_noise(numbers: Sequence[float]) -> list[float]:
    """Twelve significant digits. What a range leaves in place of 0 has none, so it is told by the other numbers."""
    noise = 1e-15 * max(map(abs, numbers))
    return [0.0 if abs(each) < noise and len(repr(each)) > 17 else float(f"{each:.12g}") for each in numbers]


def _texts(shape: Index, texts: Mapping[Index, str]) -> np.ndarray:
    column = np.full(shape, "", dtype=object)
    for index, text in texts.items():
        column[index] = text
    return column


def _stack_variables(data: xr.Dataset, keys: list[str], shape: Index, results: Mapping[Index, xr.Dataset]) -> None:
    found: dict[str, dict[Index, xr.Variable]] = {}
    for index, result in results.items():
        for name in result.data_vars:
            variable = result.variables[name]
            if variable.ndim <= 1 and set(variable.dims) <= set(_SHARED_DIMENSIONS):
                found.setdefault(str(name), {})[index] = variable
    parts = (data, *results.values())
    sizes = {dim: max(each.sizes.get(dim, 0) for each in parts) for dim in _SHARED_DIMENSIONS}
    data.coords.update({dim: np.arange(size) + (dim == "generation") for dim, size in sizes.items() if size})
    for name, variables in found.items():
        first = next(iter(variables.values()))
        is_text = first.dtype.kind in "OUT"
        inner = tuple(sizes[str(dim)] for dim in first.dims)
        column = np.full(shape + inner, "" if is_text else math.nan, dtype=object if is_text else float)
        for index, variable in variables.items():
            if variable.dims == first.dims:
                column[index + tuple(slice(size) for size in variable.shape)] = variable.values
        attrs = dict(first.attrs)
        units = {index: variable.attrs.get("units", "") for index, variable in variables.items()}
        if len(set(units.values())) > 1:
            attrs["units"] = f"see {name}_units"
            data[f"{name}_units"] = (keys, _texts(shape, units))
        data[f"solution_{name}" if name in data.variables else name] = ([*keys, *first.dims], column, attrs)


def _compared(
    results: Mapping[Index, xr.Dataset], folders: Mapping[Index, Path], sweep: SweepManifest, judge: Judge | None
) -> dict[Index, xr.Dataset]:
    """What comparing adds to each result. Only runs of one instance, objectives and constraints are rivals."""
    groups: dict[str, list[Index]] = {}
    for index, result in sorted(results.items()):
        if result.attrs["algorithm"] != "evaluate":
            task = [json.loads(result.attrs.get(key, "{}")) for key in ("instance", "objectives", "constraints")]
            groups.setdefault(checksum([result.attrs["problem"], task]), []).append(index)
    added = {}
    for number, indices in enumerate(groups.values()):
        judgements = {}
        for index in indices:
            result, folder = results[index], folders[index]
            seed = common_seed(sweep, result)
            if stored_one := read_judgement(folder, result, seed):
                judgements[index] = stored_one
            elif len(indices) == 1 and is_simulated(result):
                judgements[index] = Judgement([reported_front(result)])
            elif judge:
                try:
                    judgements[index] = judge(result, seed)
                except InputError as error:
                    warnings.warn(f"{folder} is left out of the comparison: {error}", stacklevel=1)
        if judgements:
            measures = compare([results[index] for index in judgements], list(judgements.values()))
            added.update({index: each.assign(rivals=number) for index, each in zip(judgements, measures, strict=True)})
    return added
