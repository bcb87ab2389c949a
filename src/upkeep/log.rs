//! The run log as people read it: what was typed, and what came of it.

use std::path::Path;

use serde_json::Value;

use super::command_line::command_line;
use super::recipes;
use crate::error::Result;
use crate::store::{Run, RunId};
use crate::workspace::job::past::find_run;
use crate::workspace::{Job, Workspace};

/// The counts that can sum a run up, each with what it counts. The first that a result has is taken.
const COUNTS: [(&str, &str); 8] = [
    ("edits", "edit(s)"),
    ("terms", "term(s)"),
    ("size", "words"),
    ("trigrams", "trigrams"),
    ("kept", "lines"),
    ("topics", "topics"),
    ("sentences", "sentences"),
    ("words", "words"),
];

impl Workspace {
    /// The run log, oldest first; with a limit, only that many of the latest runs.
    pub fn log(&self, limit: Option<u32>) -> Result<Vec<Run>> {
        let job = Job::read(self)?;
        explained(&job, job.db.runs(limit)?)
    }

    /// One run of the log.
    pub(crate) fn logged_run(&self, id: RunId) -> Result<Run> {
        let job = Job::read(self)?;
        Ok(explained(&job, vec![find_run(&job, id)?])?.remove(0))
    }
}

fn explained(job: &Job<'_>, mut runs: Vec<Run>) -> Result<Vec<Run>> {
    let tags = job.db.tags()?;
    let folder = job.project_folder();
    let shortened = |path: &Path| path.strip_prefix(&folder).ok().filter(|rest| *rest != "").unwrap_or(path).to_owned();
    for run in &mut runs {
        // A request that has been redacted may no longer be one.
        run.command_line =
            command_line(&recipes::with_paths(&run.recipe(), shortened).unwrap_or_else(|_| run.recipe()));
        run.summary = summary(&run.result).unwrap_or_default();
        run.tags = tags.iter().filter(|(_, tagged)| *tagged == run.id).map(|(tag, _)| tag.clone()).collect();
    }
    Ok(runs)
}

fn summary(result: &Value) -> Option<String> {
    let figure = |key: &str| result[key].as_f64();
    let items = |key: &str| result[key].as_array();
    if let Some((added, removed)) = figure("sentences_added").zip(figure("sentences_removed")) {
        return Some(format!("{} sentences (+{added}, -{removed})", result["sentences"]));
    }
    if let Some(perplexity) = figure("perplexity") {
        return Some(format!("perplexity {perplexity:.2}"));
    }
    if let Some((first, second)) = figure("first_perplexity").zip(figure("second_perplexity")) {
        return Some(format!("perplexity {first:.2} and {second:.2}"));
    }
    if let Some(perplexity) = figure("tuning_perplexity") {
        return Some(format!("held-out perplexity {perplexity:.2}"));
    }
    if let Some(rate) = result[0]["error_rate"].as_f64() {
        return Some(format!("error rate {:.2}%", 100.0 * rate));
    }
    if let Some(rows) = items("rows") {
        let perplexities = || rows.iter().filter_map(|row| row["perplexity"].as_f64());
        return Some(format!(
            "perplexities {:.2} to {:.2}",
            perplexities().reduce(f64::min)?,
            perplexities().reduce(f64::max)?
        ));
    }
    if let Some(sizes) = items("ngrams").filter(|sizes| !sizes.is_empty()) {
        return Some(format!("{} n-grams", sizes.iter().filter_map(Value::as_u64).sum::<u64>()));
    }
    if let Some(parts) = items("parts") {
        let sizes: Vec<String> = parts.iter().map(|part| part["sentences"].to_string()).collect();
        return Some(format!("{} sentences", sizes.join(" + ")));
    }
    if let Some(run) = figure("tagged_run") {
        return Some(format!("run {run}"));
    }
    let listed = ["updated", "removed"].into_iter().find_map(|key| Some(format!("{} {key}", items(key)?.len())));
    listed.or_else(|| COUNTS.into_iter().find_map(|(key, unit)| Some(format!("{} {unit}", figure(key)?))))
}
