"""Times the Python package beside shapely and pygeoops, conversion included.

    RAYON_NUM_THREADS=1 python3 benches/binding.py FOOTPRINTS.wkt [LARGE_POLYGON.wkt]...
"""

import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pygeoops
import shapely

import skelbook

ROUNDS = 7
JOINS: list[Any] = ["mitre", "round"]


def race(title: str, ours: Callable[[], object], theirs: Callable[[], object]) -> None:
    """The least processor time of each, as they take turns."""
    least = [np.inf, np.inf]
    for _ in range(ROUNDS):
        for side, call in enumerate([ours, theirs]):
            start = time.process_time()
            call()
            least[side] = min(least[side], time.process_time() - start)
    print(f"| {title} | {least[0] * 1e3:.1f} ms | {least[1] * 1e3:.0f} ms | {least[1] / least[0]:.1f}× |")


def import_time() -> float:
    code = "import shapely, time; start = time.process_time(); import skelbook; print(time.process_time() - start)"
    return float(subprocess.check_output([sys.executable, "-c", code]))


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    footprints = np.resize(shapely.from_wkt([line for line in lines if "POLYGON" in line]), 10_000)
    for join in JOINS:
        for distance in (-0.1, 0.1):
            ours = partial(skelbook.buffer, footprints, distance, join_style=join)
            race(f"`buffer` by {distance}, {join}", ours, partial(shapely.buffer, footprints, distance, join_style=join))
    some = footprints[:200]
    race("`centreline` of 200 of them", partial(skelbook.centreline, some), partial(pygeoops.centerline, some))
    for path in map(Path, sys.argv[2:]):
        shape = shapely.from_wkt(path.read_text())
        race(f"`centreline` of {path.stem}", partial(skelbook.centreline, shape), partial(pygeoops.centerline, shape))
    print(f"Importing takes {min(import_time() for _ in range(ROUNDS)) * 1e3:.0f} ms more than shapely.")


if __name__ == "__main__":
    main()
