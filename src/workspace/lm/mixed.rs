//! A mixture as it is stored.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::ngram::{Direction, Gram, Mixture, Model, Vocabulary};
use crate::store::{Kind, Words};
use crate::workspace::Job;

/// What is stored of a mixture.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mixed {
    pub of: Vec<String>,
    #[serde(flatten)]
    pub mixture: Mixture,
    pub prune_to: Option<usize>,
}

impl Mixed {
    pub(super) fn load(&self, job: &Job<'_>, words: &Words, direction: Direction) -> Result<Model> {
        Ok(self.merge(job, &components(job, words, &self.of, direction)?))
    }

    pub(super) fn merge(&self, job: &Job<'_>, models: &[Model]) -> Model {
        job.stage("Mixing");
        self.mixture.merge(&models.iter().collect::<Vec<_>>())
    }
}

/// The named models, under the union of their vocabularies.
pub fn components(job: &Job<'_>, words: &Words, names: &[String], direction: Direction) -> Result<Vec<Model>> {
    let load = |name: &String| job.load_model(&job.input(Kind::Lm, name)?, words, direction);
    let models = names.iter().map(load).collect::<Result<Vec<_>>>()?;
    let union = Arc::new(Vocabulary::new(models.iter().flat_map(|model| model.vocabulary().words())));
    for model in &models {
        Gram::require_room(model.order(), union.len()).map_err(Error::input)?;
    }
    let widen = |model: Model| {
        if model.vocabulary().len() == union.len() {
            return model;
        }
        job.warn(format!(
            "the models have different vocabularies, so the mixture has their union of {} words; \
                 compare its perplexity only under that",
            union.words().count()
        ));
        model.widened(&union)
    };
    Ok(models.into_iter().map(widen).collect())
}
