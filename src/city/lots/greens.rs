//! The land that belongs to the roads, and is left green.

use glam::DVec2;
use skelbook_core::internal::{BoxIndex, box_of};

use crate::parallel::{self, LARGE_BATCH};
use crate::roads::{
    Artifacts, Block, GraphOptions, Level, Levels, Network, NetworkError, StreetGraph,
};

/// Medians, traffic islands, the middles of roundabouts and interchanges.
pub(super) struct Greens {
    faces: Vec<Block>,
    index: BoxIndex,
}

impl Greens {
    /// `blocks` are the faces of the roads on the ground.
    pub fn new(
        network: &Network,
        blocks: &[Block],
        heeds_expressways: bool,
    ) -> Result<Self, NetworkError> {
        let mut faces = artifacts(network, blocks, heeds_expressways);
        // On the ground, a median or a loop of ramp lies open wherever its road is on a bridge.
        if network.roads.iter().any(|road| road.level == Level::Bridge) {
            let roads = network.roads.iter();
            let in_the_open = roads.filter(|road| road.level != Level::Tunnel);
            let from_above: Network = in_the_open.cloned().collect();
            let options = GraphOptions::default().with_levels(Levels::Flat);
            let blocks = StreetGraph::new(&from_above, &options)?.blocks();
            faces.extend(artifacts(&from_above, &blocks, heeds_expressways));
        }
        let index = BoxIndex::new(faces.iter().map(|face| face.bounds));
        Ok(Self { faces, index })
    }

    pub fn contains(&self, point: DVec2) -> bool {
        (self.index.touching(box_of([point; 2]))).any(|at| self.faces[at].contains(point))
    }
}

fn artifacts(network: &Network, faces: &[Block], heeds_expressways: bool) -> Vec<Block> {
    let mut artifacts = Artifacts::of(network);
    artifacts.heeds_expressways = heeds_expressways;
    let if_artifact = |face: &Block| artifacts.kind(face).map(|_| face.clone());
    let found = parallel::map_in_batches(LARGE_BATCH, faces, if_artifact);
    found.flatten().collect()
}
