//! From roads to their textured surface.

use std::path::PathBuf;
use std::sync::Arc;

use super::stitch::Roads;
use crate::city::road_mesh::{MeshOptions, RoadLayout, RoadMesh, RoadPart, RoadTexture};
use crate::geometry::Bounds;
use crate::platform::Stamp;
use crate::roads::{Levels, Widths};
use crate::scene::{Colour, Image, Mesh, Texture};
use crate::sketch::{About, Cached, Frame, Param, Result, Source};

/// Past this many points in view, roads are a pixel or two wide.
const MOST_POINTS: usize = 12_000;
/// The mesh is made for whole squares of this many metres, so that panning seldom makes it again.
const SQUARE: f64 = 250.0;

/// The roads' widths, for a sketch that has no use for their textures.
pub const WIDTHS: Param<String> = Param::text(
    "widths",
    "",
    "Changes to the width table, such as primary=14+3, residential=5",
)
.blank_means("as usual");
const TEXTURES: Param<String> = Param::text(
    "road-textures",
    "",
    "Changes to textures and tiling, such as residential=cobbles@4, primary=my.png",
)
.blank_means("as usual");

pub(super) const RAMPS: Param<bool> = Param::flag(
    "bridge-ramps",
    true,
    "Stack bridges by layer, and raise the roads onto one that is too short to clear what it crosses",
)
.in_older_cases("false");

/// The junctions' setback, for a sketch that does not scrub it. [`declare`] leaves it out.
pub(super) const SETBACK: Param<f64> = Param::number(
    "junction-setback",
    8.0,
    0.0..=40.0,
    "How far roads stand back from a junction, in metres",
);

/// Adds the parameters of widths, textures and bridges.
pub fn declare(about: About) -> About {
    about.param(&WIDTHS).param(&TEXTURES).param(&RAMPS)
}

/// The widths that the parameters ask for.
pub fn widths(frame: &Frame) -> Result<Widths> {
    Ok(frame.get(&WIDTHS).parse()?)
}

/// The surface that the parameters ask for, with this `setback`.
pub fn options(frame: &Frame, setback: f64) -> Result<MeshOptions> {
    Ok(MeshOptions {
        widths: widths(frame)?,
        textures: frame.get(&TEXTURES).parse()?,
        setback,
    })
}

/// The junctions of `roads` and the runs between them.
pub fn layout(frame: &Frame, roads: &Roads, levels: Levels) -> Result<Cached<RoadLayout>> {
    let ramps = frame.get_if_declared(&RAMPS) == Some(true);
    frame.cached("finding junctions", (roads.clone(), levels, ramps), || {
        Ok(RoadLayout::with_ramps(
            roads.network(),
            levels,
            ramps,
            None,
        )?)
    })
}

/// The whole surface.
pub fn mesh(
    frame: &Frame,
    layout: &Cached<RoadLayout>,
    options: &MeshOptions,
) -> Result<Cached<RoadMesh>> {
    frame.cached("meshing roads", (layout.clone(), options.clone()), || {
        Ok(layout.mesh_with_progress(options, None, &|share| {
            frame.progress("meshing roads", share)
        })?)
    })
}

/// The surface in and near the view, or `None` if the view holds too much of it to make out.
pub fn mesh_in_view(
    frame: &Frame,
    layout: &Cached<RoadLayout>,
    setback: f64,
) -> Result<Option<Cached<RoadMesh>>> {
    let options = options(frame, setback)?;
    let visible = frame.view().visible();
    let mut points = 0;
    let is_crowded = layout.lines(visible).any(|(_, line)| {
        points += line.len();
        points > MOST_POINTS
    });
    if is_crowded && frame.view().pixel() > 2.0 {
        return Ok(None);
    }
    let window = Bounds {
        min: (visible.min / SQUARE).floor() * SQUARE,
        max: (visible.max / SQUARE).ceil() * SQUARE,
    };
    let key = (layout.clone(), options.clone(), window);
    let build = || Ok(layout.mesh_near(window, &options)?);
    frame.cached("meshing roads", key, build).map(Some)
}

/// A texture's pixels, read from its file if it has one.
pub fn image(texture: &RoadTexture) -> Result<Image> {
    if let RoadTexture::File(path) = texture {
        let image = Image::from_png(Source::open(path)?.input().bytes());
        return Ok(image.map_err(|error| format!("{}: {error}", path.display()))?);
    }
    let side = RoadTexture::SIZE;
    Ok(Image::from_fn(side, side, |x, y| {
        let [red, green, blue] = texture.texel(x, y);
        Colour::rgb(red, green, blue)
    }))
}

/// Stands for a texture's file, if it has one, in a stage's key.
pub(super) fn watch(frame: &Frame, texture: &RoadTexture) -> Option<(PathBuf, Stamp)> {
    match texture {
        RoadTexture::File(path) => Some(frame.watch(path)),
        _ => None,
    }
}

fn texture(frame: &Frame, texture: &RoadTexture) -> Result<Cached<Texture>> {
    let key = (texture.clone(), watch(frame, texture));
    frame.cached("road texture", key, || Ok(Texture::new(image(texture)?)))
}

/// Every part of `mesh` with its texture. The graphics card keeps them until either changes.
pub fn surface(frame: &Frame, mesh: &Cached<RoadMesh>) -> Result<Cached<Vec<Arc<Mesh>>>> {
    let textures = mesh.parts.iter().map(|part| texture(frame, &part.texture));
    let textures: Vec<_> = textures.collect::<Result<_>>()?;
    frame.cached("texturing", (mesh.clone(), textures), || {
        let part = |part| Ok(textured(frame, part)?.into());
        mesh.parts.iter().map(part).collect()
    })
}

/// A part with its texture, ready to draw.
pub fn textured(frame: &Frame, part: &RoadPart) -> Result<Mesh> {
    let texture = texture(frame, &part.texture)?;
    let white = Colour::grey(255);
    let mesh = Mesh::new(part.positions.clone(), part.triangles.clone(), white);
    Ok(mesh.with_texture(part.uvs.clone(), texture.shared()))
}
