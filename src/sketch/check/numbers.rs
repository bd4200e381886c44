//! Comparing two tables.

use csv::StringRecord;

use crate::sketch::{OFFSET_COLUMN, Result, counted};

/// A number may move by this share of its column's spread: far above rounding, far below sight.
const SPREAD_SHARE: f64 = 1e-9;
/// And by this share of itself or of 1, for map coordinates and for columns that are all alike.
const SIZE_SHARE: f64 = 1e-12;
/// Cells that are named one by one.
const EXAMPLES: usize = 3;
const LISTED_COLUMNS: usize = 100;

/// The header, the first `most` rows, and the number of all rows.
fn rows(csv: &[u8], most: usize) -> Result<(StringRecord, Vec<StringRecord>, usize)> {
    let damaged = |error| format!("the CSV is damaged ({error})");
    let mut reader = csv::Reader::from_reader(csv);
    let header = reader.headers().map_err(damaged)?.clone();
    let rows: Result<Vec<_>, _> = reader.records().take(most).collect();
    let (rows, mut row) = (rows.map_err(damaged)?, StringRecord::new());
    let mut count = rows.len();
    while reader.read_record(&mut row).map_err(damaged)? {
        count += 1;
    }
    Ok((header, rows, count))
}

fn header(csv: &[u8]) -> Option<StringRecord> {
    csv::Reader::from_reader(csv).headers().ok().cloned()
}

pub(super) fn same_columns(old: &[u8], new: &[u8]) -> bool {
    header(old) == header(new)
}

pub(super) fn holds_offset(csv: &[u8]) -> bool {
    header(csv).is_some_and(|header| header.iter().any(|name| name == OFFSET_COLUMN))
}

fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A cell's words. WKT and the offset are taken apart, so that their numbers get the same tolerance as any others.
fn words(cell: &str) -> impl Iterator<Item = &str> + Clone {
    let is_wkt = cell.ends_with(')') && cell.starts_with(|first: char| first.is_ascii_uppercase());
    let is_list = is_wkt || cell.contains(" from edge ");
    let is_mark = move |letter: char| is_list && " ,()".contains(letter);
    cell.split_inclusive(is_mark).flat_map(move |piece| {
        let word = piece.trim_end_matches(is_mark);
        [word, &piece[word.len()..]]
    })
}

/// What changed by more than the tolerances allow.
pub(super) fn changes(old: &[u8], new: &[u8]) -> Result<Vec<String>> {
    let (header, new, _) = rows(new, usize::MAX)?;
    let (old_header, old, old_count) = rows(old, new.len())?;
    if old_header != header {
        let listed = |header| Vec::from_iter(StringRecord::iter(header).take(LISTED_COLUMNS));
        let [old, new] = [&old_header, &header].map(|header| listed(header).join(","));
        return Ok(vec![format!("the CSV's columns were {old}; are {new}")]);
    }
    if old_count != new.len() {
        let before = counted(old_count, "row", "rows");
        return Ok(vec![format!("the CSV had {before}, has {}", new.len())]);
    }
    let (mut changes, mut count) = (Vec::new(), 0);
    for (column, name) in header.iter().enumerate() {
        let numbers = (new.iter().flat_map(|row| words(&row[column]))).filter_map(number);
        let least = numbers.clone().fold(f64::INFINITY, f64::min);
        let spread = numbers.fold(least, f64::max) - least;
        for (line, (old, new)) in (2..).zip(old.iter().zip(&new)) {
            let (old, new) = (&old[column], &new[column]);
            let close = |(old, new): (f64, f64)| {
                (old - new).abs() <= SPREAD_SHARE * spread + SIZE_SHARE * new.abs().max(1.0)
            };
            let differ = |&(old, new): &(&str, &str)| {
                old != new && !number(old).zip(number(new)).is_some_and(close)
            };
            // The end is a word too, so that a cell which only grew is seen to differ.
            let [before, after] = [old, new].map(|cell| words(cell).chain(["its end"]));
            if let Some((old, new)) = before.zip(after).find(differ) {
                count += 1;
                if count <= EXAMPLES {
                    changes.push(format!("CSV line {line}, {name}: was {old}, is {new}"));
                }
            }
        }
    }
    if count > EXAMPLES {
        let more = counted(count - EXAMPLES, "more cell", "more cells");
        changes.push(format!("and {more}"));
    }
    Ok(changes)
}

#[cfg(test)]
mod tests {
    use super::changes;

    #[test]
    fn numbers_in_wkt_have_the_tolerance_of_any_others() {
        let table = |wkt: &str| format!("wkt\n\"{wkt}\"\n").into_bytes();
        let against = |new| changes(&table("POLYGON ((0 0, 10 0, 5 7))"), &table(new)).unwrap();
        assert!(against("POLYGON ((0 0, 10.000000000000002 0, 5 7))").is_empty());
        let moved = against("POLYGON ((0 0, 10.00001 0, 5 7))");
        assert_eq!(moved, ["CSV line 2, wkt: was 10, is 10.00001"]);
        assert_eq!(against("POLYGON ((0 0, 10 0, 5 7, 1 1))").len(), 1);
        assert_eq!(against("POLYGON ((0 0, 10 0, 5 7)))").len(), 1);
    }
}
