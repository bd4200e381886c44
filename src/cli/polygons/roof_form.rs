//! The form of one shape's solid, from the options of `roof` and from the shape's tags.

use clap::ValueEnum;
use skelbook_core::internal::{KINK, weigh_as_pyramid};

use super::batch::Job;
use crate::cli::values::{finite, length};
use crate::formats::roof_tags::{RoofTags, STOREY};
use crate::skeleton::{Options, Side, Skeleton, SkeletonError, Solid, SolidOptions};
use crate::sketch::Result;

const UPRIGHT: f64 = 90.0;
const STEEPEST: f64 = 89.9;

/// A mansard rises at this pitch over this share of the way to its ridge.
const MANSARD_PITCH: f64 = 70.0;
const MANSARD_RUN: f64 = 0.25;

/// The pitch of its upper slope, as a share of the lower one's.
const MANSARD_EASING: f64 = 0.4;

/// A roof of unknown pitch takes at most this share of a building's height.
const MOST_ROOF: f64 = 0.5;

/// It is made at most this many times as tall to fill the room over the storeys, which may be tall too.
const MOST_STRETCH: f64 = 2.0;

/// The values of `roof:shape` that a skeleton can build.
#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
enum RoofShape {
    /// Every edge slopes
    #[default]
    Hipped,
    /// Every edge slopes up to one apex
    #[value(alias = "cone")]
    Pyramidal,
    /// The ends of the wings are upright
    Gabled,
    /// Only the walls
    Flat,
    /// Steep below and shallow above
    Mansard,
    /// A mansard with gables
    Gambrel,
    /// Rounded all over
    Dome,
    /// Rounded, with gables
    Round,
}

#[derive(clap::Args)]
pub(super) struct Form {
    /// The slope over edges of weight 1, or one for each edge, where 90 is a gable [default: 45]
    #[arg(long, value_name = "DEGREES[,...]", value_delimiter = ',', allow_negative_numbers = true, value_parser = pitch)]
    pitch: Vec<f64>,
    /// Further slopes: from each height above the eaves, another pitch
    #[arg(long, value_name = "H:DEGREES[,...]", value_delimiter = ',', value_parser = bend)]
    profile: Vec<(f64, f64)>,
    /// A rounded bevel of this radius, with a flat top
    #[arg(long, value_name = "RADIUS", conflicts_with_all = ["pitch", "profile"], allow_negative_numbers = true, value_parser = length)]
    rounded: Option<f64>,
    /// The kind of roof, as in OpenStreetMap's roof:shape [default: hipped]
    #[arg(long, value_enum, ignore_case = true)]
    shape: Option<RoofShape>,
    /// Cut the roof off flat at this height above the eaves
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = length)]
    max_height: Option<f64>,
    /// The height of the walls under the eaves [default: 0]
    #[arg(long, value_name = "H", allow_negative_numbers = true, value_parser = length)]
    walls: Option<f64>,
    /// The same, but only for shapes whose tags give no height
    #[arg(long, value_name = "H", conflicts_with = "walls", allow_negative_numbers = true, value_parser = length)]
    default_walls: Option<f64>,
    /// How far the eaves reach past the walls
    #[arg(long, value_name = "D", default_value_t = 0.0, allow_negative_numbers = true, value_parser = length)]
    overhang: f64,
}

fn pitch(text: &str) -> Result<f64, &'static str> {
    let is_good = |&pitch: &f64| (0.0..=STEEPEST).contains(&pitch) || pitch == UPRIGHT;
    let pitch = finite(text).ok().filter(is_good);
    pitch.ok_or("expected 0 to 89.9 degrees, or 90 for a gable")
}

fn bend(text: &str) -> Result<(f64, f64), &'static str> {
    let parts = text.split_once(':');
    let bend = parts.and_then(|(height, angle)| length(height).ok().zip(pitch(angle).ok()));
    let bend = bend.filter(|&(height, pitch)| height > 0.0 && pitch != UPRIGHT);
    bend.ok_or("expected a height above 0 and a pitch from 0 to 89.9, as 2.5:25")
}

fn slope(pitch: f64) -> f64 {
    libm::tan(pitch.to_radians())
}

impl Form {
    /// Refuses what no shape could be built with.
    pub fn check(&self) -> Result<(), &'static str> {
        if !self.profile.is_sorted_by(|low, high| low.0 < high.0) {
            Err("the heights in --profile must rise")
        } else if self.pitch.len() > 1 && self.pitch.contains(&0.0) {
            Err("an edge cannot have pitch 0, as it would cover the whole shape at once")
        } else if self.pitch == [UPRIGHT] {
            Err("a roof at 90 degrees never closes; for a prism use `--shape flat --walls H`")
        } else if self.rounded == Some(0.0) {
            Err("the radius of --rounded must be above 0")
        } else {
            Ok(())
        }
    }

    pub fn solid(&self, job: &Job) -> Result<Solid> {
        let shape_named = |name: &str| RoofShape::from_str(name, true).ok();
        let mut warnings = Vec::new();
        let mut tags = RoofTags::of(&job.record.properties, shape_named, &mut warnings);
        warnings.into_iter().for_each(|warning| job.warn(warning));
        tags.pitch = self.first_pitch().or(tags.pitch);
        tags.shape = self.shape.or(tags.shape);
        let skeleton = self.skeleton(job, tags.shape.unwrap_or_default())?;
        let mut options = self.roof(&tags, skeleton.max_distance() + self.overhang);
        if self.walls.is_some() {
            tags.height = None;
        }
        let mut rise = 0.0;
        if options.pitch > 0.0 && options.max_height != Some(0.0) {
            rise = self.fit(&mut options, &tags, &skeleton)?;
        }
        let guessed = tags.walls.or(self.default_walls).unwrap_or(0.0);
        options.walls = match (self.walls, tags.height) {
            (Some(walls), _) => walls,
            (_, Some(height)) if rise > height => {
                job.warn("the roof alone is taller than the building, and is cut off");
                options.max_height = Some(height);
                0.0
            }
            (_, Some(height)) => height - rise,
            _ if guessed == 0.0 && tags.shape == Some(RoofShape::Flat) => STOREY,
            _ => guessed,
        };
        Ok(skeleton.solid(&options)?)
    }

    /// The pitch that an edge of weight 1 has.
    fn first_pitch(&self) -> Option<f64> {
        self.pitch.iter().copied().find(|&pitch| pitch != UPRIGHT)
    }

    /// The skeleton of the shape, with the weights that give each edge its pitch.
    fn skeleton(&self, job: &Job, kind: RoofShape) -> Result<Skeleton> {
        if kind == RoofShape::Pyramidal && self.pitch.len() <= 1 {
            let mut shape = job.offsetter.offset(0.0)?.shape;
            if !weigh_as_pyramid(&mut shape, self.overhang) {
                job.warn(
                    "no point is in sight of every wall, so the roof is hipped and has no apex",
                );
            }
            return Ok(Skeleton::build(&shape, Side::Inward, &Options::default())?);
        }
        let mut shape = job.offsetter.shape().clone();
        if self.pitch.len() > 1 {
            let edges = shape.vertex_count();
            let pitches = self.pitch.len();
            if pitches != edges {
                let message = format!("the shape has {edges} edges, but --pitch lists {pitches}");
                return Err(message.into());
            }
            for (vertex, &pitch) in shape.vertices_mut().zip(&self.pitch) {
                vertex.weight = match self.first_pitch() {
                    Some(first) if pitch != UPRIGHT => slope(first) / slope(pitch),
                    _ => 0.0,
                };
            }
        }
        let options = job.offsetter.options();
        let mut skeleton = Skeleton::build(&shape, Side::Inward, options)?;
        if matches!(
            kind,
            RoofShape::Gabled | RoofShape::Gambrel | RoofShape::Round
        ) {
            let ends = skeleton.hip_ends();
            if ends.is_empty() {
                job.warn("no wall ends a wing, so the roof has no gables");
            }
            for (vertex, edge) in shape.vertices_mut().zip(0..) {
                if ends.binary_search(&edge).is_ok() {
                    vertex.weight = 0.0;
                }
            }
            // A slope that comes in line with a gable must not overrun it, however the walls are rounded.
            let stepped = options
                .clone()
                .with_step_angle(options.step_angle.max(KINK));
            skeleton = Skeleton::build(&shape, Side::Inward, &stepped)?;
        }
        job.warn_of_overruns_within(&skeleton, skeleton.max_distance());
        Ok(skeleton)
    }

    /// The roof without its walls. `run` is the way from the eaves to the ridge.
    fn roof(&self, tags: &RoofTags<RoofShape>, run: f64) -> SolidOptions {
        let mut options = SolidOptions::default();
        options.pitch = tags.pitch.unwrap_or(options.pitch);
        options.bends = self.profile.clone();
        options.max_height = self.max_height;
        options.overhang = self.overhang;
        if let Some(radius) = self.rounded {
            return options.rounded(radius);
        }
        match tags.shape.unwrap_or_default() {
            RoofShape::Flat => options.pitch = 0.0,
            _ if !self.profile.is_empty() || options.pitch == 0.0 || run == 0.0 => {}
            RoofShape::Mansard | RoofShape::Gambrel => {
                options.pitch = tags.pitch.unwrap_or(MANSARD_PITCH);
                let height = MANSARD_RUN * run * slope(options.pitch);
                options.bends = vec![(height, MANSARD_EASING * options.pitch)];
            }
            RoofShape::Dome | RoofShape::Round => return options.rounded(run),
            RoofShape::Hipped | RoofShape::Pyramidal | RoofShape::Gabled => {}
        }
        options
    }

    /// Stretches a roof of unknown pitch to the height that the tags leave for it. Returns how far
    /// it rises, if the tags make that matter.
    fn fit(
        &self,
        options: &mut SolidOptions,
        tags: &RoofTags<RoofShape>,
        skeleton: &Skeleton,
    ) -> Result<f64, SkeletonError> {
        if tags.height.or(tags.roof_height).is_none() {
            return Ok(0.0);
        }
        let rise = skeleton.solid(options)?.height();
        let is_stated = tags.pitch.or(self.rounded).or(self.max_height).is_some();
        if is_stated || !self.profile.is_empty() || rise == 0.0 {
            return Ok(rise);
        }
        let over_storeys = tags.height.zip(tags.walls).map(|(all, walls)| all - walls);
        let modest = tags.height.map_or(rise, |all| rise.min(MOST_ROOF * all));
        let room = over_storeys.filter(|&room| room > 0.0 && room <= MOST_STRETCH * rise);
        let wanted = tags.roof_height.or(room).unwrap_or(modest);
        let factor = wanted / rise;
        let stretched = |pitch: f64| libm::atan(slope(pitch) * factor).to_degrees().min(STEEPEST);
        options.pitch = stretched(options.pitch);
        if factor == 0.0 {
            options.bends.clear();
        }
        for (height, pitch) in &mut options.bends {
            *height *= factor;
            *pitch = stretched(*pitch);
        }
        Ok(wanted)
    }
}
