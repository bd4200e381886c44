#!/usr/bin/env python3
"""What a terrain costs a whole export, for a stitched city and for one of ten times its area.

Usage: benches/terrain.py PROGRAM [ROAD FILE]...

It fails if hills take over 1.5 times the processor time or the memory of a flat city, or if ten
times the area takes over 15 times as long.
"""

import os
import subprocess
import sys
import tempfile

ROUNDS = 3
MOST_COST = 1.5
MOST_GROWTH = 15
# The metres along a side, and the tiles.
SIZES = [(2000, 5), (6325, 16)]


def cost(command: list[str]) -> tuple[float, float]:
    """The processor's seconds, and the peak megabytes."""
    child = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6


def main(program: str, *files: str) -> int:
    print("| km² | Flat, s | MB | Hills, s | MB | Time | Memory |\n|---|---|---|---|---|---|---|")
    ratios, times = [], []
    with tempfile.TemporaryDirectory() as folder:
        for side, tiles in SIZES:
            command = [program, "city", *(files or ["helsinki-roads", "gothenburg-roads"]), "-o", f"{folder}/city.glb"]
            command += [f"--set={key}" for key in (f"city-width={side}", f"city-height={side}", f"columns={tiles}", f"rows={tiles}")]
            flat, hills = (min(cost([*command, f"--set=terrain={name}"]) for _ in range(ROUNDS)) for name in ("flat", "hills"))
            ratios += [hills[0] / flat[0], hills[1] / flat[1]]
            times.append(hills[0])
            cells = f"{flat[0]:.2f} | {flat[1]:.0f} | {hills[0]:.2f} | {hills[1]:.0f} | {ratios[-2]:.2f}× | {ratios[-1]:.2f}×"
            print(f"| {side * side / 1e6:.0f} | {cells} |")
    print(f"Ten times the area takes {times[1] / times[0]:.1f} times as long.")
    return int(max(ratios) > MOST_COST or times[1] / times[0] > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
