//! Damage that is packed and checksummed again, so that it gets past the wrapping.

use std::io::Read;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::super::wrappers::{self, field, number, varints, zlib};
use super::{Random, damage};

const EXTREMES: [u64; 9] = [
    0,
    1,
    2,
    7,
    127,
    1 << 31,
    u32::MAX as u64,
    u64::MAX - 1,
    u64::MAX,
];

fn varint(rest: &mut &[u8]) -> Option<u64> {
    let bytes = rest.split_off(..=rest.iter().position(|&byte| byte < 128)?)?;
    Some((bytes.iter().rev()).fold(0, |value, &byte| value << 7 | u64::from(byte & 127)))
}

/// The number of a protocol-buffer field, its bytes unless it holds a number, and the whole of it.
type Field<'a> = (u64, Option<&'a [u8]>, &'a [u8]);

fn fields(mut rest: &[u8]) -> Option<Vec<Field<'_>>> {
    let mut fields = Vec::new();
    while !rest.is_empty() {
        let (start, key, value) = (rest, varint(&mut rest)?, varint(&mut rest)?);
        let bytes = match key & 7 {
            0 => None,
            2 => Some(rest.split_off(..value as usize)?),
            _ => return None,
        };
        fields.push((key >> 3, bytes, &start[..start.len() - rest.len()]));
    }
    Some(fields).filter(|fields| !fields.is_empty())
}

/// A message with one field lost, doubled, renumbered or made extreme, at any depth.
fn message(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let extreme = *EXTREMES.choose(random).unwrap();
    let Some(fields) = fields(sound) else {
        let mut rest = sound;
        let mut numbers: Vec<u64> = std::iter::from_fn(|| varint(&mut rest)).collect();
        let at = random.random_range(0..=numbers.len());
        numbers.splice(
            at..(at + random.random_range(0..2)).min(numbers.len()),
            [extreme],
        );
        return varints(&numbers);
    };
    let mut parts: Vec<Vec<u8>> = fields.iter().map(|field| field.2.into()).collect();
    let at = random.random_range(0..fields.len());
    parts[at] = match (random.random_range(0..12), fields[at]) {
        (0, _) => Vec::new(),
        (1, (.., whole)) => whole.repeat(2),
        (2, (_, Some(bytes), _)) => field(random.random_range(1..11), bytes),
        (_, (own, Some(bytes), _)) => field(own, &message(bytes, random)),
        (_, (own, None, _)) => number(own, extreme),
    };
    parts.concat()
}

/// Takes a block, and gives a whole PBF.
pub fn pbf(block: &[u8], random: &mut Random) -> Vec<u8> {
    match random.random_range(0..8) {
        0 => damage::bytes(&wrappers::pbf(block), random),
        1 => wrappers::pbf(&damage::bytes(block, random)),
        2..5 => wrappers::pbf(&message(&message(block, random), random)),
        _ => wrappers::pbf(&message(block, random)),
    }
}

pub fn png(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let mut chunks = wrappers::png_chunks(sound);
    let at = random.random_range(0..chunks.len());
    let (name, data) = chunks[at].clone();
    match (random.random_range(0..8), &name) {
        (0, _) => return damage::bytes(sound, random),
        (1, _) => drop(chunks.remove(at)),
        (2, _) => chunks.insert(random.random_range(0..=chunks.len()), (name, data)),
        (3, _) => {
            let name = **[b"PLTE", b"tRNS", b"acTL", b"fcTL", b"iCCP", b"iTXt"]
                .choose(random)
                .unwrap();
            let data =
                (0..*[2, 6, 8, 26].choose(random).unwrap()).map(|_| random.random_range(0..2));
            chunks.insert(1, (name, data.collect()));
        }
        (4..7, b"IHDR") => {
            chunks[at].1[random.random_range(0..13)] =
                *[0, 1, 2, 3, 4, 6, 16].choose(random).unwrap()
        }
        (4..7, b"IDAT") => {
            let mut rows = Vec::new();
            // The stream may go on in the next chunk.
            let _ = flate2::read::ZlibDecoder::new(&data[..]).read_to_end(&mut rows);
            chunks[at].1 = zlib(&damage::bytes(&rows, random));
        }
        _ => chunks[at].1 = damage::bytes(&data, random),
    }
    wrappers::png(&chunks)
}

pub fn glb(sound: &[u8], random: &mut Random) -> Vec<u8> {
    let length = u32::from_le_bytes(sound[12..16].try_into().unwrap()) as usize;
    let (json, binary) = (&sound[20..][..length], &sound[28 + length..]);
    match random.random_range(0..8) {
        0 => damage::bytes(sound, random),
        1 | 2 => wrappers::glb(json, &damage::bytes(binary, random)),
        _ => wrappers::glb(&damage::json(json, random), binary),
    }
}
