use std::io::Read;

use skelbook::DVec2;
use skelbook::formats::{Input, ShapeOptions, read_shapes, shape_csv};
use skelbook::geometry::generators::{self, Generator};
use skelbook::geometry::{Shape, UpAxis};
use skelbook::sketch::Table;

use super::{areas, assert_refused, read, shape, triangle};

const CLEAN: &str = "x,y\n0,-1\n1200.5,0\n0.25,3\n";

#[test]
fn every_spelling_gives_the_same_shape() {
    for text in [
        CLEAN,
        "```csv\nx,y\n0,-1\n1200.5,0\n0.25,3\n```\n",
        "x,y\r0,-1\r1200.5,0\r0.25,3",
        "\u{feff}X;Y\r\n0;-1\r\n1200,5;0\r\n0,25;3\r\n;\r\n\u{1a}",
        "sep=;\nx;y\n0;−1\n1.200,5;0\n0,25;3\n",
        "y\tnote\tx\n-1\ta, b; c\t0\n0\t\t1 200,5\n3\t#1\t0,25\n",
        "\"x\",\"y\"\n\"0\",\"-1\"\n\"1,200.5\",\"0\"\n\"0.25\",\"3\"\n",
        "x,y\n0,-1\n\"1200,5\",0\n\"0,25\",3\n",
        " X (m) , Y (m) ,\n 0 , -1 ,\n\n +1.2005E3 , \"0\" ,\n,,\n .25 , 3. ,\n0,-1,\n",
        "Plot 7: x and y in metres\n\nx,y\n# surveyed, roughly\n0,-1\n1200.5,0\nx,y\n0.25,3\n",
        "Polygon\nx y\n0   -1\n  1200.5 0\n0.25 3\n",
        "0,-1\n1200.5,0\n0.25,3\n0,-1\n",
        "My plot\n0;-1\n1200,5;0\n0,25;3\n",
        "0 -1\n1200.5 0\n0.25 3\n",
        "0,0,-1\n0,1200.5,0\n0,0.25,3\n",
        "# x, y\n0, -1\n1200.5, 0\n0.25, 3\n",
        "ring|lat|lon|z|weight\n1|-1|0||\n1.0|0|1200.5|0|1\n|3|0.25\n",
        "name,Outline\nplot,\"POLYGON ((0 -1, 1200.5 0, 0.25 3, 0 -1))\"\n",
        "Plots\nid;x;y;WKT\n1;5;5;POLYGON ((0 -1, 1200.5 0, 0.25 3, 0 -1))\n",
        "wkt\n\"POLYGON ((0 -1, 1200.5 0,\n 0.25 3, 0 -1))\"\n",
    ] {
        for name in ["PLOT.CSV", "standard input"] {
            assert_eq!(
                read(name, text).map(|file| file.merged()),
                Ok(triangle()),
                "{text}"
            );
        }
    }
}

#[test]
fn lines_are_counted_through_quoted_cells_and_a_late_row_must_fit() {
    let long = "é".repeat(300);
    let quoted = format!("x,y,note\n0.5,0,\"a\n\n\"\"{long}\"\"\"\n\n1,0,b\n1,x,c\n");
    assert_refused("a.csv", quoted, "line 7: column `y`");
    let wide = "x,y\n0.5,0\n1,0\n1,1,5\n";
    assert_refused("a.csv", wide, "line 4: expected at most 2 cells");
}

#[test]
fn every_encoding_gives_the_same_shape() {
    let text = format!("Größe\n{CLEAN}");
    for mark in ["\u{feff}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = format!("{mark}{text}")
                .encode_utf16()
                .flat_map(order)
                .collect();
            assert_eq!(shape("a.csv", bytes), triangle());
        }
    }
    let legacy = read("a.csv", *b"name,wkt\nCaf\xe9 \x80,POLYGON EMPTY\n").unwrap();
    assert_eq!(
        legacy.records[0]
            .as_ref()
            .unwrap()
            .properties
            .get("name")
            .unwrap(),
        "Café €"
    );

    let mut packed = Vec::new();
    let mut encoder = flate2::read::GzEncoder::new(CLEAN.as_bytes(), flate2::Compression::fast());
    encoder.read_to_end(&mut packed).unwrap();
    assert_eq!(shape("a.csv.gz", &packed[..]), triangle());
    assert_refused("a.csv.gz", &packed[..packed.len() - 9], "truncated");
}

#[test]
fn what_is_bad_or_ambiguous_is_refused_with_its_cause() {
    for (text, cause) in [
        (" \n", "the file is empty"),
        ("x,y\n", "found none"),
        (
            "x,y\n0,0\n\n\n1,NaN\n",
            "line 5: column `y`: expected a finite number, found NaN",
        ),
        (
            "x,y\n0,0\n1",
            "line 3: column `y`: expected a number, found nothing",
        ),
        ("x,y\n0,0\n#N/A,1\n", "line 3: column `x`"),
        ("x,y\n0,0\n1,5,2,5\n", "line 3: expected at most 2 cells"),
        ("x\ty\n0\t0\n1,234\t5\n", "`1,234` could be 1234 or 1.234"),
        ("x;y\n0,5;0\n1.234;5\n", "`1.234` could be 1.234 or 1234"),
        (
            "x,y,weight\n0,0,-1\n",
            "line 2: expected a weight of 0 or more",
        ),
        ("x,y,X\n0,0,1\n", "two columns are called `x`"),
        (
            "0,0,1\n4,0,1\n0,4,2\n",
            "3 columns without a header are ambiguous",
        ),
        ("north,east\n0,0\n4,0\n0,4\n", "columns `x` and `y`"),
        (
            "x,y,skelbook_format\n0,0,2\n",
            "expected format version 1, found `2`",
        ),
        ("x,y\n1e200,0\n", "beyond the limit"),
        ("road,x,y\n0,0,0\n0,1,1\n", "found roads"),
    ] {
        assert_refused("bad.csv", text, cause);
    }
}

#[test]
fn one_bad_shape_leaves_the_others() {
    let text = "shape,x,y\na,0,0\nb,0,0\nb,?,0\na,4,0\na,0,4\nc,0,0\nc,2,0\nc,0,2\n";
    assert_eq!(
        areas(&read("a.csv", text).unwrap()),
        [Some(8.0), None, Some(2.0)]
    );
}

#[test]
fn a_column_that_may_part_the_rows_is_pointed_out() {
    let file = read(
        "a.csv",
        "id,x,y\n1,0,0\n1,1,0\n1,0,1\n2,5,5\n2,6,5\n2,5,6\n",
    )
    .unwrap();
    assert!(file.warnings[0].contains("`id` marks 2 outlines"));
}

#[test]
fn saved_tables_open_bit_for_bit() {
    let awkward = Shape::from_points([
        (-0.0, 1e-300),
        (1.234, 5e22),
        (0.1 + 0.2, 1.0),
        (-0.0, 1e-300),
    ]);
    let dressed =
        |shape| generators::with_random_heights(generators::with_random_weights(shape, 1), 1);
    for saved in Generator::ALL
        .iter()
        .map(|kind| dressed(kind.generate(80, 4)))
        .chain([awkward])
    {
        for text in [
            Table::of_vertices(&saved).to_csv(),
            shape_csv(&saved).into(),
        ] {
            assert_eq!(
                format!("{:?}", shape("saved.csv", text)),
                format!("{saved:?}")
            );
        }
    }
}

#[test]
fn y_up_takes_the_plane_from_x_and_z_if_there_is_a_z() {
    let options = ShapeOptions::default().with_up(UpAxis::Y);
    let open = |text: &str| {
        read_shapes(&Input::from_bytes("a.csv", text).unwrap(), &options)
            .unwrap()
            .merged()
    };
    let first = open("x,y,z\n1,2,3\n4,2,3\n1,2,9\n").polygons[0].rings[0].vertices[0];
    assert_eq!((first.position, first.height), (DVec2::new(1.0, -3.0), 2.0));
    assert_eq!(open(CLEAN), triangle());
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    let saying = "line 4: expected a closing quote";
    assert_refused(
        "a.csv",
        "x,y,note\n0,0,\n4,0,\n4,4,\"6 inch\n0,4,\n",
        saying,
    );
    assert_refused(
        "a.csv",
        "x,y,note\n0,0,\n4,0,\n4,4,\"6 inch\n0,4,\"b\"\n",
        saying,
    );
    assert_refused("a.csv", "x,y\n0,0\n4,0\n\"4\",\"4", saying);
    let sound = "x,y,note\n0,0,6\" pipe\n4,0,\"a\n\"\"b\"\"\" \n4,4,\"c\"d\n0,4,\"\"";
    assert_eq!(shape("a.csv", sound).area(), 16.0);

    let rows = "wkt;note\nPOLYGON ((0 0, 2 0, 0 1));\nPOLYGON EMPTY;\"a\nPOLYGON EMPTY;b\n";
    assert_eq!(areas(&read("a.csv", rows).unwrap()), [Some(1.0), None]);
}

#[test]
fn a_word_among_ring_numbers_is_an_error_unless_it_names_a_ring() {
    let rows = "ring,x,y\n0,0,0\n0,9,0\nn/a,9,9\n0,0,9\n";
    assert_refused(
        "a.csv",
        rows,
        "line 4: column `ring`: expected a number as in the other rows, found `n/a`",
    );
    let rows = "ring,x,y\n0,0,0\n0,9,0\n0,0,9\nyard,1,1\nyard,2,1\nyard,1,2\n2,5,5\n";
    assert_eq!(shape("a.csv", rows).rings().count(), 3);
}

#[test]
fn a_guessed_encoding_is_pointed_out_and_spoils_no_sound_name() {
    let rows = ["name,name,wkt\nTöölö,".as_bytes(), b"Caf\xe9,POLYGON EMPTY"].concat();
    let file = read("a.csv", rows).unwrap();
    let properties = &file.records[0].as_ref().unwrap().properties;
    assert_eq!(properties.as_json(), r#"{"name":"Töölö","name_2":"Café"}"#);
    assert!(file.warnings[0].contains("Windows-1252"));
}

#[test]
fn weights_stay_with_their_vertices_when_the_rows_of_rings_are_mingled() {
    let text = "polygon,ring,x,y,weight\n\
        0,0,0,0,\n1,0,20,0,1\n0,0,9,0,1\n1,0,30,0,2\n0,1,6,1,1\n0,0,9,9,1\n\
        1,0,30,9,1\n0,1,8,1,1\n0,1,8,3,3\n1,0,20,0,5\n";
    let shape = skelbook::formats::parse_shape(text).unwrap();
    let weights: Vec<f64> = shape.vertices().map(|vertex| vertex.weight).collect();
    assert_eq!(weights, [1.0, 1.0, 1.0, 1.0, 1.0, 3.0, 1.0, 2.0, 1.0]);
}
