//! What is stored of a language model, and how it becomes a model again.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::imported::Imported;
use super::mixed::Mixed;
use super::network::is_network;
use super::stored::{Converted, StoredNetwork};
use super::{ConvertLm, Counter};
use crate::error::{Error, Result};
use crate::formats::tokenizer::Tokenizer;
use crate::ngram::{
    Counts, Direction, Estimation, GeneratedCounting, Gram, Model, Smoothing, Vocabulary, WordModel, estimate,
};
use crate::store::{Corpus, Kind, Object, Words};
use crate::workspace::Job;
use crate::workspace::vocab::word_counts;

/// A corpus whose counts are multiplied by a weight, written `NAME` or `NAME:WEIGHT`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub struct WeightedCorpus {
    /// The corpus.
    pub corpus: String,
    /// Above zero.
    pub weight: f64,
}

impl WeightedCorpus {
    /// A corpus with a weight.
    pub fn new(corpus: impl Into<String>, weight: f64) -> Self {
        WeightedCorpus { corpus: corpus.into(), weight }
    }

    pub(crate) const RULE: &str = "a weight is a number from 1e-9 to 1e9";

    pub(crate) fn is_valid_weight(weight: f64) -> bool {
        (1e-9..=1e9).contains(&weight)
    }
}

impl FromStr for WeightedCorpus {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (corpus, weight) = text.split_once(':').unwrap_or((text, "1"));
        let weight = weight.parse().ok().filter(|&weight| WeightedCorpus::is_valid_weight(weight));
        Ok(WeightedCorpus::new(corpus, weight.ok_or(WeightedCorpus::RULE)?))
    }
}

impl TryFrom<String> for WeightedCorpus {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<WeightedCorpus> for String {
    fn from(WeightedCorpus { corpus, weight }: WeightedCorpus) -> String {
        if weight == 1.0 { corpus } else { format!("{corpus}:{weight}") }
    }
}

/// The details of a language model object.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
pub enum Definition {
    Estimated(Estimated),
    Mixed(Mixed),
    Imported(Imported),
    Network(StoredNetwork),
    Converted(Converted),
    /// Another name for a model.
    Same {
        of: String,
    },
}

/// A model that is estimated from counts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Estimated {
    pub from: Vec<WeightedCorpus>,
    pub vocab: Option<String>,
    pub order: usize,
    pub smoothing: Smoothing,
    pub cutoff: Vec<f64>,
    pub extra_discount: f64,
    pub prune_to: Option<usize>,
    pub generated: GeneratedCounting,
}

impl Job<'_> {
    /// The smoothing of a model, or of the first model of a mixture.
    pub(crate) fn smoothing_of(&self, object: &Object) -> Result<Smoothing> {
        match self.db.details(object.id)? {
            Definition::Estimated(estimated) => Ok(estimated.smoothing),
            Definition::Mixed(mixed) => self.smoothing_of(&self.find(Kind::Lm, &mixed.of[0])?),
            Definition::Same { of } => self.smoothing_of(&self.find(Kind::Lm, &of)?),
            Definition::Converted(_) => {
                self.smoothing_of(&self.find(Kind::Lm, &ConvertLm::deserialize(&object.recipe.arguments)?.from)?)
            }
            _ => Err(Error::input(format!("{object} was not estimated from counts, so its smoothing is unknown"))),
        }
    }

    /// Whether a model has both Kneser-Ney cut-offs and weights that are scaled.
    pub(crate) fn has_scaled_cutoffs(&self, object: &Object) -> Result<bool> {
        let Definition::Estimated(estimated) = self.db.details(object.id)? else { return Ok(false) };
        Ok(estimated.scale() != 1.0 && estimated.cutoff.iter().any(|&cutoff| cutoff > 0.0))
    }

    /// Works a back-off model out from what is stored of it.
    pub(crate) fn load_model(&self, object: &Object, words: &Words, direction: Direction) -> Result<Model> {
        let facing = |model: Model| match direction {
            Direction::Forward => model,
            Direction::Backward => {
                self.stage("Reversing the model");
                model.reversed()
            }
        };
        match self.db.details(object.id)? {
            Definition::Estimated(estimated) => {
                pruned(estimated.prune_to, direction, |direction| estimated.load(self, words, direction))
            }
            Definition::Mixed(mixed) if !self.has_network(object)? => {
                pruned(mixed.prune_to, direction, |direction| mixed.load(self, words, direction))
            }
            Definition::Imported(imported) => imported.load(self, object).map(facing),
            Definition::Converted(converted) => converted.load(self, object).map(facing),
            Definition::Same { of } => self.load_model(&self.input(Kind::Lm, &of)?, words, direction),
            Definition::Network(_) | Definition::Mixed(_) => Err(Error::input(format!(
                "{object} needs a network to score words, and has no list of n-grams; \
                 `iikae lm convert NEW --from {}` makes one",
                object.name
            ))),
        }
    }

    /// Loads a model of any kind, to score text with.
    pub(crate) fn load_word_model(&self, object: &Object, words: &Words) -> Result<Box<dyn WordModel>> {
        Ok(match self.db.details(object.id)? {
            Definition::Network(stored) => Box::new(stored.load(self, object)?),
            Definition::Mixed(mixed) if self.has_network(object)? => Box::new(mixed.load_exact(self, words)?),
            _ => Box::new(self.load_model(object, words, Direction::Forward)?),
        })
    }

    /// Whether a model is a network, or mixes one in that has not been converted.
    pub(crate) fn has_network(&self, object: &Object) -> Result<bool> {
        let Definition::Mixed(mixed) = self.db.details(object.id)? else { return Ok(is_network(object)) };
        for name in &mixed.of {
            if self.has_network(&self.find(Kind::Lm, name)?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

fn pruned(size: Option<usize>, direction: Direction, load: impl Fn(Direction) -> Result<Model>) -> Result<Model> {
    let model = load(direction)?;
    Ok(match (size, direction) {
        (None, _) => model,
        (Some(size), Direction::Forward) => model.pruned(size),
        // Julius needs the same bigrams both ways, and pruning each alone would give others.
        (Some(size), Direction::Backward) => model.mirroring(&load(Direction::Forward)?.pruned(size)),
    })
}

impl Estimated {
    pub fn corpora(&self, job: &Job<'_>) -> Result<Vec<Corpus>> {
        self.from.iter().map(|source| job.corpus(&source.corpus)).collect()
    }

    /// What the weights are divided by. Kneser-Ney reads one as a probability, so the largest must be 1.
    fn scale(&self) -> f64 {
        match self.smoothing {
            Smoothing::KneserNey => self.from.iter().map(|source| source.weight).fold(0.0, f64::max),
            _ => 1.0,
        }
    }

    fn load(&self, job: &Job<'_>, words: &Words, direction: Direction) -> Result<Model> {
        let corpora = self.corpora(job)?;
        let vocabulary = match job.vocabulary(self.vocab.as_deref())? {
            Some((_, vocabulary)) => vocabulary,
            None => open_vocabulary(job, words, &corpora)?,
        };
        Gram::require_room(self.order, vocabulary.len()).map_err(Error::input)?;
        let counter = Counter::new(words, vocabulary);
        let scale = self.scale();
        let mut total: Option<Counts> = None;
        for (corpus, source) in corpora.iter().zip(&self.from) {
            job.stage(&format!("Counting {}", source.corpus));
            let counts = counter.count_corpus(job, corpus, self.order, source.weight / scale, self.generated)?;
            total = Some(if let Some(earlier) = total { earlier.plus(&counts) } else { counts });
        }
        let names = || self.from.iter().map(|source| &*source.corpus).collect::<Vec<_>>().join(", ");
        let counts = total.filter(|counts| !counts.is_empty());
        let counts = counts.ok_or_else(|| {
            Error::input(format!("corpus {} is empty, so there is nothing to estimate from; add text to it", names()))
        })?;

        job.stage("Estimating the model");
        let counts = if direction == Direction::Backward { counts.reversed() } else { counts };
        // A cut-off is a weighted count, so it is scaled with them.
        let cutoffs = self.cutoff.iter().map(|cutoff| cutoff / scale).collect();
        let how = Estimation { smoothing: self.smoothing, cutoffs, extra_discount: self.extra_discount };
        let (model, warnings) = estimate(counts, &counter.vocabulary, &how);
        job.warn_all(warnings);
        Ok(model)
    }
}

/// Every word of the corpora. Edits bring the words of their source along as context, and a corpus
/// that was cut for a recogniser brings just the tokens that the recogniser has.
fn open_vocabulary(job: &Job<'_>, words: &Words, corpora: &[Corpus]) -> Result<Vocabulary> {
    let mut counted = Vec::new();
    let mut listed = Vec::new();
    for corpus in corpora {
        let tokenizer = job.tokenizer_behind(corpus)?;
        if let Some(inventory) = tokenizer.as_ref().and_then(Tokenizer::inventory) {
            listed.extend(inventory.map(String::from));
            continue;
        }
        counted.push(corpus.clone());
        if corpus.has_edits() && tokenizer.is_none() {
            counted.extend(job.source_of(corpus)?);
        }
    }
    let counted = word_counts(job, words, &counted)?.into_iter().map(|(word, _)| word);
    Ok(Vocabulary::new(counted.chain(listed.iter().map(String::as_str))))
}
