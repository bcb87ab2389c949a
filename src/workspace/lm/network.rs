//! Trains a network, or tunes one for a task.

use std::sync::Arc;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Counter;
use super::definition::Definition;
use super::stored::StoredNetwork;
use crate::augment::network::{Network, Schedule, Training};
use crate::error::{Error, Result};
use crate::ngram::{Sentences, Vocabulary, WordModel};
use crate::store::{Kind, Link, Object};
use crate::workspace::train::vocab::word_counts;
use crate::workspace::{DEFAULT_SEED, Job, Operation, needs, require};

const MOST_PASSES: u32 = 1000;

/// Train a small neural network that predicts a word from the two before it.
///
/// It is a language model: `lm eval`, `lm mix` and `lm rescore` take it, and `lm convert` turns it
/// into n-grams. It stays as it was trained until `update --retrain`.
#[derive(Clone, Debug, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct TrainNetwork {
    /// The network
    pub name: String,
    /// The corpora to learn from
    #[arg(long, required = true, num_args = 1.., value_name = "CORPUS")]
    pub from: Vec<String>,
    /// Start from a copy of this network, and tune it gently; one background serves many tasks
    #[arg(long, value_name = "NETWORK")]
    pub base: Option<String>,
    /// Words outside this vocabulary become `<unk>` [default: every word of the corpora and of the base]
    #[arg(long, value_name = "V")]
    pub vocab: Option<String>,
    /// How many times to read the text [default: once for a large text, and up to four times]
    #[arg(long, value_name = "N")]
    pub passes: Option<u32>,
    /// The seed of the first weights and of the draws
    #[arg(long, default_value_t = DEFAULT_SEED)]
    pub seed: u32,
}

impl TrainNetwork {
    /// Trains from nothing, on every word of these corpora.
    pub fn new(name: impl Into<String>, from: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let from = from.into_iter().map(Into::into).collect();
        TrainNetwork { name: name.into(), from, base: None, vocab: None, passes: None, seed: DEFAULT_SEED }
    }
}

/// What [`TrainNetwork`] reports.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NetworkTrained {
    /// The network.
    pub name: String,
    /// Its vocabulary, not counting `<s>`, `</s>` and `<unk>`.
    pub words: usize,
    /// How many numbers it has learned.
    pub weights: usize,
    /// How many times it read the text.
    pub passes: u32,
    /// The floating-point operations of its matrix products, in billions for each second of training.
    pub gigaflops: f64,
}

impl Operation for TrainNetwork {
    type Output = NetworkTrained;
    const COMMAND: &'static str = "network train";

    fn perform(&self, job: &Job<'_>) -> Result<NetworkTrained> {
        let is_valid = self.passes.is_none_or(|passes| (1..=MOST_PASSES).contains(&passes));
        require(is_valid, &format!("--passes must be from 1 to {MOST_PASSES}"))?;
        let corpora = job.input_texts(&self.from)?;
        job.warn_of_mixed_analyzers(&corpora)?;
        let (base_object, base) = self.base.as_ref().map(|name| job.input_network(name)).transpose()?.unzip();
        let (vocab, vocabulary) = job.input_vocabulary(self.vocab.as_deref())?.unzip();
        let inputs = corpora.iter().map(|corpus| &corpus.object).chain(&vocab).chain(&base_object);
        let inputs: Vec<_> = inputs.map(|input| (input, Link::Learned)).collect();
        let object = job.define_empty(self, Kind::Lm, &self.name, &inputs)?;

        let words = job.db.words()?;
        let vocabulary = Arc::new(match vocabulary {
            Some(vocabulary) => vocabulary,
            None => {
                let own = word_counts(job, &words, &corpora)?.into_iter().map(|(word, _)| word);
                Vocabulary::new(own.chain(base.iter().flat_map(|base| base.vocabulary().words())))
            }
        });
        let tokens = corpora.iter().map(|corpus| corpus.words + corpus.sentences).sum();
        job.db.budget.require("training a network", needs::training_network(tokens, vocabulary.len()))?;
        let counter = Counter::new(&words, vocabulary.clone());
        let mut text = Sentences::default();
        for corpus in &corpora {
            text.append(&job.db.sentence_words(corpus.id())?.renumbered(&counter.ids));
        }
        let schedule = match base {
            Some(_) => Schedule::tuning(self.passes),
            None => Schedule::from_nothing(text.predicted().count(), self.passes),
        };

        let progress = job.progress(&format!("Training {}", self.name), Training::TICKS);
        let started = Instant::now();
        let training = Training::run(&text, &vocabulary, base.as_ref(), schedule, self.seed.into(), &|| {
            progress.advance_or_stop(1)
        })?;
        let gigaflops = training.operations as f64 / 1e9 / started.elapsed().as_secs_f64();
        let StoredNetwork { words, weights, .. } = StoredNetwork::save(job, &object, &vocabulary, training.network)?;
        Ok(NetworkTrained { name: self.name.clone(), words, weights, passes: schedule.passes, gigaflops })
    }
}

pub fn is_network(object: &Object) -> bool {
    object.recipe.command == TrainNetwork::COMMAND
}

impl Job<'_> {
    /// Looks a network up, and records it as an input of the run.
    pub(super) fn input_network(&self, name: &str) -> Result<(Object, Network)> {
        let object = self.input(Kind::Lm, name)?;
        let Definition::Network(stored) = self.db.details(object.id)? else {
            return Err(Error::input(format!("{object} is no network; see `iikae network list`")));
        };
        let network = stored.network(self, &object)?;
        Ok((object, network))
    }
}
