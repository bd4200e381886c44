"""Hunts in published libraries, confirms each finding without skelbook's judges, and prints the table.

    python3 benches/hunts/table.py target/debug/skelbook [--tries N]

It needs `npm install` and `pip install -r requirements.txt` in this folder.
"""

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

HERE = Path(__file__).resolve().parent
PYTHON = {"shapely", "pyclipper", "ladybug-geometry-polyskel"}

# A package, its judge, and the generator. CGAL, in today's straight-skeleton, takes no rings that touch.
HUNTS = [
    ("earcut", "triangles", "all"),
    ("earcut-2.1.1", "triangles", "all"),
    ("martinez-polygon-clipping", "union", "all"),
    ("polygon-clipping", "union", "all"),
    ("polygon-clipping-0.9.2", "union", "all"),
    ("ladybug-geometry-polyskel", "arcs", "simple"),
    ("straight-skeleton-1.1.0", "arcs", "simple"),
    ("straight-skeleton", "arcs", "lattice"),
    ("straight-skeleton", "arcs", "holes"),
    ("shapely", "triangles", "all"),
    ("shapely", "triangles", "holes"),
    ("shapely", "valid", "all"),
    *(("shapely", judge, "all") for judge in ("round", "hull", "union", "intersection", "difference")),
    *(("pyclipper", judge, "all") for judge in ("valid", "union", "intersection", "difference")),
]


def command(package: str, judge: str) -> list[str]:
    runner = [sys.executable, str(HERE / "libraries.py")] if package in PYTHON else ["node", str(HERE / "libraries.js")]
    return [*runner, package, judge]


def ask(package: str, judge: str, shape: BaseGeometry, distance: float = 0) -> BaseGeometry | str:
    """The library's answer, or how it failed to give one."""
    question = f"{distance!r} {shapely.to_wkt(shape, rounding_precision=-1)}\n"
    try:
        done = subprocess.run(command(package, judge), input=question, capture_output=True, text=True, timeout=30, check=False)
    except subprocess.TimeoutExpired:
        return "no answer in 30 s"
    errors = re.findall(r"^\S*(?:Error|Exception)\b.*", done.stderr, re.MULTILINE)
    return shapely.from_wkt(done.stdout) if done.stdout else f"{errors[-1][:70]}"


def confirm(package: str, judge: str, shape: BaseGeometry, distance: float) -> str:
    """Shows that the answer for a valid input is wrong, with GEOS or CGAL."""
    assert all(part.is_valid for part in shapely.get_parts(shape)), "the input is not valid"
    theirs = ask(package, judge, shape, distance)
    if isinstance(theirs, str):
        return f"on its own: {theirs}"
    if judge == "arcs":
        cgal = ask("straight-skeleton", judge, shape)
        assert not isinstance(cgal, str), cgal
        off = shapely.hausdorff_distance(shapely.union(theirs, shape.boundary), cgal, densify=0.01)
        assert off > 1e-3 * shape.length
        return f"{off:.3g} away from CGAL's"
    if judge == "valid":
        areas = [shape.buffer(-distance * share, join_style="mitre", mitre_limit=1e6).area for share in (0.999999, 1.000001)]
        assert not min(areas) * 0.99 < theirs.area < max(areas) * 1.01
        return f"area {theirs.area:.4g}; a millionth to either side, {areas[0]:.4g} and {areas[1]:.4g}"
    rings = [shapely.Polygon(ring.coords) for ring in shapely.get_parts(theirs)]
    is_hole = [judge != "triangles" and sum(other.contains(ring) for other in rings) % 2 == 0 for ring in rings]
    area = sum(-ring.area if hole else ring.area for ring, hole in zip(rings, is_hole))
    right = shape.area if judge == "triangles" else getattr(shapely, judge)(*shapely.get_parts(shape)).area
    assert abs(area - right) > 1e-6 * right
    return f"area {area:.6g}, where GEOS has {right:.6g}"


def hunt(binary: Path, tries: int, package: str, judge: str, generator: str) -> str:
    with tempfile.TemporaryDirectory() as saved:
        settings = ["--set", f"judge={judge}", "--set", f"generator={generator}", "--tries", str(tries), "--saved", saved]
        done = subprocess.run([str(binary), "hunt", "compare", "--program", shlex.join(command(package, judge)), *settings], capture_output=True, text=True, check=False)
    row = f"| {package} | `{judge}` | {generator} |"
    if done.returncode == 0:
        return f"{row} none in {tries:,} | | |"
    found = re.search(r"fails(?: at distance (\S+))?, after ([\d,]+) tr\w+: ([^:(\n]+)", done.stderr)
    assert found, done.stderr
    shape = shapely.from_wkt(done.stdout)
    if isinstance(shape, shapely.MultiPolygon) and len(shape.geoms) == 1:
        shape = shape.geoms[0]
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(shape)))
    vertices = sum(len(ring.coords) - 1 for ring in rings)
    return f"{row} {re.sub(' (at|from) $', '', found[3])}, try {found[2]} | {vertices} | {confirm(package, judge, shape, float(found[1] or 0))} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--tries", type=int, default=10_000)
    given = parser.parse_args()
    print("| Package | Judge | Generator | Finding | Vertices | Confirmed |\n|---|---|---|---|---|---|")
    for row in HUNTS:
        print(hunt(given.binary.resolve(), given.tries, *row), flush=True)
