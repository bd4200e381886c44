"""A geometry, an array or a GeoSeries as a flat list of WKB, and results as the kind that was given."""

from __future__ import annotations

import re
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Concatenate, Literal, NamedTuple, ParamSpec, Protocol, TypeAlias, TypeVar, cast, overload

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

if TYPE_CHECKING:
    from geopandas import GeoSeries

Array: TypeAlias = Sequence[shapely.Geometry | None] | NDArray[np.object_]
Geometries: TypeAlias = "shapely.Geometry | None | Array | GeoSeries"
OnInvalid: TypeAlias = Literal["raise", "warn", "ignore"]
Remarks: TypeAlias = list[tuple[int, str]]

Rest = ParamSpec("Rest")
One_co = TypeVar("One_co", covariant=True)
Series_co = TypeVar("Series_co", covariant=True)

MOST_WARNINGS = 10


class ShapeError(ValueError):
    """A shape that cannot be used. `position` is its place in the flattened input."""

    position: int


class ShapeWarning(UserWarning):
    """A result that may not be what was meant."""


class SameKind(Protocol[Rest, One_co, Series_co]):
    """For type checkers: a function that returns the kind that it is given. A list counts as an array."""

    @overload
    def __call__(self, geometry: shapely.Geometry, *args: Rest.args, **kwargs: Rest.kwargs) -> One_co: ...
    @overload
    def __call__(self, geometry: None, *args: Rest.args, **kwargs: Rest.kwargs) -> None: ...
    @overload
    def __call__(self, geometry: Array, *args: Rest.args, **kwargs: Rest.kwargs) -> NDArray[np.object_]: ...
    @overload
    def __call__(self, geometry: GeoSeries, *args: Rest.args, **kwargs: Rest.kwargs) -> Series_co: ...


def same_kind(function: Callable[Concatenate[Geometries, Rest], Any]) -> SameKind[Rest, BaseGeometry, GeoSeries]:
    return cast("SameKind[Rest, BaseGeometry, GeoSeries]", function)


class Shapes(NamedTuple):
    wkb: list[bytes | None]
    weights: list[list[float] | None]
    join: str = "mitre"
    cap: str | None = None
    mitre_limit: float | None = None
    step_angle: float = 0.0
    arc_tolerance: float | None = None
    #: Flat polygons may come here, in place of their WKB: how many rings each geometry has, each ring's size, and all points.
    ring_counts: Sequence[int] = ()
    ring_sizes: Sequence[int] = ()
    ring_points: bytes = b""


def reworded(message: str) -> str:
    """A message of the command line, with its flags as keyword arguments."""
    message = message.removeprefix("error: ").split("\n\n")[0]
    flag = r"--([a-z-]+)(?: <[^>]*>|(?: ([\w.]+))(?=[` ]))?"
    return re.sub(flag, lambda it: it[1].replace("-", "_") + (f"={it[2]}" if it[2] else ""), message)


def warn(message: str) -> None:
    """Warns at the nearest caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ShapeWarning, stacklevel=level)


def objects(items: Sequence[object]) -> NDArray[np.object_]:
    array = np.empty(len(items), dtype=object)
    array[:] = items
    return array


class Batch:
    """The geometries of one call, broadcast against its distances."""

    def __init__(self, geometry: Geometries, on_invalid: OnInvalid, distance: ArrayLike = 0.0) -> None:
        if on_invalid not in ("raise", "warn", "ignore"):
            raise ValueError(f"on_invalid is {on_invalid!r}; expected 'raise', 'warn' or 'ignore'")
        self.on_invalid = on_invalid
        # Whoever has a GeoSeries has imported geopandas, and nobody else needs it.
        geopandas = sys.modules.get("geopandas")
        self.series: Any = None
        if geopandas and isinstance(geometry, geopandas.GeoSeries | geopandas.GeoDataFrame):
            self.series = geometry = geometry.geometry
            if self.series.crs is not None and self.series.crs.is_geographic:
                warn("the geometry is in degrees, and so are distances; project it first, as with `to_crs`")
        self.check_index(distance, "distances")
        if distance is None:
            raise TypeError("the distance is None; expected a number")
        given = np.asarray(geometry, dtype=object)
        self.geometries, self.distances = np.broadcast_arrays(given, np.asarray(distance, dtype=float))
        if self.series is not None and self.geometries.shape != given.shape:
            raise ValueError(f"expected one distance, or one for each of {given.size} geometries")
        self.is_single = given.ndim == 0

    def check_index(self, values: object, name: str) -> None:
        index = getattr(values, "index", None)
        if self.series is not None and hasattr(index, "equals") and not self.series.index.equals(index):
            raise ValueError(f"the index of the {name} is not that of the geometries; align them first")

    def wkb(self) -> list[bytes | None]:
        return list(shapely.to_wkb(self.geometries.ravel(), output_dimension=3, byte_order=1))

    def packed(self, shapes: Shapes, dimensions: Literal[2, 3]) -> Shapes:
        """`shapes` with the geometries, of which plain polygons skip WKB, as that takes a third as long as offsetting."""
        # As in shapely, a distance of NaN gives None.
        present = np.where(np.isnan(self.distances), np.array(None), self.geometries).ravel()
        is_plain = (shapely.get_type_id(present) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(present)
        if dimensions == 3:
            is_plain &= ~shapely.has_z(present)
        others = shapely.to_wkb(np.where(is_plain, np.array(None), present), output_dimension=dimensions, byte_order=1)
        counts = (shapely.get_num_interior_rings(present) + 1) * is_plain
        sizes = np.repeat(shapely.get_num_coordinates(present), counts)
        # Asking for rings copies them, so only polygons with holes are asked.
        sizes[np.repeat(counts > 1, counts)] = shapely.get_num_coordinates(shapely.get_rings(present[counts > 1]))
        points = shapely.get_coordinates(present[is_plain]).tobytes()
        return shapes._replace(wkb=others.tolist(), ring_counts=counts.tolist(), ring_sizes=sizes.tolist(), ring_points=points)

    def weights(self, weights: Any) -> list[list[float] | None]:
        """Those of one geometry's edges; or for several geometries, an entry for each."""
        if weights is None:
            return []
        self.check_index(weights, "weights")
        count = self.geometries.size
        each = [weights] * count if self.is_single or np.isscalar(weights) else list(weights)
        if len(each) != count:
            raise ValueError(f"expected an entry of weights for each of {count} geometries, found {len(each)}")
        return [None if own is None else np.hstack(list(own) if np.iterable(own) else [own]).astype(float).tolist() for own in each]

    def named(self, position: int, message: str) -> str:
        if self.geometries.ndim == 0:
            return reworded(message)
        place = np.unravel_index(position, self.geometries.shape)
        label = "" if self.series is None else f" (index {self.series.index[position]})"
        return f"position {', '.join(map(str, place))}{label}: {reworded(message)}"

    def report(self, remarks: Remarks, errors: Remarks) -> None:
        if errors and self.on_invalid == "raise":
            others = f"; {len(errors) - 1} more cannot be used" if errors[1:] else ""
            error = ShapeError(self.named(*errors[0]) + others)
            error.position = errors[0][0]
            raise error
        remarks = errors + remarks if self.on_invalid == "warn" else remarks
        for remark in remarks[:MOST_WARNINGS]:
            warn(self.named(*remark))
        if more := len(remarks[MOST_WARNINGS:]):
            warn(f"and {more} more warnings")

    def result(self, outcome: tuple[list[bytes | None], Remarks, Remarks]) -> Any:
        """The geometries, in the kind of the input."""
        self.report(*outcome[1:])
        geometries = shapely.from_wkb(objects(outcome[0]))
        if self.series is None:
            return geometries.reshape(self.geometries.shape)[()]
        return type(self.series)(geometries, index=self.series.index, crs=self.series.crs)
