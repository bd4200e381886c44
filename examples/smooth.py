"""A whole sketch: it rounds a polygon's corners by Chaikin's method, and asserts that the area shrinks.

    skelbook live --program 'python3 examples/smooth.py'
    skelbook hunt live --program 'python3 examples/smooth.py'
"""

import os
import re
import sys
from itertools import pairwise

Ring = list[complex]


def area(ring: Ring) -> float:
    return abs(sum(((a - ring[0]).conjugate() * (b - ring[0])).imag for a, b in pairwise(ring))) / 2


print("SLIDER rounds 3 1 6")
for line in sys.stdin:
    distance, wkt = line.split(maxsplit=1)
    ring = [complex(*map(float, at.split())) for at in re.findall(r"\(([^()]+)\)", wkt)[0].split(",")]
    for step in range(int(os.environ.get("SLIDER_rounds", "3"))):
        shares = [min(abs(float(distance)) / 2**step / abs(b - a), 0.25) if a != b else 0 for a, b in pairwise(ring)]
        cut = [at for a, b, share in zip(ring, ring[1:], shares) if share for at in (a + (b - a) * share, b - (b - a) * share)]
        before, ring = area(ring), cut + cut[:1] or ring
        print("---\n" * bool(step) + "smooth:", [(at.real, at.imag) for at in ring])
        if area(ring) > before * 1.001:
            print(f"FAIL the area grew from {before:.6g} to {area(ring):.6g}")
    print("GEOMETRYCOLLECTION EMPTY")
