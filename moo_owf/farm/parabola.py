"""The shape of a power curve that is known only by its cut-in and rated speeds."""

import numpy as np


def share_of_rated_power(speed: np.ndarray, cut_in: float, rated: float) -> np.ndarray:
    """Equations 12-15 of Li et al.: the parabola through the cut-in point, the rated point, and the cubic law
    halfway between them. It dips below zero just above cut-in, and is clipped there. Cut-out is the caller's."""
    middle = (cut_in + rated) / 2
    parabola = np.polynomial.Polynomial.fit([cut_in, middle, rated], [0, (middle / rated) ** 3, 1], 2)
    return np.where(speed < rated, np.clip(parabola(speed), 0, 1), 1.0) * (speed >= cut_in)
