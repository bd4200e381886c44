//! Roads as a sketch's table.

use crate::formats::road_rows;
use crate::roads::Network;
use crate::sketch::Table;

impl Table {
    /// A row for each point of each road. It opens again as the same roads, also with columns added.
    pub fn of_roads(network: &Network) -> Self {
        let text = road_rows(network, false);
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(text.as_bytes());
        let mut rows = (reader.deserialize()).map(|row| row.expect("the road writer writes CSV"));
        Self {
            has_offset: false,
            columns: rows.next().unwrap_or_default(),
            rows: rows.collect(),
        }
    }
}
