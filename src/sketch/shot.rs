//! Running a sketch on a state.

use super::figure::Figure;
use super::guard::guarded;
use super::{Cache, Frame, Job, Origin, Result, Scrub, Sketch, State, Table, rounded};
use crate::formats::counts::grouped;
use crate::formats::embed_shapes;
use crate::scene::{Camera, Extent, Image, Scene, Stroke, palette};
use crate::skeleton::Side;

/// A picture, and the state that gives it again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shot {
    /// The state, with nothing left open.
    pub state: State,
    /// What the sketch drew.
    pub scene: Scene,
    /// What dragging changes.
    pub scrub: Scrub,
    /// Why the sketch stopped short, if it did.
    pub error: Option<String>,
    /// The sections of parameters that had no say in the picture.
    pub(crate) idle_sections: Vec<&'static str>,
}

impl State {
    /// Makes the shape, if that is left open.
    pub(super) fn settle_shape(&mut self, job: &Job) -> Result<()> {
        if self.figure.is_none() && self.is_polygon() {
            let key = (
                self.entry.clone(),
                self.seed,
                self.settings.generating(),
                self.form(),
            );
            let figure = job.cached("generating", key, || {
                let shape = self.entry.sketch().generate(&self.settings, self.seed)?;
                Ok(Figure {
                    maker: Some(self.sketch()),
                    ..Figure::new(shape, Origin::Generated)
                })
            })?;
            self.figure = Some((*figure).clone());
        }
        Ok(())
    }

    /// Fits the camera to the shape, without asking the sketch or building a skeleton.
    pub(super) fn fit_shape(&mut self, job: &Job) {
        let extent = Extent::flat(Frame::new(self, job).roomy_bounds());
        self.camera = Some(Camera::fitting(extent, self.picture_size()));
    }

    /// Lets the sketch choose whatever is left open.
    pub(super) fn settle(&mut self, job: &Job) -> Result<Scrub> {
        self.settle_shape(job)?;
        let scrub = self.entry.sketch().scrub(&Frame::new(self, job))?;
        self.distance.get_or_insert(scrub.start);
        let extent = self.entry.sketch().extent(&Frame::new(self, job))?;
        let kept = self.camera.filter(|camera| extent.suits(camera));
        self.camera = Some(kept.unwrap_or_else(|| Camera::fitting(extent, self.picture_size())));
        Ok(scrub)
    }

    /// Calls `work` with the sketch and its frame. A panic becomes an error.
    pub fn with_frame<T>(
        &self,
        cache: &Cache,
        work: impl FnOnce(&dyn Sketch, &Frame) -> Result<T>,
    ) -> Result<T> {
        self.in_job(&Job::new(cache), work)
    }

    pub(crate) fn in_job<T>(
        &self,
        job: &Job,
        work: impl FnOnce(&dyn Sketch, &Frame) -> Result<T>,
    ) -> Result<T> {
        guarded(|| {
            let mut state = self.clone();
            state.settle(job)?;
            work(self.entry.sketch(), &Frame::new(&state, job))
        })
    }

    /// The sketch's table. A polygon sketch's gets the column `offset_vertices`.
    pub fn table(&self, cache: &Cache) -> Result<Table> {
        self.with_frame(cache, full_table)
    }

    /// Draws the sketch. If it fails or panics, the shot says why and still shows the shape.
    pub fn shoot(&self, cache: &Cache) -> Shot {
        self.shoot_in(&Job::new(cache))
    }

    pub(crate) fn shoot_in(&self, job: &Job) -> Shot {
        let mut shot = self.shoot_once(job);
        // How much room the caption needs is known only once the sketch has drawn.
        let cleared = || {
            let fitted = (shot.state.camera).filter(|&camera| Some(camera) != self.camera)?;
            let extent = shot.state.in_job(job, |sketch, frame| sketch.extent(frame));
            fitted.clearing_caption(&shot.scene, extent.ok()?, self.picture_size())
        };
        if let Some(camera) = cleared() {
            shot.state.set_camera(camera);
            return shot.state.shoot_once(job);
        }
        shot
    }

    fn shoot_once(&self, job: &Job) -> Shot {
        let mut state = self.clone();
        let settled = guarded(|| state.settle(job));
        if state.camera.is_none() && state.figure.is_some() {
            state.fit_shape(job);
        }

        let frame = Frame::new(&state, job);
        let mut scene = frame.empty_scene();
        let (scrub, drawn) = match settled {
            Ok(scrub) => {
                let drawn = guarded(|| state.entry.sketch().draw(&frame, &mut scene));
                (scrub, drawn)
            }
            Err(error) => (frame.scrub_to(0.0), Err(error)),
        };
        if drawn.is_err() {
            scene.outline(frame.shape(), Stroke::new(palette::WHITE, 1.5));
        }
        if state.is_polygon() {
            // The sketch has already met and reported whatever could go wrong here.
            let _ = guarded(|| add_shape_stats(state.entry.sketch(), &frame, &mut scene));
        }
        let idle_sections = (drawn.as_ref()).map_or(Vec::new(), |()| frame.unread_sections());
        drop(frame);
        job.cache.sweep();
        Shot {
            state,
            scene,
            scrub,
            idle_sections,
            error: drawn.err().map(|error| error.to_string()),
        }
    }
}

pub(super) fn full_table(sketch: &dyn Sketch, frame: &Frame) -> Result<Table> {
    Ok(sketch.table(frame)?.with_offset(|| frame.scrubbed_offset()))
}

/// The area of the offset on show, or of the shape if the sketch says that there is none.
fn area_stat(sketch: &dyn Sketch, frame: &Frame) -> Result<(&'static str, String)> {
    let (name, area) = match sketch.scrub(frame)?.is_offset {
        true => ("area", frame.offset()?.area()),
        false => match sketch.shown_offset(frame) {
            Ok(offset) => ("area", offset.area()),
            Err(_) => ("shape's area", frame.shape().area()),
        },
    };
    Ok((name, rounded(area, 6)))
}

/// Puts the usual figures first on the status line, but for those that the sketch gave itself.
fn add_shape_stats(sketch: &dyn Sketch, frame: &Frame, scene: &mut Scene) -> Result<()> {
    let mut usual = vec![("vertices", frame.shape().vertex_count().to_string())];
    let has_area = scene.stats.iter().any(|stat| stat.0 == "area");
    let side = Side::of(frame.distance());
    if let Some(time) = frame.build_time(side)
        && let Ok(skeleton) = frame.skeleton(side)
    {
        let way = if side == Side::Inward { "in" } else { "out" };
        let events = grouped(skeleton.events().len());
        usual.push(("events", format!("{events} {way}ward")));
        usual.push(if has_area {
            ("area", String::new())
        } else {
            area_stat(sketch, frame)?
        });
        let milliseconds = rounded(time.as_secs_f64() * 1e3, 2);
        usual.push(("build", format!("{milliseconds} ms")));
        for warning in skeleton.warnings().iter().take(1) {
            usual.push(("warning", warning.clone()));
        }
    } else if !has_area && !sketch.scrub(frame)?.is_offset {
        usual.push(area_stat(sketch, frame)?);
    }
    for (index, (name, value)) in usual.into_iter().enumerate() {
        let own = scene.stats.iter().position(|stat| stat.0 == name);
        let stat = own.map_or((name.into(), value), |own| scene.stats.remove(own));
        scene.stats.insert(index, stat);
    }
    Ok(())
}

impl Shot {
    /// This shot, or its error.
    pub fn ok(self) -> Result<Self> {
        match self.error {
            Some(error) => Err(format!("{}: {error}", self.state.sketch()).into()),
            None => Ok(self),
        }
    }

    /// The picture as pixels.
    pub fn image(&self) -> Image {
        self.scene.to_image(&self.state.view())
    }

    /// The picture as SVG, which opens again as the shape.
    pub fn svg(&self) -> Result<String> {
        let svg = self.scene.to_svg(&self.state.view())?;
        Ok(match &self.state.figure {
            Some(figure) => embed_shapes(&svg, &[&figure.shape]),
            None => svg,
        })
    }
}
