//! A mixture as it is stored.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::kind::{ModelKind, no_ngrams};
use super::loaded::{Loaded, Wanted};
use crate::error::{Error, Result};
use crate::ngram::{
    Direction, Gram, Interpolation, Listing, Mixture, Model, Sentences, Smoothing, Vocabulary, WordModel,
};
use crate::store::{Kind, Object, Words};
use crate::workspace::{Job, needs};

/// What is stored of a mixture.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mixed {
    pub of: Vec<String>,
    #[serde(flatten)]
    pub mixture: Mixture,
    pub prune_to: Option<usize>,
    /// What makes the weights follow the context, in a mixture with a network.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exact_coefficients: Vec<f64>,
}

pub type Exact = Interpolation<Box<dyn WordModel>>;

impl Mixed {
    pub(super) fn new(of: Vec<String>, mixture: Mixture) -> Mixed {
        Mixed { of, mixture, prune_to: None, exact_coefficients: Vec::new() }
    }

    pub(super) fn merge(&self, job: &Job<'_>, models: &[Model]) -> Model {
        job.stage("Mixing");
        self.mixture.merge(&models.iter().collect::<Vec<_>>())
    }
}

impl ModelKind for Mixed {
    fn load(&self, wanted: Wanted<'_>, direction: Direction) -> Result<Loaded> {
        let Wanted { job, object, words } = wanted;
        if self.has_network(job)? {
            return Err(no_ngrams(object));
        }
        let merged = |direction| Ok(Loaded::InMemory(self.merge(job, &components(job, words, &self.of, direction)?)));
        Loaded::pruned(wanted, self.prune_to, direction, merged)
    }

    fn load_to_score(&self, wanted: Wanted<'_>, text: Option<&Sentences>) -> Result<Box<dyn WordModel>> {
        if !self.has_network(wanted.job)? {
            return self.load(wanted, Direction::Forward)?.into_scorer(wanted, text);
        }
        let mut exact = exact_mixture(wanted.job, wanted.words, &self.of)?;
        exact.weights.clone_from(&self.mixture.weights);
        exact.coefficients.clone_from(&self.exact_coefficients);
        Ok(Box::new(exact))
    }

    fn has_network(&self, job: &Job<'_>) -> Result<bool> {
        for name in &self.of {
            if job.has_network(&job.peek(Kind::Lm, name)?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn smoothing(&self, job: &Job<'_>, _object: &Object) -> Result<Smoothing> {
        job.smoothing_of(&job.peek(Kind::Lm, &self.of[0])?)
    }
}

/// The named models, under the union of their vocabularies.
pub fn components(job: &Job<'_>, words: &Words, names: &[String], direction: Direction) -> Result<Vec<Model>> {
    let mut parts = Vec::new();
    for name in names {
        let object = job.input(Kind::Lm, name)?;
        parts.push((job.load_anywhere(&object, words, direction)?, object));
        // A part on disk takes no room yet, so the check waits until it can name more of the need.
        if parts.len() == names.len() || matches!(parts.last(), Some((Loaded::InMemory(_), _))) {
            let listings: Vec<&dyn Listing> = parts.iter().map(|(part, _)| part.listing()).collect();
            job.db.budget.require(format!("mixing {}", names[..parts.len()].join(", ")), needs::mixing(&listings))?;
        }
    }
    let models = parts.into_iter().map(|(part, object)| part.in_memory(job, &object)).collect::<Result<Vec<_>>>()?;
    let union = union_of(job, models.iter().map(Model::vocabulary).collect());
    for model in &models {
        Gram::require_room(model.order(), union.len()).map_err(Error::input)?;
    }
    let widen = |model: Model| if model.vocabulary().len() == union.len() { model } else { model.widened(&union) };
    Ok(models.into_iter().map(widen).collect())
}

/// The named models of any kind, with equal weights.
pub fn exact_mixture(job: &Job<'_>, words: &Words, names: &[String]) -> Result<Exact> {
    let load = |name: &String| job.load_word_model(&job.input(Kind::Lm, name)?, words, None);
    let parts = names.iter().map(load).collect::<Result<Vec<_>>>()?;
    union_of(job, parts.iter().map(|part| part.vocabulary()).collect());
    Ok(Interpolation::new(parts))
}

/// Warns if they differ.
pub fn union_of(job: &Job<'_>, vocabularies: Vec<&Arc<Vocabulary>>) -> Arc<Vocabulary> {
    let union = Vocabulary::new(vocabularies.iter().flat_map(|vocabulary| vocabulary.words()));
    if vocabularies.iter().any(|vocabulary| vocabulary.len() < union.len()) {
        job.warn(format!(
            "the models have different vocabularies, so the mixture has their union of {} words; \
             compare its perplexity only under that",
            union.words().count()
        ));
    }
    Arc::new(union)
}
