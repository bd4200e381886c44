//! From a layout and settings to a mesh.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use skelbook_core::internal::BoxIndex;

use super::error::{MAX_SETBACK, MAX_WIDTH, MeshError};
use super::layout::JunctionNode;
use super::piece::{Corner, Piece, Rank, triangles, turn};
use super::ribbon::{Mouth, Ribbon};
use super::{Arm, Grading, Junction, MeshOptions, PartKind, RoadLayout, RoadMesh, RoadPart};
use super::{overlap, patch, setback, structure, welding};
use crate::city::progress::{Progress, progress_counter};
use crate::geometry::Bounds;
use crate::parallel::{self, LARGE_BATCH};
use crate::roads::RoadClass;
use crate::sort;

impl RoadLayout {
    /// The surface of all roads.
    pub fn mesh(&self, options: &MeshOptions) -> Result<RoadMesh, MeshError> {
        self.mesh_with_progress(options, None, &|_| {})
    }

    pub(crate) fn mesh_with_progress(
        &self,
        options: &MeshOptions,
        grading: Option<&Grading>,
        progress: Progress,
    ) -> Result<RoadMesh, MeshError> {
        self.mesh_of((0..self.chains.len()).collect(), options, grading, progress)
    }

    /// The same surface in `window`, and some around it, at a cost that depends on the window.
    pub fn mesh_near(&self, window: Bounds, options: &MeshOptions) -> Result<RoadMesh, MeshError> {
        let widths = RoadClass::all().map(|class| options.widths.of(class).width);
        let margin = widths.fold(self.widest_own, f64::max) + options.setback.max(0.0);
        let chains = self.index.touching(window.grown(margin));
        self.mesh_of(chains.collect(), options, None, &|_| {})
    }

    fn mesh_of(
        &self,
        chains: Vec<usize>,
        options: &MeshOptions,
        grading: Option<&Grading>,
        progress: Progress,
    ) -> Result<RoadMesh, MeshError> {
        if !(0.0..=MAX_SETBACK).contains(&options.setback) {
            return Err(MeshError::Setback(options.setback));
        }
        let mut widths = RoadClass::all().map(|class| (class, options.widths.of(class).width));
        if let Some((class, width)) = widths.find(|&(_, width)| width > MAX_WIDTH) {
            return Err(MeshError::Width(class, width));
        }
        // A patch needs the ribbons of all its arms, and they need their far junctions' setbacks.
        let nodes_of = |chains: &[usize]| {
            let ends = chains.iter().flat_map(|&at| self.chains[at].nodes);
            distinct(ends.flatten())
        };
        let nodes = nodes_of(&chains);
        let arms = nodes.iter().flat_map(|&at| &self.nodes[at].ends);
        let chains = distinct(arms.map(|end| end / 2).chain(chains));
        let ribbons = self.ribbons(&chains, &nodes_of(&chains), options);

        let ribbon_of = |end: usize| &ribbons[chains.partition_point(|&chain| chain < end / 2)];
        let is_solid = |piece: &Piece| triangles(&piece.corners).next().is_some();
        let body = |(ribbon, &at): (&Ribbon, &usize)| {
            let repeat = options.textures.of(self.chains[at].class).repeat;
            Vec::from_iter(ribbon.body(repeat).into_iter().filter(is_solid))
        };
        let bodies = parallel::map_in_batches(LARGE_BATCH, ribbons.iter().zip(&chains), body);
        let mut pieces: Vec<Piece> = bodies.flatten().collect();
        let junction = |&at: &usize| self.junction(&self.nodes[at], ribbon_of, options);
        let mut junctions = Vec::with_capacity(nodes.len());
        for (junction, patch) in parallel::map_in_batches(LARGE_BATCH, &nodes, junction) {
            junctions.push(junction);
            pieces.extend(patch.into_iter().filter(is_solid));
        }
        sort::by_key(&mut pieces, |piece| piece.rank);
        let index = BoxIndex::new(pieces.iter().map(Piece::bounds));
        let mut parts = parts(&pieces, &index, options, progress);
        if let Some(grading) = grading {
            welding::weld(&mut parts);
            let batches = parts
                .iter_mut()
                .flat_map(|part| part.positions.chunks_mut(256));
            parallel::map(batches, |batch| {
                batch.iter_mut().for_each(|at| *at = grading.raised(*at))
            });
        }
        let chains = chains.iter().map(|&at| &self.chains[at]);
        parts.extend(structure::parts(chains, &pieces, &index, grading));
        Ok(RoadMesh { parts, junctions })
    }

    fn ribbons(&self, chains: &[usize], nodes: &[usize], options: &MeshOptions) -> Vec<Ribbon<'_>> {
        let wanted = parallel::map(nodes, |&at| setback::wanted(self, &self.nodes[at], options));
        let ribbon = |&at: &usize| {
            let chain = &self.chains[at];
            let setbacks = [0, 1].map(|end| {
                let node = chain.nodes[end]?;
                let mut ends = self.nodes[node].ends.iter();
                let arm = ends.position(|&other| other == 2 * at + end)?;
                Some(wanted[nodes.binary_search(&node).ok()?][arm])
            });
            let span = setback::ribbon_span(chain.length(), setbacks.map(|s| s.unwrap_or(0.0)));
            Ribbon::new(chain, options.half_width(chain), span)
        };
        parallel::map(chains, ribbon)
    }

    fn junction<'a>(
        &self,
        node: &JunctionNode,
        ribbon_of: impl Fn(usize) -> &'a Ribbon<'a>,
        options: &MeshOptions,
    ) -> (Junction, Vec<Piece>) {
        let arm = |&end: &usize| {
            let mouth = ribbon_of(end).mouth(end % 2);
            let angle = turn(DVec2::X, patch::heading(node.centre, &mouth));
            (angle, end, mouth)
        };
        let mut arms: Vec<(f64, usize, Mouth)> = node.ends.iter().map(arm).collect();
        sort::by_number(&mut arms, |arm| arm.0);
        let class = |end: usize| self.chains[end / 2].class;
        let width = |end: usize| options.half_width(&self.chains[end / 2]);
        let by_width = |a, b| width(a).total_cmp(&width(b)).then(class(b).cmp(&class(a)));
        let (_, widest, main) =
            (arms.iter().max_by(|a, b| by_width(a.1, b.1))).expect("a junction has arms");
        let rank = Rank {
            on_ground: arms.iter().any(|arm| arm.2.on_ground[0]),
            kind: PartKind::Patch,
            is_filler: false,
            class: class(*widest),
        };
        let has_ramp = arms.iter().any(|arm| !arm.2.on_ground[1]);
        // The same grain as on the widest ribbon.
        let tile = DVec2::new(2.0 * width(*widest), options.textures.of(rank.class).repeat);
        let piece = |points: &mut dyn Iterator<Item = DVec3>, is_filler| {
            let corner = |at: DVec3| Corner::new(at, at.truncate() / tile);
            let corners: Vec<Corner> = points.map(corner).collect();
            // What climbs to a bridge is part of it, and must not give way to a road beneath.
            let is_high = |corner: &Corner| corner.at.z > node.centre.z + overlap::SAME_LEVEL;
            let on_ground = rank.on_ground && !(has_ramp && corners.iter().any(is_high));
            let rank = Rank {
                is_filler,
                on_ground,
                ..rank
            };
            Piece {
                corners,
                rank,
                road: main.road,
            }
        };

        let surfaced = || arms.iter().filter(|arm| width(arm.1) > 0.0);
        let mouths: Vec<&Mouth> = surfaced().map(|arm| &arm.2).collect();
        let (fan, covered) = match mouths.len() {
            0 | 1 => (Vec::new(), vec![false]),
            _ => patch::fan(node.centre, &mouths),
        };
        let sector = |triangle: [DVec3; 3]| piece(&mut triangle.into_iter(), false);
        let mut pieces: Vec<Piece> = fan.into_iter().map(sector).collect();
        for (&(_, end, _), _) in surfaced().zip(covered).filter(|(_, covered)| !covered) {
            let stub = ribbon_of(end).stub(end % 2).into_iter();
            pieces.extend(stub.map(|part| piece(&mut part.corners.iter().map(|c| c.at), true)));
        }
        let arms = arms.iter().map(|(_, _, mouth)| Arm {
            road: mouth.road,
            setback: mouth.setback,
            mouth: mouth.kerbs,
        });
        let junction = Junction {
            centre: node.centre,
            arms: arms.collect(),
        };
        (junction, pieces)
    }
}

fn distinct(numbers: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut numbers: Vec<usize> = numbers.collect();
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Trims `pieces`, which are in order of rank, and gathers their triangles.
fn parts(
    pieces: &[Piece],
    index: &BoxIndex,
    options: &MeshOptions,
    progress: Progress,
) -> Vec<RoadPart> {
    let count = progress_counter(pieces.len(), progress);
    let mut members = BTreeMap::<Rank, Vec<usize>>::new();
    for (at, piece) in pieces.iter().enumerate() {
        let mut rank = piece.rank;
        rank.is_filler = false;
        members.entry(rank).or_default().push(at);
    }
    let part = |(rank, members): (Rank, Vec<usize>)| {
        let texture = match rank.kind {
            PartKind::Ribbon => options.textures.of(rank.class).texture.clone(),
            _ => options.textures.at_junction(rank.class),
        };
        let mut part = RoadPart::empty(rank.kind, rank.class, rank.level(), texture);
        let trim = |at: usize| {
            count();
            let road = pieces[at].road;
            let triangles = overlap::remainder(pieces, index, at).into_iter();
            triangles.map(move |triangle| (triangle, road))
        };
        // A batch at a time, as loose triangles take five times the room of indexed ones.
        for batch in members.chunks(LARGE_BATCH) {
            let trimmed = parallel::map(batch.iter().copied(), trim);
            part.extend(trimmed.into_iter().flatten());
        }
        part
    };
    let mut parts = parallel::map(members, part);
    parts.retain(|part| !part.triangles.is_empty());
    parts
}
