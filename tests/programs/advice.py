#!/usr/bin/env python3
"""Runs each conversion that a message suggests, and checks what skelbook then reads.

Usage: tests/programs/advice.py BINARY
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import shapely
from pyproj import Geod

GLOBE = Geod(ellps="WGS84")
ROOT = Path(__file__).resolve().parents[2]
MAPS = ROOT / "tests/fixtures/maps"
PLOT = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "EPSG:25832"}},
    "features": [{"type": "Feature", "properties": {"name": "A7"}, "geometry": shapely.box(5e5, 5.5e6, 5e5 + 100, 5.5e6 + 60).__geo_interface__}],
}
TOPOLOGY = {
    "type": "Topology",
    "objects": {name: {"type": "GeometryCollection", "geometries": [{"type": "Polygon", "arcs": [[0]]}]} for name in "ab"},
    "arcs": [[[1000, 0], [1100, 0], [1100, 60], [1000, 60], [1000, 0]]],
}
HOUSE = (
    '<osm version="0.6">'
    + "".join(f'<node id="{n}" version="1" timestamp="2020-01-01T00:00:00Z" lon="{x}" lat="{y}"/>' for n, x, y in [(1, 0, 0), (2, 0.001, 0), (3, 0, 0.001)])
    + '<way id="1" version="1" timestamp="2020-01-01T00:00:00Z"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><tag k="building" v="yes"/></way></osm>'
)
PDF = """%PDF-1.1
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 200 200]/Contents 4 0 R>> endobj
4 0 obj <</Length 17>> stream
10 10 100 60 re f
endstream endobj
trailer <</Root 1 0 R>>
"""
TWO_LAYERS = "ogr2ogr two.gpkg plot.json -nln a && ogr2ogr -append two.gpkg plot.json -nln b"
GEODATABASE = f"{TWO_LAYERS} && ogr2ogr -f OpenFileGDB my.gdb two.gpkg"
GEOPANDAS = "python3 -c \"import geopandas; geopandas.read_file('plot.json').to_{}('my file')\""
ROUTE = (MAPS / "track.gpx").read_text().replace("<trkseg>", "").replace("</trkseg>", "").replace("trk", "rte")

# The file, what makes it, the options for reading the converted one, and its area.
CASES = [
    ("two.gpkg", TWO_LAYERS, "", 12000),
    ("my.gdb", GEODATABASE, "", 12000),
    ("my data.zip", f"{GEODATABASE} && python3 -m zipfile -c 'my data.zip' my.gdb", "", 12000),
    ("two.kml", f"{TWO_LAYERS} && ogr2ogr two.kml two.gpkg", "", 12000),
    ("two.kmz", f"{TWO_LAYERS} && ogr2ogr two.kmz two.gpkg", "", 12000),
        ("kml.zip", f"{TWO_LAYERS} && ogr2ogr two.kml two.gpkg && python3 -m zipfile -c kml.zip two.kml", "", 12000),
("two.gml", f"{TWO_LAYERS} && ogr2ogr two.gml two.gpkg", "", 12000),
    ("plot.fgb", "ogr2ogr plot.fgb plot.json", "", 6000),
    ("my file", GEOPANDAS.format("parquet"), "", 6000),
    ("my file", GEOPANDAS.format("feather"), "", 6000),
    ("topology.json", "", "", 12000),
    ("bracket_lines.dxf", f"cp '{MAPS}/bracket_lines.dxf' .", "--nest", 6000 - 400 + 50 * math.pi),
    ("track.gpx", f"cp '{MAPS}/track.gpx' .", "--lines --cap butt --distance=-1", 365.8),
    ("route.gpx", "", "--lines --cap butt --distance=-1", 365.8),
    ("house.o5m", "osmconvert house.osm -o=house.o5m", "", 6154),
    ("house.osh.pbf", "osmium cat house.osm -o house.osh.pbf", "", 6154),
    ("plot.pdf", "", "", 6000),
    *((f"p.json.{end}", f"cp plot.json p.json && {tool} p.json", "", 6000) for end, tool in [("bz2", "bzip2"), ("xz", "xz"), ("zst", "zstd -q --rm")]),
    ("p.7z", "cp plot.json p.json && 7z a p.7z p.json && rm p.json", "", 6000),
]


def check(binary: str, folder: Path, file: str, making: str, options: str, area: float) -> str:
    for name, text in [("plot.json", json.dumps(PLOT)), ("topology.json", json.dumps(TOPOLOGY)), ("house.osm", HOUSE), ("plot.pdf", PDF), ("route.gpx", ROUTE)]:
        (folder / name).write_text(text)
    subprocess.run(making, shell=True, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    refused = subprocess.run([binary, "offset", file, "-d", "0"], cwd=folder, capture_output=True, text=True, check=False)
    advice = re.search(r"convert it with `(.*?)`", refused.stderr)
    assert refused.returncode == 1 and advice, refused.stderr
    assert not options.startswith("--nest") or "`--nest`" in refused.stderr
    before = set(folder.iterdir())
    subprocess.run(advice[1], shell=True, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    (made,) = (path for path in set(folder.iterdir()) - before if path.suffix != ".gfs")
    reading = [binary, "offset", made, "--format=geojson", *(options if "--distance" in options else f"{options} -d 0").split()]
    result = json.loads(subprocess.run(reading, capture_output=True, text=True, check=True).stdout)
    shapes = [shapely.geometry.shape(feature["geometry"]) for feature in result["features"]]
    is_on_globe = result["skelbook"]["coordinates"] == "lonlat"
    found = sum(abs(GLOBE.geometry_area_perimeter(shape)[0]) if is_on_globe else shape.area for shape in shapes)
    assert abs(found / area - 1) < 0.002, f"{file}: {found} for {area}"
    return advice[1]


if __name__ == "__main__":
    
    tried = []
    for case in CASES:
        with tempfile.TemporaryDirectory() as name:
            tried.append(check(str(Path(sys.argv[1]).resolve()), Path(name), *case))
        print(f"{case[0]}: {tried[-1]}", flush=True)
    # A command that is added to the messages must be added here.
    for command in re.findall(r'"((?:\\"|[^"\n])*) FILE\b', (ROOT / "src/formats/unsupported.rs").read_text()):
        assert any(line.startswith(command.replace('\\"', '"')) for line in tried), command
