"""Writes the benchmarks' two coastlines from the npm package world-atlas 2.0.2. It needs shapely.

    python3 benches/coastlines.py node_modules/world-atlas FOLDER
"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely


def outlines(path: Path) -> list[shapely.Polygon]:
    """The outline of each land mass in a TopoJSON file, running on past 180° where it crosses that."""
    atlas = json.loads(path.read_text())
    arcs = [np.cumsum(arc, axis=0) * atlas["transform"]["scale"] + atlas["transform"]["translate"] for arc in atlas["arcs"]]
    found = []
    for polygon in (polygon for land in atlas["objects"]["land"]["geometries"] for polygon in land["arcs"]):
        ring = np.concatenate([(arcs[number] if number >= 0 else arcs[~number][::-1])[:-1] for number in polygon[0]])
        ring[:, 0] = np.unwrap(ring[:, 0], period=360)
        if len(ring) >= 3:
            found.append(shapely.Polygon(ring))
    return sorted(found, key=shapely.get_num_coordinates, reverse=True)


package, folder = map(Path, sys.argv[1:])
afro_eurasia = max(shapely.get_parts(outlines(package / "land-10m.json")[0].buffer(0)), key=shapely.area)
for name, shape in [("ne-land-10m_0_repaired", afro_eurasia), ("ne-land-50m_1", outlines(package / "land-50m.json")[1])]:
    (folder / f"{name}.wkt").write_text(shapely.to_wkt(shapely.Polygon(shape.exterior), rounding_precision=-1))
