use std::f64::consts::PI;

use skelbook::geometry::{Shape, generators};

use super::{areas, assert_refused, export, map_file, on_map, read, run, shape};

fn drawing(body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="30mm" height="20mm" viewBox="-10 0 150 100">{body}</svg>"#
    )
}

#[test]
fn transforms_apply_and_y_turns_up() {
    let body = r#"<g transform="translate(10 20)"><polygon transform="scale(2)" points="0,0 4.1,0 0,3"/></g>"#;
    let expected = Shape::from_points([(10.0, 80.0), (18.2, 80.0), (10.0, 74.0)]);
    assert_eq!(shape("a.SVG", drawing(body)), expected);
}

#[test]
fn curves_are_flattened_finely_at_any_size() {
    for radius in [0.5, 40.0] {
        let circle = shape("a.svg", drawing(&format!(r#"<circle r="{radius}"/>"#)));
        assert!((circle.area() / (PI * radius * radius) - 1.0).abs() < 1e-3);
    }
}

#[test]
fn the_fill_rule_is_kept() {
    for (path, even_odd, nonzero) in [
        ("M0 0H9V9H0Z M3 3H6V6H3Z", 72.0, 81.0),
        ("M0 0H9V9H0Z M3 3V6H6V3Z", 72.0, 72.0),
        ("M0 0H4V4H0Z M2 2H6V6H2Z", 24.0, 28.0),
        ("M0 0H4V4H0Z M2 2V6H6V2Z", 24.0, 24.0),
        ("M0 0H4V4H1V1H3V6H0Z", 16.0, 22.0),
    ] {
        for (rule, expected) in [("evenodd", even_odd), ("nonzero", nonzero)] {
            let found = shape(
                "a.svg",
                drawing(&format!(r#"<path fill-rule="{rule}" d="{path}"/>"#)),
            );
            let filled = skelbook::geometry::repair(&found)
                .unwrap()
                .outline
                .to_shape()
                .0;
            assert_eq!(filled.area(), expected, "{rule} {path}");
        }
    }
}

#[test]
fn the_background_and_open_or_hidden_paths_are_left_out() {
    let body = r#"<rect x="-10" width="100%" height="100%"/><path d="M0 0L5 5L9 0" fill="none" stroke="red"/>
        <rect width="2" height="3" fill="none" stroke="red"/><rect width="7" height="7" display="none"/>"#;
    let file = read("a.svg", drawing(body)).unwrap();
    assert_eq!((areas(&file), file.warnings.len()), (vec![Some(6.0)], 2));
}

#[test]
fn an_export_opens_exactly_until_it_is_edited() {
    let saved = generators::with_random_weights(generators::parts(60, 2), 2);
    let export = export(&saved);
    assert_eq!(shape("a.svg", export.replace('\n', "\r\n")), saved);
    let added = r#"<rect width="5" height="3"/></svg>"#;
    let edited = read("a.svg", export.replace("</svg>", added)).unwrap();
    assert_eq!(areas(&edited).last(), Some(&Some(15.0)));
    assert!(edited.warnings.last().unwrap().contains("edited"));
}

#[test]
fn what_is_bad_is_refused_with_its_cause() {
    assert_refused("a.svg", drawing("\n<g><rect></g>"), "line 2: not valid SVG");
    assert_refused(
        "a.svg",
        drawing(&"<g>".repeat(100_000)),
        "deeper than the limit",
    );
    assert_refused("a.svg", drawing(""), "no geometry");
}

#[test]
fn damaged_geometry_is_an_error_and_not_a_smaller_shape() {
    for (element, saying) in [
        (r#"<path d="M0 0H9V9H5L NaN 4Z"/>"#, "`d` in <path>"),
        (
            r#"<path d="M0 0a1e99 1e99 0 1 1 1 1"/>"#,
            "beyond the limit",
        ),
        (r#"<path d="M5e-324 4A2 3 0 1 1 0 4"/>"#, "too near 0"),
        (r#"<polygon points="0,0 9,0 9,9 5"/>"#, "has no y"),
        (r#"<rect width="4,5" height="2"/>"#, "`width` in <rect>"),
        (
            r#"<g transform="scale(2 x)"><rect width="4" height="2"/></g>"#,
            "`transform` in <g>",
        ),
    ] {
        let body = format!("<rect width=\"2\" height=\"3\"/>\n{element}");
        let file = read("a.svg", "\n".to_owned() + &drawing(&body)).unwrap();
        assert_eq!(areas(&file), [Some(6.0), None]);
        let error = file.errors().next().unwrap().to_string();
        assert!(
            error.starts_with("a.svg, line 3") && error.contains(saying),
            "{error}"
        );
    }
}

#[test]
fn entities_style_sheets_and_the_declared_encoding_apply() {
    let svg = b"<?xml version=\"1.0\" encoding=\"windows-1251\"?><!DOCTYPE svg [<!ENTITY w \"4\">]>
        <svg xmlns:x=\"http://www.w3.org/1999/xlink\"><style><![CDATA[svg > .off { display: none }]]></style>
        <rect class=\"off\" width=\"1\" height=\"1\"/><rect id=\"\xc4\xee\xec\" width=\"&w;\" height=\"2\"/>
        <use x:href=\"#\xc4\xee\xec\" transform=\"scale(2)\"/></svg>";
    let file = read("a.svg", &svg[..]).unwrap();
    assert_eq!(
        (areas(&file), file.warnings.len()),
        (vec![Some(8.0), Some(32.0)], 0)
    );
    assert_eq!(
        file.records[0]
            .as_ref()
            .unwrap()
            .properties
            .get("id")
            .unwrap(),
        "Дом"
    );
}

#[test]
fn a_bare_outline_as_large_as_the_page_is_a_part() {
    assert_eq!(
        areas(&map_file("laser-plate-with-hole.svg")),
        [Some(4000.0), Some(36.0)]
    );
}

#[test]
fn a_drawing_on_paper_keeps_its_size_and_place() {
    let given = drawing(r#"<rect x="5" y="10" width="20" height="30"/>"#).replace("-10 0", "-10 4");
    let (once, _) = run("offset - -d 1 --format svg", &given);
    let (twice, _) = run("offset - -d 1 --format svg", &once);
    for (svg, corners) in [(once, ["6 11", "24 39"]), (twice, ["7 12", "23 38"])] {
        assert!(
            svg.contains(r#"width="30mm" height="20mm" viewBox="-10 4 150 100""#),
            "{svg}"
        );
        assert!(corners.iter().all(|corner| svg.contains(corner)), "{svg}");
    }
    let (grown, _) = on_map("offset laser-plate.svg --distance=-1 --format svg");
    assert!(
        grown.contains(r#"width="102mm" height="42mm" viewBox="-1 -1 102 42""#),
        "{grown}"
    );
}

#[test]
fn a_css_transform_is_applied_or_reported() {
    let styled = |css: &str| {
        [
            format!(r#"<rect width="4" height="2" style="{css}"/>"#),
            format!(r#"<style>rect {{ {css} }}</style><rect width="4" height="2"/>"#),
        ]
        .map(|body| drawing(&body))
    };
    for (css, attribute) in [
        ("transform:translate(10px,10px)", "translate(10 10)"),
        (
            "fill: red; transform: translateY(1in) scaleX(2);",
            "translate(0 96) scale(2 1)",
        ),
        (
            "transform: rotate(0.25turn); transform-origin: 4px 2px",
            "rotate(90 4 2)",
        ),
    ] {
        let expected = shape(
            "a",
            drawing(&format!(
                r#"<rect width="4" height="2" transform="{attribute}"/>"#
            )),
        );
        for svg in styled(css) {
            let found = shape("a", svg);
            let gaps = found
                .vertices()
                .zip(expected.vertices())
                .map(|(a, b)| a.position.distance(b.position));
            assert!(gaps.sum::<f64>() < 1e-4, "{css}: {found:?}");
        }
    }
    for css in ["transform: translate(50%, 0)", "rotate: 9deg"] {
        let [inline, sheet] = styled(css);
        assert_refused("a", inline, "cannot be applied");
        assert!(read("a", sheet).unwrap().warnings[0].contains(css));
    }
}
