"""The points of a GeoJSON file as a table: their coordinates, and then their properties.

Reference: RFC 7946. Its older form, which names another coordinate system under `crs`, is read too.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from moo_owf.core.errors import InputError, shorten
from moo_owf.files.structured import parse_json
from moo_owf.files.tables import Table, table_from_rows
from moo_owf.files.text import MEGABYTE, decode

MAX_GEOJSON_BYTES = 20 * MEGABYTE
_EQUATOR_RADIUS_M = 6_378_137
# Mercator's metres are stretched, by 1.7 in the North Sea. By EPSG or ESRI code: its earth's eccentricity, squared.
_MERCATORS = {"3857|3785|900913|102100|102113": 0, "3395|54004": 0.00669438}
_NAME = re.compile("name|id|label", re.I)
_UTM = r"\b(32[67]|258|230|269)[0-9]{2}\b"


def is_geojson(data: bytes) -> bool:
    """Whether the content is meant for a JSON object that holds features, even if a comment spoils it."""
    start = data[:MEGABYTE].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith((b"{", b"//", b"/*", b"```")) and bool(
        re.search(rb'"type"\s*:\s*"(Feature(Collection)?|MultiPoint)"', start)
    )


def geojson_table(data: bytes, source: str, encoding: str | None = None) -> Table:
    """A row for each point. Lines and areas, such as cables and the site's boundary, are left out with a warning."""
    if len(data) > MAX_GEOJSON_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_GEOJSON_BYTES // MEGABYTE} MB for GeoJSON")
    content = parse_json(decode(data, source, encoding), source)
    features = content.get("features", [content]) if isinstance(content, dict) else None
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise InputError(f"{source} is not GeoJSON: its features must be a list of objects")
    by_feature = [list(_points(each, number, source)) for number, each in enumerate(features, 1)]
    points = [point for each in by_feature for point in each]
    if not points:
        raise InputError(f"{source} has no Point features; export the turbines' positions as points")
    system, warnings = shorten(content.get("crs", ""), 1000), []
    if others := by_feature.count([]):
        warnings.append(f"{source}: features that are no points are left out ({others:,}).")
    pairs, axes = [point[:2] for point in points], ("longitude", "latitude")
    if degrees := from_mercator(system, pairs):
        pairs = degrees
    elif any(abs(east) > 360 or abs(north) > 90 for east, north in pairs):
        axes = "x", "y"
        if "crs" in content and not re.search(_UTM, system):
            warnings.append(
                f"{source}: its crs, {shorten(content['crs'], 100)}, is taken to be true to scale; "
                "if it is not, export the points in WGS 84."
            )
    positions = (dict(zip(axes, pair, strict=True)) for pair in pairs)
    # One at a time, so that the limits stop a MultiPoint before all its points have a copy of its properties.
    rows = (position | point[2] | position for position, point in zip(positions, points, strict=True))
    return replace(table_from_rows(rows, source), warnings=tuple(warnings))


def from_mercator(crs: str, pairs: Sequence[tuple[float, float]]) -> list[tuple[float, float]] | None:
    """Longitudes and latitudes from metres east and north, or None if `crs` names no Mercator projection."""
    for codes, eccentricity_squared in _MERCATORS.items():
        if re.search(rf"\b({codes})\b", crs):
            east, north = np.array(pairs, float).T / _EQUATOR_RADIUS_M
            conformal = np.arcsin(np.tanh(north))
            latitude = conformal + eccentricity_squared / 2 * np.sin(2 * conformal)  # the first term of its series
            return list(zip(np.degrees(east).tolist(), np.degrees(latitude).tolist(), strict=True))
    return None


def _points(feature: dict[str, Any], number: int, source: str) -> Iterator[tuple[float, float, dict[str, Any]]]:
    geometry, properties = feature.get("geometry", feature), feature.get("properties")
    if not isinstance(geometry, dict) or geometry.get("type") not in ("Point", "MultiPoint"):
        return
    points = geometry.get("coordinates")
    points = points if geometry["type"] == "MultiPoint" and isinstance(points, list) else [points]
    given = properties if isinstance(properties, dict) else {}
    # What cannot be a cell stays as an empty one, so that it is listed as unused. One name cannot serve several points.
    plain = {
        key: None if isinstance(value, dict | list) or (len(points) > 1 and _NAME.search(key)) else value
        for key, value in given.items()
    }
    if (
        len(points) == 1
        and "id" in feature
        and all(plain[key] is None for key in plain if key.lower() in ("id", "name"))
    ):
        plain["id"] = feature["id"]
    for point in points:
        if not (isinstance(point, list) and len(point) > 1 and all(map(_is_coordinate, point[:2]))):
            raise InputError(f"{source}, feature {number}: {shorten(point)} is not a pair of coordinates")
        yield point[0], point[1], plain


def _is_coordinate(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9
