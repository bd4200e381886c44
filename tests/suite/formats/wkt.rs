use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use skelbook::formats::shape_wkt;
use skelbook::geometry::{Shape, generators};

use super::{areas, assert_refused, read, shape, triangle};

#[test]
fn every_spelling_gives_the_same_shape() {
    for text in [
        "POLYGON ((0 -1, 1200.5 0, 0.25 3, 0 -1))",
        "# a plot\r\npolygon\r\n(\r\n  (0 -1,\r\n   1.2005e3\t0,.25 +3)\r\n);",
        "SRID=4326;MultiPolygon(EMPTY,((0 -1,1200.5 0,0.25 3,0 -1)))",
        "POLYGON M ((0 -1 7, 1200.5 0 NaN, 0.25 3 9))",
        "POLYGONZM((0 -1 0 7, 1200.5 0 0 8, 0.25 3 0 9))",
        "\"POLYGON Z ((0 -1 0, 1200.5 0 0, 0.25 3 0))\"",
        "GEOMETRYCOLLECTION (MULTIPOINT (1 1, (2 2)), GEOMETRYCOLLECTION (TRIANGLE ((0 -1, 1200.5 0, 0.25 3))))",
    ] {
        for name in ["PLOT.WKT", "plot.txt"] {
            assert_eq!(
                read(name, text).map(|file| file.merged()),
                Ok(triangle()),
                "{text}"
            );
        }
    }
}

#[test]
fn written_text_opens_bit_for_bit() {
    let saved = generators::with_random_heights(generators::parts(90, 1), 1);
    assert_eq!(shape("a.wkt", shape_wkt(&saved)), saved);
    assert_eq!(
        shape_wkt(&shape("a.wkt", "POLYGON EMPTY")),
        "MULTIPOLYGON EMPTY"
    );
}

#[test]
fn numbers_have_the_digits_that_the_standard_library_gives() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..200_000 {
        let any = random.random_range(1.0..10.0) * 10f64.powi(random.random_range(-7..15));
        // With few bits, a number often lies half way between two shortest texts.
        let dropped = random.random_range(0..52);
        let x = f64::from_bits((any.to_bits() >> dropped << dropped) | 1 << dropped);
        let y = -(any * 1e3).round() / 1e3;
        if x >= 1e-7 {
            let written = shape_wkt(&Shape::from_points([(x, y)]));
            assert_eq!(written, format!("MULTIPOLYGON ((({x} {y}, {x} {y})))"));
        }
    }
}

#[test]
fn a_bad_shape_is_named_by_its_line_and_leaves_the_others() {
    let text = "POLYGON ((0 0, 2 0, 0 2))\nPOLYGON ((0 0, 2 0,\nPOLYGON ((0 0, 4 0, 0 4))\nrubbish\n\
                GEOMETRYCOLLECTION (\n  POLYGON ((0 0, inf 0)),\n  POLYGON ((0 0, 1 0, 0 1))\n)\n\
                LINESTRING (0 0, 1 1)\nPOLYGON ((0 0, 6 0, 0 6))";
    let file = read("a.wkt", text).unwrap();
    assert_eq!(
        areas(&file),
        [Some(2.0), None, Some(8.0), None, None, Some(18.0)]
    );
    assert_eq!(
        file.errors().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "a.wkt, line 2: expected a number for x, found `POLYGON`",
            "a.wkt, line 4: expected a WKT geometry such as POLYGON, found `rubbish`",
            "a.wkt, line 6: expected a finite number, found inf",
        ]
    );
    assert_eq!(file.warnings, ["skipped 1 line"]);
}

#[test]
fn what_is_bad_is_refused_with_its_cause() {
    for (text, cause) in [
        (
            "POLYGON ((0 0, 1 0,\n 1 1\n",
            "line 2: expected `,` or `)`, but the text ends",
        ),
        (
            "POLYGON ((0 0, 1 0 1 1, 0 1))",
            "expected 2 numbers in each point",
        ),
        ("POLYGON ((0,5 0,5, 1 0, 1 1))", "expected a number for y"),
        ("CURVEPOLYGON (CIRCULARSTRING (0 0, 1 1, 0 0))", "curved"),
        (
            "MULTILINESTRING ((0 0, 1 1), (1 1, 2 0))",
            "found only 2 lines",
        ),
        (
            &"GEOMETRYCOLLECTION (".repeat(100_000),
            "deeper than the limit",
        ),
    ] {
        assert_refused("bad.wkt", text, cause);
    }
    assert_refused(
        "photo.wkt",
        *b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        "binary data",
    );
}
