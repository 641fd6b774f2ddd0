"""A farm's lives: as its file states them, as fitted to its records, or as those records update them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from moo_owf.core.errors import InputError, shorten, suggest
from moo_owf.core.units import DAYS_PER_MONTH, DAYS_PER_YEAR
from moo_owf.core.weibull import mean_life
from moo_owf.core.wording import listed
from moo_owf.farm.description import TURBINE, Component, Description
from moo_owf.farm.lives.content import UNNAMED, Lives, Records
from moo_owf.farm.lives.fit import few_failures_warning, fit_weibull
from moo_owf.farm.lives.prior import Evidence, Prior
from moo_owf.farm.site import Life
from moo_owf.files.unit_names import DURATIONS

_STATE_A_LIFE = "State a life for it, with a rate_spread, and the records update that."
_NOT_BY_CHANCE = 1e-6  # if a logbook's silence on a mode is less likely than this, it does not cover that mode


class FarmLives(NamedTuple):
    """The fields of `Farm` by these names."""

    lives: dict[str, Life]
    priors: dict[str, Prior]
    recorded: dict[str, Lives]


def farm_lives(description: Description, records: Records | None, warnings: list[str]) -> FarmLives:
    """The life of each component that has one.

    Parameters
    ----------
    description, records
        The farm file, and its records if it has any.
    warnings
        What was assumed or left unused is added to these.

    Returns
    -------
    The lives: the posterior's median where records bear on an uncertain one. Also what that was worked out from.
    """
    rows, spreads = {each.name: each for each in description.components}, description.uncertainty
    is_uncertain = spreads.leave_doubt(description.components)
    lives = {name: life for name, row in rows.items() if (life := _stated_life(row))}
    priors = {name: _prior(rows[name], life).with_spreads(rows[name], spreads) for name, life in lives.items()}
    if records is None:
        return FarmLives(lives, priors, {})
    wanted = [name for name, row in rows.items() if name not in lives and row.in_records is not False]
    if not wanted and not is_uncertain:
        warnings.append(
            f"{records.source} is not used without spreads, because every component states its own life. With the "
            "key uncertainty, it updates those."
        )
    if records.unit is None:
        message = f"{records.source} does not state the unit of its times. Set records.time_unit."
        if wanted or is_uncertain:
            raise InputError(message)
        warnings.append(message)
        return FarmLives(lives, priors, {})
    warnings += records.warnings
    days = DURATIONS[records.unit].factor
    names = _names_in(records, rows, wanted, warnings)
    for name in wanted:
        lives[name] = _fitted_life(records, names[name], name, days, warnings)
        priors[name] = _prior(rows[name], lives[name])._replace(fitted=True)
        if is_uncertain:
            priors[name] = priors[name].with_spreads(rows[name], spreads)
    if idle := [repr(name) for name in wanted if rows[name].rate_spread or rows[name].shape_spread]:
        warnings.append(f"components {listed(idle)}: a life that is fitted has the fit's error, and no spread.")
    recorded = {name: _in_years(records.by_component[own], days) for name, own in names.items()}
    silent = _silent_rows(records, [rows[name] for name in priors if name not in names], priors, warnings)
    if records.without_jobs:
        recorded |= dict.fromkeys(silent, _in_years(records.without_jobs, 1))
    for name in (*names, *silent):
        evidence = _evidence(priors[name], records, names.get(name), recorded.get(name))
        priors[name] = priors[name]._replace(evidence=evidence)
    priors = {name: priors[name] for name in rows if name in priors}
    return FarmLives(_updated(lives, priors) if is_uncertain else lives, priors, recorded)


def _stated_life(component: Component) -> Life | None:
    shape = component.weibull_shape or 1
    if component.failures_per_year:
        return _life_of(component.failures_per_year, shape)
    scales = (
        (component.weibull_scale_years, DAYS_PER_YEAR),
        (component.weibull_scale_months, DAYS_PER_MONTH),
        (component.weibull_scale_days, 1),
    )
    return next((Life(shape, scale * days) for scale, days in scales if scale), None)


def _life_of(rate: float, shape: float) -> Life:
    return Life(shape, DAYS_PER_YEAR / rate / mean_life(1, shape))


def _prior(row: Component, life: Life) -> Prior:
    mean_years = mean_life(life.scale_days, life.shape) / DAYS_PER_YEAR
    return Prior(row.name, row.failures_per_year or 1 / mean_years, life.shape)


def _in_years(lives: Lives, days: float) -> Lives:
    return Lives(lives.time * days / DAYS_PER_YEAR, lives.failed, lives.entry * days / DAYS_PER_YEAR)


def _names_in(
    records: Records, rows: Mapping[str, Component], wanted: list[str], warnings: list[str]
) -> dict[str, str]:
    """What the records call each component that they name."""
    spellings = {name.casefold(): name for name in records.by_component}
    usable = [name for name, row in rows.items() if row.in_records is not False]
    if list(spellings) == [UNNAMED]:
        meant = wanted or [name for name in usable if rows[name].in_records] or usable
        if len(meant) == 1:
            spellings = {meant[0].casefold(): spellings[UNNAMED]}
        elif not wanted:
            warnings.append(f"{records.source} names no component. Give the one that it is about in_records: true.")
    known = {name.casefold() for name in rows} | {UNNAMED}
    if strangers := [name for name in records.by_component if name.casefold() not in known]:
        warnings.append(f"{records.source}: rows of {shorten(strangers, 200)} match no component, and are not used.")
    names = {name: spellings[name.casefold()] for name in usable if name.casefold() in spellings}
    for name in wanted:
        if name not in names:
            raise InputError(
                f"components.{name} states no life, and the column component of {records.source} does not name it. "
                + suggest(name, set(records.by_component) - {UNNAMED})
            )
    if records.upkeep and (plant := [name for name in names if rows[name].asset != TURBINE and name not in wanted]):
        warnings.append(
            f"{records.source} is read as a logbook of turbines, so it says nothing of the plant's "
            f"{listed([repr(name) for name in plant])}. Records that list lives do."
        )
        return {name: own for name, own in names.items() if name not in plant}
    return names


def _fitted_life(records: Records, own_name: str, name: str, days: float, warnings: list[str]) -> Life:
    label = f"{records.source}: {name!r}"
    try:
        fit = fit_weibull(records.by_component[own_name], label)
    except InputError as error:
        raise InputError(f"{error}. {_STATE_A_LIFE}") from None
    warnings += [f"{text} {_STATE_A_LIFE}" for text in few_failures_warning(fit, label)]
    return Life(fit.shape, fit.scale * days, fit.failures)


def _silent_rows(
    records: Records, unnamed: list[Component], priors: Mapping[str, Prior], warnings: list[str]
) -> list[str]:
    """The components that a logbook covers without naming them, because they had no job.

    Many logs hold only some kinds of job. If one plainly does, its silence counts only where a row says so.
    """
    if not records.upkeep or UNNAMED in records.upkeep:
        return []
    from moo_owf.farm.lives.history import Forecast

    parts = [row for row in unnamed if row.asset == TURBINE]
    lives = records.without_jobs and _in_years(records.without_jobs, 1)
    asked = [priors[row.name] for row in parts if row.in_records is None]
    asked = [prior._replace(evidence=found) for prior in asked if (found := _evidence(prior, records, None, lives))]
    names = listed([repr(prior.name) for prior in asked], 5)
    if any(Forecast(prior).at_most(0) < _NOT_BY_CHANCE for prior in asked):
        warnings.append(
            f"{records.source} has no job on {names}, which can hardly be chance, so it is taken not to cover them. "
            "Give in_records: true to a component that it does cover."
        )
        return [row.name for row in parts if row.in_records]
    if asked:
        warnings.append(
            f"{records.source} has no job on {names}, which counts as time without a failure. Give in_records: false "
            "to a component that it does not cover."
        )
    return [row.name for row in parts if row.in_records is not False]


def _evidence(prior: Prior, records: Records, own_name: str | None, lives: Lives | None) -> Evidence | None:
    at_random = prior.shape == 1 and not prior.fitted
    evidence = Evidence.of(lives, at_random) if lives else None
    if not (at_random and records.upkeep):
        return evidence
    # A logbook leaves out lives whose beginning is unknown. Faults at random need no ages, so theirs count too.
    upkeep = records.upkeep[own_name] if own_name else None
    failures = upkeep.corrective_jobs if upkeep else 0
    years = upkeep.turbine_years if upkeep else max(each.turbine_years for each in records.upkeep.values())
    is_complete = evidence and evidence.failures >= failures
    return evidence if is_complete or not years else Evidence(failures=failures, years=years)


def _updated(lives: Mapping[str, Life], priors: Mapping[str, Prior]) -> dict[str, Life]:
    from moo_owf.farm.lives.posterior import posterior_of  # certain lives need no SciPy

    posterior, updated = posterior_of(tuple(priors.values())), dict(lives)
    for index, name in enumerate(priors):
        if posterior.is_updated(index):
            median = _life_of(*np.median(posterior.sample(index), axis=1).tolist())
            updated[name] = median._replace(fitted_failures=lives[name].fitted_failures)
    return updated
