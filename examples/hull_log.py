"""Logs each step of a convex hull, by Andrew's method.

    python3 examples/hull_log.py | skelbook inspect --input -
"""

import random

Point = tuple[float, float]


def listed(points: list[Point]) -> str:
    return ", ".join(f"{x} {y}" for x, y in points)


def turns_left(a: Point, b: Point, c: Point) -> bool:
    return (b[0] - a[0]) * (c[1] - a[1]) > (b[1] - a[1]) * (c[0] - a[0])


random.seed(3)
points: list[Point] = sorted((random.uniform(0, 160), random.uniform(0, 100)) for _ in range(24))
print(f"points: MULTIPOINT ({listed(points)})")
hull: list[Point] = []
for half in (points, points[-2::-1]):
    fixed = max(len(hull), 1)
    for point in half:
        print("---")
        while len(hull) > fixed and not turns_left(hull[-2], hull[-1], point):
            print("dropped ({:.1f}, {:.1f}), a right turn".format(*hull.pop()))
        hull.append(point)
        print(f"hull: LINESTRING ({listed(hull)})")
