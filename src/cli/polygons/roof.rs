//! `skelbook roof`

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;
use glam::DVec2;

use super::batch::{Batch, Job, Shapes};
use super::roof_form::Form;
use crate::cli::destination::{Format, check_output, format_of, write};
use crate::cli::values::finite;
use crate::cli::{say, usage};
use crate::formats::solids::{NamedSolid, Solids};
use crate::sketch::{Book, Result};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum MeshFormat {
    Obj,
    Glb,
    Stl,
}

#[derive(clap::Args)]
#[command(after_help = "\
Writes one closed solid for each shape, with its foot at height 0. What no option gives is taken
from the tags height, building:levels, roof:shape, roof:angle and roof:height.

Examples:
  skelbook roof house.wkt --shape gabled --pitch 35 --walls 3 --overhang 0.4 -o house.glb
  skelbook roof house.wkt --pitch 70 --profile 2.5:25 -o mansard.obj
  skelbook roof letters.svg --walls 4 --rounded 1 -o letters.stl
  skelbook roof town.osm.pbf --default-walls 6 -o town.glb")]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    shapes: Shapes,
    #[command(flatten)]
    form: Form,
    /// The point of the input that becomes (0, 0) [default: the middle, for map-sized coordinates]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true, value_parser = point)]
    origin: Option<DVec2>,
    /// Where to write; the extension chooses the format [default: OBJ to standard output]
    #[arg(long, short, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format, whatever the extension. GLB always has y up
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<MeshFormat>,
}

fn point(text: &str) -> Result<DVec2, &'static str> {
    let (x, y) = text.split_once(',').ok_or("expected two numbers, as X,Y")?;
    Ok(DVec2::new(finite(x)?, finite(y)?))
}

pub(in crate::cli) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let path = args.output.as_deref().filter(|path| *path != "-");
    let format = format_of(path, args.format, ".obj, .glb or .stl")?.unwrap_or(MeshFormat::Obj);
    match path {
        Some(path) => check_output(path, &args.shapes.file)?,
        None if format != MeshFormat::Obj && io::stdout().is_terminal() => {
            return Err(usage("GLB and STL are binary; name a file with -o"));
        }
        None => {}
    }
    args.form.check().map_err(usage)?;
    let mut batch = Batch::open(book, &args.shapes, Format::Obj)?;
    let mut solids = Vec::new();
    let mut has_heights = false;
    for built in batch.run(|job| build(job, &args.form))? {
        has_heights |= built.has_heights;
        solids.push(built.named);
    }
    if has_heights {
        say("note: the heights of the vertices are left out; every solid stands at 0");
    }

    let solids = Solids::new(solids, &batch.plane(), args.origin)?;
    if args.origin.is_none() && solids.origin != DVec2::ZERO {
        let DVec2 { x, y } = solids.origin;
        say(format_args!(
            "note: the mesh is measured from the origin {x} {y} (`--origin` overrides)"
        ));
    }
    let bytes = match format {
        MeshFormat::Obj => solids.obj(args.shapes.reading.up).into_bytes(),
        MeshFormat::Glb => solids.glb()?,
        MeshFormat::Stl => solids.stl(args.shapes.reading.up)?,
    };
    write(path, &bytes)?;
    Ok(batch.exit_status())
}

struct Built {
    named: NamedSolid,
    has_heights: bool,
}

fn build(job: &Job, form: &Form) -> Result<Built> {
    let mut solid = form.solid(job)?;
    if solid.triangles.is_empty() {
        job.warn("the shape has no area, and so no solid");
    }
    for vertex in &mut solid.vertices {
        *vertex = job.place(vertex.truncate()).extend(vertex.z);
    }
    Ok(Built {
        named: NamedSolid {
            number: job.number,
            name: job.title(),
            properties: job.properties_with(job.record.id().map(|id| ("id", id.into()))),
            solid,
        },
        has_heights: job.record.shape.vertices().any(|at| at.height != 0.0),
    })
}
