//! Looks at the database without changing it.

use serde::Serialize;
use serde_json::{Map, Value};

use super::counts::CountsDetails;
use super::{Job, Workspace};
use crate::error::Result;
use crate::store::{CorpusSummary, Kind, Link, Object, QueryLimits, QueryResult, RunId, STORED_ORDER};

/// A named object.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct ObjectSummary {
    /// Its name.
    pub name: String,
    /// What its kind has to tell, such as the size of a corpus or the order of a model.
    #[serde(flatten)]
    pub details: Map<String, Value>,
    /// Whether `update` would change it.
    pub stale: bool,
    /// The run that last made it.
    pub run: RunId,
    /// That run's command.
    pub command: String,
    /// The request that makes it.
    pub arguments: Value,
    /// What it was made from.
    pub inputs: Vec<InputSummary>,
}

/// Something that an object was made from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InputSummary {
    /// Its kind.
    pub kind: Kind,
    /// Its name.
    pub name: String,
    /// Whether it has changed in a way that the object does not yet reflect.
    pub changed: bool,
}

impl Workspace {
    /// Every object of a kind, by name.
    pub fn list(&self, kind: Kind) -> Result<Vec<ObjectSummary>> {
        let job = Job::read(self)?;
        let mut objects = job.db.objects()?;
        objects.retain(|object| object.kind == kind);
        objects.sort_by(|a, b| a.name.cmp(&b.name));
        objects.into_iter().map(|object| summarise(&job, object)).collect()
    }

    /// Every corpus, by name.
    pub(crate) fn corpora(&self) -> Result<Vec<CorpusSummary>> {
        self.store.read()?.corpus_summaries()
    }

    /// One object.
    pub fn show(&self, kind: Kind, name: &str) -> Result<ObjectSummary> {
        let job = Job::read(self)?;
        summarise(&job, job.peek(kind, name)?)
    }

    /// Answers one read-only SQL statement.
    pub fn sql(&self, query: &str) -> Result<QueryResult> {
        self.sql_with(query, &[], &QueryLimits::default())
    }

    /// As [`Workspace::sql`], with strings, numbers or nulls for the `?` parameters, and limits.
    pub fn sql_with(&self, query: &str, parameters: &[Value], limits: &QueryLimits) -> Result<QueryResult> {
        self.store.query(query, parameters, limits)
    }
}

#[derive(Serialize)]
struct CorpusShown {
    #[serde(flatten)]
    summary: CorpusSummary,
    #[serde(skip_serializing_if = "Option::is_none")]
    totals: Option<[f64; STORED_ORDER]>,
}

fn summarise(job: &Job<'_>, object: Object) -> Result<ObjectSummary> {
    let mut details: Map<String, Value> = match object.kind {
        Kind::Corpus => {
            let summary = job.db.corpus_summary(&object.name)?;
            let CountsDetails { totals, .. } = job.db.details(object.id)?;
            serde_json::from_value(serde_json::to_value(CorpusShown { summary, totals })?)?
        }
        _ => job.db.details(object.id)?,
    };
    details.retain(|key, _| key != "name" && key != "stale");
    let mut inputs: Vec<InputSummary> = Vec::new();
    for input in job.db.inputs(object.id)? {
        let changed = input.changed && input.link != Link::Live;
        let Object { kind, name, .. } = input.object;
        match inputs.last_mut() {
            Some(same) if (same.kind, &same.name) == (kind, &name) => same.changed |= changed,
            _ => inputs.push(InputSummary { kind, name, changed }),
        }
    }
    Ok(ObjectSummary {
        stale: job.db.is_outdated(object.id)?,
        name: object.name,
        details,
        run: object.run,
        command: object.recipe.command,
        arguments: object.recipe.arguments,
        inputs,
    })
}
