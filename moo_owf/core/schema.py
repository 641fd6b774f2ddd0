"""Frozen parameters that check themselves, and short messages when they fail."""

import typing
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from moo_owf.core.errors import InputError, shorten, suggest

_MOST_ERRORS_SHOWN = 4


def _refuse_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _as_name(value: Any) -> Any:
    return str(value).strip() if isinstance(value, int | str) and not isinstance(value, bool) else value


def _twelve(values: tuple[Any, ...]) -> tuple[Any, ...]:
    if len(values) != 12:
        raise ValueError(f"must be one number, or twelve from January, but has {len(values)}")
    return values


# For tuple fields: a single value stands for a list of one, or for all twelve months.
ONE_OR_MORE = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,))
EVERY_MONTH = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else (value,) * 12)
TWELVE = AfterValidator(_twelve)

Real = Annotated[float, BeforeValidator(_refuse_boolean)]
Integer = Annotated[int, BeforeValidator(_refuse_boolean)]
Positive = Annotated[Real, Field(gt=0, le=1e15)]
NonNegative = Annotated[Real, Field(ge=0, le=1e15)]
Share = Annotated[Real, Field(ge=0, le=1)]
Count = Annotated[Integer, Field(ge=1)]
Index = Annotated[Integer, Field(ge=0)]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00]*$"), BeforeValidator(_as_name)]


class Parameters(BaseModel):
    """Base of every instance, decision and setting: frozen, finite and without unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


P = TypeVar("P", bound=BaseModel)


def parse(model: type[P], data: object, prefix: str = "", source: str = "") -> P:
    """Check data against a model.

    Parameters
    ----------
    model
        The class to build.
    data
        Plain data, as read from a file or a config.
    prefix, source
        The key under which the data stands and the file that it came from, for messages.

    Returns
    -------
    The frozen parameters. Otherwise an `InputError` names the first few errors, each by its key and value.
    """
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        errors = _root_errors(failure.errors())
        lines = list(dict.fromkeys(_describe(model, error, prefix) for error in errors))
        if len(lines) > _MOST_ERRORS_SHOWN:
            lines[_MOST_ERRORS_SHOWN:] = [f"... and {len(lines) - _MOST_ERRORS_SHOWN} more"]
        raise InputError("\n".join(f"{source}: {line}" if source else line for line in lines)) from None


def require_unique(names: Sequence[str], key: str) -> None:
    """For use in validators: refuse a name that stands twice."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            raise ValueError(f"{key} has the name {name!r} twice; give each its own")
        seen.add(name)


def _root_errors(errors: Sequence[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    """Drop 'too short' where it only follows from a bad item, and put unknown keys first."""
    parents = {error["loc"][:end] for error in errors for end in range(len(error["loc"]))}
    kept = [error for error in errors if not (error["type"] == "too_short" and error["loc"] in parents)]
    return sorted(kept, key=lambda error: error["type"] != "extra_forbidden")


def _describe(model: type[BaseModel], error: Mapping[str, Any], prefix: str) -> str:
    # A union adds the name of the tried branch to the location; keys are identifiers or positions.
    steps = [str(step) for step in error["loc"] if not any(mark in str(step) for mark in "[(")]
    key = ".".join([prefix, *steps] if prefix else steps)
    if error["type"] == "extra_forbidden":
        known = _keys_beside(model, steps[:-1])
        return f"{key}={shorten(error['input'])}: unknown key. {suggest(str(error['loc'][-1]), known)}"
    if error["type"] == "missing":
        return f"{key} is missing"
    reason = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
    reason = reason.replace("Tuple should", "must").replace(" after validation", "")
    reason = reason.replace("valid tuple", "list")
    if error["type"] == "model_type":
        reason = "must be a mapping of keys to values"
    elif error["type"] == "value_error" and isinstance(error["input"], Mapping | BaseModel):
        return f"{key}: {reason}" if key else reason
    return f"{key or 'the content'}={shorten(error['input'])}: {reason}"


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models_in(argument)


def _keys_beside(model: type[BaseModel], steps: Sequence[str]) -> set[str]:
    models = [model]
    for step in steps:
        fields = [each.model_fields[step] for each in models if step in each.model_fields]
        if fields:
            models = [inner for field in fields for inner in _models_in(field.annotation)]
    return {name for each in models for name in each.model_fields}
