//! Damage to bytes, to text and to JSON.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;
use serde_json::{Value, json};

use super::Random;

const SPLINTERS: [&str; 32] = [
    "(", ")", ",", ";", "\"", "\n", "\r", "#", "[", "]", "{", "<", "/", "é", "\u{2003}", "e308",
    "NaN", "-", "EMPTY", " Z ", "SRID=", "\0", "\\", "'", "=", "\t", "&", "%", "\u{feff}", "|",
    ".", " ",
];

const NUMBERS: [&str; 22] = [
    "0",
    "-0",
    "1",
    "-1",
    "2",
    "3",
    "0.5",
    "90",
    "-180",
    "255",
    "65536",
    "1e9",
    "4294967295",
    "9223372036854775807",
    "18446744073709551615",
    "3e38",
    "1e100",
    "-1e308",
    "1e-9",
    "5e-324",
    "NaN",
    "inf",
];

/// A few bytes cut, copied or overwritten. Whole words become extreme, for counts and offsets.
pub fn bytes(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..random.random_range(1..4) {
        let at = random.random_range(0..=bytes.len());
        let end = (at + random.random_range(0..12)).min(bytes.len());
        match random.random_range(0..12) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end)),
            2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
            3 => bytes[at..end].fill([0, 0x7f, 0xff][end % 3]),
            4..8 if at < end => bytes[at] = random.random(),
            8..10 if at + 4 <= bytes.len() => {
                let word = *[0, 1, 1 << 31, u32::MAX, f32::MAX.to_bits()]
                    .choose(random)
                    .unwrap();
                bytes[at / 4 * 4..][..4].copy_from_slice(&word.to_le_bytes());
            }
            _ => drop(bytes.splice(at..at, SPLINTERS.choose(random).unwrap().bytes())),
        }
    }
    bytes
}

/// The runs of bytes that pass `test`.
fn runs(bytes: &[u8], test: impl Fn(&u8) -> bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let all = bytes.chunk_by(|a, b| test(a) == test(b)).map(|run| {
        end += run.len();
        end - run.len()..end
    });
    all.filter(|run| test(&bytes[run.start])).collect()
}

/// Numbers made extreme; numbers, words, cells or lines lost, doubled or put in each other's place.
pub fn text(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let mut text = sound.to_vec();
    for _ in 0..random.random_range(1..4) {
        let kind = random.random_range(0..7);
        let pieces = match kind {
            0..3 => runs(&text, |byte| byte.is_ascii_digit() || *byte == b'.'),
            3 => runs(&text, |byte| byte.is_ascii_alphabetic() || *byte == b'_'),
            4 => runs(&text, |byte| !b",;\n\t ".contains(byte)),
            5 => runs(&text, |&byte| byte != b'\n'),
            _ => Vec::new(),
        };
        let Some((piece, other)) = pieces.choose(random).zip(pieces.choose(random)) else {
            text = bytes(&text, random);
            continue;
        };
        let with_break = &text[piece.start..(piece.end + 1).min(text.len())];
        let new = match random.random_range(0..3) {
            _ if kind < 2 => NUMBERS.choose(random).unwrap().as_bytes().to_vec(),
            0 => Vec::new(),
            1 => [with_break, &text[piece.clone()]].concat(),
            _ => text[other.clone()].to_vec(),
        };
        text.splice(piece.clone(), new);
    }
    text
}

/// Changes one value somewhere in `value`. Small numbers make indices point astray, or in a circle.
fn change(value: &mut Value, random: &mut Random) {
    let count = match value {
        Value::Array(items) => items.len(),
        Value::Object(fields) => fields.len(),
        _ => 0,
    };
    let at = random.random_range(0..count.max(1));
    match (random.random_range(0..24), &mut *value) {
        (0, _) => {
            *value =
                json!([null, true, "", "../x", [], [[]], {}, 0])[random.random_range(0..8)].take()
        }
        (1, Value::Array(items)) if count > 0 => drop(items.remove(at)),
        (2 | 3, Value::Array(items)) if count > 0 => items.push(items[at].clone()),
        (_, Value::Array(items)) if count > 0 => change(&mut items[at], random),
        (1 | 2, Value::Object(fields)) if count > 0 => {
            fields.remove(&fields.keys().nth(at).unwrap().clone());
        }
        (_, Value::Object(fields)) if count > 0 => {
            change(fields.values_mut().nth(at).unwrap(), random)
        }
        (_, Value::Bool(flag)) => *flag = !*flag,
        (_, Value::String(own)) => {
            *own = String::from_utf8_lossy(&text(own.as_bytes(), random)).into()
        }
        (..8, _) => *value = random.random_range(0..7).into(),
        _ => *value = serde_json::from_str(NUMBERS.choose(random).unwrap()).unwrap_or_default(),
    }
}

/// Mostly damage that leaves the JSON well formed.
pub fn json(sound: &[u8], random: &mut Random) -> Vec<u8> {
    if random.random_ratio(1, 4) {
        return text(sound, random);
    }
    let mut value = serde_json::from_slice(sound).unwrap();
    (0..random.random_range(1..4)).for_each(|_| change(&mut value, random));
    value.to_string().into()
}
