//! The outcome of a check as JUnit XML, which CI systems show as a list of tests.

use std::path::PathBuf;

use super::Verdict;
use crate::formats::escape_xml;

pub(crate) fn junit_xml(cases: &[(PathBuf, Verdict)]) -> String {
    let mut body = String::new();
    let [mut failures, mut errors, mut skipped] = [0; 3];
    for (path, verdict) in cases {
        let element = |tag: &str, count: &mut usize, reasons: &[String]| {
            *count += 1;
            let message = escape_xml(reasons.first().map_or("", String::as_str));
            format!(
                "<{tag} message=\"{message}\">{}</{tag}>",
                escape_xml(&reasons.join("\n"))
            )
        };
        let outcome = match verdict {
            Verdict::Same | Verdict::Updated(_) => String::new(),
            Verdict::Differs(changes) => element("failure", &mut failures, changes),
            Verdict::Broken(why) => element("error", &mut errors, std::slice::from_ref(why)),
            Verdict::Skipped => element("skipped", &mut skipped, &["it holds no state".into()]),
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
