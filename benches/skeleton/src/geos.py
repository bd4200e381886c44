"""The least processor time that GEOS takes to inset each line of a WKT file: FILE LIMIT DISTANCE..."""

import sys
import time
from pathlib import Path

import numpy as np
import shapely


def seconds(path: str, limit: float, distances: list[float]) -> float:
    shapes = shapely.from_wkt(Path(path).read_text().splitlines())
    inward = -np.array(distances)
    times: list[float] = []
    while sum(times) < 0.3:
        start = time.process_time()
        shapely.buffer(shapes, inward, join_style="mitre", mitre_limit=limit)
        times.append(time.process_time() - start)
    return min(times)


print(seconds(sys.argv[1], float(sys.argv[2]), [float(word) for word in sys.argv[3:]]))
