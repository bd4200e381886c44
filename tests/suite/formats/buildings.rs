use super::read;
use super::wrappers::{pbf, pbf_square};

/// A map whose node `10 * row + column` lies on a grid of 0.0001° at the equator.
fn map(body: &str) -> String {
    let node = |id: i32| {
        format!(
            r#"<node id="{id}" lon="0.000{}" lat="0.000{}"/>"#,
            id % 10,
            id / 10
        )
    };
    format!(
        "<osm>{}{body}</osm>",
        (11..99).map(node).collect::<String>()
    )
}

fn way(id: i32, nodes: &[i32], tags: &str) -> String {
    let nodes: String = nodes
        .iter()
        .map(|node| format!(r#"<nd ref="{node}"/>"#))
        .collect();
    format!(r#"<way id="{id}">{nodes}{tags}</way>"#)
}

#[test]
fn ways_and_relations_become_polygons_with_their_tags() {
    let house = r#"<tag k="building" v="house"/><tag k="name" v="A &amp; B"/>"#;
    let members: String = (3..6)
        .map(|way| format!(r#"<member type="way" ref="{way}" role=""/>"#))
        .collect();
    let body = [
        way(1, &[77, 78, 88, 87, 77], house),
        way(2, &[77, 78, 404, 77], house),
        way(3, &[22, 23, 33, 32, 22], ""),
        way(4, &[11, 15, 55], ""),
        way(5, &[11, 51, 55], ""),
        way(6, &[77, 78, 88, 77], r#"<tag k="building" v="no"/>"#),
        format!(r#"<relation id="9">{members}<tag k="type" v="multipolygon"/>{house}</relation>"#),
    ];
    let file = read("a.osm", map(&body.concat())).unwrap();
    let cell = 11.1319 * 11.0574;
    let found = file.records.iter().map(|record| {
        let record = record.as_ref().unwrap();
        assert_eq!(record.properties.get("name").unwrap(), "A & B");
        (
            record.place.to_string(),
            (100.0 * file.in_metres(&record.shape).0.area() / cell).round(),
        )
    });
    assert_eq!(
        found.collect::<Vec<_>>(),
        [("way 1".into(), 100.0), ("relation 9".into(), 1500.0)]
    );
    assert!(file.warnings[0].starts_with("skipped 1 building"));
}

#[test]
fn a_map_of_roads_alone_is_the_wrong_kind() {
    let roads = map(&way(1, &[11, 15], r#"<tag k="highway" v="residential"/>"#));
    assert!(read("a.osm", roads).unwrap_err().is_wrong_kind());
}

#[test]
fn a_pbf_member_of_an_unknown_kind_is_passed_over() {
    let with_kind = |kind| read("a.pbf", pbf(&pbf_square("Hall", kind)));
    assert!((with_kind(1).unwrap().merged().area() - 111.319 * 110.574).abs() < 1.0);
    assert!(
        with_kind(7)
            .unwrap_err()
            .to_string()
            .contains("skipped 1 building")
    );
}
