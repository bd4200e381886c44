//! Saved cases of every sketch, through `skelbook check`.

use std::fs;
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rand::RngExt;
use serde_json::Value;

use super::super::wrappers::{state_of, with_state};
use super::{Random, assert_mixed, damage, random, rounds, wrapped};
use crate::sketchbook::skelbook;

/// Cases for one run of the program.
const BATCH: u64 = 50;

/// A PNG and its CSV.
type Case = [Vec<u8>; 2];

/// A small case of `sketch`, drawn from a file if it takes one.
fn sound_case(folder: &Path, sketch: &str) -> Case {
    let render = |input| {
        skelbook(
            folder,
            &format!("render {sketch} {input} --size 48x36 --csv -o a.png"),
        )
    };
    let stitching = "-i roads.csv --set city-width=100 --set city-height=100 --set columns=2 --set rows=2 --set min-nodes=0 --set seam-gap=4";
    let is_drawn = ["-i shape.csv", "-i roads.csv", stitching, ""]
        .into_iter()
        .any(|input| render(input).status == 0);
    assert!(is_drawn, "{sketch}");
    ["a.png", "a.csv"].map(|name| fs::read(folder.join(name)).unwrap())
}

/// `state` with damage to the input that it carries, under a hash that fits.
fn with_damaged_input(state: &[u8], random: &mut Random) -> Option<Vec<u8>> {
    let mut state: Value = serde_json::from_slice(state).unwrap();
    let input = state.pointer_mut("/inputs/0")?;
    let bytes = damage::text(&STANDARD.decode(input["base64"].as_str()?).unwrap(), random);
    let mix = |hash: u64, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    input["hash"] = format!("{:016x}", bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix)).into();
    input["base64"] = STANDARD.encode(bytes).into();
    Some(state.to_string().into())
}

fn damaged([png, csv]: &Case, random: &mut Random) -> Case {
    let state = state_of(png);
    let state = match random.random_range(0..10) {
        0 => return [wrapped::png(png, random), csv.clone()],
        1 => return [png.clone(), damage::text(csv, random)],
        2 | 3 => with_damaged_input(&state, random).unwrap_or_else(|| damage::text(&state, random)),
        4..7 => damage::text(&state, random),
        _ => damage::json(&state, random),
    };
    [with_state(png, &state), csv.clone()]
}

#[test]
fn cases() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, cases) = (folder.path(), folder.path().join("cases"));
    let shape = "ring,x,y,z,weight\n0,0,0,0,1\n0,90,0,5,2\n0,40,30,0,1\n0,90,70,9,1\n0,0,70,0,1\n1,9,9,0,1\n1,20,9,0,1\n1,9,20,0,1\n";
    let roads = "road,x,y,class\n1,0,0,primary\n1,90,0,\n1,90,70,\n1,0,70,\n1,0,0,\n2,40,0,residential\n2,45,70,\n";
    fs::write(folder.join("shape.csv"), shape).unwrap();
    fs::write(folder.join("roads.csv"), roads).unwrap();
    let (each, mut random, mut drawn, mut total) = (rounds(6), random(), 0, 0);
    for line in skelbook(folder, "list").out.lines() {
        let sketch = line.split(' ').next().unwrap();
        let sound = sound_case(folder, sketch);
        for start in (0..each).step_by(BATCH as usize) {
            fs::create_dir(&cases).unwrap();
            let count = BATCH.min(each - start);
            for number in 0..count {
                for (extension, bytes) in ["png", "csv"].iter().zip(damaged(&sound, &mut random)) {
                    fs::write(cases.join(format!("{sketch}-{number}.{extension}")), bytes).unwrap();
                }
            }
            let run = skelbook(
                folder,
                if random.random() {
                    "check cases"
                } else {
                    "check cases --update"
                },
            );
            assert!(
                run.status <= 1 && !run.err.contains("panicked"),
                "{}{}",
                run.out,
                run.err
            );
            let is_drawn = |line: &&str| {
                ["ok ", "DIFFERS ", "updated "]
                    .iter()
                    .any(|word| line.starts_with(word))
            };
            drawn += run.out.lines().filter(is_drawn).count() as u64;
            total += count;
            fs::remove_dir_all(&cases).unwrap();
            assert_eq!(
                folder.read_dir().unwrap().count(),
                4,
                "a file outside the folder"
            );
        }
    }
    assert_mixed("cases", drawn, total);
}
