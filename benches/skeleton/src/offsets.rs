//! One offset, from the input to the result, beside the libraries that offset and then unite.

use std::cell::RefCell;
use std::f64::consts::FRAC_PI_2;
use std::hint::black_box;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};

use clipper2::{EndType, JoinType, Paths, PointScaler};
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use skelbook_core::geometry::{Ring, Shape, repair};
use skelbook_core::internal::offset_once;
use skelbook_core::skeleton::{Join, Offsetter, Options, Side};

use crate::measure::{mean_seconds, race_timers};
use crate::{COASTLINE, Fallible, build, read_all, readable, repository};

const SHARES: [f64; 5] = [0.0001, 0.001, 0.01, 0.1, 0.5];

/// A peer that has taken this many times as long as skelbook is left out at greater distances.
const HOPELESS: f64 = 8.0;

const MITRE_LIMIT: f64 = 1000.0;

/// Clipper2's binding always draws arcs to this share of the distance, so the others do too.
const ARC_TOLERANCE: f64 = 0.002;

/// The angle of each piece of an arc.
fn arc_step() -> f64 {
    2.0 * (1.0 - ARC_TOLERANCE).acos()
}

/// Clipper2 works in integers. This keeps about as many digits as i_overlay's own scaling does.
#[derive(Clone, Copy, Default, PartialEq, Hash)]
struct Fine;

impl PointScaler for Fine {
    const MULTIPLIER: f64 = 1e7;
}

/// One shape as each library takes it.
struct Case {
    shape: Shape,
    rings: Vec<Vec<[f64; 2]>>,
    paths: Paths<Fine>,
    greatest: f64,
}

impl Case {
    fn new(shape: Shape) -> Fallible<Self> {
        // The peers need outlines to run anticlockwise.
        let (wound, _) = repair(&shape)?.outline.to_shape();
        let points = |ring: &Ring| ring.points().map(|point| point.to_array()).collect();
        let rings: Vec<Vec<[f64; 2]>> = wound.rings().map(points).collect();
        Ok(Self {
            greatest: build(&shape).max_distance(),
            paths: rings.clone().into(),
            rings,
            shape,
        })
    }

    fn skelbook(&self, distance: f64, join: Join) {
        let options = Options::default()
            .with_join(join)
            .with_arc_tolerance(ARC_TOLERANCE)
            .with_reach(Some(distance.abs()));
        let offsetter = Offsetter::with_options(self.shape.clone(), options);
        black_box(offset_once(&offsetter, distance).expect("an offset"));
    }

    fn clipper(&self, distance: f64, join: Join) {
        let join = match join {
            Join::Round => JoinType::Round,
            _ => JoinType::Miter,
        };
        // The binding scales the limit as if it were a length.
        let limit = Fine::descale(MITRE_LIMIT);
        black_box(self.paths.inflate(-distance, join, EndType::Polygon, limit));
    }

    fn i_overlay(&self, distance: f64, join: Join) {
        let style = OutlineStyle::new(-distance).line_join(match join {
            Join::Round => LineJoin::Round(arc_step()),
            _ => LineJoin::Miter(0.0),
        });
        black_box(self.rings.outline(&style));
    }
}

/// GEOS in a Python process of its own, which holds the shapes of one file.
struct Geos(RefCell<(ChildStdin, BufReader<ChildStdout>)>);

impl Geos {
    fn open(path: &Path) -> Fallible<Self> {
        let quarter_steps = (FRAC_PI_2 / arc_step()).ceil();
        let mut python = Command::new("python3")
            .args(["-c", include_str!("geos.py")])
            .arg(path)
            .args([MITRE_LIMIT, quarter_steps].map(|number| number.to_string()))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let pipes = python.stdin.take().zip(python.stdout.take());
        let (questions, answers) = pipes.ok_or("Python has no pipes")?;
        Ok(Self((questions, BufReader::new(answers)).into()))
    }

    /// The mean processor time of offsetting each shape by its distance, `repeats` times over.
    fn seconds(&self, distances: &str, join: Join, repeats: u32) -> Fallible<f64> {
        let (questions, answers) = &mut *self.0.borrow_mut();
        writeln!(questions, "{} {repeats} {distances}", join.name())?;
        let answer = answers.lines().next().ok_or("Python has ended")??;
        Ok(answer.parse()?)
    }
}

pub fn table(folder: &Path) -> Fallible {
    println!(
        "\n| Input | Offset | Share of the greatest distance | skelbook | GEOS | Clipper2 | i_overlay | skelbook ÷ fastest peer |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    for (name, path) in [
        (
            "footprints",
            repository().join("sketches/samples/helsinki-footprints.wkt"),
        ),
        ("Louisiana", folder.join("geo-louisiana.wkt")),
        ("Afro-Eurasia", folder.join(COASTLINE)),
    ] {
        let cases: Vec<Case> = read_all(&path)?
            .into_iter()
            .map(Case::new)
            .collect::<Fallible<_>>()?;
        let geos = Geos::open(&path)?;
        for join in [Join::Mitre, Join::Round] {
            for side in [Side::Inward, Side::Outward] {
                let label = format!("{side:?}, {}", join.name()).to_lowercase();
                rows(&format!("{name} | {label}"), &cases, &geos, side, join);
            }
        }
    }
    Ok(())
}

fn rows(label: &str, cases: &[Case], geos: &Geos, side: Side, join: Join) {
    let mut is_out = [false; 3];
    for share in SHARES {
        let distance = |case: &Case| side.sign() * share * case.greatest;
        let distances = Vec::from_iter(cases.iter().map(|case| distance(case).to_string()));
        let distances = distances.join(" ");
        let all = |offset: fn(&Case, f64, Join), repeats| {
            let each = |case| offset(case, distance(case), join);
            mean_seconds(&|| cases.iter().for_each(each), repeats)
        };
        let peer = |index: usize, repeats| match index {
            _ if is_out[index] => f64::INFINITY,
            0 => (geos.seconds(&distances, join, repeats)).expect("an answer from GEOS"),
            1 => all(Case::clipper, repeats),
            _ => all(Case::i_overlay, repeats),
        };
        let [ours, peers @ ..] = race_timers([
            &|repeats| all(Case::skelbook, repeats),
            &|repeats| peer(0, repeats),
            &|repeats| peer(1, repeats),
            &|repeats| peer(2, repeats),
        ]);
        let cell = |seconds: f64| match seconds {
            f64::INFINITY => String::new(),
            _ => readable(seconds / cases.len() as f64),
        };
        let ratio = match peers.into_iter().fold(f64::INFINITY, f64::min) {
            f64::INFINITY => String::new(),
            fastest => format!("{:.2}", ours / fastest),
        };
        let columns = peers.map(cell).join(" | ");
        println!(
            "| {label} | {share} | {} | {columns} | {ratio} |",
            cell(ours)
        );
        is_out = peers.map(|seconds| seconds > 0.1 && seconds > HOPELESS * ours);
    }
}
