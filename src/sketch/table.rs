use std::fmt::Display;

use super::Result;
use crate::formats::number_text;
use crate::formats::polygon_csv::{VERSION, VERSION_COLUMN};
use crate::formats::{VERTEX_COLUMNS, spreadsheet_safe, vertex_rows};
use crate::geometry::Shape;
use crate::skeleton::Offset;

/// The column that holds the vertices of a polygon sketch's offset.
pub(crate) const OFFSET_COLUMN: &str = "offset_vertices";

/// The numbers behind a picture. Floats are written with all their digits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    pub(crate) columns: Vec<String>,
    pub(crate) rows: Vec<Vec<String>>,
    /// Whether its own columns hold the offset, so that it needs none for that.
    pub(crate) has_offset: bool,
}

impl Table {
    /// A table with no rows yet.
    pub fn new(columns: &[&str]) -> Self {
        Self {
            columns: columns.iter().map(|&name| name.into()).collect(),
            ..Self::default()
        }
    }

    /// A row for each vertex. It opens again as the same shape, also with columns added.
    pub fn of_vertices(shape: &Shape) -> Self {
        Self {
            rows: vertex_rows(shape),
            ..Self::new(&VERTEX_COLUMNS)
        }
    }

    /// Adds a row.
    ///
    /// # Panics
    /// Unless it has a cell for each column.
    #[track_caller]
    pub fn push(&mut self, cells: &[&dyn Display]) {
        assert_eq!(cells.len(), self.columns.len(), "one cell for each column");
        self.rows
            .push(cells.iter().map(|c| c.to_string()).collect());
    }

    /// Adds a column on the right.
    ///
    /// # Panics
    /// Unless it has a value for each row.
    #[track_caller]
    pub fn with_column(self, name: &str, values: impl IntoIterator<Item: Display>) -> Self {
        self.with_texts(name, values.into_iter().map(|v| v.to_string()).collect())
    }

    #[track_caller]
    fn with_texts(mut self, name: &str, values: Vec<String>) -> Self {
        assert_eq!(values.len(), self.rows.len(), "one `{name}` for each row");
        self.columns.push(name.into());
        for (row, value) in self.rows.iter_mut().zip(values) {
            row.push(value);
        }
        self
    }

    /// Adds the offset, keeping the rows as they are. Each vertex is listed in the row that has the
    /// number of its edge's source edge, counting round again if there are fewer rows.
    pub(super) fn with_offset(self, offset: impl FnOnce() -> Result<Option<Offset>>) -> Self {
        if self.has_offset || self.rows.is_empty() || self.column(OFFSET_COLUMN).is_some() {
            return self;
        }
        let mut cells = vec![Vec::new(); self.rows.len()];
        match offset() {
            Ok(None) => return self,
            Ok(Some(offset)) => {
                let vertices = offset.shape.vertices().zip(&offset.edges);
                for (number, (vertex, &edge)) in vertices.enumerate() {
                    let [x, y] = vertex.position.to_array().map(number_text);
                    let row = edge as usize % self.rows.len();
                    cells[row].push(format!("{number} from edge {edge} at {x} {y}"));
                }
            }
            // The shape is still worth saving, and the failure is part of the record.
            Err(error) => cells[0].push(error.to_string()),
        }
        self.with_column(OFFSET_COLUMN, cells.iter().map(|cell| cell.join(", ")))
    }

    /// The table as it was before it had the offset.
    pub(super) fn without_offset(mut self) -> Self {
        if self.columns.pop_if(|name| name == OFFSET_COLUMN).is_some() {
            self.rows.iter_mut().for_each(|row| _ = row.pop());
        }
        self
    }

    /// The cells of the column called `name`, if there is one.
    pub fn column(&self, name: &str) -> Option<Vec<&str>> {
        let index = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().map(|row| row[index].as_str()).collect())
    }

    /// The table as CSV, with the format's version in a column `skelbook_format`. Text that a
    /// spreadsheet would run as a formula gets a leading apostrophe.
    pub fn to_csv(&self) -> Vec<u8> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        let lacks_version = !self.columns.iter().any(|name| name == VERSION_COLUMN);
        let [title, version] =
            [VERSION_COLUMN, VERSION].map(|cell| lacks_version.then(|| cell.to_owned()));
        let safe = |cell: &String| match cell.parse::<f64>() {
            Ok(_) => cell.clone(),
            Err(_) => spreadsheet_safe(cell).into_owned(),
        };
        let rows = self.rows.iter().map(|row| (row, &version));
        for (row, last) in std::iter::once((&self.columns, &title)).chain(rows) {
            let cells = row.iter().chain(last).map(safe);
            (writer.write_record(cells)).expect("rows are equally long, and memory takes them");
        }
        writer.into_inner().expect("writing to memory cannot fail")
    }
}
