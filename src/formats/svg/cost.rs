//! Entities, `use` and style sheets let a small file ask for any amount of work, so that is measured
//! before it is done.

use std::collections::BTreeMap;

use foldhash::HashMap;
use quick_xml::events::Event;
use usvg::roxmltree::{Document, Node, NodeId};

use super::css::uncommented;
use super::numbers::segments;
use super::plain::target;
use crate::formats::FormatError;
use crate::formats::error::line_at;
use crate::formats::limits::{Budget, MAX_FILE_BYTES, MAX_SVG_ELEMENTS, MAX_XML_NESTING};
use crate::formats::limits::{at_most, occurrences};

/// The parser compares each attribute of an element with every other.
const MAX_ATTRIBUTES: usize = 1000;

/// The parser follows at most this many references within one entity.
const NESTED_REFERENCES: usize = 255;

/// The steps that matching a style sheet may take: some ten seconds' worth.
const MAX_STYLE_STEPS: usize = 1_000_000_000;

/// Applying a rule of this length is no more work than trying it.
const USUAL_RULE_BYTES: usize = 512;

pub(super) fn invalid(cause: impl std::fmt::Display) -> FormatError {
    format_error!("not valid SVG: {cause}")
}

fn check_depth(depth: usize) -> Result<(), FormatError> {
    if depth > MAX_XML_NESTING {
        bail!("elements nest deeper than the limit of {MAX_XML_NESTING}, or one uses itself");
    }
    Ok(())
}

fn check_copied(bytes: usize) -> Result<(), FormatError> {
    let limit = (MAX_FILE_BYTES >> 20) as usize;
    at_most(bytes >> 20, limit, "MiB with all that it copies")
}

/// What the XML parser would do with `text`. It recurses, and copies entities where they are used.
pub(super) fn check_text(text: &str) -> Result<(), FormatError> {
    let mut reader = quick_xml::Reader::from_str(text);
    let (mut depth, mut nodes) = (0, 0);
    loop {
        let event = reader.read_event();
        let event =
            event.map_err(|error| invalid(error).at(line_at(text, reader.error_position())))?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                nodes += 1;
                depth += usize::from(matches!(event, Event::Start(_)));
                let mut attributes = tag.attributes();
                let counted = attributes.with_checks(false).take(MAX_ATTRIBUTES + 1);
                at_most(counted.count(), MAX_ATTRIBUTES, "attributes on one element")?;
            }
            Event::Comment(_) | Event::PI(_) => nodes += 1,
            Event::End(_) => depth = usize::saturating_sub(depth, 1),
            Event::DocType(rules) if rules.contains("<!ENTITY") => {
                // An entity may hold elements, which nest and count wherever it is used.
                let (tags, nested) = (occurrences(rules, b'<'), rules.contains('&'));
                let uses_each = if nested { NESTED_REFERENCES } else { 1 };
                let uses = occurrences(text, b'&').saturating_mul(uses_each);
                check_copied(rules.len().saturating_mul(uses))?;
                depth += tags;
                nodes += uses.saturating_mul(tags - rules.matches("<!").count());
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
        check_depth(depth)?;
        at_most(nodes, MAX_SVG_ELEMENTS, "elements")?;
    }
}

/// An element with all that it holds and uses.
#[derive(Clone, Copy, Default)]
struct Cost {
    elements: usize,
    segments: usize,
    bytes: usize,
    depth: usize,
}

struct CostCounter<'a> {
    named: HashMap<&'a str, Node<'a, 'a>>,
    costs: HashMap<NodeId, Cost>,
    faults: BTreeMap<usize, String>,
}

/// Refuses a drawing that is too much work. Otherwise gives what is wrong with each damaged
/// element, by where it starts in the text.
pub(super) fn faults(document: &Document) -> Result<BTreeMap<usize, String>, FormatError> {
    let named = |node| Some((Node::attribute(&node, "id")?, node));
    let mut counter = CostCounter {
        // The first of a name counts.
        named: document.descendants().rev().filter_map(named).collect(),
        costs: HashMap::default(),
        faults: BTreeMap::new(),
    };
    let whole = counter.cost_of(document.root_element(), 0)?;
    let steps = style_steps(&String::from_iter(style_sheets(document)), whole) as usize;
    at_most(steps, MAX_STYLE_STEPS, "steps to apply its style sheet")?;
    Ok(counter.faults)
}

pub(super) fn style_sheets<'a>(document: &'a Document) -> impl Iterator<Item = &'a str> {
    let sheets = (document.descendants()).filter(|node| node.has_tag_name("style"));
    (sheets.flat_map(|sheet| sheet.children())).filter_map(|child| child.text())
}

impl<'a> CostCounter<'a> {
    fn cost_of(&mut self, element: Node<'a, 'a>, depth: usize) -> Result<Cost, FormatError> {
        check_depth(depth)?;
        if let Some(&known) = self.costs.get(&element.id()) {
            return Ok(known);
        }
        let mut cost = Cost {
            elements: 1,
            ..Cost::default()
        };
        match segments(element) {
            Ok(segments) => cost.segments = segments,
            Err(fault) => drop(self.faults.insert(element.range().start, fault)),
        }
        cost.bytes = element.attributes().map(|a| a.value().len()).sum();
        let used = target(element).and_then(|name| self.named.get(name).copied());
        for inner in element.children().filter(Node::is_element).chain(used) {
            let inner = self.cost_of(inner, depth + 1)?;
            cost.elements += inner.elements;
            cost.segments += inner.segments;
            cost.bytes += inner.bytes;
            cost.depth = cost.depth.max(inner.depth + 1);
            let what = "elements, with all that it copies";
            at_most(cost.elements, MAX_SVG_ELEMENTS, what)?;
            Budget::allows(cost.segments, 0)?;
            check_copied(cost.bytes)?;
        }
        if element.has_attribute("id") {
            self.costs.insert(element.id(), cost);
        }
        Ok(cost)
    }
}

/// Each selector is tried on each element, and each of its steps on every choice of ancestors.
fn style_steps(sheet: &str, drawing: Cost) -> f64 {
    let choices = |selector: &str| {
        let steps = selector.split_whitespace().skip(1).take(drawing.depth);
        let ways = steps.enumerate().scan(1.0, |ways, (step, _)| {
            *ways *= (drawing.depth - step) as f64 / (step + 1) as f64;
            Some(*ways)
        });
        1.0 + ways.sum::<f64>()
    };
    let rule = |(selectors, body): (&str, &str)| -> f64 {
        // Each selector gets its own copy of the declarations, and so may each element.
        let copying = 100.0 * occurrences(body, b':') as f64;
        let unusual_bytes = body.len().saturating_sub(USUAL_RULE_BYTES) as f64;
        let cost =
            |selector| (choices(selector) + unusual_bytes) * drawing.elements as f64 + copying;
        selectors.split(',').map(cost).sum()
    };
    uncommented(sheet)
        .split('}')
        .filter_map(|rule| rule.split_once('{'))
        .filter(|(selectors, _)| selectors.trim() != "@font-face")
        .map(rule)
        .sum()
}
