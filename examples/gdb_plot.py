"""Adds the command `plot EXPRESSION` to gdb. It draws the value as a layer in a skelbook window.

    gdb -x examples/gdb_plot.py ./mine
    (gdb) plot ring

A value is a point, or points within any nesting of arrays, vectors, slices, structs and pointers.
The log is `skelbook-gdb.log`, and each `plot` is a step of it.
"""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import gdb

LOG = Path("skelbook-gdb.log")
# Pointers can lead round in a circle.
MAX_DEPTH = 12
# A vector that is not yet initialised may claim any length.
MAX_LENGTH = 200_000


def member(value: gdb.Value, name: str) -> gdb.Value | None:
    return value[name] if any(field.name == name for field in value.type.strip_typedefs().fields()) else None


def first_pointer(value: gdb.Value) -> gdb.Value:
    """The pointer within Rust's wrappers, whose names change from release to release."""
    while value.type.strip_typedefs().code != gdb.TYPE_CODE_PTR:
        fields = value.type.strip_typedefs().fields()
        value = value[next(field for field in fields if field.name in ("inner", "ptr", "pointer"))]
    return value


def parts(value: gdb.Value) -> Iterator[gdb.Value]:
    """The elements of a container, or else the members of a struct."""
    kind = value.type.strip_typedefs()
    printer = gdb.default_visualizer(value)
    if kind.code == gdb.TYPE_CODE_ARRAY:
        yield from (value[index] for index in range(kind.range()[0], kind.range()[1] + 1))
    elif printer is not None and hasattr(printer, "children"):
        yield from (child for _, child in printer.children())
    elif (buffer := member(value, "buf")) is not None:
        start = first_pointer(buffer).cast(kind.template_argument(0).pointer())
        yield from ((start + index).dereference() for index in range(int(value["len"])))
    elif (data := member(value, "data_ptr")) is not None:
        yield from ((data + index).dereference() for index in range(int(value["length"])))
    else:
        fields = [field for field in kind.fields() if hasattr(field, "bitpos")]
        axes = [field for name in "xy" for field in fields if (field.name or "").lower().strip("_") in (name, f"m_{name}")]
        yield from (value[field] for field in (axes if len(axes) == 2 else fields))


def listed(value: gdb.Value, depth: int = 0) -> str:
    """`value` as numbers in brackets, with all their digits."""
    code = value.type.strip_typedefs().code
    if depth > MAX_DEPTH:
        raise gdb.GdbError("the value is nested too deeply to be coordinates")
    if code in (gdb.TYPE_CODE_FLT, gdb.TYPE_CODE_INT):
        return repr(float(value))
    if code in (gdb.TYPE_CODE_PTR, gdb.TYPE_CODE_REF, gdb.TYPE_CODE_RVALUE_REF):
        return listed(value.referenced_value(), depth + 1)
    if code not in (gdb.TYPE_CODE_ARRAY, gdb.TYPE_CODE_STRUCT):
        raise gdb.GdbError(f"expected coordinates, found a {value.type}")
    inner = [listed(part, depth + 1) for part, _ in zip(parts(value), range(MAX_LENGTH + 1))]
    if len(inner) > MAX_LENGTH:
        raise gdb.GdbError(f"it has more than {MAX_LENGTH} elements; is it initialised?")
    is_wrapper = len(inner) == 1 and code == gdb.TYPE_CODE_STRUCT
    return inner[0] if is_wrapper else f"[{', '.join(inner)}]"


class Plot(gdb.Command):
    """Draw a point, or a list of points or rings, in skelbook: plot EXPRESSION"""

    def __init__(self) -> None:
        super().__init__("plot", gdb.COMMAND_DATA, gdb.COMPLETE_EXPRESSION)
        self.window: subprocess.Popen[bytes] | None = None

    def invoke(self, argument: str, from_tty: bool) -> None:
        try:
            coordinates = listed(gdb.parse_and_eval(argument))
        except gdb.error as error:
            raise gdb.GdbError(str(error)) from None
        with LOG.open("a" if self.window else "w") as log:
            log.write("---\n" * bool(self.window) + f"{argument}: {coordinates}\n")
        if self.window is None or self.window.poll() is not None:
            # In a session of its own, so that Ctrl+C in gdb does not close it.
            self.window = subprocess.Popen(["skelbook", str(LOG)], stdin=subprocess.DEVNULL, start_new_session=True)


Plot()
