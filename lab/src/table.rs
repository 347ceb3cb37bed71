//! Rows of results, as aligned text, CSV or JSON.

use serde_json::{Map, Value};
use tfpu_isa_spec::text::visible;

/// A table whose cells are text, numbers or empty. It prints as aligned text.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    headers: Vec<String>,
    rows: Vec<Vec<Value>>,
}

impl Table {
    /// A table without rows.
    pub fn new(headers: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { headers: headers.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row. Missing cells are empty, and surplus ones are dropped.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Value>) {
        self.rows
            .push(cells.into_iter().chain(std::iter::repeat(Value::Null)).take(self.headers.len()).collect());
    }

    /// CSV, with a header. Text that a spreadsheet would run as a formula gets a `'` in front.
    pub fn to_csv(&self) -> String {
        let cell = |cell: &Value| match cell {
            Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
                format!("'{}", visible(text))
            }
            _ => show(cell, ""),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in [self.headers.clone()]
            .into_iter()
            .chain(self.rows.iter().map(|row| row.iter().map(cell).collect()))
        {
            writer.write_record(record).expect("equal rows, written to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    /// An array with an object for each row.
    pub fn to_json(&self) -> Value {
        let object = |row: &Vec<Value>| {
            Value::Object(self.headers.iter().cloned().zip(row.iter().cloned()).collect::<Map<_, _>>())
        };
        self.rows.iter().map(object).collect()
    }
}

fn show(cell: &Value, empty: &str) -> String {
    match cell {
        Value::Null => empty.to_owned(),
        Value::String(text) => visible(text).replace('\t', " "),
        other => other.to_string(),
    }
}

/// Columns of numbers are set flush right.
impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let body = self.rows.iter().map(|row| row.iter().map(|cell| show(cell, "-")).collect());
        let lines: Vec<Vec<String>> = [self.headers.clone()].into_iter().chain(body).collect();
        let columns = (0..self.headers.len()).map(|column| {
            let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
            (width.min(100), self.rows.iter().any(|row| row[column].is_number()))
        });
        let columns: Vec<_> = columns.collect();
        lines.iter().try_for_each(|line| {
            let pad = |(cell, &(width, right)): (&String, _)| {
                if right { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
            };
            writeln!(f, "{}", line.iter().zip(&columns).map(pad).collect::<Vec<_>>().join("  ").trim_end())
        })
    }
}
