//! Lists of a part that take less room than plain ones. A large city has tens of millions of vertices.

use std::ops::Index;

use super::Rgb;

/// A tint for each vertex, kept as runs of one tint with the vertex that each ends before.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tints(Vec<(Rgb, u32)>);

impl Tints {
    pub fn push(&mut self, tint: Rgb) {
        match self.0.last_mut() {
            Some((last, end)) if *last == tint => *end += 1,
            Some(&mut (_, end)) => self.0.push((tint, end + 1)),
            None => self.0.push((tint, 1)),
        }
    }

    /// Each run's tint and length.
    pub fn runs(&self) -> impl Iterator<Item = (Rgb, usize)> {
        self.0.iter().scan(0, |start, &(tint, end)| {
            Some((tint, (end - std::mem::replace(start, end)) as usize))
        })
    }

    pub(super) fn pack(&mut self) {
        self.0.shrink_to_fit();
    }
}

impl Index<usize> for Tints {
    type Output = Rgb;

    fn index(&self, vertex: usize) -> &Rgb {
        &self.0[self.0.partition_point(|&(_, end)| end as usize <= vertex)].0
    }
}

/// The corners of triangles. Packing moves them into 16 bits for as long as they fit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Triangles {
    short: Vec<[u16; 3]>,
    /// These come after the short ones.
    long: Vec<[u32; 3]>,
}

impl Triangles {
    pub fn len(&self) -> usize {
        self.short.len() + self.long.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = [u32; 3]> {
        let short = self.short.iter().map(|corners| corners.map(u32::from));
        short.chain(self.long.iter().copied())
    }

    pub fn extend(&mut self, triangles: impl IntoIterator<Item = [u32; 3]>) {
        self.long.extend(triangles);
    }

    pub(super) fn pack(&mut self) {
        let fits = |corners: &&[u32; 3]| corners.iter().all(|&at| at <= u16::MAX.into());
        let count = self.long.iter().take_while(fits).count();
        let moved = self.long.drain(..count);
        self.short.reserve_exact(count);
        self.short
            .extend(moved.map(|corners| corners.map(|at| at as u16)));
        self.long.shrink_to_fit();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_lists_give_back_what_was_put_in() {
        let given = [[0, 1, 65_535], [2, 65_536, 3], [4, 5, 6]];
        let mut triangles = Triangles::default();
        triangles.extend(given);
        triangles.pack();
        assert_eq!(Vec::from_iter(triangles.iter()), given);

        let given = [[1; 3], [1; 3], [2; 3], [1; 3]];
        let mut tints = Tints::default();
        given.into_iter().for_each(|tint| tints.push(tint));
        assert_eq!([0, 1, 2, 3].map(|vertex| tints[vertex]), given);
        let runs = Vec::from_iter(tints.runs());
        assert_eq!(runs, [([1; 3], 2), ([2; 3], 1), ([1; 3], 1)]);
    }
}
