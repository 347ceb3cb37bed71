//! Rows of text in aligned columns.

use tfpu_isa_spec::text::visible;

/// A longer cell pushes the rest of its own row aside, and no other.
const MAX_COLUMN: usize = 100;

/// A line for the headers and for each row. A column of numbers is set flush right.
pub fn table<const N: usize>(headers: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> Vec<String> {
    let body = rows.into_iter().map(|row| row.map(|cell| visible(&cell).replace('\t', " ")));
    let rows: Vec<_> = [headers.map(str::to_owned)].into_iter().chain(body).collect();
    let columns: [_; N] = std::array::from_fn(|column| {
        let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        (width.min(MAX_COLUMN), rows[1..].iter().all(|row| row[column].parse::<u64>().is_ok()))
    });
    let pad = |(cell, (width, is_number)): (&String, (usize, bool))| {
        if is_number { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
    };
    let line = |row: &[String; N]| row.iter().zip(columns).map(pad).collect::<Vec<_>>().join("  ");
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}
