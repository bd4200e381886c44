//! Visual regression for the user's own tests.

use std::path::Path;

use super::{Inspect, log_line};
use crate::formats::write_together;
use crate::geo_types::Geometry;
use crate::sketch::check::{Verdict, check_case};
use crate::sketch::save::make_folder_for;
use crate::sketch::{Book, Cache, Job, Result, Source, State};

/// Set this in the environment to accept what has changed.
const UPDATE: &str = "SKELBOOK_UPDATE";

/// Draws named geometries, and holds them against the PNG at `case` and the CSV beside it. Both are
/// made if the PNG is missing, unless the variable `CI` is set. `skelbook CASE.png` opens the case, and its `.new.png` too.
///
/// ```
/// use skelbook::{debug::assert_drawn, geometry::Shape, skeleton::Offsetter};
/// # unsafe { std::env::remove_var("CI") };
/// # let folder = tempfile::tempdir()?;
/// # std::env::set_current_dir(&folder)?;
///
/// let plot = Shape::from_points([(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)]);
/// let inset = Offsetter::new(plot.clone()).offset(1.0)?.shape;
/// assert_drawn("tests/cases/inset.png", [("plot", &plot), ("inset", &inset)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// If the picture or the numbers have changed, or are missing under `CI`, unless `SKELBOOK_UPDATE=1` accepts that. The message
/// says what moved, and names a picture of the difference.
#[track_caller]
pub fn assert_drawn<'a>(
    case: impl AsRef<Path>,
    layers: impl IntoIterator<Item = (&'a str, impl Into<Geometry>)>,
) {
    let case = case.as_ref();
    let lines = layers
        .into_iter()
        .map(|(name, geometry)| log_line(name, geometry.into()) + "\n");
    let update = is_set(UPDATE);
    let name = case.display();
    let verdict = compare(case, lines.collect(), update);
    match verdict.unwrap_or_else(|error| Verdict::Broken(error.to_string())) {
        Verdict::Same | Verdict::Updated(_) => {}
        Verdict::Differs(changes) => panic!(
            "{name} has changed:\n  {}\nSee {}, or accept it with {UPDATE}=1.",
            changes.join("\n  "),
            case.with_extension("diff.png").display()
        ),
        Verdict::Skipped => panic!("{name} is a picture that skelbook did not save"),
        other => panic!("{name}: {}", other.reasons().join("\n")),
    }
}

fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| {
        !["", "0", "false"]
            .iter()
            .any(|no| value.eq_ignore_ascii_case(no))
    })
}

fn compare(case: &Path, log: String, update: bool) -> Result<Verdict> {
    let book = Book::new().sketch(Inspect);
    let source = Source::from_bytes("drawn.log", log.into_bytes())?;
    if case.exists() {
        let renew = |state: &mut State| state.sources = vec![source.clone()];
        return Ok(check_case(&book, case, update, &renew));
    }
    if is_set("CI") && !update {
        return Err(
            "it is missing. Run the test where CI is not set, and commit the picture and its table"
                .into(),
        );
    }
    let mut state = book.state("inspect")?;
    state.set_sources(vec![source]);
    let cache = Cache::new();
    let parts = state.shoot(&cache).ok()?.case_parts(&Job::new(&cache))?;
    let paths = [case.to_owned(), case.with_extension("csv")];
    make_folder_for(case)?;
    let files = (paths.iter().zip(&parts)).map(|(path, (_, bytes))| (&**path, &**bytes));
    write_together(&Vec::from_iter(files))?;
    Ok(Verdict::Same)
}
