"""Prints the processor seconds that GEOS takes to find the blocks of a road CSV and to write them, and their count."""

import csv
import sys
import time
from itertools import groupby

import shapely


def main(path: str, runs: int) -> None:
    with open(path, newline="") as file:
        roads = groupby(csv.DictReader(file), key=lambda row: row["road"])
        lines = [shapely.LineString([(float(row["x"]), float(row["y"])) for row in rows]) for _, rows in roads]
    finding: list[float] = []
    writing: list[float] = []
    for _ in range(runs):
        start = time.process_time()
        found = shapely.polygonize([shapely.unary_union(lines)])
        finding.append(time.process_time() - start)
        blocks = shapely.get_parts(found)
        start = time.process_time()
        shapely.to_wkt(blocks, rounding_precision=-1)
        writing.append(time.process_time() - start)
    print(min(finding), min(writing), int((shapely.area(blocks) > 1).sum()))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
