//! `skelbook render`

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::destination::spare_input;
use super::setup::Setup;
use super::values::finite;
use super::{exit_status, say, usage};
use crate::debug::{Compare, onset};
use crate::formats::{Output, write_through_links};
use crate::scene::Animation;
use crate::sketch::case::{self, DENSITIES, has_extension};

use crate::sketch::save::make_folder_for;
use crate::sketch::{Book, Cache, Result, Shot, State};

const DEFAULT_FRAMES: u32 = 48;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  skelbook render shrink --input coast.wkt --distance 0.05 -o coast.svg
  skelbook render shrink --size 480x360 --csv -o saved/baseline/shrink.png
  skelbook render shrink --sweep -30:120 --frames 60 -o sweep.gif
  skelbook render city --camera yaw=40,pitch=12,span=300 -o low.png
  skelbook render saved/shot.png --density 3 -o print.png")]
pub(super) struct Args {
    /// A sketch, a file or sample, or a PNG that skelbook saved
    #[arg(value_name = "SKETCH")]
    target: PathBuf,
    #[command(flatten)]
    setup: Setup,
    /// Where to write: .png, .svg, .csv, or .gif for a sweep
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// The picture's size in pixels [default: 800x800]
    #[arg(long, value_name = "WxH", value_parser = size)]
    size: Option<(u32, u32)>,
    /// Device pixels along each pixel, as on a high-DPI screen [default: 1]
    #[arg(long, value_name = "N")]
    density: Option<f64>,
    /// Aim the camera: x, y and z of what it looks at, the span that the picture's height covers
    /// there, and yaw and pitch in degrees. What is not given stays as it was
    #[arg(long, value_name = "KEY=NUMBER,...", value_delimiter = ',', value_parser = aim)]
    camera: Vec<(String, f64)>,
    /// Also write the table beside a PNG, so that `check` compares its numbers too
    #[arg(long)]
    csv: bool,
    /// Sweep the distance into a GIF or numbered files [default: the sketch's whole range]
    #[arg(long, value_name = "FROM:TO", value_parser = span, allow_hyphen_values = true)]
    sweep: Option<(f64, f64)>,
    /// The number of frames in a sweep [default: 48]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(2..=10_000))]
    frames: Option<u32>,
    /// Frames a second in a GIF
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u16).range(1..=50))]
    fps: u16,
}

pub(super) fn size(text: &str) -> Result<(u32, u32), &'static str> {
    let sides = text.split_once(['x', 'X', '×']);
    (sides.and_then(|(width, height)| width.parse().ok().zip(height.parse().ok())))
        .ok_or("expected a width and a height, such as 800x600")
}

fn aim(text: &str) -> Result<(String, f64), &'static str> {
    let pair = text.split_once('=');
    (pair.and_then(|(key, value)| Some((key.trim().to_lowercase(), finite(value.trim()).ok()?))))
        .ok_or("expected KEY=NUMBER, such as yaw=30,pitch=10")
}

fn span(text: &str) -> Result<(f64, f64), &'static str> {
    let ends = text.split_once(':').or(text.split_once(".."));
    (ends.and_then(|(from, to)| finite(from).ok().zip(finite(to).ok())))
        .ok_or("expected two distances, such as -10:40")
}

pub(super) fn run(book: &Book, args: Args) -> Result<ExitCode> {
    let is = |extension: &str| has_extension(&args.output, extension);
    if !["png", "svg", "csv", "gif"].into_iter().any(is) {
        let output = args.output.display();
        return Err(usage(format!(
            "{output}: expected .png, .svg, .csv or .gif"
        )));
    }
    if args.csv && !is("png") {
        return Err(usage("--csv goes with a .png output"));
    }
    let opened = args.setup.open(book, Some(&args.target))?;
    let mut state = opened.state;
    state.density = args.density.unwrap_or(state.density);
    if !DENSITIES.contains(&state.density) {
        let (least, most) = DENSITIES.into_inner();
        return Err(usage(format!("--density must be from {least} to {most}")));
    }
    let (width, height) = args.size.unwrap_or(state.size.into());
    state.set_size(width, height).map_err(usage)?;

    // Several polygon files become one shape, which does not remember them.
    let mut inputs = args.setup.input.clone();
    inputs.extend(args.setup.result.clone());
    if !has_extension(&args.target, "png") {
        inputs.push(args.target.clone());
    }
    let read = (state.opened().iter()).filter_map(|source| source.path.clone());
    let inputs = &Vec::from_iter(read.chain(inputs));
    let cache = Cache::new();
    if !args.camera.is_empty() {
        let mut camera = state.with_frame(&cache, |_, frame| Ok(frame.view().camera()))?;
        for (key, value) in &args.camera {
            (camera.set(key, *value)).map_err(|cause| usage(format!("--camera: {cause}")))?;
        }
        state.set_camera(camera);
    }
    if args.sweep.is_some() || args.frames.is_some() || is("gif") {
        sweep(state, cache, &args, inputs)?;
    } else {
        let shot = state.shoot(&cache).ok()?;
        write(&shot, &cache, &args.output, args.csv, inputs)?;
        tell_findings(&shot, &cache)?;
    }
    Ok(exit_status(opened.faults.is_empty()))
}

fn replace(files: &[Output], inputs: &[PathBuf]) -> Result<()> {
    for &(path, _) in files {
        for input in inputs {
            spare_input(path, input)?;
        }
        make_folder_for(path)?;
    }
    Ok(write_through_links(files)?)
}

/// Says what the sketch found wrong.
fn tell_findings(shot: &Shot, cache: &Cache) -> Result<()> {
    const MOST_TOLD: usize = 20;
    let findings = &shot.scene.findings;
    for finding in findings.iter().take(MOST_TOLD) {
        say(&finding.text);
    }
    if let more @ 1.. = findings.len().saturating_sub(MOST_TOLD) {
        say(format_args!("and {more} more"));
    }
    tell_onset(shot, cache)
}

/// Says after which event a program's wrong shape begins.
pub(super) fn tell_onset(shot: &Shot, cache: &Cache) -> Result<()> {
    let has_place = shot.scene.findings.iter().any(|it| it.place.is_some());
    if has_place
        && shot.state.entry.is::<Compare>()
        && let Some(onset) = shot.state.with_frame(cache, |_, frame| onset(frame))?
    {
        say(format_args!("It is {onset}."));
    }
    Ok(())
}

fn write(
    shot: &Shot,
    cache: &Cache,
    path: &Path,
    with_table: bool,
    inputs: &[PathBuf],
) -> Result<()> {
    let table = || Ok::<_, crate::sketch::Error>(shot.state.table(cache)?.to_csv());
    let bytes = match () {
        () if has_extension(path, "csv") => table()?,
        () if has_extension(path, "svg") => shot.svg()?.into_bytes(),
        () => case::encode(&shot.image(), shot, with_table)?,
    };
    let csv = path.with_extension("csv");
    match with_table {
        true => replace(&[(&csv, &table()?), (path, &bytes)], inputs),
        false => replace(&[(path, &bytes)], inputs),
    }
}

fn sweep(mut state: State, cache: Cache, args: &Args, inputs: &[PathBuf]) -> Result<()> {
    let scrub = state.shoot(&cache).ok()?.scrub;
    let (from, to) = args.sweep.unwrap_or(scrub.range.into());
    // One camera serves every frame: the one that fits the subject at its largest.
    state.set_distance(from.min(to))?;
    let mut state = state.shoot(&cache).ok()?.state;

    let count = args.frames.unwrap_or(DEFAULT_FRAMES);
    let mut animation = has_extension(&args.output, "gif")
        .then(|| Animation::new(state.view().device_size(), args.fps))
        .transpose()?;
    for index in 0..count {
        let share = f64::from(index) / f64::from(count - 1);
        state.set_distance(from * (1.0 - share) + to * share)?;
        let shot = state.shoot(&cache).ok()?;
        let path = numbered(&args.output, index);
        match &mut animation {
            Some(animation) => animation.push(&shot.image())?,
            None => write(&shot, &cache, &path, args.csv, inputs)?,
        }
    }
    if let Some(animation) = animation {
        replace(&[(&args.output, &animation.finish()?)], inputs)?;
    }
    Ok(())
}

fn numbered(path: &Path, index: u32) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("_{index:04}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}
