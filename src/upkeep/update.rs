//! Brings everything that is stale up to date.

use serde::{Deserialize, Serialize};

use super::recipes;
use crate::digest::Digest;
use crate::error::Result;
use crate::store::{Content, Corpus, Kind, Link, Object, Recipe};
use crate::workspace::lm::{EvalLm, StoreLm, training_corpora};
use crate::workspace::{Job, Mode, Operation, Registered, recipe};

/// Generate from new sentences, drop what came from removed ones, and evaluate again.
///
/// Trained models and vocabularies stay fixed unless --retrain is given. What cannot be updated
/// does not hold up the rest, but makes the exit status 1.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Update {
    /// Also train again whatever learned from data that have changed; PLSA continues from its
    /// present values
    #[arg(long)]
    pub retrain: bool,
}

/// What [`Update`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Updated {
    /// Each thing that was made again, as its kind and name, in order.
    pub updated: Vec<String>,
    /// What could not be made again, and stays as it was.
    pub failed: Vec<NotUpdated>,
    /// The requests behind the former, for `replay`.
    #[serde(skip)]
    steps: Vec<Recipe>,
}

/// Something that [`Update`] had to leave stale.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NotUpdated {
    /// Its kind and name.
    pub name: String,
    /// Why.
    pub error: String,
}

impl Updated {
    fn redo(&mut self, job: &Job<'_>, name: String, recipe: Recipe) -> Result<()> {
        match job.attempt(|| recipes::perform(job, &recipe))? {
            Ok(()) => {
                self.updated.push(name);
                self.steps.push(recipe);
            }
            Err(error) => {
                job.warn(format!("{name} could not be updated: {error}"));
                self.failed.push(NotUpdated { name, error: error.to_string() });
            }
        }
        Ok(())
    }
}

impl Update {
    pub(super) fn mode(&self) -> Mode {
        if self.retrain { Mode::Retrain } else { Mode::Update }
    }
}

// It performs the listed operations, so it cannot be in their list.
impl Registered for Update {}

impl Operation for Update {
    type Output = Updated;
    const COMMAND: &'static str = "update";

    fn perform(&self, job: &Job<'_>) -> Result<Updated> {
        job.mode.set(self.mode());
        let mut done = Updated { updated: Vec::new(), failed: Vec::new(), steps: Vec::new() };
        for object in job.objects_in_order()? {
            // Making one object again may have removed another that was its part.
            if job.db.find_object(object.kind, &object.name)?.is_some()
                && job.is_due(object.id)?
                && !is_blocked(job, &object)?
            {
                done.redo(job, object.to_string(), object.recipe)?;
            }
        }
        for stale in job.db.stale_evaluations()? {
            let label = format!("evaluation {} on {}", stale.model, stale.test);
            let model = job.peek(Kind::Lm, &stale.model)?;
            let test = job.db.corpus(job.peek(Kind::Corpus, &stale.test)?)?;
            match obstacle(job, &model, Some(&test))? {
                Some(cause) => job.warn(format!("{label} stays stale, because {cause}")),
                None => done.redo(job, label, recipe(&EvalLm::new(stale.model, stale.test))?)?,
            }
        }
        for model in job.db.models_to_store_again()? {
            let label = format!("{} {}", StoreLm::KIND, model.name);
            match obstacle(job, &model, None)? {
                Some(cause) => job.warn(format!("the stored n-grams of {model} stay stale, because {cause}")),
                None => done.redo(job, label, recipe(&StoreLm::new(model.name))?)?,
            }
        }
        Ok(done)
    }

    fn logged(output: &Updated) -> serde_json::Result<serde_json::Value> {
        Ok(serde_json::json!({ "updated": output.updated, "failed": output.failed, "steps": output.steps }))
    }
}

/// Why a model cannot be used as it is now, on a test text if one is given.
fn obstacle(job: &Job<'_>, model: &Object, test: Option<&Corpus>) -> Result<Option<&'static str>> {
    let training = training_corpora(job, model)?;
    let is_empty = |corpus: &Corpus| corpus.words == 0 && corpus.shape.content != Content::Counts;
    if test.is_some_and(|test| test.sentences == 0) || (!training.is_empty() && training.iter().all(is_empty)) {
        return Ok(Some("a corpus is empty"));
    }
    for id in test.map(Corpus::id).into_iter().chain([model.id]) {
        if job.db.is_outdated(id)? {
            return Ok(Some("a corpus could not be updated"));
        }
    }
    Ok(None)
}

/// A generated corpus follows its source into emptiness, but nothing can be trained or measured on
/// an empty corpus. Nor does an update read files. Neither is a failure.
fn is_blocked(job: &Job<'_>, object: &Object) -> Result<bool> {
    if recipes::is_import(&object.recipe) {
        job.warn(format!("{object} stays as it was imported; import it again to filter it by the new vocabulary"));
        return Ok(true);
    }
    for input in job.db.inputs(object.id)? {
        let needs_text = object.kind != Kind::Corpus && input.object.kind == Kind::Corpus && input.link != Link::Live;
        if needs_text && input.object.fingerprint == Digest::EMPTY {
            job.warn(format!("{object} stays as it is, because {} is empty", input.object));
            return Ok(true);
        }
    }
    Ok(false)
}
