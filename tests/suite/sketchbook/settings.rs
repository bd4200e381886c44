//! What settings and captions do to a state and to its saved case.

use skelbook::sketch::prelude::*;
use skelbook::sketch::{Book, Cache, Sample};

#[test]
fn settings_of_a_later_format_are_refused_whole() {
    let book = Book::new().sketch(super::onion::Onion);
    let mut state = book.state("onion").unwrap();
    let before = state.clone();
    let refusal = state.set_from_toml("skelbook_format = 2\nrings = 3");
    assert!(refusal.unwrap_err().to_string().contains("a newer one"));
    assert_eq!(state, before);

    let mut expected = before;
    expected.set("rings", "3").unwrap();
    state
        .set_from_toml("skelbook_format = 1\nrings = 3")
        .unwrap();
    assert_eq!(state, expected);
}

const LINES: Param<usize> = Param::count("lines", 0, 0..=9, "Lines of caption");

struct Captioned;

impl Sketch for Captioned {
    fn about(&self) -> About {
        let about = About::new("captioned", "A filled shape under a caption");
        about.param(&LINES).param(&MITRE_LIMIT)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        scene.fill(frame.shape(), palette::RED);
        (0..frame.get(&LINES)).for_each(|_| scene.note("A caption that reaches over the shape"));
        Ok(())
    }
}

#[test]
fn a_fitted_shape_lies_clear_of_the_caption() -> Result<()> {
    let mut state = Book::new().sketch(Captioned).state("captioned")?;
    state.set_shape(Shape::from_points([(0., 0.), (9., 0.), (9., 9.), (0., 9.)]));
    state.set_size(300, 300)?;
    for lines in ["0", "1", "4"] {
        state.set("lines", lines)?;
        let image = state.shoot(&Cache::new()).ok()?.image();
        let is_red = |x, y| image.pixel(x, y) == palette::RED;
        let height = (0..300).filter(|&y| is_red(150, y)).count();
        let width = (0..300).filter(|&x| is_red(x, 250)).count();
        assert!(
            width > 150 && width.abs_diff(height) <= 1,
            "{lines}: {width} by {height}"
        );
    }
    Ok(())
}

#[test]
fn the_word_for_a_blank_number_is_taken_for_zero() -> Result<()> {
    let mut state = Book::new().sketch(Captioned).state("captioned")?;
    let unlimited = state.clone();
    state.set("mitre-limit", "3")?;
    assert_ne!(state, unlimited);
    state.set("mitre-limit", "None")?;
    assert_eq!(state, unlimited);
    assert!(state.set("lines", "none").is_err());
    Ok(())
}

#[test]
fn a_case_that_would_not_open_again_is_not_saved() -> Result<()> {
    const WORDS: Param<String> = Param::text("words", "", "Any text");
    struct Wordy;
    impl Sketch for Wordy {
        fn about(&self) -> About {
            About::new("wordy", "Holds text").param(&WORDS)
        }

        fn draw(&self, _: &Frame, _: &mut Scene) -> Result<()> {
            Ok(())
        }
    }
    let mut state = Book::new().sketch(Wordy).state("wordy")?;
    state.set_size(16, 16)?;
    state.set("words", &"a".repeat(2 << 20))?;
    let refusal = state.shoot(&Cache::new()).png().unwrap_err().to_string();
    assert!(refusal.contains("would not open again"), "{refusal}");
    Ok(())
}

choice! {
    enum Paint { Red = "red", Blue = "deep-blue" }
}
const PAINT: Param<Paint> = Param::one_of("paint", "The colour of the fill");
const FILL: Layer = Layer::new("fill", palette::WHITE).debug();
const UNDECLARED: Layer = Layer::new("undeclared", palette::WHITE);

/// Fills the shape on the layer that it holds.
struct Painted(Layer);

impl Sketch for Painted {
    fn about(&self) -> About {
        About::new("painted", "").param(&PAINT).layer(&FILL)
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        let colour = match frame.get(&PAINT) {
            Paint::Red => palette::RED,
            Paint::Blue => palette::BLUE,
        };
        scene.on(&self.0).fill(frame.shape(), colour);
        Ok(())
    }
}

fn painted_middle(layer: Layer, settings: &[(&str, &str)]) -> Result<Colour> {
    let mut state = Book::new().sketch(Painted(layer)).state("painted")?;
    state.set_shape(Shape::from_points([(0., 0.), (9., 0.), (9., 9.), (0., 9.)]));
    state.set_size(32, 32)?;
    for (key, value) in settings {
        state.set(key, value)?;
    }
    Ok(state.shoot(&Cache::new()).ok()?.image().pixel(16, 16))
}

#[test]
fn a_typed_choice_is_set_by_name_and_read_as_a_variant() -> Result<()> {
    assert_eq!(painted_middle(FILL, &[])?, palette::RED);
    assert_eq!(
        painted_middle(FILL, &[("paint", "Deep-Blue")])?,
        palette::BLUE
    );
    let refusal = painted_middle(FILL, &[("paint", "green")]).unwrap_err();
    assert!(refusal.to_string().contains("one of red, deep-blue"));
    Ok(())
}

#[test]
fn what_is_drawn_on_a_layer_follows_its_switch_and_the_look() -> Result<()> {
    for hiding in [("show.fill", "off"), ("look", "clean")] {
        assert_eq!(painted_middle(FILL, &[hiding])?, palette::GROUND);
    }
    let refusal = painted_middle(UNDECLARED, &[]).unwrap_err();
    assert!(refusal.to_string().contains("`undeclared` is not declared"));
    Ok(())
}

#[test]
fn the_city_subject_opens_the_first_two_road_samples() -> Result<()> {
    struct Town;
    impl Sketch for Town {
        fn about(&self) -> About {
            About::new("town", "").subject(skelbook::sketch::stages::stitch::SUBJECT)
        }

        fn draw(&self, frame: &Frame, _: &mut Scene) -> Result<()> {
            let names: Vec<&str> = frame.sources().iter().map(Source::name).collect();
            assert_eq!(names, ["b-roads.csv", "a-roads.csv"]);
            Ok(())
        }
    }
    let with = |book: Book, file| book.sample(Sample::new(file, "", "", b"x"));
    let book = ["coast.wkt", "b-roads.csv"]
        .into_iter()
        .fold(Book::new().sketch(Town), with);
    let refusal = book.state("town").unwrap_err().to_string();
    assert_eq!(refusal, "there is no sample `*-roads`");
    let book = ["a-roads.csv", "c-roads.csv"].into_iter().fold(book, with);
    book.state("town")?.shoot(&Cache::new()).ok()?;
    Ok(())
}
