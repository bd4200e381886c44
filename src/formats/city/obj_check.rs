//! The OBJ parser builds everything before anything can be counted, panics on a short colour or a
//! stray index, and names no line, so the statements are looked over first.

use super::check_model_size;
use crate::formats::error::quoted;
use crate::formats::limits::{MAX_MODEL_PARTS, MAX_NAME_BYTES, at_most};
use crate::formats::{FormatError, Place};

/// What the indices in a face's corner refer to, in order.
const LISTS: [&str; 3] = ["v", "vt", "vn"];

#[derive(Default)]
struct Counts {
    lists: [usize; 3],
    /// The highest index into each list, and its line. It may come before what it refers to.
    highest: [(usize, usize); 3],
    triangles: usize,
    parts: usize,
}

pub(super) fn check(text: &str) -> Result<(), FormatError> {
    let mut counts = Counts::default();
    for (line, number) in text.lines().zip(1..) {
        (counts.add(line, number)).map_err(|error| error.at(Place::Line(number)))?;
    }
    match (0..LISTS.len()).find(|&list| counts.highest[list].0 > counts.lists[list]) {
        Some(list) => {
            let (index, line) = counts.highest[list];
            let error = counts.out_of_range(list, &index.to_string());
            Err(error.at(Place::Line(line)))
        }
        None => Ok(()),
    }
}

/// The statements of an MTL that are used, with each colour as three numbers.
pub(super) fn plain_library(text: &str) -> Result<String, FormatError> {
    let mut plain = String::new();
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        let is_number = |word: &&str| word.parse().is_ok_and(f32::is_finite);
        let at_line = |error: FormatError| error.at(Place::Line(number));
        match words[..] {
            ["newmtl" | "map_Kd", ..] => {
                at_most(line.len(), MAX_NAME_BYTES, "bytes in a name").map_err(at_line)?;
                plain.extend([line, "\n"]);
            }
            ["Kd", grey] if is_number(&grey) => plain += &format!("Kd {grey} {grey} {grey}\n"),
            ["Kd", _, _, _] if words[1..].iter().all(is_number) => {
                plain += &(words.join(" ") + "\n")
            }
            ["Kd", ..] => {
                let message = format!("expected a colour of three numbers, found {}", quoted(line));
                return Err(at_line(FormatError::new(message)));
            }
            _ => {}
        }
    }
    Ok(plain)
}

impl Counts {
    fn add(&mut self, line: &str, number: usize) -> Result<(), FormatError> {
        let mut words = line.split_whitespace();
        let statement = words.next().unwrap_or_default();
        if let Some(list) = LISTS.iter().position(|&name| name == statement) {
            self.lists[list] += 1;
            for _ in 0..if statement == "vt" { 2 } else { 3 } {
                let word = words.next().unwrap_or_default();
                if !word.parse().is_ok_and(f32::is_finite) {
                    bail!("expected a finite number, found {}", quoted(word));
                }
            }
        } else if matches!(statement, "f" | "l") {
            self.triangles += words.clone().count().saturating_sub(2).max(1);
            check_model_size(0, self.triangles)?;
            words.try_for_each(|corner| self.add_corner(corner, number))?;
        } else if matches!(statement, "o" | "g" | "usemtl" | "mtllib") {
            self.parts += 1;
            at_most(line.len(), MAX_NAME_BYTES, "bytes in a name")?;
            at_most(self.parts, MAX_MODEL_PARTS, "objects, groups and materials")?;
        }
        // Each corner of each triangle may have a normal and a place on the texture of its own.
        check_model_size(self.lists[0], usize::max(self.lists[1], self.lists[2]) / 3)
    }

    fn add_corner(&mut self, corner: &str, line: usize) -> Result<(), FormatError> {
        for (list, word) in (0..LISTS.len()).zip(corner.split('/')) {
            match word.parse::<isize>() {
                _ if list > 0 && matches!(word, "" | "0") => {}
                Ok(index @ 1..) if index as usize > self.highest[list].0 => {
                    self.highest[list] = (index as usize, line)
                }
                Ok(1..) => {}
                Ok(back @ ..=-1) if back.unsigned_abs() <= self.lists[list] => {}
                _ => return Err(self.out_of_range(list, word)),
            }
        }
        Ok(())
    }

    fn out_of_range(&self, list: usize, found: &str) -> FormatError {
        let (count, name, found) = (self.lists[list], LISTS[list], quoted(found));
        format_error!("expected the number of one of the {count} `{name}` lines, found {found}")
    }
}
