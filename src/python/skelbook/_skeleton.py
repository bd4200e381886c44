"""The straight skeleton as an object."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, Concatenate, cast, overload

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from . import _native
from ._arrays import Batch, Geometries, OnInvalid, Rest, SameKind, Shapes, objects
from ._geometry import Cap, Join

EVENT = np.dtype([("kind", "U6"), ("distance", float), ("x", float), ("y", float)])


class Skeleton:
    """A certified straight skeleton, made by `skeleton`. Edges are numbered in the order of the coordinates."""

    def __init__(self, native: _native.Skeleton, recipe: tuple[Shapes, bool, float | None]) -> None:
        self._native = native
        self._recipe = recipe

    def __reduce__(self) -> tuple[object, ...]:
        return rebuilt, self._recipe

    def __repr__(self) -> str:
        return f"<Skeleton of {len(self.events)} events, up to distance {self.max_distance:g}>"

    @overload
    def offset(self, distance: float) -> BaseGeometry: ...
    @overload
    def offset(self, distance: ArrayLike) -> NDArray[np.object_]: ...
    def offset(self, distance: ArrayLike) -> Any:
        """The offset at a distance, or at each of an array. Positive shrinks."""
        distances = np.asarray(distance, dtype=float)
        offsets = [self._native.offset(one) for one in distances.ravel().tolist()]
        return shapely.from_wkb(objects(offsets)).reshape(distances.shape)[()]

    @cached_property
    def _arcs(self) -> list[tuple[bytes, list[float], list[int]]]:
        return self._native.arcs()

    @cached_property
    def _faces(self) -> list[tuple[bytes, int | None]]:
        return self._native.faces()

    @cached_property
    def arcs(self) -> NDArray[np.object_]:
        """A LineString for the path of each vertex, and for each ridge."""
        return shapely.from_wkb(objects([arc[0] for arc in self._arcs]))

    @cached_property
    def arc_distances(self) -> NDArray[np.float64]:
        """For each arc, the distances at its start and its end."""
        return np.array([arc[1] for arc in self._arcs], dtype=float).reshape(-1, 2)

    @cached_property
    def arc_edges(self) -> NDArray[np.int64]:
        """For each arc, the edges on its left and its right."""
        return np.array([arc[2] for arc in self._arcs], dtype=np.int64).reshape(-1, 2)

    @cached_property
    def faces(self) -> NDArray[np.object_]:
        """The area that each edge sweeps; last, the core that a horizon leaves."""
        return shapely.from_wkb(objects([face[0] for face in self._faces]))

    @cached_property
    def face_edges(self) -> NDArray[np.int64]:
        """For each face its edge, and -1 for the core."""
        return np.array([-1 if edge is None else edge for _, edge in self._faces], dtype=np.int64)

    @cached_property
    def events(self) -> NDArray[np.void]:
        """In order, with the fields `kind` (edge, split, vertex or vanish), `distance`, `x` and `y`."""
        return np.array(self._native.events(), dtype=EVENT)

    @property
    def max_distance(self) -> float:
        """The distance of the last event."""
        return float(self.events["distance"].max(initial=0))


def rebuilt(shapes: Shapes, outward: bool, horizon: float | None) -> Skeleton:
    (native,), _, errors = _native.skeletons(shapes, outward, horizon)
    if native is None:
        raise ValueError(errors[0][1])
    return Skeleton(native, (shapes, outward, horizon))


def of_skeletons(function: Callable[Concatenate[Geometries, Rest], Any]) -> SameKind[Rest, Skeleton, Any]:
    return cast("SameKind[Rest, Skeleton, Any]", function)


@of_skeletons
def skeleton(
    geometry: Geometries,
    join: Join = "mitre",
    weights: Any = None,
    *,
    outward: bool = False,
    horizon: float | None = None,
    cap: Cap | None = None,
    mitre_limit: float | None = None,
    step_angle: float = 0.0,
    arc_tolerance: float = 0.001,
    on_invalid: OnInvalid = "raise",
) -> Any:
    """A `Skeleton`; for an array or a GeoSeries, an array or a Series of them.

    Arcs and faces are cut off at the distance `horizon`, or if they never end, at a quarter of the diagonal. The other
    arguments are those of `offset`.

    >>> bones = skeleton(shapely.box(0, 0, 10, 4))
    >>> bones.max_distance, len(bones.arcs), bones.offset(1).area
    (2.0, 5, 16.0)
    """
    batch = Batch(geometry, on_invalid)
    shapes = Shapes(batch.wkb(), batch.weights(weights), join, cap, mitre_limit, step_angle, arc_tolerance)
    natives, remarks, errors = _native.skeletons(shapes, outward, horizon)
    batch.report(remarks, errors)

    def wrapped(at: int, native: _native.Skeleton | None) -> Skeleton | None:
        own = shapes._replace(wkb=shapes.wkb[at : at + 1], weights=shapes.weights[at : at + 1])
        return native and Skeleton(native, (own, outward, horizon))

    skeletons = objects([wrapped(at, native) for at, native in enumerate(natives)])
    if batch.series is None:
        return skeletons.reshape(batch.geometries.shape)[()]
    import pandas

    return pandas.Series(skeletons, index=batch.series.index)
