"""Finding and reducing a shape on which a function fails."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

import shapely
from shapely.geometry.base import BaseGeometry

from . import _log, _native

Judge: TypeAlias = Literal[
    "skeleton", "round", "valid", "arcs", "triangles", "hull", "union", "intersection", "difference"
]


class Plan(NamedTuple):
    command: str
    sketch: str
    settings: list[tuple[str, str]]
    tries: int
    seed: int | None
    wkt: str | None
    distance: float | None


@dataclass(frozen=True, repr=False)
class Finding:
    """A reduced failure. In a notebook it shows its picture."""

    #: The shape. For a boolean operation it is a collection of the two operands.
    shape: BaseGeometry
    distance: float
    #: What is wrong, and how it was found.
    message: str
    #: The source of a pytest test, which fails until the function is mended.
    test: str
    _files: list[bytes] = field(compare=False)

    def __repr__(self) -> str:
        return f"{self.message}\n{_log.wkt(self.shape)}"

    @property
    def png(self) -> bytes:
        """The picture, which is a case that `skelbook` opens."""
        return self._files[0]

    def _repr_png_(self) -> bytes:
        return self.png

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the picture, and its table beside it."""
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        for suffix, contents in zip((".png", ".csv"), self._files):
            Path(path).with_suffix(suffix).write_bytes(contents)


def as_settings(settings: Mapping[str, object]) -> list[tuple[str, str]]:
    """Keyword arguments as the keys and values of `--set`."""
    return [(key.replace("_", "-"), str(it).lower() if isinstance(it, bool) else str(it)) for key, it in settings.items()]


def hunt(
    function: Callable[..., Any],
    judge: Judge | None = None,
    tries: int = 1000,
    *,
    shape: BaseGeometry | None = None,
    distance: float | None = None,
    seed: int | None = None,
    **settings: object,
) -> Finding | None:
    """Calls `function(shape, distance)` on generated shapes, and reduces the first that fails. None if nothing does.

    An exception, a crash and a hang are failures, and so is a result that the `judge` rejects. A positive distance
    shrinks, and a function may leave that parameter out. With `shape`, that one is tried at many distances, starting
    with `distance`. Other keywords are the settings of `compare`, or with no judge of `live`, such as
    `generator="holes"`, `ask="points"` or `time_limit=1`.

    >>> def largest_piece(shape, distance):
    ...     pieces = shapely.get_parts(shape.buffer(-distance, quad_segs=32))
    ...     return max(pieces, key=shapely.area)
    >>> finding = hunt(largest_piece, judge="round", sides="shrink")
    >>> len(finding.shape.exterior.coords) <= 7
    True
    """
    from ._serve import command_for

    if tries < 1:
        raise ValueError(f"tries is {tries}; expected at least 1")
    settings = settings if judge is None else {"judge": judge} | settings
    given = None if shape is None else _log.wkt(shape)
    with tempfile.TemporaryDirectory(prefix="skelbook-", ignore_cleanup_errors=True) as folder:
        command = command_for(function, Path(folder, "function.pickle"), "hunted" if judge is None else "judged")
        sketch = "live" if judge is None else "compare"
        found = _native.hunt(Plan(command, sketch, as_settings(settings), tries, seed, given, distance))
    if found is None:
        return None
    message, text, distance, files = found
    reduced = shapely.from_wkt(text)
    if isinstance(reduced, shapely.MultiPolygon) and len(reduced.geoms) == 1:
        reduced = reduced.geoms[0]
    return Finding(reduced, distance, message, pytest_source(function, _log.wkt(reduced), distance, settings), files)


def pytest_source(function: object, text: str, distance: float, settings: Mapping[str, object]) -> str:
    name = getattr(function, "__name__", "")
    name = name if re.fullmatch(r"\w+", name) else "function"
    keywords = "".join(f", {key}={value!r}" for key, value in settings.items())
    return (
        "import shapely\nimport skelbook\n\n\n"
        f"def test_{name}_on_a_reduced_shape():\n"
        f"    shape = shapely.from_wkt({text!r})\n"
        f"    assert skelbook.hunt({name}, shape=shape, distance={distance!r}, tries=1{keywords}) is None\n"
    )
