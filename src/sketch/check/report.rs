//! One page with the old, new and difference pictures of every failure.

use std::path::{Path, PathBuf};

use super::{DIFFERENCE, NEW_PICTURE, Verdict, beside};
use crate::formats::{escape_xml, write_atomic};
use crate::sketch::Result;

const FILE_NAME: &str = "check-report.html";

const HEAD: &str = r#"<!doctype html>
<html lang="en"><meta charset="utf-8"><title>skelbook check</title>
<style>
body { background: #1c1d21; color: #dcdee3; font: 15px/1.5 system-ui, sans-serif; margin: 2em }
h2 { font-size: 1.1em; margin: 2em 0 0 }
div { display: grid; grid-template-columns: repeat(3, 1fr); gap: 1em }
figure { margin: 0 } figcaption { color: #979ba6 }
img { max-width: 100%; border: 1px solid #34363d }
</style>
<h1>Cases that fail</h1>
"#;

/// A relative URL, which no file name can turn into a script or another site.
fn url(path: &Path) -> String {
    let mut url = String::from(".");
    for part in path {
        url.push('/');
        for &byte in part.as_encoded_bytes() {
            match byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
                true => url.push(byte.into()),
                false => url += &format!("%{byte:02X}"),
            }
        }
    }
    url
}

fn section(case: &Path, verdict: &Verdict) -> String {
    let mut html = format!("<h2>{}</h2>\n<ul>", escape_xml(&case.to_string_lossy()));
    for reason in &verdict.reasons() {
        html += &format!("<li>{}</li>", escape_xml(reason));
    }
    html += "</ul>\n<div>\n";
    let difference = beside(case, DIFFERENCE);
    let pictures = [
        ("Old", case.to_owned()),
        ("New", beside(case, NEW_PICTURE)),
        ("Difference: pink is gone, green is new", difference),
    ];
    let has_pictures = matches!(verdict, Verdict::Differs(_));
    for (caption, path) in pictures.iter().filter(|_| has_pictures) {
        let url = url(path);
        html += &format!(
            "<figure><figcaption>{caption}</figcaption>\
             <a href=\"{url}\"><img src=\"{url}\" alt=\"{caption}\"></a></figure>\n"
        );
    }
    html + "</div>\n"
}

/// Writes the page into `folder` and gives its path; with no failure, removes the last one.
pub(crate) fn write_report(folder: &Path, cases: &[(PathBuf, Verdict)]) -> Result<Option<PathBuf>> {
    let mut sections = String::new();
    for (path, verdict) in cases.iter().filter(|(_, verdict)| verdict.is_failure()) {
        sections += &section(path.strip_prefix(folder).unwrap_or(path), verdict);
    }
    let path = folder.join(FILE_NAME);
    if sections.is_empty() {
        let _ = std::fs::remove_file(path);
        return Ok(None);
    }
    write_atomic(&path, format!("{HEAD}{sections}</html>\n"))?;
    Ok(Some(path))
}
