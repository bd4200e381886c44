use foldhash::HashMap;
use glam::DVec2;

use super::Bounds;

/// Items filed under the squares of an endless grid. Unlike a [`BoxIndex`](super::BoxIndex), it
/// can grow between queries.
#[derive(Debug)]
pub struct HashGrid<T> {
    side: f64,
    squares: HashMap<[i64; 2], Vec<T>>,
}

impl<T: Copy + PartialEq> HashGrid<T> {
    /// An empty grid of squares that are `side` wide.
    pub fn new(side: f64) -> Self {
        let squares = HashMap::default();
        Self { side, squares }
    }

    /// Files `item` under each square that `bounds` touches, unless it is the latest there already.
    pub fn insert(&mut self, bounds: Bounds, item: T) {
        for square in squares_under(bounds, self.side) {
            let items = self.squares.entry(square).or_default();
            if items.last() != Some(&item) {
                items.push(item);
            }
        }
    }

    /// The items in each square that `window` touches, so some come twice and some lie outside it.
    pub fn near(&self, window: Bounds) -> impl Iterator<Item = T> {
        squares_under(window, self.side)
            .filter_map(|square| self.squares.get(&square))
            .flatten()
            .copied()
    }
}

fn squares_under(bounds: Bounds, side: f64) -> impl Iterator<Item = [i64; 2]> {
    let square = |point: DVec2| (point / side).floor().as_i64vec2();
    let (min, max) = (square(bounds.min), square(bounds.max));
    (min.x..=max.x).flat_map(move |x| (min.y..=max.y).map(move |y| [x, y]))
}
