//! The run log.

use rusqlite::{Row, params};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::migrate::FORMAT;
use super::{Db, Json, json, sql_name, sql_number, unsigned};
use crate::digest::Digest;
use crate::error::Result;

/// The number of a run in the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RunId(pub i64);
sql_number!(RunId);

impl std::fmt::Display for RunId {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

/// The request that makes an object.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    pub command: String,
    pub arguments: Value,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RunStatus {
    /// It finished.
    Ok,
    /// It stopped with an error.
    Failed,
    /// An experiment that is running, or was interrupted after some of its steps.
    Incomplete,
}
sql_name!(RunStatus);

/// The content of something that a run read or made.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fingerprint {
    /// A kind of object, or `file`, `document` or `evaluation`.
    pub kind: String,
    /// Its name or path.
    pub name: String,
    /// A hash of the content, in hexadecimal.
    pub fingerprint: String,
}

impl Fingerprint {
    pub(crate) fn new(kind: impl ToString, name: impl ToString, content: Digest) -> Self {
        Fingerprint { kind: kind.to_string(), name: name.to_string(), fingerprint: content.to_string() }
    }

    pub(crate) fn is_of_same_thing(&self, other: &Fingerprint) -> bool {
        (&self.kind, &self.name) == (&other.kind, &other.name)
    }
}

/// One writing command, as the log has it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// Its number.
    pub id: RunId,
    /// For example `lm build`.
    pub command: String,
    /// The request, with defaults filled in.
    pub arguments: Value,
    /// The seed of its random steps.
    pub seed: Option<i64>,
    /// The version of iikae.
    pub version: String,
    /// In RFC 3339.
    pub started_at: String,
    /// How long it took.
    pub seconds: f64,
    /// How it ended.
    pub status: RunStatus,
    /// Rows inserted, updated or deleted.
    pub rows_changed: u64,
    /// What the user said of it.
    pub note: Option<String>,
    /// What it read.
    pub inputs: Vec<Fingerprint>,
    /// What it made.
    pub outputs: Vec<Fingerprint>,
    /// What it reported.
    pub result: Value,
    /// Why it failed.
    pub error: Option<String>,
    /// The request as it would be typed.
    pub command_line: String,
    /// Its main result in a few words, such as a perplexity.
    pub summary: String,
    /// The names that [`TagRun`](crate::TagRun) has given it.
    pub tags: Vec<String>,
    /// The format that the database had then.
    #[serde(skip)]
    pub(crate) format: u32,
}

impl Run {
    /// Whether it was made before history was kept.
    pub(crate) fn predates_history(&self) -> bool {
        self.format < 3
    }

    pub(crate) fn recipe(&self) -> Recipe {
        Recipe { command: self.command.clone(), arguments: self.arguments.clone() }
    }
}

pub struct RunStart<'a> {
    pub recipe: &'a Recipe,
    pub started_at: &'a str,
    pub note: Option<&'a str>,
}

pub struct RunEnd<'a> {
    pub status: RunStatus,
    pub seconds: f64,
    pub rows_changed: u64,
    pub inputs: &'a [Fingerprint],
    pub outputs: &'a [Fingerprint],
    pub result: Option<&'a Value>,
    pub error: Option<String>,
}

/// Leaves empty what [`Workspace::log`](crate::Workspace::log) works out.
fn run(row: &Row<'_>) -> rusqlite::Result<Run> {
    Ok(Run {
        id: row.get(0)?,
        command: row.get(1)?,
        arguments: json(row, 2)?,
        seed: row.get(3)?,
        version: row.get(4)?,
        started_at: row.get(5)?,
        seconds: row.get(6)?,
        status: row.get(7)?,
        rows_changed: unsigned(row, 8)?,
        note: row.get(9)?,
        inputs: json(row, 10)?,
        outputs: json(row, 11)?,
        result: row.get::<_, Option<Json<Value>>>(12)?.map_or(Value::Null, |result| result.0),
        error: row.get(13)?,
        command_line: String::new(),
        summary: String::new(),
        tags: Vec::new(),
        format: row.get(14)?,
    })
}

const SELECT: &str = "SELECT id, command, arguments, seed, version, started_at, seconds, status, rows_changed,
                             note, inputs, outputs, result, error, format FROM _run";

impl Db {
    pub fn start_run(&self, start: &RunStart<'_>) -> Result<RunId> {
        let Recipe { command, arguments } = start.recipe;
        let seed = arguments["seed"].as_i64();
        let version = env!("CARGO_PKG_VERSION");
        let sql = "INSERT INTO _run (command, arguments, seed, version, started_at, note, status, format)
                   VALUES (?, ?, ?, ?, ?, ?, ?, ?)";
        let RunStart { started_at, note, .. } = start;
        let values =
            params![command, Json(arguments), seed, version, started_at, note, RunStatus::Incomplete, FORMAT as u32];
        let run = RunId(self.uncounted(|| self.insert(sql, values))?);
        self.run.set(Some(run));
        Ok(run)
    }

    /// Completes the present run's request with what was left to the database to decide.
    pub fn amend_run(&self, recipe: &Recipe) -> Result<()> {
        let values = (Json(&recipe.arguments), self.run.get(), &recipe.command);
        self.uncounted(|| self.execute("UPDATE _run SET arguments = ? WHERE id = ? AND command = ?", values).map(drop))
    }

    pub fn end_run(&self, id: RunId, end: &RunEnd<'_>) -> Result<()> {
        let inputs = Json(end.inputs);
        let outputs = Json(end.outputs);
        let result = end.result.map(Json);
        let sql =
            "UPDATE _run SET status = ?, seconds = ?, rows_changed = ?, inputs = ?, outputs = ?, result = ?, error = ?
                   WHERE id = ?";
        let values = params![end.status, end.seconds, end.rows_changed as i64, inputs, outputs, result, end.error, id];
        self.uncounted(|| self.execute(sql, values).map(drop))
    }

    pub fn find_run(&self, id: RunId) -> Result<Option<Run>> {
        self.optional(&format!("{SELECT} WHERE id = ?"), [id], run)
    }

    /// The latest run of a command that finished, was for an object of some name, and was given some option.
    pub fn latest_run_with(&self, command: &str, name: &str, option: &str) -> Result<Option<Run>> {
        let sql = format!(
            "{SELECT} WHERE command = ? AND status = 'ok' AND arguments ->> 'name' = ? AND arguments ->> ? IS NOT NULL
             ORDER BY id DESC LIMIT 1"
        );
        self.optional(&sql, (command, name, option), run)
    }

    /// The runs of a command that finished, oldest first; with a name, only those for an object of that name.
    pub fn finished_runs(&self, command: &str, name: Option<&str>) -> Result<Vec<Run>> {
        let sql = format!(
            "{SELECT} WHERE command = ?1 AND status = 'ok' AND (?2 IS NULL OR arguments ->> 'name' = ?2) ORDER BY id"
        );
        self.all(&sql, (command, name), run)
    }

    /// The latest runs, oldest first.
    pub fn runs(&self, limit: Option<u32>) -> Result<Vec<Run>> {
        self.all(&format!("SELECT * FROM ({SELECT} ORDER BY id DESC LIMIT coalesce(?, -1)) ORDER BY id"), [limit], run)
    }
}
