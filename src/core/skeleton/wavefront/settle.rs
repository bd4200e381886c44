//! One event: removing every flaw that touches it, then setting the front in motion again.

use super::curves::Leniency;
use super::inspect::Flaw;
use super::{Real, Stuck, Wavefront};
use crate::geometry::triangulation::{MeshSide, TriangleId};

const TOO_FLAT: &str = "too many triangles are flat";
const FLIP_LOOP: &str = "triangles flip in a loop";

/// The reasons for abandoning a run that mean many vertices within rounding of each other.
pub const CROWDED: [&str; 2] = [TOO_FLAT, FLIP_LOOP];

/// Following a run of more flat triangles than this is too slow to repeat.
const LONG_RUN: usize = 8;

/// Only flips that do not help can loop. Each costs the patience for one triangle in this many, so a
/// loop in a large mesh is given up as soon as one in a small mesh.
const FORCED_FLIP_SHARE: usize = 16;

impl<R: Real> Wavefront<'_, R> {
    pub(super) fn handle_collapse(&mut self, triangle: TriangleId) -> Result<(), Stuck> {
        self.spend_patience(triangle)?;
        self.leniency.set(Leniency::Unused);
        match self.inspect_closely(triangle) {
            Some(flaw) if self.is_on_curve(flaw) && self.postpone(triangle) => Ok(()),
            Some(flaw) => {
                self.mend(flaw, true)?;
                self.settle()
            }
            None => {
                // The forecast was early; one made from this close is more exact.
                self.schedule(triangle, R::of(self.jitter));
                Ok(())
            }
        }
    }

    pub(super) fn mend_suspects(&mut self) -> Result<(), Stuck> {
        while let Some(triangle) = self.suspects.pop() {
            let state = self.mesh.triangle_mut(triangle);
            if std::mem::take(&mut state.suspect)
                && !state.removed
                && let Some(flaw) = self.inspect(triangle)
            {
                self.mend(flaw, false)?;
            }
        }
        if self.withdraw_leniency() {
            return self.mend_suspects();
        }
        Ok(())
    }

    pub(super) fn settle(&mut self) -> Result<(), Stuck> {
        self.mend_suspects()?;
        if self.stopped.is_empty() {
            while let Some(triangle) = self.changed.pop() {
                self.mesh.triangle_mut(triangle).changed = false;
                self.schedule(triangle, R::ZERO);
            }
            return Ok(());
        }

        let first_new_path = self.trace.paths.next_id();
        self.restart_corners()?;
        self.spare_movers.append(&mut self.stopped);
        self.mesh_changed();
        self.thin_wide_fans();
        while let Some(triangle) = self.changed.pop() {
            let state = self.mesh.triangle_mut(triangle);
            state.changed = false;
            if !state.removed {
                self.open_spans(triangle, first_new_path);
                self.schedule(triangle, R::ZERO);
            }
        }
        Ok(())
    }

    /// Marks a triangle for inspection and for a new forecast.
    pub(super) fn suspect(&mut self, triangle: TriangleId) {
        let state = self.mesh.triangle_mut(triangle);
        if !std::mem::replace(&mut state.suspect, true) {
            self.suspects.push(triangle);
        }
        self.mark_changed(triangle);
    }

    /// Marks a triangle for a new forecast.
    pub(super) fn mark_changed(&mut self, triangle: TriangleId) {
        if !std::mem::replace(&mut self.mesh.triangle_mut(triangle).changed, true) {
            self.changed.push(triangle);
        }
    }

    /// An `overdue` triangle is about to turn inside out, so it flips even if that does not help,
    /// unless it can wait.
    fn mend(&mut self, flaw: Flaw, overdue: bool) -> Result<(), Stuck> {
        // If the triangle beyond the flat side is flat too, a flip gains nothing. So follow the run of
        // flat triangles to its end, and mend that first.
        let mut run = std::mem::take(&mut self.scratch);
        run.clear();
        let mut next = Some(flaw);
        while let Some(Flaw::Flat(side)) = next
            && let Some(twin) = self.mesh.beyond(side).twin()
        {
            self.spend_patience(side.triangle())?;
            // Meeting the side from half way along again means that the run goes round in a circle.
            let circles = run.len() > 1 && run[run.len() / 2 - 1] == side;
            run.push(side);
            // While no vertex has stopped, the event at the run's far end will deal with it.
            if run.len() == LONG_RUN
                && self.stopped.is_empty()
                && (!overdue || self.postpone(run[0].triangle()))
            {
                self.scratch = run;
                return Ok(());
            }
            next = self
                .inspect(twin.triangle())
                .filter(|&flaw| flaw != Flaw::Flat(twin) && !circles);
        }

        let is_long = run.len() > LONG_RUN;
        if is_long {
            let left = self.long_runs_left.checked_sub(run.len());
            self.long_runs_left = left.ok_or_else(|| self.stuck(TOO_FLAT, run[0].triangle()))?;
        }
        let mut flip = None;
        while next.is_none() && flip.is_none() {
            let Some(side) = run.pop() else { break };
            let Some(twin) = self.mesh.beyond(side).twin() else {
                continue;
            };
            let is_overdue = overdue && run.is_empty();
            if self.flip_helps(side, twin) {
                flip = Some((side, twin));
            } else if is_overdue && !self.postpone(side.triangle()) {
                self.patience -= self
                    .patience
                    .min(self.mesh.triangles.len() / FORCED_FLIP_SHARE);
                flip = Some((side, twin));
            } else if is_long {
                self.mesh.triangle_mut(side.triangle()).suspect = false;
            }
        }
        for side in &run {
            // Taken again from its far end, a long run is not followed once for each triangle.
            self.mesh.triangle_mut(side.triangle()).suspect &= !is_long;
            self.suspect(side.triangle());
        }
        self.scratch = run;

        match (next, flip) {
            (Some(Flaw::Short(side)), _) => self.collapse(side),
            (Some(Flaw::Flat(wall)), _) => self.split(wall)?,
            (None, Some((side, twin))) => self.flip(side, twin)?,
            (None, None) => {}
        }
        Ok(())
    }

    fn flip(&mut self, side: MeshSide, twin: MeshSide) -> Result<(), Stuck> {
        if side.triangle() == twin.triangle() {
            return Err(self.stuck("a triangle is folded onto itself", side.triangle()));
        }
        self.mesh.flip(side, twin);
        self.mesh_changed();
        self.suspect(side.triangle());
        self.suspect(twin.triangle());
        Ok(())
    }

    fn spend_patience(&mut self, triangle: TriangleId) -> Result<(), Stuck> {
        self.patience = self.patience.saturating_sub(1);
        if self.patience == 0 {
            Err(self.stuck(FLIP_LOOP, triangle))
        } else {
            Ok(())
        }
    }
}
