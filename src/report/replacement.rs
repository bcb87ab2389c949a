//! The replacement experiment: its table with the sets side by side, and its plots.

use serde_json::{Map, Value};

use super::plot::{Plot, Series};
use super::rows::{Row, groups, number, text};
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

/// The N whose bars stand beside the controls, or the nearest to it.
const PAPER_TOP: f64 = 5.0;

/// For each set: perplexity and hit rate against N, and bars with the controls.
pub fn plots(rows: &[Row]) -> Vec<Plot> {
    let mut plots = Vec::new();
    for (set, rows) in groups(rows, |row| text(row, "training_set")) {
        let swept = || groups(rows.iter().copied().filter(|row| !row["top_n"].is_null()), |row| text(row, "condition"));
        for (column, label) in [("perplexity", "Perplexity"), ("hit_rate", "Trigram hit rate")] {
            let baseline = rows
                .iter()
                .filter(|row| row["condition"] == "baseline")
                .filter_map(|row| Series::level("baseline", row, column));
            let series = swept()
                .into_iter()
                .map(|(condition, rows)| Series::through(condition, rows, "top_n", column))
                .chain(baseline)
                .collect();
            plots.push(Plot::lines(
                format!("{set}: {} against N", label.to_lowercase()),
                "Generated sentences per source sentence (N)",
                label,
                series,
            ));
        }
        let top = rows
            .iter()
            .filter_map(|row| number(row, "top_n"))
            .min_by(|a, b| (a - PAPER_TOP).abs().total_cmp(&(b - PAPER_TOP).abs()));
        let shown = rows.iter().filter(|row| number(row, "top_n").is_none_or(|n| Some(n) == top));
        let bars = shown.filter_map(|row| Some((text(row, "condition"), number(row, "perplexity")?))).collect();
        plots.push(Plot::bars(
            format!("{set}: every condition at N = {}", top.unwrap_or(PAPER_TOP)),
            "Perplexity (lower is better)",
            bars,
        ));
    }
    plots
}
