//! Interpolates models.

use serde::{Deserialize, Serialize};

use super::LmBuilt;
use super::definition::{Definition, WeightedCorpus};
use super::mixed::{Mixed, components};
use crate::error::Result;
use crate::ngram::{Direction, Mixture, evaluate};
use crate::store::{Kind, Link};
use crate::workspace::{Job, Operation, require, require_distinct};

/// Interpolates models into one back-off model, with weights learned on held-out text.
///
/// The mixture follows its models' corpora; the weights stay fixed until `update --retrain`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct MixLm {
    /// The new model
    pub name: String,
    /// The models to mix
    #[arg(long, required = true, num_args = 1.., value_name = "MODEL")]
    pub of: Vec<String>,
    /// The held-out corpus to learn the weights on
    #[arg(long, value_name = "CORPUS", required_unless_present = "weights")]
    pub tune_on: Option<String>,
    /// Use these weights instead, one for each model
    #[arg(long, value_delimiter = ',', value_name = "W,W…", conflicts_with_all = ["tune_on", "by_context"])]
    pub weights: Vec<f64>,
    /// Let the weights follow how well each model knows the context
    #[arg(long)]
    pub by_context: bool,
    /// Prune by entropy to at most this many n-grams in all
    #[arg(long, value_name = "N")]
    pub prune_to: Option<usize>,
}

impl MixLm {
    /// Learns one weight for each model.
    pub fn new(
        name: impl Into<String>,
        of: impl IntoIterator<Item = impl Into<String>>,
        tune_on: impl Into<String>,
    ) -> Self {
        let of = of.into_iter().map(Into::into).collect();
        MixLm {
            name: name.into(),
            of,
            tune_on: Some(tune_on.into()),
            weights: Vec::new(),
            by_context: false,
            prune_to: None,
        }
    }
}

/// What [`MixLm`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LmMixed {
    /// The model's size.
    #[serde(flatten)]
    pub model: LmBuilt,
    /// The models that were mixed.
    pub of: Vec<String>,
    /// The weight of each, before any adjustment to the context.
    pub weights: Vec<f64>,
    /// The mixture's perplexity on the held-out corpus.
    pub tuning_perplexity: Option<f64>,
}

impl Operation for MixLm {
    type Output = LmMixed;
    const COMMAND: &'static str = "lm mix";

    fn perform(&self, job: &Job<'_>) -> Result<LmMixed> {
        require_distinct(&self.of)?;
        require(
            self.tune_on.is_some() || self.weights.len() == self.of.len(),
            "give --tune-on, or one weight for each model",
        )?;
        require(self.weights.iter().all(|&weight| WeightedCorpus::is_valid_weight(weight)), WeightedCorpus::RULE)?;
        let parts = self.of.iter().map(|name| job.input(Kind::Lm, name)).collect::<Result<Vec<_>>>()?;
        let held_out = self.tune_on.as_ref().map(|name| job.text(name)).transpose()?;
        let learned_from =
            held_out.iter().flat_map(|corpus| parts.iter().chain([&corpus.object])).map(|input| (input, Link::Learned));
        let inputs: Vec<_> = parts.iter().map(|part| (part, Link::Live)).chain(learned_from).collect();
        let object = job.define(self, Kind::Lm, &self.name, &inputs)?;
        job.warn_of_mixed_analyzers(&super::training_corpora(job, &object)?)?;

        let words = job.db.words()?;
        let models = components(job, &words, &self.of, Direction::Forward)?;
        let ids = words.ids_in(models[0].vocabulary());
        let text = held_out.as_ref().map(|corpus| job.db.sentence_words(corpus.id())).transpose()?;
        job.stage("Learning the weights");
        let mixture = match &text {
            Some(text) => Mixture::tuned(&models.iter().collect::<Vec<_>>(), &text.renumbered(&ids), self.by_context),
            None => Mixture::fixed(&self.weights),
        };
        if let Some(corpus) = &held_out {
            job.warn_of_leaks(corpus, &super::training_corpora(job, &object)?, &[])?;
        }
        let mixed = Mixed { of: self.of.clone(), mixture, prune_to: self.prune_to };
        let model = mixed.merge(job, &models).pruned(self.prune_to.unwrap_or(usize::MAX));
        let tuning_perplexity = text.map(|text| evaluate(&model.score_all(&text, &ids), |_| false).perplexity);
        let report = LmMixed {
            model: LmBuilt::new(&self.name, &model),
            of: self.of.clone(),
            weights: mixed.mixture.weights.clone(),
            tuning_perplexity,
        };
        job.finish_live(&object, &Definition::Mixed(mixed))?;
        Ok(report)
    }
}
