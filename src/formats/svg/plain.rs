//! A drawing without its decoration. usvg would copy markers, masks and paints for each shape that
//! has them, and none of them is an outline.

use usvg::roxmltree::Node;

use super::css::Style;
use crate::formats::escape_xml;

const SVG: &str = "http://www.w3.org/2000/svg";

/// It overrides what a drawing says, and leaves each shape as visible as it was.
pub(super) const STYLE: &str = "* { filter: none !important; stroke-dasharray: none !important }";

/// The id of the element that a `use` copies.
pub(super) fn target<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let links = element.attributes().filter(|a| a.name() == "href");
    let link = links.min_by_key(|a| a.namespace().is_some())?;
    let name = svgtypes::IRI::from_str(link.value()).ok()?.0;
    element.has_tag_name("use").then_some(name)
}

/// Writes `element` and what it holds, but for those that `is_left_out` and the attributes `dropped`.
pub(super) fn write(
    text: &mut String,
    element: Node,
    dropped: &[&str],
    is_left_out: &impl Fn(Node) -> bool,
) {
    let (tag, dropped, has_content) = match element.tag_name().name() {
        "linearGradient" | "radialGradient" | "pattern" => {
            let id = escape_xml(element.attribute("id").unwrap_or_default());
            return text.extend(["<linearGradient id=\"", &id, "\"><stop/></linearGradient>"]);
        }
        // A `use` elsewhere may copy what these hold.
        "clipPath" | "mask" | "marker" | "filter" => ("defs", &["id"][..], true),
        "text" | "image" => ("g", dropped, false),
        tag => (tag, dropped, true),
    };
    text.extend(["<", tag]);
    let mut attribute =
        |name: &str, value: &str| text.extend([" ", name, "=\"", &escape_xml(value), "\""]);
    for own in element.attributes().filter(|a| a.namespace().is_none()) {
        match own.name() {
            name if name == "href" || dropped.contains(&name) => {}
            "style" => attribute("style", &Style::new(own.value()).text),
            name => attribute(name, own.value()),
        }
    }
    if let Some(name) = target(element) {
        attribute("href", &format!("#{name}"));
    }
    if element.parent_element().is_none() {
        attribute("xmlns", SVG);
    }
    text.push('>');
    for child in element.children().filter(|_| has_content) {
        let is_svg = child.is_element() && matches!(child.tag_name().namespace(), None | Some(SVG));
        if is_svg && !is_left_out(child) {
            write(text, child, &[], is_left_out);
        } else if child.is_text() && tag == "style" {
            *text += &escape_xml(&Style::new(child.text().unwrap_or_default()).text);
        }
    }
    text.extend(["</", tag, ">"]);
}
