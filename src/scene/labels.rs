//! The embedded font, and the choice of which labels fit.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, Glyph, ScaleFont};
use glam::Vec2;

use super::drawing::heading;
use super::{Colour, Scene, View};

pub(crate) const FONT: &[u8] = include_bytes!("../../assets/Inter-Regular.otf");

pub(super) static FACE: LazyLock<FontRef<'static>> =
    LazyLock::new(|| FontRef::try_from_slice(FONT).expect("the embedded font is valid"));

// All in pixels.
const LABEL_SIZE: f32 = 12.0;
const NOTE_SIZE: f32 = 13.0;
const NOTE_LEADING: f32 = NOTE_SIZE * 1.45;
const NOTE_INSET: f32 = 14.0;
/// Between a label and the point that it names.
const STAND_OFF: f32 = 6.0;
/// Kept free round each label, so that a crowd thins out instead of packing tight.
const ELBOW_ROOM: f32 = 3.0;
/// Extra room once there are more labels in view than anyone would read.
const CROWD: (usize, f32) = (150, 16.0);
const CELL: f32 = 3.0;

/// On a dark background, and on a light one.
const NOTE_COLOURS: [Colour; 2] = [Colour::grey(215), Colour::grey(24)];
/// The height of a digit, as a share of the font size.
const CAP_HEIGHT: f32 = 0.73;

/// A line of text with its place in device pixels.
pub(super) struct Text<'a> {
    pub text: &'a str,
    pub baseline: Vec2,
    pub size: f32,
    pub colour: Colour,
    /// The corners of the plate behind a caption; a label has only a halo.
    pub plate: Option<[Vec2; 2]>,
}

impl Text<'_> {
    pub fn glyphs(&self) -> impl Iterator<Item = Glyph> {
        let face = scaled_face(self.size);
        let mut pen = self.baseline;
        self.text.chars().map(move |character| {
            let mut glyph = face.scaled_glyph(character);
            glyph.position = ab_glyph::point(pen.x, pen.y);
            pen.x += face.h_advance(glyph.id);
            glyph
        })
    }
}

fn scaled_face(size: f32) -> ab_glyph::PxScaleFont<&'static FontRef<'static>> {
    FACE.as_scaled(size * FACE.height_unscaled() / FACE.units_per_em().unwrap_or(1.0))
}

fn extent(text: &str, size: f32) -> Vec2 {
    let face = scaled_face(size);
    let advance = |character| face.h_advance(face.glyph_id(character));
    Vec2::new(text.chars().map(advance).sum(), size * CAP_HEIGHT)
}

/// Which parts of the picture already have text.
struct Occupancy {
    columns: usize,
    taken: Vec<bool>,
}

impl Occupancy {
    fn rows(&self, min: Vec2, max: Vec2) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let columns = self.columns;
        let cell = |at: f32, count: usize| ((at / CELL) as usize).min(count - 1);
        let (left, right) = (cell(min.x, columns), cell(max.x, columns));
        let count = self.taken.len() / columns;
        (cell(min.y, count)..=cell(max.y, count))
            .map(move |row| row * columns + left..row * columns + right + 1)
    }

    fn is_free(&self, min: Vec2, max: Vec2) -> bool {
        self.rows(min, max)
            .all(|row| !self.taken[row].contains(&true))
    }

    fn take(&mut self, min: Vec2, max: Vec2) {
        for row in self.rows(min, max) {
            self.taken[row].fill(true);
        }
    }
}

/// Breaks `text` at spaces into lines no wider than `width`.
fn wrapped(mut text: &str, width: f32) -> Vec<&str> {
    let mut lines = Vec::new();
    while extent(text, NOTE_SIZE).x > width {
        let spaces = text.match_indices(' ').map(|(at, _)| at);
        let fitting = spaces.take_while(|&at| extent(&text[..at], NOTE_SIZE).x <= width);
        let Some(at) = fitting.last() else { break };
        lines.push(&text[..at]);
        text = &text[at + 1..];
    }
    lines.push(text);
    lines
}

/// The bottom right corner of the caption in a picture of this `width`, if there is a caption.
pub(super) fn caption_corner(scene: &Scene, width: f32) -> Option<Vec2> {
    let lines = caption_lines(scene, width).zip(1..=u16::MAX);
    let ends = lines
        .map(|(line, row)| Vec2::new(extent(line, NOTE_SIZE).x, f32::from(row) * NOTE_LEADING));
    Some(ends.reduce(Vec2::max)? + NOTE_INSET)
}

fn caption_lines(scene: &Scene, width: f32) -> impl Iterator<Item = &str> {
    (scene.notes.iter()).flat_map(move |note| wrapped(note, width - 2.0 * NOTE_INSET))
}

/// The caption, and as many labels as fit without touching.
pub(super) fn place<'a>(scene: &'a Scene, view: &View) -> Vec<Text<'a>> {
    let size = view.size().as_vec2();
    let columns = (size.x / CELL) as usize + 1;
    let mut occupancy = Occupancy {
        columns,
        taken: vec![false; columns * ((size.y / CELL) as usize + 1)],
    };
    let density = view.density() as f32;
    let mut placed = Vec::new();
    let mut put = |text, baseline: Vec2, size: f32, colour, plate: Option<[Vec2; 2]>| {
        placed.push(Text {
            text,
            baseline: (baseline * density).round(),
            size: size * density,
            colour,
            plate: plate.map(|corners| corners.map(|corner| (corner * density).round())),
        });
    };

    for (row, line) in caption_lines(scene, size.x).enumerate() {
        let min = Vec2::new(NOTE_INSET, NOTE_INSET + row as f32 * NOTE_LEADING);
        let max = min + extent(line, NOTE_SIZE);
        occupancy.take(min - ELBOW_ROOM, max + ELBOW_ROOM);
        let colour = NOTE_COLOURS[usize::from(scene.background().g > 128)];
        // The plates of successive lines meet.
        let margin = Vec2::new(NOTE_INSET / 2.0, (NOTE_LEADING - (max.y - min.y)) / 2.0);
        let plate = Some([min - margin, max + margin]);
        put(line, Vec2::new(min.x, max.y), NOTE_SIZE, colour, plate);
    }

    let in_view: Vec<_> = (scene.labels.iter())
        .filter_map(|label| Some((label, view.project(label.at)?.as_vec2())))
        .filter(|(_, at)| at.cmpge(Vec2::ZERO).all() && at.cmple(size).all())
        .collect();
    let crowded = in_view.len() > CROWD.0;
    let room = if crowded { CROWD.1 } else { ELBOW_ROOM };
    for (label, at) in in_view {
        if crowded && !occupancy.is_free(at, at) {
            continue;
        }
        let half = extent(&label.text, LABEL_SIZE) / 2.0;
        let towards = heading(view, label.at, label.towards);
        let to_corner = (towards * 1.5).clamp(Vec2::NEG_ONE, Vec2::ONE);
        let centre = at + towards * STAND_OFF + to_corner * half;
        let centre = centre.min(size - half - 2.0).max(half + 2.0);
        let (min, max) = (centre - half, centre + half);
        if occupancy.is_free(min, max) {
            occupancy.take(min - room, max + room);
            let baseline = Vec2::new(min.x, max.y);
            put(&label.text, baseline, LABEL_SIZE, label.colour, None);
        }
    }
    placed
}
