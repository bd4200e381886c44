#!/usr/bin/env python3
"""Drives the page in headless Chromium, and has the desktop program check what it saves.

Usage: tests/platforms/browser.py BINARY PAGE_FOLDER [TEST]...
"""

import base64
import gzip
import json
import runpy
import shutil
import subprocess
import sys
import tempfile
import threading
import zlib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import BrowserContext, Download, sync_playwright

ROOT = Path(__file__).resolve().parents[2]
SHARED = runpy.run_path(str(ROOT / ".ci/window"))
state_of, corners, pixel, eventually = (SHARED[name] for name in ["state_of", "corners", "pixel", "eventually"])
PROGRAM, SITE = (Path(word).resolve() for word in sys.argv[1:3])
MOST_PACKED_BYTES = 4_000_000
SQUARE = "POLYGON ((0 0, 100 0, 100 100, 0 100, 0 0))"
State = dict[str, Any]


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_: object) -> None:
        pass


class Tab:
    def __init__(self, context: BrowserContext, address: str, folder: Path) -> None:
        self.address, self.folder = address, folder
        self.complaints: list[str] = []
        self.downloads: list[Download] = []
        self.page = context.new_page()
        self.page.set_default_timeout(120_000)
        self.page.on("console", lambda message: self.complain(message.type == "error" or "GL_INVALID" in message.text, message.text))
        self.page.on("pageerror", lambda error: self.complain(True, error.message))
        self.page.on("request", lambda request: self.complain(not request.url.startswith(address), request.url))
        self.page.on("download", lambda download: self.downloads.append(download))

    def complain(self, is_wrong: bool, text: str) -> None:
        if is_wrong:
            print(text, flush=True)
            self.complaints.append(text)

    def open(self, fragment: str = "") -> None:
        self.page.goto("about:blank")
        self.page.goto(self.address + fragment)
        self.ready()

    def ready(self) -> None:
        self.page.wait_for_selector("body[data-ready=true]", state="attached")

    def until(self, what: str, probe: Any) -> Any:
        return eventually(what, lambda: self.page.wait_for_timeout(20) or probe())

    def save(self, *keys: str) -> State:
        for key in [*keys, "s"]:
            self.page.keyboard.press(key)
        self.until("the PNG and the CSV", lambda: len(self.downloads) == 2)
        stem = self.folder / f"case-{len(list(self.folder.glob('*.png')))}"
        while self.downloads:
            download = self.downloads.pop()
            download.save_as(stem.with_suffix(Path(download.suggested_filename).suffix))
        return state_of(stem.with_suffix(".png")) | {"path": stem.with_suffix(".png")}

    def drag(self, start: tuple[int, int], end: tuple[int, int]) -> None:
        mouse = self.page.mouse
        for step in [partial(mouse.move, *start), mouse.down, partial(mouse.move, *end), mouse.up]:
            step()
            self.page.wait_for_timeout(200)

    def paste(self, text: str) -> None:
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+v")

    def notice(self) -> str:
        return self.page.wait_for_selector("#notice:visible").inner_text()


def fragment_of(state: State) -> str:
    text = json.dumps({key: value for key, value in state.items() if key != "path"})
    return "#case=" + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def on_desktop(folder: Path, *arguments: str) -> State:
    picture = folder / "desktop" / "picture.png"
    subprocess.run([PROGRAM, "render", *arguments, "-o", picture], check=True)
    return state_of(picture)


def scrub_generate_edit_and_reload(tab: Tab) -> None:
    tab.open()
    print(f"The first picture took {tab.page.evaluate('performance.now()'):.0f} ms.")
    first = tab.save()
    assert first["shape"] == on_desktop(tab.folder, "shrink")["shape"]
    tab.drag((700, 400), (800, 400))
    assert tab.save()["distance"] > first["distance"]
    assert tab.save("g")["shape"] != first["shape"]

    tab.paste(SQUARE)
    square = tab.save("v")
    x, y = pixel(square, 100, 100)
    tab.drag((x, y), (x - 60, y + 60))
    edited = tab.save()
    assert len(corners(edited)) == 4 and corners(edited) != corners(square)
    tab.page.wait_for_timeout(1000)
    tab.open()
    assert tab.save()["shape"] == edited["shape"]
    tab.page.set_viewport_size({"width": 1000, "height": 700})
    tab.page.wait_for_timeout(500)
    assert tab.save()["size"] == [first["size"][0] - 280, first["size"][1] - 100]


def every_sketch(tab: Tab) -> None:
    tab.open()
    seen = [tab.save()["sketch"]]
    while (name := tab.save("Tab")["sketch"]) != seen[0]:
        seen.append(name)
    assert sorted(seen) == sorted({state_of(case)["sketch"] for case in (ROOT / "saved/baseline").glob("*.png")})
    assert tab.page.is_hidden("#notice")


def many_saves_at_once(tab: Tab) -> None:
    tab.open()
    for _ in range(8):
        tab.page.keyboard.press("s")
    tab.until("every file", lambda: len(tab.downloads) == 16)
    tab.downloads.clear()
    tab.save()


def files(tab: Tab) -> None:
    tab.open()
    in_feet = '{"type":"Polygon","crs":{"type":"name","properties":{"name":"EPSG:2263"}},"coordinates":[[[1e6,2e5],[1000100,2e5],[1e6,200100],[1e6,2e5]]]}'
    (tab.folder / "feet.geojson").write_text(in_feet)
    with tab.page.expect_file_chooser() as chooser:
        tab.page.keyboard.press("Control+o")
    chooser.value.set_files(tab.folder / "feet.geojson")
    picked = tab.until("the picked file", lambda: (state := tab.save()).get("origin") and state)
    assert picked["shape"] == on_desktop(tab.folder, str(tab.folder / "feet.geojson"))["shape"]

    drop = """bytes => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], "case.png"));
        dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    tab.page.evaluate(drop, list((ROOT / "saved/baseline/spikes.png").read_bytes()))
    tab.until("the dropped case", lambda: tab.save()["sketch"] == "spikes")


def links(tab: Tab) -> None:
    tab.open(fragment_of(on_desktop(tab.folder, "joins", "--seed", "5", "--distance", "7")))
    state = tab.save("g", "Control+k")
    assert (state["sketch"], state["seed"]) == ("joins", 6)
    link = tab.until("the link", lambda: tab.page.evaluate("navigator.clipboard.readText()"))
    assert link.startswith(tab.address + "#case=")
    again = on_desktop(tab.folder, link)
    assert all(again[key] == state[key] for key in ["shape", "distance", "camera", "parameters"])

    markup = '<img src=x onerror="document.title=1"><script>document.title=1</script>'
    tab.open(fragment_of(state | {"origin": markup}))
    assert tab.save()["origin"] == markup and tab.page.title() == "skelbook"
    for fragment in [link[len(tab.address) : -20], fragment_of(state | {"sketch": markup})]:
        tab.open(fragment)
        assert tab.save()["sketch"] == "shrink" and tab.page.title() == "skelbook"


def hunting_and_giving_up(tab: Tab) -> None:
    tab.open(fragment_of(on_desktop(tab.folder, "compare")))
    tab.page.keyboard.press("b")
    tab.until("the reduced shape", lambda: len(corners(tab.save())) <= 6)

    # Nothing fails in this sketch, so the hunt never ends.
    tab.open(fragment_of(on_desktop(tab.folder, "skeleton")))
    before = tab.save("g")
    tab.page.wait_for_timeout(1000)
    tab.page.keyboard.press("b")
    tab.page.wait_for_selector("#busy:has-text('hunting, at try')")
    tab.page.keyboard.press("Escape")
    assert "Given up" in tab.notice()
    assert tab.save()["shape"] == before["shape"]


def a_panic_keeps_the_shape(tab: Tab) -> None:
    tab.open()
    tab.paste(SQUARE)
    before = tab.save()
    tab.page.wait_for_timeout(1000)
    tab.page.workers[-1].evaluate("delete answers.timestamp")
    tab.page.keyboard.press("s")
    assert "panicked at" in tab.notice()
    assert tab.save()["shape"] == before["shape"]


def touch_on_a_dense_screen(tab: Tab) -> None:
    def touch(*moves: list[tuple[int, int]]) -> None:
        for kind, fingers in zip(["touchStart", *["touchMove"] * (len(moves) - 1), "touchEnd"], [*moves, []], strict=True):
            points = [{"x": x, "y": y, "id": number} for number, (x, y) in enumerate(fingers)]
            browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            tab.page.wait_for_timeout(300)

    browser = tab.page.context.new_cdp_session(tab.page)
    tab.open()
    first = tab.save()
    assert first["density"] == 2
    touch([(700, 400)], [(750, 400)], [(800, 400)])
    scrubbed = tab.save()
    assert scrubbed["distance"] > first["distance"]
    touch([(700, 400), (800, 400)], [(650, 400), (850, 400)])
    pinched = tab.save()
    assert pinched["distance"] == scrubbed["distance"]
    assert 1.9 < scrubbed["camera"]["span"] / pinched["camera"]["span"] < 2.1


def main() -> None:
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    tests = [scrub_generate_edit_and_reload, every_sketch, many_saves_at_once, files, links, hunting_and_giving_up, a_panic_keeps_the_shape, touch_on_a_dense_screen]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--enable-unsafe-swiftshader"])
        for test in tests:
            if test.__name__ in sys.argv[3:] or not sys.argv[3:]:
                is_dense = test is touch_on_a_dense_screen
                screen = {"viewport": {"width": 1280, "height": 800}, "device_scale_factor": 1 + is_dense, "has_touch": is_dense}
                with tempfile.TemporaryDirectory() as name, browser.new_context(permissions=["clipboard-read", "clipboard-write"], **screen) as context:
                    tab = Tab(context, f"http://127.0.0.1:{server.server_port}/", Path(name))
                    test(tab)
                    assert not tab.complaints, tab.complaints
                    checked = subprocess.run([PROGRAM, "check", name], capture_output=True, text=True, check=False)
                    assert checked.returncode == 0, checked.stdout
                print(f"{test.__name__}: ok", flush=True)

    packed = sum(len(gzip.compress(path.read_bytes(), 6)) for path in SITE.iterdir())
    print(f"The page is {packed / 1e6:.2f} MB packed.")
    assert packed <= MOST_PACKED_BYTES


if __name__ == "__main__":
    main()
