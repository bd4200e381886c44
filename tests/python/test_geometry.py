"""The geometry functions, in shapely's conventions."""

import math
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas
import pytest
import shapely

import skelbook

PLOT = shapely.Polygon([(0, 0), (10, 0), (10, 4), (0, 4)])
BAD = shapely.Polygon([(0, 0), (1, 0), (math.inf, 1)])
SAMPLE = Path(__file__).parents[2] / "sketches/samples/helsinki-footprints.wkt"
FOOTPRINTS = shapely.from_wkt([line for line in SAMPLE.read_text().splitlines() if "POLYGON" in line])

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "offset": lambda geometry, **options: skelbook.offset(geometry, 1, **options),
    "buffer": lambda geometry, **options: skelbook.buffer(geometry, 1, **options),
    "centreline": skelbook.centreline,
    "roof": skelbook.roof,
}
each_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


def series(geometries: list[Any], crs: int = 3067) -> geopandas.GeoSeries:
    return geopandas.GeoSeries(geometries, index=list("xyz")[: len(geometries)], crs=crs)


def wobbly(count: int) -> shapely.Polygon:
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = 1000 + np.random.default_rng(1).uniform(0, 50, count)
    return shapely.Polygon(np.c_[radii * np.cos(angles), radii * np.sin(angles)])


@each_function
def test_the_kind_that_goes_in_comes_out(function: Callable[..., Any]) -> None:
    one = function(PLOT)
    assert not one.is_empty
    assert function([PLOT, None]).tolist() == [one, None]
    assert function(np.full((2, 3), PLOT)).shape == (2, 3)
    assert function([]).shape == (0,)
    result = function(series([PLOT, None]))
    assert (list(result), list(result.index), result.crs) == ([one, None], ["x", "y"], "EPSG:3067")


@each_function
@pytest.mark.parametrize("kind", ["POINT", "LINESTRING", "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION"])
def test_nothing_passes_through_with_no_warning(function: Callable[..., Any], kind: str) -> None:
    assert function(None) is None
    assert function(shapely.from_wkt(f"{kind} EMPTY")).is_empty


@pytest.mark.parametrize("function", [*FUNCTIONS.values(), skelbook.skeleton])
def test_a_bad_shape_is_named_or_becomes_none(function: Callable[..., Any]) -> None:
    with pytest.raises(skelbook.ShapeError, match=r"position 1 \(index y\): .*inf") as raised:
        function(series([PLOT, BAD]))
    assert raised.value.position == 1
    assert pickle.loads(pickle.dumps(raised.value)).position == 1
    assert function([PLOT, BAD], on_invalid="ignore")[1] is None
    with pytest.warns(skelbook.ShapeWarning, match="position 1") as caught:
        assert function([PLOT, BAD], on_invalid="warn")[0] is not None
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: skelbook.offset(PLOT, 1, join="wobbly", on_invalid="ignore"), "expected one of mitre"),
        (lambda: skelbook.offset(PLOT, 1, mitre_limit=0.5, on_invalid="ignore"), "at least 1"),
        (lambda: skelbook.offset(PLOT, math.inf), "finite"),
        (lambda: skelbook.offset(PLOT, 1, weights=[1, 2]), "4 edges, found 2"),
        (lambda: skelbook.offset(PLOT, 1, weights=[1, 1, 1, -1]), "weight"),
        (lambda: skelbook.offset([PLOT, PLOT], 1, weights=[1, 2, 1, 2]), "each of 2 geometries"),
        (lambda: skelbook.offset(series([PLOT, PLOT]), pandas.Series([1, 2], index=["y", "x"])), "align"),
        (lambda: skelbook.buffer(PLOT, 1, quad_segs=1), "quad_segs"),
        (lambda: skelbook.buffer(PLOT, 1, cap_style="butt"), "cap_style"),
        (lambda: skelbook.centreline(PLOT, prune=-1, on_invalid="ignore"), "0 or more"),
        (lambda: skelbook.roof(PLOT, max_height=-1), "for 'max_height': expected"),
        (lambda: skelbook.skeleton(PLOT, horizon=0), "above 0"),
        (lambda: skelbook.blocks(PLOT, math.nan), "finite"),
    ],
)
def test_a_mistake_is_named(call: Callable[[], object], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        call()


def test_degrees_get_a_warning() -> None:
    with pytest.warns(skelbook.ShapeWarning, match="degrees"):
        skelbook.offset(series([PLOT], crs=4326), 1)


def test_distances_broadcast() -> None:
    areas = shapely.area(skelbook.offset([[PLOT], [shapely.box(0, 0, 6, 6)]], [1, -1, math.nan]))
    np.testing.assert_array_equal(areas, [[16, 72, math.nan], [16, 64, math.nan]])


def test_weights_follow_the_coordinates() -> None:
    results = skelbook.offset([PLOT] * 3, 1, weights=[[0, 2, 1, 3], 0.5, None])
    assert shapely.bounds(results).tolist() == [[3, 0, 8, 3], [0.5, 0.5, 9.5, 3.5], [1, 1, 9, 3]]
    line = shapely.LineString([(0, 0), (8, 0)])
    assert skelbook.offset(line, -1, weights=2, cap="butt").area == 32


def test_an_overrun_setback_names_the_keyword() -> None:
    bent = shapely.Polygon([(0, 0), (20, 0.01), (40, 0), (40, 30), (0, 30)])
    with pytest.warns(skelbook.ShapeWarning, match="`step_angle=1`"):
        skelbook.offset(bent, 1, weights=[5, 2, 1, 1, 1])
    assert skelbook.offset(bent, 1, weights=[5, 2, 1, 1, 1], step_angle=1).area == pytest.approx(19 * 24 + 19 * 27, abs=1)


def test_heights_are_carried_except_by_buffer() -> None:
    raised = shapely.force_3d(PLOT, 7)
    for result in (skelbook.offset(raised, 1), skelbook.centreline(raised), skelbook.skeleton(raised).arcs):
        assert set(shapely.get_coordinates(result, include_z=True)[:, 2]) == {7}
    assert not skelbook.buffer(raised, 1).has_z


@pytest.mark.parametrize("distance", [0.5, -0.5, 0])
@pytest.mark.parametrize(
    "style",
    [
        {},
        {"cap_style": "flat"},
        {"cap_style": shapely.BufferCapStyle.square, "join_style": shapely.BufferJoinStyle.mitre},
        {"join_style": "bevel"},
        {"join_style": "mitre", "mitre_limit": 1.2},
    ],
)
@pytest.mark.parametrize(
    "text",
    [
        "POINT (1 2)",
        "MULTIPOINT (0 0, 9 9)",
        "LINESTRING (0 0, 9 0, 9 9)",
        "LINEARRING (0 0, 9 0, 9 9, 0 9, 0 0)",
        "POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (3 3, 3 6, 6 6, 6 3, 3 3))",
        "GEOMETRYCOLLECTION (POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0)), LINESTRING (4 4, 15 4))",
    ],
)
@pytest.mark.filterwarnings("ignore:ring . is the single point")  # A flat cap leaves nothing of it.
def test_buffer_can_stand_in_for_shapelys(text: str, style: dict[str, Any], distance: float) -> None:
    geometry = shapely.from_wkt(text)
    ours, theirs = skelbook.buffer(geometry, distance, **style), shapely.buffer(geometry, distance, **style)
    assert (ours.geom_type, ours.is_empty, ours.is_valid) == (theirs.geom_type, theirs.is_empty, True)
    # Each side's chords stray from the circle by half a percent of the distance.
    assert ours.symmetric_difference(theirs).area <= 0.01 * abs(distance) * theirs.length


def test_buffer_agrees_on_real_buildings_and_refuses_one_side() -> None:
    valid = FOOTPRINTS[shapely.is_valid(FOOTPRINTS)]
    for distance in (1, -1):
        ours, theirs = skelbook.buffer(valid, distance, 32), shapely.buffer(valid, distance, 32)
        assert (shapely.area(shapely.symmetric_difference(ours, theirs)) <= 0.002 * shapely.length(valid)).all()
    with pytest.raises(NotImplementedError):
        skelbook.buffer(PLOT, 1, single_sided=True)


def test_a_skeleton_answers_many_questions() -> None:
    bones = skelbook.skeleton(PLOT)
    assert shapely.area(bones.offset([-1, 0, 1, 2])).tolist() == [72, 40, 16, 0]
    assert dict(zip(bones.face_edges, shapely.area(bones.faces))) == {0: 16, 1: 4, 2: 16, 3: 4}
    (ridge,) = np.flatnonzero(bones.arc_distances[:, 0] == 2)
    assert (bones.arcs[ridge].length, sorted(bones.arc_edges[ridge])) == (6, [0, 2])
    assert set(bones.events[["distance", "x", "y"]].tolist()) == {(2, 2, 2), (2, 8, 2)}
    assert pickle.loads(pickle.dumps(bones)).arcs.tolist() == bones.arcs.tolist()

    cut = skelbook.skeleton(PLOT, horizon=1)
    assert (cut.face_edges[-1], cut.faces[-1].area) == (-1, 16)
    assert shapely.area(skelbook.skeleton(PLOT, outward=True, horizon=1).faces).sum() == 32
    several = skelbook.skeleton(series([PLOT, None]))
    assert (several["x"].max_distance, several["y"]) == (2, None)


def test_a_roof_is_a_closed_solid() -> None:
    def volume(solid: shapely.MultiPolygon) -> float:
        corners = shapely.get_coordinates(solid, include_z=True).reshape(-1, 4, 3)[:, :3]
        return float(np.linalg.det(corners).sum() / 6)

    for gabled in ({"shape": "gabled"}, {"pitch": [45, 90, 45, 90]}, {"weights": [1, 0, 1, 0]}):
        assert volume(skelbook.roof(PLOT, walls=3, **gabled)) == pytest.approx(120 + 40)


def test_blocks_keep_the_kind_and_the_crs() -> None:
    streets = [shapely.box(0, 0, 20, 10).exterior, shapely.LineString([(10, -5), (10, 15)]), None]
    blocks = skelbook.blocks(series(streets))
    assert (blocks.area.tolist(), blocks.crs) == ([100, 100], "EPSG:3067")
    assert shapely.area(skelbook.blocks(shapely.MultiLineString(streets[:2]), 1).geoms).tolist() == [64, 64]
    with pytest.raises(skelbook.ShapeError, match="position 3"):
        skelbook.blocks([*streets, BAD])


@pytest.mark.parametrize("geometry", [lambda: [wobbly(3000)] * 2000, lambda: wobbly(1_000_000)])
def test_ctrl_c_stops_a_long_call_while_other_threads_run(geometry: Callable[[], Any]) -> None:
    shapes = geometry()
    native = skelbook._native.offset
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    returned = []

    def timed(*arguments: Any) -> Any:
        timer.start()
        returned.append(native(*arguments))

    # The timer can run only while the call has let go of the GIL.
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(skelbook._native, "offset", timed)
        skelbook.offset(shapes, 500)
    assert not returned


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks safely")
def test_a_forked_process_has_threads_too() -> None:
    expected = skelbook.offset(FOOTPRINTS, 1)
    with warnings.catch_warnings(action="ignore"), multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(skelbook.offset, (FOOTPRINTS, 1)).get(120).tolist() == expected.tolist()


def test_it_runs_on_a_cluster() -> None:
    import dask_geopandas
    from distributed import Client, LocalCluster

    whole = geopandas.GeoSeries(FOOTPRINTS, crs=3067)
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster):
        result = dask_geopandas.from_geopandas(whole, npartitions=4).map_partitions(skelbook.offset, 1).compute()
    assert (result.crs, result.tolist()) == (whole.crs, skelbook.offset(whole, 1).tolist())


def test_importing_needs_no_more_than_shapely() -> None:
    code = "import sys, skelbook; print({'pandas', 'pytest', 'cloudpickle', 'IPython'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
