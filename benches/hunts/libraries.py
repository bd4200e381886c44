"""Answers skelbook with a library from PyPI: `python3 libraries.py PACKAGE JUDGE`."""

import sys
from collections.abc import Callable
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

sys.path.insert(0, str(Path(__file__).parents[2] / "examples"))
from adapter import serve

Ring = list[tuple[float, float]]

# Clipper works in whole numbers. Coordinates are scaled up to about this.
CLIPPER_RANGE = 2.0**50


def with_shapely(judge: str) -> None:
    """Shapely reads and writes WKT, and so needs no adapter."""
    operations: dict[str, Callable[[BaseGeometry, float], BaseGeometry]] = {
        "round": lambda shape, distance: shape.buffer(-distance, quad_segs=16),
        "valid": lambda shape, distance: shape.buffer(-distance, join_style="mitre", mitre_limit=1e6),
        "triangles": lambda shape, _: shapely.constrained_delaunay_triangles(shape),
        "hull": lambda shape, _: shape.convex_hull,
    }
    operation = operations.get(judge, lambda pair, _: getattr(shapely, judge)(*pair.geoms))
    for line in sys.stdin:
        distance, wkt = line.split(maxsplit=1)
        print(shapely.to_wkt(operation(shapely.from_wkt(wkt), float(distance)), rounding_precision=-1), flush=True)


def with_pyclipper(judge: str) -> None:
    import pyclipper

    def solve(distance: float, *shapes: list[Ring]) -> list[Ring]:
        scale = CLIPPER_RANGE / max(abs(number) + 1 for shape in shapes for ring in shape for at in ring for number in at)
        if judge == "valid":
            scale /= 1e6
        scaled = [pyclipper.scale_to_clipper(shape, scale) for shape in shapes]
        if judge == "valid":
            offset = pyclipper.PyclipperOffset(miter_limit=1e3)
            offset.AddPaths(pyclipper.SimplifyPolygons(scaled[0]), pyclipper.JT_MITER, pyclipper.ET_CLOSEDPOLYGON)
            rings = offset.Execute(-distance * scale)
        else:
            clipper = pyclipper.Pyclipper()
            for shape, role in zip(scaled, [pyclipper.PT_SUBJECT, pyclipper.PT_CLIP]):
                clipper.AddPaths(shape, role)
            rings = clipper.Execute(getattr(pyclipper, f"CT_{judge.upper()}"))
        return [[(x / scale, y / scale) for x, y in ring] for ring in rings]

    serve(solve)


def with_polyskel(_: str) -> None:
    from ladybug_geometry.geometry2d import Polygon2D
    from ladybug_geometry_polyskel.polyskel import skeleton_as_edge_list

    def solve(_: float, rings: list[Ring]) -> list[Ring]:
        outline, *holes = (Polygon2D.from_array(ring[:-1]).remove_colinear_vertices(1e-9) for ring in rings)
        return [[line.p1.to_array(), line.p2.to_array()] for line in skeleton_as_edge_list(outline, holes or None)]

    serve(solve)


if __name__ == "__main__":
    package, judge = sys.argv[1:]
    {"shapely": with_shapely, "pyclipper": with_pyclipper, "ladybug-geometry-polyskel": with_polyskel}[package](judge)
