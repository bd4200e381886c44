"""The hunt, the pytest fixture, the notebook and the program."""

import ctypes
import os
import re
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import geopandas
import nbclient
import nbformat
import numpy as np
import pytest
import shapely

import skelbook
from skelbook import _log

PROGRAM = Path(sys.executable).with_name("skelbook")


def corners(finding: skelbook.Finding) -> int:
    return len(shapely.extract_unique_points(finding.shape).geoms)


def largest_piece(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    print("printing does no harm")
    return max(shapely.get_parts(skelbook.offset(shape, distance)), key=shapely.area)


def test_a_wrong_answer_is_reduced_to_a_case_and_a_test(tmp_path: Path) -> None:
    finding = skelbook.hunt(largest_piece, judge="skeleton", sides="shrink")
    assert finding
    assert "missing" in finding.message
    assert corners(finding) <= 6
    assert len(skelbook.offset(finding.shape, finding.distance).geoms) > 1

    finding.save(tmp_path / "case.png")
    assert (tmp_path / "case.png").read_bytes() == finding._repr_png_()
    subprocess.run([PROGRAM, "check", tmp_path], check=True)

    pasted: dict[str, Any] = {"largest_piece": largest_piece}
    exec(finding.test, pasted)  # noqa: S102
    with pytest.raises(AssertionError):
        pasted["test_largest_piece_on_a_reduced_shape"]()
    pasted["largest_piece"] = skelbook.offset
    pasted["test_largest_piece_on_a_reduced_shape"]()


@pytest.mark.parametrize(
    ("judge", "right", "wrong"),
    [
        ("skeleton", skelbook.offset, lambda shape, distance: skelbook.offset(shape, distance / 2)),
        ("round", lambda shape, distance: skelbook.buffer(shape, -distance), skelbook.offset),
        ("arcs", lambda shape: skelbook.skeleton(shape).arcs, lambda shape: skelbook.skeleton(shape).arcs[1:]),
        ("hull", lambda points: shapely.get_coordinates(points.convex_hull), shapely.envelope),
        ("triangles", lambda shape: shapely.constrained_delaunay_triangles(shape), lambda it: shapely.delaunay_triangles(it)),
        ("union", lambda pair: shapely.union_all(pair.geoms), lambda pair: pair.geoms[0]),
    ],
)
def test_each_kind_of_judge_tells_right_from_wrong(judge: Any, right: Callable[..., Any], wrong: Callable[..., Any]) -> None:
    assert skelbook.hunt(right, judge, tries=40) is None
    finding = skelbook.hunt(wrong, judge, tries=40)
    assert finding
    assert "crash" not in finding.message


@pytest.mark.parametrize(
    ("judge", "mishap", "words"),
    [
        (None, lambda: 1 / 0, "ZeroDivisionError"),
        ("skeleton", lambda: 1 / 0, "ZeroDivisionError"),
        (None, lambda: ctypes.string_at(0), "a crash"),
        (None, lambda: threading.Event().wait(), "a hang"),
    ],
)
def test_an_exception_a_crash_and_a_hang_are_findings(judge: Any, mishap: Callable[[], object], words: str) -> None:
    def fails_unless_convex(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
        if shape.area < 0.99 * shape.convex_hull.area:
            mishap()
        return skelbook.offset(shape, distance)

    dented = shapely.Polygon([(0, 0), (9, 0), (9, 9), (5, 3), (0, 9)])
    finding = skelbook.hunt(fails_unless_convex, judge, shape=dented, time_limit=2)
    assert finding
    assert words in finding.message
    assert corners(finding) == 4


def test_a_hunt_refuses_what_it_cannot_do() -> None:
    lock = threading.Lock()
    with pytest.raises(TypeError, match="another process"):
        skelbook.hunt(lambda shape: lock)
    with pytest.raises(ValueError, match="generater"):
        skelbook.hunt(len, generater=3)
    with pytest.raises(ValueError, match="skeleton"):
        skelbook.hunt(len, judge="skelton")


@pytest.mark.parametrize(
    ("value", "count"),
    [
        (shapely.box(0, 0, 0.1 + 0.2, 1), 1),
        (np.array([[0, 0], [0.1 + 0.2, 0], [0, 1]]), 1),
        ([(0, 0), (0.1 + 0.2, 0), (0, 1)], 1),
        ((0.1 + 0.2, 1), 1),
        ([shapely.Point(0.1 + 0.2, 1), None, shapely.Point(2, 2)], 2),
        (geopandas.GeoDataFrame({"when": [pytest]}, geometry=[shapely.Point(0.1 + 0.2, 1)]), 1),
        (SimpleNamespace(__geo_interface__={"type": "Point", "coordinates": np.array([0.1 + 0.2, 1])}), 1),
    ],
)
def test_each_kind_of_value_is_drawn_with_all_its_digits(value: object, count: int, tmp_path: Path) -> None:
    log = _log.lines({"mine": value})
    assert log.count("mine: ") == count
    (tmp_path / "a.log").write_text(log)
    subprocess.run([PROGRAM, "render", "inspect", "-i", "a.log", "-o", "a.csv"], cwd=tmp_path, check=True)
    assert re.search(r"mine.*0\.30000000000000004", (tmp_path / "a.csv").read_text())


def test_the_fixture_makes_cases_and_holds_pictures_to_them(tmp_path: Path) -> None:
    def run(width: int, **variables: str) -> subprocess.CompletedProcess[str]:
        source = f"import shapely\ndef test_box(assert_drawn): assert_drawn(box=shapely.box(0, 0, {width}, 1))"
        (tmp_path / "test_mine.py").write_text(source)
        environment = os.environ | {"CI": "", "PYTHONDONTWRITEBYTECODE": "1"} | variables
        return subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)

    assert "it is missing" in run(2, CI="1").stdout
    assert run(2).returncode == 0
    assert "1 the same" in subprocess.check_output([PROGRAM, "check"], cwd=tmp_path, text=True)
    assert "test_box.png has changed" in run(3).stdout
    assert run(3, SKELBOOK_UPDATE="1").returncode == 0
    assert run(3, CI="1").returncode == 0


def test_the_notebook_shows_its_pictures() -> None:
    notebook = nbformat.read(Path(__file__).parents[2] / "examples/tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 2


def test_the_program_is_installed_with_its_samples() -> None:
    assert subprocess.check_output([PROGRAM, "offset", "croatia", "-d", "1"], text=True).startswith("MULTIPOLYGON")
    assert subprocess.run([PROGRAM, "offset", "missing.wkt", "-d", "1"], check=False).returncode == 1
