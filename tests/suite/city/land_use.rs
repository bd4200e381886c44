//! What a street map says beside its roads' lines: water, parks, buildings, widths and expressways.

use serde_json::Value;
use skelbook::{DVec2, DVec3};

use super::commands::Folder;

/// The metres in a degree at the equator, near enough.
const DEGREE: f64 = 111_000.0;

/// A point that stands for a node which the extract lacks.
const CUT: (i32, i32) = (i32::MAX, 0);

/// OpenStreetMap XML, from points in metres.
#[derive(Default)]
struct Map {
    points: Vec<(i32, i32)>,
    ways: Vec<String>,
}

fn tags(pairs: &str) -> String {
    let pairs = pairs.split(' ').filter_map(|pair| pair.split_once('='));
    pairs
        .map(|(key, value)| format!("<tag k='{key}' v='{value}'/>"))
        .collect()
}

impl Map {
    fn way(&mut self, points: &[(i32, i32)], pairs: &str) -> usize {
        let mut nodes = String::new();
        for &point in points {
            if !self.points.contains(&point) {
                self.points.push(point);
            }
            let id = 1 + self
                .points
                .iter()
                .position(|&known| known == point)
                .unwrap();
            nodes += &format!("<nd ref='{id}'/>");
        }
        let id = self.ways.len() + 1;
        self.ways
            .push(format!("<way id='{id}'>{nodes}{}</way>", tags(pairs)));
        id
    }

    fn square(&mut self, (x, y): (i32, i32), side: i32, pairs: &str) -> usize {
        let [right, top] = [x + side, y + side];
        self.way(&[(x, y), (right, y), (right, top), (x, top), (x, y)], pairs)
    }

    fn relation(&mut self, ways: &[usize], pairs: &str) {
        let members = String::from_iter(
            ways.iter()
                .map(|id| format!("<member type='way' ref='{id}'/>")),
        );
        let (id, tags) = (
            self.ways.len() + 1,
            tags(&format!("type=multipolygon {pairs}")),
        );
        self.ways
            .push(format!("<relation id='{id}'>{members}{tags}</relation>"));
    }

    fn save(&self, folder: &Folder) {
        let node = |(&(x, y), id): (&(i32, i32), usize)| {
            let [lon, lat] = [x, y].map(|metres| f64::from(metres) / DEGREE);
            format!("<node id='{id}' lon='{lon:.9}' lat='{lat:.9}'/>")
        };
        let nodes = (self.points.iter().zip(1..)).filter(|(point, _)| **point != CUT);
        let text = format!(
            "<osm version='0.6'>{}{}</osm>",
            String::from_iter(nodes.map(node)),
            self.ways.concat()
        );
        std::fs::write(folder.path("map.osm"), text).unwrap();
    }
}

/// Streets 200 m apart. A river with an island runs north through them, out of the extract at both
/// ends, and the sea lies to the west.
pub fn harbour() -> Folder {
    let mut map = Map::default();
    for at in [0, 200, 400, 600] {
        map.way(&[0, 200, 400, 600].map(|x| (x, at)), "highway=residential");
        map.way(&[0, 200, 400, 600].map(|y| (at, y)), "highway=residential");
    }
    let river = [
        map.way(&[CUT, (260, -10), (260, 300)], ""),
        map.way(&[CUT, (260, 610), (260, 300)], ""),
        map.way(&[CUT, (340, -10), (340, 610), CUT], ""),
        map.square((280, 280), 40, ""),
        999,
    ];
    map.way(&[CUT, (-20, 590), (-20, 10), CUT], "natural=coastline");
    map.square((10, 10), 120, "leisure=park");
    map.square((50, 50), 30, "natural=water");
    map.way(
        &[
            (410, 410),
            (590, 410),
            (590, 590),
            CUT,
            (410, 590),
            (410, 410),
        ],
        "landuse=forest",
    );
    map.square((410, 10), 100, "landuse=railway");
    map.square(
        (10, 210),
        20,
        "building=yes height=25 roof:shape=hipped roof:height=4",
    );
    let court = [map.square((60, 210), 40, ""), map.square((70, 220), 20, "")];
    map.relation(&court, "building=yes building:levels=3 roof:shape=flat");
    map.relation(&river, "natural=water");
    let folder = Folder::new();
    map.save(&folder);
    folder
}

/// The properties of each feature of one layer, with its rings or its line in metres.
pub fn layer(folder: &Folder, name: &str, unit: f64) -> Vec<(Value, Vec<Vec<DVec3>>)> {
    let map: Value = serde_json::from_slice(&folder.read("out.geojson")).unwrap();
    let features = map["features"].as_array().unwrap().iter();
    let feature = |feature: &Value| {
        let coordinates = feature["geometry"]["coordinates"].clone();
        let paths: Vec<Vec<Vec<f64>>> = match feature["geometry"]["type"].as_str().unwrap() {
            "Point" => serde_json::json!([[coordinates]]),
            "LineString" => serde_json::json!([coordinates]),
            _ => coordinates,
        }
        .as_array()
        .map(|paths| {
            paths
                .iter()
                .map(|path| serde_json::from_value(path.clone()).unwrap())
                .collect()
        })
        .unwrap();
        let point = |at: &Vec<f64>| {
            DVec3::new(
                at[0] * unit,
                at[1] * unit,
                at.get(2).copied().unwrap_or(0.0),
            )
        };
        let paths = paths.iter().map(|path| path.iter().map(point).collect());
        (feature["properties"].clone(), paths.collect())
    };
    features
        .filter(|feature| feature["properties"]["layer"] == name)
        .map(feature)
        .collect()
}

fn holds(rings: &[Vec<DVec3>], point: impl Into<DVec2>) -> bool {
    let point = point.into();
    let crosses = |[a, b]: &&[DVec3; 2]| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (b.x - a.x) * (point.y - a.y) / (b.y - a.y)
    };
    rings
        .iter()
        .flat_map(|ring| ring.array_windows())
        .filter(crosses)
        .count()
        % 2
        == 1
}

#[test]
fn no_lot_lies_in_water_parks_woods_or_railway_land() {
    let folder = harbour();
    let places = [
        ((265.0, 100.0), "water"),
        ((335.0, 650.0), "water"),
        ((300.0, 200.0), "water"),
        ((300.0, 300.0), "open"),
        ((-25.0, 300.0), "water"),
        ((-60.0, -60.0), "water"),
        ((60.0, 60.0), "water"),
        ((15.0, 100.0), "park"),
        ((500.0, 585.0), "wood"),
        ((415.0, 50.0), "railway"),
        ((410.0, 300.0), "lot"),
        ((612.0, 300.0), "lot"),
    ];
    let uses = |options: &str| {
        folder.run(&format!("lots map.osm --all {options} -o out.geojson"), 0);
        let parcels = layer(&folder, "parcel", DEGREE);
        places.map(|(place, _)| {
            let found = parcels.iter().find(|(_, rings)| holds(rings, place));
            found.map_or("none".into(), |(facts, _)| {
                facts["use"].as_str().unwrap().to_owned()
            })
        })
    };
    assert_eq!(uses(""), places.map(|(_, land_use)| land_use));
    let before = uses("--set land-use=false");
    assert_eq!([&before[4], &before[7], &before[9]], ["lot"; 3]);
}

#[test]
fn water_is_level_and_roads_over_it_are_bridges() {
    let folder = harbour();
    folder.run("city map.osm --set terrain=hills -o out.geojson", 0);
    let parcels = layer(&folder, "parcel", DEGREE);
    let river = parcels
        .iter()
        .filter(|(facts, rings)| facts["use"] == "water" && rings[0][0].x > 200.0);
    let levels = Vec::from_iter(river.flat_map(|(_, rings)| rings.concat()).map(|at| at.z));
    assert!(levels[0] > 0.0 && levels.iter().all(|&level| level == levels[0]));
    let roads = layer(&folder, "road", DEGREE);
    let bridges = Vec::from_iter(roads.iter().filter(|(facts, _)| facts["bridge"] == true));
    assert_eq!(bridges.len(), 4);
    for (_, lines) in bridges {
        let [from, to] = [lines[0][0], *lines[0].last().unwrap()];
        assert!(from.x < 260.0 && to.x > 340.0 && from.z.min(to.z) > levels[0]);
    }
    let is_dry = |at: DVec3| {
        at.x > -20.0 && !((260.0..340.0).contains(&at.x) && (at.y - 300.0).abs() > 20.0)
    };
    let trees = layer(&folder, "tree", DEGREE);
    assert!(trees.len() > 100 && trees.iter().all(|(_, at)| is_dry(at[0][0])));
}

#[test]
fn tiles_carry_their_water_and_parks() {
    let folder = harbour();
    let tiles = "--set city-width=1100 --set city-height=550 --set columns=2 --set rows=1 --set min-nodes=0";
    folder.run(&format!("city map.osm map.osm {tiles} -o out.geojson"), 0);
    let parcels = layer(&folder, "parcel", 1.0);
    for side in [-1.0, 1.0] {
        let has = |wanted: &str| {
            let is_there = |rings: &[Vec<DVec3>]| rings[0].iter().any(|at| at.x * side > 0.0);
            (parcels.iter()).any(|(facts, rings)| facts["use"] == wanted && is_there(rings))
        };
        assert!(has("water") && has("park") && has("wood"));
    }
    // The river has moved with its roads, so they cross it where they did, and nowhere else.
    let roads = layer(&folder, "road", 1.0);
    let bridges = roads.iter().filter(|(facts, _)| facts["bridge"] == true);
    let lengths =
        Vec::from_iter(bridges.map(|(_, lines)| lines[0][0].distance(*lines[0].last().unwrap())));
    assert!(
        lengths
            .iter()
            .filter(|length| (**length - 88.0).abs() < 1.0)
            .count()
            >= 4,
        "{lengths:?}"
    );
}

#[test]
fn real_footprints_keep_their_heights_roofs_and_courts() {
    let folder = harbour();
    folder.run("city map.osm --set footprints=true -o out.geojson", 0);
    let buildings = layer(&folder, "building", DEGREE);
    let at = |place| {
        Vec::from_iter(
            buildings
                .iter()
                .filter(|(_, rings)| holds(rings, place))
                .map(|it| &it.0),
        )
    };
    let ([tower], [court]) = (&at((20.0, 215.0))[..], &at((65.0, 215.0))[..]) else {
        panic!("expected one building at each place");
    };
    assert!(tower["building"] == "mapped" && tower["height"] == 25.0 && tower["roof"] == "hipped");
    assert!(court["storeys"] == 3 && court["roof"] == "flat");
    assert!(at((80.0, 225.0)).is_empty() && buildings.len() > 100);
}

#[test]
fn nothing_fronts_an_expressway() {
    let has_lots = |pairs: &str, options: &str| {
        let (mut map, folder) = (Map::default(), Folder::new());
        map.way(&[(0, 0), (300, 0)], pairs);
        map.save(&folder);
        folder.run("blocks map.osm --roads -o roads.csv", 0);
        let [direct, saved] =
            ["map.osm", "roads.csv"].map(|file| folder.run(&format!("lots {file} {options}"), 0));
        assert_eq!(direct[0].is_empty(), saved[0].is_empty());
        !direct[0].is_empty()
    };
    for fast in [
        "trunk maxspeed=100",
        "trunk foot=no",
        "trunk ref=B3",
        "trunk toll=yes name=Ring",
        "trunk oneway=yes",
        "primary motorroad=yes",
    ] {
        assert!(!has_lots(&format!("highway={fast}"), ""), "{fast}");
    }
    for street in [
        "trunk",
        "trunk maxspeed=50",
        "trunk maxspeed=70 sidewalk=both",
        "trunk oneway=yes name=High",
    ] {
        assert!(has_lots(&format!("highway={street}"), ""), "{street}");
    }
    assert!(has_lots(
        "highway=trunk maxspeed=100",
        "--set shun-expressways=false"
    ));
}

#[test]
fn width_and_lanes_set_a_roads_width_when_asked() {
    let folder = Folder::new();
    for (cells, width) in [
        ("20,6", 20.0),
        (",4", 13.0),
        ("30 ft,", 9.14),
        ("wide,", 6.0),
    ] {
        let rows = ["0,0", "100,0", "100,100", "0,100", "0,0"]
            .map(|at| format!("1,{at},residential,{cells}\n"));
        std::fs::write(
            folder.path("ring.csv"),
            format!("road,x,y,class,width,lanes\n{}", rows.concat()),
        )
        .unwrap();
        let side = |options: &str| {
            let [out, _] = folder.run(&format!("blocks ring.csv --inset {options}"), 0);
            skelbook::formats::parse_shape(&out).unwrap().area().sqrt()
        };
        assert!((side("roads --tagged-widths") - (96.0 - width)).abs() < 1e-6);
        assert_eq!(
            [side("roads"), side("5 --tagged-widths")].map(f64::round),
            [90.0; 2]
        );
        folder.run("city ring.csv --set tagged-widths=true -o ring.obj", 0);
        let roads = folder
            .triangles("ring.obj")
            .into_iter()
            .filter(|it| it.1.starts_with("road"));
        let reach = roads.flat_map(|it| it.2).map(|at| at.x).fold(0.0, f64::max);
        assert!((reach - 50.0 - width / 2.0).abs() < 1e-3, "{reach}");
    }
}
