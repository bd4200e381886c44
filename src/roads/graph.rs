use glam::{DVec2, DVec3};
use skelbook_core::internal::{HalfEdges, node};

use super::{Level, Network, OwnWidth, Prune, RoadClass};
use crate::geometry::{Bounds, MAX_COORDINATE, NodingError, snap_tolerance};

/// Roads this many metres apart were meant to meet: OpenStreetMap keeps about a centimetre.
const USUAL_SNAP: f64 = 0.01;

/// The usual snap is at most this share of the diagonal, as a tiny map is not in metres.
const USUAL_SNAP_SHARE: f64 = 1e-5;

/// How bridges and tunnels are treated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Levels {
    /// They are left out, so they neither join what they cross nor bound blocks.
    #[default]
    Ground,
    /// They are roads like any other.
    Flat,
}

skelbook_core::name_variants!(Levels {
    Ground: "ground",
    Flat: "flat",
});

/// How a [`Network`] becomes a [`StreetGraph`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct GraphOptions {
    /// What to do with bridges and tunnels.
    pub levels: Levels,
    /// What to do with orphans and dead ends.
    pub prune: Prune,
    /// Roads that miss each other by less than this are joined. `None` is a centimetre.
    pub snap: Option<f64>,
}

impl GraphOptions {
    /// These options with other `levels`.
    pub fn with_levels(self, levels: Levels) -> Self {
        Self { levels, ..self }
    }

    /// These options with other pruning.
    pub fn with_prune(self, prune: Prune) -> Self {
        Self { prune, ..self }
    }

    /// These options with another snapping distance.
    pub fn with_snap(self, snap: Option<f64>) -> Self {
        Self { snap, ..self }
    }
}

/// Why a network has no [`StreetGraph`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// The road with this index has a coordinate that is not finite, or is beyond [`MAX_COORDINATE`].
    #[error("road {0} has a coordinate that is not a finite number within ±{MAX_COORDINATE:e}")]
    Coordinate(usize),
    /// The snapping distance is negative or not finite.
    #[error("expected a snapping distance of 0 or more, found {0}")]
    Snap(f64),
    /// The roads could not be cut where they meet, perhaps because this snapping distance is too great.
    #[error("when snapped by {0}, {1}; try a smaller distance")]
    CoarseSnap(f64, NodingError),
    /// The roads could not be cut where they meet.
    #[error(transparent)]
    Noding(#[from] NodingError),
}

/// A straight piece of road between two nodes of a [`StreetGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Street {
    /// Its nodes, in the direction of its road.
    pub ends: [u32; 2],
    /// The index of its road in the network; of the widest class, where roads overlap.
    pub road: u32,
    /// That road's class.
    pub class: RoadClass,
    pub(crate) width: OwnWidth,
}

/// One direction of a [`Street`]. It belongs to the block on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct HalfEdge(pub(super) u32);

impl HalfEdge {
    /// Its number: twice its street's, plus one if it runs against the street.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The index of its street.
    pub fn street(self) -> usize {
        self.index() / 2
    }

    /// The other direction of the same street.
    pub fn twin(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A network as a plane graph: its streets meet only at their nodes.
#[derive(Clone, Debug)]
pub struct StreetGraph {
    pub(super) nodes: Vec<DVec2>,
    pub(super) heights: Vec<f64>,
    pub(super) edges: Vec<[u32; 2]>,
    streets: Vec<Street>,
    pub(super) mesh: HalfEdges,
}

impl StreetGraph {
    /// Joins the roads wherever they cross, overlap or nearly touch, and links the half-edges.
    pub fn new(network: &Network, options: &GraphOptions) -> Result<Self, NetworkError> {
        let input = Segments::of(network, options.levels)?;
        let bounds = Bounds::around(input.points.iter().copied());
        let usual = USUAL_SNAP.min(USUAL_SNAP_SHARE * bounds.map_or(0.0, Bounds::diagonal));
        let snap = options.snap.unwrap_or(usual);
        if !(0.0..=MAX_COORDINATE).contains(&snap) {
            return Err(NetworkError::Snap(snap));
        }
        let tolerance = snap.max(bounds.map_or(0.0, snap_tolerance));
        let graph = node(&input.points, &input.ends, tolerance);
        let mut graph = graph.map_err(|error| match options.snap {
            Some(snap) if snap > USUAL_SNAP => NetworkError::CoarseSnap(snap, error),
            _ => error.into(),
        })?;
        if options.prune != Prune::Nothing {
            graph.retain_edges(&options.prune.survivors(graph.points.len(), &graph.edges));
        }
        let heights = graph.heights(&input.ends, |point| {
            input.points[point].extend(input.heights[point])
        });

        let mut streets: Vec<Street> = Vec::with_capacity(graph.edges.len());
        for piece in &graph.pieces {
            let road = input.roads[piece.segment as usize];
            let street = Street {
                ends: graph.ends(piece.half),
                road,
                class: network.roads[road as usize].class,
                width: OwnWidth::of(&network.roads[road as usize]),
            };
            match streets.get_mut(piece.half as usize / 2) {
                None => streets.push(street),
                Some(known) if street.class < known.class => *known = street,
                Some(_) => {}
            }
        }
        let edges: Vec<[u32; 2]> = streets.iter().map(|street| street.ends).collect();
        let mesh = HalfEdges::new(&graph.points, &edges);
        Ok(Self {
            nodes: graph.points,
            heights,
            edges,
            streets,
            mesh,
        })
    }

    /// Where each node lies. Bends are nodes as well as junctions.
    pub fn nodes(&self) -> &[DVec2] {
        &self.nodes
    }

    /// A node with its height, which is the mean over the roads that meet there.
    pub fn point(&self, node: u32) -> DVec3 {
        self.nodes[node as usize].extend(self.heights[node as usize])
    }

    /// The streets, in the order of their roads.
    pub fn streets(&self) -> &[Street] {
        &self.streets
    }

    /// The nodes that `half` runs from and to.
    pub fn ends(&self, half: HalfEdge) -> [u32; 2] {
        [half, half.twin()].map(|half| self.edges.as_flattened()[half.index()])
    }

    /// Every closed walk that keeps one face on its left. Each half-edge is in exactly one.
    pub fn cycles(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = HalfEdge> + Clone> {
        (self.mesh.cycles.iter()).map(|cycle| cycle.iter().copied().map(HalfEdge))
    }

    /// The index of the block on the left of `half`, or `None` for the outer face.
    pub fn block_of(&self, half: HalfEdge) -> Option<usize> {
        (self.mesh.face_of[half.index()] as usize).checked_sub(1)
    }
}

/// The roads of the chosen levels, laid out for the noder.
struct Segments {
    points: Vec<DVec2>,
    heights: Vec<f64>,
    ends: Vec<[u32; 2]>,
    roads: Vec<u32>,
}

impl Segments {
    fn of(network: &Network, levels: Levels) -> Result<Self, NetworkError> {
        let count = network.roads.iter().map(|road| road.points.len()).sum();
        let mut all = Self {
            points: Vec::with_capacity(count),
            heights: Vec::with_capacity(count),
            ends: Vec::with_capacity(count),
            roads: Vec::with_capacity(count),
        };
        for (index, road) in network.roads.iter().enumerate() {
            let is_in_range = |point: &DVec3| point.abs().cmple(DVec3::splat(MAX_COORDINATE)).all();
            if !road.points.iter().all(is_in_range) {
                return Err(NetworkError::Coordinate(index));
            }
            if road.points.len() > 1 && (levels == Levels::Flat || road.level == Level::Ground) {
                let first = all.points.len() as u32;
                all.points.extend(road.plan());
                all.heights.extend(road.points.iter().map(|point| point.z));
                all.ends
                    .extend((first + 1..all.points.len() as u32).map(|end| [end - 1, end]));
                all.roads.resize(all.ends.len(), index as u32);
            }
        }
        Ok(all)
    }
}
