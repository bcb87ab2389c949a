//! The replacement experiment: its table with the sets side by side, and its plots.

use serde::Deserialize;

use super::plot::{Plot, Series};
use super::rows::{Row, groups, typed};
use super::table::Table;
use crate::error::Result;

/// The N whose bars stand beside the controls, or the nearest to it.
const PAPER_TOP: u32 = 5;

/// A row of `perplexity_report`.
#[derive(Deserialize)]
struct Line {
    training_set: String,
    condition: String,
    top_n: Option<u32>,
    smoothing: String,
    perplexity: f64,
    hit_rate: f64,
    reduction_percent: f64,
}

/// A row of `random_margins`.
#[derive(Deserialize)]
struct Margin {
    training_set: String,
    condition: String,
    top_n: Option<u32>,
    within_noise: u8,
}

/// Takes rows of `perplexity_report` and of `random_margins`. Each cell is a perplexity and its change
/// from the baseline, and says if the test text cannot tell it from the random control's.
pub fn by_set(rows: &[Row], margins: &[Row]) -> Result<Table> {
    let lines: Vec<Line> = typed(rows)?;
    let margins: Vec<Margin> = typed(margins)?;
    let is_like_random = |line: &Line| {
        let key = (&line.training_set, &line.condition, line.top_n);
        margins
            .iter()
            .any(|margin| (&margin.training_set, &margin.condition, margin.top_n) == key && margin.within_noise > 0)
    };
    let mut shown = Vec::new();
    for ((condition, top_n, smoothing), sets) in
        groups(&lines, |line| (line.condition.clone(), line.top_n, line.smoothing.clone()))
    {
        let labels = [("condition", condition.into()), ("top_n", top_n.into()), ("smoothing", smoothing.into())];
        let mut row: Row = labels.into_iter().map(|(column, value)| (column.to_owned(), value)).collect();
        for line in sets {
            let set = &line.training_set;
            let column = if row.contains_key(set) { format!("set {set}") } else { set.clone() };
            let mark = if is_like_random(line) { " ≈ random" } else { "" };
            row.insert(column, format!("{:.1} ({:+.1}%){mark}", line.perplexity, 0.0 - line.reduction_percent).into());
        }
        shown.push(row);
    }
    Ok(Table::of_objects(&shown))
}

/// For each set: perplexity and hit rate against N, and bars with the controls.
pub fn plots(rows: &[Row]) -> Result<Vec<Plot>> {
    let lines: Vec<Line> = typed(rows)?;
    let mut plots = Vec::new();
    for (set, lines) in groups(&lines, |line| line.training_set.clone()) {
        plots.push(against_n(&set, &lines, "Perplexity", |line| line.perplexity));
        plots.push(against_n(&set, &lines, "Trigram hit rate", |line| line.hit_rate));
        let tops = lines.iter().filter_map(|line| line.top_n);
        let top = tops.min_by_key(|top| top.abs_diff(PAPER_TOP)).unwrap_or(PAPER_TOP);
        let shown = lines.iter().filter(|line| line.top_n.is_none_or(|n| n == top));
        plots.push(Plot::bars(
            format!("{set}: every condition at N = {top}"),
            "Perplexity (lower is better)",
            shown.map(|line| (line.condition.clone(), line.perplexity)).collect(),
        ));
    }
    Ok(plots)
}

fn against_n(set: &str, lines: &[&Line], label: &str, measure: fn(&Line) -> f64) -> Plot {
    let swept = lines.iter().copied().filter(|line| line.top_n.is_some());
    let mut series = Vec::new();
    for (condition, lines) in groups(swept, |line| line.condition.clone()) {
        let points = lines.into_iter().filter_map(|line| Some((line.top_n?.into(), measure(line))));
        series.push(Series::through(condition, points));
    }
    if let Some(baseline) = lines.iter().find(|line| line.condition == "baseline") {
        series.push(Series::level("baseline", measure(baseline)));
    }
    let title = format!("{set}: {} against N", label.to_lowercase());
    Plot::lines(title, "Generated sentences per source sentence (N)", label, series)
}
