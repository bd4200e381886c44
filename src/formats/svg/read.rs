//! Each filled or closed path of a drawing becomes a feature, in the units of the viewBox with y up.

use std::collections::BTreeMap;

use glam::{DAffine2, DVec2};
use skelbook_core::internal::{box_of, fill_by_winding};
use usvg::roxmltree::{Document, ParsingOptions};
use usvg::{FillRule, Group, ImageHrefResolver, Node, Resolvers, Tree};

use super::cost::{self, invalid};
use super::css::Style;
use super::flatten::{Subpath, flatten, widen};
use super::plain;
use crate::formats::counts::several;
use crate::formats::feature::{Feature, FeatureSet, Geometry, Path};
use crate::formats::limits::{Budget, MAX_XML_NESTING, occurrences};
use crate::formats::nest::has_inner_outline;
use crate::formats::page::{PIXEL_MM, Page};
use crate::formats::rings::{group_into_polygons, ring_along, shape_of};
use crate::formats::{FormatError, Place, Properties, words};
use crate::geometry::{Bounds, Polygon, Ring, Shape, validate};

/// A filled rectangle is the page's background if it covers all but this share of the page.
const BACKGROUND_SLACK: f64 = 1e-4;

/// With `lines`, a path with no fill is a line.
pub(in crate::formats) fn read(text: &str, lines: bool) -> Result<FeatureSet, FormatError> {
    let page = Page::of(text);
    let paper = page.filter(Page::is_on_paper);
    // The shapes that an export carries are in their own units, unless it lies on paper.
    let (set, paper_scale) = match super::embedded::read(text) {
        Some(carried) => (carried?, paper.map(|paper| paper.millimetres())),
        None => (
            read_drawing(text, lines)?,
            Some(page.map_or(DVec2::splat(PIXEL_MM), |page| page.millimetres())),
        ),
    };
    if set.features.is_empty() {
        bail!("expected polygons, found no geometry");
    }
    Ok(FeatureSet {
        page: paper,
        paper_scale,
        ..set
    })
}

fn read_drawing(text: &str, takes_lines: bool) -> Result<FeatureSet, FormatError> {
    cost::check_text(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(invalid)?;
    let damaged = cost::faults(&document)?;
    let (tree, page) = parse(&document, &damaged)?;
    let mut reader = Reader {
        page,
        takes_lines,
        ..Reader::default()
    };
    reader.add_group(tree.root())?;

    let (mut set, open_paths, unfilled) = (reader.set, reader.open_paths, reader.unfilled);
    if let [Ok(first), _, ..] = &set.features[..]
        && reader.starts_filled
        && is_background(&shape_of(&first.geometry.polygons), page)
    {
        set.features.drain(..1);
        set.warnings
            .push("skipped the rectangle that covers the page".into());
    }
    if !takes_lines
        && has_inner_outline(
            &set,
            |feature| matches!(feature.place, Place::Feature(path) if unfilled.binary_search(&path).is_ok()),
        )
    {
        set.advice.push("an unfilled outline lies inside another, and is taken for a part of its own; `--nest` makes it a hole".into());
    }
    set.features.extend(errors(text, damaged).map(Err));
    let has = |tag| document.descendants().any(|node| node.has_tag_name(tag));
    let lines = several(open_paths, "open path");
    if open_paths > 0 && set.features.is_empty() {
        return Err(FormatError::new(format!(
            "expected filled or closed paths, found only {lines}; `--nest` joins those whose ends meet"
        )));
    }
    set.advice
        .extend((open_paths > 1).then(|| "`--nest` joins open paths whose ends meet".into()));
    let notes = [
        (open_paths > 0, format!("skipped {lines} with no fill")),
        (has("clipPath") || has("mask"), "clip paths and masks are ignored".into()),
        (has("text"), "text is skipped; convert it to paths to use it".into()),
        (document.root_element().attribute("class") == Some(super::PICTURE_CLASS), "this is a picture of a sketch, so its shapes are in pixels; `skelbook blocks` and `skelbook lots` write geometry".into()),
        (super::embedded::is_present(text), "the export has been edited, so its drawing is read instead of the shapes that it carries".into()),
    ];
    let notes = notes.into_iter().filter(|(applies, _)| *applies);
    set.warnings.extend(notes.map(|(_, note)| note));
    if let Some(rule) = cost::style_sheets(&document).find_map(|rules| Style::new(rules).unapplied)
    {
        set.warnings.push(format!(
            "{rule} in the style sheet cannot be applied, so shapes may be out of place"
        ));
    }
    Ok(set)
}

/// An error for each fault, with the line of its offset in the trimmed `text`.
fn errors(text: &str, faults: BTreeMap<usize, String>) -> impl Iterator<Item = FormatError> {
    let trimmed = text.len() - text.trim_start().len();
    let (mut line, mut counted) = (1, 0);
    faults.into_iter().map(move |(offset, fault)| {
        line += occurrences(&text[counted..trimmed + offset], b'\n');
        counted = trimmed + offset;
        FormatError::new(fault).at(Place::Line(line))
    })
}

/// The drawing without its `damaged` elements and with its viewBox moved to the origin, and that viewBox.
fn parse(
    document: &Document,
    damaged: &BTreeMap<usize, String>,
) -> Result<(Tree, Option<Bounds>), FormatError> {
    let root = document.root_element();
    let numbers = words(root.attribute("viewBox").unwrap_or_default(), " ,\n\t");
    let view_box = match Vec::from_iter(numbers.filter_map(|word| word.parse::<f64>().ok()))[..] {
        [x, y, width, height] => Some(Bounds {
            min: DVec2::new(x, y),
            max: DVec2::new(x + width, y + height),
        }),
        _ => None,
    };
    // Without a size of its own the drawing is not scaled from its viewBox to pixels.
    let size = view_box.map_or(&[][..], |_| &["width", "height"]);
    let mut unscaled = String::new();
    plain::write(&mut unscaled, root, size, &|element| {
        damaged.contains_key(&element.range().start)
    });
    let no_images = Resolvers {
        image_href: ImageHrefResolver {
            resolve_data: Box::new(|_, _, _, _| None),
            resolve_string: Box::new(|_, _, _| None),
        },
    };
    let options = usvg::Options {
        max_depth: MAX_XML_NESTING as u32,
        style_sheet: Some(plain::STYLE.into()),
        ..usvg::Options::default()
    };
    let tree = Tree::from_str(&unscaled, &options, &no_images).map_err(invalid)?;
    let size = DVec2::new(widen(tree.size().width()), widen(tree.size().height()));
    let stated_size = (root.has_attribute("height")).then_some(box_of([DVec2::ZERO, size]));
    Ok((tree, view_box.or(stated_size)))
}

#[derive(Default)]
struct Reader {
    page: Option<Bounds>,
    takes_lines: bool,
    set: FeatureSet,
    budget: Budget,
    paths: usize,
    open_paths: usize,
    /// The numbers of the paths that have no fill.
    unfilled: Vec<usize>,
    /// Whether the first shape is filled. A bare outline is a part to cut out, however large.
    starts_filled: bool,
}

impl Reader {
    fn add_group(&mut self, group: &Group) -> Result<(), FormatError> {
        for node in group.children() {
            match node {
                Node::Group(group) => self.add_group(group)?,
                Node::Path(path) if path.is_visible() => self.add_path(path)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn add_path(&mut self, path: &usvg::Path) -> Result<(), FormatError> {
        self.paths += 1;
        let place = Place::Feature(self.paths);
        let at = path.abs_transform();
        let to_page = [at.sx, at.ky, at.kx, at.sy, at.tx, at.ty].map(widen);
        // The page is turned over in its place, so y counts from its foot.
        let corner = (self.page).map_or(DVec2::ZERO, |page| page.min.with_y(page.max.y));
        let turn_up = DAffine2::from_cols(DVec2::X, DVec2::NEG_Y, corner);
        let transform = turn_up * DAffine2::from_cols_array(&to_page);
        let subpaths = flatten(path.data(), transform, &mut self.budget);
        self.budget.take_feature()?;

        let rule = path.fill().map(usvg::Fill::rule);
        self.unfilled.extend(rule.is_none().then_some(self.paths));
        let encloses =
            |subpath: &Subpath| subpath.points.len() > 2 && (rule.is_some() || subpath.is_closed());
        let subpaths = subpaths.map_err(|error| error.at(place))?;
        // A `line` is filled unless it says otherwise, though it has nothing to fill.
        let geometry = if self.takes_lines && (rule.is_none() || !subpaths.iter().any(encloses)) {
            Ok(Geometry {
                lines: subpaths.into_iter().map(line).collect(),
                ..Geometry::default()
            })
        } else {
            let (rings, open): (Vec<_>, Vec<_>) = subpaths.into_iter().partition(encloses);
            self.open_paths += open.len();
            if rings.is_empty() {
                return Ok(());
            }
            self.starts_filled |= self.set.features.is_empty() && rule.is_some();
            fill(rings, rule.unwrap_or(FillRule::EvenOdd)).map(|shape| Geometry::from(&shape))
        };
        let feature = geometry.map(|geometry| {
            let mut feature = Feature::new(geometry, place);
            if !path.id().is_empty() {
                feature.properties = Properties::of([("id", path.id())]);
            }
            feature
        });
        (self.set.features).push(feature.map_err(|error| error.at(place)));
        Ok(())
    }
}

fn line(subpath: Subpath) -> Path {
    let is_closed = subpath.is_closed();
    let mut points = subpath.points;
    if is_closed && points.first() != points.last() {
        points.push(points[0]);
    }
    points
}

/// Rings that are clean already keep their vertices and their order.
fn fill(subpaths: Vec<Subpath>, rule: FillRule) -> Result<Shape, FormatError> {
    let paths: Vec<_> = subpaths.into_iter().map(|subpath| subpath.points).collect();
    let rings: Vec<Ring> = paths.iter().map(|path| ring_along(path)).collect();
    let nested = shape_of(&group_into_polygons(paths, |_| true));
    let alternates = || {
        let anticlockwise = |ring: &Ring| ring.signed_area() > 0.0;
        nested.polygons.iter().all(|Polygon { rings }| {
            let outline = anticlockwise(&rings[0]);
            rings[1..].iter().all(|hole| anticlockwise(hole) != outline)
        })
    };
    match rule {
        _ if validate(&nested).is_ok() && (rule == FillRule::EvenOdd || alternates()) => Ok(nested),
        FillRule::EvenOdd => Ok(Shape::from_rings(rings)),
        FillRule::NonZero => fill_by_winding(&rings, |turns| turns != 0)
            .map_err(|error| FormatError::new(error.to_string())),
    }
}

fn is_background(shape: &Shape, page: Option<Bounds>) -> bool {
    page.zip(shape.bounds()).is_some_and(|(page, bounds)| {
        let reach = bounds.grown(BACKGROUND_SLACK * page.diagonal());
        let is_box = shape.area() >= (1.0 - BACKGROUND_SLACK) * bounds.size().element_product();
        is_box && reach.contains(page.min) && reach.contains(page.max)
    })
}
