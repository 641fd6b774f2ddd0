"""The points of a GeoJSON file as a table: their coordinates, and then their properties.

Reference: RFC 7946. Its older form, which names another coordinate system under `crs`, is read too.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from moo_owf.core.errors import InputError, shorten
from moo_owf.files.structured import parse_json
from moo_owf.files.tables import Table, table_from_rows
from moo_owf.files.text import MEGABYTE, decode

MAX_GEOJSON_BYTES = 20 * MEGABYTE
_WEB_MERCATOR_RADIUS_M = 6_378_137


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
    system = str(content.get("crs", "4326"))
    in_degrees = all(abs(east) <= 360 and abs(north) <= 90 for east, north, _ in points)
    rows = []
    for east, north, properties in points:
        if re.search(r"\b(3857|900913)\b", system):  # its metres are stretched, by 1.7 in the North Sea
            latitude = math.degrees(math.asin(math.tanh(north / _WEB_MERCATOR_RADIUS_M)))
            position = {"longitude": math.degrees(east / _WEB_MERCATOR_RADIUS_M), "latitude": latitude}
        else:
            position = {"longitude": east, "latitude": north} if in_degrees else {"x": east, "y": north}
        rows.append({**position, **{key: value for key, value in properties.items() if key not in position}})
    others = by_feature.count([])
    warning = f"{source}: features that are no points are left out ({others:,})."
    return replace(table_from_rows(rows, source), warnings=(warning,) * bool(others))


def _points(feature: dict[str, Any], number: int, source: str) -> Iterator[tuple[float, float, dict[str, Any]]]:
    geometry, properties = feature.get("geometry", feature), feature.get("properties")
    if not isinstance(geometry, dict) or geometry.get("type") not in ("Point", "MultiPoint"):
        return
    points = geometry.get("coordinates")
    points = points if geometry["type"] == "MultiPoint" and isinstance(points, list) else [points]
    given = properties if isinstance(properties, dict) else {}
    plain = {key: value for key, value in given.items() if not isinstance(value, dict | list)}
    if len(points) > 1:  # one name cannot serve them all
        plain = {key: value for key, value in plain.items() if not re.search("name|id|label", key, re.I)}
    elif "id" in feature and not any(key.lower() in ("id", "name") for key in plain):
        plain["id"] = feature["id"]
    for point in points:
        if not (isinstance(point, list) and len(point) > 1 and all(map(_is_coordinate, point[:2]))):
            raise InputError(f"{source}, feature {number}: {shorten(point)} is not a pair of coordinates")
        yield point[0], point[1], plain


def _is_coordinate(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9
