"""Times GEOS on the shapes of a WKT file: FILE MITRE_LIMIT QUARTER_STEPS.

It answers each line of `JOIN REPEATS DISTANCE...` with the mean processor time of insetting them all.
"""

import sys
import time
from pathlib import Path

import numpy as np
import shapely


def main(path: str, limit: float, quarter_steps: int) -> None:
    shapes = shapely.from_wkt(Path(path).read_text().splitlines())
    for line in sys.stdin:
        join, repeats, *distances = line.split()
        outward = -np.array(distances, dtype=float)
        start = time.process_time()
        for _ in range(int(repeats)):
            shapely.buffer(shapes, outward, quad_segs=quarter_steps, join_style=join, mitre_limit=limit)
        print((time.process_time() - start) / int(repeats), flush=True)


main(sys.argv[1], float(sys.argv[2]), int(sys.argv[3]))
