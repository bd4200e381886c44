"""Prints the processor seconds that GEOS takes to node and polygonise a road CSV, and its block count."""

import csv
import sys
import time
from itertools import groupby

import shapely


def main(path: str, runs: int) -> None:
    with open(path, newline="") as file:
        roads = groupby(csv.DictReader(file), key=lambda row: row["road"])
        lines = [shapely.LineString([(float(row["x"]), float(row["y"])) for row in rows]) for _, rows in roads]
    times: list[float] = []
    for _ in range(runs):
        start = time.process_time()
        blocks = shapely.polygonize([shapely.unary_union(lines)])
        times.append(time.process_time() - start)
    print(min(times), int((shapely.area(shapely.get_parts(blocks)) > 1).sum()))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
