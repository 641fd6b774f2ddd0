"""What a weather file holds, whatever its format, before any of it is checked."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moo_owf.farm.sources import WeatherSource, setting
from moo_owf.farm.weather.channels import Channel

KM_PER_DEGREE = 111.195
_FAR_KM = 60


class Request(NamedTuple):
    """What a reader is asked for."""

    source: WeatherSource
    section: str  # the farm file's key for this source
    height_m: float
    position: tuple[float, float] | None  # latitude and longitude

    def key(self, name: str) -> str:
        return setting(self.section, name)


@dataclass(frozen=True)
class WeatherFile:
    """The times and the columns of one site, in the file's order."""

    name: str
    format: str
    channels: Sequence[Channel]
    seconds: np.ndarray  # since 1970
    values: Callable[[Channel], np.ndarray]  # in the file's unit, one for each of `seconds`
    place: Callable[[int], str]  # where a row stands, for messages
    details: dict[str, object]  # how times and position were understood
    warnings: Sequence[str]


def nearest_point(
    latitudes: np.ndarray, longitudes: np.ndarray, request: Request, name: str
) -> tuple[int, dict[str, object], list[str]]:
    """The grid point to read, its position, and warnings."""
    warnings, place = [], 0
    if request.position:
        latitude, longitude = request.position
        east = ((longitudes - longitude + 180) % 360 - 180) * np.cos(np.radians(latitude))
        distances = np.nan_to_num(KM_PER_DEGREE * np.hypot(latitudes - latitude, east), nan=np.inf)
        place = int(np.argmin(distances))
        if distances[place] > _FAR_KM:
            warnings.append(f"{name}: its nearest point lies {distances[place]:,.0f} km from the site.")
    elif len(latitudes) > 1:
        warnings.append(
            f"{name} has {len(latitudes):,} grid points, and the first was read: {latitudes[0]:g}, {longitudes[0]:g}. "
            f"Choose with {request.key('latitude')} and {request.key('longitude')}."
        )
    return place, {"latitude": float(latitudes[place]), "longitude": float(longitudes[place])}, warnings
