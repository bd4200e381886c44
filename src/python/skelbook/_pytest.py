"""The pytest plugin."""

from __future__ import annotations

import itertools
import re
import zlib
from collections.abc import Callable
from typing import Any

import pytest

from . import _log, _native


@pytest.fixture
def assert_drawn(request: pytest.FixtureRequest) -> Callable[..., None]:
    """`assert_drawn(plot=a, inset=b)` holds what `skelbook.show` would draw to a case in `saved`, beside the test's file.

    A missing case is made, unless the variable CI is set. SKELBOOK_UPDATE=1 accepts a change.
    """
    test = request.node.nodeid.partition("::")[2]
    name = re.sub(r"[^\w-]+", "-", test).strip("-")[:100]
    # Tests whose names differ only in what is no part of a file's name must not share a case.
    name += "" if name == test else f"-{zlib.crc32(test.encode()):08x}"
    numbers = itertools.count(1)

    def check(**layers: Any) -> None:
        __tracebackhide__ = True
        number = next(numbers)
        case = request.path.parent / "saved" / request.path.stem / (name + (f"-{number}.png" if number > 1 else ".png"))
        if change := _native.hold_to_case(case, _log.lines(layers)):
            raise AssertionError(change)

    return check
