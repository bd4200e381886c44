"""Times `centreline` beside pygeoops, and compares `roof` with compas_cgal. It needs both, and shapely.

    python3 benches/peers.py centreline BINARY FILE.wkt...
    python3 benches/peers.py roof BINARY FILE.wkt...

skelbook's time includes reading and writing; a peer's is that of its call alone. For centrelines it is a share of one
run on many copies, so that starting the program counts as little as starting Python does.
"""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import ArrayLike

ROUNDS = 15
# A run is on as many copies as have this many vertices.
VERTICES = 100_000
PITCH = 35.0


def command(*words: str, text: str = "") -> tuple[str, float]:
    """The output, and the processor time on one thread."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    one_thread = os.environ | {"RAYON_NUM_THREADS": "1"}
    done = subprocess.run(words, input=text, capture_output=True, text=True, check=True, env=one_thread)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def centreline(binary: str, path: Path, shape: shapely.Polygon) -> str:
    import pygeoops

    count = max(1, VERTICES // shapely.get_num_coordinates(shape))
    copies = (path.read_text() + "\n") * count
    ours = theirs = np.inf
    for _ in range(ROUNDS):
        ours = min(ours, command(binary, "centreline", "-", text=copies)[1] / count)
        start = time.thread_time()
        pygeoops.centerline(shape)
        theirs = min(theirs, time.thread_time() - start)
    return f"{ours * 1e3:.1f} ms | {theirs * 1e3:.0f} ms | {theirs / ours:.0f}×"


def volume(vertices: ArrayLike, faces: ArrayLike) -> float:
    a, b, c = np.asarray(vertices)[np.asarray(faces).T]
    return float((np.cross(b - a, c - a)[:, 2] * (a + b + c)[:, 2]).sum() / 6)


def roof(binary: str, path: Path, shape: shapely.Polygon) -> str:
    """A whole roof, and one cut off at half its height."""
    from compas_cgal.straight_skeleton_2 import extrude

    rings = shapely.get_rings(shapely.orient_polygons(shape))
    outline, *holes = ([[x, y, 0.0] for x, y in ring.coords[:-1]] for ring in rings)
    cap: float | None = None
    ours = theirs = difference = 0.0
    for _ in range(2):
        flags = [f"--max-height={cap}"] if cap else []
        obj, seconds = command(binary, "roof", str(path), f"--pitch={PITCH}", *flags)
        rows = [line.split() for line in obj.splitlines()]
        vertices = np.array([row[1:] for row in rows if row[0] == "v"], dtype=float)
        faces = np.array([row[1:] for row in rows if row[0] == "f"], dtype=int) - 1
        start = time.thread_time()
        mesh, _ = extrude(outline, holes=holes, angles=PITCH, maximum_height=cap)
        theirs += time.thread_time() - start
        ours += seconds
        other = volume(*mesh.to_vertices_and_faces(triangulated=True))
        difference = max(difference, abs(volume(vertices, faces) / other - 1))
        cap = float(vertices[:, 2].max() / 2)
    return f"{ours * 500:.1f} ms | {theirs * 500:.0f} ms | {difference:.0e}"


if __name__ == "__main__":
    compare = {"centreline": centreline, "roof": roof}[sys.argv[1]]
    for path in map(Path, sys.argv[3:]):
        shape = shapely.from_wkt(path.read_text())
        count = shapely.get_num_coordinates(shape) - len(shapely.get_rings(shape))
        print(f"| {path.stem} | {count} | {compare(sys.argv[2], path, shape)} |", flush=True)
