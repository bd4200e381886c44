"""A window on a Python function."""

from __future__ import annotations

import atexit
import itertools
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ._hunt import as_settings
from ._show import PROGRAM, SERVING, check_display, in_notebook

_calls = itertools.count(1)
_folder: tempfile.TemporaryDirectory[str] | None = None
_window: subprocess.Popen[bytes] | None = None


def live(function: Callable[..., Any], **settings: object) -> None:
    """Opens a window that calls `function(shape, distance)` as you drag, and draws what it returns.

    That may be what `show` takes, or a dict of such layers. A further parameter whose default is a number gets a slider;
    `Annotated[int, 1, 6]` gives its range. Other keywords are the sketch's settings, such as `ask="points"`.

    In a script this waits until the window is closed, and saving the source runs the script again up to here. At a prompt
    or in a notebook it returns at once, and another call gives the same window the new function.
    """
    global _folder, _window
    from ._serve import command_for, joined, keep_output, serve

    call = str(next(_calls))
    if SERVING in os.environ:
        if os.environ[SERVING] == call:
            serve(function, "live", keep_output())
        return

    check_display()
    is_interactive = in_notebook() or hasattr(sys, "ps1") or "pdb" in sys.modules and sys.gettrace() is not None
    script = None if is_interactive else script_of(function)
    if script:
        command = joined([sys.executable, *script, *sys.argv[1:]])
    else:
        _folder = _folder or tempfile.TemporaryDirectory(prefix="skelbook-", ignore_cleanup_errors=True)
        command = command_for(function, Path(_folder.name, "function.pickle"), "live")
    arguments = [*PROGRAM, "live", "--program", command]
    source = getattr(sys.modules.get(getattr(function, "__module__", "")), "__file__", None)
    arguments += ["--watch", str(Path(source).parent)] if source else []
    arguments += [f"--set={key}={value}" for key, value in as_settings(settings)]

    if _window and _window.poll() is None:
        if _window.args == arguments:
            return
        _window.terminate()
    _window = subprocess.Popen(arguments, stdin=subprocess.DEVNULL, env=os.environ | {SERVING: call if script else "0"})
    atexit.register(_window.terminate)
    if not is_interactive and _window.wait():
        raise RuntimeError("the window failed; its reason is on standard error")


def script_of(function: object) -> list[str] | None:
    """The arguments that make Python run the script again, if the function is the script's own."""
    main = sys.modules["__main__"]
    if getattr(getattr(function, "func", function), "__module__", None) != "__main__":
        return None
    if main.__spec__:
        return ["-m", main.__spec__.name]
    file = getattr(main, "__file__", "")
    return [os.path.abspath(file)] if os.path.isfile(file) else None
