//! Reads any number of geometries, in any case and layout, and carries on after a bad one.
//!
//! Rings may be open or as short as one point, which the standard forbids and real files have.

use glam::DVec3;

use crate::formats::error::quoted;
use crate::formats::feature::{Feature, FeatureSet, Geometry, Numbers, Path};
use crate::formats::limits::{Budget, MAX_NESTING, coordinate, occurrences};
use crate::formats::numerals::leading_number;
use crate::formats::{FormatError, Place};

#[derive(Clone, Copy)]
enum Kind {
    Point,
    MultiPoint,
    Line,
    MultiLine,
    Polygon,
    MultiPolygon,
    Collection,
    Curved,
}

const KEYWORDS: [(&str, Kind); 16] = [
    ("POINT", Kind::Point),
    ("MULTIPOINT", Kind::MultiPoint),
    ("LINESTRING", Kind::Line),
    ("LINEARRING", Kind::Line),
    ("MULTILINESTRING", Kind::MultiLine),
    ("POLYGON", Kind::Polygon),
    ("TRIANGLE", Kind::Polygon),
    ("MULTIPOLYGON", Kind::MultiPolygon),
    ("POLYHEDRALSURFACE", Kind::MultiPolygon),
    ("TIN", Kind::MultiPolygon),
    ("GEOMETRYCOLLECTION", Kind::Collection),
    ("MULTISURFACE", Kind::Curved),
    ("CURVEPOLYGON", Kind::Curved),
    ("MULTICURVE", Kind::Curved),
    ("COMPOUNDCURVE", Kind::Curved),
    ("CIRCULARSTRING", Kind::Curved),
];

/// What may stand between geometries: lists end in commas or semicolons, and exports add quotes.
const SEPARATORS: [u8; 3] = *b",;\"";

/// The kind that a word names, and the dimensions written on to it, as in `POLYGONZ`.
fn keyword(word: &str) -> Option<(Kind, &str)> {
    KEYWORDS.iter().find_map(|&(name, kind)| {
        let (start, rest) = word.split_at_checked(name.len())?;
        (start.eq_ignore_ascii_case(name) && (rest.is_empty() || is_dimensions(rest)))
            .then_some((kind, rest))
    })
}

fn ends_token(letter: char) -> bool {
    matches!(letter, '(' | ')' | ',' | ';' | '=' | '"') || letter.is_whitespace()
}

fn is_dimensions(word: &str) -> bool {
    (["Z", "M", "ZM"].iter()).any(|name| name.eq_ignore_ascii_case(word))
}

/// Whether `text` begins as a geometry does, and not merely with a word such as "Polygon".
pub(crate) fn starts_geometry(text: &str) -> bool {
    let mut budget = Budget::default();
    let mut parser = Parser::new(text.trim_start_matches('"'), &mut budget);
    if parser.eat_word("SRID") {
        return parser.eat(b'=');
    }
    parser.header().is_ok()
        && (parser.eat(b'(') || parser.eat_word("EMPTY") || parser.token().is_empty())
}

/// The length of the geometry that `text` begins with; that of the text if its brackets do not close.
pub(crate) fn length(text: &str) -> usize {
    let header = text.find(|letter: char| !letter.is_ascii_alphabetic() && letter != ' ');
    match text[..header.unwrap_or(text.len())].find(" EMPTY") {
        Some(start) => start + " EMPTY".len(),
        None => crate::formats::text::bracketed_length(text).unwrap_or(text.len()),
    }
}

/// The SRID that `text` begins with.
pub(crate) fn srid(text: &str) -> Option<u32> {
    let (_, rest) = text
        .split_at_checked("SRID".len())
        .filter(|(word, _)| word.eq_ignore_ascii_case("SRID"))?;
    let digits = rest.trim_start_matches([' ', '=']);
    digits
        .split(|letter: char| !letter.is_ascii_digit())
        .next()?
        .parse()
        .ok()
}

/// Reads a whole file.
pub(crate) fn read(text: &str) -> Result<FeatureSet, FormatError> {
    super::check_size(text)?;
    let mut budget = Budget::default();
    let mut parser = Parser::new(text, &mut budget);
    let mut set = FeatureSet::default();
    let (mut counted, mut lines) = (0, 1);
    let mut line_at = |offset: usize| {
        lines += occurrences(&text[counted..offset], b'\n');
        counted = offset;
        Place::Line(lines)
    };
    loop {
        while SEPARATORS.iter().any(|&separator| parser.eat(separator)) {}
        if parser.token().is_empty() {
            return Ok(set);
        }
        let start = parser.at;
        let place = line_at(start);
        set.note_srid(srid(parser.rest()));
        let geometry = parser.tagged_geometry();
        parser.budget.take_feature()?;
        let fault = (parser.fault.take()).map(|(offset, fault)| fault.at(line_at(offset)));
        set.features.push(match geometry {
            Ok(geometry) => Ok(Feature::new(geometry, place).with_fault(fault)),
            Err(error) => {
                // A geometry that breaks off is at fault where it ends, not where the next begins.
                let broke_off = parser.token().is_empty() || starts_geometry(parser.rest());
                let end = start + text[start..parser.at].trim_end().len();
                let place = line_at(if broke_off { end } else { parser.at });
                parser.skip_to_next_geometry(start);
                Err(error.at(place))
            }
        });
    }
}

/// Reads text that holds exactly one geometry.
pub(crate) fn parse_geometry(
    text: &str,
    numbers: Numbers,
    budget: &mut Budget,
) -> Result<Geometry, FormatError> {
    match parse_with_fault(text, budget)? {
        (_, Some(fault)) if numbers == Numbers::Usable => Err(fault),
        (geometry, _) => Ok(geometry),
    }
}

/// The same, with the error for its first number that cannot be computed with.
pub(crate) fn parse_with_fault(
    text: &str,
    budget: &mut Budget,
) -> Result<(Geometry, Option<FormatError>), FormatError> {
    let mut parser = Parser::new(text, budget);
    let geometry = parser.tagged_geometry()?;
    match parser.token() {
        "" => Ok((geometry, parser.fault.map(|(_, fault)| fault))),
        _ => Err(parser.expected("the end of the geometry")),
    }
}

/// The text of each member, if `text` is one sound GEOMETRYCOLLECTION.
pub(crate) fn members(text: &str) -> Option<Vec<&str>> {
    let mut budget = Budget::default();
    let mut parser = Parser::new(text, &mut budget);
    let Ok(Kind::Collection) = parser.header() else {
        return None;
    };
    let member = |parser: &mut Parser| {
        let start = parser.at;
        parser.add_geometry(&mut Geometry::default(), 1)?;
        Ok(&text[start..parser.at])
    };
    parser.list(member).ok()
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    /// The first number of this geometry that cannot be computed with: its offset, and why.
    fault: Option<(usize, FormatError)>,
    budget: &'a mut Budget,
    /// The third number of a point is a measure, not a height.
    measured: bool,
    /// How many numbers each point of this geometry has, once that is known.
    width: Option<usize>,
    /// The path that is being read. A copy of it takes no more room than it needs.
    points: Path,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, budget: &'a mut Budget) -> Self {
        Self {
            text,
            at: 0,
            fault: None,
            budget,
            measured: false,
            width: None,
            points: Path::new(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline(always)]
    fn byte(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.at + ahead).copied()
    }

    /// Moves past blanks and comments.
    #[inline(always)]
    fn skip_blanks(&mut self) {
        self.at += usize::from(self.byte(0) == Some(b' '));
        if !matches!(self.byte(0), Some(b'('..=b'z')) {
            self.skip_lines();
        }
    }

    fn skip_lines(&mut self) {
        let mut rest = self.rest().trim_start();
        while rest.starts_with('#') {
            let (_, next_lines) = rest.split_once('\n').unwrap_or_default();
            rest = next_lines.trim_start();
        }
        self.at = self.text.len() - rest.len();
    }

    /// Shows the next word, number or mark; empty at the end.
    fn token(&mut self) -> &'a str {
        self.skip_blanks();
        let rest = self.rest();
        &rest[..rest.find(ends_token).map_or(rest.len(), |end| end.max(1))]
    }

    #[inline(always)]
    fn is_at(&mut self, mark: u8) -> bool {
        self.skip_blanks();
        self.byte(0) == Some(mark)
    }

    #[inline(always)]
    fn eat(&mut self, mark: u8) -> bool {
        let found = self.is_at(mark);
        self.at += usize::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.token().eq_ignore_ascii_case(word);
        self.at += if found { word.len() } else { 0 };
        found
    }

    fn expected(&mut self, what: &str) -> FormatError {
        FormatError::new(match self.token() {
            "" => format!("expected {what}, but the text ends; is it truncated?"),
            token => format!("expected {what}, found {}", quoted(token)),
        })
    }

    /// Moves to the next line that starts a geometry and is not a member of the bad one.
    fn skip_to_next_geometry(&mut self, bad_start: usize) {
        let indent = |offset: usize| {
            let before = self.text[..offset].trim_end_matches([' ', '\t']);
            (before.is_empty() || before.ends_with('\n')).then_some(offset - before.len())
        };
        let own_indent = indent(bad_start).unwrap_or(0);
        loop {
            self.token();
            let before = self.text[..self.at].trim_end();
            let member = before.ends_with(['(', ',']) && indent(self.at) > Some(own_indent);
            let fresh = self.at > bad_start && indent(self.at).is_some() && !member;
            if self.rest().is_empty() || (fresh && starts_geometry(self.rest())) {
                return;
            }
            self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        }
    }

    fn tagged_geometry(&mut self) -> Result<Geometry, FormatError> {
        if self.eat_word("SRID") {
            self.eat(b'=');
            self.at += self.token().len();
            if !self.eat(b';') {
                return Err(self.expected("`;` after the SRID"));
            }
        }
        let mut geometry = Geometry::default();
        self.add_geometry(&mut geometry, 0)?;
        Ok(geometry)
    }

    fn header(&mut self) -> Result<Kind, FormatError> {
        let word = self.token();
        let Some((kind, mut dimensions)) = keyword(word) else {
            return Err(self.expected("a WKT geometry such as POLYGON"));
        };
        self.at += word.len();
        if dimensions.is_empty() && is_dimensions(self.token()) {
            dimensions = self.token();
            self.at += dimensions.len();
        }
        self.measured = dimensions.eq_ignore_ascii_case("M");
        self.width = (!dimensions.is_empty()).then_some(2 + dimensions.len());
        Ok(kind)
    }

    fn add_geometry(&mut self, into: &mut Geometry, depth: usize) -> Result<(), FormatError> {
        match self.header()? {
            Kind::Point | Kind::MultiPoint => {
                into.points.extend(self.list(Self::lone_point)?.concat())
            }
            Kind::Line => into.lines.push(self.path()?),
            Kind::MultiLine => into.lines.extend(self.list(Self::path)?),
            Kind::Polygon => into.polygons.push(self.list(Self::path)?),
            Kind::MultiPolygon => into.polygons.extend(self.list(|p| p.list(Self::path))?),
            Kind::Collection if depth < MAX_NESTING => {
                self.list(|parser| parser.add_geometry(into, depth + 1))?;
            }
            Kind::Collection => bail!("collections nest deeper than the limit of {MAX_NESTING}"),
            Kind::Curved => bail!(
                "expected straight edges, found a curved type; convert it to POLYGON or LINESTRING"
            ),
        }
        Ok(())
    }

    /// `EMPTY`, or items between brackets.
    fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, FormatError>,
    ) -> Result<Vec<T>, FormatError> {
        let mut items = Vec::new();
        if !self.eat(b'(') {
            return match self.eat_word("EMPTY") {
                true => Ok(items),
                false => Err(self.expected("`(`")),
            };
        }
        loop {
            items.push(item(self)?);
            if self.eat(b')') {
                return Ok(items);
            } else if !self.eat(b',') {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }

    fn path(&mut self) -> Result<Path, FormatError> {
        self.points.clear();
        self.list(|parser| parser.point().map(|point| parser.points.push(point)))?;
        self.budget
            .take_vertices(usize::from(self.points.is_empty()))?;
        Ok(self.points.clone())
    }

    fn lone_point(&mut self) -> Result<Path, FormatError> {
        if self.token() == "(" || self.token().eq_ignore_ascii_case("EMPTY") {
            self.path()
        } else {
            Ok(vec![self.point()?])
        }
    }

    fn point(&mut self) -> Result<DVec3, FormatError> {
        let (mut numbers, mut count) = ([0.0; 4], 0);
        while count < numbers.len() && !self.is_at(b',') {
            let rest = &self.text.as_bytes()[self.at..];
            let Some((number, length)) = leading_number(rest) else {
                break;
            };
            let is_whole = matches!(self.byte(length), Some(b' ' | b','))
                || self.rest()[length..].chars().next().is_none_or(ends_token);
            if !is_whole {
                break;
            }
            let is_measure = count == 3 || (count == 2 && self.measured);
            numbers[count] = if is_measure { 0.0 } else { number };
            if let Err(fault) = coordinate(numbers[count]) {
                self.fault.get_or_insert((self.at, fault));
            }
            self.at += length;
            count += 1;
        }
        if count < 2 {
            return Err(self.expected(["a number for x", "a number for y"][count]));
        }
        // A lost comma would otherwise turn two points into one with a height and a measure.
        let width = *self.width.get_or_insert(count);
        if count != width {
            bail!("expected {width} numbers in each point, found one with {count}");
        }
        self.budget.take_vertices(1)?;
        Ok(DVec3::from_slice(&numbers))
    }
}
