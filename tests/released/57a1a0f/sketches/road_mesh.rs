//! Roads as textured ribbons, set back from their junctions and joined by patches.

use skelbook::city::road_mesh::{PartKind, RoadLayout, RoadMesh};
use skelbook::roads::{Level, Levels};
use skelbook::sketch::prelude::*;
use skelbook::sketch::stages::{reading, road_mesh as stages, stitch};

use crate::close_up::{self, CLOSE_UP};

const LEVELS: Param<&str> = Param::choice(
    "levels",
    Levels::NAMES,
    "Lift bridges and leave tunnels out, or treat all roads alike",
);
const VIEW: Param<&str> = Param::choice(
    "view",
    &["textures", "parts"],
    "The roads' own textures, or a colour for each kind of part",
);
const WIREFRAME: Param<bool> = Param::flag("wireframe", false, "Outline every triangle");

const MOUTHS: Layer = Layer::new("setbacks", palette::ORANGE).debug();

const LAND: Colour = Colour::rgb(150, 166, 132);
/// Past this many points in view, roads are a pixel or two wide and are drawn as lines.
const MOST_POINTS: usize = 12_000;
/// The mesh is made for whole squares of this many metres, so that panning seldom makes it again.
const SQUARE: f64 = 250.0;

pub struct RoadSurface;

fn layout(frame: &Frame) -> Result<Cached<RoadLayout>> {
    let levels = Levels::from_name(frame.get(&LEVELS)).unwrap_or_default();
    stages::layout(frame, &stitch::roads(frame)?, levels)
}

/// The mesh of what is in view, unless that is too much to make out.
fn mesh(frame: &Frame) -> Result<Option<Cached<RoadMesh>>> {
    let (layout, options) = (layout(frame)?, stages::options(frame, frame.distance())?);
    let Bounds { min, max } = frame.view().visible();
    let points: usize = layout
        .lines(Bounds { min, max })
        .map(|line| line.1.len())
        .sum();
    if points > MOST_POINTS && frame.view().pixel() > 2.0 {
        return Ok(None);
    }
    let window = Bounds {
        min: (min / SQUARE).floor() * SQUARE,
        max: (max / SQUARE).ceil() * SQUARE,
    };
    let key = (layout.clone(), options.clone(), window);
    (frame.cached("meshing roads", key, || {
        Ok(layout.mesh_near(window, &options)?)
    }))
    .map(Some)
}

fn paint(frame: &Frame, scene: &mut Scene, mesh: &RoadMesh) -> Result<()> {
    let (visible, pixel) = (frame.view().visible(), frame.view().pixel());
    let shows = |points: &[DVec3]| {
        Bounds::around(points.iter().map(|point| point.truncate()))
            .is_some_and(|own| own.intersects(visible))
    };
    for part in &mesh.parts {
        let (name, colour) = match (part.kind, part.level) {
            (PartKind::Ribbon, Level::Ground) => ("ribbon", Colour::rgb(70, 92, 140)),
            (PartKind::Ribbon, _) => ("bridge", Colour::rgb(130, 104, 190)),
            (PartKind::Structure, _) => ("girder", palette::GREY),
            _ => ("patch", Colour::rgb(168, 112, 56)),
        };
        if frame.get(&VIEW) == "parts" {
            scene.legend(name, colour);
            scene.mesh(Mesh::new(part.positions.clone(), part.triangles.clone(), colour).unlit());
        } else {
            scene.mesh(stages::textured(frame, part)?);
        }
    }
    let width = (0.35 / pixel).sqrt().clamp(0.3, 1.2);
    if frame.get(&WIREFRAME) {
        scene.legend("triangles", palette::CYAN);
        let surfaces = mesh
            .parts
            .iter()
            .filter(|part| part.kind != PartKind::Structure);
        let near = surfaces
            .flat_map(|part| part.corners())
            .filter(|corners| shows(corners));
        let edges = near.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        scene.segments(edges, Stroke::new(palette::CYAN, 0.7 * width));
    }
    // From far off the marks would hide the junctions.
    if frame.shows(&MOUTHS) && pixel < 3.0 {
        let arms = mesh.junctions.iter().flat_map(|junction| &junction.arms);
        let mouths = arms.map(|arm| arm.mouth).filter(|mouth| shows(mouth));
        scene.segments(mouths, Stroke::new(MOUTHS.colour, 1.3 * width));
    }
    Ok(())
}

impl Sketch for RoadSurface {
    fn about(&self) -> About {
        let about = About::new(
            "road-mesh",
            "Roads as textured ribbons, joined by patches at junctions",
        );
        let about = (about.subject(stitch::SUBJECT).param(&CLOSE_UP))
            .preset("close-up", "120")
            .param(&WIREFRAME)
            .param(&VIEW)
            .section("Roads", |about| stages::declare(about.param(&LEVELS)));
        stitch::declare(about).layer(&MOUTHS)
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("setback", 0.0..=30.0).starting_at(8.0))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let (whole, part) = close_up::bounds(frame)?;
        Ok(Extent::flat(part.unwrap_or(whole)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        scene.set_background(LAND);
        let layout = layout(frame)?;
        scene.stat("junctions", layout.junction_count());
        reading::faults(frame)?
            .iter()
            .for_each(|fault| scene.note(fault));
        if let Some(mesh) = mesh(frame)? {
            scene.stat("triangles near the view", mesh.triangle_count());
            return paint(frame, scene, &mesh);
        }
        let (widths, pixel) = (stages::widths(frame)?, frame.view().pixel());
        for (class, line) in layout.lines(frame.view().visible()) {
            let width = (widths.of(class).width / pixel).max(0.4);
            scene.polyline(line.iter().copied(), Stroke::new(Colour::grey(56), width));
        }
        scene.note("Zoom in to see the mesh");
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let (roads, Some(mesh)) = (stitch::roads(frame)?, mesh(frame)?) else {
            return Ok(None);
        };
        Ok(mesh.triangle_at(at.position).map(|(part, triangle)| {
            let road = &roads.network().roads[part.roads[triangle] as usize];
            let [a, b, c] = part.triangles[triangle].map(|at| part.positions[at as usize]);
            let name = road.name.as_deref().unwrap_or("no name");
            let (kind, class, texture) = (part.kind, part.class, &part.texture);
            let text = format!(
                "{kind}\n{class}: {name}\ntexture: {texture}\nheight: {:.1} m",
                a.z
            );
            Hover::new(text).marking([a, b, c, a])
        }))
    }

    /// A row for each road at each junction.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let options = stages::options(frame, frame.distance())?;
        let mesh = stages::mesh(frame, &layout(frame)?, &options)?;
        let mut table = Table::new(&[
            "junction", "centre_x", "centre_y", "arm_road", "setback", "right_x", "right_y",
            "left_x", "left_y",
        ]);
        for (index, junction) in mesh.junctions.iter().enumerate() {
            for arm in &junction.arms {
                let (DVec3 { x, y, .. }, [right, left]) = (junction.centre, arm.mouth);
                table.push(&[
                    &index,
                    &x,
                    &y,
                    &arm.road,
                    &arm.setback,
                    &right.x,
                    &right.y,
                    &left.x,
                    &left.y,
                ]);
            }
        }
        Ok(table)
    }
}
