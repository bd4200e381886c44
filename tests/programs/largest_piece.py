"""An offset that keeps only its largest piece."""

import sys

import shapely

for line in sys.stdin:
    distance, wkt = line.split(maxsplit=1)
    pieces = shapely.get_parts(shapely.from_wkt(wkt).buffer(-float(distance)))
    print(max(pieces, key=shapely.area).wkt)
