//! Reads the rows of views.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::error::Result;

pub type Row = Map<String, Value>;

/// Fails if a view lacks a column that `T` has.
pub fn typed<T: DeserializeOwned>(rows: &[Row]) -> Result<Vec<T>> {
    rows.iter().map(|row| Ok(T::deserialize(row)?)).collect()
}

/// Rows by some key of each, in the order in which the keys first appear.
pub fn groups<'a, T, K: PartialEq>(
    rows: impl IntoIterator<Item = &'a T>,
    key: impl Fn(&T) -> K,
) -> Vec<(K, Vec<&'a T>)> {
    let mut groups: Vec<(K, Vec<&T>)> = Vec::new();
    for row in rows {
        let name = key(row);
        match groups.iter_mut().find(|(other, _)| *other == name) {
            Some((_, members)) => members.push(row),
            None => groups.push((name, vec![row])),
        }
    }
    groups
}
