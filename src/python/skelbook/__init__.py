"""Straight skeletons and offsets of shapely geometries, and a window to debug your own.

>>> import shapely, skelbook
>>> skelbook.offset(shapely.box(0, 0, 10, 4), 1).area
16.0
"""

from ._arrays import ShapeError, ShapeWarning
from ._geometry import blocks, buffer, centreline, offset, roof
from ._hunt import Finding, hunt
from ._live import live
from ._native import VERSION
from ._show import show
from ._skeleton import Skeleton, skeleton

__version__ = VERSION

__all__ = [
    "Finding",
    "ShapeError",
    "ShapeWarning",
    "Skeleton",
    "blocks",
    "buffer",
    "centreline",
    "hunt",
    "live",
    "offset",
    "roof",
    "show",
    "skeleton",
]
