//! Interpolates models.

use serde::{Deserialize, Serialize};

use super::WeightedCorpus;
use super::definition::Definition;
use super::mixed::{Mixed, components, exact_mixture};
use super::{Counter, LmBuilt};
use crate::error::Result;
use crate::ngram::{Direction, Mixture, Sentences, WordModel};
use crate::store::{Corpus, Kind, Link, Object, Words};
use crate::workspace::{Job, Operation, require, require_distinct};

/// Interpolate models into one back-off model, with weights learned on held-out text.
///
/// The mixture follows its models' corpora; the weights stay fixed until `update --retrain`. With a
/// network among the models, it scores text exactly, and `lm convert` makes the back-off model.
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
        let (object, held_out) = self.define(job)?;
        if let Some(corpus) = &held_out {
            job.warn_of_leaks(corpus, &super::training_corpora(job, &object)?, &[])?;
        }
        let text = held_out.map(|corpus| super::text_for_model(job, &corpus, &object)).transpose()?;
        let words = job.db.words()?;
        let mut has_network = false;
        for name in &self.of {
            has_network |= job.has_network(&job.peek(Kind::Lm, name)?)?;
        }
        let (mixed, model, tuning_perplexity) =
            if has_network { self.exact(job, &words, text)? } else { self.merged(job, &words, text)? };
        let report = LmMixed { model, of: self.of.clone(), weights: mixed.mixture.weights.clone(), tuning_perplexity };
        job.finish_live(&object, &Definition::Mixed(mixed))?;
        Ok(report)
    }

    /// Given weights need no model to be worked out.
    fn make(&self, job: &Job<'_>) -> Result<()> {
        if self.tune_on.is_some() {
            return self.perform(job).map(drop);
        }
        job.finish_live(&self.define(job)?.0, &Definition::Mixed(self.with(Mixture::fixed(&self.weights))))
    }
}

/// What to store, the model's size, and its perplexity on the held-out text.
type Outcome = (Mixed, LmBuilt, Option<f64>);

impl MixLm {
    /// Also returns the held-out corpus.
    fn define(&self, job: &Job<'_>) -> Result<(Object, Option<Corpus>)> {
        require_distinct(&self.of)?;
        require(
            self.tune_on.is_some() || self.weights.len() == self.of.len(),
            "give --tune-on, or one weight for each model",
        )?;
        require(self.weights.iter().all(|&weight| WeightedCorpus::is_valid_weight(weight)), WeightedCorpus::RULE)?;
        let parts = self.of.iter().map(|name| job.input(Kind::Lm, name)).collect::<Result<Vec<_>>>()?;
        let held_out = self.tune_on.as_ref().map(|name| job.input_text(name)).transpose()?;
        let learned_from =
            held_out.iter().flat_map(|corpus| parts.iter().chain([&corpus.object])).map(|input| (input, Link::Learned));
        let inputs: Vec<_> = parts.iter().map(|part| (part, Link::Live)).chain(learned_from).collect();
        let object = job.define(self, Kind::Lm, &self.name, &inputs)?;
        job.warn_of_mixed_analyzers(&super::training_corpora(job, &object)?)?;
        Ok((object, held_out))
    }

    fn with(&self, mixture: Mixture) -> Mixed {
        Mixed { prune_to: self.prune_to, ..Mixed::new(self.of.clone(), mixture) }
    }

    fn merged(&self, job: &Job<'_>, words: &Words, text: Option<Sentences>) -> Result<Outcome> {
        let models = components(job, words, &self.of, Direction::Forward)?;
        let counter = Counter::new(words, models[0].vocabulary().clone());
        job.stage("Learning the weights");
        let mixed = self.with(match &text {
            Some(text) => {
                Mixture::tuned(&models.iter().collect::<Vec<_>>(), &text.renumbered(&counter.ids), self.by_context)
            }
            None => Mixture::fixed(&self.weights),
        });
        let model = mixed.merge(job, &models).pruned(self.prune_to.unwrap_or(usize::MAX));
        let perplexity = text.map(|text| counter.evaluate(&model, &text).perplexity);
        Ok((mixed, LmBuilt::new(&self.name, &model), perplexity))
    }

    fn exact(&self, job: &Job<'_>, words: &Words, text: Option<Sentences>) -> Result<Outcome> {
        require(self.prune_to.is_none(), "a network has no n-grams to prune; mix it, then use `lm convert --ngrams`")?;
        let mut exact = exact_mixture(job, words, &self.of)?;
        let model = LmBuilt { name: self.name.clone(), order: exact.order(), ngrams: Vec::new() };
        let Some(text) = text else { return Ok((self.with(Mixture::fixed(&self.weights)), model, None)) };
        job.stage("Learning the weights");
        let perplexity = exact.tune(&text.renumbered(&words.ids_in(exact.vocabulary())), self.by_context);
        let mixed = Mixed { exact_coefficients: exact.coefficients, ..self.with(Mixture::fixed(&exact.weights)) };
        Ok((mixed, model, Some(perplexity)))
    }
}
