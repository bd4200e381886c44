//! Roads as textured ribbons, set back from their junctions and joined by patches.

use skelbook::city::road_mesh::{PartKind, RoadMesh, RoadPart};
use skelbook::roads::Level;
use skelbook::sketch::prelude::*;
use skelbook::stages::{reading, road_mesh, stitch};

use super::town::{self, CLOSE_UP, LEVELS, ROAD_FILES, layout};

choice! {
    enum View { Textures = "textures", Parts = "parts" }
}
const VIEW: Param<View> = Param::one_of(
    "view",
    "The roads' own textures, or a colour for each kind of part",
);
const WIREFRAME: Param<bool> = Param::flag("wireframe", false, "Outline every triangle");

const MOUTHS: Layer = Layer::new("setbacks", palette::ORANGE).debug();

const LAND: Colour = Colour::rgb(150, 166, 132);

pub struct RoadSurface;

impl Sketch for RoadSurface {
    fn about(&self) -> About {
        let summary = "Roads as textured ribbons, joined by patches at junctions";
        let about = About::new("road-mesh", summary)
            .subject(ROAD_FILES)
            .param(&CLOSE_UP)
            .preset("close-up", "120")
            .param(&WIREFRAME)
            .param(&VIEW)
            .section("Roads", |about| road_mesh::declare(about.param(&LEVELS)));
        stitch::declare(about).layer(&MOUTHS)
    }

    fn scrub(&self, _frame: &Frame) -> Result<Scrub> {
        Ok(Scrub::new("setback", 0.0..=30.0).starting_at(8.0))
    }

    fn extent(&self, frame: &Frame) -> Result<Extent> {
        let (whole, part) = town::bounds(frame)?;
        Ok(Extent::flat(part.unwrap_or(whole)))
    }

    fn draw(&self, frame: &Frame, scene: &mut Scene) -> Result<()> {
        scene.set_background(LAND);
        let layout = layout(frame)?;
        scene.stat("junctions", layout.junction_count());
        scene.notes(reading::faults(frame)?);
        let Some(mesh) = road_mesh::mesh_in_view(frame, &layout, frame.distance())? else {
            scene.note("Zoom in to see the mesh");
            return town::draw_roads_from_afar(frame, scene);
        };
        scene.stat("triangles near the view", mesh.triangle_count());
        draw_surface(frame, scene, &mesh)?;
        draw_lines(frame, scene, &mesh);
        Ok(())
    }

    fn describe(&self, frame: &Frame, at: &Pointer) -> Result<Option<Hover>> {
        let roads = stitch::roads(frame)?;
        let mesh = road_mesh::mesh_in_view(frame, &layout(frame)?, frame.distance())?;
        let Some(mesh) = mesh else { return Ok(None) };
        Ok(mesh.triangle_at(at.position).map(|(part, triangle)| {
            let road = &roads.network().roads[part.roads[triangle] as usize];
            let corners = part.triangles[triangle].map(|at| part.positions[at as usize]);
            let name = road.name.as_deref().unwrap_or("no name");
            let mut text = format!("{}\n{}: {name}", part.kind, part.class);
            text += &format!("\ntexture: {}\nheight: {:.1} m", part.texture, corners[0].z);
            Hover::new(text).marking_ring(corners)
        }))
    }

    /// A row for each road at each junction.
    fn table(&self, frame: &Frame) -> Result<Table> {
        let options = road_mesh::options(frame, frame.distance())?;
        let junctions = &road_mesh::mesh(frame, &layout(frame)?, &options)?.junctions;
        let arms = |at: usize| junctions[at].arms.iter().map(move |arm| (at, arm));
        let rows = Rows::new((0..junctions.len()).flat_map(arms))
            .column("junction", |(at, _)| at)
            .column("centre_x", |(at, _)| junctions[at].centre.x)
            .column("centre_y", |(at, _)| junctions[at].centre.y)
            .column("arm_road", |(_, arm)| arm.road)
            .column("setback", |(_, arm)| arm.setback)
            .column("right_x", |(_, arm)| arm.mouth[0].x)
            .column("right_y", |(_, arm)| arm.mouth[0].y)
            .column("left_x", |(_, arm)| arm.mouth[1].x)
            .column("left_y", |(_, arm)| arm.mouth[1].y);
        Ok(rows.into_table())
    }
}

fn draw_surface(frame: &Frame, scene: &mut Scene, mesh: &Cached<RoadMesh>) -> Result<()> {
    let meshes = match frame.get(&VIEW) {
        View::Textures => road_mesh::surface(frame, mesh)?,
        View::Parts => {
            for (name, colour) in mesh.parts.iter().map(kind) {
                scene.legend(name, colour);
            }
            let plain = |part: &RoadPart| {
                let mesh = Mesh::new(part.positions.clone(), part.triangles.clone(), kind(part).1);
                mesh.unlit().into()
            };
            frame.cached("colouring", mesh.clone(), || {
                Ok(mesh.parts.iter().map(plain).collect())
            })?
        }
    };
    meshes.iter().for_each(|mesh| scene.mesh(mesh.clone()));
    Ok(())
}

fn kind(part: &RoadPart) -> (&'static str, Colour) {
    match (part.kind, part.level) {
        (PartKind::Ribbon, Level::Ground) => ("ribbon", Colour::rgb(70, 92, 140)),
        (PartKind::Ribbon, _) => ("bridge", Colour::rgb(130, 104, 190)),
        (PartKind::Structure, _) => ("girder", palette::GREY),
        _ => ("patch", Colour::rgb(168, 112, 56)),
    }
}

/// The wireframe, and the marks where roads stop short of their junctions.
fn draw_lines(frame: &Frame, scene: &mut Scene, mesh: &RoadMesh) {
    let visible = frame.view().visible();
    let shows = |points: &[DVec3]| town::reaches(points.iter().map(|at| at.truncate()), visible);
    let width = (0.35 / frame.view().pixel()).sqrt().clamp(0.3, 1.2);
    if frame.get(&WIREFRAME) {
        scene.legend("triangles", palette::CYAN);
        let edges = (mesh.parts.iter())
            .filter(|part| part.kind != PartKind::Structure)
            .flat_map(|part| part.corners())
            .filter(|corners| shows(corners))
            .flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]);
        scene.segments(edges, Stroke::new(palette::CYAN, 0.7 * width));
    }
    // From far off the marks would hide the junctions.
    if frame.shows(&MOUTHS) && frame.view().pixel() < 3.0 {
        let arms = mesh.junctions.iter().flat_map(|junction| &junction.arms);
        let mouths = arms.map(|arm| arm.mouth).filter(|mouth| shows(mouth));
        scene.segments(mouths, MOUTHS.stroke(1.3 * width));
    }
}
