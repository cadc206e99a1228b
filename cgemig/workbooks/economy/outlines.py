"""The GeoJSON file that the note `map` names."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cgemig.core.arrays import Floats
from cgemig.core.errors import InputError, Place
from cgemig.core.files import read_bytes

LARGEST_FILE = 50_000_000  # bytes
REMEDY = (
    "Name a GeoJSON FeatureCollection of polygons, in degrees of longitude and latitude, or leave "
    "map empty."
)


@dataclass(frozen=True, eq=False)
class Feature:
    """A polygon is its outer ring and then its holes. A ring's rows are longitude and latitude."""

    properties: dict[str, str]
    polygons: list[list[Floats]]


def read_outlines(file: str, place: Place) -> list[Feature]:
    """Features that are not areas are passed over."""
    try:
        if Path(file).stat().st_size > LARGEST_FILE:
            raise ValueError(f"it is over {LARGEST_FILE // 10**6} MB; simplify its outlines")
        features = [_feature(each) for each in json.loads(read_bytes(Path(file)))["features"]]
        if not any(feature.polygons for feature in features):
            raise ValueError("it has no polygons")
    except (OSError, ValueError, RecursionError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError.at(place, f"the map {file} cannot be read ({reason}). {REMEDY}") from None
    except (LookupError, TypeError, AttributeError):
        raise InputError.at(place, f"the map {file} is not GeoJSON. {REMEDY}") from None
    return [feature for feature in features if feature.polygons]


def _feature(given: Any) -> Feature:
    polygons = _polygons(given.get("geometry") or {})
    properties = {"id": given.get("id"), **(given.get("properties") or {})}
    return Feature(
        {key: str(value) for key, value in properties.items() if value is not None},
        [[_ring(ring) for ring in polygon] for polygon in polygons if polygon],
    )


def _polygons(geometry: Any) -> list[Any]:
    kind, points = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part)]
    return list({"Polygon": [points], "MultiPolygon": points}.get(kind, []))


def _ring(points: Any) -> Floats:
    ring = np.array([point[:2] for point in points], dtype=np.float64)[:, [0, 1]]
    if not (np.abs(ring) <= (360, 90)).all():
        raise ValueError("its points are not in degrees")
    return ring
