//! One mitred inset, from the input to the result, beside the libraries that offset and then unite.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use clipper2::{EndType, JoinType, Paths, PointScaler};
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};
use skelbook_core::geometry::{Ring, Shape, repair};
use skelbook_core::skeleton::{Offsetter, Options};

use crate::measure::race;
use crate::{COASTLINE, Fallible, build, read_all, readable, repository};

const SHARES: [f64; 5] = [0.0001, 0.001, 0.01, 0.1, 0.5];

/// A peer that has taken this many times as long as skelbook is left out at greater distances.
const HOPELESS: f64 = 8.0;

const MITRE_LIMIT: f64 = 1000.0;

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

    fn skelbook(&self, distance: f64) {
        let options = Options::default().with_reach(Some(distance));
        let offset = Offsetter::with_options(self.shape.clone(), options).offset(distance);
        black_box(offset.expect("an offset"));
    }

    fn clipper(&self, distance: f64) {
        // The binding scales the limit as if it were a length.
        let limit = Fine::descale(MITRE_LIMIT);
        black_box(
            self.paths
                .inflate(-distance, JoinType::Miter, EndType::Polygon, limit),
        );
    }

    fn i_overlay(&self, distance: f64) {
        let style = OutlineStyle::new(-distance).line_join(LineJoin::Miter(0.0));
        black_box(self.rings.outline(&style));
    }
}

/// GEOS's time for all the shapes of the file, by way of shapely.
fn geos(path: &Path, distances: impl Iterator<Item = f64>) -> Fallible<f64> {
    let output = Command::new("python3")
        .args(["-c", include_str!("geos.py")])
        .arg(path)
        .args(
            [MITRE_LIMIT]
                .into_iter()
                .chain(distances)
                .map(|number| number.to_string()),
        )
        .output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().parse()?)
}

pub fn table(folder: &Path) -> Fallible {
    println!(
        "\n| Input | Share of the greatest distance | skelbook | GEOS | Clipper2 | i_overlay | skelbook ÷ fastest peer |"
    );
    println!("|---|---|---|---|---|---|---|");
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
        let mut is_out = [false; 3];
        for share in SHARES {
            let all = |offset: fn(&Case, f64), is_out: bool| {
                for case in cases.iter().filter(|_| !is_out) {
                    offset(case, share * case.greatest);
                }
            };
            let [ours, clipper, overlay] = race([
                &|| all(Case::skelbook, false),
                &|| all(Case::clipper, is_out[1]),
                &|| all(Case::i_overlay, is_out[2]),
            ]);
            let distances = cases.iter().map(|case| share * case.greatest);
            let geos = if is_out[0] {
                0.0
            } else {
                geos(&path, distances)?
            };
            let each = |seconds: f64| readable(seconds / cases.len() as f64);
            print!("| {name} | {share} | {} |", each(ours));
            let mut fastest = None::<f64>;
            for (seconds, is_out) in [geos, clipper, overlay].into_iter().zip(&mut is_out) {
                if *is_out {
                    print!(" |");
                    continue;
                }
                print!(" {} |", each(seconds));
                fastest = Some(fastest.map_or(seconds, |least| least.min(seconds)));
                *is_out = seconds > 0.1 && seconds > HOPELESS * ours;
            }
            println!(
                " {} |",
                fastest.map_or(String::new(), |least| format!("{:.2}", ours / least))
            );
        }
    }
    Ok(())
}
