use skelbook_core::internal::Groups;

/// Which streets to remove before blocks are found. Those that stay are spikes of their blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prune {
    /// Keep them all.
    #[default]
    Nothing,
    /// Remove each group of streets that joins no other and encloses no block.
    Orphans,
    /// Remove every dead end back to the loop that it leaves, and so orphans too.
    DeadEnds,
}

skelbook_core::name_variants!(Prune {
    Nothing: "nothing",
    Orphans: "orphans",
    DeadEnds: "dead-ends",
});

impl Prune {
    /// Whether each edge stays.
    pub(super) fn survivors(self, node_count: usize, edges: &[[u32; 2]]) -> Vec<bool> {
        let mut stays = vec![true; edges.len()];
        let origins = edges.as_flattened();
        let leaving = Groups::by_key(node_count, origins.iter().copied());
        let mut degrees: Vec<usize> = leaving.iter().map(<[u32]>::len).collect();
        // Each half-edge removed, running from a tip towards the rest.
        let mut peeled = Vec::new();
        for mut tip in 0..node_count {
            while self != Self::Nothing && degrees[tip] == 1 {
                let mut halves = leaving[tip as u32].iter();
                let Some(&half) = halves.find(|&&half| stays[half as usize / 2]) else {
                    break;
                };
                stays[half as usize / 2] = false;
                peeled.push(half as usize);
                degrees[tip] = 0;
                tip = origins[half as usize ^ 1] as usize;
                degrees[tip] -= 1;
            }
        }
        if self == Self::Orphans {
            for &half in peeled.iter().rev() {
                if degrees[origins[half ^ 1] as usize] > 0 {
                    stays[half / 2] = true;
                    degrees[origins[half] as usize] = 1;
                }
            }
        }
        stays
    }
}
