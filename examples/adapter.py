"""Lets skelbook ask a Python function: `from adapter import serve`, then `serve(my_function)`.

The function gets the distance and the question's shapes: one, or A and B. A shape is a list of rings,
and each of a cloud's points is a ring of its own. It returns a flat list of rings, or of lines of two points.
"""

import re
import sys
from collections.abc import Callable, Iterable, Sequence


def serve(solve: Callable[..., Iterable[Iterable[Sequence[float]]]]) -> None:
    for line in sys.stdin:
        distance, wkt = line.split(maxsplit=1)
        parts = (re.findall(r"\(([^()]+)\)", part) for part in wkt.split("POLYGON"))
        shapes = [[[tuple(map(float, at.split())) for at in ring.split(",")] for ring in part] for part in parts if part]
        rings = ([f"{float(x)} {float(y)}" for x, y in ring] for ring in solve(float(distance), *shapes))
        closed = [", ".join(ring + ring[:1] if len(ring) > 2 and ring[0] != ring[-1] else ring) for ring in rings if ring]
        print(f"MULTILINESTRING (({'), ('.join(closed)}))" if closed else "POLYGON EMPTY", flush=True)
