//! What `info` and `expand` know, as values, and as lines to read.

mod expand;
mod info;
mod info_lines;
mod value;

pub use expand::expand;
pub use info::{Info, MOST_TERMS};
pub use value::Value;

/// Rows of right-aligned columns.
fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|it| it.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let padded = |(cell, &width): (&String, &usize)| format!("{}{cell}", " ".repeat(width - cell.chars().count()));
    let line = |row: &Vec<String>| row.iter().zip(&widths).map(padded).collect::<Vec<_>>().join("  ");
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
