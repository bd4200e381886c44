#!/usr/bin/env python3
"""The time of a frame of the real window while the view or the scrub moves.

Usage: xvfb-run -a -s '-screen 0 1280x800x24' benches/window.py PROGRAM SKETCH [OPTION]...

Each motion is made a step at a time, and each step waits for its picture. The pictures that follow
that one of their own accord count too.
"""

import os
import re
import select
import statistics
import subprocess
import sys

STEPS = 9
START = (700, 400)
# The seconds without a picture after which a step is over.
QUIET = 0.5


def xdotool(*words: object) -> None:
    subprocess.run(["xdotool", *map(str, words)], check=True)


def main() -> None:
    settings = os.environ | {"SKELBOOK_TIMES": "1"}
    with subprocess.Popen(sys.argv[1:], env=settings, stdout=subprocess.PIPE, bufsize=0) as window:

        def step(*action: object) -> list[tuple[float, float]]:
            """For each picture, our own milliseconds and the driver's."""
            assert window.stdout
            xdotool(*action)
            frames: list[tuple[float, float]] = []
            while not frames or select.select([window.stdout], [], [], QUIET)[0]:
                picture, panels, driver = map(float, re.findall(rb"([\d.]+) ms", window.stdout.readline()))
                frames.append((picture + panels, driver))
            return frames

        def report(motion: str, *action: object) -> None:
            own, driver = zip(*(frame for _ in range(STEPS) for frame in step(*action)))
            print(f"| {motion} | {statistics.median(own):.1f} | {max(own):.1f} | {statistics.median(driver):.0f} |")

        try:
            step("mousemove", *START)
            print("| Motion | Own code, median ms | Worst | Driver, median ms |\n|---|---|---|---|")
            for motion, button in [("scrub", 1), ("right drag", 3), ("middle drag", 2)]:
                xdotool("mousemove", *START, "sleep", 0.3, "mousedown", button, "sleep", 0.3)
                report(motion, "mousemove_relative", 20, 0)
                xdotool("mouseup", button)
            report("wheel", "click", 4)
        finally:
            window.kill()


if __name__ == "__main__":
    main()
