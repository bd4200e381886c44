//! Files past a limit, and small ones that would unfold past it.

use skelbook::formats::Input;

#[cfg(unix)]
#[test]
fn a_file_over_the_limit_is_refused_unread() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((1 << 30) + 1).unwrap();
    assert!(
        Input::open(sparse.path())
            .unwrap_err()
            .to_string()
            .contains("limit of 1024 MiB")
    );
}
