//! `skelbook check`, and the baselines that it guards.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use skelbook::scene::Image;
use skelbook::sketch::{Book, Cache};
use tempfile::{TempDir, tempdir};

use super::onion::Onion;
use super::skelbook;
use crate::formats::wrappers::{state_of, with_state};

#[test]
fn every_sketch_has_a_baseline_that_still_holds() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let listed = skelbook(root, "list").succeeds().out;
    let checked = skelbook(root, "check saved/baseline")
        .ends(0, "; 0 skipped")
        .out;
    assert!(listed.contains("onion"), "{listed}");
    for name in listed.lines().filter_map(|line| line.split(' ').next()) {
        let case = Path::new("saved/baseline").join(format!("{name}.png"));
        let recipe = format!(
            "skelbook render {name} --size 480x360 --csv -o {}",
            case.display()
        );
        let has_table = root.join(&case).with_extension("csv").exists();
        let passed = checked.contains(&case.display().to_string());
        assert!(
            passed && has_table,
            "`{name}` has no baseline; make one with: {recipe}"
        );
    }
}

/// A folder with the case `saved/deep/case.png` of a shape whose third vertex is at `x`.
fn case_with_vertex_at(x: f64) -> TempDir {
    let folder = tempdir().unwrap();
    let wkt = format!("POLYGON ((0 0, 100 0, {x} 40, 100 80, 0 80, 0 0))");
    fs::write(folder.path().join("shape.wkt"), wkt).unwrap();
    let render = "render shape.wkt -d 10 --size 240x180 --csv -o saved/deep/case.png";
    skelbook(folder.path(), render).succeeds();
    folder
}

fn file(folder: &TempDir, extension: &str) -> std::path::PathBuf {
    folder.path().join(format!("saved/deep/case.{extension}"))
}

/// Gives a case the pixels of another, as if the geometry had moved since it was saved.
fn swap_pixels(case: &TempDir, other: &TempDir) {
    let [own, others] = [case, other].map(|folder| fs::read(file(folder, "png")).unwrap());
    fs::write(file(case, "png"), with_state(&others, &state_of(&own))).unwrap();
}

#[test]
fn a_vertex_moved_by_a_third_of_a_pixel_is_caught_shown_and_can_be_accepted() {
    let case = case_with_vertex_at(70.0);
    let check = |arguments| skelbook(case.path(), arguments);
    check("check").ends(0, "1 the same");
    swap_pixels(&case, &case_with_vertex_at(70.18));
    check("check").ends(1, "case.png").ends(1, "pixels changed");
    let report = case.path().join("saved/check-report.html");
    let page = fs::read_to_string(&report).unwrap();
    for extension in ["png", "new.png", "diff.png"] {
        assert!(
            page.contains(&format!("src=\"./deep/case.{extension}\"")),
            "{page}"
        );
        Image::from_png(&fs::read(file(&case, extension)).unwrap()).unwrap();
    }
    check("check").ends(1, "1 case: 0 the same");
    check("check --update").ends(0, "1 updated");
    check("check").ends(0, "1 the same");
    assert!(!report.exists() && !file(&case, "diff.png").exists());
}

#[test]
fn a_move_too_small_to_see_is_caught_by_the_numbers_but_rounding_is_not() {
    let case = case_with_vertex_at(70.0);
    let check_against = |x| {
        fs::copy(file(&case_with_vertex_at(x), "csv"), file(&case, "csv")).unwrap();
        skelbook(case.path(), "check")
    };
    check_against(70.000_01).ends(1, "CSV line 4, x: was 70.00001, is 70");
    check_against(70.0 + 1e-12).succeeds();
}

#[test]
fn damage_is_never_a_pass() {
    let case = case_with_vertex_at(70.0);
    let png = fs::read(file(&case, "png")).unwrap();
    let flipped = |at: usize| [&png[..at], &[!png[at]], &png[at + 1..]].concat();
    let in_state = png.windows(4).position(|name| name == b"zTXt").unwrap() + 40;
    let damages = [
        png[..png.len() / 2].to_vec(),
        vec![],
        flipped(in_state),
        flipped(png.len() - 99),
    ];
    for damaged in damages {
        fs::write(file(&case, "png"), &damaged).unwrap();
        skelbook(case.path(), "check --update").ends(1, "BROKEN");
        assert!(fs::read(file(&case, "png")).unwrap() == damaged);
    }
    fs::write(file(&case, "png"), &png).unwrap();
    fs::remove_file(file(&case, "csv")).unwrap();
    skelbook(case.path(), "check").ends(1, "case.csv is missing");
}

/// The JSON pointers of everything in `value`.
fn places(value: &Value, at: String, found: &mut Vec<String>) {
    match value {
        Value::Array(items) => (items.iter().enumerate().take(3))
            .for_each(|(index, item)| places(item, format!("{at}/{index}"), found)),
        Value::Object(fields) => {
            (fields.iter()).for_each(|(key, field)| places(field, format!("{at}/{key}"), found))
        }
        _ => {}
    }
    found.push(at);
}

#[test]
fn any_wrong_field_in_a_case_gives_an_error_or_a_picture_but_no_panic() {
    let (book, folder) = (Book::new().sketch(Onion), tempdir().unwrap());
    let mut state = book.state("onion").unwrap();
    state.set_size(32, 32).unwrap();
    let png = state.shoot(&Cache::new()).ok().unwrap().png().unwrap();
    let reader = png::Decoder::new(std::io::Cursor::new(png))
        .read_info()
        .unwrap();
    let text = reader.info().compressed_latin1_text[0].get_text().unwrap();
    let record: Value = serde_json::from_str(&text).unwrap();
    let mut fields = Vec::new();
    places(&record, String::new(), &mut fields);

    let wrong = json!([null, -1, 0, 2, 1e308, -1e-308, 4e9, "../x", [], [[]], {}]);
    let (path, mut outcomes) = (folder.path().join("case.png"), [0, 0]);
    for field in &fields {
        for value in wrong.as_array().unwrap() {
            let mut record = record.clone();
            *record.pointer_mut(field).unwrap() = value.clone();
            let mut encoder = png::Encoder::new(fs::File::create(&path).unwrap(), 1, 1);
            encoder
                .add_ztxt_chunk("skelbook".into(), record.to_string())
                .unwrap();
            encoder
                .write_header()
                .unwrap()
                .write_image_data(&[0])
                .unwrap();
            let opened = book.open_case(&path);
            outcomes[usize::from(opened.is_ok())] += 1;
            if let Ok(state) = opened {
                let shot = state.shoot(&Cache::new());
                let error = shot.error.clone().unwrap_or_default();
                assert!(!error.contains("panicked"), "{field} = {value}: {error}");
                shot.png().unwrap();
                shot.svg().unwrap();
            }
        }
    }
    assert!(outcomes[0] > 200 && outcomes[1] > 50, "{outcomes:?}");
}

#[test]
fn a_plain_picture_is_skipped_by_name_and_nothing_is_no_pass() {
    let case = case_with_vertex_at(70.0);
    let plain = Image::from_png(&fs::read(file(&case, "png")).unwrap()).unwrap();
    fs::write(case.path().join("saved/photo.PNG"), plain.to_png().unwrap()).unwrap();
    skelbook(case.path(), "check")
        .ends(0, "photo.PNG")
        .ends(0, "1 skipped");
    skelbook(case.path(), "saved/photo.PNG").ends(1, "holds no state");
    fs::remove_dir_all(case.path().join("saved/deep")).unwrap();
    skelbook(case.path(), "check").ends(1, "no saved case");
    skelbook(case.path(), "check nowhere").ends(1, "nowhere");
}

#[test]
#[cfg(unix)]
fn links_do_not_lead_writing_out_of_the_folder() {
    let case = case_with_vertex_at(70.0);
    let outside = case.path().join("shape.wkt");
    let before = fs::read(&outside).unwrap();
    fs::remove_file(file(&case, "csv")).unwrap();
    for extension in ["csv", "new.png", "diff.png"] {
        std::os::unix::fs::symlink(&outside, file(&case, extension)).unwrap();
    }
    skelbook(case.path(), "check").ends(1, "DIFFERS");
    skelbook(case.path(), "check --update").succeeds();
    assert_eq!(fs::read(&outside).unwrap(), before);
}

/// Changes the state in the case.
fn edit(case: &TempDir, change: impl Fn(&mut Value)) {
    let png = fs::read(file(case, "png")).unwrap();
    let mut state = serde_json::from_slice(&state_of(&png)).unwrap();
    change(&mut state);
    fs::write(
        file(case, "png"),
        with_state(&png, state.to_string().as_bytes()),
    )
    .unwrap();
}

#[test]
#[cfg(unix)]
fn a_pipe_in_place_of_the_table_is_neither_read_nor_written() {
    let case = case_with_vertex_at(70.0);
    fs::remove_file(file(&case, "csv")).unwrap();
    let mut command = std::process::Command::new("mkfifo");
    assert!(command.arg(file(&case, "csv")).status().unwrap().success());
    swap_pixels(&case, &case_with_vertex_at(80.0));
    let before = fs::read(file(&case, "png")).unwrap();
    skelbook(case.path(), "check --update").ends(1, "not a plain file");
    assert!(fs::read(file(&case, "png")).unwrap() == before);
}

#[test]
#[cfg(unix)]
fn a_hostile_name_stays_text_and_in_its_folder() {
    let case = case_with_vertex_at(70.0);
    edit(&case, |state| {
        state["parameters"]["<i>\u{1b}[2J"] = 0.into()
    });
    for name in ["..png", "<b onclick=\"a\">\u{1b}.png"] {
        fs::copy(file(&case, "png"), case.path().join("saved").join(name)).unwrap();
    }
    let run = skelbook(case.path(), "check")
        .ends(1, "2 failed")
        .ends(1, "<i> [2J");
    assert!(!run.out.contains('\u{1b}') && case.path().join("saved/..diff.png").is_file());
    let page = fs::read_to_string(case.path().join("saved/check-report.html")).unwrap();
    assert!(page.contains("&lt;b onclick=&quot;a") && page.contains("&lt;i&gt;"));
    assert!(!page.contains("<b ") && !page.contains("<i>"), "{page}");
    skelbook(case.path(), "check --update").ends(0, "2 updated");
    assert_eq!(case.path().read_dir().unwrap().count(), 2);
}

#[test]
fn an_input_named_on_another_system_is_found_beside_the_case() {
    let case = case_with_vertex_at(70.0);
    let wkt = fs::read(case.path().join("shape.wkt")).unwrap();
    let mix = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = format!("{:016x}", wkt.iter().fold(0xcbf2_9ce4_8422_2325, mix));
    edit(&case, |state| {
        state["shape"] = Value::Null;
        state["inputs"] =
            json!([{ "name": "shape.wkt", "hash": hash, "path": r"Q:\maps\shape.wkt" }]);
    });
    skelbook(case.path(), "check").ends(1, "a copy beside the picture would do");
    fs::write(case.path().join("saved/deep/shape.wkt"), wkt).unwrap();
    skelbook(case.path(), "check").ends(0, "1 the same");
}
