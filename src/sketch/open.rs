//! From files to a state: which sketch they open in, and what it is given.

use std::sync::Arc;

use super::figure::Units;
use super::{Book, Form, Origin, Result, Source, State, Subject};
use crate::formats::kind::FileKind;
use crate::formats::{FormatError, read_shapes};

/// A state made from files, and what was amiss in them.
pub(crate) struct Opened {
    pub state: State,
    pub warnings: Vec<String>,
    /// Shapes that could not be read, in a file where others could.
    pub faults: Vec<String>,
}

impl From<State> for Opened {
    fn from(state: State) -> Self {
        Self {
            state,
            warnings: Vec::new(),
            faults: Vec::new(),
        }
    }
}

impl Book {
    /// Puts `sources` into the sketch of `state`, which must be able to take them.
    pub(crate) fn open_in(&self, state: &State, sources: Vec<Source>) -> Result<Opened> {
        let mut opened = Opened::from(state.clone());
        match state.about().subject {
            Subject::Polygon if state.form() == Form::Polygon => opened.read_polygons(sources)?,
            Subject::Polygon => opened
                .state
                .set_figure(state.form().read(&sources)?, origin_of(sources)),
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
        if state.form() != Form::Polygon {
            return self.open_in(state, sources);
        }
        if state.reading.nests {
            return self.open_in(&self.polygon_state(state)?, sources);
        }
        let inspector = self
            .inspector()
            .filter(|_| !state.takes_logs())
            .transpose()?;
        let any = |kind| sources.iter().any(|source| source.kind() == kind);
        if state.takes_logs() || inspector.is_some() && (any(FileKind::Log) || any(FileKind::Mixed))
        {
            return self.open_in(inspector.as_ref().unwrap_or(state), sources);
        }
        let taker = || match state.about().subject {
            Subject::Files { .. } => Some(Ok(state.clone())),
            _ => self.first(|entry| sources.iter().all(|source| entry.sketch().accepts(source))),
        };
        let are_maps = (sources.iter()).all(|source| source.kind() == FileKind::StreetMap);
        let holds_no_polygons = match any(FileKind::Unusable) {
            // Damaged polygons deserve the polygon reader's message, not a road reader's.
            true => !state.is_polygon(),
            false => any(FileKind::Lines) || roads_first && are_maps,
        };
        if holds_no_polygons && let Some(taker) = taker() {
            return self.open_in(&taker?, sources);
        }
        let polygons = self.polygon_state(state);
        let error = match polygons.and_then(|state| self.open_in(&state, sources.clone())) {
            Ok(opened) => return Ok(opened),
            Err(error) => error,
        };
        let fault = error.downcast_ref::<FormatError>();
        if fault.is_some_and(|fault| !fault.is_wrong_kind()) && state.is_polygon() {
            return Err(error);
        }
        // A street map shows only now that it has no buildings.
        self.open_in(&taker().ok_or(error)??, sources)
    }
}

fn origin_of(sources: Vec<Source>) -> Origin {
    match <[Source; 1]>::try_from(sources) {
        Ok([source]) => Origin::Read(source),
        Err(sources) => Origin::Other(format!("{} files", sources.len())),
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
            units = Some(Units {
                reading: self.state.reading.with_up(file.up),
                projection: file.projection(),
                crs: file.crs.clone(),
                may_nest: self.state.reading.nests
                    || file
                        .warnings
                        .iter()
                        .any(|said| said.contains("--nest") || said.starts_with("skipped")),
            });
            self.warnings.extend(file.warnings);
        }
        // Each of several files has a plane of its own, so there is no one way back.
        let units = units.filter(|_| sources.len() == 1).map(Arc::new);
        self.state.set_figure(shape, origin_of(sources));
        if let Some(figure) = &mut self.state.figure {
            figure.units = units;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::{RoadOptions, parse, read_roads};
    use crate::scene::Scene;
    use crate::sketch::{About, Frame, Sketch};

    struct Takes(&'static str, Subject);

    impl Sketch for Takes {
        fn about(&self) -> About {
            About::new(self.0, "").subject(self.1)
        }

        fn accepts(&self, _: &Source) -> bool {
            self.1 != Subject::Polygon
        }

        fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
            Ok(())
        }
    }

    fn open(wkt: &str) -> Result<State> {
        let book = Book::new()
            .sketch(Takes("polygons", Subject::Polygon))
            .sketch(Takes("files", Subject::Files { defaults: &[] }));
        let source = Source::from_bytes("a.wkt", wkt.into())?;
        Ok(book
            .open(&book.state("polygons")?, vec![source], true)?
            .state)
    }

    #[test]
    fn one_parse_serves_the_choice_of_a_sketch_and_its_reader() -> Result<()> {
        let state = open("POLYGON ((0 0, 4 0, 0 3))")?;
        assert_eq!(state.shape().map(|shape| shape.area()), Some(6.0));
        assert_eq!(parse::COUNT.take(), 1);

        let state = open("LINESTRING (0 0, 3 4)")?;
        let file = read_roads(state.sources[0].input(), &RoadOptions::default(), &|_| {})?;
        assert_eq!(file.network.roads[0].length(), 5.0);
        assert_eq!(parse::COUNT.take(), 1);

        let source = Source::from_bytes("a.wkt", "POINT (1 2)".into())?;
        assert_eq!(source.kind(), FileKind::Mixed);
        assert_eq!(source.as_given()?.log.layers.len(), 1);
        assert_eq!(parse::COUNT.take(), 1);
        Ok(())
    }
}
