//! Writing pictures and tables.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::shot::full_table;
use super::{Cache, Job, Result, Shot, Table, case};
use crate::formats::{failure_at, write_new};
use crate::platform::{IS_BROWSER, browser, timestamp};

/// A file's extension and content.
pub(crate) type Part = (&'static str, Vec<u8>);

/// Makes the folder that `file` is to be in.
pub(crate) fn make_folder_for(file: &Path) -> std::io::Result<()> {
    std::fs::create_dir_all(file.parent().unwrap_or(Path::new(""))).map_err(failure_at(file))
}

/// Writes each part as `folder/<sketch>_<date>_<time>.<extension>`: all of them, or none.
pub(crate) fn save_new(folder: &Path, sketch: &str, parts: &[Part]) -> Result<Vec<PathBuf>> {
    let stem = format!("{sketch}_{}", timestamp());
    if IS_BROWSER {
        let download = |(extension, bytes): &Part| {
            browser::send(&format!("download:{stem}.{extension}"), bytes);
            format!("{stem}.{extension}").into()
        };
        return Ok(parts.iter().map(download).collect());
    }
    std::fs::create_dir_all(folder).map_err(failure_at(folder))?;
    let mut attempt = 0;
    'names: loop {
        attempt += 1;
        let name = |extension| match attempt {
            1 => folder.join(format!("{stem}.{extension}")),
            _ => folder.join(format!("{stem}_{attempt}.{extension}")),
        };
        let mut written = Vec::new();
        for (extension, bytes) in parts {
            let path = name(extension);
            if let Err(error) = write_new(&path, bytes) {
                for own in &written {
                    let _ = std::fs::remove_file(own);
                }
                if error.kind() == ErrorKind::AlreadyExists {
                    continue 'names;
                }
                return Err(failure_at(&path)(error).into());
            }
            written.push(path);
        }
        return Ok(written);
    }
}

impl Shot {
    /// The PNG and the CSV of a case. If the sketch can make no table, the vertices stand in, so
    /// that a shape which breaks a sketch is never lost.
    pub(crate) fn case_parts(&self, job: &Job) -> Result<Vec<Part>> {
        let table = self.state.in_job(job, full_table).ok().or_else(|| {
            let figure = self.state.figure.as_ref()?;
            Some(Table::of_vertices(&figure.shape))
        });
        let png = case::encode(&self.image(), self, table.is_some())?;
        let csv = table.map(|table| ("csv", table.to_csv()));
        Ok([("png", png)].into_iter().chain(csv).collect())
    }

    /// Saves the picture and its table in `folder`, never over an older file.
    pub fn save(&self, cache: &Cache, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let parts = self.case_parts(&Job::new(cache))?;
        save_new(folder.as_ref(), self.state.sketch(), &parts)
    }
}
