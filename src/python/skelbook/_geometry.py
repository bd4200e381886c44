"""The functions that make a geometry of each geometry.

Each takes a geometry, an array or a GeoSeries, and returns the same kind. `None` stays `None`. A shape that cannot be
used raises `ShapeError`, or becomes `None` if `on_invalid` is "warn" or "ignore".
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import shapely
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Batch, Geometries, OnInvalid, Shapes, objects, reworded, same_kind

Join: TypeAlias = Literal["mitre", "round", "bevel"]
Cap: TypeAlias = Literal["butt", "square", "round"]
RoofShape: TypeAlias = Literal["hipped", "pyramidal", "gabled", "flat", "mansard", "gambrel", "dome", "round"]

# shapely's names and numbers for them.
CAP_STYLES: dict[object, str] = {"round": "round", "flat": "butt", "square": "square", 1: "round", 2: "butt", 3: "square"}
JOIN_STYLES: dict[object, str] = {"round": "round", "mitre": "mitre", "bevel": "bevel", 1: "round", 2: "mitre", 3: "bevel"}

#: Beyond these, the arcs are coarser or finer than the engine draws them.
QUAD_SEGS = range(2, 513)


@same_kind
def offset(
    geometry: Geometries,
    distance: ArrayLike,
    join: Join = "mitre",
    weights: Any = None,
    *,
    cap: Cap | None = None,
    mitre_limit: float | None = None,
    step_angle: float = 0.0,
    arc_tolerance: float = 0.001,
    on_invalid: OnInvalid = "raise",
) -> Any:
    """Moves every edge by `distance`. Positive shrinks, negative inflates and thickens lines, and 0 only repairs.

    `weights` are the edges' speeds, in the order of the coordinates; for several geometries, give an entry for each.
    Edges of different weight that bend by less than `step_angle` degrees are joined by a step. A round corner strays by
    at most `arc_tolerance` times the distance. Heights are carried along.

    >>> plot = shapely.Polygon([(0, 0), (10, 0), (10, 4), (0, 4)])
    >>> offset(plot, 1, weights=[2, 0, 1, 0]).bounds
    (0.0, 2.0, 10.0, 3.0)
    >>> shapely.area(offset(plot, [-1, 1, 3])).tolist()
    [72.0, 16.0, 0.0]
    """
    batch = Batch(geometry, on_invalid, distance)
    shapes = batch.packed(Shapes([], batch.weights(weights), join, cap, mitre_limit, step_angle, arc_tolerance), 3)
    return batch.result(_native.offset(shapes, batch.distances.ravel().tolist()))


@same_kind
def buffer(
    geometry: Geometries,
    distance: ArrayLike,
    quad_segs: int = 8,
    cap_style: Literal["round", "flat", "square"] | int = "round",
    join_style: Literal["round", "mitre", "bevel"] | int = "round",
    mitre_limit: float = 5.0,
    single_sided: bool = False,
    *,
    on_invalid: OnInvalid = "raise",
) -> Any:
    """As `shapely.buffer`: positive grows, and heights are dropped. `single_sided` is refused.

    The chords of shapely's arcs lie within the circle, and ours touch it from outside. Mitres are those of the straight
    skeleton, which differ from shapely's once an edge has vanished.

    >>> buffer(shapely.LineString([(0, 0), (8, 0)]), 1, cap_style="flat").area
    16.0
    """
    if single_sided:
        raise NotImplementedError("single_sided is not supported")
    if quad_segs not in QUAD_SEGS:
        raise ValueError(f"quad_segs is {quad_segs}; expected {QUAD_SEGS[0]} to {QUAD_SEGS[-1]}")
    if cap_style not in CAP_STYLES:
        raise ValueError(f"cap_style is {cap_style!r}; expected 'round', 'flat' or 'square'")
    if join_style not in JOIN_STYLES:
        raise ValueError(f"join_style is {join_style!r}; expected 'round', 'mitre' or 'bevel'")
    join = JOIN_STYLES[join_style]
    # The slack keeps a right angle from needing one more piece for rounding's sake.
    tolerance = 1.0001 * (1 / math.cos(math.pi / 4 / quad_segs) - 1)
    batch = Batch(geometry, on_invalid, distance)
    limit = mitre_limit if join == "mitre" else None
    shapes = batch.packed(Shapes([], [], join, CAP_STYLES[cap_style], limit, arc_tolerance=tolerance), 2)
    return batch.result(_native.offset(shapes, (-batch.distances).ravel().tolist()))


@same_kind
def centreline(
    geometry: Geometries,
    *,
    main: bool = False,
    extend: bool = False,
    prune: float | None = None,
    on_invalid: OnInvalid = "raise",
) -> Any:
    """The lines along the middle of a polygon.

    `main` keeps only the longest path, and `extend` carries free ends on to the outline. Twigs shorter than `prune` are
    left out; by default, that length suits the width at each twig.

    >>> centreline(shapely.box(0, 0, 10, 4), main=True, extend=True).length
    10.0
    """
    batch = Batch(geometry, on_invalid)
    return batch.result(_native.centreline(Shapes(batch.wkb(), []), main, extend, prune))


@same_kind
def roof(
    geometry: Geometries,
    pitch: float | Sequence[float] | None = None,
    *,
    shape: RoofShape = "hipped",
    walls: float | None = None,
    overhang: float = 0.0,
    max_height: float | None = None,
    weights: Any = None,
    on_invalid: OnInvalid = "raise",
) -> Any:
    """A closed solid that stands on a polygon at height 0, as a MultiPolygon of triangles in space.

    `pitch` is in degrees, 45 by default; in a list with one for each edge, 90 is a gable. So is an edge of weight 0.

    >>> house = roof(shapely.box(0, 0, 10, 4), shape="gabled", walls=3)
    >>> round(float(shapely.get_coordinates(house, include_z=True)[:, 2].max()), 9)
    5.0
    """
    batch = Batch(geometry, on_invalid)
    form = {"pitch": pitch, "shape": shape, "walls": walls, "overhang": overhang, "max-height": max_height}
    flags = [f"--{name}={','.join(map(str, np.ravel(value)))}" for name, value in form.items() if value is not None]
    shapes = Shapes(batch.wkb(), batch.weights(weights))
    try:
        solids = _native.roof(shapes, flags)
    except ValueError as error:
        raise ValueError(reworded(str(error))) from None
    return batch.result(solids)


@same_kind
def blocks(lines: Geometries, inset: float = 0.0, *, snap: float = 0.01, on_invalid: OnInvalid = "raise") -> Any:
    """The blocks that all the lines enclose together, each pulled back by `inset`.

    Lines join where they cross, or miss each other by less than `snap`. Dead ends cut slots into an inset. One geometry
    gives a GeometryCollection, and a GeoSeries gets an index that numbers the blocks.

    >>> streets = [shapely.box(0, 0, 20, 10).exterior, shapely.LineString([(10, -5), (10, 15)])]
    >>> shapely.area(blocks(streets, inset=1)).tolist()
    [64.0, 64.0]
    """
    if not (math.isfinite(inset) and 0 <= snap < math.inf):
        raise ValueError(f"expected a finite inset and a snap of 0 or more, found {inset} and {snap}")
    batch = Batch(lines, on_invalid)
    found, errors = _native.blocks(batch.wkb(), inset, snap)
    batch.report([], errors)
    result: Any = shapely.from_wkb(objects(found))
    if batch.series is not None:
        result = type(batch.series)(result, crs=batch.series.crs)
    elif batch.is_single:
        result = None if lines is None else shapely.GeometryCollection(list(result))
    return result
