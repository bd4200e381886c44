#!/usr/bin/env python3
"""The time of a frame of the real window while the view or the scrub moves.

Usage: xvfb-run -a -s '-screen 0 1280x800x24' benches/window.py PROGRAM SKETCH [OPTION]...

Each motion is made a step at a time, and each step waits for its picture.
"""

import os
import re
import statistics
import subprocess
import sys

STEPS = 9
START = (700, 400)


def xdotool(*words: object) -> None:
    subprocess.run(["xdotool", *map(str, words)], check=True)


def main() -> None:
    settings = os.environ | {"SKELBOOK_TIMES": "1"}
    with subprocess.Popen(sys.argv[1:], env=settings, stdout=subprocess.PIPE, text=True) as window:

        def frame(*action: object) -> tuple[float, float]:
            """Our own milliseconds, and the driver's."""
            assert window.stdout
            xdotool(*action)
            picture, panels, driver = map(float, re.findall(r"([\d.]+) ms", window.stdout.readline()))
            return picture + panels, driver

        def report(motion: str, frames: list[tuple[float, float]]) -> None:
            own, driver = zip(*frames)
            print(f"| {motion} | {statistics.median(own):.1f} | {max(own):.1f} | {statistics.median(driver):.0f} |")

        try:
            frame("mousemove", *START)
            print("| Motion | Own code, median ms | Worst | Driver, median ms |\n|---|---|---|---|")
            for motion, button in [("scrub", 1), ("right drag", 3), ("middle drag", 2)]:
                xdotool("mousemove", *START, "sleep", 0.3, "mousedown", button, "sleep", 0.3)
                report(motion, [frame("mousemove_relative", 20, 0) for _ in range(STEPS)])
                xdotool("mouseup", button)
            report("wheel", [frame("click", 4) for _ in range(STEPS)])
        finally:
            window.kill()


if __name__ == "__main__":
    main()
