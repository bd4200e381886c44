//! Coordinates as programs hold and print them.

use skelbook::formats::parse_shape;
use skelbook::geometry::Shape;

use super::{assert_refused, shape, triangle};

#[test]
fn every_language_gives_the_same_triangle() {
    for text in [
        "[[0, -1], [1200.5, 0], [0.25, 3]]",
        "[[0, -1], [1200.5, 0], [0.25, 3], [0, -1]]",
        "ring2 = [(0.0, -1.0), (1.2005e3, 0.0), (.25, 3.)]  # 3 points",
        "[(np.float64(0.0), np.float64(-1.0)), (np.float64(1200.5), np.float64(0.0)), (np.float64(0.25), np.float64(3.0))]",
        "[[ 0.0000e+00 -1.0000e+00]\n [ 1.2005e+03  0.0000e+00]\n [ 2.5000e-01  3.0000e+00]]",
        "array([[[0, -1]], [[1200.5, 0]], [[0.25, 3]]], dtype=float32)",
        "Polygon([(0, -1), (1200.5, 0), (0.25, 3)])",
        "Point(0, -1), Point(1200.5, 0), Point(0.25, 3)",
        "[Point(x=0, y=-1), Point(x=1200.5, y=0), Point(x=0.25, y=3)]",
        "[Vec2(0.0, -1.0), Vec2(1200.5, 0.0), Vec2(0.25, 3.0)]",
        "let ring: [DVec2; 3] = [DVec2::new(0.0, -1.0), DVec2::new(1_200.5_f64, 0.0), DVec2::new(0.25, 3.0)];",
        "[\n    (\n        0.0,\n        -1.0,\n    ),\n    (\n        1200.5,\n        0.0,\n    ),\n    (\n        0.25,\n        3.0,\n    ),\n]",
        "Polygon { exterior: LineString([Coord { x: 0.0, y: -1.0 }, Coord { x: 1200.5, y: 0.0 }, Coord { x: 0.25, y: 3.0 }]), interiors: [] }",
        "double ring[3][2] = {{0.f, -1.f}, {1200.5f, 0.f}, /* the 3rd */ {0.25f, 3.f}};",
        "std::vector<Point2d> ring{{0, -1}, {1200.5, 0}, {0.25, 3}};",
        "[{y: -1, x: 0}, {x: 1200.5, y: 0, id: 7}, {\"X\": 0.25, \"Y\": 3, \"name\": \"p3\"}]",
        "{\"points\": [[0, -1], [1200.5, 0], [0.25, 3]]}",
        "beginShape();\nvertex(0, -1); // 1st\nvertex(1200.5, 0);\nvertex(0.25, 3);\nendShape(CLOSE);",
        "pts[0] = new PVector(0, -1);\npts[1] = new PVector(1200.5, 0);\npts[2] = new PVector(0.25, 3);",
        "pts.add(new PVector(0, −1)); pts.add(new PVector(1200.5, 0)); pts.add(new PVector(0.25, 3));",
        "[0 -1; 1200.5 0; 0.25 3]",
        "M0-1L1200.5 0l-1200.25 3z",
        "d=\"M 0,-1 1200.5,0 0.25,3 Z\"",
        // Little-endian with an SRID, as PostGIS prints it, and big-endian.
        "0103000020E610000001000000040000000000000000000000000000000000F0BF0000000000C292400000000000000000000000000000D03F00000000000008400000000000000000000000000000F0BF",
        "\\x000000000300000001000000030000000000000000bff00000000000004092c2000000000000000000000000003fd00000000000004008000000000000",
    ] {
        assert_eq!(shape("pasted.txt", text), triangle(), "{text}");
    }
}

#[test]
fn rings_in_one_list_nest_and_separate_lists_do_not() {
    let [outer, inner] = ["[[0,0],[9,0],[9,9],[0,9]]", "[[1,1],[1,3],[3,3],[3,1]]"];
    let rings =
        |shape: Shape| Vec::from_iter(shape.polygons.iter().map(|polygon| polygon.rings.len()));
    let read = |text: String| rings(parse_shape(&text).unwrap());
    assert_eq!(read(format!("[{inner}, {outer}]")), [2]);
    assert_eq!(read(format!("Polygon({outer}, [{inner}])")), [2]);
    assert_eq!(read(format!("[[{outer}], [{inner}]]")), [1, 1]);
    let contour = "vertex(0,0);vertex(9,0);vertex(0,9);beginContour();vertex(1,1);vertex(1,2);vertex(2,1);endContour();";
    assert_eq!(parse_shape(contour).unwrap().area(), 40.0);
    let raised = parse_shape("[(0, 0, 1), (4, 0, 2), (0, 3, 5)]").unwrap();
    assert_eq!(
        Vec::from_iter(raised.vertices().map(|vertex| vertex.height)),
        [1.0, 2.0, 5.0]
    );
}

#[test]
fn what_could_be_read_in_two_ways_is_refused() {
    for (text, cause) in [
        ("[0, 0, 4, 0, 0, 3]", "6 numbers is ambiguous"),
        ("[[0, 4, 4, 0], [0, 0, 3, 3]]", "4 numbers is ambiguous"),
        ("[[0, 4, 0], [0, 0, 3]]", "the x and the y of three"),
        ("[(0, 0), (4, 0, 1), (0, 3)]", "expected 2 numbers"),
        (
            "size(800, 600); vertex(0, 0); vertex(4, 0); vertex(0, 3);",
            "`size(…)` and `vertex(…)`",
        ),
        (
            "vertex(0, 0); vertex(width / 2, 0); vertex(0, 3);",
            "sums are not worked out",
        ),
        ("[(0, 0), (5-1, 0), (0, 3)]", "sums are not worked out"),
        ("[(0, 0), (w, 0), (0, 3)]", "found `w`"),
        ("[(0, 0), corner, (4, 0), (0, 3)]", "found `corner`"),
        (
            "vertex(0, 0); vertex(a, b); vertex(4, 0); vertex(0, 3);",
            "found `a`",
        ),
        ("[{lat: 1, lng: 2}, {lat: 3, lng: 4}]", "found `lat`"),
        (
            "[[0 0]\n [4 0]\n ...\n [0 3]]",
            "line 3: the list is shortened",
        ),
        ("[[0, 0], [4, 0], [0, 3]", "truncated"),
        ("[[0, 0], [4, nan], [0, 3]]", "found NaN"),
        ("010300000001000000040000000000", "truncated"),
        ("M0 0 L4 0 L0", "damaged"),
    ] {
        assert_refused("pasted.txt", text, cause);
    }
    assert_refused("deep.txt", "[1, ".repeat(100_000), "limit");
}
