use std::fmt::Display;

use super::Table;

/// Makes a [`Table`] with a row for each item, one column at a time.
///
/// ```
/// use skelbook::sketch::Rows;
///
/// let table = Rows::new([4.0, -9.0_f64])
///     .column("x", |x| x)
///     .optional("root", |x| (x >= 0.0).then(|| x.sqrt()))
///     .into_table();
/// assert_eq!(table.column("root"), Some(vec!["2", ""]));
/// ```
#[derive(Clone, Debug)]
pub struct Rows<T> {
    items: Vec<T>,
    table: Table,
}

impl<T: Copy> Rows<T> {
    /// No columns yet. Items are copied for each column, so pass large ones by reference.
    pub fn new(items: impl IntoIterator<Item = T>) -> Self {
        let items: Vec<T> = items.into_iter().collect();
        let mut table = Table::default();
        table.rows.resize(items.len(), Vec::new());
        Self { items, table }
    }

    /// Starts from the columns of `table`. Adding to them panics unless each row has one item.
    pub fn beside(table: Table, items: impl IntoIterator<Item = T>) -> Self {
        let items = items.into_iter().collect();
        Self { items, table }
    }

    /// Adds a column on the right.
    #[track_caller]
    pub fn column<V: Display>(mut self, name: &str, value: impl Fn(T) -> V) -> Self {
        let values = self.items.iter().copied().map(value);
        self.table = self.table.with_column(name, values);
        self
    }

    /// Adds a column whose cell is empty where there is no value.
    #[track_caller]
    pub fn optional<V: Display>(self, name: &str, value: impl Fn(T) -> Option<V>) -> Self {
        self.column(name, |item| {
            value(item).map_or(String::new(), |value| value.to_string())
        })
    }

    /// The finished table.
    pub fn into_table(self) -> Table {
        self.table
    }
}
