//! The triangles, ordered by when they collapse.

use super::fetch;
use super::real::Real;
use crate::geometry::ids::{Id, IdVec};
use crate::geometry::triangulation::TriangleId;

const ABSENT: u32 = u32::MAX;

/// Four children share a cache line and halve the depth of the heap.
const CHILDREN: usize = 4;

/// A heap that can change or remove the entry of any triangle.
pub struct Queue<R> {
    heap: Vec<(R, TriangleId)>,
    /// Where each triangle is in the heap.
    slots: IdVec<TriangleId, u32>,
    /// The triangles that last rose to the second, third and fourth level. They are likely to
    /// collapse soon, so their data is fetched ahead.
    pub risen: [TriangleId; 3],
}

impl<R: Real> Queue<R> {
    pub fn new(triangles: usize) -> Self {
        Self {
            heap: Vec::with_capacity(triangles),
            slots: vec![ABSENT; triangles].into(),
            risen: [TriangleId::from_index(0); 3],
        }
    }

    pub fn first(&self) -> Option<(R, TriangleId)> {
        self.heap.first().copied()
    }

    pub fn set(&mut self, triangle: TriangleId, time: R) {
        if triangle.index() >= self.slots.len() {
            self.slots.resize(triangle.index() + 1, ABSENT);
        }
        match self.slots[triangle] {
            ABSENT => {
                self.heap.push((time, triangle));
                self.rise(self.heap.len() - 1, (time, triangle));
            }
            slot => self.replace(slot as usize, (time, triangle)),
        }
    }

    pub fn remove(&mut self, triangle: TriangleId) {
        let Some(slot) = self.slots.get_mut(triangle) else {
            return;
        };
        let slot = std::mem::replace(slot, ABSENT);
        if slot != ABSENT
            && let Some(last) = self.heap.pop()
            && (slot as usize) < self.heap.len()
        {
            self.replace(slot as usize, last);
        }
    }

    fn replace(&mut self, slot: usize, entry: (R, TriangleId)) {
        if entry.0 < self.heap[slot].0 {
            self.rise(slot, entry)
        } else {
            self.sink(slot, entry)
        }
    }

    fn rise(&mut self, mut slot: usize, entry: (R, TriangleId)) {
        while slot > 0 {
            let parent = (slot - 1) / CHILDREN;
            if self.heap[parent].0 <= entry.0 {
                break;
            }
            self.place(slot, self.heap[parent]);
            slot = parent;
        }
        self.place(slot, entry);
    }

    fn sink(&mut self, mut slot: usize, entry: (R, TriangleId)) {
        loop {
            let first = slot * CHILDREN + 1;
            // Whichever child rises, its own children are compared next.
            let below = first * CHILDREN + 1;
            if let Some(grandchildren) = self.heap.get(below..=below + CHILDREN * CHILDREN) {
                grandchildren.iter().step_by(CHILDREN).for_each(fetch);
            }
            let earlier = |a: usize, b: usize| {
                if self.heap[b].0 < self.heap[a].0 {
                    b
                } else {
                    a
                }
            };
            let child = if first + CHILDREN <= self.heap.len() {
                earlier(earlier(first, first + 1), earlier(first + 2, first + 3))
            } else if let Some(child) = (first..self.heap.len()).reduce(earlier) {
                child
            } else {
                break;
            };
            if entry.0 <= self.heap[child].0 {
                break;
            }
            match slot {
                0 => {}
                1..5 => self.risen[0] = self.heap[child].1,
                5..21 => self.risen[1] = self.heap[child].1,
                21..85 => self.risen[2] = self.heap[child].1,
                _ => {}
            }
            self.place(slot, self.heap[child]);
            slot = child;
        }
        self.place(slot, entry);
    }

    fn place(&mut self, slot: usize, entry: (R, TriangleId)) {
        self.heap[slot] = entry;
        self.slots[entry.1] = slot as u32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_leave_in_order_after_changes() {
        let id = TriangleId::from_index;
        let mut queue = Queue::new(10);
        for triangle in 0..100 {
            queue.set(id(triangle), (triangle * 37 % 100) as f64);
        }
        for triangle in 0..100 {
            match triangle % 2 {
                0 => queue.set(id(triangle), triangle as f64),
                _ => queue.remove(id(triangle)),
            }
        }
        for expected in (0..100).step_by(2) {
            assert_eq!(queue.first(), Some((expected as f64, id(expected))));
            queue.remove(id(expected));
        }
        assert_eq!(queue.first(), None);
    }
}
