"""Decide how to maintain an offshore wind farm. The names in `__all__` are the whole public API."""

from typing import TYPE_CHECKING, Any

from moo_owf.core.errors import InputError
from moo_owf.core.version import VERSION

if TYPE_CHECKING:
    from moo_owf.api import choose, load, load_sweep, make_problem, plan, plot, solve, table

__all__ = ["InputError", "choose", "load", "load_sweep", "make_problem", "plan", "plot", "solve", "table"]
__version__ = VERSION


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without the numerical stack.
    if name in __all__:
        import moo_owf.api as api

        return getattr(api, name)
    raise AttributeError(f"module 'moo_owf' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
