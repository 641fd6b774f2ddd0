"""What a weather file holds, whatever its format, before any of it is checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo_owf.farm.sources import WeatherSource, setting
from moo_owf.farm.weather.channels import Channel
from moo_owf.files.degrees import KM_PER_DEGREE

FAR_KM = 60
FARTHEST_STAND_IN_KM = 100


class Request(NamedTuple):
    """What a reader is asked for."""

    source: WeatherSource
    section: str  # the farm file's key for this source
    height_m: float
    position: tuple[float, float] | None  # latitude and longitude

    def key(self, name: str) -> str:
        return setting(self.section, name)

    def remedy(self, *keys: str) -> str:
        return self.source.remedy(self.section, *keys)


class Samples(NamedTuple):
    """One channel's values in the file's unit, one for each time."""

    values: np.ndarray
    warning: str | None = None  # if they are not from the point that was asked for


@dataclass(frozen=True)
class WeatherFile:
    """The times and the columns of one site, in the file's order."""

    name: str
    format: str
    channels: Sequence[Channel]  # without the columns of time and position
    seconds: np.ndarray  # since 1970
    samples: Callable[[Channel], Samples]
    location: Callable[[int], str]  # where a row stands, for messages
    details: dict[str, object]  # how times and position were understood
    warnings: Sequence[str]
    names: Sequence[str]  # of all columns, by the channels' `column`


class Points(NamedTuple):
    """The points of a grid, or a file's stations, and how far each is from the site."""

    latitudes: np.ndarray
    longitudes: np.ndarray
    km: np.ndarray  # from the site, or without one from the first point
    nearest: int

    @classmethod
    def around(cls, latitudes: np.ndarray, longitudes: np.ndarray, site: tuple[float, float] | None) -> "Points":
        latitude, longitude = site or (latitudes[0], longitudes[0])
        with np.errstate(invalid="ignore", over="ignore"):
            east = ((longitudes - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
            km = KM_PER_DEGREE * np.hypot(latitudes - latitude, east)
        km = np.where(np.isfinite(km), km, np.inf)
        return cls(latitudes, longitudes, km, int(np.argmin(km)))

    def details(self) -> dict[str, object]:
        north, east = float(self.latitudes[self.nearest]), float(self.longitudes[self.nearest])
        return {"latitude": north, "longitude": east} if np.isfinite([north, east]).all() else {}

    def warnings(self, request: Request, name: str) -> list[str]:
        if request.position and FAR_KM < self.km[self.nearest] < np.inf:
            return [f"{name}: its nearest point lies {self.km[self.nearest]:,.0f} km from the site."]
        if request.position is None and len(self.km) > 1:
            return [
                f"{name} has {len(self.km):,} grid points, and the first was read: {self._at(self.nearest)}. "
                f"Choose with {request.key('latitude')} and {request.key('longitude')}."
            ]
        return []

    def stand_in(self, has_values: np.ndarray) -> int | None:
        """The nearest point with values, for when the nearest of all is masked, as waves are over land."""
        km = np.where(has_values, self.km, np.inf)
        return int(np.argmin(km)) if km.min() <= FARTHEST_STAND_IN_KM else None

    def stand_in_warning(self, point: int, channel: Channel, name: str) -> str:
        return (
            f"{name}: {channel.name!r} has no values at {self._at(self.nearest)}, which may be on land. It was read at "
            f"the nearest point with values, {self._at(point)}, {self.km[point]:.0f} km away."
        )

    def _at(self, point: int) -> str:
        return f"{self.latitudes[point]:g}, {self.longitudes[point]:g}"
