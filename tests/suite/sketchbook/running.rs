//! Running sketches through the library.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use skelbook::formats::parse_shape;
use skelbook::scene::Image;
use skelbook::sketch::prelude::*;
use skelbook::sketch::{Book, Cache, State};

use super::onion::Onion;

const SIZE: Param<f64> = Param::number("size", 1.0, 0.0..=9.0, "").refits();
const TITLE: Param<String> = Param::text("title", "", "");

/// A sketch that draws by calling a closure.
struct Ad<F>(Subject, F);

impl<F: Fn(&Frame) -> Result<()> + Send + Sync + 'static> Sketch for Ad<F> {
    fn about(&self) -> About {
        let about = About::new("test", "").subject(self.0);
        about.param(&SIZE).param(&TITLE)
    }

    fn draw(&self, frame: &Frame, _: &mut Scene) -> Result<()> {
        self.1(frame)
    }
}

fn book(subject: Subject, draw: impl Fn(&Frame) -> Result<()> + Send + Sync + 'static) -> Book {
    Book::new().sketch(Ad(subject, draw))
}

fn small(book: &Book) -> State {
    let mut state = book.state(book.names().next().unwrap()).unwrap();
    state.set_size(96, 64).unwrap();
    state
}

fn square() -> Shape {
    Shape::from_points([[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]])
}

#[test]
fn the_manuals_example_is_this_one_and_draws() {
    let manual = include_str!("../../../docs/your-own-sketch.md");
    assert!(manual.contains(include_str!("../../../sketches/onion.rs")));
    let mut state = small(&Book::new().sketch(Onion));
    let many = state.shoot(&Cache::new()).ok().unwrap().image();
    state.set("rings", "1").unwrap();
    assert_ne!(many, state.shoot(&Cache::new()).ok().unwrap().image());
}

#[test]
fn a_stage_runs_again_only_when_its_own_inputs_change() {
    let runs = Arc::new([AtomicUsize::new(0), AtomicUsize::new(0)]);
    let counts = runs.clone();
    let mut state = small(&book(Subject::Polygon, move |frame| {
        let count = |stage: usize| Ok(counts[stage].fetch_add(1, Relaxed));
        let first = frame.cached("first", frame.shape_key(), || count(0))?;
        frame.cached("second", (first, frame.get(&SIZE)), || count(1))?;
        Ok(())
    }));
    let cache = Cache::new();
    let mut after = |change: fn(&mut State)| {
        change(&mut state);
        state.shoot(&cache).ok().unwrap();
        runs.each_ref().map(|count| count.load(Relaxed))
    };
    assert_eq!(after(|_| {}), [1, 1]);
    assert_eq!(after(|state| state.set_distance(3.0).unwrap()), [1, 1]);
    assert_eq!(after(|state| state.set("size", "2").unwrap()), [1, 2]);
    assert_eq!(after(|state| state.set_seed(2)), [2, 3]);
    assert_eq!(after(|state| state.set("points", "7").unwrap()), [3, 4]);
}

#[test]
fn a_sketch_that_panics_says_where_and_its_shape_is_still_saved() {
    let book = book(Subject::Polygon, |_| panic!("no such corner"));
    let mut state = small(&book);
    state.set_shape(square());
    let (cache, folder) = (Cache::new(), tempfile::tempdir().unwrap());
    let shot = state.shoot(&cache);
    let error = shot.error.as_deref().unwrap();
    assert!(
        error.contains("running.rs") && error.ends_with("no such corner"),
        "{error}"
    );
    assert_ne!(shot.image(), Image::from_fn(96, 64, |_, _| palette::GROUND));
    let paths = shot.save(&cache, folder.path()).unwrap();
    assert_eq!(book.open_case(&paths[0]).unwrap().shape(), Some(&square()));
    let csv = std::fs::read_to_string(&paths[1]).unwrap();
    assert_eq!(parse_shape(&csv).unwrap(), square());
}

#[test]
fn saving_never_overwrites_and_reports_failure() {
    let (cache, folder) = (Cache::new(), tempfile::tempdir().unwrap());
    let shot = small(&Book::new().sketch(Onion)).shoot(&cache);
    let paths: Vec<_> = (0..3)
        .flat_map(|_| shot.save(&cache, folder.path()).unwrap())
        .collect();
    assert_eq!(folder.path().read_dir().unwrap().count(), 6);
    assert_eq!(paths[4].with_extension("csv"), paths[5]);
    let refusal = shot.save(&cache, paths[0].join("below")).unwrap_err();
    assert!(refusal.to_string().starts_with("could not write"));
}

#[test]
fn a_case_keeps_text_selection_and_the_largest_seed() {
    let book = book(Subject::Generated, |frame| {
        let read = (frame.get(&TITLE), frame.selection(), frame.seed());
        assert_eq!(read, ("Åbo \"東\" 🗺".into(), Some(7), u64::MAX));
        Ok(())
    });
    let mut state = small(&book);
    state.set_seed(u64::MAX);
    state.set("title", "Åbo \"東\" 🗺").unwrap();
    state.set("select", "7").unwrap();
    let (cache, folder) = (Cache::new(), tempfile::tempdir().unwrap());
    let paths = state.shoot(&cache).save(&cache, folder.path()).unwrap();
    assert_eq!(book.open_case(&paths[0]).unwrap().shoot(&cache).error, None);
}

#[test]
fn a_case_carries_a_small_file_and_names_a_large_one() {
    let book = book(Subject::Files { defaults: &[] }, |_| Ok(()));
    let (cache, folder) = (Cache::new(), tempfile::tempdir().unwrap());
    let input = folder.path().join("roads.csv");
    let reopened_after_a_change = |length: usize| {
        std::fs::write(&input, "x".repeat(length)).unwrap();
        let mut state = small(&book);
        state.set_sources(vec![Source::open(&input).unwrap()]);
        let paths = state.shoot(&cache).save(&cache, folder.path()).unwrap();
        book.open_case(&paths[0]).unwrap();
        std::fs::write(&input, "y").unwrap();
        let state = book.open_case(&paths[0])?;
        state.with_frame(&cache, |_, frame| {
            Ok(frame.sources()[0].input().bytes().len())
        })
    };
    assert_eq!(reopened_after_a_change(1_000_000).unwrap(), 1_000_000);
    let refusal = reopened_after_a_change(1_000_001).unwrap_err().to_string();
    assert!(refusal.contains("roads.csv has changed"), "{refusal}");
}

#[test]
fn a_parameter_that_refits_keeps_the_open_files() {
    let mut state = small(&book(Subject::Files { defaults: &[] }, |_| Ok(())));
    state.set_sources(vec![Source::from_bytes("a.csv", "x".into()).unwrap()]);
    let mut state = state.shoot(&Cache::new()).state;
    state.set("title", "other").unwrap();
    assert!(state.camera().is_some());
    state.set("size", "2").unwrap();
    assert!(state.camera().is_none());
    let files = state.with_frame(&Cache::new(), |_, frame| Ok(frame.sources().len()));
    assert_eq!(files.unwrap(), 1);
}

#[test]
fn a_hunt_reduces_to_the_fewest_vertices_that_fail() {
    let mut state = small(&book(Subject::Polygon, |frame| {
        match frame.shape().rings().count() > 1 {
            true => Err("a hole".into()),
            false => Ok(()),
        }
    }));
    assert!(state.hunt(20).unwrap().is_none());
    state.set("generator", "holes").unwrap();
    state.set("points", "24").unwrap();
    let find = state.hunt(20).unwrap().unwrap();
    assert_eq!(find.error, "a hole");
    let shape = find.state.shape().unwrap();
    assert_eq!(shape.rings().count(), 2);
    assert!(shape.vertex_count() <= 7, "{shape:?}");
    skelbook::geometry::validate(shape).unwrap();
}

#[test]
fn arrows_land_exactly_on_events_on_both_sides() {
    let mut state = small(&Book::new().sketch(Onion));
    let holed = "POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0), (9 9, 11 9, 11 11, 9 11, 9 9))";
    state.set_shape(parse_shape(holed).unwrap());
    let scrub = state.shoot(&Cache::new()).scrub;
    let (inward, outward) = (
        scrub.next(0.0, true).unwrap(),
        scrub.next(0.0, false).unwrap(),
    );
    assert!((inward - 4.5).abs() < 1e-9 && (outward + 1.0).abs() < 1e-9);
    assert!(scrub.ticks().iter().any(|tick| tick.at == inward));
    assert_eq!(scrub.next(outward, true), Some(inward));
    assert_eq!(scrub.next(99.0, true), None);
    let steps = Scrub::new("edge", 0.0..=3.0).in_steps(1.0);
    assert_eq!(
        (steps.next(2.0, true), steps.next(3.0, true)),
        (Some(3.0), None)
    );
}

#[test]
fn hovering_tells_a_vertex_an_edge_and_an_event() {
    let mut state = Book::new().sketch(Onion).state("onion").unwrap();
    state.set_shape(square());
    let hover = |x: f64, y: f64| {
        let text = state.with_frame(&Cache::new(), |sketch, frame| {
            let pixel = frame.view().project(DVec2::new(x, y)).unwrap() + 2.0;
            sketch.describe(frame, &Pointer::new(frame.view(), pixel))
        });
        text.unwrap().map(|hover| hover.text).unwrap_or_default()
    };
    assert!(hover(10.0, 0.0).starts_with("vertex 1\nposition: 10, 0\nangle: 90°"));
    assert!(hover(4.0, 10.0).starts_with("edge 2\nlength: 10"));
    assert!(hover(5.0, 5.0).contains("event\ndistance: 5\nposition: 5, 5"));
    assert_eq!(hover(2.0, 4.0), "");
}

#[test]
fn text_in_a_table_stays_text_in_a_spreadsheet() {
    let mut table = Table::new(&["name", "x"]);
    table.push(&[&"=1+1", &-0.1]);
    table.push(&[&"a, b", &1e21]);
    let csv = String::from_utf8(table.to_csv()).unwrap();
    assert_eq!(
        csv,
        "name,x,skelbook_format\n'=1+1,-0.1,1\n\"a, b\",1000000000000000000000,1\n"
    );
}

/// Paints its whole picture on a layer that it has not declared.
struct Undeclared;

impl Sketch for Undeclared {
    fn about(&self) -> About {
        About::new("undeclared", "")
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        scene
            .layer("a, b", palette::RED)
            .fill(frame.shape(), palette::RED);
        Ok(())
    }
}

#[test]
fn a_layer_made_while_drawing_can_be_hidden_and_stays_so_in_its_case() {
    let book = Book::new().sketch(Undeclared);
    let middle = |state: &State| {
        state
            .shoot(&Cache::new())
            .ok()
            .unwrap()
            .image()
            .pixel(48, 32)
    };
    let mut state = small(&book);
    state.set_shape(square());
    assert_eq!(middle(&state), palette::RED);
    state.set("hidden", "other,a; b").unwrap();
    assert_eq!(middle(&state), palette::GROUND);

    let (folder, cache) = (tempfile::tempdir().unwrap(), Cache::new());
    let saved = state.shoot(&cache).save(&cache, folder.path()).unwrap();
    assert_eq!(middle(&book.open_case(&saved[0]).unwrap()), palette::GROUND);
}

/// Scrubs something of its own, and has a moment of its own.
struct Clock;

impl Sketch for Clock {
    fn about(&self) -> About {
        About::new("clock", "")
    }

    fn scrub(&self, _: &Frame) -> Result<Scrub> {
        let noon = Tick::new(12.0, "noon", palette::YELLOW, DVec2::new(2.5, 5.0));
        Ok(Scrub::new("hour", 0.0..=24.0).with_ticks([noon]))
    }

    fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
        Ok(())
    }
}

#[test]
fn a_sketch_with_its_own_scrub_has_tooltips_for_its_ticks_and_for_the_skeletons_events() {
    let mut state = Book::new().sketch(Clock).state("clock").unwrap();
    state.set_shape(square());
    let heading_at = |x: f64, y: f64| {
        let hover = state.with_frame(&Cache::new(), |sketch, frame| {
            let pixel = frame.view().project(DVec2::new(x, y)).unwrap();
            sketch.describe(frame, &Pointer::new(frame.view(), pixel))
        });
        Vec::from_iter(hover.unwrap().unwrap().text.lines().take(2)).join(" ")
    };
    assert_eq!(heading_at(2.5, 5.0), "noon event hour: 12");
    assert!(heading_at(5.0, 5.0).ends_with("event distance: 5"));
}
