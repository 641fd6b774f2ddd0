"""The uncertainties of section 4 of Li et al. The defaults add none."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from moo_owf.core.component import WeibullShape
from moo_owf.core.schema import NonNegative, Parameters, Positive, Share

_KEYS_OF_DISTRIBUTION = {
    "weibull": ("lowest_shape", "highest_shape"),
    "uniform": ("half_width",),
    "normal": ("deviation_days",),
}


class Lives(Parameters):
    """Replaces every component's life distribution, keeping its mean."""

    distribution: Literal["weibull", "uniform", "normal"]
    lowest_shape: WeibullShape | None = None
    highest_shape: WeibullShape | None = None
    half_width: Annotated[Share, Field(gt=0)] | None = None  # as a share of the mean
    deviation_days: Positive | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for distribution, keys in _KEYS_OF_DISTRIBUTION.items():
            for key in keys:
                value = getattr(self, key)
                if value is None and distribution == self.distribution:
                    raise ValueError(f"{distribution} lives need {key}")
                if value is not None and distribution != self.distribution:
                    raise ValueError(f"{key}={value} does not apply to {self.distribution} lives")
        if (self.lowest_shape or 0) > (self.highest_shape or 0):
            raise ValueError(f"lowest_shape={self.lowest_shape} is above highest_shape={self.highest_shape}")
        return self


class Prediction(Parameters):
    """With P the share of life left, the error is Normal(mean + mean_slope P, (deviation + deviation_slope P)^2)
    with a random sign. The paper's symbols are mu_a, a_p, delta_a and a_s."""

    mean: Share = 0
    mean_slope: Share = 0
    deviation: Share = 0
    deviation_slope: Share = 0


class Quality(Parameters):
    """The age factor of a major repair (theta) is Beta distributed, with its level's factor as the mean."""

    variance: NonNegative = 0


class Effort(Parameters):
    """The exponents of a major repair's cost and time (eta_c, eta_t) are normal, drawn for each repair."""

    cost_exponent_deviation: Share = 0
    time_exponent_deviation: Share = 0


class Uncertainty(Parameters):
    """The four kinds of doubt, which combine freely: lives, predictions, and a repair's quality and effort."""

    lives: Lives | None = None
    prediction: Prediction = Prediction()
    quality: Quality = Quality()
    effort: Effort = Effort()
