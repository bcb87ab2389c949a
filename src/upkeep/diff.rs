//! Compares two logged runs.

use serde::Serialize;
use serde_json::{Map, Value};

use super::replay::label;
use super::{Update, recipes};
use crate::error::Result;
use crate::store::{Kind, LoggedFigures, Run, RunId};
use crate::workspace::job::past::find_run;
use crate::workspace::{Job, Operation, Workspace};

/// The numbers that say what a row of an experiment is about, and are not its findings.
const SETTINGS: [&str; 7] =
    ["top_n", "samples", "standalone", "fillers_told_apart", "training_percent", "general_percent", "vocabulary_size"];

/// What says nothing of a result.
const BOOKKEEPING: [&str; 4] = ["experiment", "test_corpus", "stale", "steps_reused"];

/// What [`Workspace::diff`] reports. Each list has only what differs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RunDiff {
    /// The run that is compared from.
    pub first: RunId,
    /// The run that is compared with it.
    pub second: RunId,
    /// The command, the version of iikae, and the options.
    pub arguments: Vec<Difference>,
    /// The fingerprints of what they read, with the sizes of corpora.
    pub inputs: Vec<Difference>,
    /// The numbers that they reported.
    pub figures: Vec<Difference>,
}

/// One thing in which two runs differ.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// What it is.
    pub name: String,
    /// Its value in the first run; null if that has none.
    pub first: Value,
    /// Its value in the second.
    pub second: Value,
    /// From the first to the second, if both are numbers.
    pub change_percent: Option<f64>,
}

type Facts = Map<String, Value>;

impl Workspace {
    /// What differs between two runs in their arguments, inputs and figures.
    pub fn diff(&self, first: RunId, second: RunId) -> Result<RunDiff> {
        let job = Job::read(self)?;
        let runs = [find_run(&job, first)?, find_run(&job, second)?];
        let compare = |facts: &dyn Fn(&Run) -> Result<Facts>| {
            Ok::<_, crate::error::Error>(differences(&facts(&runs[0])?, &facts(&runs[1])?))
        };
        // An update's figures are only in the logs, where any run's have the same names.
        let from_logs = runs.iter().any(|run| run.command == Update::COMMAND);
        Ok(RunDiff {
            first,
            second,
            arguments: compare(&arguments)?,
            inputs: compare(&|run| inputs(&job, run))?,
            figures: compare(&|run| if from_logs { logged_figures(&job, run) } else { Ok(reported_figures(run)) })?,
        })
    }
}

fn differences(first: &Facts, second: &Facts) -> Vec<Difference> {
    let mut found = Vec::new();
    for name in first.keys().chain(second.keys().filter(|name| !first.contains_key(*name))) {
        let [first, second] = [first, second].map(|facts| facts.get(name).cloned().unwrap_or_default());
        if first != second {
            let change_percent = match (first.as_f64(), second.as_f64()) {
                (Some(from), Some(to)) if from != 0.0 => Some(100.0 * (to - from) / from.abs()),
                _ => None,
            };
            found.push(Difference { name: name.clone(), first, second, change_percent });
        }
    }
    found
}

fn arguments(run: &Run) -> Result<Facts> {
    let mut facts = Facts::new();
    facts.insert("command".into(), run.command.clone().into());
    facts.insert("version".into(), run.version.clone().into());
    if let Value::Object(options) = recipes::completed(&run.recipe())?.arguments {
        facts.extend(options);
    }
    Ok(facts)
}

fn inputs(job: &Job<'_>, run: &Run) -> Result<Facts> {
    let mut facts = Facts::new();
    for input in &run.inputs {
        let is_corpus = input.kind == Kind::Corpus.to_string();
        let content = match job.db.size_after(&input.name, run.id)?.filter(|_| is_corpus) {
            Some((sentences, words)) => format!("{} ({sentences} sentences, {words} words)", input.fingerprint),
            None => input.fingerprint.clone(),
        };
        facts.insert(label(input), content.into());
    }
    Ok(facts)
}

fn logged_figures(job: &Job<'_>, run: &Run) -> Result<Facts> {
    let mut facts = Facts::new();
    for LoggedFigures { label, perplexity, hit_rate } in job.db.figures_of(run.id)? {
        facts.insert(format!("{label}: perplexity"), perplexity.into());
        facts.insert(format!("{label}: hit_rate"), hit_rate.into());
    }
    Ok(facts)
}

fn reported_figures(run: &Run) -> Facts {
    let mut facts = Facts::new();
    gather(&run.result, "", &mut facts);
    facts
}

/// Finds every number, or list of numbers, in a result. A row is named by what it is about rather
/// than by its place, so that rows line up when one run has more of them.
fn gather(result: &Value, row_name: &str, facts: &mut Facts) {
    let Value::Object(fields) = result else { return };
    for (key, value) in fields.iter().filter(|(key, _)| !BOOKKEEPING.contains(&key.as_str())) {
        match value {
            // The inputs show which files differ.
            _ if key == "files" => {}
            Value::Object(_) => gather(value, row_name, facts),
            Value::Array(rows) if rows.iter().all(Value::is_object) => {
                for row in rows.iter() {
                    gather(row, &name_of(row), facts);
                }
            }
            Value::Array(items) if !items.iter().all(Value::is_number) => {}
            Value::Array(_) | Value::Number(_) if row_name.is_empty() => drop(facts.insert(key.clone(), value.clone())),
            Value::Number(_) if !is_setting(result, key) => {
                drop(facts.insert(format!("{row_name}: {key}"), value.clone()))
            }
            _ => {}
        }
    }
}

fn is_setting(row: &Value, key: &str) -> bool {
    match key {
        // A mixture's weight is learned, and these sizes follow from the text.
        "weight" => row["condition"] == "weighted",
        "vocabulary_size" => row.get("oov_rate").is_none() || row.get("cutoff").is_some(),
        _ => SETTINGS.contains(&key),
    }
}

fn name_of(row: &Value) -> String {
    let mut parts = Vec::new();
    for (key, value) in row.as_object().into_iter().flatten().filter(|(key, _)| !BOOKKEEPING.contains(&key.as_str())) {
        match value {
            Value::String(text) => parts.push(text.clone()),
            Value::Number(number) if is_setting(row, key) => parts.push(format!("{key} {number}")),
            _ => {}
        }
    }
    parts.join(", ")
}
