//! Perplexity over the life of a project.

use serde::Deserialize;

use super::plot::{Plot, Series};
use super::rows::{groups, typed};
use super::table::Table;
use crate::error::Result;
use crate::store::queries;
use crate::workspace::Workspace;

/// As many as there are colours.
const MOST_SERIES: usize = 6;

/// A row of the query `PERPLEXITY_OVER_TIME`.
#[derive(Deserialize)]
struct Point {
    plot: String,
    series: String,
    run: f64,
    perplexity: f64,
}

pub struct PerplexityHistory {
    /// For each set of each replacement experiment, and for each corpus that was evaluated on.
    pub plots: Vec<Plot>,
    /// The same points, newest first.
    pub points: Table,
}

impl Workspace {
    pub(crate) fn perplexity_history(&self) -> Result<PerplexityHistory> {
        let mut rows = self.sql(queries::PERPLEXITY_OVER_TIME)?.objects();
        let points: Vec<Point> = typed(&rows)?;
        let mut plots = Vec::new();
        for (title, points) in groups(&points, |point| point.plot.clone()) {
            let series = groups(points, |point| point.series.clone());
            let count = series.len().div_ceil(MOST_SERIES);
            for (number, some) in (1..).zip(series.chunks(MOST_SERIES)) {
                let title = if count == 1 { title.clone() } else { format!("{title} ({number} of {count})") };
                plots.push(Plot::over_runs(title, "Perplexity", some.iter().map(line).collect()));
            }
        }
        rows.sort_by_key(|row| std::cmp::Reverse(row["run"].as_i64()));
        Ok(PerplexityHistory { plots, points: Table::of_objects(&rows) })
    }
}

/// Its key gives the latest value.
fn line((name, points): &(String, Vec<&Point>)) -> Series {
    let latest = points.iter().max_by(|a, b| a.run.total_cmp(&b.run)).map_or(0.0, |point| point.perplexity);
    Series::through(format!("{name}: {latest:.2}"), points.iter().map(|point| (point.run, point.perplexity)))
}
