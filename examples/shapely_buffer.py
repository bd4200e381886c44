"""Lets skelbook ask shapely for offsets. To test another library, change the line with `buffer`.

    skelbook compare --program 'python3 examples/shapely_buffer.py' --set judge=round
    skelbook compare --program 'python3 examples/shapely_buffer.py mitre' --set judge=valid
"""

import sys

import shapely

join: str = sys.argv[1] if len(sys.argv) > 1 else "round"
for line in sys.stdin:
    distance, wkt = line.split(maxsplit=1)
    # skelbook's positive distances shrink, and shapely's inflate.
    offset = shapely.buffer(shapely.from_wkt(wkt), -float(distance), quad_segs=16, join_style=join, mitre_limit=1e6)
    print(shapely.to_wkt(offset, rounding_precision=-1), flush=True)
