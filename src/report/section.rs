//! All that is shown of one experiment.

use super::guide::Guide;
use super::plot::Plot;
use super::rows::Row;
use super::table::{Table, readable};
use super::{curves, replacement};
use crate::error::Result;
use crate::experiment::StudyDetails;
use crate::store::{Kind, QueryLimits, queries};
use crate::workspace::Workspace;

pub struct Section {
    pub name: String,
    pub command: String,
    pub stale: bool,
    pub guide: Guide,
    pub plots: Vec<Plot>,
    /// Each table has a title, which also names its file.
    pub tables: Vec<(String, Table)>,
    /// Generated sentences beside their sources.
    pub examples: Vec<Row>,
    /// The commands that make it again from the files.
    pub commands: Vec<String>,
}

impl Workspace {
    pub(crate) fn section(&self, name: &str) -> Result<Section> {
        let experiment = self.show(Kind::Experiment, name)?;
        let rows_of = |query: &str, parameter: String| {
            self.sql_with(query, &[parameter.into()], &QueryLimits::default()).map(|result| result.objects())
        };
        let mut guide = Guide::default();
        let mut plots = Vec::new();
        let mut tables = Vec::new();
        let mut examples = Vec::new();
        let details: StudyDetails = serde_json::from_value(experiment.details.into())?;
        for view in &details.views {
            let rows = rows_of(&queries::findings(view), name.to_owned())?;
            guide.add(view, &rows);
            if view == "perplexity_report" {
                plots.extend(replacement::plots(&rows)?);
                let margins = rows_of(&queries::findings("random_margins"), name.to_owned())?;
                tables.push(("perplexity_by_set".to_owned(), replacement::by_set(&rows, &margins)?));
                examples = rows_of(
                    queries::REPLACEMENT_EXAMPLES,
                    format!("{name}.{}.both", readable(&experiment.arguments["sets"][0])),
                )?;
            }
            plots.extend(curves::plots(view, &rows)?);
            tables.push((view.to_owned(), Table::of_objects(&rows).without(&["experiment", "stale"])));
        }
        Ok(Section {
            commands: self.commands_for(Kind::Experiment, name)?,
            name: experiment.name,
            command: experiment.command,
            stale: experiment.stale,
            guide,
            plots,
            tables,
            examples,
        })
    }
}
