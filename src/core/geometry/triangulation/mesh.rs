//! Triangles, and what lies beyond each of their sides.

use crate::geometry::ids::{Id, IdVec, id_type};

/// How many vertices are *directions*: points at infinity that close a mesh round the outside.
pub const DIRECTIONS: usize = 3;

id_type! {
    /// A triangle of a [`Mesh`].
    TriangleId
}

id_type! {
    /// A corner of triangles. The directions come first, then the outline's points in order.
    VertexId
}

impl TriangleId {
    #[inline]
    pub fn sides(self) -> [MeshSide; 3] {
        [0, 1, 2].map(|index| MeshSide(self.0 << 2 | index))
    }
}

impl VertexId {
    #[inline]
    pub fn of_point(point: u32) -> Self {
        Self(point + DIRECTIONS as u32)
    }

    /// The number of its point. It must not be a direction.
    #[inline]
    pub fn point(self) -> u32 {
        self.0 - DIRECTIONS as u32
    }

    #[inline]
    pub fn is_direction(self) -> bool {
        self.index() < DIRECTIONS
    }
}

/// One side of one triangle. Side `i` leaves corner `i`, so this names a corner as well.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MeshSide(u32);

impl MeshSide {
    #[inline]
    pub fn triangle(self) -> TriangleId {
        TriangleId(self.0 >> 2)
    }

    #[inline]
    pub fn index(self) -> usize {
        (self.0 & 3) as usize
    }

    #[inline]
    pub fn next(self) -> Self {
        Self(if self.0 & 3 == 2 {
            self.0 - 2
        } else {
            self.0 + 1
        })
    }

    #[inline]
    pub fn previous(self) -> Self {
        Self(if self.0 & 3 == 0 {
            self.0 + 2
        } else {
            self.0 - 1
        })
    }
}

/// What lies beyond a side, packed into one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beyond(u32);

impl Beyond {
    const WALL_BIT: u32 = 1 << 31;
    /// The side joins two directions.
    pub const SKY: Self = Self(Self::WALL_BIT - 1);
    /// The side has no length, and the triangle beyond it is gone.
    pub const VOID: Self = Self(Self::WALL_BIT - 2);

    /// The side is a *spoke*: another triangle shares it.
    #[inline]
    pub fn spoke(twin: MeshSide) -> Self {
        Self(twin.0)
    }

    /// The side is the *wall* with this number: nothing is covered beyond it.
    #[inline]
    pub fn wall(number: usize) -> Self {
        Self(number as u32 | Self::WALL_BIT)
    }

    #[inline]
    pub fn twin(self) -> Option<MeshSide> {
        (self.0 < Self::VOID.0).then_some(MeshSide(self.0))
    }

    #[inline]
    pub fn wall_number(self) -> Option<usize> {
        (self.0 >= Self::WALL_BIT).then_some((self.0 & !Self::WALL_BIT) as usize)
    }
}

/// Three corners, anticlockwise. The flags are for a user that changes the mesh; they are kept
/// here because they fit in the triangle's half of a cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub struct Triangle {
    pub corners: [VertexId; 3],
    pub beyond: [Beyond; 3],
    pub removed: bool,
    /// Waiting to be inspected.
    pub suspect: bool,
    /// Waiting for a new collapse time.
    pub changed: bool,
}

pub struct Mesh {
    pub triangles: IdVec<TriangleId, Triangle>,
}

impl Mesh {
    pub fn with_capacity(triangles: usize) -> Self {
        Self {
            triangles: IdVec::with_capacity(triangles),
        }
    }

    /// Adds an unconnected triangle and returns its first side.
    #[inline]
    pub fn add(&mut self, corners: [VertexId; 3]) -> MeshSide {
        let beyond = [Beyond::SKY; 3];
        let triangle = Triangle {
            corners,
            beyond,
            removed: false,
            suspect: false,
            changed: false,
        };
        self.triangles.add(triangle).sides()[0]
    }

    #[inline]
    pub fn triangle(&self, triangle: TriangleId) -> &Triangle {
        &self.triangles[triangle]
    }

    #[inline]
    pub fn triangle_mut(&mut self, triangle: TriangleId) -> &mut Triangle {
        &mut self.triangles[triangle]
    }

    #[inline]
    pub fn corner(&self, side: MeshSide) -> VertexId {
        self.triangle(side.triangle()).corners[side.index()]
    }

    /// The side's tail, its head, and the corner opposite.
    #[inline(always)]
    pub fn corners_from(&self, side: MeshSide) -> [VertexId; 3] {
        [
            self.corner(side),
            self.corner(side.next()),
            self.corner(side.previous()),
        ]
    }

    #[inline]
    pub fn set_corner(&mut self, side: MeshSide, vertex: VertexId) {
        self.triangle_mut(side.triangle()).corners[side.index()] = vertex;
    }

    #[inline]
    pub fn beyond(&self, side: MeshSide) -> Beyond {
        self.triangle(side.triangle()).beyond[side.index()]
    }

    /// Puts `beyond` across `side`, and `side` across its new twin if it has one.
    #[inline]
    pub fn attach(&mut self, side: MeshSide, beyond: Beyond) {
        self.triangle_mut(side.triangle()).beyond[side.index()] = beyond;
        if let Some(twin) = beyond.twin() {
            self.triangle_mut(twin.triangle()).beyond[twin.index()] = Beyond::spoke(side);
        }
    }

    /// The same corner in the next triangle clockwise.
    #[inline]
    pub fn clockwise(&self, corner: MeshSide) -> Option<MeshSide> {
        self.beyond(corner).twin().map(MeshSide::next)
    }

    /// The same corner in the next triangle anticlockwise.
    #[inline]
    pub fn anticlockwise(&self, corner: MeshSide) -> Option<MeshSide> {
        self.beyond(corner.previous()).twin()
    }

    /// Lists the triangles round `corner` anticlockwise, from the wall that leaves it to the wall
    /// that arrives. False if they close a full circle, which no valid front allows.
    #[inline]
    pub fn fan(&self, corner: MeshSide, fan: &mut Vec<MeshSide>) -> bool {
        let mut first = corner;
        while let Some(further) = self.clockwise(first) {
            if further == corner {
                return false;
            }
            first = further;
        }
        fan.clear();
        fan.extend(std::iter::successors(Some(first), |&side| {
            self.anticlockwise(side)
        }));
        true
    }

    /// Swaps the spoke between `side` and `twin` for the other diagonal.
    ///
    /// ```text
    ///       apex                    apex
    ///      /    \                  / | \
    ///     / side \                /  |  \
    ///  tail ----- head   =>    tail  |  head
    ///     \ twin /                \  |  /
    ///      \    /                  \ | /
    ///       far                     far
    /// ```
    #[inline]
    pub fn flip(&mut self, side: MeshSide, twin: MeshSide) {
        let (apex, far) = (self.corner(side.previous()), self.corner(twin.previous()));
        let head_to_apex = self.beyond(side.next());
        let tail_to_far = self.beyond(twin.next());
        self.set_corner(side.next(), far);
        self.set_corner(twin.next(), apex);
        // Among flat triangles the two may share a second side, which moves with the flip.
        let moved = |beyond: Beyond| match beyond.twin() {
            Some(other) if other == side.next() => Beyond::spoke(twin),
            Some(other) if other == twin.next() => Beyond::spoke(side),
            _ => beyond,
        };
        self.attach(side, moved(tail_to_far));
        self.attach(twin, moved(head_to_apex));
        self.attach(side.next(), Beyond::spoke(twin.next()));
    }
}

#[cfg(test)]
impl Mesh {
    /// The sides of every triangle that is not removed.
    pub fn live_sides(&self) -> impl Iterator<Item = MeshSide> {
        let live = self
            .triangles
            .ids()
            .filter(|&id| !self.triangle(id).removed);
        live.flat_map(TriangleId::sides)
    }

    /// Panics unless the triangles fit together. `coincide` tells whether two vertices are one.
    pub fn assert_joined(&self, coincide: impl Fn(VertexId, VertexId) -> bool) {
        for side in self.live_sides() {
            let [tail, head, _] = self.corners_from(side);
            let beyond = self.beyond(side);
            let is_at_infinity = tail.is_direction() && head.is_direction();
            assert_eq!(
                beyond == Beyond::SKY,
                is_at_infinity,
                "a side borders on nothing"
            );
            if let Some(twin) = beyond.twin() {
                let [twin_tail, twin_head, _] = self.corners_from(twin);
                assert!(
                    !self.triangle(twin.triangle()).removed,
                    "a spoke leads to a removed triangle"
                );
                assert_eq!(
                    self.beyond(twin).twin(),
                    Some(side),
                    "a spoke is not mutual"
                );
                assert!(
                    coincide(tail, twin_head) && coincide(head, twin_tail),
                    "a spoke's ends differ"
                );
            }
        }
    }
}
