//! Perplexity over the life of a project.

use serde::Deserialize;

use super::plot::{Plot, Series};
use super::rows::{groups, typed};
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

impl Workspace {
    /// Plots for each set of each replacement experiment, and for each corpus that was evaluated on.
    pub(crate) fn history_plots(&self) -> Result<Vec<Plot>> {
        let points: Vec<Point> = typed(&self.sql(queries::PERPLEXITY_OVER_TIME)?.objects())?;
        let mut plots = Vec::new();
        for (title, points) in groups(&points, |point| point.plot.clone()) {
            for some in groups(points, |point| point.series.clone()).chunks(MOST_SERIES) {
                let line = |(name, points): &(String, Vec<&Point>)| {
                    Series::through(name.clone(), points.iter().map(|point| (point.run, point.perplexity)))
                };
                plots.push(Plot::over_runs(&title, "Perplexity", some.iter().map(line).collect()));
            }
        }
        Ok(plots)
    }
}
