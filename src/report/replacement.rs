//! The replacement experiment's table, with the sets side by side.

use serde_json::{Map, Value};

use super::table::{Table, readable};

/// Takes rows of `perplexity_report`. Each cell is a perplexity and its change from the baseline.
pub fn by_set(rows: &[Map<String, Value>]) -> Table {
    const KEYS: [&str; 3] = ["condition", "top_n", "smoothing"];
    let mut lines: Vec<Map<String, Value>> = Vec::new();
    for row in rows {
        let at = lines.iter().position(|line| KEYS.iter().all(|&key| line[key] == row[key])).unwrap_or_else(|| {
            lines.push(KEYS.iter().map(|&key| (key.to_owned(), row[key].clone())).collect());
            lines.len() - 1
        });
        let number = |key: &str| row[key].as_f64().unwrap_or(f64::NAN);
        let cell = format!("{:.1} ({:+.1}%)", number("perplexity"), 0.0 - number("reduction_percent"));
        let set = readable(&row["training_set"]);
        lines[at].insert(if KEYS.contains(&&*set) { format!("set {set}") } else { set }, cell.into());
    }
    Table::of_objects(&lines)
}
