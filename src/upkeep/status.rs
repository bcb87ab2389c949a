//! Says what is stale, and why.

use serde::Serialize;

use super::edited_files::edited_files;
use super::recipes;
use crate::error::Result;
use crate::store::{Kind, Link, Object, RunStatus};
use crate::workspace::lm::StoreLm;
use crate::workspace::{Job, Workspace};

/// What no longer follows from its inputs.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Status {
    /// What `update` would change, evaluations included.
    pub stale: Vec<StaleObject>,
    /// Models and vocabularies that were trained on earlier data, and stay so until `update --retrain`.
    pub trained_on_earlier_data: Vec<StaleObject>,
    /// What was made with a user dictionary or a list that has been edited since. No update reads those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub edited: Vec<StaleObject>,
}

/// One entry of a [`Status`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StaleObject {
    /// A kind of object, `evaluation`, or `ngrams` for those that `lm store` stored.
    pub kind: String,
    /// Its name.
    pub name: String,
    /// Which inputs have changed.
    pub reason: String,
}

impl Workspace {
    /// What is stale and why, each thing after those that it is made from.
    pub fn status(&self) -> Result<Status> {
        let job = Job::read(self)?;
        let mut status = Status { stale: Vec::new(), trained_on_earlier_data: Vec::new(), edited: Vec::new() };
        for object in job.objects_in_order()? {
            let entry = |reasons: Vec<String>| {
                (!reasons.is_empty()).then(|| StaleObject {
                    kind: object.kind.to_string(),
                    name: object.name.clone(),
                    reason: reasons.join("; "),
                })
            };
            let mut stale = Vec::new();
            let mut earlier = Vec::new();
            for input in job.db.inputs(object.id)? {
                let reasons = if input.link == Link::Learned { &mut earlier } else { &mut stale };
                if input.changed && input.link != Link::Live {
                    reasons.push(format!("{} has changed", input.object));
                } else if job.db.is_outdated(input.object.id)? {
                    reasons.push(format!("{} is stale", input.object));
                }
            }
            if !stale.is_empty() && is_unfinished(&job, &object)? {
                stale = vec![format!("run {} has not finished it", object.run)];
            }
            if !earlier.is_empty() && recipes::is_import(&object.recipe) {
                earlier.push("only importing it again changes it".to_owned());
            }
            status.stale.extend(entry(stale));
            status.trained_on_earlier_data.extend(entry(earlier));
            status.edited.extend(entry(edited_files(&job, &object)?));
        }
        for evaluation in job.db.stale_evaluations()? {
            let reason = match evaluation.test_changed {
                true => format!("corpus {} has changed", evaluation.test),
                false => {
                    format!("lm {} or its data ({}) have changed", evaluation.model, data_of(&job, &evaluation.model)?)
                }
            };
            status.stale.push(StaleObject {
                kind: "evaluation".into(),
                name: format!("{} on {}", evaluation.model, evaluation.test),
                reason,
            });
        }
        for model in job.db.models_to_store_again()? {
            let reason = format!("{model} has changed since its n-grams were stored");
            status.stale.push(StaleObject { kind: StoreLm::KIND.into(), name: model.name, reason });
        }
        Ok(status)
    }
}

fn is_unfinished(job: &Job<'_>, object: &Object) -> Result<bool> {
    Ok(job.db.find_run(object.run)?.is_some_and(|run| run.status != RunStatus::Ok) && object.kind == Kind::Experiment)
}

fn data_of(job: &Job<'_>, model: &str) -> Result<String> {
    let inputs = job.db.inputs(job.peek(Kind::Lm, model)?.id)?;
    Ok(inputs
        .iter()
        .filter(|input| input.link == Link::Live)
        .map(|input| input.object.to_string())
        .collect::<Vec<_>>()
        .join(", "))
}
