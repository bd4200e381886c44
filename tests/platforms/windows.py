#!/usr/bin/env python3
"""Runs the Windows program under wine, and holds it to the Linux one.

Usage: xvfb-run -a -s '-noreset -screen 0 1600x1000x24' tests/platforms/windows.py BINARY SKELBOOK.exe [TEST]...
"""

import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SHARED = runpy.run_path(str(ROOT / ".ci/window"))
Window, xdotool, eventually, drag = (SHARED[name] for name in ["Window", "xdotool", "eventually", "drag"])
LINUX, EXE = (str(Path(word).resolve()) for word in sys.argv[1:3])
COMPILER = ["x86_64-w64-mingw32-gcc", "-Wall", "-Werror"]


def wine(folder: Path, *arguments: str | Path, status: int = 0) -> str:
    done = subprocess.run(["wine", EXE, *arguments], cwd=folder, capture_output=True, text=True, timeout=600, check=False)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def is_running(name: str) -> bool:
    return subprocess.run(["pgrep", "-x", name], stdout=subprocess.DEVNULL, check=False).returncode == 0


def commands(folder: Path) -> None:
    for output, *command in [
        ["a.geojson", "offset", "croatia", "--distance", "0.05,-0.1", "--join", "round"],
        ["b.svg", "skeleton", "switzerland"],
        ["c.csv", "centreline", "helsinki-footprints"],
        ["d.glb", "roof", "helsinki-footprints", "--shape", "gabled"],
        ["e.wkt", "blocks", "helsinki-roads", "--inset", "roads"],
        ["f.csv", "lots", "gothenburg-roads"],
    ]:
        subprocess.run([LINUX, *command, "-o", f"linux-{output}"], cwd=folder, capture_output=True, check=True)
        wine(folder, *command, "-o", output)
        assert (folder / output).read_bytes() == (folder / f"linux-{output}").read_bytes(), output


def baselines(folder: Path) -> None:
    shutil.copytree(ROOT / "saved/baseline", folder / "saved")
    print(wine(folder, "check").splitlines()[-1])


def build_child(folder: Path) -> str:
    (folder / "my code").mkdir()
    subprocess.run([*COMPILER, HERE / "child.c", "-o", folder / "my code/child.exe"], check=True)
    return r'".\my code\child"'


def hunt(folder: Path) -> None:
    found = wine(folder, "hunt", "live", "--program", build_child(folder), "--set", "ask=points", status=1)
    assert found.count(",") == 4, f"it fails from five points on: {found}"
    subprocess.run([LINUX, "check"], cwd=folder, check=True)
    eventually("the program's children to end", lambda: not is_running("child.exe"))


def window(folder: Path) -> None:
    with Window("wine", folder, EXE) as opened:
        xdotool("sleep", 2)
        first = opened.save()
        drag((700, 400), (800, 400))
        assert opened.save()["distance"] > first["distance"]
        assert opened.after("g")["shape"] != first["shape"]
        # It is idle by then, and gets what a click on the close button sends.
        xdotool("sleep", 5)
        subprocess.run(["wine", "taskkill", "/im", Path(EXE).name], check=True, stdout=subprocess.DEVNULL)
        assert opened.process.wait(SHARED["PATIENCE"]) == 0
    subprocess.run([LINUX, "check"], cwd=folder, check=True)


def rebuilding(folder: Path) -> None:
    with Window("wine", folder, EXE, "live", "--program", build_child(folder)) as opened:
        xdotool("sleep", 2)
        drag((700, 400), (800, 400))
        assert "FAIL" in opened.save()["answer"]["log"]
        eventually("the idle program to end", lambda: not is_running("child.exe"))
        opened.quit()


def main() -> None:
    with tempfile.TemporaryDirectory() as prefix:
        os.environ |= {"WINEPREFIX": prefix, "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
        os.environ.pop("XDG_STATE_HOME", None)
        subprocess.run(["wineboot", "--init"], check=True)
        stand_in = Path(prefix, "drive_c/windows/system32/bcryptprimitives.dll")
        if not stand_in.exists():
            subprocess.run([*COMPILER, "-shared", HERE / "bcryptprimitives.c", "-ladvapi32", "-o", stand_in], check=True)
        try:
            for test in [commands, baselines, hunt, window, rebuilding]:
                if test.__name__ in sys.argv[3:] or not sys.argv[3:]:
                    with tempfile.TemporaryDirectory() as name:
                        test(Path(name))
                    print(f"{test.__name__}: ok", flush=True)
        finally:
            # This fails if the server has ended by itself.
            subprocess.run(["wineserver", "--kill"], check=False)
            subprocess.run(["wineserver", "--wait"], check=True)


if __name__ == "__main__":
    main()
