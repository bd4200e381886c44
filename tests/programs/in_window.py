#!/usr/bin/env python3
"""Drives the real window with real programs behind it: a Python sketch, and gdb on C++ and Rust.

Usage: xvfb-run -a -s '-noreset -screen 0 1600x1000x24' tests/programs/in_window.py BINARY [TEST]...
"""

import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SHARED = runpy.run_path(str(ROOT / ".ci/window-debugging"))
Window, xdotool, eventually, drag, tap, column, prompt = (
    SHARED[name] for name in ["Window", "xdotool", "eventually", "drag", "tap", "column",  "prompt"]
)
OWN_SLIDER = (200, 397)

SKETCH = """
import os, sys, time
from pathlib import Path
from library.numbers import TIP
print("SLIDER reach 2 0 9")
for line in sys.stdin:
    while Path("slow").exists():
        time.sleep(0.05)
    print(f"first: POINT ({line.split()[0]} 0)", "---", f"tip: POINT ({TIP} {os.environ.get('SLIDER_reach', 2)})", sep="\\n")
    print(f"data: POINT ({Path('../data.txt').read_text()} 0)" if Path("../data.txt").exists() else "")
    print(line.split(maxsplit=1)[1], end="")
"""


def layers(state: dict[str, object]) -> dict[str, str]:
    return dict(zip(column(state, "layer"), column(state, "wkt"), strict=True))


def live(program: str, outer: Path) -> None:
    folder = outer / "mine"
    (folder / "library").mkdir(parents=True)
    (folder / "mine.py").write_text(SKETCH)
    (folder / "library/numbers.py").write_text("TIP = 1")
    (outer / "data.txt").write_text("5")
    command = ["--program", "python3 -B mine.py"]
    with Window(program, folder, "live", *command, "--watch", "../data.txt", "--set", "time-limit=600") as window:
        first = window.save()
        assert layers(first)["tip"] == "POINT (1 2)"
        drag((700, 400), (760, 400))
        dragged = window.save()
        assert dragged["distance"] > first["distance"]
        assert float(layers(dragged)["first"].split()[1][1:]) == dragged["distance"], "a drag asks"
        assert layers(window.after("g"))["answer"] != layers(dragged)["answer"], "and so does g"
        assert "tip" not in layers(window.after("comma"))
        assert "tip" in layers(window.after("period"))

        (folder / "library/numbers.py").write_text("TIP = 30")
        window.until("the changed module", lambda state: layers(state)["tip"] == "POINT (30 2)")
        (outer / "data.txt").write_text("60")
        window.until("the watched file", lambda state: layers(state)["data"] == "POINT (60 0)")
        tap(*OWN_SLIDER)
        slid = window.until("the slider", lambda state: state["parameters"]["reach"] != 2)
        assert layers(slid)["tip"] == f"POINT (30 {slid['parameters']['reach']:g})"

        (folder / "slow").touch()
        xdotool("key", "g", "sleep", 1)
        window.quit()
    (folder / "slow").unlink()
    with Window(program, folder, "--resume", *command) as window:
        resumed = window.save()
        assert resumed["seed"] == slid["seed"] + 1, "the window took keys while the program was busy"
        assert layers(resumed)["tip"] == layers(slid)["tip"]


def search_and_fit(program: str, folder: Path) -> None:
    steps = [f"pass {step}{' went wrong' * (step in (2, 4))}\ntip: CIRCLE ({100 * step} 0, 1)" for step in range(7)]
    (folder / "run.log").write_text("\n---\n".join(steps))
    with Window(program, folder, "run.log", "--distance", "0") as window:
        prompt("ctrl+f", "wrong")
        window.until("the first match", lambda state: state["distance"] == 2)
        assert window.after("Right")["distance"] == 4
        assert round(window.after("f")["camera"]["centre"][0]) == 400
        assert round(window.after("f")["camera"]["centre"][0]) == 300


def gdb(program: str, folder: Path) -> None:
    builds = [["c++", "-g", "-Wall", "-Werror", HERE / "plotted.cpp"], ["rustc", "-g", "-Dwarnings", HERE / "plotted.rs"]]
    plots = ["frame function {main}", "plot ring", "plot rings", "plot tip", "plot borrowed", "plot nothing"]
    triangle = "POLYGON ((0 0, 0.30000000000000004 0, 0 3, 0 0))"
    os.environ["PATH"] = f"{Path(program).parent}:{os.environ['PATH']}"
    for build, main in zip(builds, ["main", "plotted::main"], strict=True):
        subprocess.run([*build, "-o", folder / "plotted"], check=True)
        commands = [word for command in ["run", *plots] for word in ("-ex", command.format(main=main))]
        with Window("gdb", folder, "-nx", "-batch", "-x", ROOT / "examples/gdb_plot.py", *commands, "plotted") as window:
            shown = layers(window.until("the last plot", lambda state: "borrowed" in layers(state)))
            xdotool("key", "ctrl+q")
        assert shown["ring"] == shown["borrowed"] == triangle, shown
        assert shown["rings"] == "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1))", shown
        assert shown["tip"] == "POINT (5 6)", shown


if __name__ == "__main__":
    for test in [live, search_and_fit, gdb]:
        if test.__name__ in sys.argv[2:] or not sys.argv[2:]:
            with tempfile.TemporaryDirectory() as name:
                os.environ["XDG_STATE_HOME"] = f"{name}/state"
                test(os.path.abspath(sys.argv[1]), Path(name))
            print(f"{test.__name__}: ok", flush=True)
