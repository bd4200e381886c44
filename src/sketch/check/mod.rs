//! Visual regression: draw each saved case again and compare.

mod junit;
mod numbers;
pub(crate) mod pixels;
mod report;

use std::path::{Path, PathBuf};

use super::case::{self, has_extension};
use super::{Book, Cache, Result, State};
use crate::formats::{Input, Output, write_together};
use crate::scene::Image;

pub(crate) use junit::junit_xml;
pub(crate) use report::write_report;

/// What a failure leaves beside its case, in place of the extension.
pub(crate) const NEW_PICTURE: &str = "new.png";
pub(crate) const DIFFERENCE: &str = "diff.png";
const NEW_TABLE: &str = "new.csv";

#[derive(Debug, PartialEq)]
pub(crate) enum Verdict {
    Same,
    /// A picture with no state.
    Skipped,
    /// A case with no answer, where only answers count.
    Unjudged,
    /// What is wrong with its answer.
    Wrong(String),
    /// What moved.
    Differs(Vec<String>),
    /// What moved, now accepted.
    Updated(Vec<String>),
    /// Why it could not be read or drawn.
    Broken(String),
}

impl Verdict {
    pub fn is_failure(&self) -> bool {
        matches!(self, Self::Differs(_) | Self::Broken(_) | Self::Wrong(_))
    }

    pub fn reasons(&self) -> Vec<String> {
        match self {
            Self::Same => Vec::new(),
            Self::Skipped => vec!["it holds no state".into()],
            Self::Differs(changes) | Self::Updated(changes) => changes.clone(),
            Self::Broken(why) => vec![why.clone()],
            Self::Wrong(fault) => fault.lines().map(String::from).collect(),
            Self::Unjudged => vec!["it has no answer to judge".into()],
        }
    }
}

/// Every PNG under `folder` but for the leavings of a failure, in order. Links to folders are not
/// followed, so that nothing is written outside it.
pub(crate) fn pictures(folder: &Path) -> Result<Vec<PathBuf>> {
    let unreadable = |error| format!("{}: {error}", folder.display());
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (path, name) = (entry.path(), entry.file_name());
        let is_leaving = |ending| name.to_string_lossy().ends_with(&format!(".{ending}"));
        if entry.file_type().map_err(unreadable)?.is_dir() {
            found.extend(pictures(&path)?);
        } else if has_extension(&path, "png") && !is_leaving(NEW_PICTURE) && !is_leaving(DIFFERENCE)
        {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

/// `renew` puts what is to be tested in place of what the case holds: a program, or new geometry.
pub(crate) fn check_case(
    book: &Book,
    path: &Path,
    update: bool,
    renew: &dyn Fn(&mut State),
) -> Verdict {
    compare(book, path, update, renew).unwrap_or_else(|error| Verdict::Broken(error.to_string()))
}

/// `path` with another ending. For `..png`, `with_extension` would give the folder above.
pub(crate) fn beside(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!(".{ending}"));
    path.with_file_name(name)
}

fn read(path: &Path) -> Result<Input> {
    if !path.exists() {
        return Err(format!("{} is missing", path.display()).into());
    }
    Ok(Input::open_plain(path)?)
}

fn compare(book: &Book, path: &Path, update: bool, renew: &dyn Fn(&mut State)) -> Result<Verdict> {
    let png = read(path)?;
    let Some(mut case) = case::decode(book, png.bytes(), path)? else {
        return Ok(Verdict::Skipped);
    };
    renew(&mut case.opened.state);
    let old = Image::from_png(png.bytes())?;
    let cache = Cache::new();
    let shot = case.opened.state.shoot(&cache).ok()?;
    let new = shot.image();
    let mut changes: Vec<String> = pixels::change(&old, &new).into_iter().collect();

    let table_path = beside(path, "csv");
    let mut table = None;
    if case.has_table || table_path.exists() {
        let whole = shot.state.table(&cache)?;
        let old = read(&table_path);
        // A table from before they held the offset is checked by the columns that it has.
        let new = match &old {
            Ok(old) if !numbers::holds_offset(old.bytes()) => {
                whole.clone().without_offset().to_csv()
            }
            _ => whole.to_csv(),
        };
        match old {
            // A picture saved alone may have its input beside it, under the same name.
            Ok(old) if !case.has_table && !numbers::same_columns(old.bytes(), &new) => {}
            old => {
                let compared = old.and_then(|old| numbers::changes(old.bytes(), &new));
                changes.extend(compared.unwrap_or_else(|error| vec![error.to_string()]));
                table = Some(whole.to_csv());
            }
        }
    }

    let leavings = [NEW_PICTURE, DIFFERENCE, NEW_TABLE].map(|ending| beside(path, ending));
    for leaving in &leavings {
        let _ = std::fs::remove_file(leaving);
    }
    if changes.is_empty() {
        return Ok(Verdict::Same);
    }
    changes.extend(case.opened.warnings);
    let png = case::encode(&new, &shot, table.is_some())?;
    let write = |table_path: &Path, pictures: &[Output]| {
        let table = table.as_deref().map(|table| (table_path, table));
        write_together(&[table.as_slice(), pictures].concat())
    };
    if update {
        write(&table_path, &[(path, &png)])?;
        return Ok(Verdict::Updated(changes));
    }
    let [new_png, diff_png, new_table] = leavings;
    let difference = pixels::difference(&old, &new).to_png()?;
    write(&new_table, &[(&new_png, &png), (&diff_png, &difference)])?;
    Ok(Verdict::Differs(changes))
}
