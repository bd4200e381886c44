use std::fs;
use std::io::ErrorKind;

use skelbook::formats::limits::MAX_FILE_BYTES;
use skelbook::formats::{Input, escape_xml, spreadsheet_safe, write_atomic, write_new};

#[test]
fn a_failed_write_leaves_everything_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    write_new(&path, "first").unwrap();
    assert_eq!(
        write_new(&path, "second").unwrap_err().kind(),
        ErrorKind::AlreadyExists
    );
    assert!(write_atomic(folder.path().join("missing/out.csv"), "third").is_err());
    assert_eq!(fs::read_to_string(&path).unwrap(), "first");
    write_atomic(&path, "fourth").unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "fourth");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn links_are_followed_only_on_request() {
    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    skelbook::formats::write_through_links(&link, "followed").unwrap();
    write_atomic(&link, "replaced").unwrap();
    assert_eq!(
        [target, link].map(|path| fs::read_to_string(path).unwrap()),
        ["followed", "replaced"]
    );
}

#[cfg(unix)]
#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
    assert!(
        Input::open(sparse.path())
            .unwrap_err()
            .to_string()
            .contains("limit of 1024 MiB")
    );
}

#[test]
fn text_stays_text() {
    let cells = ["=1+1", " @SUM(A1)", "-x", "-1.5", "Main St"].map(spreadsheet_safe);
    assert_eq!(cells, ["'=1+1", "' @SUM(A1)", "'-x", "-1.5", "Main St"]);
    assert_eq!(
        escape_xml("<a b=\"c\">&\u{1}"),
        "&lt;a b=&quot;c&quot;&gt;&amp; "
    );
}
