//! Reads the rows of views.

use serde_json::{Map, Value};

use super::table::readable;

pub type Row = Map<String, Value>;

pub fn number(row: &Row, column: &str) -> Option<f64> {
    row.get(column)?.as_f64()
}

pub fn text(row: &Row, column: &str) -> String {
    row.get(column).map(readable).unwrap_or_default()
}

/// Rows by some text of each, in the order in which the texts first appear.
pub fn groups<'a>(
    rows: impl IntoIterator<Item = &'a Row>,
    key: impl Fn(&Row) -> String,
) -> Vec<(String, Vec<&'a Row>)> {
    let mut groups: Vec<(String, Vec<&Row>)> = Vec::new();
    for row in rows {
        let name = key(row);
        match groups.iter_mut().find(|(other, _)| *other == name) {
            Some((_, members)) => members.push(row),
            None => groups.push((name, vec![row])),
        }
    }
    groups
}
