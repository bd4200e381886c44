use super::param::Value;
use super::{About, Action, Frame, Hover, Param, Pointer, Result, Scrub, Settings, Source};
use super::{Stretch, Subject, Table};
use crate::geometry::generators::{Generator, MAX_POINTS};
use crate::geometry::{Shape, validate};
use crate::scene::{Extent, Scene};
use crate::skeleton::{Offset, Options, Side};

/// The kind of shape that `g` makes. Every polygon sketch has this parameter.
pub const GENERATOR: Param<&str> =
    Param::choice("generator", Generator::NAMES, "The kind of shape to make").regenerates();

/// The size of the shape that `g` makes. Every polygon sketch has this parameter.
pub const POINTS: Param<usize> =
    Param::count("points", 10, 3..=MAX_POINTS, "About how many vertices")
        .regenerates()
        .logarithmic();

/// Declare this parameter, and [`Frame::offsetter`] obeys it.
pub const MITRE_LIMIT: Param<f64> = Param::number(
    "mitre-limit",
    0.0,
    0.0..=20.0,
    "Cut off corners that move more than this many times the distance; under 1 is no limit",
)
.blank_means("none");

/// The shape that [`GENERATOR`] and [`POINTS`] ask for.
pub fn generated_shape(settings: &Settings, seed: u64) -> Result<Shape> {
    let generator = Generator::from_name(settings.get(&GENERATOR)).ok_or("no such generator")?;
    Ok(generator.generate(settings.get(&POINTS), seed))
}

/// One experiment: a function from state to a picture and a table.
///
/// Only [`about`](Sketch::about) and [`draw`](Sketch::draw) are required. The rest default to what
/// suits a polygon that is being offset. All but `about` and `accepts` run off the window's thread,
/// and an error or a panic in them is shown to the user.
pub trait Sketch: Send + Sync + 'static {
    /// The name, parameters and layers.
    fn about(&self) -> About;

    /// Draws the picture. If it fails, what was drawn so far is shown with the error.
    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()>;

    /// The numbers behind the picture, saved as CSV. By default, a row for each vertex.
    fn table(&self, frame: &Frame) -> Result<Table> {
        Ok(Table::of_vertices(frame.shape()))
    }

    /// The offset that the picture shows, which is what the window describes and copies, and what a
    /// table's `offset_vertices` hold. By default, [`Frame::offset`]. A sketch with a scrub of its
    /// own that shows no offset fails here.
    fn shown_offset(&self, frame: &Frame) -> Result<Offset> {
        Ok((*frame.offset()?).clone())
    }

    /// Whether a shape that another sketch generated shows this one's point. If not, the window
    /// turns to this sketch with a shape of its own.
    fn suits_shape(&self, _frame: &Frame) -> Result<bool> {
        Ok(true)
    }

    /// A new shape, for a sketch whose subject is a polygon.
    fn generate(&self, settings: &Settings, seed: u64) -> Result<Shape> {
        generated_shape(settings, seed)
    }

    /// How [`Frame::offsetter`] treats corners. By default it obeys [`MITRE_LIMIT`], if declared.
    fn options(&self, settings: &Settings) -> Options {
        let limit = match settings.value(MITRE_LIMIT.spec.name) {
            Some(&Value::Number(limit)) if limit >= 1.0 => Some(limit),
            _ => None,
        };
        Options::default().with_mitre_limit(limit)
    }

    /// What dragging changes. [`Frame::distance`] and [`Frame::view`] may not be settled yet.
    fn scrub(&self, frame: &Frame) -> Result<Scrub> {
        Ok(frame.distance_scrub())
    }

    /// Colours for parts of the timeline. It may be slow: the window asks once the picture is there,
    /// and not again when only the scrub or the view changes.
    fn stretches(&self, _frame: &Frame) -> Result<Vec<Stretch>> {
        Ok(Vec::new())
    }

    /// What the camera fits, and whether it orbits. [`Frame::view`] may not be settled yet.
    fn extent(&self, frame: &Frame) -> Result<Extent> {
        Ok(frame.shape_extent())
    }

    /// The tooltip for whatever is under the pointer.
    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        Ok(frame.describe_shape(at))
    }

    /// Answers a click. By default it selects the vertex under the pointer, or none.
    fn click(&self, frame: &Frame, at: &Pointer) -> Result<Option<Action>> {
        let vertex = frame.vertex_at(at).map(|vertex| vertex as u64);
        Ok(Some(Action::Select(vertex)))
    }

    /// Answers the wheel, if [`About::scrolls`] asked for it. `None` lets it zoom.
    fn scroll(&self, _frame: &Frame, _at: &Pointer, _notches: f64) -> Result<Option<Action>> {
        Ok(None)
    }

    /// Fails if something is wrong with this state; the hunt looks for such states.
    ///
    /// By default a polygon's skeletons must verify and its offset be valid, and any sketch must
    /// draw without an error.
    fn check(&self, frame: &Frame) -> Result<()> {
        if frame.subject() == Subject::Polygon {
            frame.skeleton(Side::Inward)?.verify()?;
            frame.skeleton(Side::Outward)?.verify()?;
            validate(&frame.offset()?.shape)?;
        }
        self.draw(frame, &mut frame.empty_scene())
    }

    /// Whether a file that holds no polygons should open in this sketch.
    fn accepts(&self, _source: &Source) -> bool {
        false
    }
}
