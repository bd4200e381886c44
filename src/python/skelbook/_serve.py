"""A function as a program that answers lines of `DISTANCE WKT`.

It runs in a process of its own, so that a hang or a crash can be ended, and an edit takes effect.
"""

from __future__ import annotations

import inspect
import json
import os
import pickle
import shlex
import subprocess
import sys
import traceback
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, Literal, NoReturn

import shapely
from shapely.geometry.base import BaseGeometry

from . import _log
from ._show import SERVING

Function = Callable[..., Any]
Role = Literal["live", "hunted", "judged"]

_steps = 0


def add_step(step: str) -> None:
    global _steps
    sys.stderr.write("---\n" * bool(_steps) + step)
    _steps += 1


def joined(words: list[str]) -> str:
    """The command that skelbook splits into these words."""
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def command_for(function: Function, file: Path, role: Role) -> str:
    """Stores `function` in `file`, and returns the command that serves it."""
    import cloudpickle

    if not callable(function):
        raise TypeError(f"expected a function, found {type(function).__name__}")
    try:
        stored = cloudpickle.dumps(function)
    except (pickle.PicklingError, TypeError) as error:
        raise TypeError(f"the function runs in another process, and cannot be sent there: {error}") from error
    path = [os.path.abspath(folder) for folder in sys.path]
    # It appears whole, as a window may be watching it.
    draft = file.with_suffix(".new")
    draft.write_bytes(pickle.dumps((path, stored, role)))
    draft.replace(file)
    return joined([sys.executable, "-c", "from skelbook._serve import main; main()", str(file)])


def main() -> NoReturn:
    os.environ.setdefault(SERVING, "0")
    sys.path[:], stored, role = pickle.loads(Path(sys.argv[1]).read_bytes())
    answers = keep_output()
    serve(pickle.loads(stored), role, answers)


def keep_output() -> typing.TextIO:
    """Standard output, for answers alone. From now on, whatever else is printed goes to the log."""
    sys.stdout.flush()
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    return answers


def parameters(function: Function) -> list[inspect.Parameter] | None:
    """None for a compiled function that does not tell."""
    try:
        return list(inspect.signature(function).parameters.values())
    except ValueError:
        return None


def takes_distance(function: Function) -> bool:
    """Whether it has a second positional parameter that is required, or is called `distance`."""
    known = parameters(function)
    if known is None or any(it.kind == it.VAR_POSITIONAL for it in known):
        return True
    positional = [it for it in known if it.kind in (it.POSITIONAL_ONLY, it.POSITIONAL_OR_KEYWORD)]
    return any(it.default is it.empty or it.name == "distance" for it in positional[1:2])


def sliders(function: Function) -> dict[str, Any]:
    """Declares a slider for each further parameter whose default is a number, and returns their values."""
    values = {}
    for parameter in (parameters(function) or [])[1 + takes_distance(function) :]:
        name, usual, hint = parameter.name, parameter.default, parameter.annotation
        if not isinstance(usual, int | float):
            continue
        if isinstance(hint, str):
            hint = typing.get_type_hints(function, include_extras=True)[name]
        base, *ends = typing.get_args(hint) if typing.get_origin(hint) is typing.Annotated else (hint,)
        kind = float if base is float else type(usual)
        if len(ends) != 2:
            ends = [0, 1] if kind is bool else sorted([0, 4 * usual or (10 if kind is int else 1)])
        number = float if issubclass(kind, float) else int
        print("SLIDER", name, *map(number, [usual, *ends]), file=sys.stderr)
        values[name] = kind(float(os.environ.get(f"SLIDER_{name}", usual)))
    return values


def answer(result: Any, is_judged: bool) -> str:
    """The line that answers. Unless it is judged, what is no geometry is drawn as layers."""
    if isinstance(result, BaseGeometry):
        return _log.wkt(result)
    if not is_judged:
        if result is not None:
            is_layers = isinstance(result, Mapping) and "type" not in result
            try:
                sys.stderr.write(_log.lines(result if is_layers else {"result": result}))
            except TypeError as error:
                print(f"The result is not drawn: {error}", file=sys.stderr)
        return _log.NOTHING
    if result is None:
        raise TypeError("the function returned None, and the judge needs its answer")
    if hasattr(result, "__geo_interface__") and not hasattr(result, "crs") or isinstance(result, Mapping):
        return _log.wkt(shapely.geometry.shape(result))
    parts = list(result)
    if (numbers := _log.coordinates(parts)) is not None:
        return json.dumps(numbers)
    return _log.wkt(shapely.GeometryCollection([shapely.geometry.shape(part) for part in parts]))


def serve(function: Function, role: Role, answers: typing.TextIO) -> NoReturn:
    global _steps
    values = sliders(function) if role == "live" else {}
    count = 1 + takes_distance(function)
    # The function must not read the questions, as a debugger's prompt would.
    questions, sys.stdin = sys.stdin, open(os.devnull)  # noqa: SIM115
    for question in questions:
        _steps = 0
        distance, text = question.split(maxsplit=1)
        shape = shapely.from_wkt(text)
        try:
            line = answer(function(*[shape, float(distance)][:count], **values), role == "judged")
        except Exception as error:  # noqa: BLE001 - any exception is a finding
            own = error.__traceback__ and error.__traceback__.tb_next
            traceback.print_exception(type(error), error, own)
            place = traceback.extract_tb(error.__traceback__)[-1].name
            message = " ".join(str(error).split())
            print(f"FAIL: {type(error).__name__} in {place}" + (f" ({message:.500})" if message else ""), file=sys.stderr)
            line = _log.NOTHING
        sys.stderr.flush()
        print(line, file=answers, flush=True)
    sys.exit()
