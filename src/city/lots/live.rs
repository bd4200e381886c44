//! Lots that follow a change of their rules block by block, on a thread of their own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use super::{Cover, LotOptions, Lots, Site, Surroundings, land};
use crate::city::CityError;
use crate::geometry::Bounds;
use crate::platform::locked;
use crate::roads::{Block, GraphOptions, Network, StreetGraph, Widths};

#[derive(Debug)]
pub(crate) struct LiveLots {
    network: Network,
    widths: Widths,
    cover: Arc<Cover>,
    graph: StreetGraph,
    blocks: Vec<Block>,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    lots: Lots,
    /// For each site, the rules that it was made by, and the version that it came in.
    made: Vec<(LotOptions, u64)>,
    /// Counts the sites that have been made again.
    version: u64,
    wanted: LotOptions,
    view: Bounds,
    is_working: bool,
    has_failed: bool,
}

impl State {
    /// The site to divide next: one in view, and of those the one that has waited longest.
    fn next(&self) -> Option<usize> {
        let stale = (0..self.made.len()).filter(|&at| self.made[at].0 != self.wanted);
        stale.min_by_key(|&at| {
            (
                !self.lots.sites[at].bounds.intersects(self.view),
                self.made[at].1,
            )
        })
    }
}

impl LiveLots {
    /// Starts from `lots`, which `options` gave.
    pub fn new(
        lots: Lots,
        options: LotOptions,
        network: &Network,
        widths: Widths,
        cover: Arc<Cover>,
    ) -> Result<Arc<Self>, CityError> {
        let graph = StreetGraph::new(network, &GraphOptions::default())?;
        let state = State {
            made: vec![(options, 0); lots.sites.len()],
            version: 0,
            wanted: options,
            view: lots.bounds,
            is_working: false,
            has_failed: !lots.errors.is_empty(),
            lots,
        };
        Ok(Arc::new(Self {
            network: network.clone(),
            widths,
            cover,
            blocks: graph.blocks(),
            graph,
            state: state.into(),
        }))
    }

    /// Sets to work on `options`. Gives a number that changes with the lots, and whether they are
    /// all done. `None` means that a block has failed, which dividing them all at once will explain.
    pub fn ask(self: &Arc<Self>, options: &LotOptions, view: Bounds) -> Option<(u64, bool)> {
        let mut state = locked(&self.state);
        (state.wanted, state.view) = (*options, view);
        if state.has_failed || super::check_room(&self.network, options).is_err() {
            return None;
        }
        let is_done = state.next().is_none();
        if !is_done && !std::mem::replace(&mut state.is_working, true) {
            let own = self.clone();
            rayon::spawn(move || {
                if !matches!(catch_unwind(AssertUnwindSafe(|| own.work())), Ok(Ok(()))) {
                    locked(&own.state).has_failed = true;
                }
            });
        }
        Some((state.version, is_done))
    }

    /// The lots as they are now.
    pub fn lots(&self) -> Lots {
        locked(&self.state).lots.clone()
    }

    fn work(&self) -> Result<(), CityError> {
        let Self {
            network, widths, ..
        } = self;
        let mut surroundings: Option<([bool; 2], Surroundings)> = None;
        loop {
            let mut state = locked(&self.state);
            let Some(at) = state.next() else {
                state.is_working = false;
                return Ok(());
            };
            let (options, index) = (state.wanted, state.lots.sites[at].block);
            drop(state);
            let rules = [options.green_islands, options.shun_expressways];
            let around = match surroundings.take().filter(|known| known.0 == rules) {
                Some((_, around)) => around,
                None => Surroundings::new(network, widths, &self.cover, &self.blocks, &options)?,
            };
            let bounds = index
                .is_none()
                .then(|| Lots::reach(network, widths, options.depth));
            let block = match bounds {
                Some(bounds) => land::outskirts(&self.graph, bounds, widths),
                None => index.map(|index| self.blocks[index].clone()),
            };
            let site = Site::new(
                index,
                block.expect("it was there before"),
                &around,
                &options,
            )?;
            surroundings = Some((rules, around));
            let state = &mut *locked(&self.state);
            state.version += 1;
            (state.lots.sites[at], state.made[at]) = (site, (options, state.version));
            state.lots.bounds = bounds.unwrap_or(state.lots.bounds);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::roads::{NetworkGenerator, Pattern};

    #[test]
    fn they_end_as_if_divided_at_once() -> Result<(), CityError> {
        let network = NetworkGenerator::new(Pattern::Organic, 200).generate(1);
        let divided = |options| Lots::new(&network, &Widths::default(), &options, &|_| {});
        let usual = LotOptions::default();
        let live = LiveLots::new(
            divided(usual)?,
            usual,
            &network,
            Widths::default(),
            Arc::default(),
        )?;
        let (view, larger) = (live.lots().bounds, usual.scaled(1.5));
        assert_eq!(live.ask(&usual, view), Some((0, true)));
        assert_eq!(live.ask(&usual.scaled(0.7), view), Some((0, false)));
        while !live.ask(&larger, view).expect("no block fails").1 {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        let wanted = divided(larger)?;
        assert_eq!(
            (live.lots().sites, live.lots().bounds),
            (wanted.sites, wanted.bounds)
        );
        Ok(())
    }
}
