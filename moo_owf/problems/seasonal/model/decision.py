"""A policy as users read and give it, and the checks that it fits its instance."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from moo_owf.core.errors import InputError, suggest
from moo_owf.core.schema import Count, Index, Name, Parameters, parse
from moo_owf.problems.seasonal.model.instance import MAX_AGE, SeasonalInstance

Age = Annotated[Count, Field(le=MAX_AGE)]


class Decision(Parameters):
    """Each table has a row for each component, by name. An empty row of blocks or ages runs it to failure."""

    # By period of the year or the cycle: how long a component must have been broken to be repaired in it.
    # Left out, the best repairs are found.
    waits: dict[Name, tuple[Index, ...]] | None = None


class BlockDecision(Decision):
    """`brp`: the periods in which each component is replaced, whatever its age."""

    blocks: dict[Name, tuple[Count, ...]]  # periods of the cycle, from 1


class ModifiedBlockDecision(BlockDecision):
    """`mbrp`: blocks that pass over a component below their critical age."""

    critical_ages: dict[Name, tuple[Age, ...]]  # one for each block; a younger component is passed over


class AgeDecision(Decision):
    """`arp`: the age from which each component is replaced in each period, or a policy on the joint state."""

    critical_ages: dict[Name, tuple[Age | None, ...]] | None = (
        None  # by period of the year or the cycle; null for never
    )
    # In place of critical ages: the best policy on the joint state that gives preventive work to these components.
    joint: tuple[Name, ...] | None = None


def parse_blocks(instance: SeasonalInstance, raw: Any, key: str) -> BlockDecision:
    """Check a decision of `brp`.

    Parameters
    ----------
    instance
        The instance that the decision must fit.
    raw
        The decision as plain data.
    key
        Its name in messages.

    Returns
    -------
    Blocks within the cycle for every component. Bad input raises `InputError`.
    """
    decision = parse(BlockDecision, raw, key)
    _check_blocks(instance, decision, key)
    return decision


def parse_modified_blocks(instance: SeasonalInstance, raw: Any, key: str) -> ModifiedBlockDecision:
    """Check a decision of `mbrp`.

    Parameters
    ----------
    instance
        The instance that the decision must fit.
    raw
        The decision as plain data.
    key
        Its name in messages.

    Returns
    -------
    Blocks, each with a critical age of at most the gap since the block before. Bad input raises `InputError`.
    """
    decision = parse(ModifiedBlockDecision, raw, key)
    _check_blocks(instance, decision, key)
    _check_rows(instance, decision.critical_ages, f"{key}.critical_ages")
    for name, ages in decision.critical_ages.items():
        blocks, where = decision.blocks[name], f"{key}.critical_ages.{name}"
        if len(ages) != len(blocks):
            raise InputError(f"{where} has {len(ages)} values; give one for each of its {len(blocks)} blocks")
        for block, age in zip(blocks, ages, strict=True):
            gap = min((block - other - 1) % instance.cycle_periods + 1 for other in blocks)
            if age > gap:
                raise InputError(f"{where}: {age} in period {block} must be at most {gap}, the gap since a block")
    return decision


def parse_ages(instance: SeasonalInstance, raw: Any, key: str) -> AgeDecision:
    """Check a decision of `arp`.

    Parameters
    ----------
    instance
        The instance that the decision must fit.
    raw
        The decision as plain data.
    key
        Its name in messages.

    Returns
    -------
    Critical ages for every component, or the components of a joint policy. Bad input raises `InputError`.
    """
    decision = parse(AgeDecision, raw, key)
    if decision.joint is not None and decision.critical_ages is None and decision.waits is None:
        _check_names(instance, decision.joint, f"{key}.joint")
        maintained = list(decision.joint)
    elif decision.joint is None and decision.critical_ages is not None:
        _check_rows(instance, decision.critical_ages, f"{key}.critical_ages")
        _check_waits(instance, decision, key)
        for name, ages in decision.critical_ages.items():
            _check_ages(instance, ages, f"{key}.critical_ages.{name}")
        maintained = [name for name, ages in decision.critical_ages.items() if any(ages)]
    else:
        raise InputError(f"{key}: give either critical_ages, with waits if you like, or joint alone")
    if instance.max_age is not None:
        _check_maintained(instance, maintained, key)
    return decision


def _check_length(instance: SeasonalInstance, row: Sequence[Any], key: str) -> None:
    if len(row) not in (instance.periods_per_year, instance.cycle_periods):
        cycle = f", or of the cycle's {instance.cycle_periods}" if instance.cycle_years > 1 else ""
        raise InputError(
            f"{key} has {len(row)} values; give one for each of periods_per_year={instance.periods_per_year}{cycle}"
            ", or change problem.cycle_years"
        )


def _check_ages(instance: SeasonalInstance, ages: Sequence[int | None], key: str) -> None:
    if ages:
        _check_length(instance, ages, key)
    late = [age for age in ages if age and instance.max_age and age > instance.max_age]
    if late:
        raise InputError(f"{key}: {late[0]} is beyond problem.max_age={instance.max_age}")


def _check_blocks(instance: SeasonalInstance, decision: BlockDecision, key: str) -> None:
    _check_rows(instance, decision.blocks, f"{key}.blocks")
    _check_waits(instance, decision, key)
    _check_maintained(instance, [name for name, blocks in decision.blocks.items() if blocks], key)
    for name, blocks in decision.blocks.items():
        if max(blocks, default=0) > instance.cycle_periods:
            raise InputError(
                f"{key}.blocks.{name}: period {max(blocks)} lies beyond the cycle of {instance.cycle_periods} "
                "periods; see problem.cycle_years"
            )
        closed = instance.components[instance.names.index(name)].closed_periods
        if barred := [block for block in blocks if (block - 1) % instance.periods_per_year + 1 in closed]:
            raise InputError(
                f"{key}.blocks.{name}: no work can be done in period {barred[0]}, as closed_periods={list(closed)} "
                "in each year; move that block"
            )
        if len(set(blocks)) < len(blocks):
            raise InputError(f"{key}.blocks.{name}={list(blocks)} names a period twice")


def _check_waits(instance: SeasonalInstance, decision: Decision, key: str) -> None:
    if decision.waits is None:
        return
    _check_rows(instance, decision.waits, f"{key}.waits")
    for name, waits in decision.waits.items():
        _check_length(instance, waits, f"{key}.waits.{name}")
        if max(waits) > instance.max_wait:
            raise InputError(f"{key}.waits.{name}: {max(waits)} is beyond problem.max_wait={instance.max_wait}")


def _check_maintained(instance: SeasonalInstance, maintained: Sequence[str], key: str) -> None:
    left = [name for name in instance.names if name not in maintained]
    if left and not instance.allow_run_to_failure:
        raise InputError(f"{key} runs {left[0]!r} to failure, but problem.allow_run_to_failure is false")


def _check_rows(instance: SeasonalInstance, table: Mapping[str, Any], key: str) -> None:
    _check_names(instance, list(table), key)
    for name in instance.names:
        if name not in table:
            raise InputError(f"{key}.{name} is missing; each component needs a row")


def _check_names(instance: SeasonalInstance, names: Sequence[str], key: str) -> None:
    known = set(instance.names)
    for name in names:
        if name not in known:
            raise InputError(f"{key}: {name!r} is not a component. {suggest(name, known)}")
