//! The outcome of a check as JUnit XML, which CI systems show as a list of tests.

use std::path::PathBuf;

use super::Verdict;
use crate::formats::escape_xml;

pub(crate) fn junit_xml(cases: &[(PathBuf, Verdict)]) -> String {
    let mut body = String::new();
    let [mut failures, mut errors, mut skipped] = [0; 3];
    for (path, verdict) in cases {
        let reasons = verdict.reasons();
        let element = |tag: &str, count: &mut usize| {
            *count += 1;
            let message = escape_xml(reasons.first().map_or("", String::as_str));
            let text = escape_xml(&reasons.join("\n"));
            format!("<{tag} message=\"{message}\">{text}</{tag}>")
        };
        let outcome = match verdict {
            Verdict::Same | Verdict::Updated(_) => String::new(),
            Verdict::Differs(_) | Verdict::Wrong(_) => element("failure", &mut failures),
            Verdict::Broken(_) => element("error", &mut errors),
            Verdict::Skipped | Verdict::Unjudged => element("skipped", &mut skipped),
        };
        let name = escape_xml(&path.to_string_lossy());
        body +=
            &format!("  <testcase classname=\"skelbook\" name=\"{name}\">{outcome}</testcase>\n");
    }
    let tests = cases.len();
    let counts = format!(
        "tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\""
    );
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuite name=\"skelbook check\" {counts}>\n{body}</testsuite>\n"
    )
}
