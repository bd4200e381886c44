"""Geometry in a window, or in a notebook."""

from __future__ import annotations

import os
import subprocess
import sys
from typing import Any

from . import _log, _native

#: The `skelbook` program of this installation.
PROGRAM = [sys.executable, "-c", "from skelbook.__main__ import main; main()"]

#: This is set in a process that answers a window or a hunt.
SERVING = "SKELBOOK_SERVING"

_window: subprocess.Popen[bytes] | None = None


def in_notebook() -> bool:
    ipython: Any = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")


def check_display() -> None:
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise RuntimeError("there is no display to open a window on: DISPLAY is not set")


def show(*geometries: Any, **layers: Any) -> None:
    """Draws shapely geometries, arrays or lists of coordinates, and whatever has `__geo_interface__`.

    Each keyword names a layer. The first call opens a window and returns at once, and later ones add steps to it. In a
    notebook the picture appears inline. Within a function that `live` or `hunt` calls, it adds a step to that answer.

        skelbook.show(plot=plot, inset=skelbook.offset(plot, 2))
    """
    global _window
    step = _log.lines({f"layer{number}": value for number, value in enumerate(geometries, 1)} | layers)
    if SERVING in os.environ:
        from ._serve import add_step

        add_step(step)
    elif in_notebook():
        ipython: Any = sys.modules["IPython"]
        ipython.display.display_png(_native.picture(step), raw=True)
    elif not (_window and send(_window, "---\n" + step)):
        check_display()
        # In a session of its own, so that Ctrl+C in a debugger does not close it. It outlives the script.
        command = [*PROGRAM, "inspect", "--input", "-"]
        _window = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, start_new_session=True)
        if not send(_window, step):
            raise RuntimeError("the window could not be opened; its reason is on standard error")


def send(window: subprocess.Popen[bytes], text: str) -> bool:
    """Says whether the window was still open."""
    if window.stdin is None or window.poll() is not None:
        return False
    try:
        window.stdin.write(text.encode())
        window.stdin.flush()
    except OSError:
        return False
    return True
