//! Code and tables as debuggers, consoles and notebooks print them.

use super::{assert_refused, read, shape};

#[test]
fn indexes_types_borders_and_wrappers_are_no_coordinates() {
    for text in [
        "new double[][] {\n  new double[] {1, 1},\n  new double[2] {9, 1},\n  new double[]\n  {1, 6}\n};",
        "ring := [3][2]float64{[2]float64{1, 1}, [2]float64{9, 1}, [2]float64{1, 6}}",
        "0: {x: 1, y: 1}\n1: {x: 9, y: 1}\n2: {x: 1, y: 6}",
        "0: (2) [1, 1]\n1: (2) [9, 1]\n2: (2) [1, 6]\nlength: 3\n[[Prototype]]: Array(0)",
        "(std::vector<Point>) $0 = size=3 {\n  [0] = (x = 1, y = 1)\n  [1] = (x = 9, y = 1)\n  [2] = (x = 1, y = 6)\n}",
        "{[0] = {x = 1, y = 1}, [1] = {x = 9, y = 1}, [2] = {x = 1, y = 6}}",
        "Array ( [0] => Array ( [x] => 1 [y] => 1 ) [1] => Array ( [x] => 9 [y] => 1 ) [2] => Array ( [x] => 1 [y] => 6 ) )",
        "a = Point(1, 1)\nb = Point(9, 1)\nc = Point(1, 6)",
        "poly << QPointF(1, 1) << QPointF(9, 1)\n     << QPointF(1, 6);",
        "   x  y\n0  1  1\n1  9  1\n2  1  6\n\n[3 rows x 2 columns]",
        "     0    1\n0  1.0  1.0\n1  9.0  1.0\n2  1.0  6.0",
        "     [,1] [,2]\n[1,]    1    1\n[2,]    9    1\n[3,]    1    6",
        "# A tibble: 3 × 2\n      x     y\n  <dbl> <dbl>\n1     1     1\n2     9     1\n3     1     6",
        "shape: (3, 2)\n┌─────┬─────┐\n│ x   ┆ y   │\n│ --- ┆ --- │\n│ i64 ┆ i64 │\n╞═════╪═════╡\n│ 1   ┆ 1   │\n│ 9   ┆ 1   │\n│ 1   ┆ 6   │\n└─────┴─────┘",
        " x | y\n---+---\n 1 | 1\n 9 | 1\n 1 | 6\n(3 rows)",
        "| y | x |\n|---|---|\n| 1 | 1 |\n| 1 | 9 |\n| 6 | 1 |",
        "1,1 9,1 1,6",
        "1 1, 9 1, 1 6, 1 1",
        "1,1;9,1;1,6",
        "points=\"1,1 9,1 1,6\"",
        "<POLYGON ((1 1, 9 1, 1 6, 1 1))>",
        "[<POLYGON ((1 1, 9 1, 1 6, 1 1))>]",
        "<QgsGeometry: Polygon ((1 1, 9 1, 1 6, 1 1))>",
        "plot = wkt.loads(\"POLYGON ((1 1, 9 1, 1 6, 1 1))\")",
        "SELECT ST_GeomFromText('POLYGON((1 1,9 1,1 6,1 1))', 0);",
        "0    POLYGON ((1 1, 9 1, 1 6, 1 1))\ndtype: geometry",
    ] {
        let shape = shape("pasted.txt", text);
        let corners = Vec::from_iter(shape.vertices().map(|vertex| vertex.position.to_array()));
        assert_eq!(corners, [[1.0, 1.0], [9.0, 1.0], [1.0, 6.0]], "{text}");
    }
}

#[test]
fn each_variable_that_points_are_added_to_is_a_ring() {
    let (yard, pond) = (
        ["0, 0", "12, 0", "12, 8", "0, 8"],
        ["4, 3", "4, 5", "7, 5", "7, 3"],
    );
    for form in [
        "NAME.push_back(Pt(AT));\n",
        "site.NAME.append((AT))\n",
        "NAME->add(AT); ",
        "NAME[3] = geo.Pt(AT);\n",
        "NAME << Pt(AT);\n",
    ] {
        let statement = |name, at| form.replace("NAME", name).replace("AT", at);
        let in_turn = yard
            .iter()
            .zip(pond)
            .map(|(a, b)| statement("yard", a) + &statement("pond", b));
        assert_eq!(
            shape("pasted.txt", String::from_iter(in_turn)).area(),
            90.0,
            "{form}"
        );
    }
    let stray = "a.add(0, 0); a.add(4, 0); a.add(0, 3); doors.add(1, 0);";
    assert_refused("pasted.txt", stray, "`doors` gets too few for a ring");
}

#[test]
fn what_is_in_doubt_is_refused_with_the_reason() {
    for (text, reason) in [
        (
            "[{x: 0, y: 0, bulge: 0}, {x: 9, y: 0, bulge: 1}, {x: 0, y: 5, bulge: 0}]",
            "found `bulge`",
        ),
        (
            "[{x: 0, y: 0}, {x: 9, y: 0, handleIn: {x: 1, y: 2}}, {x: 0, y: 5}]",
            "found `handleIn`",
        ),
        (
            "x,y,bulge\n0,0,0\n9,0,0.4\n0,5,0",
            "line 3: expected straight edges",
        ),
        (
            "    x  y\n0   0  0\n1   9  0\n..  .. ..\n99  0  5",
            "shortened",
        ),
        ("<POLYGON ((0 0, 1 0, 1 1, 0.5 2, ...>", "pasted.txt"),
        ("[(0:5, 3), (1:6, 3), (2:7, 4)]", "found `:`"),
        ("0,5 1,5 2,5\n1,5 2,5 3,5\n4,5 0,5 1,5", "ambiguous"),
        (
            "f(1, 2) g() f(3, 4) g() f(5, 0)",
            "empty brackets between them",
        ),
    ] {
        assert_refused("pasted.txt", text, reason);
    }
    let straight = "[{x: 0, y: 0, bulge: 0}, {x: 9, y: 0, bulge: 0, w: 2}, {x: 0, y: 5, bulge: 0}]";
    assert_eq!(
        read("pasted.txt", straight).unwrap().warnings,
        ["the points' field `w` is left out"]
    );
}
