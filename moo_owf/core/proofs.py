"""The one decision whether a solution is proven optimal."""

import math


def gap_is_closed(lower: float, upper: float, tolerance: float) -> bool:
    """Whether two bounds on an optimum meet.

    Parameters
    ----------
    lower, upper
        When minimising, the proven bound and the best solution's cost. When maximising, the best solution's
        profit and the proven bound.
    tolerance
        The rounding error of the two figures, in their unit. It is never an accepted gap.

    Returns
    -------
    False as well if either figure is NaN, or if there is no solution or no bound yet.
    """
    return bool(upper < math.inf and lower > -math.inf and lower >= upper - tolerance)
