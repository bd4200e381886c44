"""Python values as the lines of a log, which is what the window reads."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from . import _native

NOTHING = "GEOMETRYCOLLECTION EMPTY"


def wkt(geometry: BaseGeometry) -> str:
    return _native.wkt(shapely.to_wkb(geometry))


def coordinates(value: Any) -> Any:
    """Numbers in nested lists; None if it holds anything else."""
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable) or hasattr(value, "__geo_interface__"):
        return None
    inner = [coordinates(part) for part in value]
    return None if None in inner else inner


def texts(value: Any) -> Iterator[str]:
    """Each geometry in `value`, as WKT, GeoJSON or a list of coordinates."""
    if isinstance(value, BaseGeometry):
        yield wkt(value)
    elif hasattr(value, "geometry") and hasattr(value, "crs"):
        yield from (wkt(part) for part in value.geometry if part is not None)
    elif hasattr(value, "__geo_interface__"):
        yield from texts(value.__geo_interface__)
    elif isinstance(value, Mapping) and "type" in value:
        yield json.dumps(value, default=lambda other: coordinates(other) or str(other))
    elif isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        parts = list(value)
        if numbers := coordinates(parts):
            yield json.dumps(numbers)
        else:
            yield from (text for part in parts for text in texts(part))
    elif value is not None:
        raise TypeError(f"expected a geometry or coordinates, found {type(value).__name__}")


def lines(layers: Mapping[str, Any]) -> str:
    """One step. A text or a number becomes a note on it."""
    log = ""
    for name, value in layers.items():
        if isinstance(value, str | Real):
            found = [" ".join(str(value).split())]
        else:
            try:
                found = list(texts(value)) or [NOTHING]
            except TypeError as error:
                raise TypeError(f"the layer {name}: {error}") from None
        log += "".join(f"{name}: {text}\n" for text in found)
    return log
