"""`show` and `live` in the real window. These need an X server of their own, such as Xvfb, and xdotool."""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).parents[2]
DRIVER = runpy.run_path(str(ROOT / "tests/programs/in_window.py"))
Window, xdotool, drag, tap, layers = (DRIVER[name] for name in ["Window", "xdotool", "drag", "tap", "layers"])

FIRST_SLIDER = (200, 370)

SKETCH = """
def tip(shape, distance, reach=2, is_up=True):
    return {"tip": [(distance, reach * 10 * is_up + 1)], "whole": shape}
"""


@pytest.fixture(autouse=True)
def own_state(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


def height(state: dict[str, Any]) -> float:
    return float(layers(state)["tip"].strip(")").split()[-1])


def test_show_adds_steps_from_a_debuggers_prompt(tmp_path: Path) -> None:
    (tmp_path / "mine.py").write_text("import shapely, skelbook\nskelbook.show(plot=shapely.box(0, 0, 2, 2))\nbreakpoint()\npass")
    reader, writer = os.pipe()
    with open(writer, "w", buffering=1) as prompt, Window(sys.executable, tmp_path, "mine.py", stdin=reader) as window:
        prompt.write("!skelbook.show(tip=(3, 4))\ncontinue\n")
        assert window.process.wait(60) == 0, "the script ends, and leaves the window open"
        state = window.until("the second step", lambda state: state["distance"] == 1)
        xdotool("key", "ctrl+q")
    assert layers(state) == {"plot": "POLYGON ((2 0, 2 2, 0 2, 0 0, 2 0))", "tip": "POINT (3 4)"}


@pytest.mark.parametrize("file", ["mine.py", "library.py"])
def test_live_follows_drags_sliders_and_edits(tmp_path: Path, file: str) -> None:
    opening = SKETCH if file == "mine.py" else "from library import tip\n"
    (tmp_path / "library.py").write_text(SKETCH)
    (tmp_path / "mine.py").write_text(opening + "import skelbook\nskelbook.live(tip)\n")
    with Window(sys.executable, tmp_path, "mine.py") as window:
        drag((700, 400), (760, 400))
        state = window.until("an answer", lambda state: "tip" in layers(state))
        assert layers(state)["tip"] == f"POINT ({state['distance']} 21)"
        (tmp_path / file).write_text((tmp_path / file).read_text().replace("+ 1", "+ 1.5"))
        window.until("the edit", lambda state: height(state) == 21.5)
        tap(*FIRST_SLIDER)
        slid = window.until("the slider", lambda state: state["parameters"]["reach"] != 2)
        assert height(slid) == 10 * slid["parameters"]["reach"] + 1.5
        window.quit()


def test_the_example_sketch_draws(tmp_path: Path) -> None:
    with Window(sys.executable, tmp_path, ROOT / "examples/chaikin.py") as window:
        assert {"answer", "smoothed"} <= set(layers(window.save()))
        window.quit()


def test_no_display_is_an_error(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("DISPLAY")
    done = subprocess.run([sys.executable, "-c", "import skelbook; skelbook.show(a=(1, 2))"], capture_output=True, check=False)
    assert b"DISPLAY is not set" in done.stderr
