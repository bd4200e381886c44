#!/usr/bin/env python3
"""Holds this checkout to every release that is recorded beside this file. See README.md.

    guard.py                     check
    guard.py --record CHECKOUT   record the release that is checked out there
"""

import csv
import json
import math
import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import names

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
DRIVER = runpy.run_path(str(ROOT / ".ci/window"))
NUMBER = re.compile(r"(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)")
# What differs, and how.
Difference = tuple[str, str]


def run(*words: object, cwd: Path = ROOT) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*map(str, words)], cwd=cwd, capture_output=True, text=True, stdin=subprocess.DEVNULL)


def output(*words: object, cwd: Path = ROOT) -> str:
    done = run(*words, cwd=cwd)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, words))} failed:\n{done.stderr}")
    return done.stdout


def built(*cargo: str, cwd: Path = ROOT) -> dict[str, Path]:
    """The library and the program that a cargo command makes."""
    messages = map(json.loads, output("cargo", *cargo, "--message-format=json", cwd=cwd).splitlines())
    ours = [message for message in messages if message.get("target", {}).get("name") == "skelbook"]
    return {message["target"]["kind"][0]: Path(message["filenames"][0]) for message in ours if "filenames" in message}


def compile_errors(source: Path, library: Path, *flags: object) -> str:
    dependencies = library.parent if library.parent.name == "deps" else library.parent / "deps"
    done = run("rustc", "--edition=2024", "--cap-lints=allow", "--extern", f"skelbook={library}", "-L", dependencies, source, *flags)
    return done.stderr if done.returncode else ""


def arguments(command: str, release: Path) -> list[str]:
    return [word.replace("old/", f"{release}/files/") for word in command.split()]


def run_commands(program: Path, release: Path, folder: Path) -> Iterator[Difference]:
    """Runs a release's commands in `folder`, where `old` is what the release itself wrote."""
    for line in (release / "commands.txt").read_text().splitlines():
        command, _, capture = line.partition(" > ")
        done = run(program, *arguments(command, release), cwd=folder)
        if done.returncode:
            yield line, done.stderr
        elif capture:
            (folder / capture).write_text(done.stdout)


def flags(help_text: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for block in re.split(r"\n(?= {2,6}-[-\w])", help_text.partition("Options:")[2].partition("Examples:")[0])[1:]:
        spellings = re.findall(r"--?\w[-\w]*", block.strip().partition("<")[0].partition("  ")[0])
        values = re.findall(r"^ +- (\w+):", block, re.M) + "".join(re.findall(r"possible values: (.*)\]", block)).split(", ")
        facts = {"default": re.findall(r"\[default: (\S*)\]", block), "values": dict.fromkeys(filter(None, values))}
        found |= dict.fromkeys(spellings, facts)
    return found


def settings(toml: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for comment, key, value in re.findall(r"^(?:# (.*)\n)?([^#\s]+) = (.*)", toml, re.M):
        choices = "".join(re.findall(r"\(one of (.*)\)$", comment)).split(", ")
        found[key] = {"default": value, "values": dict.fromkeys(filter(None, choices))}
        for low, high in re.findall(r"number from (\S+) to (\S+)\)$", comment):
            found[key]["range"] = (float(low), float(high))
    return found


def content(path: Path) -> Any:
    """What a program may rely on in a file, in a form in which additions can be told from changes."""
    data = path.read_bytes()
    match path.suffix:
        case ".help":
            return flags(data.decode())
        case ".toml":
            return settings(data.decode())
        case ".names":
            return {line.split()[0]: None for line in data.decode().splitlines()}
        case ".png":
            state = json.loads(zlib.decompressobj().decompress(data.partition(b"zTXtskelbook\0\0")[2]))
            return {key: value for key, value in state.items() if key not in ("version", "table")}
        case ".glb":
            return json.loads(data[20 : 20 + int.from_bytes(data[12:16], "little")])
        case ".stl":
            return [data[:80].decode(), int.from_bytes(data[80:84], "little")]
        case ".csv":
            return list(csv.DictReader(data.decode().splitlines()))
        case ".json" | ".geojson":
            return json.loads(data)
    return data.decode().splitlines()


def loss(old: Any, new: Any) -> str | None:
    """The first thing in `old` that `new` lacks or has changed. Numbers may differ by rounding."""
    if isinstance(old, dict) and isinstance(new, dict):
        losses = ((key, loss(old[key], new[key]) if key in new else "is gone") for key in old)
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            return f"had {len(old)} items, has {len(new)}"
        losses = ((index, loss(*pair)) for index, pair in enumerate(zip(old, new)))
    elif isinstance(old, tuple):
        return None if new[0] <= old[0] and old[1] <= new[1] else f"was {old}, is {new}"
    elif isinstance(old, str) and isinstance(new, str) and old != new:
        before, after = ([float(word) if index % 2 else word for index, word in enumerate(NUMBER.split(text))] for text in (old, new))
        return f"was {old[:80]}, is {new[:80]}" if len(before) == 1 or loss(before, after) else None
    else:
        is_close = isinstance(old, float) and isinstance(new, float) and math.isclose(old, new, rel_tol=1e-12, abs_tol=1e-9)
        return None if old == new or is_close else f"was {old}, is {new}"
    return next((f"{key} {lost}" for key, lost in losses if lost), None)


def case_differences(program: Path, release: Path, scratch: Path) -> Iterator[Difference]:
    cases = shutil.copytree(release / "baseline", scratch / "cases")
    for made in release.glob("files/case-*"):
        shutil.copy(made, cases)
    for case in sorted(cases.glob("*.png")):
        checked = run(program, "check", case)
        reasons = re.findall(r"^ {11}(.*)", checked.stdout, re.M)
        for reason in reasons or [checked.stderr] * bool(checked.returncode):
            yield f"{case.name} {'pixels' if re.match(r'[0-9,]+ pixels? changed', reason) else 'numbers'}", reason
        again = scratch / case.name
        drawn = run(program, "render", case, "-o", again)
        if lost := drawn.stderr if drawn.returncode else loss(content(case), content(again)):
            yield f"{case.name} state", lost


def state_folder(folder: Path) -> Path:
    """Where a window that starts in `folder` keeps its state: under the FNV-1a hash of its `--saved` folder."""
    os.environ["XDG_STATE_HOME"] = str(folder)
    key = 0xCBF29CE484222325
    for byte in bytes(folder.resolve() / "saved"):
        key = (key ^ byte) * 0x100000001B3 % 2**64
    return folder / f"skelbook/{key:016x}"


def resume_differences(program: Path, release: Path, scratch: Path) -> Iterator[Difference]:
    for old in sorted(release.glob("resume/*.json")):
        folder = scratch / f"resume-{old.stem}"
        state_folder(folder).mkdir(parents=True)
        shutil.copy(old, state_folder(folder))
        with DRIVER["Window"](str(program), folder, "--resume") as window:
            new = window.save()
        kept = {key: value for key, value in json.loads(old.read_text()).items() if key not in ("version", "table", "size")}
        if lost := loss(kept, new):
            yield f"resume/{old.name} state", lost


def record_windows(program: Path, release: Path) -> None:
    """Keeps what each window of `windows.txt` leaves for `--resume`, after a turn of the wheel."""
    (release / "resume").mkdir()
    for name, _, command in (line.partition(": ") for line in (release / "windows.txt").read_text().splitlines()):
        with tempfile.TemporaryDirectory() as scratch:
            kept = state_folder(Path(scratch))
            with DRIVER["Window"](str(program), Path(scratch), *arguments(command, release)) as window:
                window.save()
                DRIVER["xdotool"]("click", 4)
                window.save()
                window.quit()
            shutil.copy(next(kept.glob("*.json")), release / f"resume/{name}.json")


def differences(release: Path, builds: list[dict[str, Path]], scratch: Path) -> Iterator[Difference]:
    program = builds[0]["bin"]
    for features, build in zip(("default features", "no default features"), builds):
        for source, kind in [("names.rs", "lib"), ("sketches/main.rs", "bin")]:
            if errors := compile_errors(release / source, build["lib"], "--emit=metadata", f"--crate-type={kind}", "--out-dir", scratch):
                yield f"{source} with {features}", errors
    yield from run_commands(program, release, scratch)
    for old in sorted((release / "files").glob("*.*")):
        new = scratch / old.name
        if lost := loss(content(old), content(new)) if new.exists() else "was not written":
            yield old.name, lost
    yield from case_differences(program, release, scratch)
    yield from resume_differences(program, release, scratch)
    # The released sketches, on today's library, must still draw their own cases.
    own = scratch / "own"
    own.mkdir()
    if errors := compile_errors(release / "sketches/main.rs", builds[0]["lib"], "-o", own / "skelbook"):
        yield "sketches/main.rs", errors
    else:
        yield from case_differences(own / "skelbook", release, own)


def check() -> int:
    builds = [built("build"), built("check", "--lib", "--no-default-features")]
    corrections: dict[str, str] = json.loads((HERE / "corrections.json").read_text())
    found: dict[str, str] = {}
    for release in sorted(path.parent for path in HERE.glob("*/names.rs")):
        with tempfile.TemporaryDirectory() as scratch:
            found |= {f"{release.name} {what}": how for what, how in differences(release, builds, Path(scratch))}
        print(f"{release.name}: {len(list(release.glob('files/*.*')))} files, {len(list(release.glob('baseline/*.png')))} cases")
    faults = [f"{what}: {how}" for what, how in found.items() if not corrections.get(what) or what.endswith(" state")]
    faults += [f"{what}: the correction excuses nothing" for what in corrections if what not in found]
    print("\n".join(faults) or "All that was released still holds.")
    return int(bool(faults))


def record(checkout: Path) -> int:
    """Adds to a folder that already holds `commands.txt`, `windows.txt` and `files/inputs`."""
    release = HERE / output("git", "rev-parse", "--short=7", "HEAD", cwd=checkout).strip()
    shutil.copytree(checkout / "sketches", release / "sketches")
    shutil.copytree(checkout / "saved/baseline", release / "baseline")
    program = built("build", cwd=checkout)["bin"]
    failures = list(run_commands(program, release, release / "files"))
    record_windows(program, release)
    # rustdoc's JSON is unstable, so a stable compiler writes it only when told to.
    os.environ |= {"RUSTC_BOOTSTRAP": "skelbook,skelbook_core", "RUSTDOCFLAGS": "-Zunstable-options --output-format=json"}
    output("cargo", "doc", "--lib", "--no-deps", "--no-default-features", "--target-dir=target", cwd=checkout)
    (release / "names.rs").write_text(names.rust_source(sorted(checkout.glob("target/doc/skelbook*.json"))))
    print(failures or f"Recorded {release.name}.")
    return int(bool(failures))


if __name__ == "__main__":
    csv.field_size_limit(1 << 30)
    sys.exit(record(Path(sys.argv[2]).resolve()) if sys.argv[1:2] == ["--record"] else check())
