"""The jobs of a sweep that compare, and their ranks and rank tests over seeds."""

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from moo_owf.results.selection import sign_of
from moo_owf.results.sweep import each_job, short_key, swept_keys
from moo_owf.results.views import TableView

SIGNIFICANCE = 0.05
_SEED_KEYS = ("seed", "report_seed")
_DIGITS = 10  # beyond which equal fronts differ by rounding alone


@dataclass(frozen=True)
class Rivals:
    """The runs of one instance with the same objectives and constraints."""

    keys: dict[str, Any]  # the swept values that tell them from other such groups
    objectives: list[str]
    settings: dict[str, list[xr.Dataset]]  # the jobs, a seed each, by the rest of what was swept

    @property
    def jobs(self) -> list[xr.Dataset]:
        return [job for jobs in self.settings.values() for job in jobs]


def rivals_in(sweep: xr.Dataset) -> list[Rivals]:
    """The groups of a sweep's judged jobs, in its order."""
    keys = swept_keys(sweep)
    groups: dict[int, list[xr.Dataset]] = {}
    for _, job in each_job(sweep):
        if job["rivals"] >= 0:
            groups.setdefault(int(job["rivals"]), []).append(job)
    everywhere = differing([job for jobs in groups.values() for job in jobs], keys)
    found = []
    for jobs in groups.values():
        within = differing(jobs, keys)
        shared = {key: jobs[0][key].item() for key in everywhere if key not in within and key not in _SEED_KEYS}
        settings = grouped(jobs, [key for key in within if key not in _SEED_KEYS])
        found.append(Rivals(shared, json.loads(jobs[0]["searched"].item()), settings))
    return found


def differing(jobs: Sequence[xr.Dataset], keys: Sequence[str]) -> list[str]:
    """Those of the swept keys in which the jobs differ."""
    return [key for key in keys if len({job[key].item() for job in jobs}) > 1]


def grouped(jobs: Sequence[xr.Dataset], keys: Sequence[str]) -> dict[str, list[xr.Dataset]]:
    """Jobs by their values of those of `keys` in which they differ."""
    keys = differing(jobs, keys)
    groups: dict[str, list[xr.Dataset]] = {}
    for job in jobs:
        groups.setdefault(name_of({key: job[key].item() for key in keys}), []).append(job)
    return groups


def name_of(values: dict[str, Any]) -> str:
    """Swept values as a legend or table names them. An algorithm or problem goes by its name alone."""
    named = ("algorithm", "problem", "benchmark")
    return ", ".join(str(value) if key in named else f"{short_key(key)}={value}" for key, value in values.items())


def holm(p_values: Sequence[float]) -> np.ndarray:
    """Holm's step-down correction: the k-th least of m is multiplied by m - k + 1, and none falls below an earlier."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return corrected.clip(max=1)


def _samples(sweep: xr.Dataset) -> Iterator[tuple[dict[str, Any], pd.DataFrame, int]]:
    """For each group and indicator: the head of its rows, its values by seed and setting, and its sign.

    Only the seeds that every setting has finished are used. A run without a feasible solution is infinitely bad.
    """
    for rivals in rivals_in(sweep):
        first = rivals.jobs[0]
        signs = {"hypervolume": -1, "igd_plus": 1}
        if len(rivals.objectives) == 1:
            signs = {"best": sign_of(first[rivals.objectives[0]])}
        for indicator, sign in signs.items():
            by_setting = {
                name: {
                    job["seed"].item(): job[f"front_{indicator}"].item() for job in jobs if job["status"] == "finished"
                }
                for name, jobs in rivals.settings.items()
            }
            seeds = sorted(set.intersection(*map(set, by_setting.values())))
            if len(seeds) > 1 and len(by_setting) > 1:
                values = pd.DataFrame(by_setting).loc[seeds].fillna(sign * math.inf)
                yield {**rivals.keys, "indicator": indicator}, values, sign


def _losses(values: pd.DataFrame, sign: int) -> pd.DataFrame:
    """The values as finite numbers of which less is better, free of rounding noise."""
    size = np.abs(values.to_numpy()[np.isfinite(values)]).max(initial=0) or 1
    return (sign * values / size).round(_DIGITS).clip(upper=10)


def ranks_table(sweep: xr.Dataset) -> pd.DataFrame:
    """A row for each setting and indicator: its median and range over the seeds, and its mean rank from 1."""
    rows = []
    for head, values, sign in _samples(sweep):
        ranks = _losses(values, sign).rank(axis="columns").mean()
        for name in ranks.sort_values(kind="stable").index:
            best, worst = sorted((values[name].min(), values[name].max()), key=lambda each: sign * each)
            spread = {"median": np.median(values[name]), "best": best, "worst": worst}
            rows.append({**head, "setting": name, "seeds": len(values), **spread, "mean_rank": ranks[name]})
    return pd.DataFrame(rows)


def tests_table(sweep: xr.Dataset) -> pd.DataFrame:
    """A row for each pair of settings and indicator, with Wilcoxon's signed-rank test on their seeds.

    Holm's correction covers the pairs of one instance and indicator. Friedman's test is on all those settings at once.
    """
    from scipy import stats

    rows = []
    for head, values, sign in _samples(sweep):
        losses = _losses(values, sign)
        friedman = math.nan
        if losses.shape[1] > 2:
            all_tied = (losses.nunique(axis="columns") == 1).all()
            friedman = 1.0 if all_tied else stats.friedmanchisquare(*losses.to_numpy().T).pvalue
        pairs = list(itertools.combinations(losses, 2))
        leads = [(losses[second] - losses[first]).round(_DIGITS).to_numpy() for first, second in pairs]
        leads = [lead[lead != 0] for lead in leads]
        p_values = [stats.wilcoxon(lead).pvalue if len(lead) > 1 else 1.0 for lead in leads]
        for pair, lead, p_value, corrected in zip(pairs, leads, p_values, holm(p_values), strict=True):
            ahead = pair[0] if np.sign(lead) @ stats.rankdata(abs(lead)) > 0 else pair[1]
            rows.append(
                {
                    **head,
                    **dict(zip(("first", "second"), pair, strict=True)),
                    "seeds": len(values),
                    "wins": int((lead > 0).sum()),
                    "losses": int((lead < 0).sum()),
                    "p_value": p_value,
                    "p_holm": corrected,
                    "better": ahead if corrected < SIGNIFICANCE else "",
                    "p_friedman": friedman,
                }
            )
    return pd.DataFrame(rows)


def _has_samples(sweep: xr.Dataset) -> bool:
    return "seed" in swept_keys(sweep) and next(_samples(sweep), None) is not None


RANKS = TableView(
    "ranks",
    "The settings by their mean rank over the seeds. tests.csv says which differ.",
    ranks_table,
    _has_samples,
    in_terminal=True,
)
TESTS = TableView("tests", "Rank tests between the settings.", tests_table, _has_samples)
