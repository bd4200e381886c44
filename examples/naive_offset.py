"""An offset with a real bug: it drops edges that shrink to nothing, but never splits a ring.

    skelbook compare --program 'python3 examples/naive_offset.py'
"""

import re
import sys

# Points are complex numbers, which add, scale and turn as vectors do.
Ring = list[complex]
# A point on an edge, and its unit normal into the shape.
Edge = tuple[complex, complex]


def cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def corner(before: Edge, after: Edge, distance: float) -> complex:
    """Where two edges meet once both have moved."""
    (p, m), (q, n) = before, after
    p, q = p + m * distance, q + n * distance
    return q if abs(cross(m, n)) < 1e-12 else p + m * 1j * ((q - p) * n.conjugate()).real / cross(m, n)


def offset_ring(ring: Ring, is_hole: bool, distance: float) -> Ring:
    if (sum(map(cross, ring, ring[1:])) < 0) != is_hole:
        ring = ring[::-1]
    edges = [(a, (b - a) * 1j / abs(b - a)) for a, b in zip(ring, ring[1:]) if a != b]

    def length(index: int, moved: float) -> float:
        before, edge, after = edges[index - 1], edges[index], edges[(index + 1) % len(edges)]
        return cross(corner(edge, after, moved) - corner(before, edge, moved), edge[1])

    while len(edges) >= 3:
        ends = [(length(index, 0), length(index, distance), index) for index in range(len(edges))]
        flipped = [(start / (start - end), index) for start, end, index in ends if end < min(0, start)]
        if not flipped:
            return [corner(edges[index - 1], edges[index % len(edges)], distance) for index in range(len(edges))]
        del edges[min(flipped)[1]]
    return []


def offset(wkt: str, distance: float) -> str:
    polygons = []
    for polygon in re.findall(r"\((\([^()]*\)(?:, \([^()]*\))*)\)", wkt):
        rings = [[complex(*map(float, point.split())) for point in ring.split(",")] for ring in re.findall(r"\((.*?)\)", polygon)]
        moved = [offset_ring(ring, index > 0, distance) for index, ring in enumerate(rings)]
        if moved[0]:
            texts = (", ".join(f"{point.real} {point.imag}" for point in ring + ring[:1]) for ring in moved if ring)
            polygons.append("((" + "), (".join(texts) + "))")
    return f"MULTIPOLYGON ({', '.join(polygons)})" if polygons else "MULTIPOLYGON EMPTY"


if __name__ == "__main__":
    for line in sys.stdin:
        amount, shape = line.split(maxsplit=1)
        print(offset(shape, float(amount)), flush=True)
