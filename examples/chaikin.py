"""A whole sketch. Run it, drag in the window, and save this file to see a change."""

from typing import Annotated

import numpy as np
import shapely

import skelbook


def chaikin(shape: shapely.Geometry, distance: float, rounds: Annotated[int, 0, 6] = 3) -> shapely.Geometry:
    ring = shapely.get_coordinates(shapely.get_parts(shape)[0].exterior)[:-1]
    for _ in range(rounds):
        step = np.roll(ring, -1, axis=0) - ring
        ring = np.hstack([ring + step / 4, ring + 3 * step / 4]).reshape(-1, 2)
        skelbook.show(smoothed=ring)
    return skelbook.offset(shapely.Polygon(ring), distance)


skelbook.live(chaikin)
