//! Finds the boxes that meet, in a list whose neighbours lie near each other, as a ring's edges do.
//!
//! Such a list needs no sorting: each eight boxes in a row get a box round them, and so on upwards.
//! Long slanted edges defeat that, so the search gives up when it has met too many boxes.

use glam::{DVec2, Vec4, Vec4Swizzles};

use super::Bounds;

const CHILDREN: usize = 8;

/// Enough levels for 2³² boxes.
const MOST_LEVELS: usize = 11;

/// Each box that the search reaches earns it this many meetings, and it starts with one for each.
/// When they run out it gives up, as what it serves then has quicker ways.
const MEETINGS_PER_BOX: usize = 7;

/// A search of few boxes may have this many more, as it is quick even if all do.
const SPARE_MEETINGS: usize = 512;

/// The least corner and the negated greatest, so that one instruction compares two boxes. Rounding
/// to single precision keeps their order, so boxes that met still do.
#[derive(Clone, Copy)]
pub struct RoughBox(Vec4);

impl RoughBox {
    /// It meets no box.
    pub const NONE: Self = Self(Vec4::NAN);

    /// The box round `points`, grown on two sides, so that boxes within `reach` meet.
    #[inline]
    pub fn around<const N: usize>(points: [DVec2; N], reach: f64) -> Self {
        let bounds = Bounds::around(points);
        bounds.map_or(Self::NONE, |Bounds { min, max }| {
            let (min, max) = (min.as_vec2(), (max + reach).as_vec2());
            Self(Vec4::new(min.x, min.y, -max.x, -max.y))
        })
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// A bit for each of up to 32 `others`, set if it meets this box.
    #[inline]
    pub fn meets(self, others: &[Self]) -> u32 {
        let limits = -self.0.zwxy();
        let add = |bits: u32, other: &Self| 2 * bits + u32::from(other.0.cmple(limits).all());
        others.iter().rfold(0, add)
    }
}

/// The places of the bits that are set, the lowest first.
#[inline]
pub fn set_bits(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Calls `visit` once for each two `boxes` that meet, the earlier first, except for those
/// that follow each other. It gives up if `visit` does, or if too many meet.
pub fn for_meeting_boxes(
    boxes: impl ExactSizeIterator<Item = RoughBox>,
    visit: impl FnMut(usize, usize) -> Option<()>,
) -> Option<()> {
    let count = boxes.len();
    if count == 0 {
        return Some(());
    }
    let mut all = Vec::with_capacity(count + count / (CHILDREN - 1) + 3 * CHILDREN);
    all.extend(boxes);
    let mut starts = [0; MOST_LEVELS];
    let mut top = 0;
    loop {
        let level = starts[top]..all.len();
        all.resize(level.end.next_multiple_of(CHILDREN), RoughBox::NONE);
        if level.len() <= CHILDREN {
            break;
        }
        top += 1;
        starts[top] = all.len();
        for first in level.clone().step_by(CHILDREN) {
            let children = &all[first..level.end.min(first + CHILDREN)];
            all.push(children.iter().copied().reduce(RoughBox::union)?);
        }
    }
    let mut search = Search {
        boxes: &all,
        starts,
        meetings_left: count + SPARE_MEETINGS,
        visit,
    };
    search.within(top, 0)
}

/// A *group* is the children of one box of the level above, and has that box's number.
struct Search<'a, Visit> {
    /// Level after level, the given boxes first.
    boxes: &'a [RoughBox],
    starts: [usize; MOST_LEVELS],
    meetings_left: usize,
    visit: Visit,
}

impl<'a, Visit: FnMut(usize, usize) -> Option<()>> Search<'a, Visit> {
    #[inline]
    fn group(&self, level: usize, group: usize) -> &'a [RoughBox] {
        &self.boxes[self.starts[level] + group * CHILDREN..][..CHILDREN]
    }

    fn within(&mut self, level: usize, group: usize) -> Option<()> {
        let boxes = self.group(level, group);
        let first = group * CHILDREN;
        let mut pairs = 0;
        if level == 0 {
            self.meetings_left += MEETINGS_PER_BOX * CHILDREN;
        }
        for (child, own) in boxes.iter().enumerate() {
            let later = child + 1 + usize::from(level == 0);
            let met = own.meets(&boxes[later.min(CHILDREN)..]) << later;
            pairs |= u64::from(met) << (child * CHILDREN);
            if level > 0 && !own.0.x.is_nan() {
                self.within(level - 1, first + child)?;
            }
        }
        self.meet(level, [first; 2], pairs)
    }

    fn between(&mut self, level: usize, groups: [usize; 2]) -> Option<()> {
        let [boxes, others] = groups.map(|group| self.group(level, group));
        let round_others = self.boxes[self.starts[level + 1] + groups[1]];
        let mut pairs = 0;
        for child in set_bits(round_others.meets(boxes)) {
            pairs |= u64::from(boxes[child].meets(others)) << (child * CHILDREN);
        }
        if level == 0 && groups[0] + 1 == groups[1] {
            pairs &= !(1 << ((CHILDREN - 1) * CHILDREN));
        }
        self.meet(level, groups.map(|group| group * CHILDREN), pairs)
    }

    /// `pairs` has a byte for each box of one group, with a bit for each box of the other.
    #[inline]
    fn meet(&mut self, level: usize, firsts: [usize; 2], mut pairs: u64) -> Option<()> {
        while pairs != 0 {
            let bit = pairs.trailing_zeros() as usize;
            pairs &= pairs - 1;
            let pair = [firsts[0] + bit / CHILDREN, firsts[1] + bit % CHILDREN];
            self.meetings_left = self.meetings_left.checked_sub(1)?;
            match level {
                0 => (self.visit)(pair[0], pair[1])?,
                _ => self.between(level - 1, pair)?,
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Shape, box_of, generators};

    fn pairs_found(lines: &[[DVec2; 2]]) -> Option<Vec<(usize, usize)>> {
        let boxes = lines.iter().map(|&line| RoughBox::around(line, 0.0));
        let mut found = Vec::new();
        for_meeting_boxes(boxes, |first, second| {
            found.push((first, second));
            Some(())
        })?;
        found.sort_unstable();
        Some(found)
    }

    #[test]
    fn each_pair_is_found_once_unless_there_are_too_many() {
        let lines = |shape: Shape| {
            let ends = shape
                .edges()
                .map(|(a, b)| [a.position.round(), b.position.round()]);
            Vec::from_iter(ends)
        };
        let outline = lines(generators::simple(600, 1));
        for count in [0, 1, 7, 8, 9, 64, 65, 600] {
            let all = (0..count).flat_map(|first| (first + 2..count).map(move |to| (first, to)));
            let meet = |&(a, b): &(usize, usize)| box_of(outline[a]).intersects(box_of(outline[b]));
            assert_eq!(
                pairs_found(&outline[..count]),
                Some(all.filter(meet).collect())
            );
        }
        assert_eq!(pairs_found(&lines(generators::star(2000, 1))), None);
    }
}
