//! Roofs: pitched ones from the straight skeleton, and flat ones behind a parapet.

use glam::{DVec2, DVec3};
use skelbook_core::internal::Dice;

use super::failures::FailedPart;
use super::footprint::Plot;
use super::{BuildingOptions, RoofKind};
use crate::city::lots::{Cell, CellVertex, ring_edges};
use crate::city::materials::{GRAVEL, GRAVEL_SPAN, NO_UVS, PLAIN, TILES, TILES_SPAN, as_plaster};
use crate::city::model::{Builder, Rgb};
use crate::geometry::{Ring, Shape, Vertex};
use crate::skeleton::{Options, Side, Skeleton};

/// A roof is flattened so as to rise no more than this many storeys.
const MOST_RISE: f64 = 1.45;

/// The height of a parapet in metres.
pub(super) const PARAPET: f64 = 0.7;

/// A gable that would stand this many times too high does not suit its building, and gives way to a hip.
const MAX_GABLE_STRETCH: f64 = 4.0;

const CHIMNEY: Rgb = [150, 98, 80];
const PLANT: [Rgb; 3] = [[206, 208, 210], [160, 166, 172], [188, 182, 170]];

pub(super) struct RoofBuilder<'a> {
    pub out: &'a mut Builder,
    pub options: &'a BuildingOptions,
    pub plot: Plot<'a>,
    pub has_details: bool,
    pub wall: Rgb,
    pub tiles: Rgb,
    pub deck: Rgb,
}

/// The top of some walls.
pub(super) struct Eaves<'a> {
    pub outline: &'a Cell,
    pub height: f64,
    /// How far a slope reaches past its wall.
    pub overhang: f64,
    /// Whether each wall would end in a gable.
    pub gables: Vec<bool>,
    /// How far a pitched roof is to rise, if not as its pitch has it.
    pub rise: Option<f64>,
}

impl RoofBuilder<'_> {
    /// Builds the roof, or the next simplest that is possible. Returns that kind, and its top.
    pub fn build(&mut self, kind: RoofKind, eaves: &Eaves, dice: &mut Dice) -> (RoofKind, f64) {
        let (pitched, simpler) = match kind {
            RoofKind::Flat => return (kind, self.flat(eaves, dice)),
            RoofKind::Hipped => (self.pitched(eaves, false, dice), RoofKind::Flat),
            RoofKind::Gabled => (self.pitched(eaves, true, dice), RoofKind::Hipped),
        };
        pitched.map_or_else(|| self.build(simpler, eaves, dice), |top| (kind, top))
    }

    fn pitched(&mut self, eaves: &Eaves, is_gabled: bool, dice: &mut Dice) -> Option<f64> {
        if is_gabled && !eaves.gables.contains(&true) {
            return None;
        }
        let origin = eaves.outline.rings[0][0].at;
        let mut weights = eaves
            .gables
            .iter()
            .map(|&is_end| f64::from(!(is_gabled && is_end)));
        let ring = |ring: &Vec<CellVertex>| {
            let count = ring.len();
            let weights = Vec::from_iter(weights.by_ref().take(count));
            let outwards: Vec<DVec2> = (ring_edges(ring).zip(&weights))
                .map(|((vertex, next), weight)| (vertex.at - next).normalize().perp() * *weight)
                .collect();
            // Only square corners have an overhang, so the two walls' shifts simply add.
            let shift = |edge: usize| outwards[edge] + outwards[(edge + count - 1) % count];
            let vertex = |edge: usize| Vertex {
                weight: weights[edge],
                ..Vertex::new(ring[edge].at - origin + shift(edge) * eaves.overhang)
            };
            let vertices = (0..count).map(vertex).collect();
            Ring { vertices }
        };
        let shape = Shape::from_rings(eaves.outline.rings.iter().map(ring));
        let skeleton = Skeleton::build(&shape, Side::Inward, &Options::default());
        let skeleton = self.plot.note(FailedPart::Roof, skeleton)?;
        let roof = self.plot.note(FailedPart::Roof, skeleton.roof(45.0))?;
        let run = skeleton.max_distance();
        let most = MOST_RISE * self.options.storey_height;
        if is_gabled && run > MAX_GABLE_STRETCH * most {
            return None;
        }
        let slope = libm::tan(self.options.pitch.to_radians()).min(most / run);
        let slope = eaves.rise.map_or(slope, |rise| rise / run);
        let lift = |at: DVec3| {
            (origin + at.truncate()).extend(eaves.height + (at.z - eaves.overhang) * slope)
        };

        let mut first = 0;
        for faces in roof.faces.chunk_by(|a, b| a == b) {
            let triangles = &roof.triangles[first..first + faces.len()];
            first += faces.len();
            let face = skeleton.faces()[faces[0].index()];
            let mut used = triangles.as_flattened().to_vec();
            used.sort_unstable();
            used.dedup();
            let vertex = |&node: &u32| {
                let at = roof.vertices[node as usize];
                let up_slope = at.z * (1.0 + slope * slope).sqrt();
                let uv = DVec2::new(at.truncate().dot(face.along()), -up_slope);
                (lift(at), uv / TILES_SPAN)
            };
            let renumber = |node: u32| used.partition_point(|&other| other < node) as u32;
            let paint = match face.weight > 0.0 {
                true => (&*TILES, self.tiles),
                false => (&*PLAIN, as_plaster(self.wall)),
            };
            let triangles = triangles.iter().map(|triangle| triangle.map(renumber));
            self.out.add(paint, used.iter().map(vertex), triangles);
        }

        let top = eaves.height + (run - eaves.overhang) * slope;
        let ridge: Vec<DVec3> =
            (roof.vertices.iter().copied().filter(|at| at.z > 0.97 * run)).collect();
        let at = lift(ridge[0].lerp(ridge[ridge.len() - 1], dice.between(0.2, 0.8))).truncate();
        if self.has_details && dice.unit() < 0.7 {
            let heights = [eaves.height, top + 0.8];
            self.stack(eaves.outline, at, DVec2::new(0.45, 0.3), heights, CHIMNEY);
        }
        Some(top)
    }

    fn flat(&mut self, eaves: &Eaves, dice: &mut Dice) -> f64 {
        let heights = [eaves.height, eaves.height + PARAPET];
        let (paint, deck) = ((&*GRAVEL, self.deck), eaves.outline.polygon());
        let laid = self.out.floor(paint, &deck, eaves.height, GRAVEL_SPAN);
        self.plot.note(FailedPart::Floor, laid);
        for ends in eaves.outline.segments() {
            // A hair inside, so that it does not flicker against the neighbour's.
            let inward = (ends[1] - ends[0]).normalize().perp() * 0.02;
            let ends = ends.map(|end| end + inward);
            self.out.wall((&PLAIN, self.wall), ends, heights, NO_UVS);
        }
        let bounds = eaves.outline.bounds();
        for _ in 0..if self.has_details { 3 } else { 0 } {
            let at = bounds.min
                + bounds.size() * DVec2::new(dice.between(0.25, 0.75), dice.between(0.25, 0.75));
            let half = DVec2::new(dice.between(0.6, 2.2), dice.between(0.6, 1.6));
            let heights = [eaves.height, eaves.height + dice.between(0.8, 2.4)];
            let tint = PLANT[dice.below(PLANT.len())];
            self.stack(eaves.outline, at, half, heights, tint);
        }
        heights[1]
    }

    /// A box on the roof, if it is within the outline.
    fn stack(&mut self, outline: &Cell, at: DVec2, half: DVec2, heights: [f64; 2], tint: Rgb) {
        let corners = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
            .map(|signs| at + self.plot.front.along.rotate(half * DVec2::from(signs)));
        if corners.iter().all(|&corner| outline.contains(corner)) {
            for side in 0..4 {
                let ends = [corners[side], corners[(side + 1) % 4]];
                self.out.wall((&PLAIN, tint), ends, heights, NO_UVS);
            }
            let top = corners.map(|corner| corner.extend(heights[1]));
            self.out.face((&PLAIN, tint), top);
        }
    }
}
