//! One file for each geometry rule, in `tests/rules/`, with areas that follow from arithmetic.

use std::path::Path;

use skelbook::formats::parse_shape;
use skelbook::skeleton::Offsetter;

#[test]
fn every_rule_file_has_its_area() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/rules");
    let mut table = csv::Reader::from_path(folder.join("expected.csv")).unwrap();
    let rows: Vec<(String, f64, f64, f64, usize)> =
        table.deserialize().map(Result::unwrap).collect();
    assert!(!rows.is_empty());
    for (file, distance, least, most, polygons) in rows {
        let shape = parse_shape(&std::fs::read_to_string(folder.join(&file)).unwrap()).unwrap();
        let offset = Offsetter::new(shape).offset(distance).unwrap();
        assert!(
            (least..=most).contains(&offset.area()),
            "{file} at {distance}: {}",
            offset.area()
        );
        assert_eq!(
            offset.shape.polygons.len(),
            polygons,
            "{file} at {distance}"
        );
    }
}
