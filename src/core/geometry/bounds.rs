use glam::DVec2;

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The lower left corner.
    pub min: DVec2,
    /// The upper right corner.
    pub max: DVec2,
}

impl Bounds {
    /// The smallest box around `points`, or `None` if there are none.
    pub fn around(points: impl IntoIterator<Item = DVec2>) -> Option<Self> {
        let mut points = points.into_iter();
        let first = points.next()?;
        let start = Self {
            min: first,
            max: first,
        };
        Some(points.fold(start, Self::including))
    }

    /// This box, grown to hold `point`.
    pub fn including(self, point: DVec2) -> Self {
        Self {
            min: self.min.min(point),
            max: self.max.max(point),
        }
    }

    /// This box with every side moved out by `margin`.
    pub fn grown(self, margin: f64) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    /// Width and height.
    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    /// The middle of the box.
    pub fn centre(self) -> DVec2 {
        self.min * 0.5 + self.max * 0.5
    }

    /// The corners, anticlockwise from the lower left.
    pub fn corners(self) -> [DVec2; 4] {
        let Self { min, max } = self;
        [min, max.with_y(min.y), max, max.with_x(min.x)]
    }

    /// The distance between opposite corners.
    pub fn diagonal(self) -> f64 {
        self.size().length()
    }

    /// Whether `point` is inside or on the border.
    pub fn contains(self, point: DVec2) -> bool {
        self.min.cmple(point).all() && point.cmple(self.max).all()
    }

    /// Whether the boxes share a point.
    pub fn intersects(self, other: Self) -> bool {
        self.min.cmple(other.max).all() && other.min.cmple(self.max).all()
    }

    /// The shares of the way along a segment at which it enters and leaves the box. Boxes with a
    /// common side get exactly the same share there.
    #[doc(hidden)]
    pub fn stretch_of(self, [from, to]: [DVec2; 2]) -> Option<[f64; 2]> {
        let (mut start, mut end) = (0.0_f64, 1.0_f64);
        for axis in 0..2 {
            let run = to[axis] - from[axis];
            let [low, high] = [self.min, self.max].map(|corner| corner[axis] - from[axis]);
            if run != 0.0 {
                start = start.max((low / run).min(high / run));
                end = end.min((low / run).max(high / run));
            } else if low > 0.0 || high < 0.0 {
                return None;
            }
        }
        (start < end).then_some([start, end])
    }
}
