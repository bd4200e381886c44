//! Finding what is drawn under the pointer.

use glam::{DVec2, DVec3};
use skelbook_core::internal::share_along;

use super::list::Kind;
use super::{Scene, View};

impl Scene {
    /// The nearest drawn vertex within `reach` pixels of `pixel`, or else the nearest point on a line.
    pub(crate) fn snapped(&self, view: &View, pixel: DVec2, reach: f64) -> Option<DVec3> {
        let mut best = None;
        // Any vertex within reach ranks before any line.
        let mut least = (true, reach);
        let mut consider = |rank: (bool, f64), point: DVec3| {
            if rank.1 <= reach && rank < least {
                least = rank;
                best = Some(point);
            }
        };
        let own = &self.items[..self.first_remark.unwrap_or(self.items.len())];
        let sheets = (self.sheets.iter()).map(|(sheet, _)| (&sheet.scene, &sheet.scene.items[..]));
        let lists = sheets.chain([(self, own)]);
        for (scene, item) in lists.flat_map(|(scene, items)| std::iter::repeat(scene).zip(items)) {
            let closes = match item.kind {
                Kind::Closed(_) | Kind::Fill(_) => true,
                Kind::Open(_) | Kind::Arrow(_) | Kind::Marker(..) => false,
                Kind::Pin(..) | Kind::Meshes | Kind::Sheet(_) => continue,
            };
            for points in scene.paths_of(item) {
                let mut previous = None;
                for &point in points.iter().chain(points.first().filter(|_| closes)) {
                    let Some(seen) = view.project(point) else {
                        continue;
                    };
                    consider((false, seen.distance(pixel)), point);
                    if let Some((from, from_seen)) = previous.replace((point, seen)) {
                        let share = share_along(pixel, [from_seen, seen]);
                        let gap = from_seen.lerp(seen, share).distance(pixel);
                        consider((true, gap), from.lerp(point, share));
                    }
                }
            }
        }
        best
    }
}
