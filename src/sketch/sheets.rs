//! Heavy layers, and keys for them that outlast a pan or a zoom in the window.

use std::sync::{Arc, Mutex};

use glam::DVec2;

use super::{Frame, Result};
use crate::geometry::Bounds;
use crate::platform::locked;
use crate::scene::{Scene, Sheet};

/// A window's sides move in steps of at least this share of its longer side.
const STEP_SHARE: f64 = 1.0 / 8.0;

/// A window is kept while zooming in, until its steps would be finer by more than this factor.
const MOST_ZOOM: f64 = 2.0;

/// The last window that was given out, and the step that it was rounded to.
type LastWindow = Mutex<Option<(Bounds, f64)>>;

impl Frame<'_> {
    /// A [`cached`](Self::cached) drawing of what lies in `window`, for [`Scene::sheet`].
    ///
    /// ```
    /// # use skelbook::sketch::prelude::*;
    /// fn draw_dots(frame: &Frame, scene: &mut Scene, dots: &Cached<Vec<DVec2>>, all: Bounds) -> Result<()> {
    ///     let window = frame.window(0.0, all);
    ///     let sheet = frame.sheet(window, dots.clone(), |sheet| {
    ///         let shown = dots.iter().filter(|&&dot| window.contains(dot));
    ///         sheet.segments(shown.map(|&dot| [dot; 2]), palette::WHITE);
    ///         Ok(())
    ///     })?;
    ///     scene.sheet(&sheet, |metres| metres / frame.view().pixel());
    ///     Ok(())
    /// }
    /// ```
    #[track_caller]
    pub fn sheet(
        &self,
        window: Bounds,
        key: impl PartialEq + Send + Sync + 'static,
        draw: impl FnOnce(&mut Scene) -> Result<()>,
    ) -> Result<Arc<Sheet>> {
        let sheet = self.cached("drawing", (window, key), || {
            let mut scene = Scene::new();
            draw(&mut scene)?;
            Ok(Sheet::new(scene, window))
        });
        Ok(sheet?.shared())
    }

    /// The ground that is in view or within `margin` of it.
    ///
    /// For the graphics card it is larger, so that it seldom changes with the view, and a side
    /// that is beyond `all` there is to draw goes to infinity.
    #[track_caller]
    pub fn window(&self, margin: f64, all: Bounds) -> Bounds {
        let seen = self.view().visible().grown(margin);
        let least_step = STEP_SHARE * seen.size().max_element();
        let step = least_step.log2().ceil().exp2();
        if !(self.is_for_gpu() && step.is_normal()) {
            return seen;
        }
        let min = (seen.min / step).floor() * step;
        let max = (seen.max / step).ceil() * step;
        let rounded = Bounds {
            min: DVec2::select(min.cmple(all.min), DVec2::NEG_INFINITY, min),
            max: DVec2::select(max.cmpge(all.max), DVec2::INFINITY, max),
        };
        // A scrub may have the sheet drawn again anyway, and a tight window makes that quicker.
        let key = (self.distance(), all);
        let Ok(last) = self.cached("drawing", key, || Ok(LastWindow::default())) else {
            return rounded;
        };
        let mut last = locked(&last);
        last.take_if(|(window, its_step)| {
            *its_step > MOST_ZOOM * step
                || !(window.contains(seen.min) && window.contains(seen.max))
        });
        last.get_or_insert((rounded, step)).0
    }

    /// The size of the finest detail worth drawing: a pixel. For the graphics card it is rounded
    /// down to a power of two, so that it seldom changes.
    pub fn grain(&self) -> f64 {
        match self.is_for_gpu() {
            true => self.view().pixel().log2().floor().exp2(),
            false => self.view().pixel(),
        }
    }
}
