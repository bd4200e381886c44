//! From files to a state: which sketch they open in, and what it is given.

use std::sync::Arc;

use super::figure::Units;
use super::{Book, Origin, Result, Source, State, Subject};
use crate::formats::as_given::is_log;
use crate::formats::format::Format;
use crate::formats::{FormatError, read_shapes};

/// A state made from files, and what was amiss in them.
pub(crate) struct Opened {
    pub state: State,
    pub warnings: Vec<String>,
    /// Shapes that could not be read, in a file where others could.
    pub faults: Vec<String>,
    /// Whether lines or points were left out.
    is_partial: bool,
}

impl From<State> for Opened {
    fn from(state: State) -> Self {
        Self {
            state,
            warnings: Vec::new(),
            faults: Vec::new(),
            is_partial: false,
        }
    }
}

impl Book {
    /// Puts `sources` into the sketch of `state`, which must be able to take them.
    pub(crate) fn open_in(&self, state: &State, sources: Vec<Source>) -> Result<Opened> {
        let mut opened = Opened::from(state.clone());
        match state.about().subject {
            Subject::Polygon => opened.read_polygons(sources)?,
            Subject::Files { .. } | Subject::Logs => opened.state.set_sources(sources),
            Subject::Generated => {
                return Err(format!("the sketch `{}` takes no input", state.sketch()).into());
            }
        }
        Ok(opened)
    }

    /// Opens `sources` in the sketch of `state`, or in another if they are of another kind.
    /// OpenStreetMap data holds both roads and buildings; `roads_first` decides between them.
    pub(crate) fn open(
        &self,
        state: &State,
        sources: Vec<Source>,
        roads_first: bool,
    ) -> Result<Opened> {
        let taker = || match state.about().subject {
            Subject::Files { .. } => Some(Ok(state.clone())),
            _ => self.first(|entry| sources.iter().all(|source| entry.sketch().accepts(source))),
        };
        let is_map = |source: &Source| {
            let format = Format::of(source.input());
            matches!(format, Ok(Format::OsmText | Format::OsmPbf))
        };
        let has_log = || sources.iter().any(|source| is_log(source.input()));
        let inspector = self
            .inspector()
            .filter(|_| !state.takes_logs())
            .transpose()?;
        if state.takes_logs() || inspector.is_some() && has_log() {
            return self.open_in(inspector.as_ref().unwrap_or(state), sources);
        }
        if roads_first
            && sources.iter().all(is_map)
            && let Some(taker) = taker()
        {
            return self.open_in(&taker?, sources);
        }
        let polygons = self.polygon_state(state);
        let opened = polygons.and_then(|state| self.open_in(&state, sources.clone()));
        let is_whole = opened.as_ref().is_ok_and(|opened| !opened.is_partial);
        if let Some(inspector) = inspector.filter(|_| !is_whole)
            && sources
                .iter()
                .any(|source| inspector.entry.sketch().accepts(source))
        {
            return self.open_in(&inspector, sources);
        }
        let error = match opened {
            Ok(opened) => return Ok(opened),
            Err(error) => error,
        };
        // Damaged polygons deserve the polygon reader's message, not a road reader's.
        let fault = error.downcast_ref::<FormatError>();
        if fault.is_some_and(|fault| !fault.is_wrong_kind()) && state.is_polygon() {
            return Err(error);
        }
        self.open_in(&taker().ok_or(error)??, sources)
    }
}

impl Opened {
    /// All the shapes of all the files become one, so that they scrub as a whole.
    fn read_polygons(&mut self, sources: Vec<Source>) -> Result<()> {
        let mut shape = crate::geometry::Shape::default();
        let mut units = None;
        for source in &sources {
            let file = read_shapes(source.input(), &self.state.reading)?;
            let polygons = file.merged().polygons;
            if polygons.is_empty() {
                return Err(match file.errors().next() {
                    Some(error) => error.clone().into(),
                    None => format!("{}: it holds no polygon", source.name()).into(),
                });
            }
            shape.polygons.extend(polygons);
            self.faults.extend(file.errors().map(|e| e.to_string()));
            let records = file.records.iter().flatten();
            let vertices = records.flat_map(|record| record.shape.vertices());
            units = Some(Units {
                reading: self.state.reading.with_up(file.up),
                projection: file.crs.projection(vertices.map(|vertex| vertex.position)),
                crs: file.crs.clone(),
            });
            self.is_partial |= file.is_mixed;
            self.warnings.extend(file.warnings);
        }
        // Each of several files has a plane of its own, so there is no one way back.
        let units = units.filter(|_| sources.len() == 1).map(Arc::new);
        let origin = match <[Source; 1]>::try_from(sources) {
            Ok([source]) => Origin::Read(source),
            Err(sources) => Origin::Other(format!("{} files", sources.len())),
        };
        self.state.set_figure(shape, origin);
        if let Some(figure) = &mut self.state.figure {
            figure.units = units;
        }
        Ok(())
    }
}
