"""Deadlines for the stages that follow the search."""

from contextlib import AbstractContextManager

from moo_owf.core.control import Control

_LIMIT_IF_NONE = 400


def after_search(share: float, least_seconds: float, control: Control) -> AbstractContextManager[None]:
    """A stage that follows the search gets a share of the time limit, so that a short run stays short."""
    return control.at_most(max(least_seconds, share * (control.time_limit or _LIMIT_IF_NONE)))
